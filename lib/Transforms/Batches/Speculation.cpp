// What a batch assumes will not happen.
#include "Stages.h"

namespace imp::transforms {

using namespace core;

/// Appends what is left of the statement, in which anything rare has been dealt with.
static void appendSurvivors(Stmt stmt, llvm::function_ref<bool(const Stmt &)> isRare, Block &out) {
  auto demand = [&](Condition condition) {
    out.push_back({Test{Claim::Assume, std::move(condition)}, stmt.range, true, stmt.id});
  };
  bool aborts = isRare(stmt);
  if (auto *choice = stmt.as<If>()) {
    Arm &arm = choice->arms[0];
    bool firstAborts = speculate(arm.body, isRare);
    bool secondAborts = speculate(choice->otherwise, isRare);
    if (firstAborts || (arm.body.empty() && !secondAborts)) {
      arm.guard = negation(std::move(arm.guard));
      std::swap(arm.body, choice->otherwise);
    }
    if (firstAborts != secondAborts) {
      demand(std::move(arm.guard));
      return llvm::append_range(out, arm.body);
    }
    aborts = firstAborts;
  } else if (auto *loop = stmt.as<Loop>()) {
    aborts = speculate(loop->body, isRare);
    if (aborts && !loop->startsInBody)
      return demand(negation(std::move(loop->guard)));
  } else if (auto *scope = stmt.as<Scope>()) {
    aborts = speculate(scope->body, isRare);
  }
  if (aborts)
    stmt.node = Abort{};
  if (!stmt.as<Assign>() || !bindingsOf(stmt).empty())
    out.push_back(std::move(stmt));
}

bool speculate(Block &block, llvm::function_ref<bool(const Stmt &)> isRare) {
  for (Stmt &stmt : std::exchange(block, {})) {
    appendSurvivors(std::move(stmt), isRare, block);
    if (block.empty() || !block.back().as<Abort>())
      continue;
    if (!effectsOf(block).exits.empty())
      return false;
    block.erase(block.begin(), block.end() - 1);
    return true;
  }
  return false;
}

bool isSeldomAssigned(VarId variable, const Uses &uses) {
  const Uses::Use &use = uses[variable];
  auto isSetOnCondition = [&](const Site &site) {
    return site.value && site.parent->as<If>() &&
           llvm::none_of(site.value->nodes, [&](const Node &node) { return node.reads(variable); });
  };
  // The state of a machine has several assignments, and a previous value is computed with.
  return llvm::all_of(use.sites, isSetOnCondition) &&
         (use.readsInGuard > 0 || (use.sites.size() == 1 && use.reads == use.readsInConditions));
}

} // namespace imp::transforms
