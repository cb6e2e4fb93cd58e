// A very long expression becomes a table for the runtime, in place of code.
#include "Region.h"

namespace imp::native {

static uint64_t rowKind(ArithmeticOp op) {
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
  }
  llvm_unreachable("unknown operator");
}

Value *Region::evaluateByTable(const core::Expr &expr, uint32_t depth) {
  Image &image = generator.image;
  std::vector<ImpTableRow> rows;
  rows.reserve(expr.nodes.size());
  // A place costs a piece of its line, so what can only outgrow --max-bits shares one.
  uint32_t anywhere = image.site(expr.root().place);
  for (const Node &node : expr.nodes) {
    depth -= node.arity();
    ImpTableRow row{.slot = generator.temporary(depth++), .site = anywhere};
    switch (node.kind) {
    case Node::Kind::Word:
      row.kind = ImpRowWord;
      row.operand = node.word;
      break;
    case Node::Kind::Large: {
      std::string digits = node.large->get_str(16);
      row.kind = ImpRowNumeral;
      row.operand = int64_t{image.intern(digits)} << 32 | generator.slotOfNumeral(digits);
      break;
    }
    case Node::Kind::Variable:
      row.kind = node.checksSet           ? ImpRowSetVariable
                 : isExact(node.variable) ? ImpRowExactVariable
                                          : ImpRowVariable;
      row.operand = indexOf(node.variable);
      break;
    case Node::Kind::Read:
      row.kind = ImpRowRead;
      break;
    case Node::Kind::Negate:
      row.kind = ImpRowNegate;
      break;
    case Node::Kind::Binary:
      row.kind = rowKind(node.op);
      row.operand = generator.temporary(depth);
      break;
    }
    if (node.divides() || node.kind == Node::Kind::Read || node.checksSet ||
        (node.arity() > 0 && expr.intMode == IntMode::Checked))
      row.site = image.site(node.place);
    rows.push_back(row);
  }
  Value *value =
      emit.call(Runtime::impEvaluate, {addRecords<ImpTableRow>(unit.module, rows, "imp.table"),
                                       emit.getInt32(rows.size()), emit.getInt32(expr.isExact())});
  leaveIfStopped();
  return value;
}

} // namespace imp::native
