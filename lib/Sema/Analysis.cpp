#include "Analysis.h"

#include "imp/Sema/Sema.h"
#include "imp/Source/Characters.h"

namespace imp::sema {

StringRef Analysis::spelling(SourceRange range) const {
  StringRef raw = source.text().slice(range.begin, range.end);
  return syntax::isPlain(raw) ? raw : program.keep(syntax::plainText(raw));
}

std::string Analysis::quoted(SourceRange range) const {
  auto [line, rest] = source.text().slice(range.begin, range.end).take_front(200).split('\n');
  return quoteForMessage(rest.empty() ? line.str() : line.str() + " ...");
}

void walkProcedure(const Program &program, const Procedure &procedure,
                   llvm::function_ref<void(const Expr &)> visit) {
  auto visitClause = [&](const Clause &clause) { walk(program, clause.expr, visit); };
  llvm::for_each(procedure.contract, visitClause);
  walk(program, procedure.body, [&](StmtId id) {
    forEachOwnExpr(program[id], [&](ExprId root) { walk(program, root, visit); });
    forEachOwnClause(program[id], visitClause);
  });
}

void forEachExprOfCode(const Program &program, llvm::function_ref<void(ExprId)> visit) {
  auto visitStmt = [&](StmtId id) { forEachOwnExpr(program[id], visit); };
  walk(program, program.body, visitStmt);
  for (const Procedure &procedure : program.procedures)
    if (!procedure.isDefinition)
      walk(program, procedure.body, visitStmt);
}

llvm::MapVector<ProcedureId, const Expr *> findDefinitionsInCode(const Program &program) {
  llvm::MapVector<ProcedureId, const Expr *> found;
  if (program.procedures.empty())
    return found;
  const Expr *origin = nullptr;
  auto look = [&](ExprId root) {
    walk(program, root, [&](const Expr &expr) {
      if (expr.kind == ExprKind::Call && program[expr.callee].isDefinition)
        found.insert({expr.callee, origin ? origin : &expr});
    });
  };
  forEachExprOfCode(program, look);
  for (size_t next = 0; next < found.size(); ++next) {
    auto [definition, call] = *(found.begin() + static_cast<ptrdiff_t>(next));
    origin = call;
    forEachOwnExpr(program[program[definition].body], look);
  }
  return found;
}

} // namespace imp::sema

namespace imp {

// A pass runs only if those before it found nothing, so that one slip gets one error.
void resolveNames(Program &program, const SourceFile &source, Diagnostics &diagnostics,
                  std::optional<ExprId> root, ArrayRef<std::string> inputs) {
  sema::Analysis analysis{program, source, diagnostics, root, inputs};
  sema::Scoping scoping = sema::findScopes(analysis);
  sema::makeVariables(analysis, scoping);
  if (program.isCore) {
    for (uint32_t i = 0; i < program.exprCount(); ++i)
      program[ExprId(i)].shape.isTruth = program[ExprId(i)].isFormula();
  } else {
    if (!diagnostics.hasErrors())
      sema::checkCalls(analysis);
    if (!diagnostics.hasErrors())
      sema::checkUndeclaredLocals(analysis, scoping);
    if (!diagnostics.hasErrors())
      sema::inferShapes(analysis);
    if (!diagnostics.hasErrors())
      sema::checkReferences(analysis);
  }
  if (!diagnostics.hasErrors())
    sema::warnOfNames(analysis, scoping);
}

std::optional<Program> analyzeProgram(const SourceFile &source, const ParseOptions &options,
                                      Diagnostics &diagnostics) {
  Program program = parseFile(source, options, diagnostics);
  resolveNames(program, source, diagnostics);
  return diagnostics.hasErrors() ? std::nullopt : std::optional(std::move(program));
}

std::optional<ParsedExpression> analyzeExpression(const SourceFile &source,
                                                  Diagnostics &diagnostics,
                                                  ArrayRef<std::string> inputs) {
  ParsedExpression parsed = parseLoneExpression(source, diagnostics);
  resolveNames(parsed.program, source, diagnostics, parsed.root, inputs);
  return diagnostics.hasErrors() ? std::nullopt : std::optional(std::move(parsed));
}

} // namespace imp
