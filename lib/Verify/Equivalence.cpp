// Each program is executed on the same symbols, and the solver is asked for a start on which the
// outcomes differ. A loop stands for an unknown outcome, which laws and invariants narrow down.
#include "imp/Verify/Equivalence.h"

#include "Preconditions.h"
#include "RunnerPair.h"
#include "Runs/Shrink.h"
#include "Simulation.h"

#include "imp/Core/Effects.h"
#include "imp/Lower/Lower.h"
#include "imp/Verify/Provable.h"

#include "llvm/ADT/STLExtras.h"

namespace imp {
using namespace verify;

namespace {

using Prover = llvm::function_ref<bool(Argument)>;
using Programs = std::array<core::Program, 2>;

std::set<std::string> variablesOf(const Programs &programs) {
  std::set<std::string> names;
  for (const core::Program &program : programs)
    for (const core::Variable &variable : program.variables)
      if (variable.role == core::Role::Code)
        names.insert(variable.name);
  return names;
}

std::vector<std::string> observedAmong(const std::set<std::string> &variables,
                                       const EquivalenceOptions &options) {
  std::vector<std::string> observed;
  for (const std::string &name : variables)
    if (!options.observe || llvm::is_contained(*options.observe, name))
      observed.push_back(name);
  return observed;
}

struct StreamUse {
  bool reads;
  bool prints;
};

class EquivalenceChecker {
public:
  EquivalenceChecker(std::array<const Program *, 2> sources, const Programs &programs,
                     StreamUse use, const EquivalenceOptions &wanted, const Deadline &deadline)
      : programs(programs), variables(variablesOf(programs)),
        observed(observedAmong(variables, wanted)), meaning(wanted.meaning), deadline(deadline),
        solver(deadline), initial(terms), options(prepare(use, wanted)), opaque(unfolded(0)),
        runners(sources, observed, initial, options, solver), starts(initial, opaque.both()) {
    report.agreements.push_back({Agreement::Kind::Ending});
    for (const std::string &name : observed)
      report.agreements.push_back({Agreement::Kind::Value, name});
    if (use.prints)
      report.agreements.push_back({Agreement::Kind::Output});
    if (use.reads)
      report.agreements.push_back({Agreement::Kind::Input});
  }

  EquivalenceReport run() {
    search();
    if (report.verdict != Verdict::Unknown) {
      report.searchedIterations.reset();
      report.suspect.reset();
    } else {
      findSuspect();
    }
    if (Term met = options.precondition; met && report.verdict == Verdict::Proved)
      report.vacuous =
          solver.check(met && factsAbout(met, opaque.both()), deadline.stage() / 4).outcome ==
          Outcome::Unsat;
    else if (!met && (report.counterexample || report.suspect))
      report.broken = preconditions().brokenBy(shown, solver);
    return std::move(report);
  }

private:
  Preconditions preconditions() { return {programs, variables, initial, meaning}; }

  ExecutionOptions prepare(StreamUse use, const EquivalenceOptions &wanted) {
    return {.meaning = meaning,
            .verifying = false,
            .streams = use.reads || use.prints ? &streams.emplace(terms) : nullptr,
            .precondition = wanted.usePreconditions ? preconditions().all() : Term()};
  }

  void search() {
    if (searchByRunning(80, 300, 0.1))
      return;
    if (opaque.sides[0].sites.empty() && opaque.sides[1].sites.empty()) {
      auto direct = [&](double seconds) {
        return tryToProve(opaque, Argument::Direct, seconds,
                          [&](Term differ) { return differ && factsAbout(differ, opaque.both()); });
      };
      direct(deadline.stage()) || searchByRunning(3000, 1, 0.3) || direct(deadline.secondsLeft());
      return;
    }
    // An unknown answer should not use up the timeout, so the last resorts need time in hand.
    Budget budget(deadline, deadline.stage() * 2.5);
    if (useLaws(0) || useLaws(1) || unroll({2}, 0.3) || useInvariants(Reshaping::None))
      return;
    // Later there may be no time for this.
    findSuspect();
    useLaws(2) || searchByRunning(400, 3000, 0.15) || unroll({5, 10}, 0.3) ||
        (!budget.spent() && useInvariants(Reshaping::Peel)) ||
        (!budget.spent() && (useLaws(4) || unroll({20, 50, 100}, 0.4))) ||
        searchByRunning(40, 500000, 0.3);
  }

  ExecutionPair executeBoth(const Programs &subjects, const ExecutionOptions &how) {
    ExecutionPair pair{{execute(subjects[0], initial, how), execute(subjects[1], initial, how)}};
    relateReadings(pair.sides);
    return pair;
  }

  ExecutionPair unfolded(unsigned times) {
    ExecutionOptions how = options;
    how.unfoldings = times;
    return executeBoth(programs, how);
  }

  /// The final value of each observed variable, and whether it is set.
  std::map<std::string, InitialState::Entry> finalState(const Execution &execution) {
    std::map<std::string, InitialState::Entry> state;
    for (const std::string &name : observed)
      state[name] = initial[name];
    ArrayRef<core::Variable> all = execution.program->variables;
    for (auto [i, variable] : llvm::enumerate(all))
      if (auto found = state.find(variable.name);
          found != state.end() && variable.role == core::Role::Code) {
        found->second.value = execution.values[i];
        if (meaning.strict)
          found->second.isSet = execution.values[all.size() + i];
      }
    return state;
  }

  Term differenceOf(const ExecutionPair &pair) {
    const auto &[a, b] = pair.sides;
    Term same = terms.truth(true);
    auto stateOfB = finalState(b);
    for (const auto &[name, x] : finalState(a)) {
      InitialState::Entry y = stateOfB[name];
      same = same && equal(x.isSet, y.isSet) &&
             ((meaning.strict ? isZero(x.isSet) : terms.truth(false)) || equal(x.value, y.value));
    }
    if (streams) {
      auto last = [](const Execution &side, Stream stream) {
        return side.values[indexOf(variableOf(*side.program, stream))];
      };
      auto agree = [&](Stream stream) { return equal(last(a, stream), last(b, stream)); };
      Term isWhole = isNatural(last(a, Stream::Left));
      same = equal(isWhole, isNatural(last(b, Stream::Left))) && agree(Stream::Seen) &&
             implies(isWhole, same && agree(Stream::Position));
    }
    return negation(equal(a.ends, b.ends)) || (a.ends && b.ends && negation(same));
  }

  bool conclude(Argument argument) {
    report.verdict = Verdict::Proved;
    report.argument = argument;
    for (Agreement &agreement : report.agreements)
      agreement.verdict = Verdict::Proved;
    return true;
  }

  /// Says whether the matter is settled, either way.
  bool tryToProve(const ExecutionPair &pair, Argument argument, double seconds,
                  llvm::function_ref<Term(Term)> withContext) {
    if (pair.truncated())
      return false;
    Reply answer = solver.check(withContext(differenceOf(pair)), seconds);
    if (answer.outcome == Outcome::Unsat)
      return conclude(argument);
    return tryStart(inputOf(answer.model, pair.both()), 20000);
  }

  bool useLaws(unsigned unfoldings) {
    ExecutionPair pair = unfolded(unfoldings);
    return tryToProve(pair, Argument::Laws, deadline.stage() / 4, [&](Term differ) {
      differ = differ && congruenceOf(pair);
      return differ && factsAbout(differ, pair.both());
    });
  }

  /// Tries to run the reshaped loops in step, and then whatever `next` tries.
  bool useLockStep(Reshaping first, Reshaping second,
                   llvm::function_ref<bool(LoopReasoner &, Prover)> next = {}) {
    Programs shapes = {reshape(programs[0], first), reshape(programs[1], second)};
    ExecutionPair pair = executeBoth(shapes, options);
    pair.reshapings = {first, second};
    if (pair.truncated() || deadline.passed())
      return false;
    LoopReasoner reasoner(pair, runners, initial, meaning, solver);
    auto prove = [&](Argument argument) {
      return tryToProve(pair, argument, deadline.stage() / 2,
                        [&](Term differ) { return reasoner.withContext(differ); });
    };
    return (reasoner.relateLoops() && prove(Argument::LockStep)) || (next && next(reasoner, prove));
  }

  bool useInvariants(Reshaping both) {
    return useLockStep(both, both, [&](LoopReasoner &reasoner, Prover prove) {
      return (reasoner.describeLoops(0) && prove(Argument::Invariants)) ||
             (both == Reshaping::None && (useSimulation(reasoner) || useReshaping())) ||
             (reasoner.describeLoops(2) && prove(Argument::Invariants)) ||
             (reasoner.relateLoops() && prove(Argument::LockStep));
    });
  }

  bool useSimulation(LoopReasoner &reasoner) {
    if (meaning.strict)
      return false;
    const ExecutionPair &pair = reasoner.pair;
    Budget budget(deadline, deadline.stage());
    for (unsigned pace : {2, 8})
      for (size_t side : {0, 1})
        if (Term laws =
                simulationOf(pair.sides[side], pair.sides[1 - side], pace, reasoner, budget);
            laws && tryToProve(pair, Argument::Simulation, deadline.stage() / 2,
                               [&](Term differ) { return reasoner.withContext(differ && laws); }))
          return true;
    return false;
  }

  bool useReshaping() {
    using enum Reshaping;
    if (opaque.sides[0].sites.empty() || opaque.sides[1].sites.empty())
      return false;
    Budget budget(deadline, deadline.stage());
    for (auto [first, second] : {std::pair(Peel, None), std::pair(None, Peel),
                                 std::pair(Double, None), std::pair(None, Double)})
      if (!budget.spent() && useLockStep(first, second))
        return true;
    return false;
  }

  bool unroll(std::initializer_list<unsigned> bounds, double share) {
    Budget budget(deadline, deadline.stage() * share);
    for (unsigned iterations : bounds) {
      if (budget.spent())
        break;
      ExecutionOptions how = options;
      how.iterations = iterations;
      ExecutionPair pair = executeBoth(programs, how);
      auto ask = [&](Term formula) {
        return solver.check(formula && factsAbout(formula, pair.both()), budget.left());
      };
      Term unfinished = pair.sides[0].unfinished || pair.sides[1].unfinished;
      Reply answer = ask(differenceOf(pair) && negation(unfinished));
      if (answer.outcome != Outcome::Unsat)
        return tryStart(inputOf(answer.model, pair.both()), 100000);
      if (pair.truncated())
        break;
      report.searchedIterations = iterations;
      if (ask(unfinished).outcome == Outcome::Unsat)
        return conclude(Argument::Exhaustion);
    }
    return false;
  }

  bool searchByRunning(unsigned count, uint64_t effort, double share) {
    Budget budget(deadline, deadline.stage() * share);
    for (unsigned i = 0; i < count && !budget.spent(); ++i)
      if (tryStart(i % 2 == 0 && effort <= 300 ? starts.small() : starts.extreme(), effort))
        return true;
    return false;
  }

  /// One run ends, and the other shows no sign of it.
  static bool onlyOneEnds(const RunSummaries &runs) {
    return has(runs, RunSummary::Kind::Ends) && (runs[0].exhausted || runs[1].exhausted);
  }

  /// The runs from `start`, if they differ.
  std::optional<RunSummaries> differingRuns(const RunInput &start, uint64_t effort) {
    std::optional<RunSummaries> runs = runners.run(start, effort);
    if (!runs)
      return std::nullopt;
    for (const Agreement &agreement : report.agreements)
      if (differIn(agreement, *runs))
        return runs;
    if (onlyOneEnds(*runs))
      longRuns.add(start);
    return std::nullopt;
  }

  Counterexample show(const RunInput &start, const RunSummaries &runs) {
    shown = start.state;
    report.runs = runs;
    const auto &[a, b] = runs;
    Counterexample example{runners[0].describe(start),
                           a.input.size() < b.input.size() ? b.input : a.input};
    llvm::erase_if(example.state,
                   [&](const auto &entry) { return !variables.contains(entry.first); });
    return example;
  }

  void findSuspect() {
    if (report.suspect)
      return;
    std::optional<RunSummaries> runs;
    auto lasts = [&](const RunInput &start, uint64_t effort) {
      runs = runners.run(start, effort);
      return runs && onlyOneEnds(*runs);
    };
    if (std::optional<RunInput> start = longRuns.findLasting(initial, deadline, lasts);
        start && runs)
      report.suspect = show(*start, *runs);
  }

  bool tryStart(RunInput start, uint64_t effort) {
    std::optional<RunSummaries> runs = differingRuns(start, effort);
    if (!runs)
      return false;
    for (const RunSummary &outcome : *runs)
      if (outcome.input.size() > start.input.size())
        start.input = outcome.input;
    shrink(start, initial, Budget(deadline, deadline.stage() / 4), [&](const RunInput &smaller) {
      std::optional<RunSummaries> others = differingRuns(smaller, effort);
      if (others)
        runs = others;
      return others.has_value();
    });
    report.verdict = Verdict::Refuted;
    for (Agreement &agreement : report.agreements)
      if (differIn(agreement, *runs))
        agreement.verdict = Verdict::Refuted;
    runners.minimize(start, *runs, effort);
    report.counterexample = show(start, *runs);
    return true;
  }

  const Programs &programs;
  const std::set<std::string> variables;
  const std::vector<std::string> observed;
  const Meaning meaning;
  const Deadline &deadline;
  Terms terms;
  Solver solver;
  InitialState initial;
  std::optional<Streams> streams;
  ExecutionOptions options;
  ExecutionPair opaque;
  RunnerPair runners;
  InputGenerator starts;
  LongRuns longRuns;
  /// The start of the counterexample or of the suspect.
  Model shown;
  EquivalenceReport report;
};

} // namespace

EquivalenceReport compare(const Program &first, const Program &second,
                          const EquivalenceOptions &options, const Deadline &deadline) {
  requireProvable(findUnprovable(first, options.meaning));
  requireProvable(findUnprovable(second, options.meaning));
  Programs programs = {lower(first, {options.meaning}), lower(second, {options.meaning})};
  core::Effects a = core::effectsOf(programs[0].body);
  core::Effects b = core::effectsOf(programs[1].body);
  StreamUse use{a.readsInput || b.readsInput, a.prints || b.prints};
  if (use.reads || use.prints)
    llvm::for_each(programs, addStreams);
  return EquivalenceChecker({&first, &second}, programs, use, options, deadline).run();
}

} // namespace imp
