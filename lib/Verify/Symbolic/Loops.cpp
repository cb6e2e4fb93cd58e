// The executor's two ways with a loop: unrolling it and cutting it.
#include "Symbolic/Executor.h"

#include "imp/Core/Effects.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::verify {

/// How many variables that a loop never mentions its invariants may speak of.
static constexpr size_t maxUnmentioned = 10;

std::vector<LoopVariable> Executor::variablesOf(const core::Stmt &stmt) {
  core::Effects effects = core::effectsOf(stmt);
  llvm::MapVector<VarId, LoopVariable> found;
  size_t limit = SIZE_MAX;
  auto note = [&](VarId id) {
    if (program[id].role == core::Role::Old)
      id = program[id].original;
    if (program[id].role != core::Role::Bound && found.size() < limit &&
        (options.verifying || program[id].role == core::Role::Code))
      found.insert({id,
                    {.variable = id,
                     .mentioned = limit == SIZE_MAX,
                     .modified = effects.assigned.contains(id)}});
  };
  llvm::for_each(effects.mentioned, note);
  auto noteStream = [&](Stream stream) {
    VarId id = variableOf(program, stream);
    found[id] = {.variable = id, .isStream = true, .mentioned = true, .modified = true};
  };
  if (options.streams && effects.readsInput)
    noteStream(Stream::Position);
  if (options.streams && effects.prints) {
    noteStream(Stream::Left);
    noteStream(Stream::Seen);
  }
  limit = found.size() + maxUnmentioned;
  for (const core::Specification &invariant : stmt.as<core::Loop>()->invariants)
    llvm::for_each(variablesIn(invariant.condition), note);
  for (const core::Measure &measure : stmt.as<core::Loop>()->measures)
    llvm::for_each(variablesIn(measure.value), note);
  for (ArrayRef<core::Stmt> contract : {preconditionsOf(program), postconditionsOf(program)})
    for (const core::Stmt &clause : contract)
      llvm::for_each(variablesIn(clause.as<core::Specification>()->condition), note);
  for (uint32_t i = 0; i < program.variables.size() && found.size() < limit; ++i)
    note(VarId(i));

  std::vector<LoopVariable> variables;
  for (auto &[index, variable] : found) {
    variables.push_back(variable);
    variable.isFlag = true;
    if (values.size() > program.variables.size() && variable.mentioned && !variable.isStream)
      variables.push_back(variable);
  }
  return variables;
}

size_t Executor::slotOf(const LoopVariable &variable) const {
  return indexOf(variable.variable) + (variable.isFlag ? program.variables.size() : 0);
}

void Executor::checkInvariants(const core::Loop &loop, bool endsIteration) {
  for (const core::Specification &invariant : loop.invariants)
    check(invariant, endsIteration);
}

std::vector<Term> Executor::startIteration(const core::Loop &loop) {
  std::vector<Term> measures;
  for (const core::Measure &measure : loop.measures)
    if (options.total)
      demand(ObligationKind::MeasureBounded, measure.range,
             isNatural(measures.emplace_back(evaluate(measure.value))));
  return measures;
}

void Executor::endIteration(const core::Loop &loop, ArrayRef<Term> measures) {
  checkInvariants(loop, /*endsIteration=*/true);
  for (auto [measure, before] : llvm::zip(loop.measures, measures))
    demand(ObligationKind::MeasureDecreases, measure.range, evaluate(measure.value) < before);
}

void Executor::unroll(const core::Stmt &stmt) {
  const core::Loop &loop = *stmt.as<core::Loop>();
  std::vector<size_t> slots;
  for (const LoopVariable &variable : variablesOf(stmt))
    if (variable.modified)
      slots.push_back(slotOf(variable));
  auto snapshot = [&] {
    std::vector<Term> state;
    state.reserve(slots.size());
    for (size_t slot : slots)
      state.push_back(values[slot]);
    return state;
  };
  struct Iteration {
    Term arrives; ///< The iteration before has ended, and the guard has a value.
    Term guard;
    std::vector<Term> state;
  };
  std::vector<Iteration> iterations;
  checkInvariants(loop, /*endsIteration=*/false);
  inBranch(terms.truth(true), [&] {
    Term repeated = terms.truth(false);
    for (unsigned open = 0;;) {
      Term written = evaluate(loop.guard);
      Term guard = written && negation(isCutOff());
      iterations.push_back({local, guard, snapshot()});
      outer = reach() && guard;
      local = terms.truth(true);
      // Brent's checkpoints: each state is compared with that of the last power of two.
      if (iterations.size() > 1) {
        const Iteration &earlier = iterations[llvm::bit_floor(iterations.size() - 1) - 1];
        Term same = terms.truth(true);
        for (auto [a, b] : llvm::zip(earlier.state, iterations.back().state))
          same = same && equal(a, b);
        repeated = repeated || same;
      }
      open += !written.is(Op::True);
      if (outer.is(Op::False) || repeated.is(Op::True) || open > *options.iterations || fuel < 0) {
        result.unfinished = result.unfinished || (outer && negation(repeated));
        result.repeats = result.repeats || (outer && repeated);
        return;
      }
      std::vector<Term> measures = startIteration(loop);
      execute(loop.body);
      endIteration(loop, measures);
    }
  });
  Term ends = terms.truth(false);
  std::vector<Term> state = iterations.back().state;
  for (const Iteration &iteration : llvm::reverse(iterations)) {
    ends = iteration.arrives && implies(iteration.guard, ends);
    for (auto [value, here] : llvm::zip(state, iteration.state))
      value = ite(iteration.guard, value, here);
  }
  assume(ends);
  for (auto [slot, value] : llvm::zip(slots, state))
    store(slot, value);
}

Site &Executor::openSite(const core::Stmt &stmt) {
  Site &site =
      result.sites.emplace_back(Site{stmt, *stmt.as<core::Loop>(), loopDepth, variablesOf(stmt)});
  for (LoopVariable &variable : site.variables) {
    const std::string &name = program[variable.variable].name;
    variable.now = terms.symbol(name);
    variable.before = variable.modified ? terms.symbol(name) : variable.now;
    variable.initial = initial[slotOf(variable)];
    variable.start = values[slotOf(variable)];
  }
  site.reads = options.streams && core::effectsOf(stmt).readsInput;
  site.marker[Head] = terms.symbol("looping", Sort::Bool);
  site.marker[Exit] = terms.symbol("ended", Sort::Bool);
  nearestSite = result.sites.size() - 1;
  return site;
}

void Executor::record(Site &site, Moment moment) {
  site.reach[moment] = reach();
  for (LoopVariable &variable : site.variables)
    variable.at[moment] = values[slotOf(variable)];
}

/// Forgets what the loop changes, and gives what its invariants then say.
Term Executor::havoc(Site &site, Moment moment) {
  std::vector<Term> words;
  for (const LoopVariable &variable : site.variables) {
    if (!variable.modified)
      continue;
    Term symbol = terms.symbol(variable.now->name);
    if (!variable.isStream && options.meaning.intMode != IntMode::Exact)
      words.push_back(symbol);
    // A variable that is set stays so.
    store(slotOf(variable),
          variable.isFlag ? ite(isZero(symbol), variable.start, terms.numeral(1)) : symbol);
  }
  // A run that has been cut off goes on past an overflow.
  for (Term word : words)
    result.facts[word.key()] = isCutOff() || fitsWord(word);
  assume(site.marker[moment]);
  Translator translation = translator();
  Term known = terms.truth(true);
  for (const core::Specification &invariant : site.loop.invariants)
    if (options.verifying)
      known = known && translation.translate(invariant.condition);
  return translation.allSafe() && known;
}

std::vector<Term> Executor::enterAnyIteration(Site &site) {
  const core::Loop &loop = site.loop;
  assume(havoc(site, Head));
  record(site, Head);
  Translator translation = translator();
  translation.translate(loop.guard);
  site.guardIsSafe = isCutOff() || translation.allSafe();
  site.guard = evaluate(loop.guard) && negation(isCutOff());
  assume(site.guard);
  return startIteration(loop);
}

void Executor::cutWhile(Site &site) {
  const core::Loop &loop = site.loop;
  inBranch(terms.truth(true), [&] {
    std::vector<Term> measures = enterAnyIteration(site);
    site.bodyEnds = inBranch(terms.truth(true), [&] {
                      execute(loop.body);
                      record(site, Back);
                      endIteration(loop, measures);
                    }).ends;
  });
}

/// The body is executed once, for an iteration that is either the first or any later one.
void Executor::cutRepeat(Site &site) {
  const core::Loop &loop = site.loop;
  Term first = terms.symbol("first", Sort::Bool);
  std::vector<Term> measures;
  inBranch(terms.truth(true), [&] {
    branchOn(first, [] {}, [&] { measures = enterAnyIteration(site); });
    execute(loop.body);
    inBranch(first, [&] {
      record(site, Entry);
      checkInvariants(loop, /*endsIteration=*/false);
    });
    assume(negation(first));
    record(site, Back);
    endIteration(loop, measures);
  });
}

void Executor::leave(Site &site, size_t place) {
  Term known = havoc(site, Exit);
  record(site, Exit);
  Translator translation = translator();
  Term guard = translation.translate(site.loop.guard);
  if (options.streams)
    noteReadings(translation);
  site.atExit = isCutOff() || (known && translation.allSafe() && negation(guard));
  result.facts[site.marker[Exit].key()] = implies(site.marker[Exit], site.atExit);
  nearestSite = place;
}

/// The loop does what `unfolded` did, wherever that says anything.
void Executor::stateUnfolding(const Site &site, const Branch &unfolded) {
  Term same = terms.truth(true);
  for (const LoopVariable &variable : site.variables) {
    auto change = unfolded.changes.find(slotOf(variable));
    same = same && equal(values[slotOf(variable)],
                         change == unfolded.changes.end() ? variable.start : change->second);
  }
  Term ended = site.marker[Exit];
  Term &fact = result.facts[ended.key()];
  fact = fact && implies(site.reach[Entry], equal(ended, unfolded.ends) && implies(ended, same));
}

void Executor::executeFromGuard(const core::Stmt &stmt) {
  if (!watching || core::effectsOf(stmt).prints)
    return options.iterations ? unroll(stmt) : cut(stmt);
  // A run that has been cut off skips this loop, and no other run is cut off inside it.
  auto loop = [&] {
    llvm::SaveAndRestore quiet(watching, false);
    executeFromGuard(stmt);
  };
  branchOn(negation(isCutOff()), loop, [] {});
}

void Executor::cut(const core::Stmt &stmt) {
  const core::Loop &loop = *stmt.as<core::Loop>();
  checkInvariants(loop, /*endsIteration=*/false);
  size_t place = result.sites.size();
  Site &site = openSite(stmt);
  record(site, Entry);
  ++loopDepth;
  if (!options.unfoldings)
    cutWhile(site);
  // while b do S  =  if b then (S; while b do S). The last unfolding leaves the branch unknown.
  Branch once;
  if (!options.verifying)
    once = inBranch(terms.truth(true), [&] {
      auto iteration = [&] {
        if (unfolded == options.unfoldings.value_or(0)) {
          for (const LoopVariable &variable : site.variables)
            if (variable.modified)
              store(slotOf(variable), terms.symbol(variable.now->name));
          return assume(terms.symbol("ended", Sort::Bool));
        }
        ++unfolded;
        execute(loop.body);
        executeFromGuard(stmt);
        --unfolded;
      };
      branchOn(evaluate(loop.guard) && negation(isCutOff()), iteration, [] {});
    });
  --loopDepth;
  leave(site, place);
  if (!options.verifying)
    stateUnfolding(site, once);
}

void Executor::executeLoop(const core::Stmt &stmt) {
  const core::Loop &loop = *stmt.as<core::Loop>();
  if (!loop.startsInBody)
    return executeFromGuard(stmt);
  if (options.iterations || !options.verifying) {
    execute(loop.body);
    return executeFromGuard(stmt);
  }
  size_t place = result.sites.size();
  Site &site = openSite(stmt);
  ++loopDepth;
  cutRepeat(site);
  --loopDepth;
  leave(site, place);
}

} // namespace imp::verify
