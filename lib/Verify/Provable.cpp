#include "imp/Verify/Provable.h"

#include "imp/AST/Walk.h"
#include "imp/Sema/Sema.h"
#include "imp/Verify/Formula.h"

namespace imp {

static void checkDefinitions(const Program &program, Diagnostics &diagnostics) {
  for (const Procedure &procedure : program.procedures)
    if (procedure.isDefinition && program[procedure.results.front()].shape.isArray())
      diagnostics.error(procedure.nameRange,
                        "the prover cannot reason about a definition that gives an array",
                        "define its elements, as in 'function f(k) = ...', or make it a procedure");
}

static void checkHasNoEffect(const Program &program, ExprId formula, Diagnostics &diagnostics,
                             StringRef hint) {
  walk(program, formula, [&](const Expr &expr) {
    if (expr.kind == ExprKind::Read)
      diagnostics.error(expr.range, "a formula with quantifiers cannot read input", hint);
    else if (expr.kind == ExprKind::Choice ||
             (expr.kind == ExprKind::Call && !program[expr.callee].isDefinition))
      diagnostics.error(expr.range,
                        "a formula with quantifiers can neither choose nor call a procedure",
                        "put the value in a variable first, or call a definition");
  });
}

void checkDecidable(const Program &program, ExprId formula, Diagnostics &diagnostics,
                    StringRef hint) {
  checkDefinitions(program, diagnostics);
  checkHasNoEffect(program, formula, diagnostics, hint);
  if (!program[formula].isFormula())
    diagnostics.error(program[formula].range,
                      "only a formula can be decided, and this has a quantifier but is no formula",
                      "compare it with the value that you expect");
}

void checkProvable(const Program &program, const Meaning &meaning, Diagnostics &diagnostics) {
  checkDefinitions(program, diagnostics);
  std::vector<ExprId> decided = quantifiersInCode(program);
  for (ExprId formula : decided)
    checkHasNoEffect(program, formula, diagnostics, "read into a variable first");
  Diagnostics ofRunning;
  checkRunnable(program, meaning, ofRunning);
  for (const Diagnostic &diagnostic : ofRunning.all()) {
    auto covers = [&](ExprId it) {
      return program[it].range.begin <= diagnostic.range.begin &&
             diagnostic.range.end <= program[it].range.end;
    };
    if (diagnostic.name != "quantifier-in-code" || llvm::none_of(decided, covers))
      diagnostics.add(diagnostic);
  }
}

} // namespace imp
