#include "Solver/Solver.h"

#include "Logic/Notation.h"
#include "Solver/AbstractSolver.h"
#include "Solver/Passes.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <variant>

namespace imp::verify {
namespace {

/// Z3's units of work for one check among many: some hundredths of a second.
constexpr unsigned smallEffort = 200000;

struct Abstraction {
  Strategy strategy = Strategy::Simplex;
};
struct Enumeration {};
using Method = std::variant<Strategy, Abstraction, Enumeration>;

std::vector<Method> methodsFor(Term formula) {
  if (formula->hasQuantifier && formula->degree <= 1)
    return {Strategy::Games, Abstraction{}, Strategy::Elimination, Strategy::Smt, Enumeration{}};
  if (formula->hasQuantifier && freeSymbols(formula).empty())
    return {Enumeration{}, Abstraction{}, Strategy::Smt, Strategy::Simplex};
  if (formula->hasQuantifier)
    return {Abstraction{}, Abstraction{Strategy::Smt}, Strategy::Smt, Enumeration{},
            Strategy::Simplex};
  if (formula->degree <= 1)
    return {Strategy::Smt, Strategy::Simplex};
  return {Abstraction{},     Strategy::Smt,       Abstraction{Strategy::Smt},
          Strategy::Simplex, Strategy::Cylinders, Enumeration{},
          Strategy::Bits};
}

/// The outcome, then pairs of a symbol and its value.
std::string solveBy(Z3Context &context, const Method &method, Term formula) {
  std::vector<Term> symbols = freeSymbols(formula);
  Model model;
  Outcome outcome = Outcome::Unsat;
  if (std::holds_alternative<Enumeration>(method)) {
    outcome = solveByCases(formula, model);
  } else {
    auto solveWith = [&](auto &solver) {
      outcome = solver.check();
      if (outcome == Outcome::Sat)
        for (Term symbol : symbols)
          model[symbol.key()] = solver.valueOf(symbol);
    };
    const auto *strategy = std::get_if<Strategy>(&method);
    if (strategy) {
      Query query(formula);
      propagate(query);
      purify(query);
      Z3Solver solver(context, *strategy);
      solver.add(query.whole());
      solveWith(solver);
    } else {
      AbstractSolver solver(context, formula, {}, std::get<Abstraction>(method).strategy);
      solveWith(solver);
    }
    // A model counts once our own arithmetic has confirmed it, where that can be done.
    if (outcome == Outcome::Sat && Evaluator(formula).valueIn(model).value_or(!!strategy) == 0)
      outcome = Outcome::Unknown;
    // The search for small models proves nothing.
    if (outcome == Outcome::Unsat && strategy && *strategy == Strategy::Bits)
      outcome = Outcome::Unknown;
  }
  std::string text = std::to_string(static_cast<int>(outcome));
  for (Term symbol : symbols)
    if (auto found = model.find(symbol.key()); found != model.end())
      text += " " + std::to_string(symbol->id) + " " + found->second.get_str();
  return text;
}

/// A symbol for each formula, which asserts it when assumed.
std::vector<Term> addSwitches(AbstractSolver &solver, ArrayRef<Term> formulas) {
  std::vector<Term> switches;
  for (Term formula : formulas)
    solver.add(implies(switches.emplace_back(formula->store->symbol("on", Sort::Bool)), formula));
  return switches;
}

/// The places of the `failures` that cannot happen. One model strikes out many at once.
std::string findImpossible(AbstractSolver &solver, ArrayRef<Term> failures) {
  std::vector<std::vector<size_t>> groups(1);
  for (size_t i = 0; i < failures.size(); ++i)
    groups[0].push_back(i);
  std::string impossible;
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
      for (size_t i : group)
        impossible += " " + std::to_string(i);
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

/// The places of a minimal set of switches that cannot all be on, or "-".
std::string findCore(AbstractSolver &solver, const std::vector<Term> &switches) {
  if (solver.check(switches) != Outcome::Unsat)
    return "-";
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
  std::string places;
  for (Term on : core)
    places += " " + std::to_string(llvm::find(switches, on) - switches.begin());
  return places;
}

/// Postfix words: `#id` for a symbol, `=n` for a numeral, else an operator and its arity.
void encode(Term term, std::string &text) {
  for (Term operand : term->operands())
    encode(operand, text);
  text += term.is(Op::Symbol) ? " #" + std::to_string(term->id)
          : term.is(Op::Numeral)
              ? " =" + term->value->get_str()
              : " " + std::to_string(static_cast<int>(term->op) * 4 + term->arity);
}

std::vector<Term> decode(Terms &terms, ArrayRef<std::string> words) {
  std::vector<Term> stack;
  for (const std::string &word : words) {
    if (word[0] == '#' || word[0] == '=') {
      Integer number(word.substr(1));
      stack.push_back(word[0] == '#' ? terms.byId(number.get_ui()) : terms.numeral(number));
      continue;
    }
    unsigned code = std::stoul(word);
    Term term = terms.make(static_cast<Op>(code / 4), ArrayRef(stack).take_back(code % 4));
    stack.resize(stack.size() - code % 4);
    stack.push_back(term);
  }
  return stack;
}

} // namespace

std::optional<std::vector<std::string>> Solver::ask(double seconds,
                                                    llvm::function_ref<std::string()> work) {
  if (!context && !deadline.passed())
    context.emplace();
  std::optional<std::string> text = runIsolated(seconds, deadline, work);
  if (!text)
    return std::nullopt;
  llvm::SmallVector<StringRef> words;
  llvm::SplitString(*text, words);
  return std::vector<std::string>(words.begin(), words.end());
}

Answer Solver::check(Term formula, double seconds) {
  if (formula.is(Op::True) || formula.is(Op::False))
    return {formula.is(Op::True) ? Outcome::Sat : Outcome::Unsat};
  Answer answer;
  Budget budget(deadline, seconds);
  std::vector<Method> methods = methodsFor(formula);
  // Each method gets a short turn, then longer ones, until it gives up by itself.
  for (double turn = formula->degree <= 1 ? 0.5 : 0.2; !methods.empty(); turn *= 3) {
    std::vector<Method> unfinished;
    for (const Method &method : methods) {
      if (budget.spent())
        return answer;
      auto words =
          ask(std::min(turn, budget.left()), [&] { return solveBy(*context, method, formula); });
      if (!words) {
        unfinished.push_back(method);
        continue;
      }
      answer.outcome = static_cast<Outcome>(std::stoi(words->front()));
      if (words->size() > 1 || answer.outcome != Outcome::Unknown)
        answer.model.clear();
      for (size_t i = 1; i + 1 < words->size(); i += 2)
        answer.model[formula->store->byId(std::stoul((*words)[i])).key()] = (*words)[i + 1];
      if (answer.outcome != Outcome::Unknown)
        return answer;
    }
    // A method that still fails with all the time there is has crashed.
    if (turn > seconds)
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
    failures.push_back(negation(goal));
  }
  if (!llvm::is_contained(follows, false))
    return follows;
  auto words = ask(seconds, [&] {
    AbstractSolver solver(*context, hypothesis, failures);
    return findImpossible(solver, solver.others);
  });
  for (const std::string &word : words.value_or(std::vector<std::string>()))
    follows[std::stoul(word)] = true;
  return follows;
}

std::optional<std::vector<size_t>> Solver::support(Term formula, ArrayRef<Term> facts,
                                                   double seconds) {
  if (formula.is(Op::False))
    return std::vector<size_t>();
  auto words = ask(seconds, [&] {
    AbstractSolver solver(*context, formula, facts);
    return findCore(solver, addSwitches(solver, solver.others));
  });
  if (!words || llvm::is_contained(*words, "-"))
    return std::nullopt;
  std::vector<size_t> places;
  for (const std::string &word : *words)
    places.push_back(std::stoul(word));
  return places;
}

std::optional<std::vector<Term>> Solver::solveHorn(Terms &terms, const HornProblem &problem,
                                                   double seconds) {
  auto words = ask(seconds, [&] {
    HornProblem standard = problem;
    for (Application &application : standard.applications)
      application.arguments = toStandardArithmetic(application.arguments);
    for (auto &clause : standard.clauses)
      clause.first = toStandardArithmetic(clause.first).front();
    std::string text;
    for (Term formula : context->solveHorn(terms, standard).value_or(std::vector<Term>()))
      encode(formula, text);
    return text;
  });
  if (!words || words->empty())
    return std::nullopt;
  return decode(terms, *words);
}

} // namespace imp::verify
