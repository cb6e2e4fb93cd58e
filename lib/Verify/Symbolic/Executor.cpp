#include "Symbolic/Executor.h"

#include "Logic/TermWalk.h"

#include "imp/Core/Walk.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ErrorHandling.h"

namespace imp::verify {

const InitialState::Entry &InitialState::operator[](StringRef name) {
  auto [entry, isNew] = entries.try_emplace(name.str());
  if (isNew)
    entry->second = {terms.symbol(name), terms.symbol(name)};
  return entry->second;
}

/// Unrolling stops after this many statements, beyond a few passes over the program. Z3 seldom
/// decides a larger formula in time.
static constexpr int64_t baseFuel = 40000;

Executor::Executor(const core::Program &program, InitialState &state,
                   const ExecutionOptions &options)
    : program(program), terms(state.terms), options(options), result{.program = &program},
      outer(terms.truth(true)), local(outer), watching(options.streams != nullptr), fuel(baseFuel) {
  core::walk(program.body, [&](const core::Stmt &) { fuel += 4; });
  if (options.verifying && !options.iterations)
    fuel = INT64_MAX;
  result.unfinished = result.repeats = terms.truth(false);
  size_t count = program.variables.size();
  bool partial = options.meaning.strict && !options.verifying;
  initial.assign(partial ? 2 * count : count, terms.numeral(0));
  for (uint32_t i = 0; i < count; ++i) {
    const core::Variable &variable = program.variables[i];
    if (variable.role == core::Role::Old)
      initial[i] = initial[indexOf(variable.original)];
    if (variable.role != core::Role::Code &&
        (variable.role != core::Role::Ghost || !options.verifying))
      continue;
    auto [value, isSet] = state[variable.name];
    initial[i] = variable.role == core::Role::Code ? arbitraryWord(value) : value;
    if (partial) {
      initial[count + i] = isSet;
      result.facts[isSet.key()] = isNatural(isSet) && isSet <= terms.numeral(1);
    }
  }
  if (options.streams)
    initial[slotOf(Stream::Left)] = options.streams->watched;
  values = initial;
}

Term Executor::arbitraryWord(Term symbol) {
  if (options.meaning.intMode != IntMode::Exact)
    result.facts[symbol.key()] = fitsWord(symbol);
  return symbol;
}

void Executor::demand(ObligationKind kind, SourceRange range, Term claim) {
  if (options.verifying)
    result.goals.push_back({kind, range, reach(), claim, nearestSite});
  require(claim);
}

void Executor::store(size_t slot, Term value) {
  trail.emplace_back(slot, values[slot]);
  values[slot] = value;
}

Translator Executor::translator() const {
  Translator translation(terms, program,
                         {values, ArrayRef(values).drop_front(program.variables.size())});
  if (Streams *streams = options.streams) {
    translation.inputAt = [streams](Term position) { return streams->inputAt(position); };
    translation.position = values[slotOf(Stream::Position)];
  }
  return translation;
}

void Executor::noteReadings(const Translator &translation) {
  for (const Reading &reading : translation.readings)
    result.readings.push_back(
        {arbitraryWord(reading.symbol), reach() && reading.happens, reading.position});
  if (options.streams && !translation.readings.empty())
    store(slotOf(Stream::Position), translation.position);
}

Term Executor::isCutOff() const {
  return watching ? negation(isNatural(values[slotOf(Stream::Left)])) : terms.truth(false);
}

void Executor::print(const core::Print &output) {
  std::vector<Term> printed;
  printed.reserve(output.values.size());
  for (const core::Expr &value : output.values)
    printed.push_back(evaluate(value));
  if (!options.streams)
    return;
  size_t left = slotOf(Stream::Left);
  size_t seen = slotOf(Stream::Seen);
  for (Term token : options.streams->tokensOf(output, printed)) {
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
    if (options.verifying)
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
  Term savedOuter = std::exchange(outer, reach() && condition);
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

void Executor::choose(size_t count, llvm::function_ref<Term(size_t)> guard,
                      llvm::function_ref<void(size_t)> arm) {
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
      store(slotOf(Stream::Position), values[slotOf(Stream::Position)]);
    arm(i);
  };
  inBranch(terms.truth(true), [&] {
    Term noEarlier = terms.truth(true);
    for (size_t i = 0; i <= count; ++i) {
      Term holds = i < count ? guard(i) : terms.truth(true);
      arms.push_back({noEarlier, local, holds, inBranch(holds, [&] { take(i); })});
      outer = reach() && negation(holds);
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
  for (auto [binding, value] : llvm::zip(assignment.bindings, computed)) {
    store(indexOf(binding.variable), value);
    if (values.size() > program.variables.size())
      store(program.variables.size() + indexOf(binding.variable), terms.numeral(1));
  }
}

void Executor::test(const core::Test &test, SourceRange range) {
  Term holds = evaluate(test.condition);
  if (std::optional<ObligationKind> kind = obligationOf(test.claim))
    return demand(*kind, range, holds);
  require(holds);
  if (branchDepth == 0)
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
    if ((options.iterations || !options.verifying) && (outer.is(Op::False) || local.is(Op::False)))
      return;
    if (--fuel < 0) {
      result.unfinished = result.unfinished || reach();
      return assume(terms.truth(false));
    }
    std::visit(Overloaded{
                   [&](const core::Abort &) {
                     if (options.total)
                       demand(ObligationKind::Abort, stmt.range, terms.truth(false));
                     require(terms.truth(false));
                   },
                   [&](const core::Assign &assignment) { assign(assignment); },
                   [&](const core::Test &condition) { test(condition, stmt.range); },
                   [&](const core::Print &output) { print(output); },
                   branch,
                   [&](const core::Loop &) { executeLoop(stmt); },
                   [&](const core::Specification &specification) { check(specification); },
                   [](const OneOf<core::Charge, core::BuiltinCall, core::Fail, core::Store,
                                  core::Scope, core::Exit, core::Call> auto &) {
                     llvm::report_fatal_error("the prover takes the core language, without gas");
                   },
               },
               stmt.node);
  }
}

Execution Executor::run() && {
  assumePreconditions();
  execute(program.body);
  result.ends = reach();
  result.truncated = fuel < 0;
  result.values = std::move(values);
  return std::move(result);
}

Execution execute(const core::Program &program, InitialState &initial,
                  const ExecutionOptions &options) {
  return Executor(program, initial, options).run();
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
