// A very long expression becomes a table for the runtime, in place of code.
#include "Region.h"

namespace imp::native {

static_assert(static_cast<int>(Operator::Add) == ImpRowAdd &&
              static_cast<int>(Operator::Mod) == ImpRowMod);

Value *Region::evaluateByTable(const Terms &terms, const Meaning &meaning, uint32_t depth) {
  Image &image = lowering.image;
  std::vector<ImpTableRow> rows;
  rows.reserve(terms.size());
  // A place costs a piece of its line, so what can only outgrow --max-bits shares one.
  uint32_t anywhere = image.site(terms.back().place);
  for (const Term &term : terms) {
    bool isOperator = term.kind == Term::Kind::Binary || term.kind == Term::Kind::Negate;
    depth -= term.kind == Term::Kind::Binary ? 2 : isOperator;
    ImpTableRow row{.slot = lowering.temporary(depth++), .site = anywhere};
    switch (term.kind) {
    case Term::Kind::Word:
      row.kind = ImpRowWord;
      row.operand = term.word;
      break;
    case Term::Kind::Large: {
      std::string digits = term.large->get_str(16);
      row.kind = ImpRowNumeral;
      row.operand = int64_t{image.intern(digits)} << 32 | lowering.slotOfNumeral(digits);
      break;
    }
    case Term::Kind::Variable:
      row.kind = meaning.strict           ? ImpRowSetVariable
                 : isExact(term.variable) ? ImpRowExactVariable
                                          : ImpRowVariable;
      row.operand = indexOf(term.variable);
      break;
    case Term::Kind::Read:
      row.kind = ImpRowRead;
      break;
    case Term::Kind::Negate:
      row.kind = ImpRowNegate;
      break;
    case Term::Kind::Binary:
      row.kind = static_cast<uint64_t>(term.op);
      row.operand = lowering.temporary(depth);
      break;
    }
    if (term.divides() || row.kind == ImpRowRead || row.kind == ImpRowSetVariable ||
        (isOperator && meaning.intMode == IntMode::Checked))
      row.site = image.site(term.place);
    rows.push_back(row);
  }
  Value *value = emit.callRuntime("impEvaluate", emit.getInt64Ty(),
                                  {addRecords<ImpTableRow>(unit.module, rows, "imp.table"),
                                   emit.getInt32(rows.size()),
                                   emit.getInt32(meaning.intMode == IntMode::Exact)});
  leaveIfStopped();
  return value;
}

} // namespace imp::native
