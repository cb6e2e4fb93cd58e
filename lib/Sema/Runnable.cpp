// The checks that depend on how a program is to be run.
#include "imp/AST/Walk.h"
#include "imp/Sema/Sema.h"
#include "imp/Support/Int64.h"

#include "llvm/ADT/StringSet.h"

namespace imp {

void checkRunnable(const Program &program, ExprId root, const Meaning &meaning,
                   Diagnostics &diagnostics, Severity ofQuantifiers) {
  uint32_t reportedUpTo = 0;
  walk(program, root, [&](const Expr &expr) {
    bool isTooLarge = expr.kind == ExprKind::Numeral && meaning.intMode != IntMode::Exact &&
                      !fitsInt64(program.valueOf(expr));
    if ((!expr.isQuantifier() && !isTooLarge) || expr.range.begin < reportedUpTo)
      return;
    reportedUpTo = expr.range.end;
    if (isTooLarge)
      diagnostics.error("numeral-out-of-range", expr.range,
                        "this numeral is out of range for 64-bit integers",
                        "--int=exact has integers of any size");
    else
      diagnostics.add(
          {ofQuantifiers, expr.range, "a quantifier ranges over all integers, so it cannot be run",
           "'imp verify' and 'imp equiv' take one here, and evaluate its body over all integers",
           DiagnosticName("quantifier-in-code").text});
  });
}

void checkRunnable(const Program &program, const Meaning &meaning, Diagnostics &diagnostics,
                   Severity ofQuantifiers) {
  walk(program, program.body, [&](StmtId id) {
    forEachOwnExpr(program[id], [&](ExprId root) {
      checkRunnable(program, root, meaning, diagnostics, ofQuantifiers);
    });
  });
  warnOfEndlessLoops(program, diagnostics);
}

void warnOfUnsetVariables(const Program &program, ArrayRef<std::string> inputs,
                          const Meaning &meaning, Diagnostics &diagnostics) {
  llvm::StringSet<> given;
  for (StringRef input : inputs)
    given.insert(input.split('=').first);
  for (uint32_t index = 0; index < program.variableCount(); ++index) {
    const Variable &variable = program[VarId(index)];
    if (!variable.firstRead || variable.assigned || variable.declared ||
        given.contains(variable.name))
      continue;
    // A prime would open a quotation in the shell.
    const char *quote = StringRef(variable.name).contains('\'') ? "\"" : "";
    diagnostics.warning("unset-variable", *variable.firstRead,
                        quoteForMessage(variable.name) + " is read but never assigned, so it " +
                            (meaning.strict ? "has no value" : "is 0"),
                        "give it a value on the command line, as in " + (quote + variable.name) +
                            "=5" + quote);
  }
}

} // namespace imp
