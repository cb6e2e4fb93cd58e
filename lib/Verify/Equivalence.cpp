// Each program is executed on the same symbols, and the solver is asked for a start on which the
// outcomes differ. A loop stands for an unknown outcome, which laws and invariants narrow down.
#include "imp/Verify/Equivalence.h"

#include "Simulation.h"

#include "llvm/ADT/STLExtras.h"

namespace imp {
using namespace verify;

namespace {

using Prover = llvm::function_ref<bool(Argument)>;
using Programs = std::array<const Program *, 2>;

class Comparison {
public:
  Comparison(Programs programs, const EquivalenceOptions &options, const Deadline &deadline)
      : programs(programs), deadline(deadline), solver(deadline), initial(terms),
        options{.meaning = options.meaning, .verifying = false}, opaque(unfolded(0)),
        runners{Runner(*programs[0], initial, this->options, solver),
                Runner(*programs[1], initial, this->options, solver)},
        starts(initial, opaque.both()) {
    report.agreements.emplace_back();
    for (const auto &[name, symbols] : initial.entries)
      if (!options.observe || llvm::is_contained(*options.observe, name))
        report.agreements.push_back({name});
  }

  EquivalenceReport run() {
    attack();
    if (report.verdict != Verdict::Unknown) {
      report.searchedTurns.reset();
      report.suspect.reset();
    } else {
      findSuspect();
    }
    return std::move(report);
  }

private:
  void attack() {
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

  ExecutionPair executeBoth(Programs subjects, const ExecutionOptions &how) {
    return {{execute(*subjects[0], initial, how), execute(*subjects[1], initial, how)}};
  }

  ExecutionPair unfolded(unsigned times) {
    ExecutionOptions how = options;
    how.unfoldings = times;
    return executeBoth(programs, how);
  }

  /// A variable's final value and whether it is set.
  InitialState::Entry finalOf(const Execution &execution, const std::string &name) {
    InitialState::Entry entry = initial[name];
    const Program &program = *execution.program;
    if (std::optional<VarId> id = program.find(name); id && program[*id].role == Role::Code) {
      entry.value = execution.values[indexOf(*id)];
      if (options.meaning.strict)
        entry.isSet = execution.values[program.variableCount() + indexOf(*id)];
    }
    return entry;
  }

  Term differenceOf(const ExecutionPair &pair) {
    const auto &[a, b] = pair.sides;
    Term same = terms.truth(true);
    for (const Agreement &agreement : ArrayRef(report.agreements).drop_front()) {
      InitialState::Entry x = finalOf(a, *agreement.variable);
      InitialState::Entry y = finalOf(b, *agreement.variable);
      same = same && equal(x.isSet, y.isSet) &&
             ((options.meaning.strict ? isZero(x.isSet) : terms.truth(false)) ||
              equal(x.value, y.value));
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
    if (pair.starved())
      return false;
    Answer answer = solver.check(withContext(differenceOf(pair)), seconds);
    if (answer.outcome == Outcome::Unsat)
      return conclude(argument);
    return tryStart({answer.model}, 20000);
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
    std::array<Program, 2> shapes = {reshape(*programs[0], first), reshape(*programs[1], second)};
    ExecutionPair pair = executeBoth({&shapes[0], &shapes[1]}, options);
    if (pair.starved() || deadline.passed())
      return false;
    LoopReasoner reasoner(pair, initial, options, solver);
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
    if (options.meaning.strict)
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
    for (unsigned turns : bounds) {
      if (budget.spent())
        break;
      ExecutionOptions how = options;
      how.turns = turns;
      ExecutionPair pair = executeBoth(programs, how);
      auto ask = [&](Term formula) {
        return solver.check(formula && factsAbout(formula, pair.both()), budget.left());
      };
      Term unfinished = pair.sides[0].unfinished || pair.sides[1].unfinished;
      Answer answer = ask(differenceOf(pair) && negation(unfinished));
      if (answer.outcome != Outcome::Unsat)
        return tryStart({answer.model}, 100000);
      if (pair.starved())
        break;
      report.searchedTurns = turns;
      if (ask(unfinished).outcome == Outcome::Unsat)
        return conclude(Argument::Exhaustion);
    }
    return false;
  }

  bool searchByRunning(unsigned count, uint64_t effort, double share) {
    Budget budget(deadline, deadline.stage() * share);
    for (unsigned i = 0; i < count && !budget.spent(); ++i)
      if (tryStart(i % 2 == 0 && effort <= 300 ? starts.modest() : starts.daring(), effort))
        return true;
    return false;
  }

  std::optional<Fate> fateOf(size_t side, const Start &start, uint64_t effort) {
    RunResult result = runners[side].run(start, {effort});
    if (result.ending == Ending::Stuck || result.ending == Ending::Endless)
      return Fate{result.ending == Ending::Stuck ? Fate::Kind::Stuck : Fate::Kind::Endless,
                  {},
                  result.gasUsed};
    if (result.exhausted)
      return Fate{Fate::Kind::StillRunning, {}, result.gasUsed};
    if (result.ending != Ending::Finished)
      return std::nullopt;
    Fate fate{Fate::Kind::Ends, {}, result.gasUsed};
    for (const Agreement &agreement : ArrayRef(report.agreements).drop_front()) {
      const std::string &name = *agreement.variable;
      auto [value, isSet] = initial[name];
      if (std::optional<VarId> id = programs[side]->find(name)) {
        if (const std::optional<Integer> &last = result.state[indexOf(*id)])
          fate.state.emplace_back(name, *last);
      } else if (!options.meaning.strict || start.state.lookup(isSet.key()) == 1) {
        fate.state.emplace_back(name, start.state.lookup(value.key()));
      }
    }
    return fate;
  }

  std::optional<std::array<Fate, 2>> fatesOf(const Start &start, uint64_t effort) {
    std::optional<Fate> a = fateOf(0, start, effort);
    std::optional<Fate> b = a ? fateOf(1, start, effort) : std::nullopt;
    return b ? std::optional(std::array{*a, *b}) : std::nullopt;
  }

  static bool has(const std::array<Fate, 2> &fates, Fate::Kind kind) {
    return fates[0].kind == kind || fates[1].kind == kind;
  }

  /// Whether the runs from `start` differ. If so the report has their fates.
  bool differOn(const Start &start, uint64_t effort) {
    std::optional<std::array<Fate, 2>> fates = fatesOf(start, effort);
    if (!fates || !has(*fates, Fate::Kind::Ends))
      return false;
    if (has(*fates, Fate::Kind::StillRunning)) {
      suspects.add(start);
      return false;
    }
    const auto &[a, b] = *fates;
    if (a.kind == b.kind && a.state == b.state)
      return false;
    report.fates = *fates;
    return true;
  }

  void findSuspect() {
    if (report.suspect)
      return;
    std::optional<std::array<Fate, 2>> fates;
    auto isLopsided = [&](const Start &start, uint64_t effort) {
      fates = fatesOf(start, effort);
      return fates && has(*fates, Fate::Kind::Ends) && has(*fates, Fate::Kind::StillRunning);
    };
    if (std::optional<Start> start = suspects.findLasting(initial, deadline, isLopsided);
        start && fates) {
      report.suspect = {runners[0].describe(*start)};
      report.fates = *fates;
    }
  }

  bool tryStart(Start start, uint64_t effort) {
    if (!differOn(start, effort))
      return false;
    shrink(start, initial, Budget(deadline, deadline.stage() / 4),
           [&](const Start &smaller) { return differOn(smaller, effort); });
    report.verdict = Verdict::Refuted;
    report.counterexample = {runners[0].describe(start)};
    const auto &[a, b] = report.fates;
    NamedState unshared;
    std::ranges::set_symmetric_difference(a.state, b.state, std::back_inserter(unshared));
    std::set<std::string> differing;
    for (const auto &entry : unshared)
      differing.insert(entry.first);
    for (Agreement &agreement : report.agreements)
      if (agreement.variable ? a.kind == b.kind && differing.contains(*agreement.variable)
                             : a.kind != b.kind)
        agreement.verdict = Verdict::Refuted;
    return true;
  }

  Programs programs;
  const Deadline &deadline;
  Terms terms;
  Solver solver;
  InitialState initial;
  ExecutionOptions options;
  ExecutionPair opaque;
  std::array<Runner, 2> runners;
  StartGenerator starts;
  Suspects suspects;
  EquivalenceReport report;
};

} // namespace

EquivalenceReport compare(const Program &first, const Program &second,
                          const EquivalenceOptions &options, const Deadline &deadline) {
  return Comparison({&first, &second}, options, deadline).run();
}

} // namespace imp
