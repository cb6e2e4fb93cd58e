#include "Solver/Witnesses.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {
namespace {

// Each comparison costs a search of rewritings, and each instance copies the body.
constexpr size_t maxComparisons = 6;
constexpr size_t maxInstances = 12;

/// A comparison of the sum of `unknowns`, each times its coefficient, with `target`.
struct Problem {
  std::vector<std::pair<Term, Polynomial>> unknowns;
  Polynomial target;
  bool isLinear = true;
};

class WitnessFinder {
public:
  WitnessFinder(Term quantifier, Expander &expander)
      : terms(*quantifier->store), expander(expander), body(quantifier) {
    for (; body.is(Op::Forall); body = body[1])
      variables.push_back(body[0]);
  }

  std::vector<Term> run() {
    std::vector<Term> comparisons = subterms(body);
    llvm::erase_if(comparisons,
                   [](Term term) { return term->isClosed() || !term.comparesIntegers(); });
    // Equations say more than inequalities.
    if (llvm::any_of(comparisons, [](Term term) { return term.is(Op::Eq); }))
      llvm::erase_if(comparisons, [](Term term) { return term.is(Op::Leq); });
    for (Term comparison : ArrayRef(comparisons).take_front(maxComparisons))
      for (const Case &each : expander.casesOf(comparison[0] - comparison[1]))
        if (std::optional<Problem> problem = problemOf(each.value))
          comparison.is(Op::Eq) ? solveEquation(*problem) : solveInequality(*problem);
    return instances;
  }

private:
  /// Nothing if a bound variable is inside a division or the like.
  std::optional<Problem> problemOf(const Polynomial &p) const {
    Problem problem;
    auto isBound = [&](Symbol symbol) { return !terms.byId(symbol.index)->isClosed(); };
    for (const auto &[monomial, coefficient] : p.collect(isBound)) {
      if (llvm::any_of(monomial, [&](Symbol s) { return !terms.byId(s.index).is(Op::Symbol); }))
        return std::nullopt;
      problem.isLinear &= monomial.size() < 2;
      if (monomial.empty())
        problem.target = -coefficient;
      else
        problem.unknowns.emplace_back(terms.byId(monomial[0].index), coefficient);
    }
    if (problem.unknowns.empty())
      return std::nullopt;
    // A variable that stands alone can take whatever the others leave.
    std::ranges::sort(problem.unknowns, {}, [](const auto &entry) {
      return std::pair(entry.second == 1 || entry.second == -1, entry.first->id);
    });
    if (leadingTerm(problem.unknowns[0].second).coefficient < 0) {
      problem.target = -problem.target;
      for (auto &entry : problem.unknowns)
        entry.second = -entry.second;
    }
    return problem;
  }

  void solveEquation(const Problem &problem) {
    if (!problem.isLinear)
      return;
    expander.search({terms.truth(true), problem.target}, {}, [&](const Case &rewritten) {
      Polynomial left = rewritten.value;
      TermMap<Term> values;
      for (const auto &[unknown, coefficient] : problem.unknowns)
        values[unknown.key()] = toTerm(terms, takeMultiples(left, coefficient));
      if (left.isZero())
        add(values);
      return left.isZero();
    });
    // Where algebra does not divide, division may. It makes no sense of two arbitrary factors.
    if (problem.unknowns.size() > 1 && !problem.unknowns[1].second.isConstant())
      return;
    Term left = toTerm(terms, problem.target);
    TermMap<Term> values;
    for (const auto &[unknown, coefficient] : problem.unknowns) {
      values[unknown.key()] = quot(left, toTerm(terms, coefficient), DivMode::Euclid);
      left = rem(left, toTerm(terms, coefficient), DivMode::Euclid);
    }
    add(values);
  }

  void solveInequality(const Problem &problem) {
    const auto &[unknown, coefficient] = problem.unknowns[0];
    Term target = toTerm(terms, problem.target);
    if (!problem.isLinear) {
      Term beyond = ite(isNatural(target), target, -target) + 1;
      for (Term value : {beyond, -beyond})
        add({{unknown.key(), value}});
    } else if (!coefficient.isConstant()) {
      for (int offset : {0, 1, -1})
        add({{unknown.key(), quot(target, toTerm(terms, coefficient), DivMode::Euclid) + offset}});
    }
  }

  void add(const TermMap<Term> &values) {
    TermMap<Term> own;
    for (Term variable : variables)
      if (Term value = values.lookup(variable.key()))
        own[variable.key()] = value;
    if (own.empty() || instances.size() == maxInstances)
      return;
    Term instance = substitute(body, own);
    for (Term variable : llvm::reverse(variables))
      if (!own.contains(variable.key()))
        instance = forall(variable, instance);
    if (!llvm::is_contained(instances, instance))
      instances.push_back(instance);
  }

  Terms &terms;
  Expander &expander;
  Term body;
  std::vector<Term> variables;
  std::vector<Term> instances;
};

} // namespace

std::vector<Term> solvedInstances(Term quantifier, Expander &expander) {
  return WitnessFinder(quantifier, expander).run();
}

} // namespace imp::verify
