// Where a program leaves the core language.
#include "imp/AST/Walk.h"

namespace imp {

// Each gives "" for what the core has.

static StringRef nameOf(Shape shape) {
  if (shape.isArray())
    return "an array";
  return shape.isTruth ? "a truth variable" : "";
}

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
    return nameOf(expr.shape);
  case ExprKind::Arithmetic:
    if (expr.links.empty() || infoOf(expr.links[0].op).precedence < Precedence::Power)
      return "";
    return expr.links[0].op == ArithmeticOp::Pow ? "a power" : "a built-in function";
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
          [](const OneOf<Skip, Abort, Assign, Test, Sequence, If, While, Print> auto &) {
            return "";
          },
          [](const Repeat &loop) { return loop.isDoWhile ? "a 'do ... while' loop" : ""; },
          [](const Invalid &) { return ""; },
          [](const For &) { return "a 'for' loop"; },
          [](const Block &block) {
            return block.procedures.empty() ? "a local variable" : "a procedure";
          },
          [](const Invoke &) { return "a call"; },
          [](const Return &) { return "'return'"; },
          [](const Jump &jump) { return nameOf(jump); },
          [](const OneOf<Throw, Try> auto &) { return "an exception"; },
      },
      stmt.node);
}

namespace {

struct Finder {
  const Program &program;
  std::optional<Extension> first;

  void note(StringRef name, SourceRange range) {
    if (!name.empty() && (!first || range.begin < first->range.begin))
      first = {name, range};
  }

  void look(ExprId root) {
    walk(program, root, [&](const Expr &expr) {
      note(nameOf(expr), expr.range);
      if (expr.kind == ExprKind::Compare && program[expr.first].isFormula())
        note("a comparison of truth values", expr.range);
    });
  }

  void look(const Stmt &stmt) {
    note(nameOf(stmt), stmt.range);
    for (const Binding &binding : bindingsOf(stmt))
      note(nameOf(program[binding.variable].shape), binding.nameRange);
    forEachOwnExpr(stmt, [&](ExprId root) {
      look(root);
      if (stmt.as<Print>() && program[root].isFormula())
        note("a printed truth value", program[root].range);
    });
  }
};

} // namespace

std::optional<Extension> findExtension(const Program &program) {
  if (program.isCore)
    return std::nullopt;
  Finder finder{program};
  for (const Procedure &procedure : program.procedures)
    finder.note(procedure.isDefinition ? "a definition" : "a procedure", procedure.nameRange);
  walk(program, [&](StmtId id) { finder.look(program[id]); });
  forEachClause(program, [&](const Clause &clause) { finder.look(clause.expr); });
  for (const Declaration &declaration : program.declarations)
    for (const Declared &name : declaration.names)
      finder.note(nameOf(program[name.variable].shape), name.range);
  return finder.first;
}

std::optional<Extension> findExtension(const Program &program, ExprId root) {
  Finder finder{program};
  finder.look(root);
  return finder.first;
}

} // namespace imp
