#include "imp/Core/Program.h"

#include "imp/Core/Walk.h"

namespace imp::core {

void Program::number() {
  uint32_t count = 0;
  walk(*this, [&](Stmt &stmt) { stmt.id = count++; });
}

std::vector<VarId> inputsOf(const Procedure &procedure) {
  std::vector<VarId> inputs = procedure.parameters;
  llvm::append_range(inputs, procedure.references);
  return inputs;
}

std::vector<VarId> outputsOf(const Program &program, ArrayRef<VarId> references,
                             ArrayRef<VarId> results) {
  std::vector<VarId> outputs;
  llvm::copy_if(references, std::back_inserter(outputs),
                [&](VarId variable) { return !program[variable].shape.isArray(); });
  llvm::append_range(outputs, results);
  return outputs;
}

void renameVariables(Block &block, llvm::function_ref<VarId(VarId)> rename) {
  walk(block, [&](Stmt &stmt) {
    // A reference is visited as read and then as assigned.
    const VarId *last = nullptr;
    auto renameOnce = [&](VarId &variable) {
      if (std::exchange(last, &variable) != &variable)
        variable = rename(variable);
    };
    forEachNamedVariable(stmt, renameOnce, renameOnce);
    forEachOwnExpr(stmt, [&](Expr &expr) {
      for (Node &node : expr.nodes)
        if (node.hasVariable())
          node.variable = rename(node.variable);
    });
  });
}

} // namespace imp::core
