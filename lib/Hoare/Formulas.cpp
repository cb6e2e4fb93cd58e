#include "Formulas.h"

#include "imp/AST/Walk.h"

#include <set>

namespace imp::hoare {

static constexpr Shape truthShape{.isTruth = true};

Formulas::Extent Formulas::measure(ExprId id) {
  if (auto known = extents.find(id); known != extents.end())
    return known->second;
  Extent extent;
  forEachOperand(program[id], [&](ExprId operand) {
    Extent part = measure(operand);
    extent = {std::min(extent.size + part.size, maxSize + 1),
              std::max(extent.depth, part.depth + 1)};
  });
  return extents[id] = extent;
}

ExprId Formulas::add(const Expr &expr) {
  // A node takes about as much memory as this many links or visits.
  constexpr uint64_t nodeWork = 4;
  ExprId id = program.add(expr);
  spend(nodeWork + expr.links.size() + expr.operands.size());
  if (Extent extent = measure(id); extent.size > maxSize || extent.depth > maxDepth)
    exceed();
  return id;
}

ExprId Formulas::truth(bool value) {
  return add({.kind = value ? ExprKind::True : ExprKind::False, .shape = truthShape});
}

ExprId Formulas::variable(Name name) {
  return add({.kind = name.isOld ? ExprKind::Old : ExprKind::Variable,
              .variable = name.variable,
              .shape = program[name.variable].shape});
}

ExprId Formulas::element(Name array, ArrayRef<ExprId> indices) {
  return add({.kind = ExprKind::Element,
              .variable = array.variable,
              .operands = program.keep(indices),
              .isOld = array.isOld,
              .shape = {.isTruth = program[array.variable].shape.isTruth}});
}

ExprId Formulas::length(Name array, ArrayRef<ExprId> indices) {
  return add({.kind = ExprKind::Length,
              .variable = array.variable,
              .operands = program.keep(indices),
              .isOld = array.isOld});
}

ExprId Formulas::unary(ExprKind kind, ExprId operand) {
  return add({.kind = kind, .first = operand, .shape = {.isTruth = formOf(kind).isFormula}});
}

ExprId Formulas::chain(ExprId first, ArrayRef<Link> links) {
  if (links.empty())
    return first;
  ExprKind kind = chainOf(links.front().op);
  return add({.kind = kind,
              .first = first,
              .links = program.keep(links),
              .shape = {.isTruth = formOf(kind).isFormula}});
}

ExprId Formulas::binary(ExprId left, BinaryOp op, ExprId right) {
  return chain(left, Link{op, right, {}});
}

ExprId Formulas::quantify(ExprKind kind, VarId bound, ExprId body) {
  return add({.kind = kind, .first = body, .variable = bound, .shape = truthShape});
}

ExprId Formulas::zero(Shape shape) {
  if (!shape.isArray())
    return shape.isTruth ? truth(false) : number(0);
  std::vector<ExprId> lengths(shape.isTotal ? 0 : shape.rank, number(0));
  return add(
      {.kind = ExprKind::NewArray, .operands = program.keep<ExprId>(lengths), .shape = shape});
}

ExprId Formulas::within(ExprId index, ExprId length) {
  return all({binary(number(0), Comparison::Leq, index), binary(index, Comparison::Less, length)});
}

std::vector<ExprId> Formulas::split(ExprId id, Connective op) const {
  const Expr &expr = program[id];
  if (expr.kind != ExprKind::Logic || expr.links.front().op != BinaryOp(op))
    return {id};
  std::vector<ExprId> parts;
  forEachOperand(expr, [&](ExprId operand) { llvm::append_range(parts, split(operand, op)); });
  return parts;
}

ExprId Formulas::join(Connective op, ArrayRef<ExprId> parts) {
  bool unit = op == Connective::And;
  auto counts = [&](ExprId part) { return unit ? !isTrue(part) : !isFalse(part); };
  if (failed() || llvm::none_of(parts, counts))
    return truth(unit);
  if (llvm::count_if(parts, counts) == 1)
    return *llvm::find_if(parts, counts);
  std::vector<Link> links;
  for (ExprId part : llvm::make_filter_range(parts, counts))
    for (ExprId operand : split(part, op))
      links.push_back({op, operand, {}});
  return chain(links.front().operand, ArrayRef(links).drop_front());
}

ExprId Formulas::implies(ExprId premise, ExprId conclusion) {
  return isTrue(premise) ? conclusion : binary(premise, Connective::Implies, conclusion);
}

ExprId Formulas::negation(ExprId formula) {
  if (isTrue(formula) || isFalse(formula))
    return truth(isFalse(formula));
  const Expr &expr = program[formula];
  return expr.kind == ExprKind::Not ? expr.first : unary(ExprKind::Not, formula);
}

ExprId Formulas::conditional(ExprId guard, ExprId then, ExprId otherwise) {
  if (isTrue(guard) || isFalse(guard))
    return isTrue(guard) ? then : otherwise;
  return add({.kind = ExprKind::Conditional,
              .operands = program.keep<ExprId>({guard, then, otherwise}),
              .shape = shapeOf(then)});
}

ExprId Formulas::onlyIf(ExprId condition, ExprId value) {
  if (isTrue(condition))
    return value;
  ExprId none = binary(number(1), ArithmeticOp::Div, number(0));
  return conditional(condition, value,
                     program[value].isFormula() ? binary(none, Comparison::Eq, number(0)) : none);
}

ExprId Formulas::mapOperands(ExprId id, llvm::function_ref<ExprId(ExprId)> map) {
  Expr expr = program[id];
  llvm::SmallVector<Link, 2> links(expr.links);
  llvm::SmallVector<ExprId, 3> operands(expr.operands);
  bool isChanged = false;
  auto replace = [&](ExprId &operand) {
    ExprId mapped = map(operand);
    isChanged |= mapped != operand;
    operand = mapped;
  };
  if (expr.hasFirst())
    replace(expr.first);
  for (Link &link : links)
    replace(link.operand);
  llvm::for_each(operands, replace);
  if (!isChanged)
    return id;
  expr.links = program.keep<Link>(links);
  expr.operands = program.keep<ExprId>(operands);
  return add(expr);
}

VarId Formulas::fresh(const std::string &name, Role role, Shape shape) {
  VarId id = program.addFresh(name, role);
  program[id].shape = shape;
  return id;
}

const Integer *Formulas::constant(ExprId id) const {
  return program[id].kind == ExprKind::Numeral ? &program.valueOf(program[id]) : nullptr;
}

Shape Formulas::shapeOf(ExprId id) const {
  return program[id].isFormula() ? truthShape : program[id].shape;
}

Name Formulas::nameIn(const Expr &expr) const {
  // A ghost never changes.
  return {expr.variable,
          (expr.kind == ExprKind::Old || expr.isOld) && program[expr.variable].role != Role::Ghost};
}

uint32_t Formulas::keyOf(ExprId id) {
  if (auto known = keys.find(id); known != keys.end())
    return known->second;
  const Expr &expr = program[id];
  std::string spelling;
  auto write = [&](size_t number) { spelling += std::to_string(number) + ' '; };
  write(static_cast<size_t>(expr.kind));
  if (expr.hasVariable())
    write(size_t{2} * indexOf(expr.variable) + expr.isOld);
  if (expr.kind == ExprKind::Call)
    write(indexOf(expr.callee));
  if (expr.kind == ExprKind::NewArray)
    write(expr.shape.isTruth);
  if (expr.kind == ExprKind::Numeral)
    spelling += program.valueOf(expr).get_str();
  for (const Link &link : expr.links)
    spelling += imp::infoOf(link.op).ascii;
  forEachOperand(expr, [&](ExprId operand) { write(keyOf(operand)); });
  return keys[id] = spellings.try_emplace(spelling, spellings.size()).first->second;
}

void Formulas::forEachNode(ExprId root, llvm::function_ref<void(const Expr &)> visit) {
  llvm::SmallSetVector<ExprId, 16> nodes;
  nodes.insert(root);
  for (size_t next = 0; next < nodes.size() && spend(); ++next) {
    const Expr &expr = program[nodes[next]];
    visit(expr);
    forEachOperand(expr, [&](ExprId operand) { nodes.insert(operand); });
  }
}

std::vector<Name> Formulas::namesIn(ExprId root) {
  std::set<Name> names;
  std::set<VarId> bound;
  forEachNode(root, [&](const Expr &expr) {
    if (expr.isQuantifier())
      bound.insert(expr.variable);
    else if (expr.hasVariable())
      names.insert(nameIn(expr));
  });
  std::erase_if(names, [&](Name name) { return bound.contains(name.variable); });
  return {names.begin(), names.end()};
}

bool Formulas::mentions(ExprId root, VarId variable) {
  bool found = false;
  forEachNode(root, [&](const Expr &expr) {
    found |= expr.kind == ExprKind::Call ? effects.of(expr.callee).read.contains(variable)
                                         : expr.hasVariable() && expr.variable == variable;
  });
  return found;
}

bool Formulas::spend(uint64_t work) {
  spent += work;
  if (spent > maxWork)
    exceed();
  return !failed();
}

void Formulas::refuse(SourceRange range, const llvm::Twine &message, const llvm::Twine &hint) {
  if (!problem)
    problem = {Severity::Error, range, message.str(), hint.str()};
}

void Formulas::exceed() {
  if (problem)
    return;
  refuse(place, "the assertion that the rules give here is too large",
         "write a short assertion near here, from which they start afresh");
  exitCode = ExitCode::Undecided;
}

llvm::Error Formulas::report(Diagnostics &diagnostics) const {
  if (!problem)
    return llvm::Error::success();
  diagnostics.add(*problem);
  return alreadyReported(exitCode);
}

} // namespace imp::hoare
