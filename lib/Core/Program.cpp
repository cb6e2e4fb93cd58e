#include "imp/Core/Program.h"

#include "imp/Core/Walk.h"

namespace imp::core {

void Program::number() {
  uint32_t count = 0;
  walk(*this, [&](Stmt &stmt) { stmt.id = count++; });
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
