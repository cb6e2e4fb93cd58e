// The steps of expressions: what each operator needs, and its value under --int.
#include "Simplify/Simplifier.h"
#include "Steps.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::hoare {

static Integer halfWord() { return Integer(1) << 63; }

ExprId definedness(Formulas &formulas, ExprId specification) {
  Translator translator(formulas, {.divMode = formulas.divMode});
  translator.isSpecification = true;
  Steps steps;
  translator.evaluate(specification, steps);
  return needsOf(formulas, steps);
}

ExprId holding(Formulas &formulas, ExprId specification) {
  ExprId needs = definedness(formulas, specification);
  return plainTruth(formulas, needs) == true ? specification : formulas.all({needs, specification});
}

void Translator::need(ExprId condition, Purpose purpose, SourceRange range, Steps &steps) {
  std::vector<ExprId> parts = f.split(condition, Connective::And);
  std::erase_if(parts, [&](ExprId part) { return plainTruth(f, part) == true; });
  if (!parts.empty())
    steps.push_back({Need{f.all(parts), purpose, range}});
}

void Translator::needNatural(ExprId value, Purpose purpose, SourceRange range, Steps &steps) {
  if (!meaning.naturals)
    need(f.binary(value, Comparison::Geq, f.number(0)), purpose, range, steps);
}

void Translator::needBounds(const Expr &access, ArrayRef<ExprId> indices, Steps &steps) {
  if (program[access.variable].shape.isTotal)
    return;
  for (size_t i = 0; i < indices.size(); ++i)
    need(f.within(indices[i], f.length(f.nameIn(access), indices.take_front(i))), Purpose::Index,
         access.range, steps);
}

ExprId Translator::fitsWord(ExprId value) {
  return f.all({f.binary(f.number(-halfWord()), Comparison::Leq, value),
                f.binary(value, Comparison::Less, f.number(halfWord()))});
}

/// What --int makes of an exact result.
ExprId Translator::confine(ExprId value, bool mayBeNegative, SourceRange range, Steps &steps) {
  if (meaning.naturals && mayBeNegative)
    return f.binary(value, ArithmeticOp::Max, f.number(0));
  if (meaning.intMode == IntMode::Checked)
    need(fitsWord(value), Purpose::Overflow, range, steps);
  if (meaning.intMode != IntMode::Wrap || plainTruth(f, fitsWord(value)) == true)
    return value;
  ExprId half = f.number(halfWord());
  ExprId whole = f.number(2 * halfWord());
  ExprId rest = f.binary(f.binary(value, ArithmeticOp::Add, half), ArithmeticOp::Mod, whole);
  if (meaning.divMode == DivMode::Trunc)
    rest = f.binary(f.binary(rest, ArithmeticOp::Add, whole), ArithmeticOp::Mod, whole);
  return f.binary(rest, ArithmeticOp::Sub, half);
}

ExprId Translator::anyValue(const std::string &name, Shape shape, Steps &steps) {
  VarId chosen =
      shape.isArray() ? f.fresh(name + "'", Role::Ghost, shape) : f.fresh(name, Role::Bound, shape);
  ExprId value = f.variable(chosen);
  ExprId range = f.truth(true);
  if (shape == Shape{} && meaning.naturals)
    range = f.binary(value, Comparison::Geq, f.number(0));
  else if (shape == Shape{} && meaning.intMode != IntMode::Exact)
    range = fitsWord(value);
  steps.push_back({Choose{chosen, range}});
  return value;
}

/// Any value that `variable` may get, starting from that of `current`.
ExprId Translator::anyLike(VarId variable, Name current, bool isReplaced, Steps &steps) {
  Shape shape = program[variable].shape;
  ExprId value = anyValue(program[current.variable].name, shape, steps);
  if (shape.isArray() && !isReplaced)
    std::get<Choose>(steps.back().node).range = sameLengths(f, f.nameIn(f[value]), current);
  return value;
}

/// A variable that keeps the value, whatever is assigned later.
ExprId Translator::pin(ExprId value, const std::string &name, Steps &steps) {
  VarId kept = f.fresh(name, Role::Local, f.shapeOf(value));
  steps.push_back({Let{{{{kept}, value}}}});
  return f.variable(kept);
}

std::vector<ExprId> Translator::evaluateAll(ArrayRef<ExprId> ids, Steps &steps) {
  std::vector<ExprId> values;
  values.reserve(ids.size());
  for (ExprId id : ids)
    values.push_back(evaluate(id, steps));
  return values;
}

/// The guard is made only for an operand that has steps, so that a long chain stays linear.
ExprId Translator::evaluateIf(llvm::function_ref<ExprId()> guard, ExprId id, Steps &steps) {
  When when{};
  uint32_t firstFresh = program.variableCount();
  ExprId value = evaluate(id, when.steps);
  if (when.steps.empty())
    return value;
  when.guard = guard();
  for (Name name : f.namesIn(value))
    if (indexOf(name.variable) >= firstFresh)
      when.otherwise.push_back({name, f.zero(program[name.variable].shape)});
  steps.push_back({std::move(when)});
  return value;
}

ExprId Translator::arithmetic(ExprId id, Steps &steps) {
  const Expr &expr = f[id];
  bool isExact = meaning.intMode == IntMode::Exact && !meaning.naturals;
  ExprId first = evaluate(expr.first, steps);
  std::vector<Link> links;
  for (const Link &link : expr.links) {
    ArithmeticOp op = link.op.arithmetic();
    ExprId right = evaluate(link.operand, steps);
    if (isDivision(op))
      need(f.binary(right, Comparison::Neq, f.number(0)), Purpose::Divisor, link.opRange, steps);
    if (op == ArithmeticOp::Pow)
      needNatural(right, Purpose::Exponent, link.opRange, steps);
    links.push_back({link.op, right, link.opRange});
    bool staysInRange =
        llvm::is_contained({ArithmeticOp::Mod, ArithmeticOp::Min, ArithmeticOp::Max}, op);
    // A sum wraps once, at its end.
    bool wrapsLater = meaning.intMode == IntMode::Wrap && &link != &expr.links.back() &&
                      imp::infoOf(op).precedence == Precedence::Sum;
    if (isExact || staysInRange || wrapsLater || f.failed())
      continue;
    ExprId exact = f.chain(first, links);
    ExprId value = confine(exact, op == ArithmeticOp::Sub, link.opRange, steps);
    if (value != exact) {
      first = value;
      links.clear();
    }
  }
  return f.chain(first, links);
}

ExprId Translator::logic(ExprId id, Steps &steps) {
  const Expr &expr = f[id];
  Connective op = expr.links.front().op.connective();
  std::vector<ExprId> values;
  auto goesOn = [&] { return op == Connective::Or ? f.negation(f.any(values)) : f.all(values); };
  return f.mapOperands(id, [&](ExprId operand) {
    bool isSure = values.empty() || meaning.strict || op == Connective::Iff;
    return values.emplace_back(isSure ? evaluate(operand, steps)
                                      : evaluateIf(goesOn, operand, steps));
  });
}

ExprId Translator::quantifier(ExprId id, Steps &steps) {
  const Expr &expr = f[id];
  llvm::SaveAndRestore overZ(meaning, {.divMode = meaning.divMode});
  llvm::SaveAndRestore specifying(isSpecification, true);
  Steps inner;
  evaluate(expr.first, inner);
  if (!arePlain(inner))
    f.refuse(expr.range, "a quantifier cannot read input, choose or call a procedure",
             "assign that value to a variable first");
  else if (!inner.empty())
    need(f.quantify(ExprKind::Forall, expr.variable, needsOf(f, inner)), Purpose::Definition,
         expr.range, steps);
  return id;
}

ExprId Translator::evaluate(ExprId id, Steps &steps) {
  llvm::SaveAndRestore deeper(depth, depth + 1);
  if (depth > 2 * Formulas::maxDepth)
    f.exceed();
  if (!f.spend())
    return id;
  const Expr &expr = f[id];
  auto withValues = [&] {
    return f.mapOperands(id, [&](ExprId operand) { return evaluate(operand, steps); });
  };
  switch (expr.kind) {
  case ExprKind::Numeral:
    return meaning.naturals && *f.constant(id) < 0 ? f.number(0) : id;
  case ExprKind::Variable:
    return bounds.lookup_or(expr.variable, id);
  case ExprKind::Read:
  case ExprKind::Choice:
    return anyValue(target, expr.shape, steps);
  case ExprKind::Negate:
  case ExprKind::Abs:
    return confine(withValues(), expr.kind == ExprKind::Negate, expr.range, steps);
  case ExprKind::Factorial: {
    ExprId value = withValues();
    needNatural(f[value].first, Purpose::Factorial, expr.range, steps);
    return confine(value, false, expr.range, steps);
  }
  case ExprKind::Arithmetic:
    return arithmetic(id, steps);
  case ExprKind::Logic:
    return logic(id, steps);
  case ExprKind::Forall:
  case ExprKind::Exists:
    return quantifier(id, steps);
  case ExprKind::Conditional: {
    ExprId guard = evaluate(expr.operands[0], steps);
    ExprId then = evaluateIf([&] { return guard; }, expr.operands[1], steps);
    ExprId otherwise = evaluateIf([&] { return f.negation(guard); }, expr.operands[2], steps);
    return f.conditional(guard, then, otherwise);
  }
  case ExprKind::Element:
  case ExprKind::Length: {
    ExprId value = withValues();
    needBounds(expr, f[value].operands, steps);
    return value;
  }
  case ExprKind::NewArray: {
    ExprId value = withValues();
    for (ExprId length : f[value].operands)
      needNatural(length, Purpose::Size, expr.range, steps);
    return value;
  }
  case ExprKind::Call:
    if (assignsOutside(expr))
      f.refuse(expr.range,
               "this call assigns variables outside itself, so the rules need it as a statement "
               "of its own",
               "assign its value to a variable first, and use that here");
    return evaluateAlone(id, steps);
  case ExprKind::Old:
  case ExprKind::True:
  case ExprKind::False:
  case ExprKind::Compare:
  case ExprKind::Not:
  case ExprKind::List:
  case ExprKind::Invalid:
    return withValues();
  }
  llvm_unreachable("unknown expression");
}

ExprId Translator::evaluateAlone(ExprId id, Steps &steps) {
  const Expr &expr = f[id];
  if (expr.kind != ExprKind::Call)
    return evaluate(id, steps);
  return program[expr.callee].isDefinition ? define(id, steps) : call(expr, true, steps).front();
}

} // namespace imp::hoare
