#include "Inference/Candidates.h"

#include "imp/Support/Division.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {
namespace {

/// Quantifiers are tried on the values up to this, in samples that stay well below it.
constexpr int quantifierReach = 30;

/// Where a formula holds among the samples.
enum class Evidence : uint8_t { Always, AfterATurn, Sometimes, Never };

Term withFiniteQuantifiers(Term formula) {
  return rewrite(formula,
                 [](Term, Term term) {
                   if (!term.is(Op::Forall))
                     return term;
                   Term all = term->store->truth(true);
                   for (int value = -3; value <= quantifierReach; ++value)
                     all =
                         all && substitute(term[1], {{term[0].key(), term->store->numeral(value)}});
                   return all;
                 })
      .front();
}

std::vector<const Sample *> select(ArrayRef<Sample> samples, uint64_t leastTurn) {
  std::vector<const Sample *> selected;
  for (const Sample &sample : samples)
    if (sample.turn >= leastTurn)
      selected.push_back(&sample);
  return selected;
}

class Guesser {
public:
  Guesser(const Vocabulary &vocabulary, ArrayRef<Sample> samples)
      : vocabulary(vocabulary), terms(vocabulary.terms), samples(samples),
        changing(ArrayRef(vocabulary.changing).take_front(10)) {}

  Tiers run() {
    Hints hints = findHints(vocabulary);
    offerAll(hints.stated, 30);
    addGuardBounds();
    std::vector<Term> nearTheGuard = conditional;
    size_t firstEquation = plain.size();
    offerAll(summaryEquations(vocabulary), 16);
    addFitted(hints);
    addVariedEquations(hints);
    // Many sets of equations say the same, and the shortest read best.
    std::ranges::sort(llvm::drop_begin(plain, firstEquation), {}, [](Term equation) {
      return std::pair(subterms(equation).size(), equation->id);
    });
    size_t beforeCases = conditional.size();
    addFittedByCase();
    llvm::append_range(nearTheGuard, ArrayRef(conditional).drop_front(beforeCases));
    offerAll(hints.classic, 3);
    addCongruences();
    addSigns();
    addResidues();
    addVariableResidues();
    Tiers tiers = {plain};
    llvm::append_range(tiers[0], nearTheGuard);
    size_t nearest = conditional.size();
    offerAll(hints.varied, samples.empty() ? 0 : 10);
    addOrders();
    tiers[1] = plain;
    llvm::append_range(tiers[1], ArrayRef(conditional).take_front(nearest));
    // The cases are likelier than the weakened orders, and must not be crowded out.
    std::vector<Term> weakened(conditional.begin() + nearest, conditional.end());
    conditional.resize(nearest);
    addCases(hints);
    tiers[2] = plain;
    llvm::append_range(tiers[2], conditional);
    llvm::append_range(tiers[2], ArrayRef(weakened).take_front(10));
    return tiers;
  }

private:
  Evidence weigh(Term formula) const {
    if (llvm::count_if(subterms(formula), [](Term term) { return term.is(Op::Forall); }) > 2)
      return Evidence::Always;
    std::vector<Term> symbols = freeSymbols(formula);
    Evaluator evaluator(withFiniteQuantifiers(formula));
    bool held = false;
    bool failed = false;
    size_t tried = 0;
    for (const Sample &sample : samples) {
      if (formula->hasQuantifier && (tried > 40 || llvm::any_of(symbols, [&](Term symbol) {
                                       return abs(sample.values.lookup(symbol.key())) > 20;
                                     })))
        continue;
      ++tried;
      std::optional<Integer> value = evaluator.valueIn(sample.values);
      if (value != 1 && sample.turn > 0)
        return Evidence::Sometimes;
      (value == 1 ? held : failed) = true;
    }
    return !failed ? Evidence::Always : held ? Evidence::AfterATurn : Evidence::Never;
  }

  /// A formula that no turn leaves true, so that it says "no turn yet".
  Term untouched(Term formula) const {
    std::vector<Term> symbols = freeSymbols(formula);
    llvm::append_range(symbols, changing);
    for (Term symbol : symbols)
      if (Term before = vocabulary.earlier(symbol);
          before && before != symbol && !vocabulary.temporary.contains(symbol.key()))
        return equal(symbol, before);
    return {};
  }

  /// Keeps `formula` if the samples allow, perhaps weakened for the time before the first turn.
  bool offer(Term formula) {
    if (!formula || formula->arity == 0)
      return false;
    if (!seen.insert(formula.key()).second)
      return llvm::is_contained(plain, formula);
    Evidence evidence = weigh(formula);
    if (evidence == Evidence::Always)
      plain.push_back(formula);
    else if (Term unchanged = untouched(formula); evidence == Evidence::AfterATurn && unchanged)
      offerCase(formula || unchanged);
    return evidence == Evidence::Always || evidence == Evidence::AfterATurn;
  }

  void offerCase(Term formula) {
    if (conditional.size() < 30 && formula->arity > 0 && seen.insert(formula.key()).second &&
        weigh(formula) == Evidence::Always)
      conditional.push_back(formula);
  }

  void offerAll(ArrayRef<Term> formulas, size_t most) {
    for (Term formula : formulas)
      if (most > 0 && !seen.contains(formula.key()) && isAboutTheLoop(formula))
        most -= offer(formula);
  }

  bool isAboutTheLoop(Term formula) const {
    return llvm::any_of(freeSymbols(formula),
                        [&](Term symbol) { return llvm::is_contained(changing, symbol); });
  }

  std::vector<Integer> valuesOf(Term term, uint64_t leastTurn = 0) const {
    Evaluator evaluator(term);
    std::vector<Integer> values;
    for (const Sample *sample : select(samples, leastTurn))
      if (std::optional<Integer> value = evaluator.valueIn(sample->values))
        values.push_back(*value);
    return values;
  }

  /// `a <= b + c` for the least c that the turns have shown, if that is at most `reach`.
  void offerTightest(Term a, Term b, const Integer &reach) {
    std::vector<Integer> gaps = valuesOf(a - b, 1);
    if (gaps.empty())
      return;
    Integer most = *std::ranges::max_element(gaps);
    // A bound that few samples come near is an accident of their range.
    if (abs(most) <= reach && llvm::count(gaps, most) * 100 > ssize(gaps) + 100)
      offer(most == -1 ? a < b : a.is(Op::Numeral) ? a + Integer(-most) <= b : a <= b + most);
  }

  /// A loop stops within one step of where its guard turns false.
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
        offerTightest(a, b, 1000);
        for (Term step : ArrayRef(vocabulary.steady).take_front(4))
          if (step != a && step != b && !offer(a < b + step))
            offer(a <= b + step);
      }
    }
  }

  /// The symbols to fit equations in. Temporaries mean something only after a turn.
  std::vector<Term> fittedSymbols(uint64_t leastTurn) const {
    std::vector<Term> symbols = vocabulary.past;
    llvm::append_range(symbols, vocabulary.steady);
    std::vector<Term> temporaries;
    for (Term symbol : changing)
      (vocabulary.temporary.contains(symbol.key()) ? temporaries : symbols).push_back(symbol);
    if (leastTurn > 0)
      llvm::append_range(symbols, temporaries);
    return symbols;
  }

  /// Equations of the samples in which `condition` holds.
  std::vector<Term> fitWhere(Term condition) const {
    Evaluator evaluator(condition);
    std::vector<Term> equations;
    bool hasTemporaries = fittedSymbols(0) != fittedSymbols(1);
    for (uint64_t turn : {0, 1}) {
      std::vector<const Sample *> chosen = select(samples, turn);
      llvm::erase_if(chosen, [&](const Sample *each) { return !evaluator.holdsIn(each->values); });
      FitLimits limits =
          turn == 0 ? FitLimits{degree, 170} : FitLimits{hasTemporaries ? 3U : 1U, 60};
      llvm::append_range(equations, fitEquations(fittedSymbols(turn), chosen, limits));
    }
    // What is steady may still be tied to the past by an earlier loop, which says so itself.
    llvm::erase_if(equations, [&](Term equation) { return !isAboutTheLoop(equation); });
    return equations;
  }

  void addFitted(const Hints &hints) {
    // Seldom is more than one degree beyond the claims of use, unless there are none.
    degree = hints.stated.empty() ? 6 : 3;
    for (Term claim : hints.stated)
      degree = std::max<unsigned>(degree, claim->degree + 1);
    for (Term equation : fitWhere(terms.truth(true)))
      offer(equation);
  }

  /// A nest obeys one law where an inner loop turns and another where it is skipped, and so does
  /// a loop with a branch that always goes the same way.
  void addFittedByCase() {
    std::vector<Term> conditions = vocabulary.nestConditions();
    for (Term literal : vocabulary.branchLiterals())
      if (!isAboutTheLoop(literal))
        conditions.push_back(literal);
    llvm::DenseSet<const Node *> tried;
    for (Term condition : conditions) {
      if (tried.size() == 3 || weigh(condition) == Evidence::Always ||
          !tried.insert(condition.key()).second)
        continue;
      std::vector<Term> cases;
      for (Term side : {condition, negation(condition)}) {
        for (Term equation : fitWhere(side))
          if (weigh(equation) != Evidence::Always)
            cases.push_back(implies(side, equation));
        // If one law covers the turns, it covers their absence too.
        if (cases.empty())
          break;
      }
      offerAll(cases, 8);
    }
  }

  /// The claim with a counter for its bound is the equation that a person would write.
  void addVariedEquations(const Hints &hints) {
    size_t room = samples.empty() ? 0 : 2;
    for (Term claim : hints.varied)
      if (room > 0 && claim.is(Op::Eq) && claim->degree > 1 && !claim->hasQuantifier &&
          isAboutTheLoop(claim) && weigh(claim) == Evidence::Always)
        room -= offer(claim);
  }

  /// An equation that wrapping breaks may still hold modulo 2^64.
  void addCongruences() {
    if (vocabulary.meaning.intMode != IntMode::Wrap)
      return;
    for (Term equation : std::vector(plain))
      if (equation.is(Op::Eq) && !equation[0]->isFormula)
        offer(equal(wrap(equation[0]), wrap(equation[1])));
  }

  void addSigns() {
    Term zero = terms.numeral(0);
    for (Term x : changing) {
      bounds.push_back(zero <= x);
      for (Term sign : {zero <= x, zero < x, x <= zero, x < zero})
        if (weigh(sign) == Evidence::Always)
          offer(sign);
    }
  }

  void addOrders() {
    for (Term x : changing) {
      offerTightest(terms.numeral(0), x, 2);
      offerTightest(x, terms.numeral(0), 2);
    }
    std::vector<Term> others = vocabulary.steady;
    llvm::append_range(others, vocabulary.past);
    others.resize(std::min<size_t>(others.size(), 8));
    for (Term x : changing) {
      std::vector<Term> partners = others;
      if (Term before = vocabulary.earlier(x))
        partners.insert(partners.begin(), before);
      for (Term y : partners)
        for (auto [a, b] : {std::pair(x, y), std::pair(y, x)})
          if (plain.size() < 70)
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
      if (step > 1 && step <= 1 << 16) {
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
      for (Term d : ArrayRef(vocabulary.steady).take_front(4)) {
        Term before = vocabulary.earlier(x);
        if (!before || samples.empty() || isCounted(x))
          continue;
        Term divides = isZero(rem(x - before, d, mode));
        Term same = before.is(Op::Numeral) ? divides : equal(rem(x, d, mode), rem(before, d, mode));
        for (Term guess : {same, divides, isZero(d) || divides})
          if (weigh(guess) == Evidence::Always) {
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
        if (Term before = vocabulary.earlier(x); before && weigh(entered) != Evidence::Always)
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
  return Guesser(vocabulary, samples).run();
}

std::vector<std::vector<Term>> tierOf(ArrayRef<Tiers> guesses, size_t tier) {
  std::vector<std::vector<Term>> candidates;
  for (const Tiers &tiers : guesses)
    candidates.push_back(tiers[tier]);
  return candidates;
}

std::vector<Term> guessRelations(const Vocabulary &first, const Vocabulary &second,
                                 ArrayRef<Sample> samples) {
  std::vector<Term> relations;
  for (const LoopVariable &a : first.site.variables)
    for (const LoopVariable &b : second.site.variables) {
      Evaluator same(equal(a.now, b.now));
      auto agrees = [&](const Sample &sample) { return same.holdsIn(sample.values); };
      if (a.isFlag == b.isFlag && (a.modified || b.modified) &&
          (a.now->name == b.now->name ||
           (!a.isFlag && !a.isStream && !b.isStream && samples.size() > 20)) &&
          llvm::all_of(samples, agrees))
        relations.push_back(equal(a.now, b.now));
    }
  std::vector<Term> symbols;
  for (auto list : {&Vocabulary::past, &Vocabulary::steady, &Vocabulary::changing})
    for (const Vocabulary *side : {&first, &second})
      for (Term symbol : ArrayRef(side->*list).take_front(10))
        if (!side->temporary.contains(symbol.key()) && !llvm::is_contained(symbols, symbol))
          symbols.push_back(symbol);
  llvm::append_range(relations, fitEquations(symbols, select(samples, 0), {2, 100}));
  // A flag may stand for the other loop's guard.
  Term a = first.guard();
  Term b = a ? second.guard() : Term();
  if (b && equal(a, b)->degree <= 1) {
    Evaluator same(equal(a, b));
    if (llvm::all_of(samples, [&](const Sample &sample) { return same.holdsIn(sample.values); }))
      relations.push_back(equal(a, b));
  }
  return relations;
}

} // namespace imp::verify
