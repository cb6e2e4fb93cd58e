#include "Fates.h"

#include "llvm/ADT/STLExtras.h"

namespace imp {

std::optional<size_t> firstDifference(const Fate &a, const Fate &b) {
  auto [inA, inB] = std::ranges::mismatch(a.output, b.output);
  bool moreOfA = inA != a.output.end();
  bool moreOfB = inB != b.output.end();
  if ((moreOfA || moreOfB) && (moreOfA || a.isOver()) && (moreOfB || b.isOver()))
    return inA - a.output.begin();
  return std::nullopt;
}

namespace verify {

bool has(const Fates &fates, Fate::Kind kind) {
  return fates[0].kind == kind || fates[1].kind == kind;
}

static std::optional<Integer> valueIn(const NamedState &state, const std::string &name) {
  auto found = std::ranges::lower_bound(state, name, {}, &NamedState::value_type::first);
  return found != state.end() && found->first == name ? std::optional(found->second) : std::nullopt;
}

bool differIn(const Agreement &agreement, const Fates &fates) {
  const auto &[a, b] = fates;
  bool bothEnd = a.kind == Fate::Kind::Ends && b.kind == Fate::Kind::Ends;
  switch (agreement.kind) {
  case Agreement::Kind::Ending:
    return a.isOver() && b.isOver() && has(fates, Fate::Kind::Ends) && !bothEnd;
  case Agreement::Kind::Value:
    return bothEnd && valueIn(a.state, agreement.variable) != valueIn(b.state, agreement.variable);
  case Agreement::Kind::Output:
    return firstDifference(a, b).has_value();
  case Agreement::Kind::Input:
    break;
  }
  return bothEnd && a.input.size() != b.input.size();
}

RunnerPair::RunnerPair(std::array<const Program *, 2> programs, std::vector<std::string> observed,
                       InitialState &initial, const ExecutionOptions &options, Solver &solver)
    : programs(programs), observed(std::move(observed)), initial(initial),
      strict(options.meaning.strict), runners{Runner(*programs[0], initial, options, solver),
                                              Runner(*programs[1], initial, options, solver)} {}

std::optional<Fate> RunnerPair::fateOf(size_t side, const Start &start, const RunLimits &limits) {
  RunResult result = runners[side].run(start, limits);
  if (result.ending == Ending::Excluded)
    return std::nullopt;
  using enum Fate::Kind;
  Fate fate{.kind = result.ending == Ending::Finished      ? Ends
                    : result.ending == Ending::Stuck       ? Stuck
                    : result.ending == Ending::Endless     ? Endless
                    : result.lacksInput && start.inputEnds ? LacksInput
                                                           : StillRunning,
            .gasUsed = result.gasUsed,
            .output = std::move(result.output),
            .input = std::move(result.input),
            .decisions = std::move(result.decisions),
            .exhausted = result.exhausted};
  if (fate.kind != Ends)
    return fate;
  for (const std::string &name : observed) {
    auto [value, isSet] = initial[name];
    if (std::optional<VarId> id = programs[side]->find(name)) {
      if (const std::optional<Integer> &last = result.state[indexOf(*id)])
        fate.state.emplace_back(name, *last);
    } else if (!strict || start.state.lookup(isSet.key()) == 1) {
      fate.state.emplace_back(name, start.state.lookup(value.key()));
    }
  }
  return fate;
}

std::optional<Fates> RunnerPair::run(const Start &start, uint64_t effort) {
  std::optional<Fate> a = fateOf(0, start, {effort});
  std::optional<Fate> b = a ? fateOf(1, start, {effort}) : std::nullopt;
  return b ? std::optional(Fates{std::move(*a), std::move(*b)}) : std::nullopt;
}

void RunnerPair::sharpen(Start &start, Fates &fates, uint64_t effort) {
  for (const Fate &fate : fates)
    if (fate.input.size() > start.input.size())
      start.input = fate.input;
  for (size_t side : {0, 1}) {
    // Stopped by gas, a run reads exactly what its command will.
    Integer most = fates[side].gasUsed;
    for (Integer gas = 1; !fates[side].isOver() && gas < 2 * most; gas *= 2) {
      RunLimits limits{.effort = 2 * effort, .gas = std::min(gas, most)};
      std::optional<Fate> shorter = fateOf(side, start, limits);
      if (shorter && firstDifference(*shorter, fates[1 - side])) {
        fates[side] = *shorter;
        break;
      }
    }
  }
  size_t greedy = fates[0].input.size() < fates[1].input.size() ? 1 : 0;
  start.input = fates[greedy].input;
  if (!differIn({Agreement::Kind::Input}, fates) || firstDifference(fates[0], fates[1]) ||
      fates[0].state != fates[1].state)
    return;
  // Only an input that is too short for one of them shows that it reads more.
  Start shorter{start.state, fates[1 - greedy].input, true};
  if (std::optional<Fate> starved = fateOf(greedy, shorter, {effort})) {
    start = shorter;
    fates[greedy] = *starved;
  }
}

} // namespace verify
} // namespace imp
