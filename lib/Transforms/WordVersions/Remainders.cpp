// Remainders that a course without `%` spells out, and those that a subtraction can find.
#include "Stages.h"

#include "imp/Core/Effects.h"

#include "llvm/ADT/DenseSet.h"

namespace imp::transforms {
namespace {

using enum ArithmeticOp;

bool isSameLeaf(const Node &a, const Node &b) {
  return a.kind == Node::Kind::Word ? b.kind == a.kind && b.word == a.word
                                    : b.kind == Node::Kind::Variable && a.reads(b.variable);
}

/// The variable `holder` has the value of `dividend / divisor`.
struct Quotient {
  VarId holder;
  Node dividend;
  Node divisor;
};
using Quotients = llvm::SmallVector<Quotient, 2>;

/// The `b` of a node `a - a / b * b`.
const Node *findDivisor(const Node &node, const Quotients &known) {
  if (!node.is(Sub) || !node.right().is(Mul))
    return nullptr;
  const Node &product = node.right();
  for (auto [factor, divisor] :
       {std::pair(&product.left(), &product.right()), {&product.right(), &product.left()}}) {
    auto matches = [&](const Node &a, const Node &b) {
      return isSameLeaf(a, node.left()) && isSameLeaf(b, *divisor);
    };
    if ((factor->is(Div) && matches(factor->left(), factor->right())) ||
        llvm::any_of(known, [&](const Quotient &each) {
          return factor->reads(each.holder) && matches(each.dividend, each.divisor);
        }))
      return divisor;
  }
  return nullptr;
}

void fold(core::Expr &expr, const Quotients &known) {
  // Rounding down can take the product past a word, which is an error under --int=checked.
  if (expr.intMode == IntMode::Checked && expr.divMode != DivMode::Trunc)
    return;
  for (const Node &node : std::exchange(expr.nodes, {})) {
    Node copy = node;
    if (const Node *divisor = findDivisor(node, known)) {
      expr.nodes.resize(expr.nodes.size() - expr.root().size);
      expr.push(*divisor);
      copy.op = Mod;
    }
    expr.push(std::move(copy));
  }
}

void forgetAssigned(const Stmt &stmt, Quotients &known) {
  if (known.empty())
    return;
  core::Effects effects = core::effectsOf(stmt);
  for (VarId variable : effects.assigned)
    llvm::erase_if(known, [&](const Quotient &each) {
      return each.holder == variable || each.dividend.reads(variable) ||
             each.divisor.reads(variable);
    });
}

void fold(core::Block &block, Quotients known) {
  for (Stmt &stmt : block) {
    if (stmt.as<core::Loop>())
      forgetAssigned(stmt, known);
    forEachOwnExpr(stmt, [&](core::Expr &expr) { fold(expr, known); });
    forEachBlock(stmt, [&](core::Block &inner) { fold(inner, known); });
    forgetAssigned(stmt, known);
    if (bindingsOf(stmt).size() != 1)
      continue;
    const auto &[holder, value] = bindingsOf(stmt)[0];
    ArrayRef<Node> nodes = value.nodes;
    if (nodes.size() == 3 && nodes[2].is(Div) && !nodes[0].reads(holder) && !nodes[1].reads(holder))
      known.push_back({holder, nodes[0], nodes[1]});
  }
}

/// The variables that get nothing but remainders by `divisor`, numerals, and copies of each other.
llvm::DenseSet<VarId> findReduced(const core::Block &code, const Node &divisor) {
  core::Effects effects = effectsOf(code);
  llvm::DenseSet<VarId> reduced(effects.assigned.begin(), effects.assigned.end());
  // It is only a guess, so it needs no fixed point; this follows a short chain of copies.
  for (int round = 0; round < 3; ++round)
    walk(code, [&](const Stmt &stmt) {
      for (const core::Binding &binding : bindingsOf(stmt)) {
        const Node &value = binding.value.root();
        bool isReduced = value.kind == Node::Kind::Word ||
                         (value.is(Mod) && isSameLeaf(value.right(), divisor)) ||
                         (value.kind == Node::Kind::Variable && reduced.contains(value.variable));
        if (!isReduced)
          reduced.erase(binding.variable);
      }
    });
  return reduced;
}

bool isNearlyReduced(const NodeFacts &remainder, const core::Block &code) {
  if (!remainder->is(Mod) || !remainder.left()->is(Add))
    return false;
  const NodeFacts &sum = remainder.left();
  const NodeFacts &divisor = remainder.right();
  llvm::DenseSet<VarId> reduced = findReduced(code, *divisor.node);
  auto isReduced = [&](const NodeFacts &node) {
    return node->kind == Node::Kind::Variable && reduced.contains(node->variable);
  };
  auto isSmall = [&](const NodeFacts &node) {
    return isReduced(node) || node.range.high <= divisor.range.low ||
           (node->kind == Node::Kind::Word && !divisor.range.isConstant());
  };
  return (isReduced(sum.left()) && isSmall(sum.right())) ||
         (isSmall(sum.left()) && isReduced(sum.right()));
}

} // namespace

void foldRemainders(core::Block &block) { fold(block, {}); }

void findNearlyReduced(const WordCode &words, LoopFacts &facts) {
  walk(words.code.body, [&](const Stmt &stmt) {
    if (facts[stmt].isReached)
      for (const core::Binding &binding : bindingsOf(stmt)) {
        NodeFacts &value = facts[binding.value].nodes.back();
        value.isNearlyReduced = isNearlyReduced(value, words.code.body);
      }
  });
}

} // namespace imp::transforms
