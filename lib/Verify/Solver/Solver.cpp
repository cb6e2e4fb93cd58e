#include "Solver/Solver.h"

#include "Logic/Function.h"
#include "Logic/Notation.h"
#include "Solver/AbstractSolver.h"
#include "Solver/Passes.h"

#include "llvm/ADT/STLExtras.h"

#include <variant>

namespace imp::verify {
namespace {

/// Z3's units of work for one check among many: some hundredths of a second.
constexpr unsigned smallEffort = 200000;

/// Enough to go through the values of a small range.
constexpr int maxCorrections = 24;

struct Abstraction {
  Strategy strategy = Strategy::Simplex;
};
struct Enumeration {};
struct Sampling {};
struct Induction {};
using Method = std::variant<Strategy, Abstraction, Enumeration, Sampling, Induction>;

std::vector<Method> methodsFor(Term formula) {
  if (formula->hasApply)
    return {Abstraction{}, Sampling{}, Induction{}, Abstraction{Strategy::Smt}, Strategy::Smt};
  if (formula->hasArray && (formula->hasQuantifier || formula->degree > 1))
    return {Abstraction{}, Sampling{}, Strategy::Smt, Abstraction{Strategy::Smt}};
  if (formula->hasQuantifier && formula->degree <= 1)
    return {Strategy::Qsat, Abstraction{}, Strategy::Elimination, Strategy::Smt, Enumeration{}};
  if (formula->hasQuantifier && freeSymbols(formula).empty())
    return {Enumeration{}, Abstraction{}, Strategy::Smt, Strategy::Simplex};
  if (formula->hasQuantifier)
    return {Abstraction{}, Abstraction{Strategy::Smt}, Strategy::Smt, Enumeration{},
            Strategy::Simplex};
  if (formula->degree <= 1)
    return {Strategy::Smt, Strategy::Simplex};
  return {Abstraction{},   Strategy::Smt, Abstraction{Strategy::Smt}, Strategy::Simplex,
          Strategy::Nlsat, Enumeration{}, Strategy::BitBlasting};
}

/// A model counts once our own arithmetic has confirmed it, where that can be done.
Reply confirmed(Z3Solver &solver, Outcome outcome, Term formula, bool isExact) {
  Reply reply{outcome};
  if (outcome == Outcome::Sat) {
    reply.model = solver.modelOf(freeSymbols(formula));
    // Only some elements of an array are read from the model.
    bool isSure = isExact && formula->hasArray;
    if (!isSure && Evaluator(formula).valueIn(reply.model).value_or(isExact) == 0)
      reply.outcome = Outcome::Unknown;
  }
  return reply;
}

Reply solveBy(Z3Context &context, Strategy strategy, Term formula) {
  Query query(formula);
  propagate(query);
  unfold(query);
  purify(query);
  Z3Solver solver(context, strategy);
  solver.add(query.whole());
  Outcome outcome = solver.check();
  // The search for small models proves nothing.
  if (outcome == Outcome::Unsat && strategy == Strategy::BitBlasting)
    return {};
  return confirmed(solver, outcome, formula, !formula->hasApply);
}

Reply solveBy(Z3Context &context, Abstraction method, Term formula) {
  AbstractSolver solver(context, formula, {}, method.strategy);
  Reply first = confirmed(solver, solver.check(), formula, false);
  Reply reply = first;
  for (int round = 0; round < maxCorrections && reply.outcome == Outcome::Unknown &&
                      !reply.model.empty() && solver.correctApplications();
       ++round)
    reply = confirmed(solver, solver.check({}, smallEffort), formula, false);
  return reply.outcome == Outcome::Unknown ? first : reply;
}

Reply solveBy(Z3Context &context, Induction, Term formula) {
  for (Term least : inductionsOn(formula))
    if (AbstractSolver(context, least, {}).check({}, 2 * smallEffort) == Outcome::Unsat)
      return {Outcome::Unsat};
  return {};
}

template <OneOf<Enumeration, Sampling> Search>
Reply solveBy(Z3Context &, Search, Term formula) {
  Model model;
  Reply reply{
      (std::same_as<Search, Sampling> ? solveBySampling : solveByEnumeration)(formula, model)};
  // A search also gives values to symbols of its own.
  for (Term symbol : freeSymbols(formula))
    if (auto found = model.find(symbol.key()); found != model.end())
      reply.model.insert(*found);
  reply.model.arrays = std::move(model.arrays);
  return reply;
}

/// The goals fail one at a time, so they can share their witnesses, which spares instances.
void shareWitnesses(llvm::MutableArrayRef<Term> failures) {
  std::vector<Term> witnesses;
  for (Term &failure : failures) {
    size_t used = 0;
    if (!failure->isArithmetic())
      failure = skolemize(failure, [&](Term variable) {
        if (used == witnesses.size())
          witnesses.push_back(variable->store->symbol("witness"));
        return witnesses[used++];
      });
  }
}

/// A symbol for each formula, which asserts it when assumed.
std::vector<Term> addSwitches(AbstractSolver &solver, ArrayRef<Term> formulas) {
  std::vector<Term> switches;
  for (Term formula : formulas)
    solver.add(implies(switches.emplace_back(formula->store->symbol("on", Sort::Bool)), formula));
  return switches;
}

/// The places of the `failures` that cannot happen. One model strikes out many at once.
Reply findImpossible(AbstractSolver &solver, ArrayRef<Term> failures) {
  std::vector<std::vector<size_t>> groups(1);
  for (size_t i = 0; i < failures.size(); ++i)
    groups[0].push_back(i);
  Reply impossible;
  while (!groups.empty()) {
    std::vector<size_t> group = std::move(groups.back());
    groups.pop_back();
    if (group.empty())
      continue;
    Term some = failures[group[0]];
    for (size_t i : group)
      some = some || failures[i];
    Outcome outcome = solver.check(addSwitches(solver, some), smallEffort + 2000 * group.size());
    size_t size = group.size();
    if (outcome == Outcome::Unsat) {
      llvm::append_range(impossible.places, group);
      continue;
    }
    if (outcome == Outcome::Sat)
      llvm::erase_if(group, [&](size_t i) { return solver.valueOf(failures[i]) != 0; });
    if (group.size() < size) {
      groups.push_back(std::move(group));
    } else if (size > 1) {
      groups.emplace_back(group.begin(), group.begin() + size / 2);
      groups.emplace_back(group.begin() + size / 2, group.end());
    }
  }
  return impossible;
}

/// If Unsat, with the places of a minimal set of switches that cannot all be on.
Reply findCore(AbstractSolver &solver, const std::vector<Term> &switches) {
  if (solver.check(switches) != Outcome::Unsat)
    return {};
  std::vector<Term> core = switches;
  // Z3's own core ignores the order of preference, so first find a short prefix that will do.
  for (size_t length = 0; length < switches.size(); length = length * 2 + 1)
    if (solver.check(ArrayRef(switches).take_front(length), smallEffort) == Outcome::Unsat) {
      core.resize(length);
      llvm::erase_if(core, [&](Term on) { return !solver.used(on); });
      break;
    }
  for (size_t i = core.size(); i-- > 0;) {
    std::vector<Term> fewer = core;
    fewer.erase(fewer.begin() + i);
    if (solver.check(fewer, smallEffort) == Outcome::Unsat)
      core = std::move(fewer);
  }
  Reply reply{Outcome::Unsat};
  for (Term on : core)
    reply.places.push_back(llvm::find(switches, on) - switches.begin());
  return reply;
}

} // namespace

std::optional<Reply> Solver::ask(Terms &terms, double seconds, llvm::function_ref<Reply()> work) {
  if (!context && !deadline.passed())
    context.emplace();
  return runIsolated(terms, seconds, deadline, work);
}

Reply Solver::check(Term formula, double seconds) {
  formula = expandMacros(formula);
  if (formula.is(Op::True) || formula.is(Op::False))
    return {formula.is(Op::True) ? Outcome::Sat : Outcome::Unsat};
  Reply answer;
  Budget budget(deadline, seconds);
  std::vector<Method> methods = methodsFor(formula);
  // Each method gets a short slice of time, then longer ones, until it gives up by itself.
  for (double slice = formula->degree <= 1 ? 0.5 : 0.2; !methods.empty(); slice *= 3) {
    std::vector<Method> unfinished;
    for (const Method &method : methods) {
      if (budget.spent())
        return answer;
      auto reply = ask(*formula->store, std::min(slice, budget.left()), [&] {
        return std::visit([&](auto it) { return solveBy(*context, it, formula); }, method);
      });
      if (!reply) {
        unfinished.push_back(method);
        continue;
      }
      if (!reply->model.empty() || reply->outcome != Outcome::Unknown)
        answer = std::move(*reply);
      if (answer.outcome != Outcome::Unknown)
        return answer;
    }
    // A method that still fails with all the time there is has crashed.
    if (slice > seconds)
      break;
    methods = std::move(unfinished);
  }
  return answer;
}

std::vector<bool> Solver::consequences(Term hypothesis, ArrayRef<Term> goals, double seconds) {
  std::vector<bool> follows;
  std::vector<Term> failures;
  for (Term goal : goals) {
    follows.push_back(goal.is(Op::True) || hypothesis.is(Op::False));
    failures.push_back(negation(expandMacros(goal)));
  }
  if (!llvm::is_contained(follows, false))
    return follows;
  auto reply = ask(*hypothesis->store, seconds, [&] {
    shareWitnesses(failures);
    AbstractSolver solver(*context, expandMacros(hypothesis), failures);
    return findImpossible(solver, solver.others);
  });
  for (size_t place : reply.value_or(Reply()).places)
    follows[place] = true;
  return follows;
}

std::optional<std::vector<size_t>> Solver::support(Term formula, ArrayRef<Term> facts,
                                                   double seconds) {
  if (formula.is(Op::False))
    return std::vector<size_t>();
  auto reply = ask(*formula->store, seconds, [&] {
    AbstractSolver solver(*context, expandMacros(formula),
                          llvm::to_vector(llvm::map_range(facts, expandMacros)));
    return findCore(solver, addSwitches(solver, solver.others));
  });
  return reply && reply->outcome == Outcome::Unsat ? std::optional(reply->places) : std::nullopt;
}

std::optional<std::vector<Term>>
Solver::search(Terms &terms, double seconds,
               llvm::function_ref<std::optional<std::vector<Term>>(Z3Context &)> work) {
  auto reply = ask(terms, seconds, [&] {
    std::optional<std::vector<Term>> found = work(*context);
    return found ? Reply{.outcome = Outcome::Sat, .formulas = *found} : Reply();
  });
  return reply && reply->outcome == Outcome::Sat ? std::optional(reply->formulas) : std::nullopt;
}

std::vector<Term> Solver::solveHorn(Terms &terms, const HornProblem &problem, double seconds) {
  auto reply = ask(terms, seconds, [&] {
    HornProblem standard = problem;
    for (Application &application : standard.applications)
      application.arguments = toStandardArithmetic(application.arguments);
    for (auto &clause : standard.clauses)
      clause.first = toStandardArithmetic(clause.first).front();
    return Reply{.formulas = context->solveHorn(terms, standard)};
  });
  return reply.value_or(Reply()).formulas;
}

} // namespace imp::verify
