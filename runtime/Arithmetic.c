// Sums, products and comparisons of exact integers. Each tries one word and then two, and else has
// GMP write the result into its slot. GMP allows a result to be one of its operands.
#include "Private.h"

/// Adds a word to a long accumulator in its own cell, where that changes its two lowest limbs only.
static inline bool addToLowestLimbs(ImpRun *run, uint32_t slot, ImpValue sum, int64_t word) {
  if (sum != INT64_MIN + run->held[slot])
    return false;
  ImpCell *cell = &run->cells[cellOf(sum)];
  if (cell->references > 1 || mpz_size(cell->value) < 2)
    return false;
  mp_limb_t *limbs = cell->value->_mp_d;
  UnsignedWide lowest = (UnsignedWide)limbs[1] << 64 | limbs[0];
  if (__builtin_add_overflow(lowest, mpz_sgn(cell->value) < 0 ? -word : word, &lowest) ||
      lowest >> 64 == 0)
    return false;
  limbs[0] = (uint64_t)lowest;
  limbs[1] = (uint64_t)(lowest >> 64);
  return true;
}

/// Out of line, so that the quick cases need no stack frame.
__attribute__((noinline)) static ImpValue addLarge(ImpRun *run, uint32_t slot, ImpValue a,
                                                   ImpValue b, uint32_t site, bool subtracts) {
  Wide first, second;
  if (loadWide(run, a, &first) && loadWide(run, b, &second))
    return storeWide(run, slot, subtracts ? first - second : first + second);
  View left, right;
  mpz_ptr result = openSlot(run, slot);
  (subtracts ? mpz_sub : mpz_add)(result, viewValue(run, a, &left), viewValue(run, b, &right));
  return closeSlot(run, slot, result, site);
}

ImpValue impAdd(ImpRun *run, uint32_t slot, ImpValue a, ImpValue b, uint32_t site) {
  ImpValue word;
  if (!isLarge(a) && !isLarge(b) && !__builtin_add_overflow(a, b, &word) && !isLarge(word))
    return word;
  return !isLarge(b) && addToLowestLimbs(run, slot, a, b) ? a
                                                          : addLarge(run, slot, a, b, site, false);
}

ImpValue impSub(ImpRun *run, uint32_t slot, ImpValue a, ImpValue b, uint32_t site) {
  ImpValue word;
  if (!isLarge(a) && !isLarge(b) && !__builtin_sub_overflow(a, b, &word) && !isLarge(word))
    return word;
  return !isLarge(b) && addToLowestLimbs(run, slot, a, -b) ? a
                                                           : addLarge(run, slot, a, b, site, true);
}

static bool multiplyWords(ImpValue a, ImpValue b, ImpValue *product) {
  return !isLarge(a) && !isLarge(b) && !__builtin_mul_overflow(a, b, product) && !isLarge(*product);
}

static inline bool isOneLimb(ImpRun *run, ImpValue value) {
  return !isLarge(value) || mpz_size(run->cells[cellOf(value)].value) == 1;
}

/// Whether both magnitudes fit a limb, and their product a Wide.
static inline bool multiplyWide(ImpRun *run, ImpValue a, ImpValue b, Wide *product) {
  if (!isOneLimb(run, a) || !isOneLimb(run, b))
    return false;
  View leftView, rightView;
  mpz_srcptr left = viewValue(run, a, &leftView);
  mpz_srcptr right = viewValue(run, b, &rightView);
  UnsignedWide magnitude = (UnsignedWide)left->_mp_d[0] * right->_mp_d[0];
  *product = (Wide)((mpz_sgn(left) < 0) != (mpz_sgn(right) < 0) ? 0 - magnitude : magnitude);
  return magnitude >> 127 == 0;
}

/// A product of numbers with m and n bits has at least m + n - 1, so it is refused unmade.
static void checkProduct(ImpRun *run, mpz_srcptr a, mpz_srcptr b, uint32_t site) {
  uint64_t maxBits = run->program.settings.maxBits;
  if ((mpz_size(a) + mpz_size(b)) * 64 > maxBits &&
      mpz_sizeinbase(a, 2) + mpz_sizeinbase(b, 2) - 1 > maxBits)
    impAbandon(run, ImpTooLarge, site, 0);
}

ImpValue impMul(ImpRun *run, uint32_t slot, ImpValue a, ImpValue b, uint32_t site) {
  ImpValue word;
  if (multiplyWords(a, b, &word))
    return word;
  Wide product;
  if (multiplyWide(run, a, b, &product))
    return storeWide(run, slot, product);
  View leftView, rightView;
  mpz_srcptr left = viewValue(run, a, &leftView);
  mpz_srcptr right = viewValue(run, b, &rightView);
  checkProduct(run, left, right, site);
  mpz_ptr result = openSlot(run, slot);
  if (isLarge(b))
    mpz_mul(result, left, right);
  else
    mpz_mul_si(result, left, b);
  return closeSlot(run, slot, result, site);
}

__attribute__((noinline)) static ImpValue accumulate(ImpRun *run, uint32_t slot, ImpValue base,
                                                     ImpValue a, ImpValue b, bool subtracts,
                                                     uint32_t site) {
  Wide first, product, sum;
  if (loadWide(run, base, &first) && multiplyWide(run, a, b, &product) &&
      !__builtin_add_overflow(first, subtracts ? -product : product, &sum))
    return storeWide(run, slot, sum);
  View baseView, leftView, rightView;
  mpz_srcptr start = viewValue(run, base, &baseView);
  mpz_srcptr left = viewValue(run, a, &leftView);
  mpz_srcptr right = viewValue(run, b, &rightView);
  checkProduct(run, left, right, site);
  mpz_ptr result = openSlot(run, slot);
  if (result == start) {
    (subtracts ? mpz_submul : mpz_addmul)(result, left, right);
  } else {
    mpz_mul(result, left, right);
    (subtracts ? mpz_sub : mpz_add)(result, start, result);
  }
  return closeSlot(run, slot, result, site);
}

ImpValue impAddMul(ImpRun *run, uint32_t slot, ImpValue base, ImpValue a, ImpValue b,
                   uint32_t site) {
  ImpValue word;
  return multiplyWords(a, b, &word) ? impAdd(run, slot, base, word, site)
                                    : accumulate(run, slot, base, a, b, false, site);
}

ImpValue impSubMul(ImpRun *run, uint32_t slot, ImpValue base, ImpValue a, ImpValue b,
                   uint32_t site) {
  ImpValue word;
  return multiplyWords(a, b, &word) ? impSub(run, slot, base, word, site)
                                    : accumulate(run, slot, base, a, b, true, site);
}

int32_t impCompare(ImpRun *run, ImpValue a, ImpValue b) {
  if (!isLarge(a) && !isLarge(b))
    return (a > b) - (a < b);
  View left, right;
  return mpz_cmp(viewValue(run, a, &left), viewValue(run, b, &right));
}
