// The checks that depend on how a program is to be run.
#include "Analysis.h"

#include "imp/Sema/Sema.h"
#include "imp/Support/Int64.h"

#include "llvm/ADT/DenseSet.h"

namespace imp {

static void checkNumeral(const Program &program, const Expr &expr, const Meaning &meaning,
                         Diagnostics &diagnostics) {
  if (meaning.intMode != IntMode::Exact && !fitsInt64(program.valueOf(expr)))
    diagnostics.error("numeral-out-of-range", expr.range,
                      "this numeral is out of range for 64-bit integers",
                      "--int=exact has integers of any size");
  else if (meaning.naturals && sgn(program.valueOf(expr)) < 0)
    diagnostics.error("numeral-out-of-range", expr.range, "this numeral is no natural number",
                      "--int=exact has negative integers");
}

static void reportQuantifier(SourceRange range, Severity severity, Diagnostics &diagnostics) {
  diagnostics.add({severity, range, "a quantifier ranges over all integers, so it cannot be run",
                   "quantifiers belong in specifications and in 'imp eval'",
                   DiagnosticName("quantifier-in-code").text});
}

/// Visits the numerals and quantifiers that are in no quantifier, each once.
static void forEachSuspect(const Program &program, ExprId root,
                           llvm::function_ref<void(const Expr &)> visit) {
  llvm::SmallDenseSet<const Expr *, 8> seen;
  uint32_t quantifiedUpTo = 0;
  walk(program, root, [&](const Expr &expr) {
    if ((!expr.isQuantifier() && expr.kind != ExprKind::Numeral) ||
        expr.range.begin < quantifiedUpTo || !seen.insert(&expr).second)
      return;
    if (expr.isQuantifier())
      quantifiedUpTo = expr.range.end;
    visit(expr);
  });
}

void checkRunnable(const Program &program, ExprId root, const Meaning &meaning,
                   Diagnostics &diagnostics, Severity ofQuantifiers) {
  forEachSuspect(program, root, [&](const Expr &expr) {
    if (expr.isQuantifier())
      reportQuantifier(expr.range, ofQuantifiers, diagnostics);
    else
      checkNumeral(program, expr, meaning, diagnostics);
  });
}

void checkRunnable(const Program &program, const Meaning &meaning, Diagnostics &diagnostics,
                   Severity ofQuantifiers) {
  sema::forEachExprOfCode(program, [&](ExprId root) {
    checkRunnable(program, root, meaning, diagnostics, ofQuantifiers);
  });
  llvm::DenseSet<const Expr *> reported;
  for (auto [definition, call] : sema::findDefinitionsInCode(program))
    forEachOwnExpr(program[program[definition].body], [&](ExprId root) {
      forEachSuspect(program, root, [&](const Expr &expr) {
        if (!expr.isQuantifier()) {
          checkNumeral(program, expr, meaning, diagnostics);
        } else if (reported.insert(call).second) {
          reportQuantifier(call->range, ofQuantifiers, diagnostics);
          diagnostics.note(expr.range, "the call leads to this quantifier");
        }
      });
    });
  warnOfEndlessLoops(program, diagnostics);
}

static std::string firstValueOf(Shape shape) {
  if (shape.isArray() && !shape.isTotal)
    return "empty";
  return std::string(shape.isTruth ? "false" : "0") + (shape.isTotal ? " everywhere" : "");
}

static std::string exampleOf(Shape shape) {
  StringRef numbers = shape.isArray() ? "1,2,3" : "5";
  return std::string(shape.rank, '[') + (shape.isTruth ? "true" : numbers).str() +
         std::string(shape.rank, ']');
}

void warnOfUnsetVariables(const Program &program, ArrayRef<std::string> inputs,
                          const Meaning &meaning, Diagnostics &diagnostics) {
  llvm::StringSet<> given;
  for (StringRef input : inputs)
    given.insert(input.split('=').first);
  for (uint32_t index = 0; index < program.variableCount(); ++index) {
    const Variable &variable = program[VarId(index)];
    if (variable.role != Role::Code || !variable.firstRead || variable.assigned || variable.declared ||
        given.contains(variable.name))
      continue;
    // A prime would open a quotation in the shell.
    const char *quote = StringRef(variable.name).contains('\'') ? "\"" : "";
    diagnostics.warning("unset-variable", *variable.firstRead,
                        quoteForMessage(variable.name) + " is read but never assigned, so it " +
                            (meaning.strict ? "has no value" : "is " + firstValueOf(variable.shape)),
                        "give it a value on the command line, as in " + (quote + variable.name) +
                            "=" + exampleOf(variable.shape) + quote);
  }
}

} // namespace imp
