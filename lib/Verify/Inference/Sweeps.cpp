// Candidates of the form `forall k. low <= k < high -> P(k)`. The properties P come from what the
// loop stores and tests and from the claims, and the ends of the range from its counters.
#include "Inference/Candidates.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {
namespace {

// Each property is evaluated at each index of each sample, and then tried with each pair of ends.
constexpr size_t maxProperties = 24;
constexpr size_t maxSamples = 80;
constexpr size_t maxLimits = 5;
constexpr size_t maxCases = 4;
/// The indices that are looked at. The arrays of samples are shorter.
constexpr int firstIndex = -2;
constexpr int indexCount = 16;

class SweepFinder {
public:
  SweepFinder(const Vocabulary &vocabulary, ArrayRef<Sample> all)
      : vocabulary(vocabulary), terms(vocabulary.terms), index(terms.symbol("k")) {
    for (size_t i = 0; i < all.size(); i += 1 + all.size() / maxSamples)
      samples.push_back(all[i].values);
  }

  std::vector<Term> run(const Hints &hints) {
    for (Term claim : hints.stated)
      addClaimed(claim);
    addFromCode();
    for (Term array : vocabulary.changingArrays)
      if (Term before = vocabulary.earlier(array); before && array->rank == 1)
        addProperty(sameElement(select(array, index), select(before, index)));
    if (properties.empty())
      return {};
    findEnds();

    std::vector<Term> cases = {terms.truth(true)};
    for (Term flag : vocabulary.changingTruths)
      cases.insert(cases.end(), {flag, negation(flag)});
    for (Term literal : vocabulary.guardLiterals())
      if (literal->isArithmetic() && freeSymbols(literal).size() == 1)
        cases.push_back(literal);
    cases.resize(std::min(cases.size(), 1 + maxCases));
    for (Term property : properties)
      findRanges(property, cases);
    return std::move(found);
  }

private:
  /// A bit for each index, by sample.
  using Indices = std::vector<uint32_t>;

  static Term sameElement(Term a, Term b) {
    return a->holdsTruth ? equal(asFormula(a), asFormula(b)) : equal(a, b);
  }

  void addProperty(Term property) {
    if (property->hasArray && properties.size() < maxProperties &&
        llvm::is_contained(freeSymbols(property), index) &&
        !llvm::is_contained(properties, property))
      properties.push_back(property);
  }

  /// What a quantifier in the claim says of each index, without its range.
  void addClaimed(Term claim) {
    for (Term part : subterms(claim)) {
      if (!part.is(Op::Forall) || !part->isClosed() || part[1].is(Op::Forall))
        continue;
      std::vector<Term> failure =
          conjuncts(negation(substitute(part[1], {{part[0].key(), index}})));
      llvm::erase_if(failure, [](Term it) {
        return it->isArithmetic() && (it.is(Op::Not) ? it[0] : it).is(Op::Leq);
      });
      Term property = failure.size() < 2 ? negation(terms.all(failure))
                                         : implies(terms.all(ArrayRef(failure).drop_back()),
                                                   negation(failure.back()));
      addProperty(property);
      addWithMovingElement(property);
    }
  }

  /// What is claimed of one fixed element may be carried there by the loop, as in a pass of a sort.
  void addWithMovingElement(Term property) {
    for (Term element : subterms(property))
      if (element.is(Op::Select) && llvm::is_contained(vocabulary.changingArrays, element[0]) &&
          !llvm::is_contained(freeSymbols(element[1]), index))
        for (Term counter : ArrayRef(vocabulary.changing).take_front(maxLimits))
          for (int offset : {0, -1})
            addProperty(
                substitute(property, {{element.key(), select(element[0], counter + offset)}}));
  }

  /// With the index in place of each counter that is one in the formula.
  void addAtCounters(Term formula) {
    for (Term element : subterms(formula))
      for (Term counter : element.is(Op::Select) ? freeSymbols(element[1]) : std::vector<Term>())
        if (llvm::is_contained(vocabulary.changing, counter)) {
          addProperty(substitute(formula, {{counter.key(), index}}));
          if (!llvm::is_contained(counters, counter))
            counters.push_back(counter);
        }
  }

  /// What an iteration leaves at each place where it stores.
  void addStored(const LoopVariable &array) {
    TermMap<Term> earlier;
    if (Term before = vocabulary.earlier(array.now))
      earlier[array.now.key()] = before;
    std::vector<Term> stores = subterms(array.at[Back]);
    for (Term store : stores) {
      if (!store.is(Op::Store) || store->rank != array.now->rank)
        continue;
      std::vector<Term> place;
      for (Term row = store; row.is(Op::Store) && place.size() < array.now->rank; row = row[2])
        place.push_back(row[1]);
      Term element = place.size() == array.now->rank
                         ? vocabulary.generalize(select(array.at[Head], place))
                         : Term();
      for (Term value : {elementOf(array.at[Back], place), select(store, place)})
        if (Term stored = element ? vocabulary.generalize(value) : Term()) {
          // The element that is overwritten is likely to be the one from before the loop.
          addAtCounters(sameElement(element, substitute(stored, earlier)));
          addAtCounters(sameElement(element, stored));
        }
    }
  }

  static Term elementOf(Term array, ArrayRef<Term> place, unsigned depth = 3) {
    if (!array.is(Op::Ite) || depth == 0)
      return select(array, place);
    return ite(array[0], elementOf(array[1], place, depth - 1),
               elementOf(array[2], place, depth - 1));
  }

  void addFromCode() {
    for (const LoopVariable &variable : vocabulary.site.variables)
      if (llvm::is_contained(vocabulary.changingArrays, variable.now))
        addStored(variable);
    std::vector<Term> tests = vocabulary.guardLiterals();
    llvm::append_range(tests, vocabulary.branchLiterals());
    for (Term test : tests)
      for (Term way : {test, negation(test)})
        addAtCounters(way);
  }

  void findEnds() {
    auto add = [&](Term end) {
      for (int offset : {0, 1})
        if (end && !llvm::is_contained(ends, end + offset))
          ends.push_back(end + offset);
    };
    ends = {terms.numeral(0)};
    for (Term counter : vocabulary.changing)
      if (counters.size() < maxLimits && !llvm::is_contained(counters, counter) &&
          !vocabulary.temporary.contains(counter.key()))
        counters.push_back(counter);
    for (Term counter : counters) {
      add(counter);
      add(vocabulary.earlier(counter));
    }
    for (Term limit : ArrayRef(vocabulary.steady).take_front(maxLimits))
      add(limit);
    for (Term end : ends) {
      Evaluator evaluator(end);
      Indices &below = indicesBelow.emplace_back();
      for (const Model &sample : samples) {
        Integer count =
            std::clamp<Integer>(evaluator.valueIn(sample).value_or(0) - firstIndex, 0, indexCount);
        below.push_back((1U << count.get_ui()) - 1);
      }
    }
  }

  /// Where the property is true, and is about elements that there are.
  Indices whereTrue(Term property) {
    for (Term element : subterms(property))
      for (const LoopVariable &length : vocabulary.site.variables)
        if (auto measured = vocabulary.site.program.measuredBy(length.variable);
            measured && element.is(Op::Select) && element->isClosed() &&
            element[0]->rank ==
                vocabulary.site.program[measured->first].shape.rank - measured->second &&
            rootOf(element)->name == vocabulary.site.program[measured->first].name)
          property = isNatural(element[1]) && element[1] < length.now && property;
    Evaluator evaluator(property);
    Indices holds;
    for (Model &sample : samples) {
      uint32_t &bits = holds.emplace_back();
      for (int i = 0; i < indexCount; ++i) {
        sample[index.key()] = firstIndex + i;
        bits |= static_cast<uint32_t>(evaluator.holdsIn(sample)) << i;
      }
    }
    return holds;
  }

  static Term rootOf(Term element) { return element.is(Op::Select) ? rootOf(element[0]) : element; }

  static bool isWithin(const Indices &part, const Indices &whole) {
    return llvm::all_of(llvm::zip(part, whole),
                        [](auto pair) { return (std::get<0>(pair) & ~std::get<1>(pair)) == 0; });
  }

  void findRanges(Term property, ArrayRef<Term> cases) {
    Indices holds = whereTrue(property);
    std::vector<std::pair<Term, Indices>> widest;
    for (Term condition : cases) {
      Evaluator evaluator(condition);
      std::vector<bool> isCase;
      isCase.reserve(samples.size());
      for (const Model &sample : samples)
        isCase.push_back(evaluator.holdsIn(sample));
      for (auto [low, skipped] : llvm::zip(ends, indicesBelow))
        for (auto [high, below] : llvm::zip(ends, indicesBelow)) {
          Indices range;
          for (size_t i = 0; i < samples.size(); ++i)
            range.push_back(isCase[i] ? below[i] & ~skipped[i] : 0);
          // A range that never has two indices is likelier an accident.
          if (!isWithin(range, holds) ||
              llvm::none_of(range, [](uint32_t bits) { return llvm::popcount(bits) > 1; }) ||
              llvm::any_of(widest, [&](const auto &it) { return isWithin(range, it.second); }))
            continue;
          llvm::erase_if(widest, [&](const auto &it) { return isWithin(it.second, range); });
          widest.emplace_back(implies(condition, quantified(low, high, property)),
                              std::move(range));
        }
    }
    llvm::append_range(found, llvm::make_first_range(widest));
  }

  Term quantified(Term low, Term high, Term property) const {
    std::string name = "k";
    while (llvm::any_of(vocabulary.site.variables,
                        [&](const LoopVariable &it) { return it.now->name == name; }) ||
           llvm::any_of(subterms(property),
                        [&](Term it) { return it.is(Op::Forall) && it[0]->name == name; }))
      name += "'";
    Term k = terms.symbol(name, Sort::BoundInt);
    auto isOneMore = [](Term end) { return end.is(Op::Add) && end[1] == end->store->numeral(1); };
    Term range =
        (isOneMore(low) ? low[0] < k : low <= k) && (isOneMore(high) ? k <= high[0] : k < high);
    return forall(k, implies(range, substituteOpen(property, {{index.key(), k}}).front()));
  }

  const Vocabulary &vocabulary;
  Terms &terms;
  Term index;
  std::vector<Model> samples;
  std::vector<Term> properties, counters, ends, found;
  /// By end.
  std::vector<Indices> indicesBelow;
};

} // namespace

std::vector<Term> guessSweeps(const Vocabulary &vocabulary, const Hints &hints,
                              ArrayRef<Sample> samples) {
  bool hasArray = llvm::any_of(vocabulary.site.variables,
                               [](const LoopVariable &it) { return it.now->rank > 0; });
  return hasArray ? SweepFinder(vocabulary, samples).run(hints) : std::vector<Term>();
}

} // namespace imp::verify
