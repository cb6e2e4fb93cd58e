// Fitting a program to an implementation that has fewer operators or smaller integers.
#include "imp/Testing/Generator.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/DenseSet.h"

namespace imp::difftest {
namespace {

using enum ArithmeticOp;
using enum Comparison;
using enum Connective;

BinaryOp mirrored(BinaryOp op) {
  const auto *comparison = std::get_if<Comparison>(&op.value);
  return comparison ? imp::mirrored(*comparison) : op;
}

/// Builds expressions from the allowed operators. The rewrites keep the meaning where they can,
/// so that loops still end.
struct Rewriter {
  Program &program;
  const GeneratorOptions &options;
  const OperatorSet &allowed = options.operators;

  ExprId unary(ExprKind kind, ExprId operand) {
    return program.add(Expr{.kind = kind, .first = operand});
  }

  ExprId plain(BinaryOp op, ExprId left, ExprId right) {
    Link link{op, right, {}};
    return program.add(
        Expr{.kind = chainOf(op), .first = left, .links = program.keep(ArrayRef(link))});
  }

  ExprId negative(ExprId operand) {
    if (allowed.negation)
      return unary(ExprKind::Negate, operand);
    return allowed.has(Sub) ? plain(Sub, program.addNumeral(0), operand) : operand;
  }

  ExprId invert(ExprId formula) { return unary(ExprKind::Not, formula); }

  bool hasEitherWay(BinaryOp op) const { return allowed.has(op) || allowed.has(mirrored(op)); }

  ExprId binary(BinaryOp op, ExprId a, ExprId b) {
    if (allowed.has(op))
      return plain(op, a, b);
    if (allowed.has(mirrored(op)))
      return plain(mirrored(op), b, a);
    return std::visit([&](auto each) { return replace(each, a, b); }, op.value);
  }

  ExprId replace(ArithmeticOp op, ExprId a, ExprId b) {
    return op == Add || op == Sub ? plain(op == Add ? Sub : Add, a, negative(b)) : plain(op, a, b);
  }

  ExprId replace(Comparison op, ExprId a, ExprId b) {
    switch (op) {
    case Greater:
    case Geq:
      return binary(mirrored(op), b, a);
    case Less:
      if (hasEitherWay(Leq))
        return binary(Leq, binary(Add, a, program.addNumeral(1)), b);
      return allowed.has(Neq) ? plain(Neq, a, b) : invert(plain(Eq, a, b));
    case Leq:
      return binary(Less, a, binary(Add, b, program.addNumeral(1)));
    case Eq:
      return binary(And, binary(Leq, a, b), binary(Leq, b, a));
    case Neq:
      return invert(binary(Eq, a, b));
    }
    llvm_unreachable("unknown comparison");
  }

  ExprId replace(Connective op, ExprId a, ExprId b) {
    switch (op) {
    case And:
      return invert(plain(Or, invert(a), invert(b)));
    case Or:
      return invert(plain(And, invert(a), invert(b)));
    case Implies:
      return binary(Or, invert(a), b);
    case Iff:
      return binary(And, binary(Implies, a, b), binary(Implies, b, a));
    }
    llvm_unreachable("unknown connective");
  }

  /// What to put in the place of `id`.
  ExprId rewrite(ExprId id) {
    const Expr expr = program[id];
    if (expr.kind == ExprKind::Numeral) {
      Integer value = restrictValue(program.valueOf(expr), options);
      if (value < 0 && !allowed.negation)
        return negative(program.addNumeral(-value));
      return program.addNumeral(value);
    }
    if (expr.kind == ExprKind::Negate)
      return negative(expr.first);
    if (llvm::all_of(expr.links, [&](const Link &link) { return allowed.has(link.op); }))
      return id;
    ExprId result = expr.first;
    for (const Link &link : expr.links)
      result = binary(link.op, result, link.operand);
    return result;
  }
};

} // namespace

Integer restrictValue(const Integer &value, const GeneratorOptions &options) {
  return options.valueBits ? Integer(value % (Integer(1) << *options.valueBits)) : value;
}

bool restrictProgram(Program &program, const GeneratorOptions &options) {
  Rewriter rewriter{program, options};
  // The test and the step of a counting loop are not written out.
  llvm::DenseSet<const Expr *> implied;
  walk(program, [&](StmtId id) {
    const auto *loop = program[id].as<For>();
    if (!loop || loop->form == For::Form::General)
      return;
    const While &turns = *program[loop->loop].as<While>();
    implied.insert(&program[turns.guard]);
    implied.insert(&program[bindingsOf(program[*turns.step]).front().value]);
  });
  for (uint32_t index = 0, count = program.exprCount(); index < count; ++index) {
    Expr &expr = program[ExprId(index)];
    if (implied.contains(&expr))
      continue;
    SourceRange range = expr.range;
    expr = program[rewriter.rewrite(ExprId(index))];
    expr.range = range;
  }

  bool fits = true;
  auto check = [&](const Expr &expr) {
    fits &= expr.kind != ExprKind::Not || options.operators.logicalNot;
    for (const Link &link : expr.links)
      fits &= options.operators.has(link.op) || implied.contains(&expr);
  };
  walk(program, [&](StmtId id) {
    forEachOwnExpr(program[id], [&](ExprId root) { walk(program, root, check); });
  });
  forEachClause(program, [&](const Clause &clause) { walk(program, clause.expr, check); });
  return fits;
}

} // namespace imp::difftest
