// Evaluates an expression from a table. Machine code for one of a million operands would take
// minutes and gigabytes to make, and be no faster, being a row of calls itself.
#include "Private.h"

/// Holds an exact result to 64 bits, or records the overflow.
static ImpValue fit(ImpRun *run, const ImpTableRow *row, ImpValue value) {
  if (!isLarge(value) || mpz_fits_slong_p(run->cells[cellOf(value)].value))
    return value;
  if (run->program.settings.intMode == ImpChecked)
    impStop(run, ImpOverflow, row->site, 0);
  mpz_srcptr exact = run->cells[cellOf(value)].value;
  uint64_t low = mpz_getlimbn(exact, 0);
  return impFromWord(run, row->slot, (int64_t)(mpz_sgn(exact) < 0 ? 0 - low : low));
}

static ImpValue operate(ImpRun *run, const ImpTableRow *row, const ImpValue *frame) {
  const ImpValue *state = run->state;
  static ImpValue (*const operators[])(ImpRun *, uint32_t, ImpValue, ImpValue,
                                       uint32_t) = {impAdd, impSub, impMul, impDiv, impMod};
  bool isPlain = run->program.settings.intMode != ImpExact;
  switch (row->kind) {
  case ImpRowWord:
    return impFromWord(run, row->slot, row->operand);
  case ImpRowNumeral:
    return impCopy(run, row->slot,
                   impNumeral(run, (uint32_t)row->operand,
                              stringAt(run, (uint32_t)(row->operand >> 32)), row->site));
  case ImpRowSetVariable:
    if (!run->isSet[row->operand])
      impStop(run, ImpUnsetVariable, row->site, (uint32_t)row->operand);
    __attribute__((fallthrough));
  case ImpRowVariable:
    return isPlain ? impFromWord(run, row->slot, state[row->operand]) : state[row->operand];
  case ImpRowExactVariable:
    return state[row->operand];
  case ImpRowLocal:
    return impFromWord(run, row->slot, frame[row->operand]);
  case ImpRowExactLocal:
    return frame[row->operand];
  case ImpRowRead: {
    ImpValue value = impRead(run, row->slot, row->site);
    return isPlain ? impFromWord(run, row->slot, value) : value;
  }
  case ImpRowNegate:
    return impSub(run, row->slot, 0, state[row->slot], row->site);
  default:
    if (row->kind < ImpRowDiv || state[row->operand] != 0)
      return operators[row->kind](run, row->slot, state[row->slot], state[row->operand], row->site);
    impStop(run, ImpDivisionByZero, row->site, 0);
    return 0;
  }
}

ImpValue impEvaluate(ImpRun *run, const ImpValue *frame, const ImpTableRow *rows, uint32_t count,
                     uint32_t isExact) {
  ImpValue value = 0;
  for (const ImpTableRow *row = rows; row < rows + count && run->stop == ImpRunning; ++row) {
    value = operate(run, row, frame);
    run->state[row->slot] = value = isExact ? value : fit(run, row, value);
  }
  return isExact ? value : impToWord(run, value);
}
