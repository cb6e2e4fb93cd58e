#include "imp/Analysis/Liveness.h"

#include "imp/Core/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::analysis {

using llvm::BitVector;

/// `assigned` holds the variables that every path so far has assigned.
static void findLive(const core::Block &block, BitVector &assigned, BitVector &live) {
  auto read = [&](VarId variable) {
    if (!assigned[indexOf(variable)])
      live.set(indexOf(variable));
  };
  for (const core::Stmt &stmt : block) {
    const auto *loop = stmt.as<core::Loop>();
    if (loop && loop->startsInBody)
      findLive(loop->body, assigned, live);
    forEachOwnExpr(stmt, [&](const core::Expr &expr) {
      for (const core::Node &node : expr.nodes)
        if (node.kind == core::Node::Kind::Variable)
          read(node.variable);
    });
    std::visit(
        Overloaded{
            [](const OneOf<core::Charge, core::Test, core::Print, core::Specification> auto &) {},
            [&](const core::Abort &) { assigned.set(); },
            [&](const core::Assign &assign) {
              for (const core::Binding &binding : assign.bindings)
                assigned.set(indexOf(binding.variable));
            },
            [&](const core::BuiltinCall &call) { llvm::for_each(call.arguments, read); },
            [&](const core::If &choice) {
              BitVector before = assigned;
              findLive(choice.otherwise, assigned, live);
              for (const core::Arm &arm : choice.arms) {
                BitVector inArm = before;
                findLive(arm.body, inArm, live);
                assigned &= inArm;
              }
            },
            [&](const core::Loop &) {
              if (BitVector inBody = assigned; !loop->startsInBody)
                findLive(loop->body, inBody, live);
            },
        },
        stmt.node);
  }
}

BitVector liveOnEntry(const core::Program &program) {
  BitVector assigned(program.variables.size());
  BitVector live = assigned;
  findLive(program.body, assigned, live);
  return live;
}

} // namespace imp::analysis
