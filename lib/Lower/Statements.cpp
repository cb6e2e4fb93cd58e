// Control flow.
#include "Lowerer.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::lowering {

void Lowerer::emit(decltype(core::Stmt::node) node, SourceRange range, bool isSynthetic) {
  out->push_back({std::move(node), range, isSynthetic});
}

core::Block Lowerer::collect(llvm::function_ref<void()> fill) {
  core::Block block;
  llvm::SaveAndRestore inner(out, &block);
  fill();
  return std::exchange(block, {});
}

void Lowerer::assign(VarId variable, core::Expr value, SourceRange range) {
  emit(core::Assign{{{variable, std::move(value)}}}, range);
}

void Lowerer::when(Condition guard, SourceRange range, llvm::function_ref<void()> fill) {
  emit(core::If{{{std::move(guard), collect(fill)}}}, range);
}

/// Takes out each exit to `label` that the block would end with anyway, and counts them.
static unsigned dropFinalExits(core::Block &block, core::Label label) {
  if (block.empty())
    return 0;
  if (auto *exit = block.back().as<core::Exit>(); exit && exit->label == label) {
    // A debugger still stops at the jump.
    if (block.back().isSynthetic)
      block.pop_back();
    else
      block.back().node = core::Assign{};
    return 1;
  }
  unsigned count = 0;
  if (auto *choice = block.back().as<core::If>()) {
    for (core::Arm &arm : choice->arms)
      count += dropFinalExits(arm.body, label);
    count += dropFinalExits(choice->otherwise, label);
  }
  return count;
}

void Lowerer::scope(SourceRange range, llvm::function_ref<void(Target &)> fill) {
  Target target;
  llvm::SaveAndRestore outer(targets);
  auto start = static_cast<ptrdiff_t>(out->size());
  fill(target);
  if (target.uses == 0 || target.uses == dropFinalExits(*out, target.label))
    return;
  core::Block body(std::make_move_iterator(out->begin() + start),
                   std::make_move_iterator(out->end()));
  out->resize(start);
  emit(core::Scope{target.label, std::move(body)}, range);
}

void Lowerer::exitTo(Target &target, SourceRange range, bool isSynthetic) {
  if (target.uses++ == 0)
    target.label = result.addLabel();
  emit(core::Exit{target.label}, range, isSynthetic);
}

void Lowerer::charge(SourceRange range) {
  if (countsGas)
    emit(core::Charge{}, range, false);
}

void Lowerer::clear(ArrayRef<VarId> variables, SourceRange range) {
  core::Assign zeros;
  for (VarId source : variables) {
    Shape shape = program[source].shape;
    if (shape.isArray())
      createArray(variableOf(source), std::vector(shape.isTotal ? 0 : shape.rank, number(0, range)),
                  range);
    else
      zeros.bindings.push_back({variableOf(source), number(0, range)});
  }
  if (!zeros.bindings.empty())
    emit(std::move(zeros), range);
}

void Lowerer::lower(StmtId id) {
  const Stmt &stmt = program[id];
  specify(stmt.before, Claim::Assertion);
  std::visit([&](const auto &node) { lower(id, node); }, stmt.node);
  specify(stmt.after, Claim::Assertion);
}

// A `skip` that is written stays, for a debugger to stop at.
void Lowerer::lower(StmtId id, const Skip &) {
  SourceRange range = program[id].range;
  charge(range);
  if (range.begin != range.end)
    emit(core::Assign{}, range, false);
}

void Lowerer::lower(StmtId id, const Abort &) {
  charge(program[id].range);
  emit(core::Abort{}, program[id].range, false);
}

void Lowerer::lower(StmtId id, const Test &test) {
  charge(program[id].range);
  emit(core::Test{test.claim, condition(test.condition)}, program[id].range, false);
}

void Lowerer::lower(StmtId, const Sequence &sequence) {
  for (StmtId item : sequence.items)
    lower(item);
}

// A guard that needs statements begins another If. They stand in a row, however many there are.
void Lowerer::lower(StmtId id, const If &choice) {
  SourceRange range = program[id].range;
  scope(range, [&](Target &end) {
    core::If lowered;
    for (const Arm &arm : choice.arms) {
      if (!lowered.arms.empty() && needsStatements(arm.guard)) {
        for (core::Arm &earlier : lowered.arms)
          llvm::append_range(earlier.body, collect([&] { exitTo(end, range); }));
        emit(std::exchange(lowered, {}), range, false);
      }
      Condition guard = condition(arm.guard);
      lowered.arms.push_back(
          {std::move(guard), collect([&] { lower(arm.body); }), program[arm.guard].range});
    }
    lowered.otherwise = collect([&] { lower(choice.otherwise); });
    emit(std::move(lowered), range, false);
  });
}

// While-False is charged after its guard.
void Lowerer::lower(StmtId id, const While &loop, bool startsInBody) {
  SourceRange range = program[id].range;
  scope(range, [&](Target &end) {
    core::Loop lowered{
        .guardRange = program[loop.guard].range, .startsInBody = startsInBody, .origin = id};
    lowered.prelude = collect([&] { lowered.guard = condition(loop.guard); });
    lowered.body = collect([&] {
      scope(range, [&](Target &next) {
        targets.breaking = &end;
        targets.continuing = &next;
        lower(loop.body);
      });
      if (loop.step)
        lower(*loop.step);
    });
    for (const Clause &clause : loop.clauses) {
      if (clause.claim == Claim::Decreases)
        lowered.measures.push_back(measure(clause));
      else
        lowered.invariants.push_back(specification(clause));
    }
    emit(std::move(lowered), range, false);
    if (countsGas)
      emit(core::Charge{}, range);
  });
}

void Lowerer::lower(StmtId, const Repeat &repeat) {
  lower(repeat.loop, *program[repeat.loop].as<While>(), /*startsInBody=*/true);
}

void Lowerer::lower(StmtId id, const For &loop) {
  // A counting loop begins by assigning them all.
  if (loop.form == For::Form::General)
    clear(loop.locals, program[id].range);
  lower(loop.start);
  lower(loop.loop);
}

void Lowerer::lower(StmtId id, const Block &block) {
  clear(block.locals, program[id].range);
  lower(block.body);
}

void Lowerer::lower(StmtId id, const Jump &jump) {
  SourceRange range = program[id].range;
  charge(range);
  switch (jump.kind) {
  case Jump::Kind::Break:
    return exitTo(*targets.breaking, range, false);
  case Jump::Kind::Continue:
    return exitTo(*targets.continuing, range, false);
  case Jump::Kind::Halt:
    if (routine)
      assign(global(result.signal, "imp.signal"), number(halting, range), range);
    return exitTo(*targets.halting, range, false);
  }
}

void Lowerer::lower(StmtId id, const Throw &raise) {
  SourceRange range = program[id].range;
  charge(range);
  throwPlaces.push_back(range);
  core::Expr what = raise.value ? value(*raise.value) : number(0, range);
  emit(core::Assign{{{global(thrown, "imp.thrown"), std::move(what)},
                     {global(result.signal, "imp.signal"),
                      number(halting + throwPlaces.size(), range)}}},
       range, false);
  exitTo(*targets.throwing, range);
}

void Lowerer::lower(StmtId id, const Try &attempt) {
  SourceRange range = program[id].range;
  scope(range, [&](Target &end) {
    scope(range, [&](Target &handler) {
      targets.throwing = &handler;
      lower(attempt.body);
      exitTo(end, range);
    });
    assign(global(result.signal, "imp.signal"), number(0, range), range);
    if (attempt.caught)
      assign(variableOf(*attempt.caught), read(global(thrown, "imp.thrown"), range), range);
    lower(attempt.handler);
  });
}

} // namespace imp::lowering
