// Candidates for loops with phases: what the samples of each region have in common, said of as
// large a region as they allow.
#include "Inference/Candidates.h"
#include "Inference/Regions.h"

#include "imp/Support/Division.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {
namespace {

/// Of each kind, since each candidate slows the check of all the others.
constexpr size_t maxCandidates = 60;
/// Bounds pair the variables that no equation settles.
constexpr size_t maxFree = 5;
/// Fitting is cubic in the monomials, and is done for each region.
constexpr size_t maxMonomials = 60;
constexpr unsigned maxDegree = 4;
/// A bound further than this from any constant of the program is an accident of the samples.
constexpr int maxSlack = 12;
/// Fewer values share a residue by chance.
constexpr size_t minValuesForResidue = 6;

class PhaseGuesser {
public:
  PhaseGuesser(const Vocabulary &vocabulary, const Switches &switches, std::vector<Sample> &samples)
      : vocabulary(vocabulary), terms(vocabulary.terms), samples(samples),
        regions(vocabulary, switches, samples) {
    findSymbols(switches, samples);
    findLandmarks();
  }

  Tiers run() {
    for (const Region &region : regions.inhabited()) {
      llvm::BitVector inside = regions.samplesIn(region);
      std::vector<Term> free = addEquations(region, inside);
      addBounds(region, free);
      for (Term symbol : free)
        addResidue(region, inside, symbol);
    }
    Tiers tiers;
    for (auto [tier, kinds] : llvm::zip(tiers, found)) {
      if (&tier != tiers.data())
        tier = tiers[0];
      for (std::vector<Term> &kind : kinds) {
        std::ranges::sort(kind, {}, plainness);
        llvm::append_range(tier, ArrayRef(kind).take_front(maxCandidates));
      }
    }
    return tiers;
  }

private:
  /// The best to show first.
  enum Kind : uint8_t { Equation, Bound, Residue, Value, Relation, KindCount };

  /// Less is plainer: by degree, then by the number of premises.
  static std::tuple<unsigned, size_t, uint32_t> plainness(Term candidate) {
    size_t comparisons =
        llvm::count_if(subterms(candidate), [](Term it) { return it.comparesIntegers(); });
    return {std::max<unsigned>(candidate->degree, 1), comparisons, candidate->id};
  }

  void findSymbols(const Switches &switches, std::vector<Sample> &all) {
    symbols = vocabulary.past;
    llvm::append_range(symbols, vocabulary.steady);
    // A threshold such as `n / 2` is fitted as if it were a variable.
    for (Term part : subterms(switches.branches))
      if (part.is(Op::Quot) && !vocabulary.changes(part)) {
        symbols.push_back(part);
        Evaluator evaluator(part);
        for (Sample &sample : all) {
          Integer value = evaluator.valueIn(sample.values).value_or(0);
          sample.values[part.key()] = value;
        }
      }
    // Variables are to be expressed by those that steer.
    std::vector<Term> steerers = freeSymbols(switches.branches);
    llvm::append_range(steerers, freeSymbols(switches.guards));
    for (bool steers : {true, false})
      for (Term symbol : vocabulary.changing)
        if (!vocabulary.temporary.contains(symbol.key()) &&
            llvm::is_contained(steerers, symbol) == steers)
          changing.push_back(symbol);
    llvm::append_range(symbols, changing);
    // An overwritten variable may still hold a phase's result.
    for (Term symbol : vocabulary.changing)
      if (!llvm::is_contained(changing, symbol))
        symbols.push_back(symbol);
  }

  void findLandmarks() {
    std::vector<Term> roots;
    for (const Site &site : vocabulary.execution.sites) {
      roots.push_back(site.guard);
      for (const LoopVariable &variable : site.variables)
        llvm::append_range(roots, std::array{variable.start, variable.at[Back]});
    }
    for (const Goal &goal : vocabulary.execution.goals) {
      roots.push_back(goal.claim);
      degree = std::clamp<unsigned>(goal.claim->degree + 1, degree, maxDegree);
    }
    for (Term part : subterms(roots))
      if (part.is(Op::Numeral))
        landmarks.insert(abs(*part->value));
  }

  bool isNearLandmark(const Integer &value) const {
    auto next = landmarks.lower_bound(abs(value) - maxSlack);
    return next != landmarks.end() && *next <= abs(value) + maxSlack;
  }

  const llvm::BitVector &failuresOf(Term fact) {
    auto [entry, isNew] = failures.try_emplace(fact.key(), samples.size());
    if (isNew) {
      Evaluator evaluator(fact);
      for (auto [place, sample] : llvm::enumerate(samples))
        entry->second[place] = !evaluator.holdsIn(sample.values);
    }
    return entry->second;
  }

  void offer(Kind kind, const Region &region, Term fact) {
    const llvm::BitVector &excluded = failuresOf(fact);
    if (fact->arity == 0 || excluded.anyCommon(regions.samplesIn(region)))
      return;
    std::array<Region, 2> premises = {regions.widen(region, excluded), region};
    for (auto [premise, kinds] : llvm::zip(premises, found))
      if (Term candidate = writtenAsImplication(regions.formulaOf(premise), fact);
          regions.formulaOf(premise) != fact && seen.insert(candidate.key()).second)
        kinds[kind].push_back(candidate);
  }

  /// The last of `symbols` that the equation gives in terms of the others.
  static Term subjectOf(Term equation, ArrayRef<Term> symbols) {
    std::vector<Term> products = subterms(equation);
    llvm::erase_if(products, [](Term it) { return !it.is(Op::Mul) || it[0].is(Op::Numeral); });
    std::vector<Term> factors = freeSymbols(products);
    std::vector<Term> present = freeSymbols(equation);
    for (Term symbol : llvm::reverse(symbols))
      if (llvm::is_contained(present, symbol) && !llvm::is_contained(factors, symbol))
        return symbol;
    return {};
  }

  /// Gives the variables that the equations leave free.
  std::vector<Term> addEquations(const Region &region, const llvm::BitVector &inside) {
    std::vector<const Sample *> chosen;
    for (unsigned place : inside.set_bits())
      chosen.push_back(&samples[place]);
    std::vector<Term> free = ArrayRef(symbols).take_back(vocabulary.changing.size());
    for (Term equation : fitEquations(symbols, chosen, {degree, maxMonomials, true}))
      if (Term subject = subjectOf(equation, free)) {
        llvm::erase(free, subject);
        offer(Equation, region, equation);
      }
    // A phase of one iteration may have too few samples for a fit.
    llvm::erase_if(free, [&](Term symbol) {
      Integer value = chosen[0]->values.lookup(symbol.key());
      bool isConstant = llvm::all_of(
          chosen, [&](const Sample *it) { return it->values.lookup(symbol.key()) == value; });
      if (isConstant)
        offer(Value, region, equal(symbol, terms.numeral(value)));
      return isConstant || !llvm::is_contained(changing, symbol);
    });
    free.resize(std::min(free.size(), maxFree));
    return free;
  }

  void addBoundsOf(Kind kind, const Quantity &quantity, const Region &region) {
    llvm::BitVector inside = regions.samplesIn(region);
    auto [least, most] = std::ranges::minmax(
        llvm::to_vector(inside.set_bits()), {},
        [&](unsigned place) -> const Integer & { return quantity.values[place]; });
    const Integer &low = quantity.values[least];
    const Integer &high = quantity.values[most];
    if (low == high && isNearLandmark(low))
      return offer(kind, region, quantity.equals(low));
    if (quantity.left.is(Op::Ite))
      return;
    // A region's samples may stop short of the bound, and then its sign is the better guess.
    if (isNearLandmark(low))
      offer(kind, region, quantity.atLeast(low));
    if (low > 1)
      offer(std::max(kind, Value), region, quantity.atLeast(1));
    if (isNearLandmark(high))
      offer(kind, region, quantity.atMost(high));
    if (high < -1)
      offer(std::max(kind, Value), region, quantity.atMost(-1));
  }

  void addBounds(const Region &region, ArrayRef<Term> free) {
    // These also say which combinations of conditions never occur.
    for (auto [place, quantity] : llvm::enumerate(regions.quantities))
      if (vocabulary.changes(quantity.left) && !quantity.left.is(Op::Rem)) {
        Region others = region;
        others[place] = {};
        addBoundsOf(Bound, quantity, others);
      }
    std::vector<Term> sums;
    for (auto [place, x] : llvm::enumerate(free)) {
      sums.push_back(x);
      if (Term before = vocabulary.earlier(x); before && !before.is(Op::Numeral))
        sums.push_back(x - before);
      for (Term y : free.take_front(place))
        llvm::append_range(sums, std::array{x - y, x + y});
    }
    for (Term sum : sums) {
      auto [entry, isNew] = templates.try_emplace(sum.key());
      if (isNew)
        entry->second = regions.quantityOf(sum);
      const Quantity &quantity = entry->second;
      if (llvm::none_of(regions.quantities, [&](const Quantity &it) {
            return it.left == quantity.left && it.right == quantity.right;
          }))
        addBoundsOf(sum.is(Op::Symbol) ? Bound : Relation, quantity, region);
    }
  }

  void addResidue(const Region &region, const llvm::BitVector &inside, Term symbol) {
    for (Term base : {terms.numeral(0), vocabulary.earlier(symbol)}) {
      if (!base)
        continue;
      Evaluator evaluator(symbol - base);
      std::set<Integer> values;
      for (unsigned place : inside.set_bits())
        values.insert(evaluator.valueIn(samples[place].values).value_or(0));
      Integer step = 0;
      for (const Integer &value : values)
        step = gcd(step, value - *values.begin());
      if (step <= 1 || (values.size() < minValuesForResidue && step > maxSlack))
        continue;
      Integer residue = *values.begin() - quotient(*values.begin(), step, DivMode::Floor) * step;
      DivMode mode = vocabulary.meaning.divMode;
      Term modulus = terms.numeral(step);
      return offer(Residue, region,
                   mode == DivMode::Trunc
                       ? isZero(rem(symbol - base + Integer(-residue), modulus, mode))
                       : equal(rem(symbol - base, modulus, mode), terms.numeral(residue)));
    }
  }

  const Vocabulary &vocabulary;
  Terms &terms;
  ArrayRef<Sample> samples;
  Regions regions;
  /// To fit equations in, and those of them that an iteration reads and changes.
  std::vector<Term> symbols, changing;
  unsigned degree = 3;
  /// The sizes of the program's constants.
  std::set<Integer> landmarks = {0};
  TermMap<llvm::BitVector> failures;
  TermMap<Quantity> templates;
  llvm::DenseSet<const Node *> seen;
  /// With the widest premises, and with those of single regions.
  std::array<std::array<std::vector<Term>, KindCount>, 2> found;
};

} // namespace

std::vector<Tiers> guessPhases(ArrayRef<Vocabulary> vocabularies, ArrayRef<Tiers> usual,
                               Runner &runner, const InputGenerator &generator,
                               const Deadline &deadline) {
  std::vector<Switches> switches;
  switches.reserve(vocabularies.size());
  for (const Vocabulary &vocabulary : vocabularies)
    switches.push_back(switchesOf(vocabulary));
  if (deadline.passed() ||
      llvm::all_of(switches, [](const Switches &it) { return it.branches.empty(); }))
    return {};

  std::vector<std::vector<Sample>> samples =
      collectPhaseSamples(vocabularies[0].execution, runner, generator, switches, deadline);
  std::vector<Tiers> guesses(samples.size());
  Budget budget(deadline, deadline.stage());
  for (auto [vocabulary, conditions, own, others, tiers] :
       llvm::zip(vocabularies, switches, samples, usual, guesses))
    if (!own.empty() && !budget.spent()) {
      tiers = PhaseGuesser(vocabulary, conditions, own).run();
      tiers[2] = tiers[1];
      llvm::append_range(tiers[2], others[2]);
    }
  return guesses;
}

} // namespace imp::verify
