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
    return stmt.as<core::If>() || stmt.as<core::Loop>() || stmt.as<core::Scope>();
  });
}

/// Counts an arrival at the head of a loop of the source as the reshaped loop does, if at all.
std::optional<uint64_t> reshapedIteration(const Site &site, Reshaping reshaping, uint64_t iteration,
                                          Store &store) {
  if (reshaping == Reshaping::None || !site.stmt.isSynthetic)
    return iteration;
  if (reshaping == Reshaping::Peel)
    return iteration == 0 ? std::nullopt : std::optional(iteration - 1);
  if (iteration % 2 == 1) {
    // The middle of a doubled body, unless the loop ends here.
    Model model;
    for (const LoopVariable &variable : site.variables)
      if (variable.at[Head].is(Op::Symbol))
        bind(model, variable.at[Head], site.program, variable.variable, store);
    if (Evaluator(site.guard).valueIn(model) != 0)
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

  void atStart(Store &store) { start = valuesAt(*site, store, &LoopVariable::initial); }

  /// Keeps the states with the least keys, which is a fair choice that two programs agree on.
  void see(uint64_t iteration, Store &store) {
    if (iteration == 0) {
      ++visit;
      before = valuesAt(*site, store, &LoopVariable::before);
    }
    uint64_t key = scatter((run << 44) + (visit << 22) + iteration);
    if (room == 0 || (chosen.size() == room && key > chosen.rbegin()->first))
      return;
    Sample &sample = chosen[key] = {key, iteration, valuesAt(*site, store, &LoopVariable::now)};
    sample.values.add(before);
    sample.values.add(start);
    if (chosen.size() > room)
      chosen.erase(std::prev(chosen.end()));
  }

  void endRun(const RunInput &input, bool keep) {
    for (auto &[key, sample] : std::exchange(chosen, {})) {
      std::vector<std::pair<Integer, Entries>> identity;
      for (const LoopVariable &variable : site->variables)
        for (Term symbol : {variable.now, variable.before})
          identity.emplace_back(sample.values.lookup(symbol.key()),
                                sample.values.arrays.lookup(symbol.key()));
      if (input.state.size() <= 64)
        sample.values.add(input.state);
      if (keep && seen.insert(std::move(identity)).second)
        samples.push_back(std::move(sample));
    }
  }

  const Site *site;
  std::vector<Sample> samples;

private:
  uint64_t run = 0;
  uint64_t visit = 0;
  size_t room = 0;
  Model start, before;
  std::map<uint64_t, Sample> chosen;
  std::set<std::vector<std::pair<Integer, Entries>>> seen;
};

class Sampler : public RunObserver {
public:
  Sampler(const Execution &execution, Reshaping reshaping) : reshaping(reshaping) {
    for (const Site &site : execution.sites) {
      places[*site.loop.origin].push_back(sites.size());
      sites.emplace_back(site);
    }
  }

  void atHead(StmtId loop, uint64_t iteration, Store &store) override {
    for (size_t place : places[loop])
      if (auto own = reshapedIteration(*sites[place].site, reshaping, iteration, store))
        sites[place].see(*own, store);
  }

  void atStart(core::Routine routine, Store &store) override {
    for (SiteSampler &sampler : sites)
      if (sampler.site->routine == routine)
        sampler.atStart(store);
  }

  std::vector<SiteSampler> sites;

private:
  Reshaping reshaping;
  std::map<StmtId, std::vector<size_t>> places;
};

} // namespace

Model valuesAt(const Site &site, Store &store, Term LoopVariable::*symbolOf) {
  Model values;
  for (const LoopVariable &variable : site.variables)
    if (Term symbol = variable.*symbolOf; symbol.is(Op::Symbol) && variable.isFlag)
      values[symbol.key()] = store.scalar(variable.variable).has_value();
    else if (symbol.is(Op::Symbol))
      bind(values, symbol, site.program, variable.variable, store);
  return values;
}

std::vector<std::vector<Sample>> collectSamples(const Execution &execution, Runner &runner,
                                                InputGenerator generator, const Deadline &deadline,
                                                Reshaping reshaping) {
  Sampler observer(execution, reshaping);
  std::vector<SiteSampler> &samplers = observer.sites;
  auto needsMore = [](const SiteSampler &sampler) { return sampler.samples.size() < wanted; };
  Budget budget(deadline, deadline.stage() / 3);
  auto sample = [&](const RunInput &start) {
    bool keep = runner.run(start, {.effort = 250}, &observer).ending != Ending::Excluded;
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
      joined.emplace_back(sample).values.add(other->second->values);
  return joined;
}

} // namespace imp::verify
