// Quotients and remainders of exact integers, under the three roundings.
#include "Private.h"

typedef enum Rounding { TowardZero, Down, Up } Rounding;

/// A Euclidean remainder is never negative, so its quotient rounds against the divisor's sign.
static Rounding roundingFor(const ImpRun *run, bool divisorIsNegative) {
  uint32_t mode = run->program.settings.divMode;
  return mode == ImpTrunc ? TowardZero : mode == ImpEuclid && divisorIsNegative ? Up : Down;
}

/// What to add to C's quotient. The true one lies below it when the remainder and the divisor
/// differ in sign, and above it when they agree.
static inline int64_t correctionFor(const ImpRun *run, Wide remainder, Wide divisor) {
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

static uint64_t oddPart(uint64_t number) { return number >> __builtin_ctzl(number); }

/// Whether the odd part of `divisor` divides 2^64 - 1, as for 3, 10 and 12. Every limb above
/// the lowest then has the same weight modulo `divisor`.
static bool weighsLimbsAlike(uint64_t divisor) { return UINT64_MAX % oddPart(divisor) == 0; }

static uint64_t remainderBySum(const mp_limb_t *limbs, size_t size, uint64_t divisor) {
  UnsignedWide sum = 0;
  for (size_t i = 1; i < size; ++i)
    sum += limbs[i];
  sum = (sum >> 64) + (uint64_t)sum;
  uint64_t upper = (uint64_t)(sum >> 64) + (uint64_t)sum;
  return (uint64_t)(((UnsignedWide)upper << 64 | limbs[0]) % divisor);
}

/// The remainder of a large magnitude.
static uint64_t remainderByWord(mpz_srcptr number, uint64_t divisor) {
  const mp_limb_t *limbs = number->_mp_d;
  size_t size = mpz_size(number);
  if ((divisor & (divisor - 1)) == 0)
    return limbs[0] & (divisor - 1);
  return size <= 2 || weighsLimbsAlike(divisor) ? remainderBySum(limbs, size, divisor)
                                                : mpn_mod_1(limbs, (mp_size_t)size, divisor);
}

/// Divides a long natural number with no division in the loop, which is what taking its decimal
/// digits waits for. With B = 2^64, an odd d and m = (B - 1) / d, the equation x = q*d + r gives
/// q = q*B - x*m + r*m, so each limb of q follows from the one below.
static void divideBySubtracting(mpz_ptr result, mpz_srcptr number, uint64_t divisor) {
  size_t size = mpz_size(number);
  uint64_t factor = UINT64_MAX / oddPart(divisor);
  mp_limb_t *quotient = mpz_limbs_modify(result, (mp_size_t)size);
  const mp_limb_t *limbs = number->_mp_d;
  uint64_t running = remainderBySum(limbs, size, oddPart(divisor)) * factor;
  for (size_t i = 0; i < size; ++i) {
    UnsignedWide product = (UnsignedWide)limbs[i] * factor;
    bool borrows = __builtin_sub_overflow(running, (uint64_t)product, &running);
    quotient[i] = running;
    running -= (uint64_t)(product >> 64) + borrows;
  }
  if (divisor % 2 == 0)
    mpn_rshift(quotient, quotient, (mp_size_t)size, (unsigned)__builtin_ctzl(divisor));
  mpz_limbs_finish(result, (mp_size_t)size);
}

/// C's quotient. The library's signed division is slow, and knows no powers of two.
static inline Wide divideWide(Wide a, Wide b) {
  UnsignedWide dividend = wideMagnitudeOf(a), divisor = wideMagnitudeOf(b);
  uint64_t low = (uint64_t)divisor;
  Wide quotient = (Wide)(divisor & (divisor - 1)
                             ? dividend / divisor
                             : dividend >> (low ? __builtin_ctzl(low)
                                                : 64 + __builtin_ctzl((uint64_t)(divisor >> 64))));
  return (a < 0) != (b < 0) ? -quotient : quotient;
}

ImpValue impDiv(ImpRun *run, uint32_t slot, ImpValue a, ImpValue b, uint32_t site) {
  // INT64_MIN is no word here, so C's division is defined. A quotient by -1 may need a cell.
  if (!isLarge(a) && !isLarge(b))
    return impFromWord(run, slot, a / b + correctionFor(run, a % b, b));
  Wide left, right;
  if (loadWide(run, a, &left) && loadWide(run, b, &right)) {
    Wide quotient = divideWide(left, right);
    return storeWide(run, slot, quotient + correctionFor(run, left - quotient * right, right));
  }
  if (b > 0 && (b & (b - 1)) != 0 && weighsLimbsAlike((uint64_t)b)) {
    mpz_srcptr number = run->cells[cellOf(a)].value;
    if (mpz_sgn(number) > 0) {
      mpz_ptr result = openSlot(run, slot);
      divideBySubtracting(result, number, (uint64_t)b);
      return closeSlot(run, slot, result, site);
    }
  }
  static const Divider quotients[] = {{mpz_tdiv_q, mpz_tdiv_q_ui, mpz_tdiv_q_2exp},
                                      {mpz_fdiv_q, mpz_fdiv_q_ui, mpz_fdiv_q_2exp},
                                      {mpz_cdiv_q, mpz_cdiv_q_ui, mpz_cdiv_q_2exp}};
  return divide(run, slot, a, b, quotients, site);
}

/// Converts C's remainder to that of the run's rounding.
static inline ImpValue storeRemainder(ImpRun *run, uint32_t slot, Wide remainder, Wide divisor) {
  return storeWide(run, slot, remainder - correctionFor(run, remainder, divisor) * divisor);
}

ImpValue impMod(ImpRun *run, uint32_t slot, ImpValue a, ImpValue b, uint32_t site) {
  if (!isLarge(a) && !isLarge(b))
    return impFromWord(run, slot, a % b - correctionFor(run, a % b, b) * b);
  if (!isLarge(b)) {
    mpz_srcptr number = run->cells[cellOf(a)].value;
    Wide magnitude = remainderByWord(number, magnitudeOf(b));
    return storeRemainder(run, slot, mpz_sgn(number) < 0 ? -magnitude : magnitude, b);
  }
  Wide left, right;
  if (loadWide(run, a, &left) && loadWide(run, b, &right))
    return storeRemainder(run, slot, left - divideWide(left, right) * right, right);
  static const Divider remainders[] = {{mpz_tdiv_r, mpz_tdiv_r_ui, mpz_tdiv_r_2exp},
                                       {mpz_fdiv_r, mpz_fdiv_r_ui, mpz_fdiv_r_2exp},
                                       {mpz_cdiv_r, mpz_cdiv_r_ui, mpz_cdiv_r_2exp}};
  return divide(run, slot, a, b, remainders, site);
}
