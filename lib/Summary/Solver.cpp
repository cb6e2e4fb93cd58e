#include "Solver.h"

#include "PathFinder.h"

#include <algorithm>

namespace imp {
namespace {

/// The conditions of each iteration of the delay are written out.
constexpr unsigned maxDelay = 4;

// It works from the state after the delay, where every closed form holds, and then puts the
// iterations of the delay in front.
class Solver {
public:
  Solver(Summarizer &summarizer, const Path &iteration)
      : program(summarizer.program), algebra(summarizer.algebra),
        isExact(summarizer.options.meaning.intMode == IntMode::Exact), iteration(iteration),
        motion{iteration} {}

  std::variant<Phase, std::string> run() {
    phase.iteration = iteration;
    phase.start = iteration.conditions;
    solveTriangular();
    if (addSystem() && addLimits()) {
      addValues();
      addDelay();
    }
    if (obstacle.empty() && (isOversized() || !algebra.spend(0)))
      obstacle = tooLarge;
    if (obstacle.empty() && !phase.start.isPossible())
      obstacle = "no path through it can be taken many times running";
    if (!obstacle.empty())
      return obstacle;
    return std::move(phase);
  }

private:
  bool fail(std::string reason) {
    obstacle = std::move(reason);
    return false;
  }

  std::string nameOf(Symbol symbol) const {
    return symbol == gasSymbol ? "the gas" : program[symbol.variable()].name;
  }

  bool isRecurrent(const Polynomial &value) const {
    return algebra.mentions(value, [&](Symbol s) { return motion.recurrent.contains(s); });
  }

  /// The value at the end of the iteration before, from one in terms of the start of an iteration.
  Polynomial lastValue(const Polynomial &value) {
    return algebra.at(algebra.substitute(value, motion.solved), Polynomial(iterationsSymbol) - 1);
  }

  std::optional<Polynomial> sumOverIterations(const Polynomial &value) {
    Polynomial step = algebra.substitute(value, motion.solved);
    if (algebra.dividesIterations(step))
      return std::nullopt;
    // The sum of binomial(j, d) over j < k is binomial(k, d + 1).
    Polynomial total;
    size_t order = 0;
    for (const Polynomial &difference : step.differences(iterationsSymbol))
      total = total + difference * binomial(iterationsSymbol, ++order);
    return total;
  }

  /// Solves `x := x + p` and `x := p`, where p is in variables that are solved or unchanged.
  bool solveVariable(Symbol symbol) {
    const Polynomial &value = iteration.values.at(symbol);
    bool isOverwritten = !isRecurrent(value);
    Polynomial rest = isOverwritten ? value : value - symbol;
    if (isRecurrent(rest))
      return false;
    unsigned delay = 0;
    std::set<Symbol> inputs;
    algebra.addSymbols(rest, inputs);
    for (Symbol input : inputs)
      if (auto found = delays.find(input); found != delays.end())
        delay = std::max(delay, found->second);

    Polynomial closed = symbol;
    if (isOverwritten) {
      closed = lastValue(rest);
      ++delay;
    } else {
      std::optional<Polynomial> total = sumOverIterations(rest);
      if (!total)
        return false;
      closed = closed + *total;
    }
    if (delay > maxDelay)
      return false;
    delays[symbol] = delay;
    phase.delay = std::max(phase.delay, delay);
    motion.solved[symbol] = std::move(closed);
    return true;
  }

  void solveTriangular() {
    std::set<Symbol> read;
    iteration.addSymbolsRead(algebra, read);
    for (const auto &[symbol, value] : iteration.values)
      if (read.contains(symbol) && value.asSymbol() != symbol)
        motion.recurrent.insert(symbol);
    for (size_t before = 0; before != motion.recurrent.size() && algebra.spend(before);) {
      before = motion.recurrent.size();
      for (auto next = motion.recurrent.begin(); next != motion.recurrent.end();)
        next = solveVariable(*next) ? motion.recurrent.erase(next) : std::next(next);
    }
  }

  /// Names the variable most to blame for there being no linear system.
  bool blameUpdate() {
    auto changes = [&](Symbol s) { return motion.recurrent.contains(s) || delays.contains(s); };
    auto dividesChanging = [&](Symbol s) {
      return s.kind == Symbol::Kind::Division && algebra.mentions(s, changes);
    };
    for (Symbol symbol : motion.recurrent)
      if (algebra.mentions(iteration.values.at(symbol), dividesChanging))
        return fail(nameOf(symbol) + " depends on a division of a value that changes");
    for (Symbol symbol : motion.recurrent)
      for (const auto &[monomial, coefficient] : iteration.values.at(symbol).collect(
               [&](Symbol s) { return motion.recurrent.contains(s); }))
        if (monomial.size() > 1)
          return fail("the recurrence for " + nameOf(symbol) + " is not linear");
    return fail("the recurrence for " + nameOf(*motion.recurrent.begin()) + " is too large");
  }

  /// The runs of an inner loop's system are one long run, if nothing else meddles with it.
  bool joinInnerSystem() {
    std::optional<Polynomial> steps = sumOverIterations(iteration.system->steps);
    if (!steps || !motion.recurrent.empty() || phase.delay > 0 ||
        !isSystemUndisturbed(algebra, iteration))
      return fail(innerNotPolynomial);
    phase.system = iteration.system;
    phase.system->steps = *steps;
    return true;
  }

  bool addSystem() {
    if (iteration.system)
      return joinInnerSystem();
    if (motion.recurrent.empty())
      return true;
    phase.system = findLinearSystem(algebra, motion);
    if (!phase.system)
      return blameUpdate();
    return isExact || fail(nameOf(*motion.recurrent.begin()) + " cannot be shown to fit 64 bits");
  }

  bool addLimit(const Constraint &condition) {
    Polynomial value = algebra.substitute(condition.slack(), motion.solved);
    if (value.isOversized())
      return fail(tooLarge);
    if (algebra.dividesIterations(value))
      return fail("a condition depends on a division of a value that changes");
    std::vector<Polynomial> differences = value.differences(iterationsSymbol);
    auto changes = ArrayRef(differences).drop_front();
    Comparison op = condition.slackOp();
    if (op == Comparison::Eq) {
      for (const Polynomial &change : changes)
        phase.start.require(change, Comparison::Eq);
      return true;
    }
    if (op == Comparison::Neq && changes.size() > 1) {
      // In a body this is the test of a search, which a jump would stop at time after time.
      if (condition.origin != Origin::Guard)
        return fail("its body tests an equation that is not linear");
      value = value * differences[0] - 1;
      op = Comparison::Geq;
    }
    auto grows = [](const Polynomial &p) { return p.isConstant() && p.constantTerm() >= 0; };
    if (!changes.empty() && (op == Comparison::Neq || !std::ranges::all_of(changes, grows)))
      phase.limits.push_back({std::move(value), op, condition.origin, {}});
    return true;
  }

  bool addLimits() {
    Constraints everyIteration;
    for (const Constraint &condition : iteration.conditions.items()) {
      if (!isRecurrent(condition.form)) {
        everyIteration.require(condition);
        continue;
      }
      std::optional<Constraints> premises =
          proveByInduction(algebra, motion, condition, phase.start);
      if (!premises)
        return fail("a condition depends on a value that is not a polynomial in the turn");
      everyIteration.requireAll(*premises);
      phase.start.requireAll(*premises);
    }
    return std::ranges::all_of(everyIteration.items(), [&](auto &each) { return addLimit(each); });
  }

  void addValues() {
    Substitution results;
    for (Symbol symbol : motion.recurrent)
      results.emplace(symbol, Symbol{Symbol::Kind::Result, static_cast<uint32_t>(results.size())});
    // A temporary is made from the values before the last iteration, so the system stops there.
    for (const auto &[symbol, value] : iteration.values)
      if (!results.contains(symbol) && isRecurrent(value))
        phase.system->lag = 1;
    for (const auto &[symbol, value] : iteration.values)
      if (motion.solved.contains(symbol))
        phase.after[symbol] = motion.solved[symbol];
      else if (results.contains(symbol) && phase.system->lag == 0)
        phase.after[symbol] = results[symbol];
      else
        phase.after[symbol] = lastValue(algebra.substitute(value, results));
    for (Symbol symbol : motion.recurrent) {
      phase.system->update[symbol] = iteration.values.at(symbol);
      phase.system->outcome[symbol] = phase.after[symbol];
    }
  }

  void forEachPolynomial(llvm::function_ref<void(Polynomial &)> visit) {
    for (auto &[symbol, value] : phase.after)
      visit(value);
    for (Limit &limit : phase.limits)
      visit(limit.value);
    if (phase.system) {
      std::ranges::for_each(phase.system->start, visit);
      phase.system->forEachParameter(visit);
    }
  }

  void addDelay() {
    if (phase.delay > 0) {
      Path lead = iteration;
      for (unsigned i = 1; i < phase.delay; ++i)
        lead = compose(algebra, lead, iteration);
      phase.start = compose(algebra, lead, {.conditions = phase.start}).conditions;
      forEachPolynomial([&](Polynomial &p) { p = algebra.substitute(p, lead.values); });
    }
    for (Limit &limit : phase.limits)
      limit.differences = limit.value.differences(iterationsSymbol);
    std::erase_if(phase.limits, [](const Limit &limit) {
      return !limit.value.isOversized() && limit.differences.size() == 1;
    });
  }

  bool isOversized() {
    bool found = false;
    forEachPolynomial([&](Polynomial &p) { found = found || p.isOversized(); });
    for (const Limit &limit : phase.limits)
      found = found || std::ranges::any_of(limit.differences, &Polynomial::isOversized);
    return found;
  }

  const core::Program &program;
  Algebra &algebra;
  bool isExact;
  const Path &iteration;
  Motion motion;
  /// After how many iterations each solved variable follows its closed form.
  std::map<Symbol, unsigned> delays;
  Phase phase;
  std::string obstacle;
};

} // namespace

std::variant<Phase, std::string> solve(Summarizer &summarizer, const Path &iteration) {
  return Solver(summarizer, iteration).run();
}

} // namespace imp
