// The rules of scalar expressions. A call may change the state, so each premise begins in the state
// that the one before it left; the rules here leave that out.
#include "Arithmetic.h"
#include "Evaluator.h"

#include "imp/Support/Int64.h"

namespace imp {

bool Evaluator::evaluate(ExprId id, Value &result) {
  if (program[id].shape.isArray())
    return evaluate(id, result.emplace<Array>());
  return evaluate(id, result.emplace<Integer>());
}

bool Evaluator::evaluate(ArrayRef<ExprId> ids, std::vector<Integer> &results) {
  for (ExprId id : ids)
    if (!evaluate(id, results.emplace_back()))
      return false;
  return true;
}

bool Evaluator::evaluate(ExprId id, Integer &result) {
  const Expr &expr = program[id];
  if (bool truth = false; formOf(expr.kind).isFormula) {
    bool hasValue = evaluate(id, truth);
    result = static_cast<int>(truth);
    return hasValue;
  }
  begin(id);
  switch (expr.kind) {
  // Const:  <n,σ> ⇓ n
  case ExprKind::Numeral:
    result = program.valueOf(expr);
    return require(confine(result, meaning), expr.range) && conclude(result);

  case ExprKind::Variable:
  case ExprKind::Old:
    return lookUp(expr, result);
  case ExprKind::Read:
    return read(expr, result);
  case ExprKind::Negate:
  case ExprKind::Abs:
  case ExprKind::Factorial:
    return evaluateUnary(expr, result);
  case ExprKind::Arithmetic:
    return evaluateChain(expr, result);

  // Cond-True:   <b,σ> ⇓ true,   <a1,σ> ⇓ v  ⟹  <if b then a1 else a2,σ> ⇓ v
  // Cond-False:  <b,σ> ⇓ false,  <a2,σ> ⇓ v  ⟹  <if b then a1 else a2,σ> ⇓ v
  case ExprKind::Conditional: {
    bool holds = false;
    return evaluate(expr.operands[0], holds) && evaluate(expr.operands[holds ? 1 : 2], result) &&
           conclude(result);
  }

  case ExprKind::Element:
  case ExprKind::Length:
    return access(expr, result);
  case ExprKind::Call:
    if (bool truth = false; options.prover && program[expr.callee].isDefinition &&
                            expr.isFormula() && hasQuantifier(id)) {
      bool hasValue = askProver(id, truth);
      result = static_cast<int>(truth);
      return hasValue;
    }
    return evaluateCall(expr, result);
  case ExprKind::Choice:
    return evaluateChoice(expr, result);

  case ExprKind::True:
  case ExprKind::False:
  case ExprKind::Compare:
  case ExprKind::Not:
  case ExprKind::Logic:
  case ExprKind::Forall:
  case ExprKind::Exists:
  case ExprKind::NewArray:
  case ExprKind::List:
  case ExprKind::Invalid:
    break;
  }
  llvm::report_fatal_error("the interpreter was given no scalar expression");
}

// Lookup:  <x,σ> ⇓ σ(x)
bool Evaluator::lookUp(const Expr &expr, Integer &result) {
  const std::optional<Integer> &value = readsInitial(expr)
                                            ? configuration.initial[indexOf(expr.variable)]
                                            : store.scalar(expr.variable);
  if (!value && meaning.strict) {
    stuck(StopKind::UnsetVariable, expr.range);
    stop.variable = expr.variable;
    return false;
  }
  if (value)
    result = *value;
  else
    result = 0;
  return conclude(result);
}

// Read:  <read(),σ> ⇓ n,  where n is the next input
bool Evaluator::read(const Expr &expr, Integer &result) {
  if (isSpeculating)
    return false;
  std::variant<Integer, StopKind> next = console.read();
  if (const auto *failure = std::get_if<StopKind>(&next))
    return stuck(*failure, expr.range);
  result = std::get<Integer>(std::move(next));
  if ((meaning.intMode != IntMode::Exact && !fitsInt64(result)) || (meaning.naturals && result < 0))
    return stuck(StopKind::BadInput, expr.range);
  return require(confine(result, meaning), expr.range) && conclude(result);
}

// Choose:  <*,σ> ⇓ v,  where v is the next choice
bool Evaluator::evaluateChoice(const Expr &expr, Integer &result) {
  if (isSpeculating)
    return false;
  std::optional<Integer> given = options.prover ? options.prover->choose(expr.shape) : std::nullopt;
  result = given ? *given : choose(configuration.choices, expr.shape, meaning);
  return require(confine(result, meaning), expr.range) && conclude(result);
}

// Neg, Abs, Factorial:  <a,σ> ⇓ n  ⟹  <op a,σ> ⇓ op n
bool Evaluator::evaluateUnary(const Expr &expr, Integer &result) {
  return evaluate(expr.first, result) &&
         require(calculate(expr.kind, result, meaning), expr.range) && conclude(result);
}

// Add, Sub, Mul, Div, Mod, Pow, Min, Max, Gcd:
//   <a1,σ> ⇓ n1,  <a2,σ> ⇓ n2  ⟹  <a1 op a2,σ> ⇓ n1 op n2
bool Evaluator::evaluateChain(const Expr &expr, Integer &result) {
  if (!evaluate(expr.first, result))
    return false;
  Integer right;
  for (const Link &link : expr.links) {
    if (!evaluate(link.operand, right) ||
        !require(calculate(link.op.arithmetic(), result, right, meaning), link.opRange))
      return false;
    conclude(result);
  }
  return true;
}

} // namespace imp
