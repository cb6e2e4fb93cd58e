#include "imp/Transforms/Passes.h"

#include "imp/Analysis/Interval.h"
#include "imp/Core/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::transforms {

using analysis::Interval;
using core::Node;

static Interval power(int64_t base, int64_t exponent) {
  constexpr int wordBits = 64;
  if (exponent < 0 || exponent >= wordBits)
    return Interval::none();
  Interval result = Interval::only(1);
  for (; exponent > 0; --exponent)
    result = result * Interval::only(base);
  return result;
}

/// Writes `a ^ 3` as `a * a * a`, which every later pass understands. The base and the exponent
/// are at the end of `done`. Gives false where that would compute too much again.
static bool multiplyOut(const Node &node, core::Expr &done) {
  constexpr int64_t mostFactors = 4;
  constexpr uint32_t mostNodes = 5;
  if (!node.is(ArithmeticOp::Pow) || done.root().kind != Node::Kind::Word)
    return false;
  int64_t exponent = done.root().word;
  const Node &base = done.nodes.end()[-2];
  if (exponent < 2 || exponent > mostFactors || base.size > mostNodes)
    return false;
  core::Expr factor = done.part(base);
  if (llvm::any_of(factor.nodes, [](const Node &it) { return it.kind == Node::Kind::Read; }))
    return false;
  done.nodes.pop_back();
  for (; exponent > 1; --exponent) {
    llvm::append_range(done.nodes, factor.nodes);
    done.push({.kind = Node::Kind::Binary, .op = ArithmeticOp::Mul, .place = node.place});
  }
  return true;
}

/// The value of `node`, if its operands at the end of `done` are words and so is the result.
static std::optional<int64_t> valueOf(const Node &node, const core::Expr &done) {
  ArrayRef<Node> operands = ArrayRef(done.nodes).take_back(node.arity());
  if (!std::ranges::all_of(operands, [](const Node &it) { return it.kind == Node::Kind::Word; }))
    return std::nullopt;
  Interval result = Interval::none();
  if (node.kind == Node::Kind::Negate)
    result = -Interval::only(operands[0].word);
  else if (node.is(ArithmeticOp::Pow))
    result = power(operands[0].word, operands[1].word);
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
    } else if (multiplyOut(node, expr)) {
      continue;
    }
    expr.push(std::move(node));
  }
}

void foldConstants(core::Program &program) {
  walk(program, [](core::Stmt &stmt) { forEachOwnExpr(stmt, fold); });
}

} // namespace imp::transforms
