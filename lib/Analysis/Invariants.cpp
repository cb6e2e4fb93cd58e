// Range analysis of statements and loops. Each pass overwrites the facts of the steps, and the
// last pass over a loop always starts from ranges that hold on every turn.
//
// The last pass relies on the ranges that earlier ones found, so those must hold whatever code is
// made. Only the last may therefore add a test and learn from it.
#include "Planning.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::native {
namespace {

enum class Pass : uint8_t { Search, Last };

void analyseStep(Step &step, Facts &facts, Pass pass);

/// One turn from the ranges in `head`.
struct Turn {
  Facts inBody; ///< Where the body begins.
  Facts next;   ///< Back at the head.
  Facts exit;
};

Turn analyseTurn(Step &loop, const Facts &head, Pass pass = Pass::Search) {
  if (loop.startsInBody) {
    Facts facts = head;
    analyseStep(loop.steps[0], facts, pass);
    Outcomes guard = analyse(loop.condition, facts, loop.meaning);
    return {head, std::move(guard.whenTrue), std::move(guard.whenFalse)};
  }
  Outcomes guard = analyse(loop.condition, head, loop.meaning);
  Turn turn{guard.whenTrue, guard.whenTrue, std::move(guard.whenFalse)};
  analyseStep(loop.steps[0], turn.next, pass);
  return turn;
}

/// Moves a bound that does not hold to the next of few stops, so that the search is short.
/// The middle stops keep what matters most to division: the sign, and 32 bits.
Interval widen(Interval range, Interval seen) {
  if (seen.low < range.low)
    range.low = seen.low >= 0 ? 0 : INT64_MIN;
  if (seen.high > range.high)
    range.high = seen.high <= UINT32_MAX ? UINT32_MAX : INT64_MAX;
  return range;
}

/// At the head, a variable has its first value or one that an assignment gave it. Unlike the
/// ranges after a turn, this also tightens a variable that only some turns assign.
bool tighten(const Step &loop, const Facts &entry, const Turn &turn, Facts &head) {
  auto given = entry.ranges;
  forEachStep(loop.steps[0], [&](const Step &step) {
    for (size_t i = 0; step.kind == Step::Kind::Assign && step.isReached && i < step.targets.size();
         ++i)
      given[step.targets[i]] = hull(given[step.targets[i]], step.values[i].back().range);
  });
  bool changed = false;
  for (uint32_t local : loop.targets) {
    Interval next = turn.next.isReachable ? turn.next.ranges[local] : Interval::none();
    Interval range = meet(meet(head.ranges[local], given[local]), hull(entry.ranges[local], next));
    changed |= range != head.ranges[local];
    head.ranges[local] = range;
  }
  return changed;
}

/// Finds ranges that hold on every turn, and leaves the steps with the facts for them.
Turn settle(Step &loop, const Facts &entry, Facts &head) {
  constexpr int mostWidenings = 6;
  constexpr int mostTightenings = 2;
  head = entry;
  for (uint32_t local : loop.targets)
    head.assign(local, entry.ranges[local]);
  Turn turn = analyseTurn(loop, head);
  for (int round = 1; turn.next.isReachable; ++round) {
    bool holds = true;
    for (uint32_t local : loop.targets)
      holds &= turn.next.ranges[local].within(head.ranges[local]);
    if (holds)
      break;
    for (uint32_t local : loop.targets)
      head.ranges[local] = round < mostWidenings
                               ? widen(head.ranges[local], turn.next.ranges[local])
                               : Interval::words();
    turn = analyseTurn(loop, head);
  }
  for (int round = 0; round < mostTightenings && tighten(loop, entry, turn, head); ++round)
    turn = analyseTurn(loop, head);
  return turn;
}

/// A variable that moves one way on every turn, within a range, bounds the number of turns.
std::optional<Wide> boundTurns(const Step &loop, const Turn &turn) {
  std::optional<Wide> bound;
  for (uint32_t local : loop.targets) {
    std::optional<Interval> growth = growthPerTurn(loop.steps[0], local);
    if (!growth || growth->has(0))
      continue;
    Interval range = turn.inBody.ranges[local];
    Wide turns = (range.high - range.low) / (growth->low > 0 ? growth->low : -growth->high) + 1;
    bound = std::min(turns, bound.value_or(turns));
  }
  return bound;
}

/// Whether the loop divides a variable down, and so may end within a word's worth of turns.
bool dividesDown(const Step &loop) {
  bool found = false;
  forEachStep(loop.steps[0], [&](const Step &step) {
    for (auto [target, terms] : llvm::zip(step.targets, step.values))
      found |= terms.back().is(Operator::Div) && terms[0].reads(target);
  });
  return found;
}

/// Follows the turns one by one. If the loop must end within so few, that bounds even what
/// grows by a factor on each, as a number does while its digits are reversed.
std::optional<Wide> followTurns(Step &loop, const Facts &entry, Facts &head) {
  constexpr int mostTurns = 64;
  Facts present = entry;
  Facts seen = entry;
  for (int turns = 1; turns <= mostTurns; ++turns) {
    Facts next = analyseTurn(loop, present).next;
    if (!next.isReachable) {
      for (uint32_t local : loop.targets)
        head.ranges[local] = meet(head.ranges[local], seen.ranges[local]);
      return turns;
    }
    if (next.ranges == present.ranges)
      break;
    seen.join(next);
    present = std::move(next);
  }
  return std::nullopt;
}

/// A sum over a bounded number of turns stays near where it began. One test before the loop
/// that it begins far enough from the ends of a word replaces a check on every turn.
bool boundSums(Step &loop, Wide turns, const Facts &entry, Facts &head, Pass pass) {
  constexpr Interval reach{-(Wide{1} << 62), Wide{1} << 62};
  bool changed = false;
  for (uint32_t local : loop.targets) {
    std::optional<Interval> growth = growthPerTurn(loop.steps[0], local);
    bool isChecked = false;
    forEachStep(loop.steps[0], [&](const Step &step) {
      for (size_t i = 0;
           step.kind == Step::Kind::Assign && step.isReached && i < step.targets.size(); ++i)
        isChecked |= step.targets[i] == local && step.values[i].back().mayOverflow;
    });
    if (!growth || !isChecked)
      continue;
    Interval total = *growth * Interval{0, turns};
    if (!total.within(reach))
      continue;
    // The analysis does not know that the last turn has no next, so it needs room for one more.
    Interval margin = hull(total, total + *growth);
    Interval start = meet(entry.ranges[local], {INT64_MIN - margin.low, INT64_MAX - margin.high});
    bool needsTest = start != entry.ranges[local];
    if (start.isEmpty() || (needsTest && pass != Pass::Last))
      continue;
    if (needsTest)
      loop.tests.push_back({local, start});
    head.ranges[local] = meet(head.ranges[local], start + total);
    changed = true;
  }
  return changed;
}

Turn analyseWholeLoop(Step &loop, const Facts &entry, Pass pass) {
  Facts head;
  Turn turn = settle(loop, entry, head);
  loop.tests.clear();
  loop.mostTurns = turn.inBody.isReachable ? boundTurns(loop, turn) : 0;
  if (pass == Pass::Last && isInnermost(loop) && dividesDown(loop)) {
    if (std::optional<Wide> turns = followTurns(loop, entry, head))
      loop.mostTurns = turns;
    turn = analyseTurn(loop, head);
  }
  bool isNarrower = loop.mostTurns && turn.inBody.isReachable && !loop.startsInBody &&
                    boundSums(loop, *loop.mostTurns, entry, head, pass);
  if (isNarrower || (pass == Pass::Last && !isInnermost(loop)))
    turn = analyseTurn(loop, head, pass);
  return turn;
}

void analyseStep(Step &step, Facts &facts, Pass pass) {
  if (!facts.isReachable)
    return forEachStep(step, [](Step &inner) { inner.isReached = false; });
  step.isReached = true;
  switch (step.kind) {
  case Step::Kind::Skip:
    break;
  case Step::Kind::Leave:
    facts.isReachable = false;
    break;
  case Step::Kind::Assign:
  case Step::Kind::Print:
    for (Terms &value : step.values)
      analyse(value, facts, step.meaning);
    for (size_t i = 0; i < step.targets.size(); ++i)
      facts.assign(step.targets[i], step.values[i].back().range);
    break;
  case Step::Kind::Test:
    facts = analyse(step.condition, facts, step.meaning).whenTrue;
    break;
  case Step::Kind::Sequence:
    for (Step &item : step.steps)
      analyseStep(item, facts, pass);
    break;
  case Step::Kind::Branch: {
    Outcomes guard = analyse(step.condition, facts, step.meaning);
    analyseStep(step.steps[0], guard.whenTrue, pass);
    analyseStep(step.steps[1], guard.whenFalse, pass);
    facts = std::move(guard.whenTrue);
    facts.join(guard.whenFalse);
    break;
  }
  case Step::Kind::Loop:
    facts = analyseWholeLoop(step, facts, pass).exit;
    break;
  }
}

} // namespace

Facts findInvariant(Step &loop, const Facts &entry) {
  Facts head;
  settle(loop, entry, head);
  return head;
}

bool analyseLoop(Step &loop, const Facts &entry) {
  loop.isReached = true;
  return analyseWholeLoop(loop, entry, Pass::Last).next.isReachable;
}

} // namespace imp::native
