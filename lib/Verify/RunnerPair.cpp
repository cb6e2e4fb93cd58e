#include "RunnerPair.h"

#include "llvm/ADT/STLExtras.h"

namespace imp {

std::optional<size_t> firstDifference(const RunSummary &a, const RunSummary &b) {
  auto [inA, inB] = std::ranges::mismatch(a.output, b.output);
  bool moreOfA = inA != a.output.end();
  bool moreOfB = inB != b.output.end();
  if ((moreOfA || moreOfB) && (moreOfA || a.isOver()) && (moreOfB || b.isOver()))
    return inA - a.output.begin();
  return std::nullopt;
}

namespace verify {

bool has(const RunSummaries &runs, RunSummary::Kind kind) {
  return runs[0].kind == kind || runs[1].kind == kind;
}

static std::optional<ShapedValue> valueIn(const NamedState &state, const std::string &name) {
  auto found = std::ranges::lower_bound(state, name, {}, &NamedState::value_type::first);
  return found != state.end() && found->first == name ? std::optional(found->second) : std::nullopt;
}

bool differIn(const Agreement &agreement, const RunSummaries &runs) {
  const auto &[a, b] = runs;
  bool bothEnd = a.kind == RunSummary::Kind::Ends && b.kind == RunSummary::Kind::Ends;
  switch (agreement.kind) {
  case Agreement::Kind::Ending:
    return (a.isOver() || a.recurrentSet) && (b.isOver() || b.recurrentSet) &&
           has(runs, RunSummary::Kind::Ends) && !bothEnd;
  case Agreement::Kind::Value:
    return bothEnd && valueIn(a.state, agreement.variable) != valueIn(b.state, agreement.variable);
  case Agreement::Kind::Output:
    return firstDifference(a, b).has_value();
  case Agreement::Kind::Input:
    break;
  }
  return bothEnd && a.input.size() != b.input.size();
}

RunnerPair::RunnerPair(std::array<const Subject *, 2> subjects, std::vector<std::string> observed,
                       InitialState &initial, const ExecutionOptions &options)
    : observed(std::move(observed)), initial(initial), meaning(options.meaning),
      runners{Runner(*subjects[0], initial, options), Runner(*subjects[1], initial, options)} {}

std::optional<RunSummary> RunnerPair::runSide(size_t side, const RunInput &start,
                                              const RunLimits &limits) {
  RunResult result = runners[side].run(start, limits);
  if (result.ending == Ending::Excluded)
    return std::nullopt;
  using enum RunSummary::Kind;
  RunSummary outcome{.kind = result.ending == Ending::Finished      ? Ends
                             : result.ending == Ending::Stuck       ? Stuck
                             : result.ending == Ending::Endless     ? Endless
                             : result.lacksInput && start.inputEnds ? LacksInput
                                                                    : StillRunning,
                     .gasUsed = result.gasUsed,
                     .output = std::move(result.output),
                     .input = std::move(result.input),
                     .decisions = std::move(result.decisions),
                     .choices = std::move(result.choices),
                     .choseInteger = result.choseInteger,
                     .exhausted = result.exhausted};
  if (outcome.kind != Ends)
    return outcome;
  const Program &program = runners[side].subject.source;
  for (const std::string &name : observed) {
    const InitialState::Entry &symbols = initial[name];
    bool isArray = symbols.shape.isArray();
    if (std::optional<VarId> id = program.find(name); id && program[*id].role == Role::Code) {
      if (isArray || result.last.state[indexOf(*id)])
        outcome.state.emplace_back(name, valueIn(result.last, program, *id));
    } else if (isArray || !meaning.strict || start.state.lookup(symbols.isSet.key()) == 1) {
      std::optional<ShapedValue> value = valueIn(start.state, symbols, meaning);
      if (!value)
        return std::nullopt;
      outcome.state.emplace_back(name, *value);
    }
  }
  return outcome;
}

bool RunnerPair::cannotMatch(size_t side, RunInput start, const RunSummary &wanted,
                             uint64_t effort) {
  // Each is a run of the interpreter.
  constexpr unsigned maxRuns = 1024;
  start.choices.clear();
  start.choicesEnd = true;
  for (unsigned count = 0; count < maxRuns; ++count) {
    std::optional<RunSummary> run = runSide(side, start, {effort});
    if (!run || !run->isOver() || run->choseInteger ||
        (run->kind == wanted.kind && run->state == wanted.state && run->output == wanted.output &&
         run->input.size() == wanted.input.size()))
      return false;
    // The next in binary order.
    for (start.choices = run->choices; !start.choices.empty() && start.choices.back() != 0;)
      start.choices.pop_back();
    if (start.choices.empty())
      return true;
    start.choices.back() = 1;
  }
  return false;
}

std::optional<RunSummaries> RunnerPair::run(const RunInput &start, uint64_t effort) {
  std::optional<RunSummary> a = runSide(0, start, {effort});
  std::optional<RunSummary> b = a ? runSide(1, start, {effort}) : std::nullopt;
  return b ? std::optional(RunSummaries{std::move(*a), std::move(*b)}) : std::nullopt;
}

void RunnerPair::minimize(RunInput &start, RunSummaries &runs, uint64_t effort) {
  for (const RunSummary &outcome : runs)
    if (outcome.input.size() > start.input.size())
      start.input = outcome.input;
  for (size_t side : {0, 1}) {
    // Stopped by gas, a run reads exactly what its command will.
    Integer most = runs[side].gasUsed;
    for (Integer gas = 1; !runs[side].isOver() && gas < 2 * most; gas *= 2) {
      RunLimits limits{.effort = 2 * effort, .gas = std::min(gas, most)};
      std::optional<RunSummary> shorter = runSide(side, start, limits);
      if (shorter && firstDifference(*shorter, runs[1 - side])) {
        runs[side] = *shorter;
        break;
      }
    }
  }
  size_t greedy = runs[0].input.size() < runs[1].input.size() ? 1 : 0;
  start.input = runs[greedy].input;
  if (!differIn({Agreement::Kind::Input}, runs) || firstDifference(runs[0], runs[1]) ||
      runs[0].state != runs[1].state)
    return;
  // Only an input that is too short for one of them shows that it reads more.
  RunInput shorter{start.state, runs[1 - greedy].input, true};
  if (std::optional<RunSummary> truncated = runSide(greedy, shorter, {effort})) {
    start = shorter;
    runs[greedy] = *truncated;
  }
}

} // namespace verify
} // namespace imp
