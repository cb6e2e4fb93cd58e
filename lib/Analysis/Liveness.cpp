#include "imp/Analysis/Liveness.h"

#include "imp/Core/Walk.h"

#include <map>

namespace imp::analysis {
namespace {

using llvm::BitVector;

/// Follows the code forwards. `assigned` holds the variables that every path so far has assigned,
/// which is all of them where no path leads.
struct Finder {
  BitVector live;
  std::map<core::Label, BitVector> atExits;

  void visit(const core::Block &block, BitVector &assigned) {
    for (const core::Stmt &stmt : block) {
      const auto *loop = stmt.as<core::Loop>();
      if (loop && loop->startsInBody)
        visit(loop->body, assigned);
      visitOwn(stmt, assigned);
      visitFlow(stmt, assigned);
    }
  }

  void visitOwn(const core::Stmt &stmt, BitVector &assigned) {
    auto read = [&](VarId variable) {
      if (!assigned[indexOf(variable)])
        live.set(indexOf(variable));
    };
    forEachOwnExpr(stmt, [&](const core::Expr &expr) {
      for (const core::Node &node : expr.nodes)
        if (node.hasVariable())
          read(node.variable);
    });
    forEachNamedVariable(stmt, read, [&](VarId variable) { assigned.set(indexOf(variable)); });
  }

  void visitFlow(const core::Stmt &stmt, BitVector &assigned) {
    using namespace core;
    std::visit(Overloaded{
                   [](const OneOf<Charge, Assign, Store, Test, Print, Call, Specification,
                                  BuiltinCall> auto &) {},
                   [&](const OneOf<Abort, Fail> auto &) { assigned.set(); },
                   [&](const If &choice) {
                     BitVector before = assigned;
                     visit(choice.otherwise, assigned);
                     for (const Arm &arm : choice.arms) {
                       BitVector inArm = before;
                       visit(arm.body, inArm);
                       assigned &= inArm;
                     }
                   },
                   [&](const Loop &loop) {
                     if (BitVector inBody = assigned; !loop.startsInBody)
                       visit(loop.body, inBody);
                   },
                   [&](const Scope &scope) {
                     atExits[scope.label] = BitVector(live.size(), true);
                     visit(scope.body, assigned);
                     assigned &= atExits[scope.label];
                   },
                   [&](const Exit &exit) {
                     atExits[exit.label] &= assigned;
                     assigned.set();
                   },
               },
               stmt.node);
  }
};

} // namespace

BitVector liveOnEntry(const core::Program &program) {
  BitVector assigned(program.variables.size());
  Finder finder{assigned};
  finder.visit(program.body, assigned);
  return finder.live;
}

} // namespace imp::analysis
