#include "Symbolic/Executor.h"

#include "Logic/TermWalk.h"

#include "imp/Core/Walk.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ErrorHandling.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::verify {

const InitialState::Entry &InitialState::of(StringRef name, Shape shape) {
  auto [entry, isNew] = entries.try_emplace(name.str());
  if (isNew)
    entry->second = {terms.symbol(name, shape), terms.symbol(name), {}, shape};
  while (isNew && !shape.isTotal && entry->second.lengths.size() < shape.rank)
    entry->second.lengths.push_back(terms.symbol(("len(" + name + ")").str()));
  return entry->second;
}

/// Unrolling stops after this many statements, beyond a few passes over the program. Z3 seldom
/// decides a larger formula in time.
static constexpr int64_t baseFuel = 40000;

Executor::Executor(const Lowered &program, Terms &terms, const ExecutionOptions &options)
    : program(program), terms(terms), options(options),
      result{.program = &program, .meaning = options.meaning}, enclosing(terms.truth(true)),
      outer(enclosing), local(outer), watching(options.streams != nullptr), fuel(baseFuel) {
  core::walk(program.code(), [&](const core::Stmt &) { fuel += 4; });
  if (options.verifying && !options.iterations)
    fuel = INT64_MAX;
  result.unfinished = result.repeats = terms.truth(false);
}

void Executor::setUp(InitialState &state) {
  size_t count = program.variables.size();
  bool partial = options.meaning.strict && !options.verifying;
  for (const core::Variable &variable : program.variables)
    initial.push_back(terms.zero(variable.shape));
  initial.resize(partial ? 2 * count : count, terms.numeral(0));
  for (uint32_t i = 0; i < count; ++i) {
    const core::Variable &variable = program.variables[i];
    if (variable.role == core::Role::Old)
      initial[i] = initial[indexOf(*variable.original)];
    if ((variable.role != core::Role::Code &&
         (variable.role != core::Role::Ghost || (!options.verifying && !options.decide))) ||
        program.measuredBy(VarId(i)))
      continue;
    const InitialState::Entry &entry = state.of(variable.name, variable.shape);
    for (auto [place, part] : llvm::enumerate(program.partsOf(VarId(i)))) {
      Term symbol = initial[indexOf(part)] = place == 0 ? entry.value : entry.lengths[place - 1];
      if (Term range = rangeOf(part, symbol); !range.is(Op::True))
        result.facts[symbol.key()] = range;
    }
    if (partial) {
      initial[count + i] = variable.isPartial ? entry.isSet : terms.numeral(1);
      result.facts[entry.isSet.key()] = isNatural(entry.isSet) && entry.isSet <= terms.numeral(1);
    }
  }
  if (options.streams) {
    initial[slotOf(Stream::Left)] = options.streams->watched;
    initial[slotOf(Stream::Choice)] = terms.numeral(-1);
  }
  values = initial;
}

Term Executor::arbitrary(VarId variable) {
  return terms.symbol(program[variable].name, program[variable].shape);
}

void Executor::require(Term condition) {
  if (result.escapes)
    result.escapes = result.escapes || (reach() && negation(condition));
  assume(isCutOff() || condition);
}

void Executor::demand(ObligationKind kind, SourceRange range, Term claim) {
  if (options.verifying)
    result.goals.push_back({kind, range, reach(), claim, nearestSite});
  // One path goes on as if a recursive function had a value.
  if (kind != ObligationKind::Defined && decided(claim).is(Op::False))
    endPath(kind, range);
  require(claim);
}

void Executor::store(size_t slot, Term value) {
  trail.emplace_back(slot, values[slot]);
  values[slot] = value;
}

void Executor::set(VarId variable, ArrayRef<Term> parts) {
  for (auto [part, value] : llvm::zip_equal(program.partsOf(variable), parts))
    store(indexOf(part),
          program[part].shape == Shape{.isTruth = true} ? asFormula(value) : asInteger(value));
  if (isPartial() && program[variable].isPartial)
    store(program.variables.size() + indexOf(variable), terms.numeral(1));
}

void Executor::endPath(std::optional<ObligationKind> failure, SourceRange range, bool isGivenUp) {
  if (options.decide && !result.pathEnd)
    result.pathEnd = {failure, isGivenUp, range, values};
}

void Executor::giveUp(SourceRange range) {
  endPath(std::nullopt, range, /*isGivenUp=*/true);
  result.unfinished = result.unfinished || reach();
  assume(terms.truth(false));
}

Translator Executor::translator() const {
  Translator translation(terms, program,
                         {values, ArrayRef(values).drop_front(program.variables.size())});
  if (Streams *streams = options.streams) {
    translation.inputAt = [streams](Term position) { return streams->inputAt(position); };
    translation.position = values[slotOf(Stream::Position)];
    translation.choicePosition = values[slotOf(Stream::Choice)];
  }
  return translation;
}

void Executor::noteReadings(const Translator &translation) {
  for (Reading reading : translation.readings) {
    if (Term range = verify::rangeOf(reading.symbol, options.meaning); !range.is(Op::True))
      result.facts[reading.symbol.key()] = range;
    reading.happens = reach() && reading.happens;
    result.readings.push_back(reading);
  }
  if (options.streams && !translation.readings.empty()) {
    store(slotOf(Stream::Position), translation.position);
    store(slotOf(Stream::Choice), translation.choicePosition);
  }
}

std::vector<Stream> Executor::streamsOf(const Footprint &footprint) const {
  std::vector<Stream> streams;
  if (options.streams && footprint.reads)
    streams.push_back(Stream::Position);
  if (options.streams && footprint.chooses)
    streams.push_back(Stream::Choice);
  if (options.streams && footprint.prints)
    streams.insert(streams.end(), {Stream::Left, Stream::Seen});
  return streams;
}

Term Executor::isCutOff() const {
  return watching ? negation(isNatural(values[slotOf(Stream::Left)])) : terms.truth(false);
}

void Executor::print(const core::Stmt &stmt, const std::vector<Term> &printed) {
  if (options.decide && !result.pathEnd)
    result.printed.emplace_back(&stmt, printed);
  if (!options.streams)
    return;
  size_t left = slotOf(Stream::Left);
  size_t seen = slotOf(Stream::Seen);
  const auto *array = stmt.as<core::BuiltinCall>();
  for (Term token :
       array ? std::vector{options.streams->tokenOf(printed, program[array->arguments[0]].shape)}
             : options.streams->tokensOf(*stmt.as<core::Print>(), printed)) {
    store(seen, ite(isZero(values[left]), token, values[seen]));
    store(left, values[left] + -1);
  }
}

void Executor::demandSafety(const Translator &translation) {
  for (const Hazard &hazard : translation.hazards) {
    if (hazard.kind)
      demand(*hazard.kind, hazard.range, hazard.safe);
    else
      require(hazard.safe);
  }
}

void Executor::check(const core::Specification &specification, bool endsIteration) {
  if (std::optional<ObligationKind> kind = obligationOf(specification.claim, endsIteration);
      kind && options.verifying)
    demand(*kind, specification.range, evaluate(specification.condition));
}

void Executor::assumePreconditions() {
  for (const core::Stmt &stmt : preconditionsOf(program))
    if (options.verifying || options.decide)
      assume(result.assumptions.emplace_back(evaluate(stmt.as<core::Specification>()->condition)));
  if (options.precondition)
    assume(result.assumptions.emplace_back(options.precondition));
  if (!options.iterations)
    return;
  // A variable that the precondition fixes lets unrolling go as far as the run does.
  TermMap<Term> fixed;
  for (Term fact : conjuncts(local))
    if (fact.is(Op::Eq) && fact[0].is(Op::Symbol) && fact[1].is(Op::Numeral))
      fixed[fact[0].key()] = fact[1];
  values = substituteAll(values, fixed);
}

Executor::Branch Executor::inBranch(Term condition, Action action) {
  size_t mark = trail.size();
  Term savedOuter = std::exchange(outer, (outer && local) && condition);
  Term savedLocal = std::exchange(local, terms.truth(true));
  ++branchDepth;
  action();
  --branchDepth;
  Branch branch{.ends = std::exchange(local, savedLocal)};
  outer = savedOuter;
  for (; trail.size() > mark; trail.pop_back()) {
    auto [slot, previous] = trail.back();
    branch.changes.try_emplace(slot, std::exchange(values[slot], previous));
  }
  return branch;
}

Term Executor::decided(Term guard) {
  if (!options.decide || result.pathEnd || guard.is(Op::True) || guard.is(Op::False))
    return guard;
  ++decisionCount;
  bool holds = options.decide(reach() && factsAbout({reach(), guard}, {&result}), guard);
  assume(holds ? guard : negation(guard));
  return terms.truth(holds);
}

void Executor::choose(size_t count, llvm::function_ref<Term(size_t)> guard,
                      llvm::function_ref<void(size_t)> arm) {
  if (options.decide) {
    size_t taken = 0;
    while (taken < count && !result.pathEnd && decided(guard(taken)).is(Op::False))
      ++taken;
    return arm(taken);
  }
  struct Taken {
    Term noEarlier; ///< No earlier guard holds.
    Term safe;
    Term guard;
    Branch branch;
  };
  std::vector<Taken> arms;
  // What the guards have read counts among the changes of the arm that is taken.
  size_t firstReading = result.readings.size();
  auto take = [&](size_t i) {
    if (options.streams && result.readings.size() > firstReading)
      for (Stream stream : {Stream::Position, Stream::Choice})
        store(slotOf(stream), values[slotOf(stream)]);
    arm(i);
  };
  inBranch(terms.truth(true), [&] {
    Term noEarlier = terms.truth(true);
    for (size_t i = 0; i <= count; ++i) {
      Term holds = i < count ? guard(i) : terms.truth(true);
      arms.push_back({noEarlier, local, holds, inBranch(holds, [&] { take(i); })});
      outer = (outer && local) && negation(holds);
      local = terms.truth(true);
      noEarlier = noEarlier && negation(holds);
    }
  });

  // From the last arm back. Each value is right given that no guard before arm `from` holds, so
  // an arm that leaves a variable alone costs nothing for it.
  std::map<size_t, std::pair<size_t, Term>> merged;
  auto valueFrom = [&](size_t slot, size_t wanted) {
    auto found = merged.find(slot);
    if (found == merged.end())
      return values[slot];
    auto [from, value] = found->second;
    return from == wanted ? value : ite(arms[from].noEarlier, value, values[slot]);
  };
  Term ends = terms.truth(true);
  for (size_t i = arms.size(); i-- > 0;) {
    ends = arms[i].safe && ite(arms[i].guard, arms[i].branch.ends, ends);
    for (auto [slot, value] : arms[i].branch.changes)
      if (!arms[i].branch.ends.is(Op::False))
        merged[slot] = {i, ite(arms[i].guard, value, valueFrom(slot, i + 1))};
  }
  assume(ends);
  for (const auto &entry : merged)
    store(entry.first, valueFrom(entry.first, 0));
}

void Executor::branchOn(Term condition, Action then, Action otherwise) {
  choose(1, [&](size_t) { return condition; }, [&](size_t i) { i == 0 ? then() : otherwise(); });
}

void Executor::assign(const core::Assign &assignment) {
  llvm::SmallVector<Term, 2> computed;
  for (const core::Binding &binding : assignment.bindings)
    computed.push_back(evaluate(binding.value));
  for (auto [binding, value] : llvm::zip(assignment.bindings, computed))
    set(binding.variable, value);
}

void Executor::callBuiltin(const core::Stmt &stmt) {
  const core::BuiltinCall &call = *stmt.as<core::BuiltinCall>();
  Translator translation = translator();
  std::vector<Term> parts;
  for (VarId argument : call.arguments)
    llvm::append_range(parts, translation.partsOf(argument));
  switch (call.callee) {
  case core::Builtin::CreateArray:
    parts = translation.createArray(program[call.results[0]].shape, parts, stmt.range);
    demandSafety(translation);
    [[fallthrough]];
  // What has been moved is never read again.
  case core::Builtin::CopyArray:
  case core::Builtin::MoveArray:
    return set(call.results[0], parts);
  case core::Builtin::SameArrays:
    return set(call.results[0], areSame(ArrayRef(parts).take_front(parts.size() / 2),
                                        ArrayRef(parts).take_back(parts.size() / 2),
                                        program[call.arguments[0]].shape));
  case core::Builtin::PrintArray:
    return print(stmt, parts);
  case core::Builtin::GasLeft:
  case core::Builtin::Charge:
  case core::Builtin::AllSet:
  case core::Builtin::Recurrence:
  case core::Builtin::Product:
  case core::Builtin::MakeArray:
  case core::Builtin::ChooseNumber:
  case core::Builtin::ChooseTruth:
    break;
  }
  llvm::report_fatal_error("the program was not lowered for a proof");
}

void Executor::exit(core::Label label) {
  if (result.escapes &&
      !llvm::is_contained(llvm::map_range(scopes, [](const OpenScope &it) { return it.label; }),
                          label))
    return require(terms.truth(false));
  Term path = outer && local;
  auto target = scopes.rbegin();
  for (; target->label != label; ++target)
    path = target->approach && path;
  Branch &leaving = target->exits.emplace_back(Branch{path});
  for (const auto &change : ArrayRef(trail).drop_front(target->trailSize))
    leaving.changes[change.first] = values[change.first];
  assume(terms.truth(false));
}

void Executor::execute(const core::Scope &scope) {
  size_t siteCount = result.sites.size();
  Term approach = outer && local;
  scopes.push_back({scope.label, trail.size(), approach});
  Branch merged = inBranch(terms.truth(true), [&] {
    llvm::SaveAndRestore inside(enclosing, reach());
    outer = terms.truth(true);
    execute(scope.body);
  });
  std::vector<Branch> exits = std::move(scopes.back().exits);
  scopes.pop_back();

  for (Branch &leaving : llvm::reverse(exits)) {
    if (merged.ends.is(Op::False))
      std::swap(merged, leaving);
    if (leaving.ends.is(Op::False))
      continue;
    // A way out of some iteration does not exclude the way past the loop, so either may be taken.
    bool isFree = options.verifying && result.sites.size() > siteCount;
    Term taken = isFree ? terms.symbol("leaves", Sort::Bool) : leaving.ends;
    merged.ends = isFree ? ite(taken, leaving.ends, merged.ends) : leaving.ends || merged.ends;
    for (const auto &change : leaving.changes)
      merged.changes.try_emplace(change.first, values[change.first]);
    for (auto &[slot, value] : merged.changes)
      value = ite(taken, leaving.changes.try_emplace(slot, values[slot]).first->second, value);
  }
  assume(merged.ends);
  for (auto [slot, value] : merged.changes)
    store(slot, value);
}

void Executor::test(const core::Test &test, SourceRange range) {
  Term holds = evaluate(test.condition);
  if (std::optional<ObligationKind> kind = obligationOf(test.claim))
    return demand(*kind, range, holds);
  if (decided(holds).is(Op::False))
    endPath(std::nullopt, range);
  require(holds);
  if (branchDepth == 0 && frames.empty())
    result.assumptions.push_back(holds);
}

void Executor::execute(ArrayRef<core::Stmt> statements) {
  auto branch = [&](const core::If &choice) {
    size_t count = choice.arms.size();
    choose(
        count, [&](size_t i) { return evaluate(choice.arms[i].guard); },
        [&](size_t i) { execute(i < count ? choice.arms[i].body : choice.otherwise); });
  };
  for (const core::Stmt &stmt : statements) {
    // Only the listing of obligations needs code that no run reaches.
    if ((options.iterations || !options.verifying) && reach().is(Op::False))
      return;
    if (--fuel < 0)
      return giveUp(stmt.range);
    std::visit(Overloaded{
                   [&](const core::Abort &) {
                     if (options.total || options.decide)
                       demand(ObligationKind::Abort, stmt.range, terms.truth(false));
                     require(terms.truth(false));
                   },
                   [&](const core::Assign &assignment) { assign(assignment); },
                   [&](const core::Test &condition) { test(condition, stmt.range); },
                   [&](const core::Store &assignment) {
                     store(indexOf(assignment.array()), evaluate(assignment));
                   },
                   [&](const core::Print &output) {
                     std::vector<Term> printed;
                     printed.reserve(output.values.size());
                     for (const core::Expr &value : output.values)
                       printed.push_back(evaluate(value));
                     print(stmt, printed);
                   },
                   branch,
                   [&](const core::Loop &) { executeLoop(stmt); },
                   [&](const core::Specification &specification) { check(specification); },
                   [&](const core::Fail &fail) {
                     // It is for the caller of the entry to catch what that throws.
                     if (fail.reason == core::Fail::Reason::NoResult || !program.entry)
                       demand(fail.reason == core::Fail::Reason::NoResult
                                  ? ObligationKind::Result
                                  : ObligationKind::Uncaught,
                              stmt.range, terms.truth(false));
                     require(terms.truth(false));
                   },
                   [&](const core::Scope &scope) { execute(scope); },
                   [&](const core::Exit &jump) { exit(jump.label); },
                   [&](const core::Call &it) { call(it, stmt.range); },
                   [&](const core::BuiltinCall &) { callBuiltin(stmt); },
                   [](const core::Charge &) {},
               },
               stmt.node);
  }
}

Execution Executor::run(InitialState &state) && {
  setUp(state);
  assumePreconditions();
  execute(program.body);
  return finish();
}

Execution Executor::finish() {
  result.ends = reach();
  result.truncated = fuel < 0;
  result.values = std::move(values);
  return std::move(result);
}

Execution execute(const Lowered &program, InitialState &initial, const ExecutionOptions &options) {
  return Executor(program, initial.terms, options).run(initial);
}

Execution executeRoutine(const Lowered &program, ProcedureId routine, std::vector<Term> values,
                         const Meaning &meaning) {
  ExecutionOptions options{.meaning = meaning};
  Terms &terms = *values.front()->store;
  return Executor(program, terms, options).run(routine, std::move(values));
}

Term factsAbout(ArrayRef<Term> formulas, ArrayRef<const Execution *> executions) {
  Term all = formulas.front()->store->truth(true);
  std::vector<Term> pending = formulas;
  llvm::DenseSet<const Node *> seen;
  while (!pending.empty()) {
    Term next = pending.back();
    pending.pop_back();
    if (!seen.insert(next.key()).second)
      continue;
    llvm::append_range(pending, next->operands());
    for (const Execution *execution : executions)
      if (Term fact = next.is(Op::Symbol) ? execution->facts.lookup(next.key()) : Term())
        all = all && pending.emplace_back(fact);
  }
  return all;
}

} // namespace imp::verify
