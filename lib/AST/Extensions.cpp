// Where a program leaves the core language.
#include "imp/AST/Walk.h"

namespace imp {

// Each gives "" for what the core has.

static StringRef nameOf(const Expr &expr) {
  switch (expr.kind) {
  case ExprKind::Numeral:
  case ExprKind::Read:
  case ExprKind::Negate:
  case ExprKind::True:
  case ExprKind::False:
  case ExprKind::Not:
  case ExprKind::Logic:
  case ExprKind::Forall:
  case ExprKind::Exists:
  case ExprKind::Compare:
  case ExprKind::Invalid:
    return "";
  case ExprKind::Variable:
  case ExprKind::Old:
    return expr.shape.isArray() ? "an array" : expr.shape.isTruth ? "a truth variable" : "";
  case ExprKind::Arithmetic:
    return expr.links[0].op == ArithmeticOp::Pow ? "a power" : infoOf(expr.links[0].op).precedence == Precedence::Atom ? "a built-in function" : "";
  case ExprKind::Factorial:
    return "a factorial";
  case ExprKind::Conditional:
    return "a conditional expression";
  case ExprKind::Element:
  case ExprKind::Length:
  case ExprKind::NewArray:
  case ExprKind::List:
    return "an array";
  case ExprKind::Call:
    return "a call";
  case ExprKind::Abs:
    return "a built-in function";
  case ExprKind::Choice:
    return "a choice";
  }
  llvm_unreachable("unknown expression");
}

static StringRef nameOf(const Jump &jump) {
  switch (jump.kind) {
  case Jump::Kind::Break:
    return "'break'";
  case Jump::Kind::Continue:
    return "'continue'";
  case Jump::Kind::Halt:
    return "'halt'";
  }
  llvm_unreachable("unknown jump");
}

static StringRef nameOf(const Stmt &stmt) {
  return std::visit<StringRef>(
      Overloaded{
          [](const OneOf<Skip, Abort, Assign, Test, Sequence, If, While, Repeat, Print> auto &) { return ""; },
          [](const Invalid &) { return ""; },
          [](const For &) { return "a 'for' loop"; },
          [](const Block &) { return "a local variable"; },
          [](const Invoke &) { return "a call"; },
          [](const Return &) { return "'return'"; },
          [](const Jump &jump) { return nameOf(jump); },
          [](const OneOf<Throw, Try> auto &) { return "an exception"; },
      },
      stmt.node);
}

std::optional<Extension> findExtension(const Program &program) {
  std::optional<Extension> first;
  auto note = [&](StringRef name, SourceRange range) {
    if (!name.empty() && (!first || range.begin < first->range.begin))
      first = {name, range};
  };
  auto look = [&](ExprId root) {
    walk(program, root, [&](const Expr &expr) {
      note(nameOf(expr), expr.range);
      if (expr.kind == ExprKind::Compare && program[expr.first].isFormula())
        note("a comparison of truth values", expr.range);
    });
  };
  for (const Procedure &procedure : program.procedures)
    note(procedure.isDefinition ? "a definition" : "a procedure", procedure.nameRange);
  walk(program, [&](StmtId id) {
    note(nameOf(program[id]), program[id].range);
    forEachOwnExpr(program[id], look);
    for (const Binding &binding : bindingsOf(program[id]))
      note(nameOf(Expr{.kind = ExprKind::Variable, .shape = program[binding.variable].shape}),
           binding.nameRange);
  });
  forEachClause(program, [&](const Clause &clause) {
    look(clause.expr);
    if (clause.premise)
      look(*clause.premise);
  });
  for (const Declaration &declaration : program.declarations)
    for (const Declared &name : declaration.names)
      note(nameOf(Expr{.kind = ExprKind::Variable, .shape = program[name.variable].shape}),
           name.range);
  return first;
}

} // namespace imp
