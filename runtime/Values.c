// Moving exact integers between slots, words and numerals.
#include "Private.h"

ImpValue impCopy(ImpRun *run, uint32_t slot, ImpValue value) {
  if (!isLarge(value))
    return value;
  ++run->cells[cellOf(value)].references;
  ImpCell *left = &run->cells[run->held[slot]];
  if (--left->references == 0) {
    left->nextFree = run->firstFree;
    run->firstFree = run->held[slot];
  }
  run->held[slot] = cellOf(value);
  return value;
}

ImpValue impFromWord(ImpRun *run, uint32_t slot, int64_t word) {
  if (!isLarge(word))
    return word;
  mpz_set_si(openSlot(run, slot), word);
  return INT64_MIN + run->held[slot];
}

int64_t impToWord(ImpRun *run, ImpValue value) {
  return isLarge(value) ? mpz_get_si(run->cells[cellOf(value)].value) : value;
}

ImpValue impNumeral(ImpRun *run, uint32_t slot, const char *digits, uint32_t site) {
  if (run->state[slot] == 0) {
    mpz_ptr cell = openSlot(run, slot);
    mpz_set_str(cell, digits, 16);
    run->state[slot] = closeSlot(run, slot, cell, site);
  }
  return run->state[slot];
}
