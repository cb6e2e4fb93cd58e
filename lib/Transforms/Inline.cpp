// Inlining, from the leaves of the call graph up. A call counts its depth and its gas in ordinary
// statements, so an inlined one still does.
#include "imp/Transforms/Passes.h"

#include "imp/Core/Effects.h"
#include "imp/Core/Walk.h"
#include "imp/Support/CallOrder.h"

#include "llvm/ADT/DenseMap.h"

namespace imp::transforms {
namespace {

using namespace core;

/// In nodes. Code grows by at most this much at each call.
constexpr uint64_t smallSize = 150;
/// Where there is one call nothing grows, but the caller's loop must still fit the word path.
constexpr uint64_t singleCallSize = 400;

class Inliner {
public:
  Inliner(Program &program, DivMode divMode)
      : program(program), divMode(divMode), callCounts(program.procedures.size()),
        isInlinable(program.procedures.size()) {
    walk(program, [&](const Stmt &stmt) {
      if (const auto *call = stmt.as<Call>())
        ++callCounts[indexOf(call->callee)];
    });
  }

  void run() {
    size_t count = program.procedures.size();
    std::vector<std::vector<uint32_t>> callers(count);
    for (uint32_t i = 0; i < count; ++i)
      for (Effects effects = effectsOf(program.procedures[i].body);
           ProcedureId callee : effects.callees)
        callers[indexOf(callee)].push_back(i);
    std::vector<bool> isDone(count);
    for (uint32_t next : sortCalleesFirst(callers)) {
      inlineInto(ProcedureId(next), program.procedures[next].body);
      isInlinable[next] = qualifies(ProcedureId(next));
      isDone[next] = true;
    }
    forEachRoutine(program, [&](Routine routine, Block &body) {
      if (!routine || !isDone[indexOf(*routine)])
        inlineInto(routine, body);
    });
  }

private:
  bool qualifies(ProcedureId id) const {
    uint64_t size = 0;
    bool isLeaf = true;
    walk(program[id].body, [&](const Stmt &stmt) {
      const auto *builtin = stmt.as<BuiltinCall>();
      isLeaf &= !stmt.as<Call>() && (!builtin || builtin->callee != Builtin::MakeArray);
      ++size;
      forEachOwnExpr(stmt, [&](const Expr &expr) { size += expr.nodes.size(); });
    });
    return isLeaf && size <= (callCounts[indexOf(id)] == 1 ? singleCallSize : smallSize);
  }

  /// A partial variable is set by being passed, which its own name in the body would not do.
  bool suits(const Call &call) const {
    return isInlinable[indexOf(call.callee)] &&
           llvm::none_of(call.references, [&](VarId id) { return program[id].isPartial; });
  }

  void expand(Routine caller, Call call, SourceRange range, Block &out) {
    const Procedure &callee = program[call.callee];
    llvm::DenseMap<VarId, VarId> renamed;
    std::vector<VarId> copies;
    for (auto [formal, actual] : llvm::zip(callee.references, call.references))
      renamed[formal] = actual;
    auto rename = [&](VarId id) {
      if (program[id].owner != call.callee)
        return id;
      auto [entry, isNew] = renamed.try_emplace(id);
      if (isNew) {
        Variable copy = program[id];
        copy.name = callee.name + "." + copy.name;
        copy.owner = caller;
        copy.role = copy.role == Role::Scratch ? Role::Scratch : Role::Temporary;
        copies.push_back(entry->second = program.add(copy));
      }
      return entry->second;
    };
    Block body = callee.body;
    renameVariables(body, rename);
    walk(body, [&](Stmt &stmt) {
      if (auto *loop = stmt.as<Loop>())
        loop->origin.reset();
    });

    auto inTypeOf = [&](VarId id, Expr expr) {
      expr.intMode = program[id].type == Type::Word ? IntMode::Wrap : IntMode::Exact;
      return Binding{id, std::move(expr)};
    };
    ExprFactory make{divMode, range};
    Assign entering;
    Assign leaving;
    for (auto [parameter, argument] : llvm::zip(callee.parameters, call.arguments))
      entering.bindings.push_back({rename(parameter), std::move(argument)});
    for (auto [formal, actual] : llvm::zip(callee.results, call.results))
      leaving.bindings.push_back(inTypeOf(actual, make.variable(rename(formal))));
    // Locals start as 0. Zeroing them at the end too tells later passes that they are dead.
    Assign clearing;
    for (VarId copy : copies) {
      clearing.bindings.push_back(inTypeOf(copy, make.number(0)));
      auto isParameter = [&](VarId parameter) { return renamed.lookup(parameter) == copy; };
      if (llvm::none_of(callee.parameters, isParameter))
        entering.bindings.push_back(clearing.bindings.back());
    }
    out.push_back({std::move(entering), range});
    llvm::append_range(out, body);
    out.push_back({std::move(leaving), range, true});
    out.push_back({std::move(clearing), range, true});
  }

  void inlineInto(Routine caller, Block &block) {
    for (Stmt &stmt : std::exchange(block, {})) {
      forEachBlock(stmt, [&](Block &inner) { inlineInto(caller, inner); });
      if (auto *call = stmt.as<Call>(); call && suits(*call))
        expand(caller, std::move(*call), stmt.range, block);
      else
        block.push_back(std::move(stmt));
    }
  }

  Program &program;
  DivMode divMode;
  std::vector<size_t> callCounts;
  std::vector<bool> isInlinable;
};

void emptyUncalled(Program &program) {
  llvm::SetVector<ProcedureId> called = effectsOf(program.body).callees;
  for (size_t next = 0; next < called.size(); ++next)
    called.set_union(effectsOf(program[called[next]].body).callees);
  forEachRoutine(program, [&](Routine routine, Block &body) {
    if (routine && !called.contains(*routine))
      body.clear();
  });
}

} // namespace

void inlineCalls(Program &program, DivMode divMode) {
  if (program.procedures.empty())
    return;
  Inliner(program, divMode).run();
  emptyUncalled(program);
}

} // namespace imp::transforms
