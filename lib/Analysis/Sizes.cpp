#include "imp/Analysis/Sizes.h"

#include "imp/Core/Walk.h"

namespace imp::analysis {

static void add(Size &total, Size part) {
  total.nodes += part.nodes;
  total.sourceNodes += part.sourceNodes;
  total.statements += part.statements;
  total.loopDepth = std::max(total.loopDepth, part.loopDepth);
}

/// Each constant and connective counts too, since a condition may have nothing else.
static uint64_t nodesOfCondition(const core::Condition &condition) {
  uint64_t count = 1 + condition.left.nodes.size() + condition.right.nodes.size();
  for (const core::Condition &part : condition.parts)
    count += nodesOfCondition(part);
  return count;
}

Size Sizes::measure(const core::Block &block) {
  Size total;
  for (const core::Stmt &stmt : block) {
    assert(stmt.id == sizes.size() && "the program is not numbered");
    sizes.emplace_back();
    uint64_t own = 1;
    auto count = [&](VarId) { own += !stmt.as<core::Assign>(); };
    forEachNamedVariable(stmt, count, count);
    Size size;
    forEachPart(
        stmt, [&](const core::Expr &expr) { own += expr.nodes.size(); },
        [&](const core::Condition &condition) { own += nodesOfCondition(condition); },
        [&](const core::Block &inner) { add(size, measure(inner)); });
    add(size, {own, stmt.isSynthetic ? 0 : own, 1});
    size.loopDepth += stmt.as<core::Loop>() && !stmt.isSynthetic;
    add(total, sizes[stmt.id] = size);
  }
  return total;
}

Sizes::Sizes(const core::Program &program) {
  forEachRoutine(program, [&](core::Routine, const core::Block &body) { measure(body); });
}

Size Sizes::operator[](ArrayRef<core::Stmt> statements) const {
  Size total;
  for (const core::Stmt &stmt : statements)
    add(total, (*this)[stmt]);
  return total;
}

uint64_t Sizes::nodesOf(const core::Arm &arm) const {
  return nodesOfCondition(arm.guard) + (*this)[arm.body].nodes;
}

} // namespace imp::analysis
