#include "Symbolic/CodeText.h"

#include "imp/Core/Printer.h"
#include "imp/Core/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// Takes out what a run ignores, and numbers the labels from 0.
static void tidy(core::Block &code) {
  auto isIdle = [](const core::Stmt &stmt) {
    return stmt.as<core::Specification>() || (stmt.as<core::Assign>() && bindingsOf(stmt).empty());
  };
  llvm::erase_if(code, isIdle);
  llvm::DenseMap<core::Label, core::Label> labels;
  auto renumber = [&](core::Label &label) {
    label = labels.try_emplace(label, core::Label(labels.size())).first->second;
  };
  core::walk(code, [&](core::Stmt &stmt) {
    if (auto *loop = stmt.as<core::Loop>()) {
      loop->invariants.clear();
      loop->measures.clear();
    } else if (auto *scope = stmt.as<core::Scope>()) {
      renumber(scope->label);
    } else if (auto *exit = stmt.as<core::Exit>()) {
      renumber(exit->label);
    }
    forEachBlock(stmt, [&](core::Block &block) { llvm::erase_if(block, isIdle); });
  });
}

std::string CodeText::textOf(core::Block code, const Footprint &footprint) {
  // Names may hide each other, so each variable is called by its place and its shape.
  llvm::SetVector<VarId> variables = footprint.mentioned;
  for (ProcedureId callee : footprint.callees) {
    variables.insert_range(program.footprintOf(callee).mentioned);
    variables.insert_range(program.variablesOf(callee));
  }
  for (auto [place, variable] : llvm::enumerate(variables))
    if (Shape shape = program[variable].shape; program[variable].role != core::Role::Bound)
      renamed[variable].name = "#" + std::to_string(place) + (shape.isTruth ? "?" : "") +
                               std::string(shape.rank, shape.isTotal ? '{' : '[');
  for (auto [place, callee] : llvm::enumerate(footprint.callees))
    renamed[callee].name =
        program.schematic.contains(callee) ? program[callee].name : "#" + std::to_string(place);

  tidy(code);
  std::string text = toString(renamed, code);
  for (ProcedureId callee : footprint.callees) {
    const core::Procedure &procedure = program[callee];
    text += "\n";
    for (const std::vector<VarId> *list :
         {&procedure.parameters, &procedure.references, &procedure.results}) {
      for (VarId variable : *list)
        text += renamed[variable].name;
      text += "; ";
    }
    code = procedure.body;
    tidy(code);
    text += toString(renamed, code);
  }
  return text;
}

std::string CodeText::of(const core::Stmt &stmt) {
  return textOf({stmt}, program.footprintOf(stmt));
}

std::string CodeText::of(ProcedureId id) {
  return textOf(program[id].body, program.footprintOf(id));
}

} // namespace imp::verify
