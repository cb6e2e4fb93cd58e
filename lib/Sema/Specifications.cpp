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

  void findDefaults(ExprId formula, std::vector<Binding> &defaults) {
    const Expr &expr = program[formula];
    if (expr.kind == ExprKind::Logic && expr.links.front().op == Connective::And) {
      findDefaults(expr.first, defaults);
      for (const Link &link : expr.links)
        findDefaults(link.operand, defaults);
    } else if (expr.kind == ExprKind::Compare && expr.links.front().op == Comparison::Eq) {
      ExprId ghost = expr.first;
      ExprId value = expr.links.front().operand;
      if (!isNew(program[ghost]))
        std::swap(ghost, value);
      bool binds = isNew(program[ghost]);
      walk(program, value, [&](const Expr &part) { binds &= !isNew(part); });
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
  for (const Clause &clause : allClauses(program))
    if (!isQuantified(program, clause.expr))
      walk(program, clause.expr, [&](const Expr &expr) {
        if (ghosts.isNew(expr))
          unbound.try_emplace(expr.variable, expr.range);
      });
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
