#include "Runs/Starts.h"

#include "imp/Core/Effects.h"
#include "imp/Core/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

StartGenerator::StartGenerator(const InitialState &initial, ArrayRef<const Execution *> executions)
    : initial(initial) {
  std::set<Integer> found = {wordLimit() - 1, Integer(1) << 32, Integer(1) << 62, 1000};
  auto addNumerals = [&](const core::Expr &expr) {
    for (const core::Node &node : expr.nodes)
      if ((node.kind == core::Node::Kind::Word || node.large) && found.size() < 200)
        found.insert(node.numeral());
  };
  for (const Execution *execution : executions) {
    for (Term assumption : execution->assumptions)
      llvm::append_range(assumptions, conjuncts(assumption));
    for (const Reading &reading : execution->readings)
      readings.push_back(reading.symbol);
    const core::Program &program = *execution->program;
    reads |= core::effectsOf(program.body).readsInput;
    forEachSpecification(program, [&](const core::Specification &claim) {
      forEachExpr(claim.condition, addNumerals);
    });
    core::walk(program.body, [&](const core::Stmt &stmt) { forEachOwnExpr(stmt, addNumerals); });
  }
  assumptions.resize(std::min<size_t>(assumptions.size(), 100));
  numerals.assign(found.begin(), found.end());
}

Integer StartGenerator::draw(bool daring, uint64_t spread, bool mayBeNegative) {
  Integer value = random() % (spread + 1);
  if (daring && random() % 2) {
    value = numerals[random() % numerals.size()];
    value += static_cast<long>(random() % 5) - 2;
  }
  return mayBeNegative && random() % 2 ? Integer(-value) : value;
}

/// Makes a comparison true by moving a variable that stands alone on one side.
void StartGenerator::repair(Start &start, Term assumption, uint64_t spread) {
  bool negated = assumption.is(Op::Not);
  Term comparison = negated ? assumption[0] : assumption;
  if (!comparison.is(Op::Leq) && (!comparison.is(Op::Eq) || negated))
    return;
  size_t side = random() % 2;
  if (!comparison[side].is(Op::Symbol))
    side = 1 - side;
  std::optional<Integer> other = Evaluator(comparison[1 - side]).valueIn(start.state);
  if (!comparison[side].is(Op::Symbol) || !other || Evaluator(assumption).holdsIn(start.state))
    return;
  Integer gap = comparison.is(Op::Eq) ? 0 : random() % (spread + 1) + negated;
  start.state[comparison[side].key()] = *other + ((side == 1) != negated ? gap : Integer(-gap));
}

Start StartGenerator::generate(Kind kind) {
  bool daring = kind == Kind::Daring;
  static constexpr std::array<uint64_t, 8> spreads = {3, 6, 12, 20, 9, 40, 15, 200};
  uint64_t spread = spreads[count++ % spreads.size()];
  bool mayBeNegative = random() % 3 == 0 || kind == Kind::Balanced;
  bool mayBeUnset = daring && random() % 2;
  Start start;
  for (const auto &[name, symbols] : initial.entries) {
    start.state[symbols.value.key()] = draw(daring, spread, mayBeNegative);
    start.state[symbols.isSet.key()] = !mayBeUnset || random() % 2;
  }
  for (Term reading : readings)
    start.state[reading.key()] = draw(daring, spread, mayBeNegative);
  for (int pass = 0; pass < 3; ++pass)
    for (Term assumption : assumptions)
      repair(start, assumption, spread);
  for (Term reading : readings)
    start.input.push_back(start.state.lookup(reading.key()));
  for (int more = 0; more < 30 && reads; ++more)
    start.input.push_back(draw(daring, spread, mayBeNegative));
  return start;
}

void shrink(Start &start, const InitialState &initial, const Budget &budget,
            llvm::function_ref<bool(const Start &)> stillFails) {
  // Equal values move together too, since a precondition often ties a ghost to a variable.
  auto tryValue = [&](Integer &slot, const Integer &value) {
    if (abs(value) >= abs(slot) || budget.spent())
      return false;
    Start smaller = start;
    Integer previous = std::exchange(slot, value);
    if (stillFails(start))
      return true;
    slot = previous;
    for (const auto &[name, symbols] : initial.entries)
      if (smaller.state[symbols.value.key()] == previous)
        smaller.state[symbols.value.key()] = value;
    if (smaller.state == start.state || !stillFails(smaller))
      return false;
    for (const auto &[name, symbols] : initial.entries)
      start.state[symbols.value.key()] = smaller.state[symbols.value.key()];
    return true;
  };
  std::vector<Integer *> slots;
  slots.reserve(initial.entries.size() + start.input.size());
  for (const auto &[name, symbols] : initial.entries)
    start.state.try_emplace(symbols.value.key());
  for (const auto &[name, symbols] : initial.entries)
    slots.push_back(&start.state[symbols.value.key()]);
  for (Integer &value : start.input)
    slots.push_back(&value);
  for (int pass = 0; pass < 2; ++pass)
    for (Integer *slot : slots) {
      if (tryValue(*slot, 0) || tryValue(*slot, 1))
        continue;
      for (Integer step = *slot / 2; step != 0; step /= 2)
        tryValue(*slot, *slot - step);
    }
}

void Suspects::add(const Start &start) {
  Integer size = 0;
  for (const auto &[symbol, value] : start.state)
    size += abs(value);
  starts.emplace(size, start);
  if (starts.size() > 4)
    starts.erase(std::prev(starts.end()));
}

std::optional<Start>
Suspects::findLasting(const InitialState &initial, const Deadline &deadline,
                      llvm::function_ref<bool(const Start &, uint64_t effort)> lasts) {
  // A run that is merely long shrinks to just past the small effort, and ends within the large.
  constexpr uint64_t small = 1000;
  for (auto &[size, start] : std::exchange(starts, {})) {
    if (!lasts(start, small))
      continue;
    Budget budget(deadline, deadline.stage() / 4);
    shrink(start, initial, budget, [&](const Start &smaller) { return lasts(smaller, small); });
    if (!budget.spent() && lasts(start, 100 * small))
      return start;
  }
  return std::nullopt;
}

} // namespace imp::verify
