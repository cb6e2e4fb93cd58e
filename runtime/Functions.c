// Powers, factorials, gcd, abs, min and max, on words and on exact integers.
#include "Private.h"

ImpWordResult impPowWord(ImpRun *run, int64_t a, int64_t b) {
  (void)run;
  ImpWordResult power = {1, false};
  for (; b > 0; b /= 2) {
    if (b % 2)
      power.overflows |= __builtin_mul_overflow(power.value, a, &power.value);
    if (b > 1)
      power.overflows |= __builtin_mul_overflow(a, a, &a);
  }
  return power;
}

ImpWordResult impGcdWord(ImpRun *run, int64_t a, int64_t b) {
  (void)run;
  mp_limb_t first = magnitudeOf(a), second = magnitudeOf(b);
  mp_limb_t divisor = first && second ? mpn_gcd_1(&first, 1, second) : first | second;
  return (ImpWordResult){(int64_t)divisor, divisor > INT64_MAX};
}

ImpWordResult impFactorialWord(ImpRun *run, int64_t a) {
  (void)run;
  ImpWordResult product = {1, false};
  // From 66! on, 2^64 divides it.
  for (int64_t factor = 2; factor <= a && product.value != 0; ++factor)
    product.overflows |= __builtin_mul_overflow(product.value, factor, &product.value);
  return product;
}

ImpValue impPow(ImpRun *run, uint32_t slot, ImpValue a, ImpValue b, uint32_t site) {
  View view;
  // The powers of 0, 1 and -1 depend on the exponent's parity alone.
  if (isLarge(b) && a >= -1 && a <= 1)
    b = 2 + mpz_odd_p(viewValue(run, b, &view));
  if (!isLarge(a) && !isLarge(b)) {
    ImpWordResult power = impPowWord(run, a, b);
    if (!power.overflows)
      return impFromWord(run, slot, power.value);
  }
  mpz_srcptr base = viewValue(run, a, &view);
  if (isLarge(b) || (Wide)(mpz_sizeinbase(base, 2) - 1) * b >= run->program.settings.maxBits)
    impAbandon(run, ImpTooLarge, site, 0);
  mpz_ptr result = openSlot(run, slot);
  mpz_pow_ui(result, base, (unsigned long)b);
  return closeSlot(run, slot, result, site);
}

ImpValue impFactorial(ImpRun *run, uint32_t slot, ImpValue a, uint32_t site) {
  // n! > (n / e)^n, so it has more than n (log2 n - 2) bits.
  if (isLarge(a) ||
      (Wide)a * (61 - __builtin_clzl((uint64_t)a | 1)) >= (Wide)run->program.settings.maxBits)
    impAbandon(run, ImpTooLarge, site, 0);
  mpz_ptr result = openSlot(run, slot);
  mpz_fac_ui(result, (unsigned long)a);
  return closeSlot(run, slot, result, site);
}

ImpValue impGcd(ImpRun *run, uint32_t slot, ImpValue a, ImpValue b, uint32_t site) {
  if (!isLarge(a) && !isLarge(b))
    return impGcdWord(run, a, b).value;
  View left, right;
  mpz_ptr result = openSlot(run, slot);
  mpz_gcd(result, viewValue(run, a, &left), viewValue(run, b, &right));
  return closeSlot(run, slot, result, site);
}

ImpValue impMin(ImpRun *run, uint32_t slot, ImpValue a, ImpValue b, uint32_t site) {
  (void)site;
  return impCopy(run, slot, impCompare(run, a, b) <= 0 ? a : b);
}

ImpValue impMax(ImpRun *run, uint32_t slot, ImpValue a, ImpValue b, uint32_t site) {
  (void)site;
  return impCopy(run, slot, impCompare(run, a, b) >= 0 ? a : b);
}

ImpValue impAbs(ImpRun *run, uint32_t slot, ImpValue a, uint32_t site) {
  return impCompare(run, a, 0) < 0 ? impSub(run, slot, 0, a, site) : impCopy(run, slot, a);
}
