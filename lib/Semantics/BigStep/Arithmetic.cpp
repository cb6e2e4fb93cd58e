#include "Arithmetic.h"

#include "imp/Support/Int64.h"

#include <cmath>
#include <numbers>

namespace imp {

std::optional<StopKind> confine(Integer &value, const Meaning &meaning) {
  if (meaning.naturals && value < 0)
    value = 0;
  // Counting limbs is quicker than counting bits.
  bool isSmall = mpz_size(value.get_mpz_t()) * GMP_NUMB_BITS <= meaning.maxBits;
  if (meaning.intMode == IntMode::Exact && !isSmall && bitLength(value) > meaning.maxBits)
    return StopKind::TooLarge;
  if (meaning.intMode == IntMode::Checked && !fitsInt64(value))
    return StopKind::Overflow;
  if (meaning.intMode == IntMode::Wrap && !fitsInt64(value)) {
    mpz_fdiv_r_2exp(value.get_mpz_t(), value.get_mpz_t(), 64);
    if (!fitsInt64(value))
      value -= Integer(1) << 64;
  }
  return std::nullopt;
}

/// Refuses a result of about so many bits before it is computed, unless it may fit.
static std::optional<StopKind> foresee(double bits, const Meaning &meaning) {
  if (meaning.intMode == IntMode::Checked)
    return bits > 65 ? std::optional(StopKind::Overflow) : std::nullopt;
  return bits > meaning.maxBits + 1.0 ? std::optional(StopKind::TooLarge) : std::nullopt;
}

/// As a double, which may have to stand for a larger number.
static double estimate(const Integer &count) { return fitsInt64(count) ? count.get_d() : 0x1p63; }

static std::optional<StopKind> raise(Integer &base, const Integer &exponent,
                                     const Meaning &meaning) {
  if (exponent < 0)
    return StopKind::NegativeExponent;
  mpz_ptr power = base.get_mpz_t();
  if (abs(base) <= 1) {
    mpz_pow_ui(power, power, exponent == 0 ? 0 : mpz_odd_p(exponent.get_mpz_t()) ? 1 : 2);
  } else if (meaning.intMode == IntMode::Wrap) {
    mpz_powm(power, power, exponent.get_mpz_t(), Integer(Integer(1) << 64).get_mpz_t());
  } else {
    long scale = 0;
    double fraction = std::abs(mpz_get_d_2exp(&scale, power));
    if (auto problem = foresee(estimate(exponent) * (scale + std::log2(fraction)), meaning))
      return problem;
    mpz_pow_ui(power, power, exponent.get_ui());
  }
  return confine(base, meaning);
}

static std::optional<StopKind> takeFactorial(Integer &value, const Meaning &meaning) {
  // From here on, 2^64 divides it.
  constexpr int firstWrappingToZero = 66;
  if (value < 0)
    return StopKind::NegativeFactorial;
  if (meaning.intMode == IntMode::Wrap)
    value = std::min<Integer>(value, firstWrappingToZero);
  else if (auto problem = foresee(std::lgamma(estimate(value) + 1) / std::numbers::ln2, meaning))
    return problem;
  mpz_fac_ui(value.get_mpz_t(), value.get_ui());
  return confine(value, meaning);
}

std::optional<StopKind> calculate(ExprKind op, Integer &value, const Meaning &meaning) {
  if (op == ExprKind::Factorial)
    return takeFactorial(value, meaning);
  if (op == ExprKind::Negate || value < 0)
    value = -value;
  return confine(value, meaning);
}

std::optional<StopKind> calculate(ArithmeticOp op, Integer &left, const Integer &right,
                                  const Meaning &meaning) {
  switch (op) {
  case ArithmeticOp::Add:
    left += right;
    break;
  case ArithmeticOp::Sub:
    left -= right;
    break;
  case ArithmeticOp::Mul:
    // A product has at least this many bits, so it is refused before memory is taken.
    if (left != 0 && right != 0 && bitLength(left) + bitLength(right) - 1 > meaning.maxBits)
      return StopKind::TooLarge;
    left *= right;
    break;
  case ArithmeticOp::Div:
  case ArithmeticOp::Mod: {
    if (right == 0)
      return StopKind::DivisionByZero;
    // A Euclidean remainder is never negative: the quotient rounds down over a positive
    // divisor, and up over a negative one.
    auto *divide = meaning.divMode == DivMode::Trunc                ? mpz_tdiv_qr
                   : meaning.divMode == DivMode::Floor || right > 0 ? mpz_fdiv_qr
                                                                    : mpz_cdiv_qr;
    Integer remainder;
    divide(left.get_mpz_t(), remainder.get_mpz_t(), left.get_mpz_t(), right.get_mpz_t());
    if (op == ArithmeticOp::Mod)
      left = std::move(remainder);
    break;
  }
  case ArithmeticOp::Pow:
    return raise(left, right, meaning);
  case ArithmeticOp::Min:
    left = std::min(left, right);
    break;
  case ArithmeticOp::Max:
    left = std::max(left, right);
    break;
  case ArithmeticOp::Gcd:
    left = gcd(left, right);
    break;
  }
  return confine(left, meaning);
}

} // namespace imp
