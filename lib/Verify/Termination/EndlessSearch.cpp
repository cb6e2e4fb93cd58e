#include "Termination/EndlessSearch.h"

#include "Runs/Shrink.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

namespace {

struct Plan {
  /// Of a stage.
  double share;
  unsigned runs;
  uint64_t effort;
  size_t tails;
};

/// By depth. Loops that end pay for the first, and hard ones for the second.
constexpr std::array<Plan, 3> plans = {
    {{0.25, 60, 300, 2}, {0.5, 400, 2000, 16}, {0.8, 2000, 30000, 60}}};
/// Repeated squaring reaches the limit on the size of numbers after about ten turns.
constexpr size_t minStates = 6;
/// For how many turns in the set the printed command has gas and input.
constexpr unsigned shownTurns = 10;

} // namespace

std::optional<EndlessRun> EndlessSearch::find(ArrayRef<SourceRange> places, Depth depth) {
  Budget all(solver.deadline, solver.deadline.stage() * plans[depth].share);
  for (auto [index, place] : llvm::enumerate(places)) {
    auto site =
        llvm::find_if(execution.sites, [&](const Site &it) { return it.stmt.range == place; });
    if (site == execution.sites.end() || all.spent())
      continue;
    if (!starts)
      starts.emplace(initial, ArrayRef<const Execution *>{&execution});
    Loop &loop =
        loops.try_emplace(*site->loop.origin, *site, execution.meaning, solver).first->second;
    Budget budget(solver.deadline, all.left() / static_cast<double>(places.size() - index));
    if (std::optional<EndlessRun> run = findIn(loop, depth, budget))
      return run;
  }
  return std::nullopt;
}

std::optional<EndlessRun> EndlessSearch::findIn(Loop &loop, Depth depth, const Budget &budget) {
  const Plan &plan = plans[depth];
  tailsLeft = plan.tails;
  loop.sets.forget();
  Budget solving(solver.deadline, budget.left() / 2);
  std::vector<Course> courses;
  if (depth == Guided)
    courses = loop.steering.solveForCourses(execution, solving);
  // A loop's own turns do not tell how to get past the loops before it.
  if (depth == Thorough && execution.sites.size() > 1)
    for (RunInput &start : startsByUnrolling(solving))
      courses.push_back({std::move(start), loop.steering.nextSupply()});
  for (const Course &course : courses)
    if (std::optional<EndlessRun> run = follow(loop, course, plan.effort, budget))
      return run;
  for (unsigned i = 0; i < plan.runs && tailsLeft > 0 && !budget.spent(); ++i) {
    // Large values make long runs of loops that do end, so they come late.
    bool isExtreme = depth != Glance && i >= plan.runs / 10 && i % 2 == 0;
    Course course{isExtreme    ? starts->extreme()
                  : i % 3 == 0 ? starts->small()
                               : starts->balanced(),
                  loop.steering.nextSupply()};
    if (std::optional<EndlessRun> run = follow(loop, course, plan.effort, budget))
      return run;
  }
  return std::nullopt;
}

std::vector<RunInput> EndlessSearch::startsByUnrolling(const Budget &budget) {
  std::vector<RunInput> found;
  for (unsigned iterations : {4, 12}) {
    if (budget.spent())
      break;
    Execution unrolled =
        execute(*execution.program, initial,
                {.meaning = execution.meaning, .total = true, .iterations = iterations});
    Reply reply = solver.check(unrolled.unfinished && factsAbout(unrolled.unfinished, {&unrolled}),
                               budget.left());
    if (reply.outcome == Outcome::Sat)
      found.push_back(inputOf(reply.model, {&unrolled}));
  }
  return found;
}

/// The start that needs no pilot for this run.
static RunInput withTraffic(RunInput start, const RunResult &result) {
  start.input = result.input;
  start.choices = result.choices;
  return start;
}

std::optional<EndlessRun> EndlessSearch::follow(Loop &loop, const Course &course, uint64_t effort,
                                                const Budget &budget) {
  Pilot pilot(loop.turn, course.supply);
  RunResult result = runner.run(course.start, {effort}, &pilot);
  if (result.violation) {
    // The start may yet break a quantified precondition.
    RunInput start = withTraffic(course.start, result);
    return runner.run(start, {effort, true}).violation ? std::optional(EndlessRun{start, effort})
                                                       : std::nullopt;
  }
  if (result.ending != Ending::Unfinished || pilot.states.size() < minStates || tailsLeft == 0)
    return std::nullopt;
  --tailsLeft;
  std::vector<Model> states(pilot.states.begin(), pilot.states.end());
  Term set =
      loop.sets.around(ArrayRef(states).drop_front(states.size() / 3), course.supply, budget);
  return set ? replay(loop, course, set, effort) : std::nullopt;
}

std::optional<EndlessRun> EndlessSearch::replay(Loop &loop, Course course, Term set,
                                                uint64_t effort) {
  auto runInto = [&](const RunInput &start, unsigned turns) -> std::optional<RunResult> {
    Pilot pilot(loop.turn, course.supply);
    pilot.stopIn(set, turns);
    RunResult result = runner.run(start, {turns == 0 ? effort : 2 * effort, true}, &pilot);
    bool goesOn = result.ending == Ending::Unfinished || result.ending == Ending::Endless;
    return pilot.hasArrived() && !pilot.hasStrayed && goesOn ? std::optional(result) : std::nullopt;
  };
  std::optional<std::string> text = loop.turn.textOf(set);
  std::optional<RunResult> arrival = runInto(course.start, 0);
  if (!text || !arrival)
    return std::nullopt;
  double stage = solver.deadline.stage();
  course.start = withTraffic(course.start, *arrival);
  shrink(course.start, initial, Budget(solver.deadline, stage / 10), [&](const RunInput &smaller) {
    std::optional<RunResult> other = runInto(smaller, 0);
    if (other)
      arrival = other;
    return other.has_value();
  });
  std::optional<RunResult> further = runInto(course.start, shownTurns);
  if (!further)
    return std::nullopt;
  if (further->violation)
    return EndlessRun{withTraffic(course.start, *further), 2 * effort};

  Recurrence recurrence{*text};
  if (!course.supply.empty() && !loop.turn.isRecurrent(set, {}, stage / 10)) {
    recurrence.input = loop.steering.describe(course.supply, /*isChoice=*/false);
    recurrence.choices = loop.steering.describe(course.supply, /*isChoice=*/true);
  }
  arrival->violation = {ObligationKind::Termination,
                        runner.subject.source[*loop.turn.site.loop.origin].range};
  return EndlessRun{course.start, effort, recurrence, *arrival, *further};
}

} // namespace imp::verify
