#include "Runs/PhaseSamples.h"

#include "Runs/Leaper.h"

#include "llvm/ADT/STLExtras.h"

#include <set>

namespace imp::verify {
namespace {

/// An equation in several inputs is fitted only from more runs than it has monomials.
constexpr unsigned maxRuns = 160;
/// Each sample is held against each candidate.
constexpr size_t maxSamples = 1200;
/// A phase takes about twenty arrivals, and a nest multiplies those of its loops.
constexpr uint64_t effortPerRun = 1500;
/// A condition that turns more often in one visit marks no phases. An equation turns twice.
constexpr unsigned maxTurns = 4;
/// Input keeps to a pattern for this long, which lets a leap see it.
constexpr size_t stretch = 24;
constexpr size_t inputLength = 600;

using Random = std::mt19937_64;

class SiteWatcher {
public:
  SiteWatcher(const Site &site, const Switches &switches, const Meaning &meaning)
      : site(&site), leaper(site, joined(switches), meaning), turns(switches.branches.size()),
        mostTurns(turns) {}

  void atStart(Store &store) { start = valuesAt(*site, store, &LoopVariable::initial); }

  /// Says whether it leapt.
  bool see(uint64_t iteration, Store &store, bool mayLeap, Random &random) {
    if (iteration == 0)
      before = valuesAt(*site, store, &LoopVariable::before);
    else if (leaper.isLost())
      return false;
    Sample sample{0, iteration, valuesAt(*site, store, &LoopVariable::now)};
    sample.values.add(before);
    sample.values.add(start);
    Leaper::Signs signs = leaper.signsIn(sample.values);
    for (auto [place, count] : llvm::enumerate(turns)) {
      count = iteration == 0 ? 0 : count + (signs[place] != lastSigns[place]);
      mostTurns[place] = std::max(mostTurns[place], count);
    }
    lastSigns = signs;
    bool leapt = mayLeap && leaper.arrive(iteration, sample.values, signs, store);

    Stay &stay = stays[signs];
    if (stay.arrivals++ == 0)
      stay.first = sample;
    if (random() % stay.arrivals == 0)
      stay.any = sample;
    stay.last = std::move(sample);
    return leapt;
  }

  void endRun(bool keep) {
    for (auto &[signs, stay] : std::exchange(stays, {}))
      for (Sample *sample : {&stay.first, &stay.any, &stay.last}) {
        std::vector<Integer> identity;
        for (const LoopVariable &variable : site->variables)
          for (Term symbol : {variable.now, variable.before})
            identity.push_back(sample->values.lookup(symbol.key()));
        if (keep && !isFull() && seen.insert(std::move(identity)).second)
          samples.push_back(std::move(*sample));
      }
  }

  bool isFull() const { return samples.size() >= maxSamples; }
  bool hasPhases() const {
    return llvm::any_of(mostTurns, [](unsigned most) { return most > 0 && most <= maxTurns; });
  }

  const Site *site;
  std::vector<Sample> samples;

private:
  /// The arrivals of one run at which the conditions have the same signs.
  struct Stay {
    uint64_t arrivals = 0;
    Sample first{}, any{}, last{};
  };

  static std::vector<Term> joined(const Switches &switches) {
    std::vector<Term> conditions = switches.branches;
    llvm::append_range(conditions, switches.guards);
    return conditions;
  }

  Leaper leaper;
  Model start, before;
  Leaper::Signs lastSigns;
  /// By branch: in this visit, and in any.
  std::vector<unsigned> turns, mostTurns;
  std::map<Leaper::Signs, Stay> stays;
  std::set<std::vector<Integer>> seen;
};

class Watcher : public RunObserver {
public:
  Watcher(const Execution &execution, ArrayRef<Switches> switches) {
    for (auto [site, conditions] : llvm::zip(execution.sites, switches)) {
      places[*site.loop.origin].push_back(sites.size());
      sites.emplace_back(site, conditions, execution.meaning);
    }
  }

  void atHead(StmtId loop, uint64_t iteration, Store &store) override {
    // A loop of a procedure has a site for each call. The last, which sees the arrival after the
    // others have, moves the run.
    const std::vector<size_t> &own = places[loop];
    for (size_t place : own)
      leapt |= sites[place].see(iteration, store, place == own.back(), random);
  }

  void atStart(core::Routine routine, Store &store) override {
    for (SiteWatcher &watcher : sites)
      if (watcher.site->routine == routine)
        watcher.atStart(store);
  }

  std::vector<SiteWatcher> sites;
  std::map<StmtId, std::vector<size_t>> places;
  bool leapt = false;
  Random random{1}; // NOLINT(bugprone-random-generator-seed): verdicts must repeat.
};

/// Keeps the first values, which may meet assumptions, and goes on with stretches that each repeat
/// a few of the others.
void addStretches(std::vector<Integer> &values, size_t kept, Random &random) {
  if (values.size() <= kept)
    return;
  std::vector<Integer> pool(values.begin() + kept, values.end());
  values.resize(kept);
  // A guard that reads would otherwise end its loop before the first leap.
  bool isPositive = random() % 2;
  auto draw = [&]() -> Integer {
    const Integer &value = pool[random() % pool.size()];
    if (isPositive)
      return abs(value) + 1;
    return random() % 3 == 0 ? 0 : value;
  };
  while (values.size() < inputLength) {
    // Some noise varies the states in which the run meets the next border.
    for (size_t noise = random() % 4; noise > 0; --noise)
      values.push_back(draw());
    std::vector<Integer> pattern(1 + random() % 2);
    std::ranges::generate(pattern, draw);
    for (size_t i = 0; i < stretch; ++i)
      values.push_back(pattern[i % pattern.size()]);
  }
}

} // namespace

std::vector<std::vector<Sample>> collectPhaseSamples(const Execution &execution, Runner &runner,
                                                     InputGenerator generator,
                                                     ArrayRef<Switches> switches,
                                                     const Deadline &deadline) {
  Watcher watcher(execution, switches);
  Budget budget(deadline, deadline.stage() / 3);
  size_t readings = llvm::count_if(execution.readings, [](auto &it) { return !it.isChoice; });
  bool isLong = false;
  for (unsigned run = 0; run < maxRuns && !budget.spent() &&
                         !llvm::all_of(
                             watcher.sites, [](auto &it) { return it.isFull(); });
       ++run) {
    // Only an extreme start passes a large threshold that the precondition does not mention.
    bool isExtreme = run % 4 == 3;
    RunInput start = isExtreme      ? generator.extreme()
                     : run % 8 == 2 ? generator.balanced()
                                    : generator.small();
    addStretches(start.input, readings, watcher.random);
    addStretches(start.choices, 0, watcher.random);
    watcher.leapt = false;
    bool keep = runner.run(start, {.effort = effortPerRun}, &watcher).ending != Ending::Excluded;
    isLong |= watcher.leapt && !isExtreme;
    for (SiteWatcher &site : watcher.sites)
      site.endRun(keep);
  }

  std::vector<std::vector<Sample>> samples;
  if (!isLong && llvm::none_of(watcher.sites, [](auto &it) { return it.hasPhases(); }))
    return samples;
  samples.reserve(execution.sites.size());
  for (SiteWatcher &site : watcher.sites)
    samples.push_back(std::move(site.samples));
  return samples;
}

} // namespace imp::verify
