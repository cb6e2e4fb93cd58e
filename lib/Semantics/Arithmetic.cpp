#include "Arithmetic.h"

#include "imp/Support/Int64.h"

namespace imp {

std::optional<StopKind> confine(Integer &value, const Meaning &meaning) {
  if (meaning.intMode == IntMode::Exact && bitLength(value) > meaning.maxBits)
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
    Integer quotient;
    Integer remainder;
    divide(quotient.get_mpz_t(), remainder.get_mpz_t(), left.get_mpz_t(), right.get_mpz_t());
    left = std::move(op == ArithmeticOp::Div ? quotient : remainder);
  }
  }
  return confine(left, meaning);
}

} // namespace imp
