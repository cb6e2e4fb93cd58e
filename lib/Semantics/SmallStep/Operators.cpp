#include "Operators.h"

#include "imp/Support/Division.h"
#include "imp/Support/Int64.h"

namespace imp::small_step {
namespace {

Integer truth(bool holds) { return holds ? 1 : 0; }

Number multiply(const Integer &a, const Integer &b, const Meaning &meaning) {
  if (a != 0 && b != 0 && bitLength(a) + bitLength(b) - 1 > meaning.maxBits)
    return StopKind::TooLarge;
  return confine(a * b, meaning);
}

/// Whether an exact result of more than so many bits is beyond the limit.
bool isTooLarge(const Integer &bits, const Meaning &meaning) {
  return meaning.intMode == IntMode::Exact && bits >= fromInt64(meaning.maxBits);
}

/// By squaring, from the exponent's highest bit. No step is larger than the result.
Number power(const Integer &base, const Integer &exponent, const Meaning &meaning) {
  if (exponent < 0)
    return StopKind::NegativeExponent;
  if (isTooLarge(exponent * fromInt64(bitLength(base) - 1), meaning))
    return StopKind::TooLarge;
  Number result = Integer(1);
  auto multiplyBy = [&](const Integer *factor) {
    if (const auto *sofar = std::get_if<Integer>(&result))
      result = multiply(*sofar, factor ? *factor : *sofar, meaning);
  };
  for (uint64_t bit = bitLength(exponent); bit-- > 0;) {
    multiplyBy(nullptr);
    if (mpz_tstbit(exponent.get_mpz_t(), bit))
      multiplyBy(&base);
  }
  return result;
}

/// Of the numbers from `low` to `high`, by halves.
Number product(int64_t low, int64_t high, const Meaning &meaning) {
  if (low == high)
    return fromInt64(low);
  int64_t middle = low + (high - low) / 2;
  Number left = product(low, middle, meaning);
  if (const auto *a = std::get_if<Integer>(&left); a && *a != 0) {
    Number right = product(middle + 1, high, meaning);
    const auto *b = std::get_if<Integer>(&right);
    return b ? multiply(*a, *b, meaning) : right;
  }
  return left;
}

Number applyKind(ArithmeticOp op, const Integer &a, const Integer &b, const Meaning &meaning) {
  if (isDivision(op) && b == 0)
    return StopKind::DivisionByZero;
  switch (op) {
  case ArithmeticOp::Add:
    return confine(a + b, meaning);
  case ArithmeticOp::Sub:
    return confine(a - b, meaning);
  case ArithmeticOp::Mul:
    return multiply(a, b, meaning);
  case ArithmeticOp::Div:
    return confine(quotient(a, b, meaning.divMode), meaning);
  case ArithmeticOp::Mod:
    return confine(a - quotient(a, b, meaning.divMode) * b, meaning);
  case ArithmeticOp::Pow:
    return power(a, b, meaning);
  case ArithmeticOp::Min:
    return confine(a < b ? a : b, meaning);
  case ArithmeticOp::Max:
    return confine(a < b ? b : a, meaning);
  case ArithmeticOp::Gcd:
    return confine(gcd(a, b), meaning);
  }
  llvm_unreachable("unknown operator");
}

Number applyKind(Comparison op, const Integer &a, const Integer &b, const Meaning &) {
  return truth(holds(op, cmp(a, b)));
}

Number applyKind(Connective op, const Integer &a, const Integer &b, const Meaning &) {
  switch (op) {
  case Connective::And:
    return Integer(a & b);
  case Connective::Or:
    return Integer(a | b);
  case Connective::Implies:
    return truth(a <= b);
  case Connective::Iff:
    return truth(a == b);
  }
  llvm_unreachable("unknown connective");
}

} // namespace

Number confine(Integer value, const Meaning &meaning) {
  if (meaning.naturals && value < 0)
    return Integer();
  if (fitsInt64(value))
    return value;
  switch (meaning.intMode) {
  case IntMode::Exact:
    return bitLength(value) > meaning.maxBits ? Number(StopKind::TooLarge) : std::move(value);
  case IntMode::Checked:
    return StopKind::Overflow;
  case IntMode::Wrap:
    return fromInt64(toInt64(value));
  }
  llvm_unreachable("unknown mode");
}

Number apply(BinaryOp op, const Integer &a, const Integer &b, const Meaning &meaning) {
  return std::visit([&](auto each) { return applyKind(each, a, b, meaning); }, op.value);
}

Number factorial(const Integer &n, const Meaning &meaning) {
  if (n < 0)
    return StopKind::NegativeFactorial;
  // n! ≥ (n / 4)^n
  if (isTooLarge(n * fromInt64(bitLength(n) - 3), meaning))
    return StopKind::TooLarge;
  // In 64 bits, the product overflows or becomes 0 long before such a factor.
  return n == 0 ? Integer(1) : product(1, fitsInt64(n) ? toInt64(n) : INT64_MAX, meaning);
}

} // namespace imp::small_step
