// What parses, but cannot run.
#include "imp/AST/Walk.h"
#include "imp/Sema/Sema.h"

namespace imp {

void checkRunnable(const Program &program, const Meaning &meaning, Diagnostics &diagnostics,
                   Severity ofQuantifiers) {
  static_assert(sizeof(long) == sizeof(int64_t));
  uint32_t reportedUpTo = 0;
  auto check = [&](const Expr &expr) {
    bool isQuantifier = expr.kind == ExprKind::Forall || expr.kind == ExprKind::Exists;
    bool isTooLarge = expr.kind == ExprKind::Numeral && meaning.intMode != IntMode::Exact &&
                      !program.valueOf(expr).fits_slong_p();
    if ((!isQuantifier && !isTooLarge) || expr.range.begin < reportedUpTo)
      return;
    reportedUpTo = expr.range.end;
    if (isQuantifier)
      diagnostics.add({ofQuantifiers, expr.range,
                       "a quantifier ranges over all integers, so it cannot be run",
                       "quantifiers belong in specifications and in 'imp eval'"});
    else
      diagnostics.error(expr.range, "this numeral is out of range for 64-bit integers",
                        "--int=exact has integers of any size");
  };
  walk(program, program.body, [&](StmtId id) {
    forEachOwnExpr(program[id], [&](ExprId root) {
      reportedUpTo = 0;
      walk(program, root, check);
    });
  });
  warnOfEndlessLoops(program, diagnostics);
}

} // namespace imp
