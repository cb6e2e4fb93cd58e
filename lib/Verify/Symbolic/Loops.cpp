// The executor's two ways with a loop: unrolling it and cutting it.
#include "Symbolic/Executor.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::verify {

/// How many variables that a loop never mentions its invariants may speak of.
static constexpr size_t maxUnmentioned = 10;

std::vector<LoopVariable> Executor::variablesOf(const core::Stmt &stmt) {
  const core::Loop &loop = *stmt.as<core::Loop>();
  Footprint footprint = program.footprintOf(stmt);
  const std::vector<VarId> &scope = program.scopes.find(*loop.origin)->second;
  auto isInScope = [&](VarId id) {
    auto measured = program.measuredBy(id);
    VarId whole = measured ? measured->first : id;
    return program[whole].original || llvm::is_contained(scope, whole);
  };
  // Whether its value at the head may matter.
  auto isLive = [&](VarId id) {
    switch (program[id].role) {
    case core::Role::Code:
      return true;
    case core::Role::Ghost:
      return options.verifying;
    case core::Role::Local:
      return program[id].owner != routine() || isInScope(id);
    case core::Role::Temporary:
      return !options.verifying || id != program.signal;
    case core::Role::Scratch:
      return loop.prelude.empty() && llvm::is_contained(program.variablesIn(loop.guard), id);
    case core::Role::Bound:
    case core::Role::Old:
    case core::Role::Compound:
      break;
    }
    return false;
  };

  llvm::MapVector<VarId, LoopVariable> found;
  size_t limit = SIZE_MAX;
  auto note = [&](VarId id) {
    if (program[id].role == core::Role::Old)
      id = *program[id].original;
    if (isLive(id) && found.size() < limit)
      for (VarId part : program.partsOf(id))
        found.insert({part,
                      {.variable = part,
                       .mentioned = limit == SIZE_MAX,
                       .modified = footprint.assigned.contains(part)}});
  };
  llvm::for_each(footprint.mentioned, note);
  for (Stream stream : streamsOf(footprint)) {
    VarId id = variableOf(program, stream);
    found[id] = {.variable = id, .isStream = true, .mentioned = true, .modified = true};
  }

  limit = found.size() + maxUnmentioned;
  auto noteClaim = [&](const core::Specification &claim) {
    llvm::for_each(program.variablesIn(claim.condition), note);
  };
  llvm::for_each(loop.invariants, noteClaim);
  for (const core::Measure &measure : loop.measures)
    llvm::for_each(program.variablesIn(measure.value), note);
  if (routine()) {
    llvm::for_each(program[*routine()].preconditions, noteClaim);
    llvm::for_each(program[*routine()].postconditions, noteClaim);
  }
  for (ArrayRef<core::Stmt> contract : {preconditionsOf(program), postconditionsOf(program)})
    for (const core::Stmt &clause : routine() ? ArrayRef<core::Stmt>() : contract)
      noteClaim(*clause.as<core::Specification>());
  llvm::for_each(scope, note);
  for (uint32_t i = 0; i < program.variables.size() && found.size() < limit && !routine(); ++i)
    if (core::Role role = program.variables[i].role;
        role == core::Role::Code || role == core::Role::Ghost)
      note(VarId(i));

  std::vector<LoopVariable> variables;
  for (auto &[id, variable] : found) {
    Name name = program.nameOf(id);
    variable.isHidden = StringRef(name.text).contains('.') || llvm::any_of(scope, [&](VarId other) {
                          return other > *name.variable && program[other].name == name.text;
                        });
    variables.push_back(variable);
    variable.isFlag = true;
    if (isPartial() && variable.mentioned && program[id].isPartial)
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
    size_t decisions = decisionCount;
    for (unsigned open = 0;;) {
      execute(loop.prelude);
      Term written = evaluate(loop.guard);
      Term guard = decided(written && negation(isCutOff()));
      iterations.push_back({local, guard, snapshot()});
      outer = (outer && local) && guard;
      local = terms.truth(true);
      // Brent's checkpoints: each state is compared with that of the last power of two.
      if (iterations.size() > 1) {
        const Iteration &earlier = iterations[llvm::bit_floor(iterations.size() - 1) - 1];
        Term same = terms.truth(true);
        for (auto [a, b] : llvm::zip(earlier.state, iterations.back().state))
          same = same && equal(a, b);
        repeated = repeated || same;
      }
      open += !written.is(Op::True) || std::exchange(decisions, decisionCount) != decisionCount;
      if (outer.is(Op::False) || repeated.is(Op::True) || open > *options.iterations || fuel < 0) {
        if (!outer.is(Op::False))
          endPath(std::nullopt, stmt.range, /*isGivenUp=*/true);
        result.unfinished = result.unfinished || (reach() && negation(repeated));
        result.repeats = result.repeats || (reach() && repeated);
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
  Site &site = result.sites.emplace_back(
      Site{program, routine(), stmt, *stmt.as<core::Loop>(), loopDepth, variablesOf(stmt)});
  for (LoopVariable &variable : site.variables) {
    variable.now = variable.isFlag ? terms.symbol(program[variable.variable].name)
                                   : arbitrary(variable.variable);
    variable.before =
        variable.modified ? terms.symbolLike(variable.now, variable.now->name) : variable.now;
    variable.initial = (frames.empty() ? initial : frames.back().entryValues)[slotOf(variable)];
    variable.start = values[slotOf(variable)];
  }
  Footprint footprint = program.footprintOf(stmt);
  site.reads = footprint.reads || footprint.chooses;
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
  std::vector<std::pair<VarId, Term>> symbols;
  for (const LoopVariable &variable : site.variables) {
    if (!variable.modified)
      continue;
    Term symbol = terms.symbolLike(variable.now, variable.now->name);
    if (!variable.isFlag)
      symbols.emplace_back(variable.variable, symbol);
    // A variable that is set stays so.
    store(slotOf(variable),
          variable.isFlag ? ite(isZero(symbol), variable.start, terms.numeral(1)) : symbol);
  }
  // A run that has been cut off goes on past an overflow.
  for (auto [variable, symbol] : symbols)
    if (Term range = rangeOf(variable, symbol); !range.is(Op::True))
      result.facts[symbol.key()] = isCutOff() || range;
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
  execute(loop.prelude);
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
  nearestSite = place;
  if (!site.loop.prelude.empty()) {
    site.atExit = known;
    result.facts[site.marker[Exit].key()] = implies(site.marker[Exit], known);
    execute(site.loop.prelude);
    return assume(negation(evaluate(site.loop.guard)));
  }
  Translator translation = translator();
  Term guard = translation.translate(site.loop.guard);
  if (options.streams)
    noteReadings(translation);
  site.atExit = isCutOff() || (known && translation.allSafe() && negation(guard));
  result.facts[site.marker[Exit].key()] = implies(site.marker[Exit], site.atExit);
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
  if (!watching || program.footprintOf(stmt).prints)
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
              store(slotOf(variable), terms.symbolLike(variable.now, variable.now->name));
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
