// Each program is executed on the same symbols, and the solver is asked for a start on which the
// outcomes differ. A loop stands for an unknown outcome, which laws and invariants narrow down.
#include "imp/Verify/Equivalence.h"

#include "Outcomes.h"
#include "Preconditions.h"
#include "RunnerPair.h"
#include "Runs/Shrink.h"
#include "Simulation.h"
#include "Termination/EndlessSearch.h"

#include "llvm/ADT/STLExtras.h"

namespace imp {
using namespace verify;

namespace {

using Attempt = llvm::function_ref<bool(Argument)>;
using Programs = std::array<const Lowered *, 2>;

std::map<std::string, Shape> variablesOf(std::array<const Program *, 2> programs) {
  std::map<std::string, Shape> shapes;
  for (const Program *program : programs)
    for (uint32_t i = 0; i < program->variableCount(); ++i)
      if (const Variable &variable = (*program)[VarId(i)]; variable.role == Role::Code)
        shapes[variable.name] = variable.shape;
  return shapes;
}

std::vector<std::string> observedAmong(const std::map<std::string, Shape> &variables,
                                       const EquivalenceOptions &options) {
  std::vector<std::string> observed;
  for (const std::string &name : llvm::make_first_range(variables))
    if (!options.observe || llvm::is_contained(*options.observe, name))
      observed.push_back(name);
  return observed;
}

class EquivalenceChecker {
public:
  EquivalenceChecker(std::array<const Program *, 2> sources, const EquivalenceOptions &wanted,
                     const Deadline &deadline)
      : variables(variablesOf(sources)), observed(observedAmong(variables, wanted)),
        meaning(wanted.meaning), deadline(deadline), solver(deadline),
        subjects{Subject(*sources[0], meaning, terms, solver, wanted.schema),
                 Subject(*sources[1], meaning, terms, solver, wanted.schema)},
        programs{&subjects[0].lowered, &subjects[1].lowered}, initial(terms),
        options(prepare(wanted)), opaque(unfolded(0)),
        runners({&subjects[0], &subjects[1]}, observed, initial, options),
        starts(initial, opaque.both()) {
    report.agreements.push_back({Agreement::Kind::Ending});
    for (const std::string &name : observed)
      report.agreements.push_back({Agreement::Kind::Value, name});
    if (use.prints)
      report.agreements.push_back({Agreement::Kind::Output});
    if (use.reads)
      report.agreements.push_back({Agreement::Kind::Input});
  }

  EquivalenceReport runBriefly() {
    searchByRunning(24, 60, 0.1);
    return std::move(report);
  }

  EquivalenceReport run() {
    search();
    if (report.verdict == Verdict::Unknown)
      findSuspect();
    if (report.verdict != Verdict::Unknown) {
      report.searchedIterations.reset();
      report.suspect.reset();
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

  ExecutionOptions prepare(const EquivalenceOptions &wanted) {
    for (const Lowered *program : programs) {
      Footprint own = program->footprintOf(program->body);
      use.reads |= own.reads;
      use.chooses |= own.chooses;
      use.prints |= own.prints;
    }
    bool hasStreams = use.reads || use.chooses || use.prints;
    for (Subject &subject : subjects)
      if (hasStreams)
        addStreams(subject.lowered);
    return {.meaning = meaning,
            .verifying = false,
            .streams = hasStreams ? &streams.emplace(terms) : nullptr,
            .precondition = wanted.usePreconditions ? preconditions().all() : Term()};
  }

  void search() {
    if (searchByRunning(80, 300, 0.1) || matchChoices())
      return;
    auto isStraight = [](const Execution &side) {
      return side.sites.empty() &&
             llvm::none_of(side.program->procedures, std::mem_fn(&core::Procedure::mayRecurse));
    };
    if (llvm::all_of(opaque.sides, isStraight)) {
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
    report.verdict == Verdict::Refuted || useLaws(2) || searchByRunning(400, 3000, 0.15) ||
        unroll({5, 10}, 0.3) || (!budget.spent() && useInvariants(Reshaping::Peel)) ||
        (!budget.spent() && (useLaws(4) || unroll({20, 50, 100}, 0.4))) ||
        searchByRunning(40, 500000, 0.3);
  }

  ExecutionPair executeBoth(Programs both, const ExecutionOptions &how) {
    ExecutionPair pair{{execute(*both[0], initial, how), execute(*both[1], initial, how)}};
    if (how.streams)
      relateReadings(pair.sides);
    return pair;
  }

  ExecutionPair unfolded(unsigned times) {
    ExecutionOptions how = options;
    how.unfoldings = times;
    return executeBoth(programs, how);
  }

  Term differenceOf(const ExecutionPair &pair) {
    return verify::differenceOf(pair, sameState(pair, observed, initial), streams.has_value());
  }

  /// Where all runs are short, the solver can look for the choices that match any given ones.
  bool matchChoices() {
    constexpr unsigned iterations = 6;
    if (!use.chooses || use.reads || use.prints)
      return false;
    ExecutionOptions how = options;
    how.streams = nullptr;
    how.iterations = iterations;
    ExecutionPair pair = executeBoth(programs, how);
    auto ask = [&](Term formula) {
      return solver.check(formula && factsAbout(formula, pair.both()), deadline.stage() / 2);
    };
    unsigned matched = 0;
    for (size_t side : {0, 1}) {
      if (pair.truncated() || ask(pair.sides[1 - side].unfinished).outcome != Outcome::Unsat)
        continue;
      Term unmatched = unmatchedEnding(pair, side, sameState(pair, observed, initial));
      Reply answer = ask(unmatched);
      matched += answer.outcome == Outcome::Unsat;
      if (answer.outcome == Outcome::Sat &&
          showUnmatched(side, answer.model, pair.sides[side], unmatched))
        return true;
    }
    return matched == 2 && conclude(Argument::Choices);
  }

  /// The run of `side` is replayed, and the solver shows that the other has none like it.
  bool showUnmatched(size_t side, const Model &model, const Execution &execution, Term unmatched) {
    constexpr uint64_t effort = 20000;
    RunInput start = inputOf(model, {&execution});
    std::optional<RunSummaries> runs = runners.run(start, effort);
    if (!runs || (*runs)[side].kind != RunSummary::Kind::Ends || !differ(*runs) ||
        solver.check(negation(specialize(unmatched, model)), deadline.stage() / 2).outcome !=
            Outcome::Unsat)
      return false;
    report.unmatched = side;
    return refute(start, *runs, effort);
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
                   llvm::function_ref<bool(LoopReasoner &, Attempt)> next = {}) {
    std::array shapes = {reshape(*programs[0], first), reshape(*programs[1], second)};
    ExecutionPair pair = executeBoth({&shapes[0], &shapes[1]}, options);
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
    return useLockStep(both, both, [&](LoopReasoner &reasoner, Attempt prove) {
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

  bool differ(const RunSummaries &runs) const {
    return llvm::any_of(report.agreements, [&](const Agreement &it) { return differIn(it, runs); });
  }

  /// The runs from `start`, if they differ, and no other choices can make up for that.
  std::optional<RunSummaries> differingRuns(const RunInput &start, uint64_t effort) {
    std::optional<RunSummaries> runs = runners.run(start, effort);
    if (runs && !use.chooses && !differ(*runs) && onlyOneEnds(*runs))
      longRuns.add(start);
    if (!runs || !differ(*runs))
      return std::nullopt;
    for (size_t side : {0, 1})
      if (use.chooses && (*runs)[side].kind == RunSummary::Kind::Ends &&
          runners.cannotMatch(1 - side, start, (*runs)[side], effort)) {
        report.unmatched = side;
        return runs;
      }
    return use.chooses ? std::nullopt : runs;
  }

  Counterexample show(const RunInput &start, const RunSummaries &runs) {
    shown = start.state;
    report.runs = runs;
    const auto &[a, b] = runs;
    Counterexample example{*runners[0].describe(start),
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
    std::optional<RunInput> start = longRuns.findLasting(initial, deadline, lasts);
    if (!start || !runs)
      return;
    size_t side = (*runs)[0].exhausted ? 0 : 1;
    // A turn takes every variable to be set.
    if (!meaning.strict)
      (*runs)[side].recurrentSet = recurrentSetOf(subjects[side], initial, *start);
    if ((*runs)[side].recurrentSet)
      refute(*start, *runs, 0);
    else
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
    return refute(start, *runs, effort);
  }

  bool refute(RunInput &start, RunSummaries &runs, uint64_t effort) {
    report.verdict = Verdict::Refuted;
    for (Agreement &agreement : report.agreements)
      if (differIn(agreement, runs))
        agreement.verdict = Verdict::Refuted;
    if (!use.chooses && !runs[0].recurrentSet && !runs[1].recurrentSet)
      runners.minimize(start, runs, effort);
    report.counterexample = show(start, runs);
    return true;
  }

  const std::map<std::string, Shape> variables;
  const std::vector<std::string> observed;
  const Meaning meaning;
  const Deadline &deadline;
  Terms terms;
  Solver solver;
  std::array<Subject, 2> subjects;
  Programs programs;
  /// Of both programs together.
  Footprint use;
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
  auto check = [&](const Program &a, const Program &b) {
    EquivalenceChecker checker({&a, &b}, options, deadline);
    return options.onlyRuns ? checker.runBriefly() : checker.run();
  };
  if (options.schema.empty())
    return check(first, second);

  // An instance may use the variables of either program, and any others, for which one stands.
  constexpr StringRef others = "#others";
  std::array programs = {first, second};
  for (Program &program : programs) {
    for (const auto &[name, shape] : variablesOf({&first, &second}))
      program[program.intern(name)].shape = shape;
    program.intern(others);
  }
  EquivalenceReport report = check(programs[0], programs[1]);
  llvm::erase_if(report.agreements, [&](const Agreement &it) { return it.variable == others; });
  return report;
}

} // namespace imp
