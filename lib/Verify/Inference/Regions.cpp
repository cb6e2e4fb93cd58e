#include "Inference/Regions.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// Each condition is evaluated at every arrival, and may double the regions.
static constexpr size_t maxConditions = 12;
/// A larger one is unreadable as a premise.
static constexpr size_t maxConditionSize = 40;
/// Each is fitted by itself.
static constexpr size_t maxRegions = 32;
/// A quantity with more values is no flag or small remainder.
static constexpr size_t maxDiscreteValues = 8;

/// The conditions in `roots`, which are terms of the loop's iteration, as read at its head.
static std::vector<Term> conditionsIn(const Vocabulary &vocabulary, ArrayRef<Term> roots) {
  const Site &site = vocabulary.site;
  auto isAtHead = [&](Term symbol) {
    return llvm::any_of(site.variables, [&](const LoopVariable &variable) {
      return variable.modified && variable.at[Head] == symbol;
    });
  };
  std::vector<Term> conditions;
  for (Term part : subterms(roots)) {
    if (conditions.size() == maxConditions || !part->isClosed() || !part->isArithmetic() ||
        !(part.comparesIntegers() || (part->isFormula && part.is(Op::Symbol))) ||
        part->id < site.marker[Head]->id)
      continue;
    // Younger symbols stand for input, choices, inner loops and the first iteration of a `repeat`.
    TermMap<Term> choices;
    for (Term symbol : freeSymbols(part))
      if (symbol->isFormula && !isAtHead(symbol) && symbol->id >= site.marker[Head]->id)
        choices[symbol.key()] = vocabulary.terms.truth(false);
    Term condition = substitute(part, choices);
    std::vector<Term> symbols = freeSymbols(condition);
    if (llvm::none_of(symbols, isAtHead) || llvm::any_of(symbols, [&](Term symbol) {
          return symbol->id >= site.marker[Head]->id && !isAtHead(symbol);
        }))
      continue;
    condition = vocabulary.generalize(condition);
    if (condition && subterms(condition).size() <= maxConditionSize &&
        !llvm::is_contained(conditions, condition))
      conditions.push_back(condition);
  }
  return conditions;
}

Switches switchesOf(const Vocabulary &vocabulary) {
  const Site &site = vocabulary.site;
  std::vector<Term> values;
  for (const LoopVariable &variable : site.variables)
    if (variable.modified)
      values.push_back(variable.at[Back]);
  // What only decides whether the iteration ends, as a `break` does, counts with the guard.
  Switches switches{conditionsIn(vocabulary, values),
                    conditionsIn(vocabulary, {site.guard, site.reach[Back]})};
  llvm::erase_if(switches.guards,
                 [&](Term guard) { return llvm::is_contained(switches.branches, guard); });
  return switches;
}

// A strict comparison is written where that spares a constant or shows a threshold.
Term Quantity::atMost(const Integer &bound) const {
  bool isStrict =
      bound == -1 || (bound != 0 && !thresholds.contains(bound) && thresholds.contains(bound + 1));
  return isStrict ? left < right + Integer(bound + 1) : left <= right + bound;
}

Term Quantity::atLeast(const Integer &bound) const {
  bool isStrict =
      bound == 1 || (bound != 0 && !thresholds.contains(bound) && thresholds.contains(bound - 1));
  return isStrict ? left > right + Integer(bound - 1) : left >= right + bound;
}

Term Quantity::equals(const Integer &value) const {
  if (left.is(Op::Ite) && left[0].is(Op::Symbol))
    return value == 0 ? negation(left[0]) : left[0];
  return equal(left, right + value);
}

namespace {

/// `sign * (left - right) + constant`.
struct Sum {
  Term left, right;
  int sign;
  Integer constant;
};

} // namespace

static Sum sumOf(const Vocabulary &vocabulary, Term whole) {
  Terms &terms = vocabulary.terms;
  Sum sum{terms.numeral(0), terms.numeral(0), 0, 0};
  // By whether the part is steady, so that the first changing one ends up on the left.
  std::map<std::pair<bool, uint32_t>, Integer> parts;
  for (std::vector<std::pair<Term, Integer>> open = {{whole, 1}}; !open.empty();) {
    auto [term, factor] = open.back();
    open.pop_back();
    if (term.is(Op::Numeral))
      sum.constant += factor * *term->value;
    else if (term.is(Op::Add))
      open.insert(open.end(), {{term[0], factor}, {term[1], factor}});
    else if (term.is(Op::Mul) && term[0].is(Op::Numeral))
      open.emplace_back(term[1], factor * *term[0]->value);
    else
      parts[{!vocabulary.changes(term), term->id}] += factor;
  }
  for (const auto &[key, factor] : parts) {
    if (sum.sign == 0)
      sum.sign = sgn(factor);
    Term &side = sgn(factor) == sum.sign ? sum.left : sum.right;
    side = side + Integer(abs(factor)) * terms.byId(key.second);
  }
  return sum;
}

Quantity Regions::quantityOf(Term term) const {
  Sum sum = sumOf(vocabulary, term);
  Quantity quantity{sum.left, sum.right};
  Evaluator evaluator(sum.left - sum.right);
  quantity.values.reserve(samples.size());
  for (const Sample &sample : samples)
    quantity.values.push_back(evaluator.valueIn(sample.values).value_or(0));
  return quantity;
}

void Regions::addCondition(Term condition, bool divides) {
  if (condition.is(Op::Not))
    condition = condition[0];
  if (!condition.comparesIntegers() && !condition.is(Op::Symbol))
    return;
  Term gap = condition.is(Op::Symbol) ? asInteger(condition) : condition[0] - condition[1];
  Sum sum = sumOf(vocabulary, gap);
  if (sum.sign == 0)
    return;
  auto known = llvm::find_if(
      quantities, [&](const Quantity &it) { return it.left == sum.left && it.right == sum.right; });
  Quantity &quantity =
      known == quantities.end() ? quantities.emplace_back(quantityOf(gap)) : *known;
  Integer threshold = -sum.sign * sum.constant;
  quantity.thresholds.insert(threshold);
  if (!divides)
    return;

  std::set<Integer> distinct;
  for (const Integer &value : quantity.values)
    if (distinct.size() <= maxDiscreteValues)
      distinct.insert(value);
  quantity.isDiscrete = distinct.size() <= maxDiscreteValues && vocabulary.changes(gap);
  if (!condition.is(Op::Leq) || sum.sign > 0)
    quantity.cuts.insert(threshold);
  if (!condition.is(Op::Leq) || sum.sign < 0)
    quantity.cuts.insert(threshold - 1);
}

/// The condition for each way through the branches inside it, as far as all go the same way.
static std::vector<Term> withoutBranches(Term condition) {
  std::vector<Term> ways;
  for (size_t side : {2, 1})
    ways.push_back(rewrite(condition, [&](Term, Term term) {
                     return term.is(Op::Ite) ? term[side] : term;
                   }).front());
  return ways;
}

Regions::Regions(const Vocabulary &vocabulary, const Switches &switches, ArrayRef<Sample> samples)
    : vocabulary(vocabulary), samples(samples) {
  std::vector<Term> conditions;
  auto add = [&](ArrayRef<Term> some, bool divides) {
    for (Term whole : some)
      for (Term condition : withoutBranches(whole)) {
        addCondition(condition, divides);
        conditions.push_back(condition);
      }
  };
  add(switches.branches, /*divides=*/true);
  add(switches.guards, /*divides=*/false);
  // A loop may start in any phase, or not at all, and a steady branch may choose among phases.
  for (Term condition : conditions)
    if (Term before = vocabulary.earlier(condition))
      addCondition(before, /*divides=*/true);
  for (Term literal : vocabulary.branchLiterals())
    if (!vocabulary.changes(literal) && literal->isArithmetic())
      addCondition(literal, /*divides=*/true);
  // After `x := x + 1`, a branch on `x > 5` turns at 4, but 5 is the number that a reader expects.
  size_t count = quantities.size();
  for (Term literal : vocabulary.branchLiterals())
    if (literal->isArithmetic())
      addCondition(literal, /*divides=*/false);
  quantities.resize(count);
}

std::vector<Region> Regions::inhabited() const {
  std::map<Region, size_t> counts;
  for (size_t sample = 0; sample < samples.size(); ++sample) {
    Region region(quantities.size());
    for (auto [range, quantity] : llvm::zip(region, quantities)) {
      const Integer &value = quantity.values[sample];
      auto cut = quantity.cuts.lower_bound(value);
      if (cut != quantity.cuts.end())
        range.high = *cut;
      if (cut != quantity.cuts.begin())
        range.low = *std::prev(cut) + 1;
      if (quantity.isDiscrete)
        range = {value, value};
    }
    ++counts[region];
  }
  std::vector<Region> regions;
  llvm::append_range(regions, llvm::make_first_range(counts));
  std::ranges::sort(regions, [&](const Region &a, const Region &b) {
    return counts[a] != counts[b] ? counts[a] > counts[b] : a < b;
  });
  regions.resize(std::min(regions.size(), maxRegions));
  regions.emplace(regions.begin(), quantities.size());
  return regions;
}

llvm::BitVector Regions::samplesIn(const Region &region) const {
  llvm::BitVector inside(samples.size(), true);
  for (auto [range, quantity] : llvm::zip(region, quantities))
    if (range.low || range.high)
      for (unsigned sample : inside.set_bits())
        if (!range.contains(quantity.values[sample]))
          inside.reset(sample);
  return inside;
}

Region Regions::widen(Region region, const llvm::BitVector &excluded) const {
  // The last quantities go first, which leaves the premises that the branches suggest.
  for (size_t place = region.size(); place-- > 0;) {
    const Quantity &quantity = quantities[place];
    Range range = std::exchange(region[place], {});
    if (!range.low && !range.high)
      continue;
    llvm::BitVector obstacles = samplesIn(region);
    obstacles &= excluded;
    std::optional<Integer> below;
    std::optional<Integer> above;
    for (unsigned sample : obstacles.set_bits())
      if (const Integer &value = quantity.values[sample]; range.high && value > *range.high)
        above = std::min(above.value_or(value), value);
      else
        below = std::max(below.value_or(value), value);

    // An end moves only to a place that the program names.
    auto extend = [&](const Integer &low, const Integer &high) {
      if (below && low > *below)
        range.low = std::min(*range.low, low);
      if (above && high < *above)
        range.high = std::max(*range.high, high);
    };
    if (!quantity.isDiscrete) {
      for (const Integer &cut : quantity.cuts)
        extend(cut + 1, cut);
      for (const Integer &threshold : quantity.thresholds)
        extend(threshold, threshold);
    }
    if (quantity.isDiscrete && obstacles.any())
      region[place] = range;
    else
      region[place] = {below ? range.low : std::nullopt, above ? range.high : std::nullopt};
  }
  return region;
}

Term Regions::formulaOf(const Region &region) const {
  Term formula = vocabulary.terms.truth(true);
  for (auto [range, quantity] : llvm::zip(region, quantities)) {
    if (range.low && range.low == range.high) {
      formula = formula && quantity.equals(*range.low);
      continue;
    }
    if (range.low)
      formula = formula && quantity.atLeast(*range.low);
    if (range.high)
      formula = formula && quantity.atMost(*range.high);
  }
  return formula;
}

} // namespace imp::verify
