#include "imp/Sema/Specifications.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/DenseSet.h"

namespace imp {
namespace {

/// The ghosts that have a value so far.
struct Ghosts {
  const Program &program;
  llvm::DenseSet<VarId> known{0};

  bool isNew(const Expr &expr) const {
    return expr.hasVariable() && program[expr.variable].role == Role::Ghost &&
           !known.contains(expr.variable);
  }

  bool isNewWhole(const Expr &expr) const {
    return (expr.kind == ExprKind::Variable || expr.kind == ExprKind::Old) && isNew(expr);
  }

  /// Visits each read of a new ghost, also in the definitions that are called and not `entered`.
  void forEachNew(ExprId root, llvm::DenseSet<ProcedureId> &entered,
                  llvm::function_ref<void(const Expr &)> visit) const {
    llvm::SmallVector<ExprId> pending{root};
    while (!pending.empty())
      walk(program, pending.pop_back_val(), [&](const Expr &expr) {
        if (isNew(expr))
          visit(expr);
        if (expr.kind == ExprKind::Call && entered.insert(expr.callee).second)
          forEachOwnExpr(program[program[expr.callee].body],
                         [&](ExprId value) { pending.push_back(value); });
      });
  }

  void findDefaults(ExprId formula, std::vector<Binding> &defaults) {
    const Expr &expr = program[formula];
    if (expr.kind == ExprKind::Logic && expr.links.front().op == Connective::And) {
      findDefaults(expr.first, defaults);
      for (const Link &link : expr.links)
        findDefaults(link.operand, defaults);
    } else if (expr.kind == ExprKind::Compare && expr.links.front().op == Comparison::Eq) {
      ExprId ghost = expr.first;
      ExprId value = expr.links.front().operand;
      if (!isNewWhole(program[ghost]))
        std::swap(ghost, value);
      bool binds = isNewWhole(program[ghost]);
      llvm::DenseSet<ProcedureId> entered;
      if (binds)
        forEachNew(value, entered, [&](const Expr &) { binds = false; });
      if (binds && known.insert(program[ghost].variable).second)
        defaults.push_back({program[ghost].variable, value});
    }
  }
};

/// In source order.
std::vector<Clause> allClauses(const Program &program) {
  std::vector<Clause> clauses;
  forEachClause(program, [&](const Clause &clause) { clauses.push_back(clause); });
  std::ranges::sort(clauses, {}, [](const Clause &clause) { return clause.range.begin; });
  return clauses;
}

} // namespace

std::vector<Binding> findGhostDefaults(const Program &program) {
  Ghosts ghosts{program};
  std::vector<Binding> defaults;
  for (const Clause &clause : program.contract)
    if (clause.claim == Claim::Requires)
      ghosts.findDefaults(clause.expr, defaults);
  return defaults;
}

llvm::DenseMap<VarId, SourceRange> findUnboundGhosts(const Program &program) {
  Ghosts ghosts{program};
  for (const Binding &binding : findGhostDefaults(program))
    ghosts.known.insert(binding.variable);
  llvm::DenseMap<VarId, SourceRange> unbound;
  llvm::DenseSet<ProcedureId> entered;
  for (const Clause &clause : allClauses(program))
    if (!isQuantified(program, clause.expr))
      ghosts.forEachNew(clause.expr, entered,
                        [&](const Expr &expr) { unbound.try_emplace(expr.variable, expr.range); });
  return unbound;
}

void warnOfUntestedSpecifications(const Program &program, Diagnostics &diagnostics) {
  for (const Clause &clause : allClauses(program))
    if (isQuantified(program, clause.expr))
      diagnostics.warning("untested-specification", clause.range,
                          "this specification is not tested: it has a quantifier",
                          "'imp verify' can prove it");
}

} // namespace imp
