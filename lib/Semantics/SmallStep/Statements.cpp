// Small steps of statements. Each rule stands above the code that applies it.
#include "imp/Semantics/SmallStep.h"

#include "imp/AST/Walk.h"
#include "imp/Support/Int64.h"

namespace imp {

SmallStepMachine::SmallStepMachine(const Program &program, StmtId stmt,
                                   Configuration &configuration, Console &console,
                                   const InterpreterOptions &options)
    : program(program), configuration(configuration), console(console), options(options),
      expression(program, configuration.state, console) {
  configuration.state.resize(std::max<size_t>(configuration.state.size(), program.variableCount()));
  enter(stmt);
}

/// `S1; S2` steps inside S1, so this descends to the first statement that is no sequence.
void SmallStepMachine::enter(StmtId id) {
  auto inside = [&](Context context, StmtId first) {
    contexts.push_back(context);
    enter(first);
  };
  current = id;
  arm = 0;
  charged = false;
  operands.clear();
  results.clear();
  std::visit(Overloaded{
                 [&](const Sequence &sequence) { inside({id, 1}, sequence.items.front()); },
                 [&](const Repeat &repeat) { inside({repeat.loop}, repeat.body); },
                 [&](const While &) { phase = Phase::Loop; },
                 [&](const If &choice) {
                   phase = Phase::Choice;
                   evaluate(choice.arms.front().guard);
                 },
                 [&](const OneOf<Skip, Abort, Assign, Test, Print, Invalid> auto &) {
                   phase = Phase::Simple;
                   forEachOwnExpr(program[id],
                                  [&](ExprId operand) { operands.push_back(operand); });
                   advance();
                 },
             },
             program[id].node);
}

/// `S1; S2` goes to S2 when S1 reaches a state.
void SmallStepMachine::leave() {
  if (contexts.empty()) {
    phase = Phase::Final;
    return;
  }
  Context &context = contexts.back();
  StmtId next = context.stmt;
  bool isLast = true;
  if (context.from > 0) {
    ArrayRef<StmtId> items = program[context.stmt].as<Sequence>()->items;
    next = items[context.from++];
    isLast = context.from == items.size();
  }
  if (isLast)
    contexts.pop_back();
  enter(next);
}

void SmallStepMachine::evaluate(ExprId operand) {
  operands.assign(1, operand);
  results.clear();
  advance();
}

/// Starts on the next operand that is not a value already.
void SmallStepMachine::advance() {
  while (results.size() < operands.size()) {
    expression.start(operands[results.size()], options.meaning);
    if (!expression.isValue())
      return;
    results.push_back(expression.takeValue());
  }
}

std::optional<Stop> SmallStepMachine::charge() {
  if (std::exchange(charged, true))
    return std::nullopt;
  if (options.gas && configuration.gasUsed >= *options.gas)
    return Stop{StopKind::OutOfGas, program[current].range};
  ++configuration.gasUsed;
  return std::nullopt;
}

/// The last step of a statement whose operands are values.
std::variant<Step, Stop> SmallStepMachine::finishSimple(Step step) {
  using Result = std::variant<Rule, Stop>;
  const Stmt &stmt = program[current];
  auto apply = Overloaded{
      // <skip, σ> → σ, where the skip may be the one that ends an unfolded loop
      [](const OneOf<Skip, While> auto &) -> Result { return Rule::Skip; },
      [&](const Abort &) -> Result { return Stop{StopKind::Abort, stmt.range}; },
      // <x := n, σ> → σ[x ↦ n]
      [&](const Assign &assign) -> Result {
        for (size_t i = 0; i < results.size(); ++i)
          if (bitLength(results[i]) > options.meaning.maxBits)
            return Stop{StopKind::TooLarge, program[operands[i]].range};
        for (size_t i = 0; i < results.size(); ++i)
          configuration.state[indexOf(assign.bindings[i].variable)] = std::move(results[i]);
        return Rule::Assign;
      },
      // <?true, σ> → σ
      [&](const Test &test) -> Result {
        if (results.front() == 0)
          return Stop{StopKind::FailedTest, stmt.range, {}, test.claim};
        return Rule::Test;
      },
      [&](const Print &print) -> Result {
        std::string line;
        auto value = results.begin();
        for (const PrintItem &item : print.items)
          line += item.value ? (value++)->get_str() : item.text.str();
        console.write(line.ends_with('\n') ? line : line + '\n');
        return Rule::Print;
      },
      [](const OneOf<Sequence, If, Repeat, Invalid> auto &) -> Result {
        llvm_unreachable("no axiom applies");
      },
  };
  Result result = std::visit(apply, stmt.node);
  if (const auto *stop = std::get_if<Stop>(&result))
    return *stop;
  step.statementRule = std::get<Rule>(result);
  step.stored = bindingsOf(stmt);
  leave();
  return step;
}

/// <if true then S1 else S2, σ> → <S1, σ>    <if false then S1 else S2, σ> → <S2, σ>
Step SmallStepMachine::pickBranch() {
  bool holds = results.front() != 0;
  if (phase == Phase::Unfolded && holds) {
    contexts.push_back({current});
    enter(program[current].as<While>()->body);
  } else if (phase == Phase::Unfolded) {
    phase = Phase::LoopExit;
    operands.clear();
    results.clear();
  } else {
    const If &conditional = *program[current].as<If>();
    if (holds)
      enter(conditional.arms[arm].body);
    else if (++arm < conditional.arms.size())
      evaluate(conditional.arms[arm].guard);
    else
      enter(conditional.otherwise);
  }
  return {std::nullopt, holds ? Rule::IfTrue : Rule::IfFalse};
}

std::variant<Step, Stop> SmallStepMachine::stepOnce() {
  if (phase == Phase::Loop) {
    // <while b do S, σ> → <if b then (S; while b do S) else skip, σ>
    phase = Phase::Unfolded;
    evaluate(program[current].as<While>()->guard);
    return Step{std::nullopt, Rule::While};
  }
  // The `skip` that ends a loop pays what While-False does.
  bool isSimple = phase == Phase::Simple || phase == Phase::LoopExit;
  if (std::optional<Stop> stop = isSimple ? charge() : std::nullopt)
    return *stop;
  if (results.size() == operands.size())
    return isSimple ? finishSimple({}) : pickBranch();

  std::variant<Rule, Stop> inner = expression.step();
  if (const auto *stop = std::get_if<Stop>(&inner))
    return *stop;
  Step step{std::get<Rule>(inner)};
  if (expression.isValue()) {
    results.push_back(expression.takeValue());
    advance();
  }
  // The step that makes the last operand a numeral also stores or prints it.
  if (isSimple && results.size() == operands.size() && !program[current].as<Test>())
    return finishSimple(step);
  return step;
}

std::variant<Step, Stop> SmallStepMachine::step(StepSize size) {
  assert(!isFinal() && "a state takes no step");
  while (true) {
    std::variant<Step, Stop> result = stepOnce();
    auto *step = std::get_if<Step>(&result);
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
  SmallStepMachine machine(program, stmt, configuration, console, options);
  while (!machine.isFinal()) {
    std::variant<Step, Stop> result = machine.step();
    if (const auto *stop = std::get_if<Stop>(&result))
      return *stop;
  }
  return std::nullopt;
}

} // namespace imp
