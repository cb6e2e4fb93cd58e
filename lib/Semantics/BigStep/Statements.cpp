// The rules of statements. Where a premise ends abruptly and no rule here takes that up, the later
// ones are left out and the conclusion has its outcome.
#include "Evaluator.h"

namespace imp {

bool Evaluator::execute(StmtId id) {
  const Stmt &stmt = program[id];
  begin(id);
  auto apply = Overloaded{
      [&](const While &loop) { return executeLoop(id, loop); },
      [&](const OneOf<Skip, Abort, Assign, Test, Sequence, If, Repeat, Print, For, Block, Invoke,
                      Return, Jump, Throw, Try> auto &node) { return execute(stmt, node); },
      [](const Invalid &) -> bool { llvm_unreachable("the program has errors"); },
  };
  bool isNormal = spend(1, stmt.range) && check(stmt.before, Claim::Assertion) &&
                  std::visit(apply, stmt.node) && check(stmt.after, Claim::Assertion);
  if (observer && outcome != Outcome::Stopped)
    observer->conclude(outcome, stop.value);
  return isNormal;
}

// Skip:  <skip,σ> ⇓ σ
bool Evaluator::execute(const Stmt &stmt, const Skip &) { return charge(stmt.range); }

// No rule concludes `abort`.
bool Evaluator::execute(const Stmt &stmt, const Abort &) {
  return charge(stmt.range) && stuck(StopKind::Abort, stmt.range);
}

// Assign:  <a,σ> ⇓ n  ⟹  <x := a,σ> ⇓ σ[x↦n]
bool Evaluator::execute(const Stmt &stmt, const Assign &assign) {
  if (!charge(stmt.range))
    return false;
  ArrayRef<Binding> bindings = assign.bindings;
  for (const Binding &binding : bindings)
    if (binding.element || program[binding.variable].shape.isArray())
      return assignAll(bindings);
  llvm::SmallVector<Integer, 2> values;
  for (const Binding &binding : bindings)
    if (!evaluate(binding.value, values.emplace_back()))
      return false;
  for (size_t i = 0; i < values.size(); ++i)
    store.setScalar(bindings[i].variable, std::move(values[i]));
  return true;
}

// Store:  <i,σ> ⇓ n,  <e,σ> ⇓ v,  n is an index of σ(a)  ⟹  <a[i] := e,σ> ⇓ σ[a↦σ(a)[n↦v]]
bool Evaluator::assignAll(ArrayRef<Binding> bindings) {
  llvm::SmallVector<Place, 2> places(bindings.size());
  llvm::SmallVector<Value, 2> values(bindings.size());
  for (size_t i = 0; i < bindings.size(); ++i) {
    places[i].variable = bindings[i].variable;
    if (bindings[i].element && !evaluatePlace(program[*bindings[i].element], places[i]))
      return false;
  }
  for (size_t i = 0; i < bindings.size(); ++i)
    if (!evaluate(bindings[i].value, values[i]))
      return false;
  for (const Place &place : places)
    if (!checkBounds(place))
      return false;
  for (size_t i = 0; i < bindings.size(); ++i)
    storeAt(places[i], std::move(values[i]));
  return true;
}

// Test:  <b,σ> ⇓ true  ⟹  <?b,σ> ⇓ σ
bool Evaluator::execute(const Stmt &stmt, const Test &test) {
  bool holds = false;
  return charge(stmt.range) && evaluate(test.condition, holds) &&
         (holds || stuck(StopKind::FailedTest, stmt.range, test.claim));
}

// Print:  <a,σ> ⇓ v  ⟹  <print a,σ> ⇓ σ
bool Evaluator::execute(const Stmt &stmt, const Print &print) {
  if (!charge(stmt.range))
    return false;
  std::string line;
  for (const PrintItem &item : print.items) {
    Value value;
    if (item.value && !evaluate(*item.value, value))
      return false;
    line += item.value ? toString(value, shapeOf(program[*item.value])) : item.text.str();
  }
  if (meaning.endsLines && !line.ends_with('\n'))
    line += '\n';
  console.write(line);
  return true;
}

// Seq:  <S1,σ> ⇓ σ'',  <S2,σ''> ⇓ σ'  ⟹  <S1; S2,σ> ⇓ σ'
bool Evaluator::execute(const Stmt &, const Sequence &sequence) {
  for (size_t i = 0; i < sequence.items.size(); ++i) {
    if (i > 0 && i + 1 < sequence.items.size())
      beginRest();
    if (!execute(sequence.items[i]))
      return false;
  }
  return true;
}

// If-True:   <b,σ> ⇓ true,   <S1,σ> ⇓ σ'  ⟹  <if b then S1 else S2,σ> ⇓ σ'
// If-False:  <b,σ> ⇓ false,  <S2,σ> ⇓ σ'  ⟹  <if b then S1 else S2,σ> ⇓ σ'
bool Evaluator::execute(const Stmt &, const If &choice) {
  for (const Arm &arm : choice.arms) {
    if (&arm != &choice.arms.front())
      beginRest();
    bool holds = false;
    if (!evaluate(arm.guard, holds))
      return false;
    if (holds)
      return execute(arm.body);
  }
  return execute(choice.otherwise);
}

// While-False:  <b,σ> ⇓ false  ⟹  <while b do S,σ> ⇓ σ
// While-True:   <b,σ> ⇓ true,  <S,σ> ⇓ σ'',  <while b do S,σ''> ⇓ σ'  ⟹  <while b do S,σ> ⇓ σ'
// While-Continue:  the same, where <S,σ> ⇓ <continue,σ''>
// While-Break:  <b,σ> ⇓ true,  <S,σ> ⇓ <break,σ'>  ⟹  <while b do S,σ> ⇓ σ'
bool Evaluator::executeLoop(StmtId id, const While &loop) {
  SourceRange range = program[id].range;
  std::vector<Integer> measures;
  if (!check(loop.clauses, Claim::Invariant))
    return false;
  for (uint64_t start = work;; beginRest()) {
    if (options.watcher) {
      LoopWatcher::Action action = options.watcher->atHead(id, work - start, configuration);
      if (action != LoopWatcher::Action::Continue)
        return action == LoopWatcher::Action::LoopDone ? charge(range)
                                                       : stuck(StopKind::Halted, range);
    }
    bool holds = false;
    if (!evaluate(loop.guard, holds))
      return false;
    if (!holds)
      return charge(range);
    if (options.checksSpecs && !checkMeasures(loop, measures, /*atStart=*/true))
      return false;
    if (!execute(loop.body) && !absorb(Outcome::Continue))
      return absorb(Outcome::Break);
    if ((loop.step && !execute(*loop.step)) ||
        !check(loop.clauses, Claim::Invariant, /*endsIteration=*/true) ||
        (options.checksSpecs && !checkMeasures(loop, measures, /*atStart=*/false)))
      return false;
  }
}

// Repeat:  <S,σ> ⇓ σ'',  <while not b do S,σ''> ⇓ σ'  ⟹  <repeat S until b,σ> ⇓ σ'
bool Evaluator::execute(const Stmt &, const Repeat &repeat) {
  if (!execute(repeat.body) && !absorb(Outcome::Continue))
    return absorb(Outcome::Break);
  return execute(repeat.loop);
}

// For:  <S1,σ> ⇓ σ'',  <while b do S,σ''> ⇓ σ'  ⟹  <for (S1; b; S2) S,σ> ⇓ σ'
// The loop runs S2 after each turn.
bool Evaluator::execute(const Stmt &, const For &loop) {
  store.open(loop.locals);
  bool isNormal = execute(loop.start) && execute(loop.loop);
  store.close(loop.locals);
  return isNormal;
}

// Block:  <S,σ[x↦0]> ⇓ σ'  ⟹  <var x in S end,σ> ⇓ σ' without x
bool Evaluator::execute(const Stmt &, const Block &block) {
  store.open(block.locals);
  bool isNormal = execute(block.body);
  store.close(block.locals);
  return isNormal;
}

// Break, Continue, Halt:  <j,σ> ⇓ <j,σ>
bool Evaluator::execute(const Stmt &stmt, const Jump &jump) {
  if (!charge(stmt.range))
    return false;
  switch (jump.kind) {
  case Jump::Kind::Break:
    return endAbruptly(Outcome::Break);
  case Jump::Kind::Continue:
    return endAbruptly(Outcome::Continue);
  case Jump::Kind::Halt:
    return endAbruptly(Outcome::Halt);
  }
  llvm_unreachable("unknown jump");
}

// Throw:  <a,σ> ⇓ n  ⟹  <throw a,σ> ⇓ <throw n,σ>
bool Evaluator::execute(const Stmt &stmt, const Throw &raise) {
  Integer value;
  if (!charge(stmt.range) || (raise.value && !evaluate(*raise.value, value)))
    return false;
  stop = {.kind = StopKind::Uncaught, .range = stmt.range, .value = std::move(value)};
  return endAbruptly(Outcome::Throw);
}

// Try-Normal:  <S1,σ> ⇓ σ'  ⟹  <try S1 catch (x) S2,σ> ⇓ σ'
// Try-Catch:   <S1,σ> ⇓ <throw n,σ''>,  <S2,σ''[x↦n]> ⇓ σ'
//                ⟹  <try S1 catch (x) S2,σ> ⇓ σ' without x
bool Evaluator::execute(const Stmt &, const Try &attempt) {
  if (execute(attempt.body))
    return true;
  if (!absorb(Outcome::Throw))
    return false;
  if (!attempt.caught)
    return execute(attempt.handler);
  store.open(*attempt.caught);
  store.setScalar(*attempt.caught, stop.value);
  bool isNormal = execute(attempt.handler);
  store.close(*attempt.caught);
  return isNormal;
}

} // namespace imp
