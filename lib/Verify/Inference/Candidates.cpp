#include "Inference/Candidates.h"

#include "imp/Support/Division.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {
namespace {

// Each candidate slows the solver's check of all the others, so each source has a quota.
constexpr size_t maxStated = 30;
constexpr size_t maxFromSummary = 16;
constexpr size_t maxClassic = 3;
constexpr size_t maxVaried = 10;
constexpr size_t maxVariedEquations = 2;
constexpr size_t maxApplications = 8;
constexpr size_t maxSweeps = 14;
constexpr size_t maxVariedSweeps = 8;
constexpr size_t maxEquationsOfCase = 8;
constexpr size_t maxConditional = 30;
constexpr size_t maxWeakenedOrders = 10;
/// Orders between variables are added only while there are fewer candidates than this.
constexpr size_t maxPlain = 70;

// The templates pair variables, so their number grows with the product of these.
constexpr size_t maxChanging = 10;
constexpr size_t maxPartners = 8;
constexpr size_t maxSteps = 4;

// Fitting is Gaussian elimination, cubic in the monomials, and needs more samples than monomials.
constexpr size_t maxMonomials = 170;
constexpr size_t maxLaterMonomials = 60;
constexpr size_t maxCaseSplits = 3;
/// Without a claim to go by: enough for a sum of fifth powers.
constexpr unsigned blindDegree = 6;
constexpr unsigned minDegree = 3;

// A quantifier without bounds is tested on small values, which must reach well past the sample's.
// Each nested quantifier multiplies the cost.
constexpr int maxSampleValue = 20;
constexpr int maxQuantifiers = 2;
constexpr size_t maxQuantifiedSamples = 40;
/// Samples with longer arrays or deeper recursions are passed over.
constexpr int64_t maxSampleWork = 150;

// A larger constant is likelier an accident of the samples than a fact about the loop.
constexpr int maxOvershoot = 1000;
constexpr int maxConstantBound = 2;
constexpr int maxModulus = 1 << 16;

/// Where a formula holds among the samples.
enum class Evidence : uint8_t { Always, AfterAnIteration, Sometimes, Never };

std::vector<const Sample *> select(ArrayRef<Sample> samples, uint64_t leastIteration) {
  std::vector<const Sample *> selected;
  for (const Sample &sample : samples)
    if (sample.iteration >= leastIteration)
      selected.push_back(&sample);
  return selected;
}

class CandidateGenerator {
public:
  CandidateGenerator(const Vocabulary &vocabulary, ArrayRef<Sample> samples)
      : vocabulary(vocabulary), terms(vocabulary.terms), samples(samples),
        changing(ArrayRef(vocabulary.changing).take_front(maxChanging)) {}

  Tiers run() {
    Hints hints = findHints(vocabulary);
    offerAll(hints.stated, maxStated);
    addGuardBounds();
    offerAll(guessApplications(vocabulary, hints, samples), maxApplications);
    addArrayClaims(hints);
    for (Term flag : vocabulary.changingTruths)
      offerAll({flag, negation(flag)}, 1);
    std::vector<Term> nearTheGuard = conditional;
    size_t firstEquation = plain.size();
    offerAll(summaryEquations(vocabulary), maxFromSummary);
    addFitted(hints);
    addVariedEquations(hints);
    // Many sets of equations say the same, and the shortest read best.
    std::ranges::sort(llvm::drop_begin(plain, firstEquation), {}, [](Term equation) {
      return std::pair(subterms(equation).size(), equation->id);
    });
    size_t beforeCases = conditional.size();
    addFittedByCase();
    llvm::append_range(nearTheGuard, ArrayRef(conditional).drop_front(beforeCases));
    offerAll(hints.classic, maxClassic);
    addCongruences();
    addSigns();
    addResidues();
    addVariableResidues();
    Tiers tiers = {plain};
    llvm::append_range(tiers[0], nearTheGuard);
    size_t nearest = conditional.size();
    offerAll(hints.varied, samples.empty() ? 0 : maxVaried);
    addOrders();
    tiers[1] = plain;
    llvm::append_range(tiers[1], ArrayRef(conditional).take_front(nearest));
    // The cases are likelier than the weakened orders, and must not be crowded out.
    std::vector<Term> weakened(conditional.begin() + nearest, conditional.end());
    conditional.resize(nearest);
    addCases(hints);
    tiers[2] = plain;
    llvm::append_range(tiers[2], conditional);
    llvm::append_range(tiers[2], ArrayRef(weakened).take_front(maxWeakenedOrders));
    return tiers;
  }

private:
  Evidence evidenceFor(Term formula) const {
    if (llvm::count_if(subterms(formula), [](Term term) { return term.is(Op::Forall); }) >
            maxQuantifiers &&
        !formula->hasArray)
      return Evidence::Always;
    std::vector<Term> symbols = freeSymbols(formula);
    Evaluator evaluator(formula);
    evaluator.guesses = true;
    if (!formula->isArithmetic())
      evaluator.maxWork = maxSampleWork;
    bool held = false;
    bool failed = false;
    size_t tried = 0;
    size_t unknown = 0;
    for (const Sample &sample : samples) {
      if (formula->hasQuantifier && !formula->hasArray &&
          (tried > maxQuantifiedSamples || llvm::any_of(symbols, [&](Term symbol) {
             return abs(sample.values.lookup(symbol.key())) > maxSampleValue;
           })))
        continue;
      ++tried;
      std::optional<Integer> value = evaluator.valueIn(sample.values);
      if (!value && !formula->isArithmetic() && ++unknown <= samples.size() / 2 + tried / 4)
        continue;
      if (value != 1 && sample.iteration > 0)
        return Evidence::Sometimes;
      (value == 1 ? held : failed) = true;
    }
    return !failed ? Evidence::Always : held ? Evidence::AfterAnIteration : Evidence::Never;
  }

  /// That a variable has its value from before the loop, which suggests that no iteration has run.
  Term untouched(Term formula) const {
    std::vector<Term> symbols = freeSymbols(formula);
    llvm::append_range(symbols, changing);
    for (Term symbol : symbols)
      if (Term before = vocabulary.earlier(symbol); symbol.isInteger() && before &&
                                                    before != symbol &&
                                                    !vocabulary.temporary.contains(symbol.key()))
        return equal(symbol, before);
    return {};
  }

  /// Keeps `formula` if the samples allow, perhaps weakened for the time before the first
  /// iteration.
  bool offer(Term formula) {
    if (!formula || formula.is(Op::True) || formula.is(Op::False))
      return false;
    if (!seen.insert(formula.key()).second)
      return llvm::is_contained(plain, formula);
    Evidence evidence = evidenceFor(formula);
    if (evidence == Evidence::Always)
      plain.push_back(formula);
    else if (Term unchanged = untouched(formula);
             evidence == Evidence::AfterAnIteration && unchanged)
      offerCase(formula || unchanged);
    return evidence == Evidence::Always || evidence == Evidence::AfterAnIteration;
  }

  void offerCase(Term formula) {
    if (conditional.size() < maxConditional && formula->arity > 0 &&
        seen.insert(formula.key()).second && evidenceFor(formula) == Evidence::Always)
      conditional.push_back(formula);
  }

  void offerAll(ArrayRef<Term> formulas, size_t most) {
    for (Term formula : formulas)
      if (most > 0 && !seen.contains(formula.key()) && isAboutTheLoop(formula))
        most -= offer(formula);
  }

  bool isAboutTheLoop(Term formula) const { return vocabulary.changes(formula); }

  std::vector<Integer> valuesOf(Term term, uint64_t leastIteration = 0) const {
    Evaluator evaluator(term);
    std::vector<Integer> values;
    for (const Sample *sample : select(samples, leastIteration))
      if (std::optional<Integer> value = evaluator.valueIn(sample->values))
        values.push_back(*value);
    return values;
  }

  /// `a <= b + c` for the least c that the iterations have shown, if that is at most `reach`.
  void offerTightest(Term a, Term b, const Integer &reach) {
    std::vector<Integer> gaps = valuesOf(a - b, 1);
    if (gaps.empty())
      return;
    Integer most = *std::ranges::max_element(gaps);
    // A bound that under 1% of the samples reach is an accident of their range.
    if (abs(most) <= reach && llvm::count(gaps, most) * 100 > ssize(gaps) + 100)
      offer(most == -1 ? a < b : a.is(Op::Numeral) ? a + Integer(-most) <= b : a <= b + most);
  }

  /// A loop stops within one step of where its guard becomes false.
  void addGuardBounds() {
    for (Term literal : vocabulary.guardLiterals()) {
      Term comparison = literal.is(Op::Not) ? literal[0] : literal;
      for (size_t side : {0, 1}) {
        if (comparison.is(Op::Leq) && literal.is(Op::Not) != (side == 1))
          continue;
        Term a = comparison[side];
        Term b = comparison[1 - side];
        bounds.push_back(a <= b);
        if (offer(a <= b) || offer(a <= b + 1))
          continue;
        offerTightest(a, b, maxOvershoot);
        for (Term step : ArrayRef(vocabulary.steady).take_front(maxSteps))
          if (step != a && step != b && !offer(a < b + step))
            offer(a <= b + step);
      }
    }
  }

  /// Whether the samples bear it out whatever its quantifiers say of the elements.
  bool isVacuous(Term claim) const {
    TermMap<Polarity> polarity = polarities(claim);
    TermMap<Term> worst;
    for (Term part : subterms(claim))
      if (part.comparesIntegers() && part->hasArray && !part->isClosed())
        worst[part.key()] = terms.truth(!polarity[part.key()].positive);
    if (worst.empty())
      return false;
    Evaluator evaluator(substitute(claim, worst));
    evaluator.maxWork = maxSampleWork;
    return llvm::none_of(
        samples, [&](const Sample &sample) { return evaluator.valueIn(sample.values) == 0; });
  }

  /// Claims about ranges, and the bounds that keep their indices within the arrays.
  void addArrayClaims(const Hints &hints) {
    std::vector<Term> varied = hints.varied;
    llvm::erase_if(varied, [](Term claim) {
      return claim->isArithmetic() || (claim.is(Op::Eq) && !claim->hasArray);
    });
    std::vector<Term> sweeps = guessSweeps(vocabulary, hints, samples);
    offerAll(sweeps, maxSweeps);
    size_t room = samples.empty() ? 0 : maxVariedSweeps;
    for (Term claim : varied)
      if (room > 0 && !seen.contains(claim.key()) && isAboutTheLoop(claim) && !isVacuous(claim))
        room -= offer(claim);
    for (const LoopVariable &length : vocabulary.site.variables)
      if (vocabulary.site.program.measuredBy(length.variable) && length.mentioned)
        for (Term x : changing)
          if (x != length.now && !vocabulary.temporary.contains(x.key()))
            offerAll({x < length.now, x <= length.now}, 1);
  }

  /// The symbols to fit equations in. Temporaries mean something only after an iteration.
  std::vector<Term> fittedSymbols(uint64_t leastIteration) const {
    std::vector<Term> symbols = vocabulary.past;
    llvm::append_range(symbols, vocabulary.steady);
    std::vector<Term> temporaries;
    for (Term symbol : changing)
      (vocabulary.temporary.contains(symbol.key()) ? temporaries : symbols).push_back(symbol);
    if (leastIteration > 0)
      llvm::append_range(symbols, temporaries);
    return symbols;
  }

  /// Equations of the samples in which `condition` holds.
  std::vector<Term> fitWhere(Term condition) const {
    Evaluator evaluator(condition);
    std::vector<Term> equations;
    bool hasTemporaries = fittedSymbols(0) != fittedSymbols(1);
    for (uint64_t iteration : {0, 1}) {
      std::vector<const Sample *> chosen = select(samples, iteration);
      llvm::erase_if(chosen, [&](const Sample *each) { return !evaluator.holdsIn(each->values); });
      FitLimits limits = iteration == 0
                             ? FitLimits{degree, maxMonomials}
                             : FitLimits{hasTemporaries ? minDegree : 1U, maxLaterMonomials};
      llvm::append_range(equations, fitEquations(fittedSymbols(iteration), chosen, limits));
    }
    // An equation without a changing variable belongs in an earlier loop's invariant.
    llvm::erase_if(equations, [&](Term equation) { return !isAboutTheLoop(equation); });
    return equations;
  }

  void addFitted(const Hints &hints) {
    // An invariant seldom needs more than one degree above the claims.
    degree = hints.stated.empty() ? blindDegree : minDegree;
    for (Term claim : hints.stated)
      degree = std::max<unsigned>(degree, claim->degree + 1);
    for (Term equation : fitWhere(terms.truth(true)))
      offer(equation);
  }

  /// Fits apart the runs that enter an inner loop and those that skip it, and likewise for
  /// a branch that always goes the same way.
  void addFittedByCase() {
    std::vector<Term> conditions = vocabulary.nestConditions();
    for (Term literal : vocabulary.branchLiterals())
      if (!isAboutTheLoop(literal))
        conditions.push_back(literal);
    llvm::DenseSet<const Node *> tried;
    for (Term condition : conditions) {
      if (tried.size() == maxCaseSplits || evidenceFor(condition) == Evidence::Always ||
          !tried.insert(condition.key()).second)
        continue;
      std::vector<Term> cases;
      for (Term side : {condition, negation(condition)}) {
        for (Term equation : fitWhere(side))
          if (evidenceFor(equation) != Evidence::Always)
            cases.push_back(implies(side, equation));
        // Equations that hold everywhere on this side leave nothing to find on the other.
        if (cases.empty())
          break;
      }
      offerAll(cases, maxEquationsOfCase);
    }
  }

  /// The claim with a counter for its bound is the equation that a person would write.
  void addVariedEquations(const Hints &hints) {
    size_t room = samples.empty() ? 0 : maxVariedEquations;
    for (Term claim : hints.varied)
      if (room > 0 && claim.is(Op::Eq) && (claim->degree > 1 || claim->hasApply) &&
          !claim->hasQuantifier && isAboutTheLoop(claim) && evidenceFor(claim) == Evidence::Always)
        room -= offer(claim);
  }

  /// An equation that wrapping breaks may still hold modulo 2^64.
  void addCongruences() {
    if (vocabulary.meaning.intMode != IntMode::Wrap)
      return;
    for (Term equation : std::vector(plain))
      if (equation.is(Op::Eq) && equation[0].isInteger())
        offer(equal(wrap(equation[0]), wrap(equation[1])));
  }

  void addSigns() {
    Term zero = terms.numeral(0);
    for (Term x : changing) {
      bounds.push_back(zero <= x);
      for (Term sign : {zero <= x, zero < x, x <= zero, x < zero})
        if (evidenceFor(sign) == Evidence::Always)
          offer(sign);
    }
  }

  void addOrders() {
    for (Term x : changing) {
      offerTightest(terms.numeral(0), x, maxConstantBound);
      offerTightest(x, terms.numeral(0), maxConstantBound);
    }
    std::vector<Term> others = vocabulary.steady;
    llvm::append_range(others, vocabulary.past);
    others.resize(std::min<size_t>(others.size(), maxPartners));
    for (Term x : changing) {
      std::vector<Term> partners = others;
      if (Term before = vocabulary.earlier(x))
        partners.insert(partners.begin(), before);
      for (Term y : partners)
        for (auto [a, b] : {std::pair(x, y), std::pair(y, x)})
          if (plain.size() < maxPlain)
            offer(offer(a <= b) ? a < b : a <= b + 1);
      others.push_back(x);
    }
  }

  void addResidues() {
    auto offerResidue = [&](Term term) {
      std::vector<Integer> values = valuesOf(term);
      Integer step = 0;
      for (const Integer &value : values)
        step = gcd(step, value - values[0]);
      if (step > 1 && step <= maxModulus) {
        Integer residue = values[0] - quotient(values[0], step, DivMode::Floor) * step;
        offer(
            isZero(rem(term + Integer(-residue), terms.numeral(step), vocabulary.meaning.divMode)));
      }
      return step > 1;
    };
    for (Term x : changing)
      if (Term before = vocabulary.earlier(x); !offerResidue(x) && before)
        offerResidue(x - before);
  }

  /// A variable that moves in steps of another keeps its remainder by it.
  void addVariableResidues() {
    DivMode mode = vocabulary.meaning.divMode;
    for (Term x : changing)
      for (Term d : ArrayRef(vocabulary.steady).take_front(maxSteps)) {
        Term before = vocabulary.earlier(x);
        if (!before || samples.empty() || isCounted(x))
          continue;
        Term divides = isZero(rem(x - before, d, mode));
        Term same = before.is(Op::Numeral) ? divides : equal(rem(x, d, mode), rem(before, d, mode));
        for (Term guess : {same, divides, isZero(d) || divides})
          if (evidenceFor(guess) == Evidence::Always) {
            offer(guess);
            break;
          }
      }
  }

  /// Whether an equation such as `a = q * d + x` already says more than a remainder would.
  bool isCounted(Term x) const {
    return llvm::any_of(plain, [&](Term known) {
      std::vector<Term> parts = subterms(known);
      return known.is(Op::Eq) && known->degree == 2 && llvm::is_contained(parts, x) &&
             llvm::none_of(parts, [](Term part) { return part.is(Op::Rem); });
    });
  }

  /// Formulas that hold only from some starts, or only once the loop is over.
  void addCases(const Hints &hints) {
    Term guard = vocabulary.guard();
    for (Term claim : hints.stated)
      if (guard && isAboutTheLoop(claim) && !llvm::is_contained(plain, claim))
        offerCase(guard || claim);
    for (Term bound : bounds)
      if (Term before = vocabulary.earlier(bound))
        offerCase(implies(before, bound));
    if (Term entered = guard ? vocabulary.earlier(guard) : Term())
      for (Term x : changing)
        if (Term before = vocabulary.earlier(x); before && evidenceFor(entered) != Evidence::Always)
          offerCase(entered || equal(x, before));
  }

  const Vocabulary &vocabulary;
  Terms &terms;
  ArrayRef<Sample> samples;
  ArrayRef<Term> changing;
  std::vector<Term> plain;
  std::vector<Term> conditional;
  std::vector<Term> bounds;
  /// Of the equations to fit.
  unsigned degree = 0;
  llvm::DenseSet<const Node *> seen;
};

} // namespace

Tiers guessInvariants(const Vocabulary &vocabulary, ArrayRef<Sample> samples) {
  return CandidateGenerator(vocabulary, samples).run();
}

std::vector<std::vector<Term>> tierOf(ArrayRef<Tiers> guesses, size_t tier) {
  std::vector<std::vector<Term>> candidates;
  for (const Tiers &tiers : guesses)
    candidates.push_back(tiers[tier]);
  return candidates;
}

} // namespace imp::verify
