// Phases whose unit is several iterations: branches on a counter's remainder, and flags that
// alternate.

#include "Solver.h"

#include <algorithm>
#include <numeric>

namespace imp {

/// Each iteration of a cycle is followed symbolically, and may be stepped through to reach its
/// start.
static constexpr long maxModulus = 32;
/// Each becomes a phase with its own code.
static constexpr size_t maxCycles = 4;

namespace {
/// Each stretch has cycles of its own.
static constexpr size_t maxStretches = 8;

/// The one changing variable in the divisions of a loop, which all have constant divisors.
struct Counter {
  Symbol symbol;
  long step;
  long modulus;
  std::vector<Symbol> divisions;
};
} // namespace

static std::optional<long> smallConstant(const Polynomial &value) {
  if (!value.isConstant() || !value.constantTerm().get_num().fits_sint_p())
    return std::nullopt;
  return value.constantTerm().get_num().get_si();
}

static std::set<Symbol> assignedBy(ArrayRef<Path> iterations) {
  std::set<Symbol> assigned;
  for (const Path &iteration : iterations)
    for (const auto &[symbol, value] : iteration.values)
      assigned.insert(symbol);
  return assigned;
}

static bool dividesAny(const Algebra &algebra, Symbol symbol, const std::set<Symbol> &symbols) {
  return symbol.kind == Symbol::Kind::Division &&
         algebra.mentions(symbol, [&](Symbol s) { return symbols.contains(s); });
}

static std::optional<Counter> findCounter(const Algebra &algebra, ArrayRef<Path> iterations) {
  std::set<Symbol> read;
  std::set<Symbol> assigned = assignedBy(iterations);
  for (const Path &iteration : iterations)
    iteration.addSymbolsRead(algebra, read);
  Counter counter{.modulus = 1};
  std::set<Symbol> divided;
  for (Symbol symbol : read) {
    if (!dividesAny(algebra, symbol, assigned))
      continue;
    long divisor = smallConstant(algebra.divisionOf(symbol).divisor).value_or(0);
    counter.modulus = std::lcm(counter.modulus, divisor);
    if (divisor <= 0 || counter.modulus > maxModulus)
      return std::nullopt;
    counter.divisions.push_back(symbol);
    algebra.addSymbols(symbol, divided);
  }
  std::erase_if(divided, [&](Symbol symbol) { return !assigned.contains(symbol); });
  if (divided.size() != 1)
    return std::nullopt;
  counter.symbol = *divided.begin();
  Polynomial next = iterations[0].valueOf(counter.symbol);
  counter.step = smallConstant(next - counter.symbol).value_or(0);
  auto agrees = [&](const Path &iteration) { return iteration.valueOf(counter.symbol) == next; };
  if (counter.step == 0 || !std::ranges::all_of(iterations, agrees))
    return std::nullopt;
  return counter;
}

/// Narrows an iteration to the states where its divisions round down, so that they simplify once
/// the counter's residue is known, and where a `!=` in its guard draws nearer, so that those of
/// several iterations merge into one inequality.
static Path narrow(Summarizer &summarizer, const Counter &counter, const Path &iteration) {
  Algebra &algebra = summarizer.algebra;
  Path rounding;
  for (Symbol symbol : counter.divisions) {
    const auto &[kind, dividend, divisor] = algebra.divisionOf(symbol);
    if (summarizer.options.meaning.divMode != DivMode::Trunc || kind == Division::Kind::Count)
      continue;
    rounding.conditions.require(dividend, Comparison::Geq);
    Polynomial quotient = algebra.divide({Division::Kind::Count, dividend, divisor});
    rounding.values[symbol] =
        kind == Division::Kind::Quotient ? quotient : dividend - divisor * quotient;
  }
  for (const Constraint &condition : iteration.conditions.items()) {
    if (condition.op != Comparison::Neq || condition.origin != Origin::Guard)
      continue;
    Polynomial change = algebra.substitute(condition.form, iteration.values) - condition.form;
    if (long step = smallConstant(change).value_or(0))
      rounding.conditions.require(condition.slack(),
                                  step > 0 ? Comparison::Less : Comparison::Greater, Origin::Guard);
  }
  Path narrowed = compose(algebra, rounding, iteration);
  for (Symbol symbol : counter.divisions)
    narrowed.values.erase(symbol);
  return narrowed;
}

static std::vector<Path> extend(Algebra &algebra, ArrayRef<Path> paths, ArrayRef<Path> iterations) {
  std::vector<Path> longer;
  for (const Path &path : paths)
    for (const Path &iteration : iterations)
      if (Path both = compose(algebra, path, iteration);
          both.isPossible() && longer.size() < maxCycles)
        longer.push_back(std::move(both));
  return longer;
}

static void addCycle(Summarizer &summarizer, const Path &cycle, unsigned length,
                     const Constraints &alignment, std::vector<Phase> &phases) {
  if (phases.size() == maxCycles || !cycle.isPossible())
    return;
  std::variant<Phase, std::string> solution = solve(summarizer, cycle);
  if (auto *phase = std::get_if<Phase>(&solution)) {
    phase->cycle = length;
    phase->start.requireAll(alignment);
    phase->iteration.conditions.requireAll(alignment);
    phases.push_back(std::move(*phase));
  }
}

// The counter is written as modulus * q + residue, with q under the counter's own symbol.
static std::vector<Phase> findCounterCycles(Summarizer &summarizer, const Counter &counter,
                                            ArrayRef<Path> iterations) {
  Algebra &algebra = summarizer.algebra;
  std::vector<Path> narrowed;
  for (const Path &iteration : iterations)
    narrowed.push_back(narrow(summarizer, counter, iteration));
  int modulus = static_cast<int>(counter.modulus);
  int residues = static_cast<int>(std::gcd(counter.step, counter.modulus));
  std::vector<Phase> phases;
  for (int residue = 0; residue < residues; ++residue) {
    std::vector<Path> cycles{
        {.values = {{counter.symbol, modulus * Polynomial(counter.symbol) + residue}}}};
    for (int iteration = 0; iteration < modulus / residues; ++iteration)
      cycles = extend(algebra, cycles, narrowed);
    Polynomial offset = Polynomial(counter.symbol) - residue;
    Path back{.values = {{counter.symbol, offset.scaled(Rational(1, modulus))}}};
    // Renaming the counter looks like setting it, which would hide that the loop reads it.
    if (iterations[0].reads.contains(counter.symbol.variable()))
      back.reads.insert(counter.symbol.variable());
    Constraints alignment;
    alignment.require(algebra.divide({Division::Kind::Remainder, offset, modulus}), Comparison::Eq);
    for (const Path &cycle : cycles)
      addCycle(summarizer, compose(algebra, back, cycle), modulus / residues, alignment, phases);
  }
  return phases;
}

static std::vector<Phase> findCyclesAmong(Summarizer &summarizer, ArrayRef<Path> iterations) {
  if (iterations.empty())
    return {};
  if (std::optional<Counter> counter = findCounter(summarizer.algebra, iterations))
    return findCounterCycles(summarizer, *counter, iterations);
  std::vector<Phase> phases;
  if (iterations.size() <= maxCycles)
    for (size_t second = 0; second < iterations.size(); ++second)
      for (const Path &first : iterations.take_front(second + 1))
        addCycle(summarizer, compose(summarizer.algebra, first, iterations[second]), 2, {}, phases);
  return phases;
}

/// What the iterations ask apart from remainders, each as far as no other asks more. These are the
/// stretches between a loop's thresholds.
static std::vector<Constraints> stretchesOf(const Algebra &algebra, ArrayRef<Path> iterations) {
  std::set<Symbol> assigned = assignedBy(iterations);
  auto isPeriodic = [&](Symbol symbol) { return dividesAny(algebra, symbol, assigned); };
  std::vector<Constraints> stretches;
  for (const Path &iteration : iterations) {
    Constraints own;
    for (const Constraint &condition : iteration.conditions.items())
      if (condition.origin != Origin::Range && !algebra.mentions(condition.form, isPeriodic))
        own.require(condition);
    if (std::ranges::any_of(
            stretches, [&](const Constraints &other) { return own.beyond(other).items().empty(); }))
      continue;
    std::erase_if(stretches,
                  [&](const Constraints &other) { return other.beyond(own).items().empty(); });
    stretches.push_back(std::move(own));
  }
  return stretches;
}

// Each stretch may have a counter, a step and a modulus of its own.
std::vector<Phase> findCycles(Summarizer &summarizer, ArrayRef<Path> iterations) {
  Algebra &algebra = summarizer.algebra;
  std::vector<Phase> together = findCyclesAmong(summarizer, iterations);
  std::vector<Constraints> stretches = stretchesOf(algebra, iterations);
  if (stretches.size() < 2 || stretches.size() > maxStretches)
    return together;
  std::vector<Phase> apart;
  for (const Constraints &stretch : stretches) {
    std::vector<Path> inside;
    for (Path iteration : iterations) {
      iteration.conditions.requireAll(stretch);
      if (compose(algebra, iteration, {.conditions = stretch}).isPossible())
        inside.push_back(std::move(iteration));
    }
    // A stretch of one iteration is a step, or else part of a cycle through several stretches.
    if (inside.empty() && together.empty())
      continue;
    std::optional<Counter> counter = findCounter(algebra, inside);
    std::vector<Phase> own =
        counter ? findCounterCycles(summarizer, *counter, inside) : std::vector<Phase>();
    // With the cycles of the others alone, the loop would pass for summarised.
    if (own.empty())
      return together;
    std::ranges::move(own, std::back_inserter(apart));
  }
  return apart;
}

} // namespace imp
