// The operators on exact integers. Each tries words first, and else has GMP write the result
// into its slot. GMP allows a result to be one of its operands.
#include "Private.h"

/// Adds a word to a long accumulator in its own cell, where that changes its lowest limb only.
static inline bool addToLowestLimb(ImpRun *run, uint32_t slot, ImpValue sum, int64_t word) {
  if (sum != INT64_MIN + run->held[slot])
    return false;
  ImpCell *cell = &run->cells[cellOf(sum)];
  if (cell->references > 1 || mpz_size(cell->value) < 2)
    return false;
  mp_limb_t *lowest = cell->value->_mp_d;
  mp_limb_t result;
  if ((word < 0) == (mpz_sgn(cell->value) < 0)
          ? __builtin_add_overflow(*lowest, magnitudeOf(word), &result)
          : __builtin_sub_overflow(*lowest, magnitudeOf(word), &result))
    return false;
  *lowest = result;
  return true;
}

/// Out of line, so that the quick cases need no stack frame.
__attribute__((noinline)) static ImpValue addLarge(ImpRun *run, uint32_t slot, ImpValue a,
                                                   ImpValue b, uint32_t site, bool subtracts) {
  View left, right;
  mpz_ptr result = openSlot(run, slot);
  (subtracts ? mpz_sub : mpz_add)(result, viewValue(run, a, &left), viewValue(run, b, &right));
  return closeSlot(run, slot, result, site);
}

ImpValue impAdd(ImpRun *run, uint32_t slot, ImpValue a, ImpValue b, uint32_t site) {
  ImpValue word;
  if (!isLarge(a) && !isLarge(b) && !__builtin_add_overflow(a, b, &word) && !isLarge(word))
    return word;
  return !isLarge(b) && addToLowestLimb(run, slot, a, b) ? a
                                                         : addLarge(run, slot, a, b, site, false);
}

ImpValue impSub(ImpRun *run, uint32_t slot, ImpValue a, ImpValue b, uint32_t site) {
  ImpValue word;
  if (!isLarge(a) && !isLarge(b) && !__builtin_sub_overflow(a, b, &word) && !isLarge(word))
    return word;
  return !isLarge(b) && addToLowestLimb(run, slot, a, -b) ? a
                                                          : addLarge(run, slot, a, b, site, true);
}

static bool multiplyWords(ImpValue a, ImpValue b, ImpValue *product) {
  return !isLarge(a) && !isLarge(b) && !__builtin_mul_overflow(a, b, product) && !isLarge(*product);
}

/// A product of numbers with m and n bits has at least m + n - 1, so it is refused unmade.
static void checkProduct(ImpRun *run, mpz_srcptr a, mpz_srcptr b, uint32_t site) {
  uint64_t maxBits = run->program.settings.maxBits;
  if ((mpz_size(a) + mpz_size(b)) * 64 > maxBits &&
      mpz_sizeinbase(a, 2) + mpz_sizeinbase(b, 2) - 1 > maxBits)
    impEscape(run, ImpTooLarge, site, 0);
}

ImpValue impMul(ImpRun *run, uint32_t slot, ImpValue a, ImpValue b, uint32_t site) {
  ImpValue word;
  if (multiplyWords(a, b, &word))
    return word;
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

typedef enum Rounding { TowardZero, Down, Up } Rounding;

/// A Euclidean remainder is never negative, so its quotient rounds against the divisor's sign.
static Rounding roundingFor(const ImpRun *run, bool divisorIsNegative) {
  uint32_t mode = run->program.settings.divMode;
  return mode == ImpTrunc ? TowardZero : mode == ImpEuclid && divisorIsNegative ? Up : Down;
}

/// What to add to C's quotient. The true one lies below it when the remainder and the divisor
/// differ in sign, and above it when they agree.
static int64_t correctionFor(const ImpRun *run, int64_t remainder, int64_t divisor) {
  Rounding rounding = roundingFor(run, divisor < 0);
  if (remainder == 0 || rounding == TowardZero)
    return 0;
  bool below = (remainder < 0) != (divisor < 0);
  return rounding == Down ? -(int64_t)below : !below;
}

/// The three ways in which GMP divides under one rounding.
typedef struct Divider {
  void (*byInteger)(mpz_ptr, mpz_srcptr, mpz_srcptr);
  unsigned long (*byWord)(mpz_ptr, mpz_srcptr, unsigned long);
  void (*byPowerOfTwo)(mpz_ptr, mpz_srcptr, mp_bitcnt_t);
} Divider;

static ImpValue divide(ImpRun *run, uint32_t slot, ImpValue a, ImpValue b,
                       const Divider byRounding[3], uint32_t site) {
  View leftView, rightView;
  mpz_srcptr left = viewValue(run, a, &leftView);
  mpz_srcptr right = viewValue(run, b, &rightView);
  bool negative = mpz_sgn(right) < 0;
  const Divider *divider = &byRounding[roundingFor(run, negative)];
  mpz_ptr result = openSlot(run, slot);
  mp_limb_t top = mpz_getlimbn(right, (mp_size_t)mpz_size(right) - 1);
  mp_bitcnt_t exponent = (mpz_size(right) - 1) * 64 + (mp_bitcnt_t)__builtin_ctzl(top);
  if (!negative && (top & (top - 1)) == 0 && mpz_scan1(right, 0) == exponent)
    divider->byPowerOfTwo(result, left, exponent);
  else if (!negative && mpz_size(right) == 1)
    divider->byWord(result, left, top);
  else
    divider->byInteger(result, left, right);
  return closeSlot(run, slot, result, site);
}

ImpValue impDiv(ImpRun *run, uint32_t slot, ImpValue a, ImpValue b, uint32_t site) {
  // INT64_MIN is no word here, so C's division is defined. A quotient by -1 may need a cell.
  if (!isLarge(a) && !isLarge(b))
    return impFromWord(run, slot, a / b + correctionFor(run, a % b, b));
  static const Divider quotients[] = {{mpz_tdiv_q, mpz_tdiv_q_ui, mpz_tdiv_q_2exp},
                                      {mpz_fdiv_q, mpz_fdiv_q_ui, mpz_fdiv_q_2exp},
                                      {mpz_cdiv_q, mpz_cdiv_q_ui, mpz_cdiv_q_2exp}};
  return divide(run, slot, a, b, quotients, site);
}

ImpValue impMod(ImpRun *run, uint32_t slot, ImpValue a, ImpValue b, uint32_t site) {
  if (!isLarge(a) && !isLarge(b))
    return impFromWord(run, slot, a % b - correctionFor(run, a % b, b) * b);
  if (b > 0 && (b & (b - 1)) == 0 && mpz_sgn(run->cells[cellOf(a)].value) > 0)
    return (ImpValue)mpz_getlimbn(run->cells[cellOf(a)].value, 0) & (b - 1);
  static const Divider remainders[] = {{mpz_tdiv_r, mpz_tdiv_r_ui, mpz_tdiv_r_2exp},
                                       {mpz_fdiv_r, mpz_fdiv_r_ui, mpz_fdiv_r_2exp},
                                       {mpz_cdiv_r, mpz_cdiv_r_ui, mpz_cdiv_r_2exp}};
  return divide(run, slot, a, b, remainders, site);
}

int32_t impCompare(ImpRun *run, ImpValue a, ImpValue b) {
  if (!isLarge(a) && !isLarge(b))
    return (a > b) - (a < b);
  View left, right;
  return mpz_cmp(viewValue(run, a, &left), viewValue(run, b, &right));
}
