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

int32_t impToDoubleWord(ImpRun *run, ImpValue value, uint64_t *words) {
  Wide wide;
  if (!loadWide(run, value, &wide))
    return false;
  words[0] = (uint64_t)wide;
  words[1] = (uint64_t)((UnsignedWide)wide >> 64);
  return true;
}

ImpValue impFromDoubleWord(ImpRun *run, uint32_t slot, uint64_t low, uint64_t high) {
  return storeWide(run, slot, (Wide)((UnsignedWide)high << 64 | low));
}

ImpValue impNumeral(ImpRun *run, uint32_t slot, const char *digits, uint32_t site) {
  if (run->state[slot] == 0) {
    mpz_ptr cell = openSlot(run, slot);
    mpz_set_str(cell, digits, 16);
    run->state[slot] = closeSlot(run, slot, cell, site);
  }
  return run->state[slot];
}

uint64_t *impShow(ImpRun *run, ImpValue value, uint64_t *room) {
  View view;
  mpz_srcptr number = viewValue(run, value, &view);
  if (mpz_sizeinbase(number, 2) >= (size_t)IMP_SHOWN_WORDS * 64)
    return NULL;
  mpn_zero(room, IMP_SHOWN_WORDS);
  if (mpz_sgn(number) != 0)
    mpn_copyi(room, mpz_limbs_read(number), (mp_size_t)mpz_size(number));
  if (mpz_sgn(number) < 0)
    mpn_neg(room, room, IMP_SHOWN_WORDS);
  return room;
}

mpz_srcptr impGetSlot(ImpRun *run, uint32_t slot, bool isExact) {
  ImpValue value = run->state[slot];
  if (isExact && isLarge(value))
    return run->cells[cellOf(value)].value;
  mpz_set_si(run->scratch, value);
  return run->scratch;
}

void impSetSlot(ImpRun *run, uint32_t slot, bool isExact, mpz_srcptr value) {
  run->isSet[slot] = true;
  if (!isExact) {
    run->state[slot] = mpz_get_si(value);
    return;
  }
  mpz_ptr cell = openSlot(run, slot);
  mpz_set(cell, value);
  run->state[slot] = closeSlot(run, slot, cell, IMP_NO_SITE);
}
