// The executor's two ways with a loop: unrolling it and cutting it.
#include "Symbolic/Executor.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::verify {

/// How many variables that a loop never mentions its invariants may speak of.
static constexpr size_t maxBystanders = 10;

std::vector<LoopVariable> Executor::variablesOf(StmtId loop) {
  llvm::MapVector<uint32_t, LoopVariable> found;
  size_t limit = SIZE_MAX;
  auto note = [&](VarId id) {
    if (program[id].role != Role::Bound && found.size() < limit &&
        (options.verifying || program[id].role == Role::Code))
      found.insert({indexOf(id), {.variable = id, .mentioned = limit == SIZE_MAX}});
  };
  auto noteAll = [&](ExprId root) {
    walk(program, root, [&](const Expr &expr) {
      if (expr.kind == ExprKind::Variable || expr.kind == ExprKind::Old)
        note(expr.variable);
    });
  };
  walk(program, loop, [&](StmtId id) {
    forEachOwnExpr(program[id], noteAll);
    if (const auto *assignment = program[id].as<Assign>())
      for (const Binding &binding : assignment->bindings) {
        note(binding.variable);
        found[indexOf(binding.variable)].modified = true;
      }
  });
  auto noteStream = [&](Stream stream) {
    VarId id = variableOf(program, stream);
    found[indexOf(id)] = {.variable = id, .isStream = true, .mentioned = true, .modified = true};
  };
  StreamUse use = options.streams ? streamUse(program, loop) : StreamUse();
  if (use.reads)
    noteStream(Stream::Position);
  if (use.prints) {
    noteStream(Stream::Left);
    noteStream(Stream::Seen);
  }
  limit = found.size() + maxBystanders;
  for (const Clause &clause : program[loop].as<While>()->clauses)
    noteAll(clause.expr);
  for (const Clause &clause : program.contract)
    noteAll(clause.expr);
  for (uint32_t i = 0; i < program.variableCount() && found.size() < limit; ++i)
    note(VarId(i));

  std::vector<LoopVariable> variables;
  for (auto &[index, variable] : found) {
    variables.push_back(variable);
    variable.isFlag = true;
    if (values.size() > program.variableCount() && variable.mentioned && !variable.isStream)
      variables.push_back(variable);
  }
  return variables;
}

size_t Executor::slotOf(const LoopVariable &variable) const {
  return indexOf(variable.variable) + (variable.isFlag ? program.variableCount() : 0);
}

std::vector<Term> Executor::startTurn(const While &loop) {
  std::vector<Term> measures;
  for (const Clause &clause : loop.clauses)
    if (clause.claim == Claim::Decreases && options.total)
      demand(ObligationKind::MeasureBounded, clause.range,
             isNatural(measures.emplace_back(specify(clause.expr))));
  return measures;
}

void Executor::endTurn(const While &loop, ArrayRef<Term> measures) {
  demandAll(loop.clauses, Claim::Invariant, ObligationKind::InvariantPreserved);
  for (const Clause &clause : loop.clauses)
    if (clause.claim == Claim::Decreases && options.total) {
      demand(ObligationKind::MeasureDecreases, clause.range,
             specify(clause.expr) < measures.front());
      measures = measures.drop_front();
    }
}

void Executor::unroll(StmtId id) {
  const While &loop = *program[id].as<While>();
  std::vector<size_t> slots;
  for (const LoopVariable &variable : variablesOf(id))
    if (variable.modified)
      slots.push_back(slotOf(variable));
  auto snapshot = [&] {
    std::vector<Term> state;
    state.reserve(slots.size());
    for (size_t slot : slots)
      state.push_back(values[slot]);
    return state;
  };
  struct Turn {
    Term arrives; ///< The turn before has ended, and the guard has a value.
    Term guard;
    std::vector<Term> state;
  };
  std::vector<Turn> turns;
  demandAll(loop.clauses, Claim::Invariant, ObligationKind::InvariantEntry);
  inBranch(terms.truth(true), [&] {
    Term repeated = terms.truth(false);
    for (unsigned open = 0;;) {
      Term written = evaluate(loop.guard);
      Term guard = written && negation(isCutOff());
      turns.push_back({local, guard, snapshot()});
      outer = reach() && guard;
      local = terms.truth(true);
      // Brent's checkpoints: each state is compared with that of the last power of two.
      if (turns.size() > 1) {
        const Turn &earlier = turns[llvm::bit_floor(turns.size() - 1) - 1];
        Term same = terms.truth(true);
        for (auto [a, b] : llvm::zip(earlier.state, turns.back().state))
          same = same && equal(a, b);
        repeated = repeated || same;
      }
      open += !written.is(Op::True);
      if (outer.is(Op::False) || repeated.is(Op::True) || open > *options.turns || fuel < 0) {
        result.unfinished = result.unfinished || (outer && negation(repeated));
        result.repeats = result.repeats || (outer && repeated);
        return;
      }
      std::vector<Term> measures = startTurn(loop);
      execute(loop.body);
      endTurn(loop, measures);
    }
  });
  Term ends = terms.truth(false);
  std::vector<Term> state = turns.back().state;
  for (const Turn &turn : llvm::reverse(turns)) {
    ends = turn.arrives && implies(turn.guard, ends);
    for (auto [value, here] : llvm::zip(state, turn.state))
      value = ite(turn.guard, value, here);
  }
  assume(ends);
  for (auto [slot, value] : llvm::zip(slots, state))
    store(slot, value);
}

Site &Executor::openSite(StmtId id) {
  Site &site = result.sites.emplace_back(Site{id, loopDepth, variablesOf(id)});
  for (LoopVariable &variable : site.variables) {
    const std::string &name = program[variable.variable].name;
    variable.now = terms.symbol(name);
    variable.before = variable.modified ? terms.symbol(name) : variable.now;
    variable.initial = initial[slotOf(variable)];
    variable.start = values[slotOf(variable)];
  }
  site.reads = options.streams && streamUse(program, id).reads;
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
  Translator translation = translator(specificationMeaning(options.meaning));
  Term known = terms.truth(true);
  for (const Clause &clause : program[site.loop].as<While>()->clauses)
    if (clause.claim == Claim::Invariant && options.verifying)
      known = known && translation.translate(clause.expr);
  return translation.allSafe() && known;
}

std::vector<Term> Executor::enterAnyTurn(Site &site) {
  const While &loop = *program[site.loop].as<While>();
  assume(havoc(site, Head));
  record(site, Head);
  Translator translation = translator(options.meaning);
  translation.translate(loop.guard);
  site.guardIsSafe = isCutOff() || translation.allSafe();
  site.guard = evaluate(loop.guard) && negation(isCutOff());
  assume(site.guard);
  return startTurn(loop);
}

void Executor::cutWhile(Site &site) {
  const While &loop = *program[site.loop].as<While>();
  inBranch(terms.truth(true), [&] {
    std::vector<Term> measures = enterAnyTurn(site);
    site.bodyEnds = inBranch(terms.truth(true), [&] {
                      execute(loop.body);
                      record(site, Back);
                      endTurn(loop, measures);
                    }).ends;
  });
}

/// The body is executed once, for a turn that is either the first or any later one.
void Executor::cutRepeat(Site &site) {
  const While &loop = *program[site.loop].as<While>();
  Term first = terms.symbol("first", Sort::Bool);
  std::vector<Term> measures;
  inBranch(terms.truth(true), [&] {
    branchOn(first, [] {}, [&] { measures = enterAnyTurn(site); });
    execute(loop.body);
    inBranch(first, [&] {
      record(site, Entry);
      demandAll(loop.clauses, Claim::Invariant, ObligationKind::InvariantEntry);
    });
    assume(negation(first));
    record(site, Back);
    endTurn(loop, measures);
  });
}

void Executor::leave(Site &site, size_t place) {
  Term known = havoc(site, Exit);
  record(site, Exit);
  Translator translation = translator(options.meaning);
  Term guard = translation.translate(program[site.loop].as<While>()->guard);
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

void Executor::executeLoop(StmtId id) {
  if (!watching || streamUse(program, id).prints)
    return options.turns ? unroll(id) : cut(id);
  // A run that has been cut off skips this loop, and no other run is cut off inside it.
  auto loop = [&] {
    llvm::SaveAndRestore quiet(watching, false);
    executeLoop(id);
  };
  branchOn(negation(isCutOff()), loop, [] {});
}

void Executor::cut(StmtId id) {
  const While &loop = *program[id].as<While>();
  demandAll(loop.clauses, Claim::Invariant, ObligationKind::InvariantEntry);
  size_t place = result.sites.size();
  Site &site = openSite(id);
  record(site, Entry);
  ++loopDepth;
  if (!options.unfoldings)
    cutWhile(site);
  // while b do S  =  if b then (S; while b do S). The last unfolding leaves the branch unknown.
  Branch once;
  if (!options.verifying)
    once = inBranch(terms.truth(true), [&] {
      auto turn = [&] {
        if (unfolded == options.unfoldings.value_or(0)) {
          for (const LoopVariable &variable : site.variables)
            if (variable.modified)
              store(slotOf(variable), terms.symbol(variable.now->name));
          return assume(terms.symbol("ended", Sort::Bool));
        }
        ++unfolded;
        execute(loop.body);
        executeLoop(id);
        --unfolded;
      };
      branchOn(evaluate(loop.guard) && negation(isCutOff()), turn, [] {});
    });
  --loopDepth;
  leave(site, place);
  if (!options.verifying)
    stateUnfolding(site, once);
}

void Executor::executeRepeat(const Repeat &repeat) {
  const Stmt &loop = program[repeat.loop];
  if (options.turns || !options.verifying || !loop.before.empty() || !loop.after.empty()) {
    execute(repeat.body);
    return execute(repeat.loop);
  }
  size_t place = result.sites.size();
  Site &site = openSite(repeat.loop);
  ++loopDepth;
  cutRepeat(site);
  --loopDepth;
  leave(site, place);
}

} // namespace imp::verify
