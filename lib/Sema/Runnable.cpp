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
  // A look at each node in turn is far quicker than a walk.
  bool hasSuspect = meaning.intMode != IntMode::Exact || meaning.naturals;
  for (uint32_t i = 0; i < program.exprCount() && !hasSuspect; ++i)
    hasSuspect = program[ExprId(i)].isQuantifier();
  if (hasSuspect)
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

static StringRef firstValueOf(Shape shape, const Meaning &meaning) {
  if (shape.isArray())
    return shape.isTotal ? "is 0 everywhere" : "is empty";
  if (meaning.strict)
    return "has no value";
  return shape.isTruth ? "is false" : "is 0";
}

static StringRef exampleOf(Shape shape) {
  if (shape.isArray())
    return shape.rank > 1 ? "[[1,2],[3,4]]" : "[1,2,3]";
  return shape.isTruth ? "true" : "5";
}

void warnOfUnsetVariables(const Program &program, ArrayRef<std::string> inputs,
                          const Meaning &meaning, Diagnostics &diagnostics) {
  llvm::StringSet<> given;
  for (StringRef input : inputs)
    given.insert(input.split('=').first);
  for (uint32_t index = 0; index < program.variableCount(); ++index) {
    const Variable &variable = program[VarId(index)];
    if (variable.role != Role::Code || !variable.firstRead || variable.assigned ||
        variable.declared || given.contains(variable.name))
      continue;
    // The shell would take a prime for a quotation, and brackets for a pattern.
    const char *quote =
        StringRef(variable.name).contains('\'') || variable.shape.isArray() ? "\"" : "";
    diagnostics.warning("unset-variable", *variable.firstRead,
                        quoteForMessage(variable.name) + " is read but never assigned, so it " +
                            firstValueOf(variable.shape, meaning),
                        "give it a value on the command line, as in " + (quote + variable.name) +
                            "=" + exampleOf(variable.shape) + quote);
  }
}

} // namespace imp
