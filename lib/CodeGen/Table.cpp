// A very long expression becomes a table for the runtime, in place of code.
#include "Region.h"

namespace imp::native {

/// None for an operator that tables lack.
static std::optional<uint64_t> rowKind(ArithmeticOp op) {
  switch (op) {
  case ArithmeticOp::Add:
    return ImpRowAdd;
  case ArithmeticOp::Sub:
    return ImpRowSub;
  case ArithmeticOp::Mul:
    return ImpRowMul;
  case ArithmeticOp::Div:
    return ImpRowDiv;
  case ArithmeticOp::Mod:
    return ImpRowMod;
  case ArithmeticOp::Pow:
  case ArithmeticOp::Min:
  case ArithmeticOp::Max:
  case ArithmeticOp::Gcd:
    return std::nullopt;
  }
  llvm_unreachable("unknown operator");
}

static std::optional<uint64_t> rowKind(const core::Program &program, const Node &node) {
  switch (node.kind) {
  case Node::Kind::Word:
    return ImpRowWord;
  case Node::Kind::Large:
    return ImpRowNumeral;
  case Node::Kind::Variable: {
    bool isExact = program[node.variable].type == core::Type::Integer;
    if (program[node.variable].owner)
      return isExact ? ImpRowExactLocal : ImpRowLocal;
    return node.checksSet ? ImpRowSetVariable : isExact ? ImpRowExactVariable : ImpRowVariable;
  }
  case Node::Kind::Read:
    return ImpRowRead;
  case Node::Kind::Negate:
    return ImpRowNegate;
  case Node::Kind::Binary:
    return rowKind(node.op);
  case Node::Kind::Abs:
  case Node::Kind::Factorial:
  case Node::Kind::Element:
  case Node::Kind::Length:
    return std::nullopt;
  }
  llvm_unreachable("unknown node");
}

bool Region::needsTable(const core::Expr &expr) const {
  return !isLeaf && expr.nodes.size() > 256 && llvm::all_of(expr.nodes, [&](const Node &node) {
    return rowKind(program, node).has_value();
  });
}

Value *Region::evaluateByTable(const core::Expr &expr, uint32_t depth) {
  Image &image = generator.image;
  const Layout &layout = generator.layout;
  std::vector<ImpTableRow> rows;
  rows.reserve(expr.nodes.size());
  // A place costs a piece of its line, so what can only outgrow --max-bits shares one.
  uint32_t anywhere = image.site(expr.root().place);
  for (const Node &node : expr.nodes) {
    depth -= node.arity();
    ImpTableRow row{*rowKind(program, node), node.word, layout.temporary(depth++), anywhere};
    if (node.kind == Node::Kind::Large) {
      std::string digits = node.large->get_str(16);
      row.operand = int64_t{image.intern(digits)} << 32 | layout.slotOfNumeral(digits);
    } else if (node.kind == Node::Kind::Variable) {
      row.operand = layout.positionOf(node.variable);
    } else if (node.kind == Node::Kind::Binary) {
      row.operand = layout.temporary(depth);
    }
    if (node.divides() || node.kind == Node::Kind::Read || node.checksSet ||
        (node.arity() > 0 && expr.intMode == IntMode::Checked))
      row.site = image.site(node.place);
    rows.push_back(row);
  }
  Value *value = emit.call(Runtime::impEvaluate,
                           {emit.frame, addRecords<ImpTableRow>(unit.module, rows, "imp.table"),
                            emit.getInt32(rows.size()), emit.getInt32(expr.isExact())});
  leaveIfStopped();
  return value;
}

} // namespace imp::native
