#include "imp/Transforms/Passes.h"

#include "imp/Analysis/Interval.h"
#include "imp/Core/Walk.h"

namespace imp::transforms {

using analysis::Interval;
using core::Node;

/// The value of `node`, if its operands at the end of `done` are words and so is the result.
static std::optional<int64_t> valueOf(const Node &node, const core::Expr &done) {
  ArrayRef<Node> operands = ArrayRef(done.nodes).take_back(node.arity());
  if (!std::ranges::all_of(operands, [](const Node &it) { return it.kind == Node::Kind::Word; }))
    return std::nullopt;
  Interval result = Interval::none();
  if (node.kind == Node::Kind::Negate)
    result = -Interval::only(operands[0].word);
  else if (node.kind == Node::Kind::Binary)
    result = apply(node.op, Interval::only(operands[0].word), Interval::only(operands[1].word),
                   done.divMode);
  if (!result.isConstant() || !result.within(Interval::words()))
    return std::nullopt;
  return result.low;
}

static void fold(core::Expr &expr) {
  std::vector<Node> nodes = std::exchange(expr.nodes, {});
  expr.nodes.reserve(nodes.size());
  for (Node &node : nodes) {
    if (std::optional<int64_t> value = valueOf(node, expr)) {
      expr.nodes.resize(expr.nodes.size() - node.arity());
      node = {.kind = Node::Kind::Word, .place = node.place, .word = *value};
    }
    expr.push(std::move(node));
  }
}

void foldConstants(core::Program &program) {
  walk(program.body, [](core::Stmt &stmt) { forEachOwnExpr(stmt, fold); });
}

} // namespace imp::transforms
