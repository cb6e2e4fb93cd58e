#include "Runs/InputGenerator.h"

#include "imp/Core/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// Among more numerals, each would be drawn too seldom to matter.
static constexpr size_t maxNumerals = 200;
/// Each is evaluated several times for every start.
static constexpr size_t maxAssumptions = 100;

/// Long enough for a sweep to show its pattern. A precondition may ask for more, which is then
/// mostly 0.
static constexpr uint64_t maxLength = 8;
static constexpr size_t maxElements = 100;

InputGenerator::InputGenerator(const InitialState &initial, ArrayRef<const Execution *> executions)
    : initial(initial) {
  std::set<Integer> found = {wordLimit() - 1, Integer(1) << 32, Integer(1) << 62, 1000};
  auto addNumerals = [&](const core::Expr &expr) {
    for (const core::Node &node : expr.nodes)
      if ((node.kind == core::Node::Kind::Word || node.large) && found.size() < maxNumerals)
        found.insert(node.numeral());
  };
  for (const Execution *execution : executions) {
    for (Term assumption : execution->assumptions)
      llvm::append_range(assumptions, conjuncts(expandMacros(assumption)));
    for (const Reading &reading : execution->readings)
      if (!reading.isChoice)
        readings.push_back(reading.symbol);
    const Lowered &program = *execution->program;
    Footprint footprint = program.footprintOf(program.body);
    reads |= footprint.reads;
    chooses |= footprint.chooses;
    naturals |= execution->meaning.naturals;
    forEachSpecification(program, [&](const core::Specification &claim) {
      forEachExpr(claim.condition, addNumerals);
    });
    core::walk(program.code(), [&](const core::Stmt &stmt) { forEachOwnExpr(stmt, addNumerals); });
  }
  assumptions.resize(std::min<size_t>(assumptions.size(), maxAssumptions));
  numerals.assign(found.begin(), found.end());
}

Integer InputGenerator::draw(bool extreme, uint64_t spread, bool mayBeNegative) {
  Integer value = random() % (spread + 1);
  if (extreme && random() % 2) {
    value = numerals[random() % numerals.size()];
    value += static_cast<long>(random() % 5) - 2;
  }
  return naturals ? Integer(abs(value)) : mayBeNegative && random() % 2 ? Integer(-value) : value;
}

/// Makes a comparison true by moving a variable that stands alone on one side.
void InputGenerator::repair(RunInput &start, Term assumption, uint64_t spread) {
  bool negated = assumption.is(Op::Not);
  Term comparison = negated ? assumption[0] : assumption;
  if (!comparison.comparesIntegers() || (comparison.is(Op::Eq) && negated))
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

/// Preconditions often want an array sorted, of few values, or equal to another.
void InputGenerator::fillArrays(RunInput &start, llvm::function_ref<Integer()> drawElement) {
  enum Style : uint8_t { Any, Sorted, FewValues, Alike, StyleCount };
  auto style = random() % StyleCount;
  std::vector<Integer> elements;
  for (const auto &[name, symbols] : initial.entries) {
    if (!symbols.shape.isArray())
      continue;
    std::vector<std::vector<Integer>> places = {{}};
    for (unsigned dimension = 0; dimension < symbols.shape.rank; ++dimension) {
      Integer length = symbols.shape.isTotal ? Integer(2 * maxLength)
                                             : start.state.lookup(symbols.lengths[dimension].key());
      for (const std::vector<Integer> &row : std::exchange(places, {}))
        for (Integer index = symbols.shape.isTotal ? -2 : 0;
             index < length && places.size() < maxElements; ++index)
          places.emplace_back(row).push_back(index);
    }
    if (style != Alike)
      elements.clear();
    while (elements.size() < places.size())
      elements.push_back(symbols.shape.isTruth ? Integer(random() % 2)
                         : style == FewValues  ? Integer(random() % 3)
                                               : drawElement());
    if (style == Sorted)
      llvm::sort(elements);
    for (auto [place, element] : llvm::zip(places, elements))
      if (element != 0)
        start.state.arrays[symbols.value.key()][place] = element;
  }
}

RunInput InputGenerator::generate(Kind kind) {
  bool extreme = kind == Kind::Extreme;
  static constexpr std::array<uint64_t, 8> spreads = {3, 6, 12, 20, 9, 40, 15, 200};
  uint64_t spread = spreads[count++ % spreads.size()];
  bool mayBeNegative = random() % 3 == 0 || kind == Kind::Balanced;
  bool mayBeUnset = extreme && random() % 2;
  RunInput start;
  for (const auto &[name, symbols] : initial.entries) {
    if (!symbols.shape.isArray())
      start.state[symbols.value.key()] =
          symbols.shape.isTruth ? Integer(random() % 2) : draw(extreme, spread, mayBeNegative);
    for (Term length : symbols.lengths)
      start.state[length.key()] =
          (count % 2 == 0 ? count / 2 : random()) % (std::min(spread, maxLength) + 1);
    start.state[symbols.isSet.key()] = !mayBeUnset || random() % 2;
  }
  for (Term reading : readings)
    start.state[reading.key()] = draw(extreme, spread, mayBeNegative);
  for (int pass = 0; pass < 3; ++pass)
    for (Term assumption : assumptions)
      repair(start, assumption, spread);
  for (Term reading : readings)
    start.input.push_back(start.state.lookup(reading.key()));
  for (int more = 0; more < 30 && reads; ++more)
    start.input.push_back(draw(extreme, spread, mayBeNegative));
  for (int more = 0; more < 30 && chooses; ++more)
    start.choices.push_back(random() % 4 == 0 ? 0 : draw(extreme, spread, mayBeNegative));
  if (llvm::any_of(initial.entries, [](const auto &entry) { return entry.second.shape.isArray(); }))
    fillArrays(start, [&] { return draw(extreme, spread, mayBeNegative); });
  return start;
}

} // namespace imp::verify
