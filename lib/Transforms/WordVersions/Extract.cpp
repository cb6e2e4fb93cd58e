// Copies a loop out of its program, in the form that WordLoop::code describes.
#include "Stages.h"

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

bool suitsWords(const Stmt &stmt) {
  bool suits = std::visit(
      Overloaded{
          [](const OneOf<Charge, Abort, Assign, Test, Print, If> auto &) { return true; },
          // A closed form searches only where the loop is long, so general code is quick enough.
          [&](const Loop &) { return !stmt.isSynthetic; },
          [](const OneOf<Specification, BuiltinCall> auto &) { return false; },
      },
      stmt.node);
  forEachOwnExpr(stmt, [&](const Expr &expr) { suits &= analysis::suitsWords(expr); });
  return suits;
}

/// Little is known of the variables after a shortcut's jump, and seldom is an iteration left. So
/// that path only tests that the loop is over, and the loop proper keeps the ranges from before.
void separateShortcut(If &shortcut, Stmt loop) {
  loop.as<Loop>()->hasShortcut = false;
  shortcut.arms[0].body.push_back(
      like(loop, Test{Claim::Assume, negation(loop.as<Loop>()->guard)}));
  shortcut.otherwise.push_back(std::move(loop));
}

void simplify(Block &block) {
  for (Stmt &stmt : std::exchange(block, {})) {
    if (auto *choice = stmt.as<If>())
      splitArms(stmt, *choice);
    if (!suitsWords(stmt))
      stmt.node = Abort{};
    forEachBlock(stmt, simplify);
    const auto *loop = stmt.as<Loop>();
    if (auto *shortcut = loop && loop->hasShortcut ? block.back().as<If>() : nullptr)
      separateShortcut(*shortcut, std::move(stmt));
    else
      block.push_back(std::move(stmt));
  }
}

} // namespace

void extract(const Program &program, const Stmt &loop, WordLoop &result) {
  Block &body = result.code.body = {loop};
  // General code calls a version at the head.
  body[0].as<Loop>()->startsInBody = body[0].as<Loop>()->hasShortcut = false;
  simplify(body);
  foldRemainders(body);

  llvm::DenseMap<VarId, VarId> renamed;
  auto rename = [&](VarId &variable) {
    auto [entry, isNew] = renamed.try_emplace(variable);
    if (isNew) {
      entry->second = result.code.add(program[variable]);
      result.outer.push_back(variable);
    }
    variable = entry->second;
  };
  walk(body, [&](Stmt &stmt) {
    if (auto *assign = stmt.as<Assign>())
      for (Binding &binding : assign->bindings)
        rename(binding.variable);
    forEachOwnExpr(stmt, [&](Expr &expr) {
      for (Node &node : expr.nodes)
        if (node.kind == Node::Kind::Variable)
          rename(node.variable);
    });
  });
}

} // namespace imp::transforms
