// Small steps of statements. Each rule stands above the code that applies it.
#include "Operands.h"

#include "imp/Semantics/SmallStep.h"
#include "imp/Support/Int64.h"

namespace imp {

SmallStepMachine::SmallStepMachine(Store &store, StmtId stmt, Console &console,
                                   const InterpreterOptions &options)
    : program(store.program), store(store), console(console), options(options) {
  tasks.push_back({{store, console, options.meaning}});
  enter(stmt);
}

std::optional<LoopHead> SmallStepMachine::loopHead() const {
  if (task().phase != Phase::Loop)
    return std::nullopt;
  return LoopHead{contexts.size(), task().isFirstTurn};
}

void SmallStepMachine::reset(StmtId id, Phase phase) {
  Task &now = task();
  now.stmt = id;
  now.phase = phase;
  now.isCharged = false;
  now.isFirstTurn = true;
  now.arm = 0;
  now.operands.clear();
  now.results.clear();
  now.expression.clear();
}

void SmallStepMachine::enter(StmtId id, Context context) {
  contexts.push_back(context);
  enter(id);
}

/// `S1; S2` steps inside S1, and so does `try S1 catch S2`. This descends to where a step is due.
void SmallStepMachine::enter(StmtId id) {
  std::visit(
      Overloaded{
          [&](const Sequence &sequence) { enter(sequence.items.front(), {Kind::Items, id, 1}); },
          [&](const Repeat &repeat) { enter(repeat.body, {Kind::Turn, id}); },
          [&](const Try &attempt) { enter(attempt.body, {Kind::Try, id}); },
          [&](const While &) { reset(id, Phase::Loop); },
          [&](const OneOf<For, Block> auto &) { reset(id, Phase::Opening); },
          [&](const If &choice) {
            reset(id, Phase::Choice);
            evaluate(choice.arms.front().guard);
          },
          [&](const OneOf<Skip, Abort, Assign, Test, Print, Invoke, Return, Jump, Throw> auto &) {
            reset(id, Phase::Simple);
            task().operands = operandsOf(program, program[id]);
            advance();
          },
          [](const Invalid &) { llvm_unreachable("the program has errors"); },
      },
      program[id].node);
}

/// `S1; S2` goes to S2 when S1 reaches a state.
void SmallStepMachine::leave() {
  if (contexts.empty())
    return reset(task().stmt, Phase::Final);
  Context context = contexts.back();
  const Stmt &stmt = program[context.stmt];
  switch (context.kind) {
  case Kind::Items: {
    ArrayRef<StmtId> items = stmt.as<Sequence>()->items;
    if (++contexts.back().from == items.size())
      contexts.pop_back();
    return enter(items[context.from]);
  }
  case Kind::Then:
    contexts.pop_back();
    return enter(context.stmt);
  case Kind::Turn:
  case Kind::Step:
    contexts.pop_back();
    if (const auto *repeat = stmt.as<Repeat>())
      return enter(repeat->loop);
    if (std::optional<StmtId> step = stmt.as<While>()->step; step && context.kind == Kind::Turn)
      return enter(*step, {Kind::Step, context.stmt});
    reset(context.stmt, Phase::Loop);
    task().isFirstTurn = false;
    return;
  case Kind::Scope:
  case Kind::Try:
  case Kind::Call:
    return reset(context.stmt, Phase::Closing);
  }
}

void SmallStepMachine::evaluate(ExprId operand) {
  task().operands.assign(1, operand);
  task().results.clear();
  advance();
}

/// Starts on the next operand that is not a value already.
void SmallStepMachine::advance() {
  Task &now = task();
  while (now.results.size() < now.operands.size()) {
    now.expression.start(now.operands[now.results.size()]);
    if (!now.expression.isValue())
      return;
    now.results.push_back(now.expression.takeValue());
  }
}

std::optional<Stop> SmallStepMachine::charge(SourceRange where) {
  Integer &gasUsed = store.configuration.gasUsed;
  if (options.gas && gasUsed >= *options.gas)
    return Stop{StopKind::OutOfGas, where};
  ++gasUsed;
  return std::nullopt;
}

SmallStepMachine::Target SmallStepMachine::takeTarget(VarId variable, const Expr *element,
                                                      ArrayRef<Value> &values) {
  Target target{variable, element};
  while (element && target.indices.size() < element->operands.size())
    target.indices.push_back(std::get<Integer>(values.consume_front()));
  return target;
}

std::variant<Integer, Stop> SmallStepMachine::positionOf(const Target &target) const {
  if (!target.element)
    return Integer();
  return locate(program, *target.element, store.array(target.variable), target.indices);
}

std::optional<Stop> SmallStepMachine::storeAt(const Target &target, Value value) {
  std::variant<Integer, Stop> position = positionOf(target);
  if (const auto *stop = std::get_if<Stop>(&position))
    return *stop;
  if (target.element)
    store.setEntry(target.variable, std::get<Integer>(position), std::get<Integer>(value));
  else
    store.set(target.variable, std::move(value));
  return std::nullopt;
}

/// <x := v, σ> → σ[x ↦ v]    <a[n] := v, σ> → σ[a ↦ σ(a)[n ↦ v]]
std::optional<Stop> SmallStepMachine::assign(ArrayRef<Binding> bindings) {
  ArrayRef<Value> values = task().results;
  std::vector<Target> targets;
  for (const Binding &binding : bindings)
    targets.push_back(takeTarget(binding.variable,
                                 binding.element ? &program[*binding.element] : nullptr, values));
  for (auto [binding, value] : llvm::zip_equal(bindings, values))
    if (const auto *number = std::get_if<Integer>(&value);
        number && bitLength(*number) > options.meaning.maxBits)
      return Stop{StopKind::TooLarge, program[binding.value].range};
  for (const Target &target : targets)
    if (std::variant<Integer, Stop> position = positionOf(target); position.index() != 0)
      return std::get<Stop>(position);
  for (auto [target, value] : llvm::zip_equal(targets, values))
    storeAt(target, value);
  return std::nullopt;
}

void SmallStepMachine::print(ArrayRef<PrintItem> items) {
  std::string line;
  ArrayRef<Value> values = task().results;
  for (const PrintItem &item : items)
    line += item.value ? toString(values.consume_front(), shapeOf(program[*item.value]))
                       : item.text.str();
  console.write(line.ends_with('\n') || !options.meaning.endsLines ? line : line + '\n');
}

/// The last step of a statement whose operands are values.
SmallStepMachine::Result SmallStepMachine::finishSimple(Step step) {
  using MaybeStop = std::optional<Stop>;
  const Stmt &stmt = program[task().stmt];
  std::vector<Value> &values = task().results;
  auto goOn = [&](MaybeStop stop = std::nullopt) {
    if (!stop)
      leave();
    return stop;
  };
  auto apply = Overloaded{
      // <skip, σ> → σ, where the skip may be the one that ends an unfolded loop
      [&](const OneOf<Skip, While> auto &) { return goOn(); },
      [&](const Abort &) { return MaybeStop({StopKind::Abort, stmt.range}); },
      [&](const Assign &assignment) { return goOn(assign(assignment.bindings)); },
      // <?true, σ> → σ
      [&](const Test &test) {
        return std::get<Integer>(values.front()) != 0
                   ? goOn()
                   : Stop{StopKind::FailedTest, stmt.range, {}, test.claim};
      },
      [&](const Print &output) {
        print(output.items);
        return goOn();
      },
      [&](const Jump &exit) { return jump(exit.kind); },
      [&](const Throw &) { return raise(values.empty() ? 0 : std::get<Integer>(values.front())); },
      // <p{...; return v; ...}, σ> → <v, σ without p's variables>
      [&](const Return &) {
        for (auto [result, value] : llvm::zip(callee().results, values))
          store.set(result, std::move(value));
        unwindTo(Kind::Call);
        return finishCall(/*hasValues=*/!values.empty());
      },
      [](const OneOf<Sequence, If, Repeat, For, Block, Invoke, Try, Invalid> auto &) -> MaybeStop {
        llvm_unreachable("no axiom applies");
      },
  };
  step.statementRule = stmt.as<While>() ? Rule::Skip : ruleOf(stmt);
  if (MaybeStop stop = std::visit(apply, stmt.node))
    return *stop;
  return step;
}

/// <if true then S1 else S2, σ> → <S1, σ>    <if false then S1 else S2, σ> → <S2, σ>
Step SmallStepMachine::pickBranch() {
  Task &now = task();
  bool holds = std::get<Integer>(now.results.front()) != 0;
  if (now.phase == Phase::Unfolded && holds) {
    enter(program[now.stmt].as<While>()->body, {Kind::Turn, now.stmt});
  } else if (now.phase == Phase::Unfolded) {
    reset(now.stmt, Phase::LoopExit);
  } else {
    const If &conditional = *program[now.stmt].as<If>();
    if (holds)
      enter(conditional.arms[now.arm].body);
    else if (++now.arm < conditional.arms.size())
      evaluate(conditional.arms[now.arm].guard);
    else
      enter(conditional.otherwise);
  }
  return {std::nullopt, holds ? Rule::IfTrue : Rule::IfFalse};
}

SmallStepMachine::Result SmallStepMachine::stepOperand() {
  Task &now = task();
  if (now.expression.callAtRedex()) {
    if (std::optional<Stop> stop = beginCall())
      return *stop;
    return Step{std::nullopt, Rule::Call};
  }
  std::variant<Rule, Stop> inner = now.expression.step();
  if (const auto *stop = std::get_if<Stop>(&inner))
    return *stop;
  Step step{std::get<Rule>(inner)};
  if (now.expression.isValue()) {
    now.results.push_back(now.expression.takeValue());
    advance();
  }
  // The step that makes the last operand a value also stores or prints it.
  const Stmt &stmt = program[now.stmt];
  if (now.results.size() == now.operands.size() && (stmt.as<Assign>() || stmt.as<Print>()))
    return finishSimple(step);
  return step;
}

SmallStepMachine::Result SmallStepMachine::stepOnce() {
  Task &now = task();
  const Stmt &stmt = program[now.stmt];
  bool hasValues = now.results.size() == now.operands.size();
  switch (now.phase) {
  // <while b do S, σ> → <if b then (S; while b do S) else skip, σ>
  case Phase::Loop:
    now.phase = Phase::Unfolded;
    evaluate(stmt.as<While>()->guard);
    return Step{std::nullopt, Rule::While};
  case Phase::Choice:
  case Phase::Unfolded:
    return hasValues ? pickBranch() : stepOperand();
  // The `skip` that ends a loop pays what While-False does.
  case Phase::LoopExit:
  case Phase::Simple: {
    const auto *invoke = stmt.as<Invoke>();
    bool isFree =
        (invoke && invoke->targets.empty()) || (tasks.size() > 1 && callee().isDefinition);
    if (!isFree && !std::exchange(now.isCharged, true))
      if (std::optional<Stop> stop = charge(stmt.range))
        return *stop;
    return hasValues ? finishSimple({}) : stepOperand();
  }
  case Phase::Opening:
    return openScope();
  case Phase::Closing:
    return close();
  case Phase::Caught:
    return catchException();
  case Phase::Final:
    break;
  }
  llvm_unreachable("a state takes no step");
}

std::variant<Step, Stop> SmallStepMachine::step(StepSize size) {
  while (true) {
    Result result = stepOnce();
    auto *step = std::get_if<Step>(&result);
    if (!step)
      abandon();
    if (!step || size == StepSize::Expression)
      return result;
    if (step->statementRule) {
      step->expressionRule.reset();
      return result;
    }
  }
}

std::optional<Stop> runSmallSteps(const Program &program, StmtId stmt, Configuration &configuration,
                                  Console &console, const InterpreterOptions &options) {
  Store store(program, configuration);
  SmallStepMachine machine(store, stmt, console, options);
  while (!machine.isFinal()) {
    std::variant<Step, Stop> result = machine.step();
    if (const auto *stop = std::get_if<Stop>(&result))
      return *stop;
  }
  return std::nullopt;
}

} // namespace imp
