// Copies a loop or a procedure out of its program, in the form that WordCode::code describes.
#include "Stages.h"

#include "imp/Core/Effects.h"

namespace imp::transforms {
namespace {

using namespace core;

Stmt like(const Stmt &original, decltype(Stmt::node) node) {
  return {std::move(node), original.range, original.isSynthetic, original.id};
}

/// Guards on the word path have no effect, so general code may take over any of them at the first.
void splitArms(Stmt &stmt, If &choice) {
  while (choice.arms.size() > 1) {
    If last{{std::move(choice.arms.back())}, std::exchange(choice.otherwise, {})};
    choice.arms.pop_back();
    choice.otherwise.push_back(like(stmt, std::move(last)));
  }
}

/// Little is known of the variables after a shortcut's jump, and seldom is an iteration left. So
/// that path only tests that the loop is over, and the loop proper keeps the ranges from before.
void separateShortcut(If &shortcut, Stmt loop) {
  loop.as<Loop>()->hasShortcut = false;
  shortcut.arms[0].body.push_back(
      like(loop, Test{Claim::Assume, negation(loop.as<Loop>()->guard)}));
  shortcut.otherwise.push_back(std::move(loop));
}

class Extractor {
public:
  Extractor(const WordVersions &context, WordCode &result) : context(context), result(result) {}

  VarId rename(VarId variable) {
    auto [entry, isNew] = renamed.try_emplace(variable);
    if (isNew) {
      entry->second = result.code.add(context.program[variable]);
      result.outer.push_back(variable);
    }
    return entry->second;
  }

  void run(Block body) {
    simplify(body);
    renameVariables(body, [&](VarId variable) { return rename(variable); });
    walk(body, [&](Stmt &stmt) {
      auto *call = stmt.as<Call>();
      result.hasCalls |= call != nullptr;
      for (auto [index, variable] : llvm::enumerate(result.outer))
        if (call && context.sharing.isAssignedByCalls(variable))
          call->results.push_back(VarId(index));
    });
    foldRemainders(body);
    hoistIndexChecks(result.code, body);
    result.scratch.resize(result.outer.size());
    for (VarId variable : effectsOf(body).assigned)
      result.scratch[indexOf(variable)] = result.code[variable].role == Role::Scratch;
    result.code.body = std::move(body);
  }

private:
  bool suitsWords(const Stmt &stmt) const {
    bool suits = std::visit(
        Overloaded{
            [](const OneOf<Charge, Abort, Assign, Store, Test, Print, If, Scope> auto &) {
              return true;
            },
            // A closed form searches only where the loop is long, so general code is quick enough.
            [&](const Loop &) { return !stmt.isSynthetic; },
            [&](const Exit &exit) { return llvm::is_contained(scopes, exit.label); },
            [&](const Call &call) { return context.isEligible(call.callee); },
            [](const OneOf<Fail, Specification, BuiltinCall> auto &) { return false; },
        },
        stmt.node);
    forEachOwnExpr(stmt, [&](const Expr &expr) { suits &= analysis::suitsWords(expr); });
    return suits;
  }

  void simplify(Block &block) {
    for (Stmt &stmt : std::exchange(block, {})) {
      if (auto *choice = stmt.as<If>())
        splitArms(stmt, *choice);
      if (!suitsWords(stmt))
        stmt.node = Abort{};
      size_t depth = scopes.size();
      if (const auto *scope = stmt.as<Scope>())
        scopes.push_back(scope->label);
      forEachBlock(stmt, [&](Block &inner) { simplify(inner); });
      scopes.resize(depth);
      const auto *loop = stmt.as<Loop>();
      if (auto *shortcut = loop && loop->hasShortcut ? block.back().as<If>() : nullptr)
        separateShortcut(*shortcut, std::move(stmt));
      else
        block.push_back(std::move(stmt));
    }
  }

  const WordVersions &context;
  WordCode &result;
  llvm::DenseMap<VarId, VarId> renamed;
  std::vector<Label> scopes;
};

} // namespace

void extract(const WordVersions &context, const Stmt &loop, WordCode &result) {
  Block body = {loop};
  // General code calls a version at the head.
  body[0].as<Loop>()->startsInBody = body[0].as<Loop>()->hasShortcut = false;
  Extractor(context, result).run(std::move(body));
}

void extract(const WordVersions &context, ProcedureId id, WordCode &result) {
  const Procedure &procedure = context.program[id];
  Extractor extractor(context, result);
  for (VarId variable :
       llvm::concat<const VarId>(procedure.parameters, procedure.references, procedure.results))
    extractor.rename(variable);
  for (VarId variable : llvm::concat<const VarId>(procedure.references, procedure.results))
    if (!context.program[variable].shape.isArray())
      result.outputs.push_back(extractor.rename(variable));
  result.routine = result.procedure = id;
  extractor.run(procedure.body);
}

} // namespace imp::transforms
