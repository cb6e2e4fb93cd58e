// Phases whose unit is several turns: branches on a counter's remainder, and flags that alternate.

#include "Solver.h"

#include <algorithm>
#include <numeric>

namespace imp {

/// Each turn of a cycle is followed symbolically, and may be stepped through to reach its start.
static constexpr long maxModulus = 32;
/// Each becomes a phase with its own code.
static constexpr size_t maxCycles = 4;

namespace {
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

static std::optional<Counter> findCounter(const Algebra &algebra, ArrayRef<Path> turns) {
  std::set<Symbol> read;
  std::set<Symbol> assigned;
  for (const Path &turn : turns) {
    turn.addSymbolsRead(algebra, read);
    for (const auto &[symbol, value] : turn.values)
      assigned.insert(symbol);
  }
  Counter counter{.modulus = 1};
  std::set<Symbol> divided;
  for (Symbol symbol : read) {
    if (symbol.kind != Symbol::Kind::Division ||
        !algebra.mentions(symbol, [&](Symbol s) { return assigned.contains(s); }))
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
  Polynomial next = turns[0].valueOf(counter.symbol);
  counter.step = smallConstant(next - counter.symbol).value_or(0);
  auto agrees = [&](const Path &turn) { return turn.valueOf(counter.symbol) == next; };
  if (counter.step == 0 || !std::ranges::all_of(turns, agrees))
    return std::nullopt;
  return counter;
}

/// Narrows a turn to the states where its divisions round down, so that they simplify once the
/// counter's residue is known, and where a `!=` in its guard draws nearer, so that those of
/// several turns merge into one inequality.
static Path narrow(Summarizer &summarizer, const Counter &counter, const Path &turn) {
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
  for (const Constraint &condition : turn.conditions.items()) {
    if (condition.op != Comparison::Neq || condition.origin != Origin::Guard)
      continue;
    Polynomial change = algebra.substitute(condition.form, turn.values) - condition.form;
    if (long step = smallConstant(change).value_or(0))
      rounding.conditions.require(condition.slack(),
                                  step > 0 ? Comparison::Less : Comparison::Greater, Origin::Guard);
  }
  Path narrowed = compose(algebra, rounding, turn);
  for (Symbol symbol : counter.divisions)
    narrowed.values.erase(symbol);
  return narrowed;
}

static std::vector<Path> extend(Algebra &algebra, ArrayRef<Path> paths, ArrayRef<Path> turns) {
  std::vector<Path> longer;
  for (const Path &path : paths)
    for (const Path &turn : turns)
      if (Path both = compose(algebra, path, turn); both.isPossible() && longer.size() < maxCycles)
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
    phase->turn.conditions.requireAll(alignment);
    phases.push_back(std::move(*phase));
  }
}

// The counter is written as modulus * q + residue, with q under the counter's own symbol.
static std::vector<Phase> findCounterCycles(Summarizer &summarizer, const Counter &counter,
                                            ArrayRef<Path> turns) {
  Algebra &algebra = summarizer.algebra;
  std::vector<Path> narrowed;
  for (const Path &turn : turns)
    narrowed.push_back(narrow(summarizer, counter, turn));
  int modulus = static_cast<int>(counter.modulus);
  int residues = static_cast<int>(std::gcd(counter.step, counter.modulus));
  std::vector<Phase> phases;
  for (int residue = 0; residue < residues; ++residue) {
    std::vector<Path> cycles{
        {.values = {{counter.symbol, modulus * Polynomial(counter.symbol) + residue}}}};
    for (int turn = 0; turn < modulus / residues; ++turn)
      cycles = extend(algebra, cycles, narrowed);
    Polynomial offset = Polynomial(counter.symbol) - residue;
    Path back{.values = {{counter.symbol, offset.scaled(Rational(1, modulus))}}};
    // Renaming the counter looks like setting it, which would hide that the loop reads it.
    if (turns[0].reads.contains(counter.symbol.variable()))
      back.reads.insert(counter.symbol.variable());
    Constraints alignment;
    alignment.require(algebra.divide({Division::Kind::Remainder, offset, modulus}), Comparison::Eq);
    for (const Path &cycle : cycles)
      addCycle(summarizer, compose(algebra, back, cycle), modulus / residues, alignment, phases);
  }
  return phases;
}

std::vector<Phase> findCycles(Summarizer &summarizer, ArrayRef<Path> turns) {
  if (turns.empty())
    return {};
  if (std::optional<Counter> counter = findCounter(summarizer.algebra, turns))
    return findCounterCycles(summarizer, *counter, turns);
  std::vector<Phase> phases;
  if (turns.size() <= maxCycles)
    for (size_t second = 0; second < turns.size(); ++second)
      for (const Path &first : turns.take_front(second + 1))
        addCycle(summarizer, compose(summarizer.algebra, first, turns[second]), 2, {}, phases);
  return phases;
}

} // namespace imp
