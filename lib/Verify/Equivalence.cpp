// Each program is executed on the same symbols, and the solver is asked for a start on which the
// outcomes differ. A loop stands for an unknown outcome, which laws and invariants narrow down.
#include "imp/Verify/Equivalence.h"

#include "Fates.h"
#include "Preconditions.h"
#include "Simulation.h"

#include "imp/Verify/Provable.h"

#include "llvm/ADT/STLExtras.h"

namespace imp {
using namespace verify;

namespace {

using Prover = llvm::function_ref<bool(Argument)>;
using Programs = std::array<const Program *, 2>;

std::set<std::string> variablesOf(Programs programs) {
  std::set<std::string> names;
  for (const Program *program : programs)
    for (uint32_t i = 0; i < program->variableCount(); ++i)
      if (const Variable &variable = (*program)[VarId(i)]; variable.role == Role::Code)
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

class Comparer {
public:
  Comparer(Programs programs, StreamUse use, const EquivalenceOptions &wanted,
           const Deadline &deadline)
      : programs(programs), variables(variablesOf(programs)),
        observed(observedAmong(variables, wanted)), meaning(wanted.meaning), deadline(deadline),
        solver(deadline), initial(terms), options(prepare(use, wanted)), opaque(unfolded(0)),
        runners(programs, observed, initial, options, solver), starts(initial, opaque.both()) {
    report.agreements.push_back({Agreement::Kind::Ending});
    for (const std::string &name : observed)
      report.agreements.push_back({Agreement::Kind::Value, name});
    if (use.prints)
      report.agreements.push_back({Agreement::Kind::Output});
    if (use.reads)
      report.agreements.push_back({Agreement::Kind::Input});
  }

  EquivalenceReport run() {
    attack();
    if (report.verdict != Verdict::Unknown) {
      report.searchedTurns.reset();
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
    ExecutionPair pair{{execute(*subjects[0], initial, how), execute(*subjects[1], initial, how)}};
    relateReadings(pair.sides);
    return pair;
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
      if (meaning.strict)
        entry.isSet = execution.values[program.variableCount() + indexOf(*id)];
    }
    return entry;
  }

  Term differenceOf(const ExecutionPair &pair) {
    const auto &[a, b] = pair.sides;
    Term same = terms.truth(true);
    for (const std::string &name : observed) {
      InitialState::Entry x = finalOf(a, name);
      InitialState::Entry y = finalOf(b, name);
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
    if (pair.starved())
      return false;
    Answer answer = solver.check(withContext(differenceOf(pair)), seconds);
    if (answer.outcome == Outcome::Unsat)
      return conclude(argument);
    return tryStart(startOf(answer.model, pair.both()), 20000);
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
        return tryStart(startOf(answer.model, pair.both()), 100000);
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

  /// One run ends, and the other shows no sign of it.
  static bool isLopsided(const Fates &fates) {
    return has(fates, Fate::Kind::Ends) && (fates[0].exhausted || fates[1].exhausted);
  }

  /// The runs from `start`, if they differ.
  std::optional<Fates> differingFates(const Start &start, uint64_t effort) {
    std::optional<Fates> fates = runners.run(start, effort);
    if (!fates)
      return std::nullopt;
    for (const Agreement &agreement : report.agreements)
      if (differIn(agreement, *fates))
        return fates;
    if (isLopsided(*fates))
      suspects.add(start);
    return std::nullopt;
  }

  Counterexample show(const Start &start, const Fates &fates) {
    shown = start.state;
    report.fates = fates;
    const auto &[a, b] = fates;
    Counterexample example{runners.describe(start),
                           a.input.size() < b.input.size() ? b.input : a.input};
    llvm::erase_if(example.state,
                   [&](const auto &entry) { return !variables.contains(entry.first); });
    return example;
  }

  void findSuspect() {
    if (report.suspect)
      return;
    std::optional<Fates> fates;
    auto lasts = [&](const Start &start, uint64_t effort) {
      fates = runners.run(start, effort);
      return fates && isLopsided(*fates);
    };
    if (std::optional<Start> start = suspects.findLasting(initial, deadline, lasts); start && fates)
      report.suspect = show(*start, *fates);
  }

  bool tryStart(Start start, uint64_t effort) {
    std::optional<Fates> fates = differingFates(start, effort);
    if (!fates)
      return false;
    for (const Fate &fate : *fates)
      if (fate.input.size() > start.input.size())
        start.input = fate.input;
    shrink(start, initial, Budget(deadline, deadline.stage() / 4), [&](const Start &smaller) {
      std::optional<Fates> others = differingFates(smaller, effort);
      if (others)
        fates = others;
      return others.has_value();
    });
    report.verdict = Verdict::Refuted;
    for (Agreement &agreement : report.agreements)
      if (differIn(agreement, *fates))
        agreement.verdict = Verdict::Refuted;
    runners.sharpen(start, *fates, effort);
    report.counterexample = show(start, *fates);
    return true;
  }

  Programs programs;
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
  StartGenerator starts;
  Suspects suspects;
  /// The start of the counterexample or of the suspect.
  Model shown;
  EquivalenceReport report;
};

} // namespace

EquivalenceReport compare(const Program &first, const Program &second,
                          const EquivalenceOptions &options, const Deadline &deadline) {
  requireProvable(findUnprovable(first, options.meaning));
  requireProvable(findUnprovable(second, options.meaning));
  StreamUse a = streamUse(first, first.body);
  StreamUse b = streamUse(second, second.body);
  StreamUse use{a.reads || b.reads, a.prints || b.prints};
  std::array copies = {first, second};
  if (use.reads || use.prints)
    llvm::for_each(copies, addStreams);
  return Comparer({&copies[0], &copies[1]}, use, options, deadline).run();
}

} // namespace imp
