#include "Subject.h"

#include "Symbolic/Reshape.h"

#include "imp/AST/Walk.h"
#include "imp/Core/Walk.h"

namespace imp::verify {

static void findScopes(const Program &source, StmtId id, std::vector<VarId> &scope,
                       Lowered &lowered) {
  if (source[id].as<While>())
    lowered.scopes[id] = scope;
  const auto *attempt = source[id].as<Try>();
  size_t outer = scope.size();
  forEachChild(source[id], [&](StmtId child) {
    if (!attempt || child == attempt->handler)
      llvm::append_range(scope, declaredBy(source[id]));
    findScopes(source, child, scope, lowered);
    scope.resize(outer);
  });
}

/// A body that is never executed, and only says what the procedure may use.
static void makeSchematic(const core::Program &program, core::Procedure &procedure) {
  std::vector<VarId> state;
  for (auto [index, variable] : llvm::enumerate(program.variables))
    if (variable.role == core::Role::Code)
      state.push_back(VarId(index));
  std::ranges::sort(state, {}, [&](VarId variable) { return program[variable].name; });
  procedure.body = {{core::BuiltinCall{core::Builtin::AllSet,
                                       procedure.isDefinition ? procedure.results : state, state}}};
}

static core::Program lowerForComparison(const Program &source, const Meaning &meaning,
                                        ArrayRef<std::string> schema) {
  core::Program program = lower(source, {.meaning = meaning, .isForProof = true});
  auto strip = [](core::Block &block) {
    llvm::erase_if(block, [](const core::Stmt &it) { return it.as<core::Specification>(); });
  };
  for (core::Procedure &procedure : program.procedures) {
    procedure.preconditions = procedure.postconditions = {};
    procedure.measures = {};
    if (llvm::is_contained(schema, procedure.name))
      makeSchematic(program, procedure);
    strip(procedure.body);
    core::walk(procedure.body, [&](core::Stmt &stmt) { forEachBlock(stmt, strip); });
  }
  closeLoops(program);
  return program;
}

Subject::Subject(const Program &source, const Meaning &meaning, Terms &terms, Solver &solver,
                 core::Routine entry)
    : Subject(source, meaning, terms, solver,
              imp::lower(source, {.meaning = meaning, .isForProof = true})) {
  lowered.entry = entry;
}

Subject::Subject(const Program &source, const Meaning &meaning, Terms &terms, Solver &solver,
                 ArrayRef<std::string> schema)
    : Subject(source, meaning, terms, solver, lowerForComparison(source, meaning, schema)) {
  for (auto [index, procedure] : llvm::enumerate(lowered.procedures))
    if (llvm::is_contained(schema, procedure.name))
      lowered.schematic.insert(ProcedureId(index));
}

Subject::Subject(const Program &source, const Meaning &meaning, Terms &terms, Solver &solver,
                 core::Program program)
    : source(source), meaning(meaning), terms(terms), solver(solver), lowered(std::move(program)),
      definitions(*this) {
  lowered.definitionOf = [this](ProcedureId id) { return definitions.of(id); };
  std::vector<VarId> scope;
  findScopes(source, source.body, scope, lowered);
  for (const Procedure &procedure : source.procedures) {
    scope = procedure.variables;
    llvm::erase_if(scope, [&](VarId variable) { return source[variable].role != Role::Local; });
    walk(source, procedure.body, [&](StmtId id) {
      for (VarId local : declaredBy(source[id]))
        llvm::erase(scope, local);
    });
    findScopes(source, procedure.body, scope, lowered);
  }
}

Subject::Formula Subject::lower(const Program &program, ExprId formula, FormulaPlace place) const {
  LoweredFormula made = lowerFormula(program, formula, meaning, place);
  Formula result{Lowered(std::move(made.program)), std::move(made.condition)};
  result.program.definitionOf = lowered.definitionOf;
  return result;
}

} // namespace imp::verify
