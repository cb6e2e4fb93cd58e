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

/// Makes one comparison of two, as in `a < b or b < a`, which is how a course without `!=` says
/// that.
void mergeComparisons(Condition &condition) {
  llvm::for_each(condition.parts, mergeComparisons);
  bool isAnd = condition.kind == Condition::Kind::And;
  auto compares = [](const Condition &part) { return part.kind == Condition::Kind::Compare; };
  if ((!isAnd && condition.kind != Condition::Kind::Or) || condition.parts.size() != 2 ||
      !llvm::all_of(condition.parts, compares))
    return;
  const Condition &first = condition.parts[0];
  const Condition &second = condition.parts[1];
  auto isPair = [&](const Expr &left, const Expr &right) {
    return isSame(first.left.root(), left.root()) && isSame(first.right.root(), right.root()) &&
           first.left.intMode == left.intMode;
  };
  int sign = isPair(second.left, second.right) ? 1 : isPair(second.right, second.left) ? -1 : 0;
  auto agrees = [&](Comparison op, int order) {
    bool other = holds(second.op, sign * order);
    return holds(op, order) ==
           (isAnd ? holds(first.op, order) && other : holds(first.op, order) || other);
  };
  using enum Comparison;
  for (Comparison op : {Less, Leq, Eq, Neq, Geq, Greater})
    if (sign != 0 && agrees(op, -1) && agrees(op, 0) && agrees(op, 1)) {
      condition = compare(first.left, op, first.right);
      return;
    }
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
    foldRemainders(body);
    Effects effects = effectsOf(body);
    result.hasCalls = !effects.callees.empty();
    result.scratch.resize(result.outer.size());
    for (VarId variable : effects.assigned)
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
    forEachOwnExpr(stmt, [&](const Expr &expr) {
      suits &=
          result.isOnDoubleWords ? analysis::suitsDoubleWords(expr) : analysis::suitsWords(expr);
    });
    suits &= !result.isOnDoubleWords || (!stmt.as<Print>() && !stmt.as<Call>());
    return suits;
  }

  void simplify(Block &block) {
    for (Stmt &stmt : std::exchange(block, {})) {
      if (auto *choice = stmt.as<If>())
        splitArms(stmt, *choice);
      if (!suitsWords(stmt))
        stmt.node = Abort{};
      forEachCondition(stmt, mergeComparisons);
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

void complete(const WordVersions &context, WordCode &result) {
  walk(result.code.body, [&](Stmt &stmt) {
    auto *call = stmt.as<Call>();
    for (auto [index, variable] : llvm::enumerate(result.outer))
      if (call && context.sharing.isAssignedByCalls(variable))
        call->results.push_back(VarId(index));
  });
  hoistIndexChecks(result, result.code.body);
}

} // namespace

void copyLoop(const WordVersions &context, const Stmt &loop, WordCode &result) {
  Block body = {loop};
  // General code calls a version at the head.
  body[0].as<Loop>()->startsInBody = body[0].as<Loop>()->hasShortcut = false;
  Extractor(context, result).run(std::move(body));
}

void extract(const WordVersions &context, const Stmt &loop, WordCode &result) {
  copyLoop(context, loop, result);
  complete(context, result);
}

void extract(const WordVersions &context, ProcedureId id, WordCode &result) {
  const Procedure &procedure = context.program[id];
  Extractor extractor(context, result);
  for (VarId variable :
       llvm::concat<const VarId>(procedure.parameters, procedure.references, procedure.results))
    extractor.rename(variable);
  for (VarId variable : outputsOf(context.program, procedure.references, procedure.results))
    result.outputs.push_back(extractor.rename(variable));
  result.routine = result.procedure = id;
  extractor.run(procedure.body);
  complete(context, result);
}

} // namespace imp::transforms
