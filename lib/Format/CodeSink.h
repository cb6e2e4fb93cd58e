// The printer's text as the formatter wants it.
#pragma once

#include "imp/AST/Printer.h"
#include "imp/AST/Walk.h"

#include "llvm/ADT/DenseSet.h"

namespace imp::formatting {

/// Collects the printer's text, and writes `a <= k < b` as the source had it.
class CodeSink : public PrintSink {
public:
  CodeSink(const Overlay &tree, Style style) : tree(tree), style(style) {}

  void write(Piece /*piece*/, StringRef piece) override { text += piece; }

  using PrintSink::enter;
  void enter(ExprId id) override {
    if (tree[id].kind == ExprKind::Compare)
      forEachOperand(tree[id], [&](ExprId operand) { compared.insert(operand); });
  }

  using PrintSink::abbreviate;
  bool abbreviate(ExprId id) override {
    const Expr &expr = tree[id];
    if (!isComparisonChain(expr) || !hasPlainOperands(expr))
      return false;
    const bool isBracketed = compared.contains(id);
    text += isBracketed ? "(" : "";
    print(tree, expr.first, *this, {style});
    for (const Link &part : expr.links) {
      const Link &link = tree[part.operand].links.front();
      const OperatorInfo &info = infoOf(link.op);
      text.append(" ").append(style == Style::Unicode ? info.unicode : info.ascii).append(" ");
      print(tree, link.operand, *this, {style});
    }
    text += isBracketed ? ")" : "";
    return true;
  }

  std::string text;

private:
  /// The parser marks the `and` that a chain stands for with the place of a comparison.
  bool isComparisonChain(const Expr &expr) const {
    if (expr.kind != ExprKind::Logic || expr.links.empty())
      return false;
    const Expr &second = tree[expr.links.front().operand];
    SourceRange place = expr.links.front().opRange;
    return second.kind == ExprKind::Compare && place.begin < place.end &&
           second.links.front().opRange == place && tree[expr.first].kind == ExprKind::Compare &&
           tree[expr.first].links.front().operand == second.first;
  }

  /// Any other needs brackets, and `0 < x ^ y < 9` reads two ways.
  bool hasPlainOperands(const Expr &chain) const {
    auto isPlain = [&](ExprId comparison) {
      ExprId id = tree[comparison].links.front().operand;
      bool hasPower = false;
      walk(tree.program, id, [&](const Expr &part) {
        hasPower |= !part.links.empty() && part.links.front().op == ArithmeticOp::Pow;
      });
      return !hasPower && !formOf(tree[id].kind).isFormula &&
             tree[id].kind != ExprKind::Conditional;
    };
    return isPlain(chain.first) &&
           llvm::all_of(chain.links, [&](const Link &part) { return isPlain(part.operand); });
  }

  const Overlay &tree;
  Style style;
  llvm::DenseSet<ExprId> compared; ///< The operands of comparisons.
};

} // namespace imp::formatting
