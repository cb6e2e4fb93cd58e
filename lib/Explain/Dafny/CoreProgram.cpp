// Rewriting a program into the few constructors of the Dafny encoding. Only expressions change,
// so the gas stays as it was. Chains stay lists, except for `<->`, whose size is bounded.
#include "imp/Explain/Dafny.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/StringSet.h"

namespace imp {
namespace {

/// `<->` needs each operand twice, so a chain or a nest of them doubles at every level.
constexpr unsigned mostDoublings = 10;

class Lowering {
public:
  Lowering(const Program &original, Program &core, Diagnostics &diagnostics)
      : original(original), core(core), diagnostics(diagnostics) {}

  /// Changes the copy's statements in place.
  void lowerStatement(StmtId id) {
    Stmt &stmt = core[id];
    if (auto *assign = std::get_if<Assign>(&stmt.node)) {
      if (assign->bindings.size() > 1)
        return refuse(stmt.range, "simultaneous assignment", "assign one variable at a time");
      Binding binding{assign->bindings[0].variable, lower(assign->bindings[0].value)};
      assign->bindings = core.keep<Binding>(binding);
    } else if (auto *conditional = std::get_if<If>(&stmt.node)) {
      std::vector<Arm> arms = conditional->arms;
      for (Arm &arm : arms)
        arm.guard = lower(arm.guard);
      conditional->arms = core.keep<Arm>(arms);
    } else if (auto *loop = std::get_if<While>(&stmt.node)) {
      loop->guard = lower(loop->guard);
    } else if (const auto *test = stmt.as<Test>()) {
      refuse(stmt.range,
             test->claim == Claim::Assume ? "a test ('?', 'assume')" : "a test ('assert')");
    } else if (stmt.as<Abort>()) {
      refuse(stmt.range, "'abort', a test that always fails,");
    } else if (stmt.as<Print>()) {
      refuse(stmt.range, "output ('print')");
    }
  }

  ExprId lower(ExprId id, unsigned doublings = 0) {
    const Expr &expr = original[id];
    switch (expr.kind) {
    case ExprKind::Read:
      refuse(expr.range, "input ('read')");
      return id;
    case ExprKind::Negate:
      return negate(lower(expr.first));
    case ExprKind::Not:
      return add(ExprKind::Not, lower(expr.first, doublings));
    case ExprKind::Arithmetic:
      return lowerArithmetic(expr);
    case ExprKind::Compare: {
      ExprId left = lower(expr.first);
      return lowerComparison(expr.links[0].op, left, lower(expr.links[0].operand));
    }
    case ExprKind::Logic:
      return expr.links[0].op == Operator::Iff ? lowerIff(expr, doublings)
                                               : lowerConnective(expr, doublings);
    case ExprKind::Numeral:
    case ExprKind::Variable:
    case ExprKind::True:
    case ExprKind::False:
      return id;
    case ExprKind::Old:
    case ExprKind::Forall:
    case ExprKind::Exists:
      break;
    }
    llvm_unreachable("code holds no specification");
  }

private:
  void refuse(SourceRange range, const llvm::Twine &what,
              StringRef hint = "it has +, -, *, comparisons, connectives, skip, :=, if and while") {
    // One of a kind is enough to tell what to change.
    if (refused.insert(what.str()).second)
      diagnostics.error(range, what + " cannot be expressed in the Dafny encoding", hint);
  }

  ExprId add(ExprKind kind, ExprId first, ArrayRef<Link> links = {}) {
    return core.add(Expr{.kind = kind, .first = first, .links = core.keep(links)});
  }
  ExprId negate(ExprId a) {
    return add(ExprKind::Arithmetic, core.addNumeral(-1), Link{Operator::Mul, a});
  }
  ExprId less(ExprId a, ExprId b) { return add(ExprKind::Compare, a, Link{Operator::Less, b}); }
  ExprId both(ExprId a, ExprId b) { return add(ExprKind::Logic, a, Link{Operator::And, b}); }
  ExprId opposite(ExprId b) { return add(ExprKind::Not, b); }

  ExprId lowerArithmetic(const Expr &expr) {
    ExprId first = lower(expr.first);
    std::vector<Link> links = expr.links;
    for (Link &link : links) {
      if (isDivision(link.op))
        refuse(link.opRange,
               link.op == Operator::Div ? "division ('/')" : "the remainder of a division ('%')");
      link.operand = lower(link.operand);
      if (link.op != Operator::Sub)
        continue;
      const Expr &right = core[link.operand];
      link = {Operator::Add, right.kind == ExprKind::Numeral ? core.addNumeral(-core.valueOf(right))
                                                             : negate(link.operand)};
    }
    return add(ExprKind::Arithmetic, first, links);
  }

  ExprId lowerComparison(Operator op, ExprId a, ExprId b) {
    if (op == Operator::Less)
      return less(a, b);
    if (op == Operator::Greater)
      return less(b, a);
    if (op != Operator::Eq)
      return opposite(lowerComparison(negated(op), a, b));
    ExprId atLeast = opposite(less(a, b));
    return both(atLeast, opposite(less(b, a)));
  }

  /// `a or b` is `not (not a and not b)`, and `a -> b -> c` is `not (a and b and not c)`.
  ExprId lowerConnective(const Expr &expr, unsigned doublings) {
    Operator op = expr.links[0].op;
    ExprId first = lower(expr.first, doublings);
    std::vector<Link> links;
    for (const Link &link : expr.links) {
      ExprId operand = lower(link.operand, doublings);
      bool flips = op == Operator::Or || (op == Operator::Implies && &link == &expr.links.back());
      links.push_back({Operator::And, flips ? opposite(operand) : operand});
    }
    ExprId all = add(ExprKind::Logic, op == Operator::Or ? opposite(first) : first, links);
    return op == Operator::And ? all : opposite(all);
  }

  ExprId lowerIff(const Expr &expr, unsigned doublings) {
    doublings += expr.links.size();
    if (doublings > mostDoublings) {
      refuse(expr.range, "a formula with more than " + llvm::Twine(mostDoublings) + " nested '<->'",
             "each one doubles the size of the term");
      return expr.first;
    }
    ExprId left = lower(expr.first, doublings);
    for (const Link &link : expr.links) {
      ExprId right = lower(link.operand, doublings);
      ExprId forwards = opposite(both(left, opposite(right)));
      left = both(forwards, opposite(both(right, opposite(left))));
    }
    return left;
  }

  const Program &original;
  Program &core;
  Diagnostics &diagnostics;
  llvm::StringSet<> refused;
};

} // namespace

std::optional<CoreProgram> lowerToCore(const Program &program, std::optional<ExprId> expr,
                                       Diagnostics &diagnostics) {
  CoreProgram core{program};
  Lowering lowering(program, core.program, diagnostics);
  if (expr)
    core.expr = lowering.lower(*expr);
  else
    walk(program, program.body, [&](StmtId id) { lowering.lowerStatement(id); });
  if (diagnostics.hasErrors())
    return std::nullopt;
  return core;
}

} // namespace imp
