// impRecurrence and impProduct, against one multiplication an iteration and against GMP.

#include "Product.h"

#include <gmpxx.h>
#include <gtest/gtest.h>

#include <optional>
#include <random>

namespace {

using Vector = std::vector<mpz_class>;
constexpr uint64_t roomy = uint64_t{1} << 28;

/// `matrices` has one matrix for impRecurrence, and more for impProduct.
std::optional<Vector> apply(const mpz_class &n, const Vector &start, const Vector &matrices,
                            uint64_t maxBits = roomy) {
  Vector results(start.size());
  std::vector<mpz_ptr> out;
  for (mpz_class &result : results)
    out.push_back(result.get_mpz_t());
  std::vector<mpz_srcptr> in{n.get_mpz_t()};
  for (const Vector *part : {&start, &matrices})
    for (const mpz_class &value : *part)
      in.push_back(value.get_mpz_t());
  auto *callee = matrices.size() == start.size() * start.size() ? impRecurrence : impProduct;
  if (!callee(out.data(), out.size(), in.data(), in.size(), maxBits))
    return std::nullopt;
  return results;
}

uint64_t widest(const Vector &vector) {
  uint64_t bits = 1;
  for (const mpz_class &value : vector)
    bits = std::max<uint64_t>(bits, mpz_sizeinbase(value.get_mpz_t(), 2));
  return bits;
}

TEST(Runtime, RecurrencesWithAUnitNormAgreeWithOneIterationAtATime) {
  for (int last : {-2, -1, 1, 2})
    for (int middle = -3; middle <= 3; ++middle) {
      Vector expected{2, -5};
      for (int n = 0; n < 70; ++n) {
        EXPECT_EQ(apply(n, {2, -5}, {0, 1, last, middle}), expected)
            << last << ' ' << middle << ' ' << n;
        expected = {expected[1], last * expected[0] + middle * expected[1]};
      }
    }
}

TEST(Runtime, ProductsOfEqualStepsAgreeWithOneIterationAtATime) {
  for (int count : {999, 1000, 9000})
    for (int step : {-3, -1, 1, 2})
      for (int least : {-1, 0, 1, 2, 7, 1100}) {
        int first = step > 0 ? least : least - step * (count - 1);
        mpz_class product = -6;
        for (int k = 0; k < count; ++k)
          product *= first + step * k;
        EXPECT_EQ(apply(count, {-6}, {first, first + step}), Vector{product})
            << count << ' ' << step << ' ' << least;
      }
  mpz_class early = mpz_class::factorial(1100);
  EXPECT_EQ(apply(9000, {early}, {1101, 1102}), Vector{mpz_class::factorial(10100)});
  EXPECT_EQ(apply(9000, {1}, {1, 2}, 100000), std::nullopt);
}

TEST(Runtime, AgreesWithOneIterationAtATime) {
  std::mt19937 random(1); // NOLINT(bugprone-random-generator-seed): the test must repeat.
  auto entry = [&] {
    mpz_class small = random() % 2 ? 0 : static_cast<int>(random() % 7) - 3;
    return random() % 30 ? small : mpz_class((small << 70) + 1);
  };
  for (int trial = 0; trial < 600; ++trial) {
    size_t dimension = trial % 100 == 0 ? size_t{ImpMaxDimension} : 1 + random() % 4;
    int degree = trial % 3;
    bool isNatural = trial % 5 == 0;
    Vector start(dimension);
    for (mpz_class &value : start)
      value = entry() << (trial % 7 == 0 ? 3000 : 0);
    std::vector<Vector> coefficients(dimension * dimension, Vector(degree + 1));
    for (Vector &polynomial : coefficients)
      for (mpz_class &value : polynomial)
        value = isNatural ? mpz_class(abs(entry())) : entry();
    auto at = [&](size_t index, int k) {
      mpz_class value;
      for (const mpz_class &coefficient : coefficients[index])
        value = value * k + coefficient;
      return value;
    };
    Vector matrices;
    for (int k = 0; k <= degree; ++k)
      for (size_t index = 0; index < coefficients.size(); ++index)
        matrices.push_back(at(index, k));

    int n = static_cast<int>(random() % (trial % 2 ? 6 : 200));
    Vector expected = start;
    uint64_t peak = widest(start);
    for (int k = 0; k < n; ++k) {
      Vector next(dimension);
      for (size_t index = 0; index < coefficients.size(); ++index)
        next[index / dimension] += at(index, k) * expected[index % dimension];
      expected = next;
      peak = std::max(peak, widest(next));
    }
    EXPECT_EQ(apply(n, start, matrices, peak), expected) << "trial " << trial;
    if (widest(expected) > 1) {
      EXPECT_FALSE(apply(n, start, matrices, widest(expected) - 1)) << "trial " << trial;
    }
  }
}

TEST(Runtime, FibonacciAndFactorialUpToTheLastBit) {
  Vector fibonacci(2);
  mpz_fib2_ui(fibonacci[1].get_mpz_t(), fibonacci[0].get_mpz_t(), 200001);
  EXPECT_EQ(apply(200000, {0, 1}, {0, 1, 1, 1}, widest(fibonacci)), fibonacci);
  EXPECT_FALSE(apply(200000, {0, 1}, {0, 1, 1, 1}, widest(fibonacci) - 1));
  Vector factorial{mpz_class::factorial(20000)};
  EXPECT_EQ(apply(20000, {1}, {1, 2}, widest(factorial)), factorial);
  EXPECT_FALSE(apply(20000, {1}, {1, 2}, widest(factorial) - 1));
}

TEST(Runtime, RefusesWhatCouldNeverBeComputed) {
  mpz_class n("1000000000000000000000000000000");
  EXPECT_FALSE(apply(n, {1}, {2}));
  EXPECT_FALSE(apply(n, {1}, {-3}));
  EXPECT_FALSE(apply(n, {0, 1}, {0, 1, 1, 1}));
  EXPECT_FALSE(apply(n, {1}, {1, 2}, 1 << 20));
  EXPECT_FALSE(apply(n, {1, 0}, {1, 0, 1, 1, 2, 0, 2, 1}, 1 << 20));
  EXPECT_FALSE(apply(n, {1, 1}, {1, -1, 0, -1, 2, -1, 0, -1}, 1 << 16));
}

TEST(Runtime, AVectorThatStaysSmallIsNotRefused) {
  mpz_class n("1000000000000000000000000000001");
  EXPECT_EQ(apply(n, {0}, {5}, 128), Vector{0});
  EXPECT_EQ(apply(n, {7}, {-1}, 128), Vector{-7});
  // h := 2 * h + 1 leaves -1 alone.
  EXPECT_EQ(apply(n, {-1, 1}, {2, 1, 0, 1}, 128), (Vector{-1, 1}));
  EXPECT_EQ(apply(n, {0, 1}, {1, 1, 0, 1}, 128), (Vector{n, 1}));
  EXPECT_EQ(apply(n, {1}, {-9, -8}, 128), Vector{0});
  EXPECT_EQ(apply(n, {7}, {1, 1}, 128), Vector{7});
}

} // namespace
