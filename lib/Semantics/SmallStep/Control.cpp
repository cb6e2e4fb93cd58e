// Small steps that enter and leave scopes, and those that discard what stands round them.
#include "imp/Semantics/SmallStep.h"

namespace imp {

/// <begin var x; S end, σ> → <begin S end, σ[x ↦ 0]>
/// <for (S1; b; S2) S, σ> → <S1; for (; b; S2) S, σ>, likewise in a block if it has locals
Step SmallStepMachine::openScope() {
  const Stmt &stmt = program[task().stmt];
  const auto *block = stmt.as<Block>();
  const auto *loop = stmt.as<For>();
  ArrayRef<VarId> locals = block ? block->locals : loop->locals;
  store.open(locals);
  if (!locals.empty())
    contexts.push_back(
        {.kind = Kind::Scope, .stmt = block ? block->body : loop->loop, .locals = locals});
  if (block)
    enter(block->body);
  else
    enter(loop->start, {Kind::Then, loop->loop});
  return {std::nullopt, ruleOf(stmt)};
}

/// <begin skip end, σ> → σ without the locals    <try skip catch S, σ> → σ
/// <p{skip}, σ> → <p's result, σ without p's variables>
SmallStepMachine::Result SmallStepMachine::close() {
  Context context = contexts.back();
  if (context.kind == Kind::Call) {
    if (std::optional<Stop> stop = finishCall(/*hasValues=*/false))
      return *stop;
    return Step{std::nullopt, Rule::CallEnd};
  }
  contexts.pop_back();
  store.close(context.locals);
  leave();
  return Step{std::nullopt, context.kind == Kind::Try ? Rule::TryNormal : Rule::BlockEnd};
}

/// Discards contexts, up to the innermost of this kind or else all.
std::optional<Stop> SmallStepMachine::unwindTo(std::optional<Kind> kind, Exit exit) {
  while (!contexts.empty() && contexts.back().kind != kind) {
    if (contexts.back().kind != Kind::Call) {
      store.close(contexts.back().locals);
      contexts.pop_back();
    } else if (std::optional<Stop> stop = leaveCall(exit)) {
      return stop;
    }
  }
  return std::nullopt;
}

void SmallStepMachine::abandon() { unwindTo(std::nullopt, Exit::Stopped); }

/// `break` discards the rest of the turn and the loop, `continue` the former, and `halt` all.
std::optional<Stop> SmallStepMachine::jump(Jump::Kind kind) {
  if (std::optional<Stop> stop =
          unwindTo(kind == Jump::Kind::Halt ? std::nullopt : std::optional(Kind::Turn)))
    return stop;
  if (kind == Jump::Kind::Break)
    contexts.pop_back();
  leave();
  return std::nullopt;
}

/// <try (...; throw n; ...) catch S, σ> → <try throw n catch S, σ>, also from inside calls
std::optional<Stop> SmallStepMachine::raise(Integer value) {
  SourceRange range = program[task().stmt].range;
  if (std::optional<Stop> stop = unwindTo(Kind::Try))
    return stop;
  if (contexts.empty())
    return Stop{.kind = StopKind::Uncaught, .range = range, .value = std::move(value)};
  reset(contexts.back().stmt, Phase::Caught);
  contexts.pop_back();
  task().results.emplace_back(std::move(value));
  return std::nullopt;
}

/// <try throw n catch (x) S, σ> → <begin S end, σ[x ↦ n]>
Step SmallStepMachine::catchException() {
  const Try &attempt = *program[task().stmt].as<Try>();
  if (attempt.caught) {
    store.open(*attempt.caught);
    store.set(*attempt.caught, std::move(task().results.front()));
    contexts.push_back({.kind = Kind::Scope, .stmt = attempt.handler, .locals = *attempt.caught});
  }
  enter(attempt.handler);
  return {std::nullopt, Rule::TryCatch};
}

} // namespace imp
