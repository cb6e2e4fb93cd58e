#include "Runs/Samples.h"

#include "imp/Core/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {
namespace {

/// Enough to fit a few hundred monomials.
constexpr size_t wanted = 320;
constexpr unsigned maxRuns = 400;
constexpr unsigned balancedRuns = 100;

/// A bijection that scatters its input (SplitMix64's finaliser).
uint64_t scatter(uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

/// Whether an iteration can go more than one way.
bool hasChoices(const core::Loop &loop) {
  return llvm::any_of(loop.body, [](const core::Stmt &stmt) {
    return stmt.as<core::If>() || stmt.as<core::Loop>();
  });
}

/// Counts an arrival at the head of a loop of the source as the reshaped loop does, if at all.
std::optional<uint64_t> reshapedIteration(const Execution &execution, const Site &site,
                                          Reshaping reshaping, uint64_t iteration,
                                          const State &state) {
  if (!site.stmt.isSynthetic)
    return iteration;
  if (reshaping == Reshaping::Peel)
    return iteration == 0 ? std::nullopt : std::optional(iteration - 1);
  if (iteration % 2 == 1) {
    // The middle of a doubled body, unless the loop ends here.
    Terms &terms = *execution.ends->store;
    std::vector<Term> values = numeralsOf(terms, *execution.program, state);
    if (!Translator(terms, *execution.program, {values}).translate(site.loop.guard).is(Op::False))
      return std::nullopt;
  }
  return (iteration + 1) / 2;
}

class SiteSampler {
public:
  explicit SiteSampler(const Site &site) : site(&site) {}

  void startRun(uint64_t number, size_t limit) {
    run = number;
    visit = 0;
    room = limit;
  }

  /// Keeps the states with the least keys, which is a fair choice that two programs agree on.
  void see(uint64_t iteration, const State &state) {
    if (iteration == 0) {
      ++visit;
      before = valuesIn(state);
    }
    uint64_t key = scatter((run << 44) + (visit << 22) + iteration);
    if (room == 0 || (chosen.size() == room && key > chosen.rbegin()->first))
      return;
    chosen[key] = {iteration, valuesIn(state), before};
    if (chosen.size() > room)
      chosen.erase(std::prev(chosen.end()));
  }

  void endRun(const RunInput &start, bool keep) {
    for (auto &[key, head] : chosen) {
      Sample sample{key, head.iteration, start.state.size() <= 64 ? start.state : Model()};
      std::vector<Integer> identity = head.now;
      for (auto [i, variable] : llvm::enumerate(site->variables)) {
        sample.values[variable.before.key()] = head.before[i];
        sample.values[variable.now.key()] = head.now[i];
        sample.values[variable.initial.key()] = start.state.lookup(variable.initial.key());
        identity.push_back(head.before[i]);
      }
      if (keep && seen.insert(std::move(identity)).second)
        samples.push_back(std::move(sample));
    }
    chosen.clear();
  }

  std::vector<Sample> samples;

private:
  struct Head {
    uint64_t iteration;
    std::vector<Integer> now;
    std::vector<Integer> before;
  };

  std::vector<Integer> valuesIn(const State &state) const {
    std::vector<Integer> values;
    values.reserve(site->variables.size());
    for (const LoopVariable &variable : site->variables) {
      std::optional<Integer> value =
          variable.isStream ? std::nullopt : state[indexOf(variable.variable)];
      values.push_back(variable.isFlag ? Integer(value.has_value()) : value.value_or(0));
    }
    return values;
  }

  const Site *site;
  uint64_t run = 0;
  uint64_t visit = 0;
  size_t room = 0;
  std::vector<Integer> before;
  std::map<uint64_t, Head> chosen;
  std::set<std::vector<Integer>> seen;
};

} // namespace

std::vector<std::vector<Sample>> collectSamples(const Execution &execution, Runner &runner,
                                                InputGenerator generator, const Deadline &deadline,
                                                Reshaping reshaping) {
  std::vector<SiteSampler> samplers;
  std::map<StmtId, std::vector<size_t>> places;
  for (const Site &site : execution.sites) {
    places[*site.loop.origin].push_back(samplers.size());
    samplers.emplace_back(site);
  }
  auto observe = [&](StmtId loop, uint64_t iteration, const State &state) {
    for (size_t place : places[loop])
      if (auto own =
              reshapedIteration(execution, execution.sites[place], reshaping, iteration, state))
        samplers[place].see(*own, state);
  };
  auto needsMore = [](const SiteSampler &sampler) { return sampler.samples.size() < wanted; };
  Budget budget(deadline, deadline.stage() / 3);
  auto sample = [&](const RunInput &start) {
    bool keep = runner.run(start, {.effort = 250}, observe).ending != Ending::Excluded;
    for (SiteSampler &sampler : samplers)
      sampler.endRun(start, keep);
  };
  InputGenerator second = generator;
  for (unsigned run = 0; run < maxRuns && llvm::any_of(samplers, needsMore) && !budget.spent();
       ++run) {
    // A few states of many runs show more than many of a few, as long as the runs differ.
    for (SiteSampler &sampler : samplers)
      sampler.startRun(run, !needsMore(sampler) ? 0 : run < 120 ? 5 : 40);
    sample(generator.small());
  }
  // Small starts are mostly positive, and show too little of the ways that the others take.
  std::vector<bool> chooses;
  chooses.reserve(execution.sites.size());
  for (const Site &site : execution.sites)
    chooses.push_back(hasChoices(site.loop));
  for (unsigned run = 0; run < balancedRuns && llvm::is_contained(chooses, true) && !budget.spent();
       ++run) {
    for (auto [place, sampler] : llvm::enumerate(samplers))
      sampler.startRun(maxRuns + run, chooses[place] ? 3 : 0);
    sample(second.balanced());
  }
  std::vector<std::vector<Sample>> samples;
  samples.reserve(samplers.size());
  for (SiteSampler &sampler : samplers)
    samples.push_back(std::move(sampler.samples));
  return samples;
}

std::vector<Sample> joinSamples(ArrayRef<Sample> first, ArrayRef<Sample> second) {
  std::map<uint64_t, const Sample *> byKey;
  for (const Sample &sample : second)
    byKey[sample.key] = &sample;
  std::vector<Sample> joined;
  for (const Sample &sample : first)
    if (auto other = byKey.find(sample.key); other != byKey.end())
      joined.emplace_back(sample).values.insert(other->second->values.begin(),
                                                other->second->values.end());
  return joined;
}

} // namespace imp::verify
