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
    {{0.2, 60, 300, 2}, {0.3, 200, 2000, 4}, {1, 3000, 30000, 100}}};
/// One run in so many of the thorough search is long, for each takes as much as a hundred others.
constexpr unsigned longRunSpacing = 16;
/// Repeated squaring reaches the limit on the size of numbers after about ten turns.
constexpr size_t minStates = 6;
/// For how many turns in the set the printed command has gas and input.
constexpr unsigned shownTurns = 10;

/// The states of a run that may be endless, without the first ones, in which it may not have
/// settled.
std::vector<Model> tailOf(const Pilot &pilot, const RunResult &result) {
  if (result.ending != Ending::Unfinished || pilot.states.size() < minStates)
    return {};
  auto tail = llvm::drop_begin(pilot.states, pilot.states.size() / 3);
  return {tail.begin(), tail.end()};
}

} // namespace

std::vector<TurnHead> recursionsOf(const Lowered &program) {
  std::vector<TurnHead> heads;
  for (ProcedureId id : program.footprintOf(program.body).callees)
    if (program.isRecursive(id) && !program[id].isDefinition && program[id].measures.empty() &&
        !program.variables.empty())
      heads.push_back({.procedure = id});
  return heads;
}

EndlessSearch::Suspect &EndlessSearch::suspectAt(TurnHead head) {
  return suspects
      .try_emplace({head.site ? &head.site->stmt : nullptr, head.procedure}, runner.subject, head)
      .first->second;
}

std::optional<EndlessRun> EndlessSearch::find(std::vector<TurnHead> heads, Depth depth) {
  // A loop that never ends is to blame before those around it.
  std::ranges::sort(heads, std::greater(), [](TurnHead head) {
    return head.site ? std::pair(head.site->depth + 1, ~head.site->stmt.range.begin)
                     : std::pair(0U, ~indexOf(head.procedure));
  });
  Budget all(solver.deadline, solver.deadline.stage() * plans[depth].share);
  for (auto [index, head] : llvm::enumerate(heads)) {
    if (all.spent())
      break;
    if (!starts)
      starts.emplace(initial, ArrayRef<const Execution *>{&execution});
    Budget budget(solver.deadline, all.left() / static_cast<double>(heads.size() - index));
    if (std::optional<EndlessRun> run = findIn(suspectAt(head), depth, budget))
      return run;
  }
  return std::nullopt;
}

std::optional<std::string> EndlessSearch::setReachedFrom(const RunInput &start) {
  const Plan &plan = plans[Guided];
  Budget budget(solver.deadline, solver.deadline.stage() * plan.share);
  std::vector<TurnHead> heads = recursionsOf(*execution.program);
  for (const Site &site : llvm::reverse(execution.sites))
    heads.push_back({&site});
  for (TurnHead head : heads) {
    if (budget.spent())
      break;
    Suspect &suspect = suspectAt(head);
    Pilot pilot(suspect.turn, {});
    std::vector<Model> tail = tailOf(pilot, runner.run(start, {plan.effort}, &pilot));
    if (Term set = tail.empty() ? Term() : suspect.sets.around(tail, {}, budget);
        set && runInto(suspect.turn, set, {start}, plan.effort))
      return suspect.turn.textOf(set);
  }
  return std::nullopt;
}

std::optional<EndlessRun> EndlessSearch::findIn(Suspect &suspect, Depth depth,
                                                const Budget &budget) {
  const Plan &plan = plans[depth];
  suspect.sets.forget();
  Budget solving(solver.deadline, budget.left() / 2);
  std::vector<Course> courses;
  bool isLoop = suspect.turn.head.site != nullptr;
  if (depth == Guided && isLoop)
    courses = suspect.steering.solveForCourses(execution, solving);
  // A loop's own turns do not tell how to get past the loops before it.
  if (isLoop ? depth == Thorough && execution.sites.size() > 1 : depth == Guided)
    for (RunInput &start : startsByUnrolling(solving))
      courses.push_back({std::move(start), suspect.steering.nextSupply()});
  tailsLeft = plan.tails + courses.size();
  for (const Course &course : courses)
    if (std::optional<EndlessRun> run = follow(suspect, course, plan.effort, budget))
      return run;
  for (unsigned i = 0; i < plan.runs && tailsLeft > 0 && !budget.spent(); ++i) {
    // Large values make long runs of loops that do end, so they come last.
    bool isExtreme = depth == Thorough && i % 2 == 0;
    Course course{isExtreme    ? starts->extreme()
                  : i % 3 == 0 ? starts->small()
                               : starts->balanced(),
                  suspect.steering.nextSupply()};
    uint64_t effort =
        depth == Thorough && i % longRunSpacing != 1 ? plans[Glance].effort : plan.effort;
    if (std::optional<EndlessRun> run = follow(suspect, course, effort, budget))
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

std::optional<EndlessRun> EndlessSearch::follow(Suspect &suspect, const Course &course,
                                                uint64_t effort, const Budget &budget) {
  Pilot pilot(suspect.turn, course.supply);
  RunResult result = runner.run(course.start, {effort}, &pilot);
  if (result.violation) {
    // The start may yet break a quantified precondition.
    RunInput start = withTraffic(course.start, result);
    return runner.run(start, {effort, true}).violation ? std::optional(EndlessRun{start, effort})
                                                       : std::nullopt;
  }
  std::vector<Model> tail = tailOf(pilot, result);
  if (tail.empty() || tailsLeft == 0)
    return std::nullopt;
  --tailsLeft;
  Term set = suspect.sets.around(tail, course.supply, budget);
  return set ? replay(suspect, set, course, effort) : std::nullopt;
}

/// The run until it is in the set and has taken so many turns there, if it gets there.
std::optional<RunResult> EndlessSearch::runInto(const Turn &turn, Term set, const Course &course,
                                                uint64_t effort, unsigned turns) {
  Pilot pilot(turn, course.supply);
  pilot.stopIn(set, turns);
  RunResult result = runner.run(course.start, {effort, true}, &pilot);
  bool goesOn = result.ending == Ending::Unfinished || result.ending == Ending::Endless;
  return pilot.hasArrived() && !pilot.hasStrayed && goesOn ? std::optional(result) : std::nullopt;
}

std::optional<EndlessRun> EndlessSearch::replay(Suspect &suspect, Term set, Course course,
                                                uint64_t effort) {
  Turn &turn = suspect.turn;
  std::optional<std::string> text = turn.textOf(set);
  std::optional<RunResult> arrival = runInto(turn, set, course, effort);
  if (!text || !arrival)
    return std::nullopt;
  auto arrives = [&](const Course &other) {
    std::optional<RunResult> result = runInto(turn, set, other, effort);
    if (result)
      arrival = result;
    return result.has_value();
  };
  double seconds = solver.deadline.stage() / 10;
  bool needsSupply = !course.supply.empty() && !turn.isRecurrent(set, {}, seconds);
  Budget tidying(solver.deadline, seconds);
  for (const Supply &plainer :
       needsSupply ? suspect.steering.plainerThan(course.supply) : std::vector<Supply>()) {
    Course other = course;
    for (auto [reading, value] : plainer)
      other.supply[reading] = value;
    if (!tidying.spent() && turn.isRecurrent(set, other.supply, tidying.left()) && arrives(other))
      course = std::move(other);
  }
  course.start = withTraffic(course.start, *arrival);
  shrink(course.start, initial, Budget(solver.deadline, seconds),
         [&](const RunInput &smaller) { return arrives({smaller, course.supply}); });

  std::optional<RunResult> further = runInto(turn, set, course, 2 * effort, shownTurns);
  if (!further)
    return std::nullopt;
  if (further->violation)
    return EndlessRun{withTraffic(course.start, *further), 2 * effort};
  EndlessRun run{course.start, effort, Recurrence{*text}, *arrival, *further};
  if (needsSupply)
    run.recurrence = {*text, suspect.steering.describe(course.supply, /*isChoice=*/false),
                      suspect.steering.describe(course.supply, /*isChoice=*/true)};
  run.arrival.violation = turn.head.site
                              ? Violation{ObligationKind::Termination, turn.head.site->stmt.range}
                              : Violation{ObligationKind::Recursion,
                                          runner.subject.source[turn.head.procedure].nameRange};
  for (VarId variable : turn.state)
    if (llvm::is_contained(freeSymbols(set), turn.start[indexOf(variable)]))
      run.variables.push_back(*turn.program.nameOf(variable).variable);
  return run;
}

std::optional<std::string> recurrentSetOf(const Subject &compared, const InitialState &initial,
                                          const RunInput &start) {
  Subject subject(compared.source, compared.meaning, compared.terms, compared.solver);
  ExecutionOptions options{.meaning = subject.meaning, .total = true};
  // The specifications may bring names of their own.
  InitialState own(subject.terms);
  for (const auto &[name, symbols] : initial.entries)
    if (std::optional<VarId> id = subject.source.find(name);
        id && subject.source[*id].shape == symbols.shape)
      own.entries.emplace(name, symbols);
  Execution execution = execute(subject.lowered, own, options);
  Runner runner(subject, own, options);
  return EndlessSearch(runner, own, execution).setReachedFrom(start);
}

} // namespace imp::verify
