// The runtime's operators against GMP, on all pairs of boundary values and with the result in
// each place that it can be: a slot of its own, either operand's, or one that another shares.
#include "Runtime.h"

#include <gmpxx.h>
#include <gtest/gtest.h>

#include <functional>

namespace {

std::vector<mpz_class> boundaries() {
  std::vector<mpz_class> values{0, 3, -3, 10, -10};
  mpz_class one = 1;
  std::vector<mpz_class> edges{(one << 63) - (one << 31)};
  for (int bits : {1, 31, 32, 62, 63, 64, 126, 127, 128})
    edges.emplace_back(one << bits);
  // Its square is just past 2^127.
  edges.emplace_back(sqrt(one << 127) + 1);
  for (const mpz_class &edge : edges)
    for (int step = -1; step <= 1; ++step) {
      values.emplace_back(edge + step);
      values.emplace_back(-edge - step);
    }
  return values;
}

enum Slot : uint32_t { Left, Right, Fresh, Witness, SlotCount };

class Arithmetic : public testing::Test {
protected:
  void start(uint32_t divMode, uint64_t maxBits = 1000) {
    ImpProgram program{.settings = {.divMode = divMode, .slotCount = SlotCount, .maxBits = maxBits},
                       .strings = ""};
    impCreate(&run, &program, impProcessHost());
  }
  void TearDown() override {
    impClearIntegers(&run);
    impDestroy(&run);
  }

  void set(uint32_t slot, const mpz_class &value) {
    impSetSlot(&run, slot, true, value.get_mpz_t());
  }
  mpz_class get(uint32_t slot) { return mpz_class(impGetSlot(&run, slot, true)); }

  using Operation = std::function<ImpValue(uint32_t slot, ImpValue a, ImpValue b)>;
  using Reference = std::function<mpz_class(const mpz_class &, const mpz_class &)>;

  void holdAgainst(const Operation &operation, const Reference &reference, bool divides = false) {
    for (const mpz_class &a : boundaries())
      for (const mpz_class &b : boundaries())
        for (uint32_t target : {Left, Right, Fresh})
          for (bool isShared : {false, true})
            if (!divides || b != 0)
              holdOne(operation, a, b, target, isShared, reference(a, b));
  }

  void holdOne(const Operation &operation, const mpz_class &a, const mpz_class &b, uint32_t target,
               bool isShared, const mpz_class &expected) {
    set(Witness, 0);
    set(Left, a);
    set(Right, b);
    if (isShared)
      run.state[Witness] = impCopy(&run, Witness, run.state[target]);
    mpz_class witnessed = get(Witness);
    run.state[target] = operation(target, run.state[Left], run.state[Right]);
    ASSERT_EQ(get(target), expected) << a << ", " << b;
    ASSERT_EQ(get(Witness), witnessed) << a << ", " << b;
    // A value that a word can hold must be that word, or compiled tests for 0 would miss it.
    ASSERT_EQ(run.state[target] >= IMP_LEAST_WORD,
              expected.fits_slong_p() && expected >= IMP_LEAST_WORD);
  }

  Operation binary(decltype(impAdd) *function) {
    return [this, function](uint32_t slot, ImpValue a, ImpValue b) {
      return function(&run, slot, a, b, 0);
    };
  }

  void holdDivision(uint32_t mode, const Reference &quotient) {
    start(mode);
    holdAgainst(binary(impDiv), quotient, true);
    holdAgainst(
        binary(impMod), [&](auto &a, auto &b) { return mpz_class(a - quotient(a, b) * b); }, true);
  }

  ImpRun run{};
};

mpz_class floorOf(const mpz_class &a, const mpz_class &b) {
  mpz_class quotient;
  mpz_fdiv_q(quotient.get_mpz_t(), a.get_mpz_t(), b.get_mpz_t());
  return quotient;
}

TEST_F(Arithmetic, AddsSubtractsAndMultiplies) {
  start(ImpTrunc);
  holdAgainst(binary(impAdd), [](auto &a, auto &b) { return mpz_class(a + b); });
  holdAgainst(binary(impSub), [](auto &a, auto &b) { return mpz_class(a - b); });
  holdAgainst(binary(impMul), [](auto &a, auto &b) { return mpz_class(a * b); });
}

TEST_F(Arithmetic, FusesProducts) {
  start(ImpTrunc);
  holdAgainst(
      [&](uint32_t slot, ImpValue a, ImpValue b) { return impAddMul(&run, slot, a, a, b, 0); },
      [](auto &a, auto &b) { return mpz_class(a + a * b); });
  holdAgainst(
      [&](uint32_t slot, ImpValue a, ImpValue b) { return impSubMul(&run, slot, a, b, b, 0); },
      [](auto &a, auto &b) { return mpz_class(a - b * b); });
}

TEST_F(Arithmetic, Truncates) {
  holdDivision(ImpTrunc, [](auto &a, auto &b) { return mpz_class(a / b); });
}

TEST_F(Arithmetic, Floors) { holdDivision(ImpFloor, floorOf); }

TEST_F(Arithmetic, DividesAsEuclid) {
  holdDivision(ImpEuclid, [](auto &a, auto &b) { return mpz_class(sgn(b) * floorOf(a, abs(b))); });
}

// Divisors of 2^64 - 1 times a power of two have their own way; 7 and 9 are the near misses.
TEST_F(Arithmetic, DividesLongNumbersByWords) {
  start(ImpFloor);
  gmp_randclass random(gmp_randinit_default);
  random.seed(1);
  for (int bits = 120; bits < 900; bits += 4)
    for (const mpz_class &a :
         {mpz_class(random.get_z_bits(bits)), mpz_class(-random.get_z_bits(bits)),
          mpz_class(mpz_class(1) << bits), mpz_class((mpz_class(1) << bits) - 1)})
      for (long b :
           {3L, 5L, 6L, 7L, 9L, 10L, -10L, 255L, 641L << 40, 3L << 61, 0x5555555555555555L})
        for (uint32_t target : {Left, Right, Fresh})
          for (bool isShared : {false, true}) {
            holdOne(binary(impDiv), a, b, target, isShared, floorOf(a, b));
            holdOne(binary(impMod), a, b, target, isShared, a - floorOf(a, b) * b);
          }
}

TEST_F(Arithmetic, Compares) {
  start(ImpTrunc);
  holdAgainst(
      [&](uint32_t, ImpValue a, ImpValue b) { return std::clamp(impCompare(&run, a, b), -1, 1); },
      [](auto &a, auto &b) { return mpz_class(sgn(a - b)); });
}

TEST_F(Arithmetic, ConvertsEveryWord) {
  start(ImpTrunc);
  for (const mpz_class &value : boundaries()) {
    if (!value.fits_slong_p())
      continue;
    run.state[Fresh] = impFromWord(&run, Fresh, value.get_si());
    EXPECT_EQ(get(Fresh), value);
    EXPECT_EQ(impToWord(&run, run.state[Fresh]), value.get_si());
  }
}

TEST_F(Arithmetic, StopsJustPastTheLimit) {
  start(ImpTrunc, 128);
  set(Left, (mpz_class(1) << 128) - 2);
  auto increment = [&] { run.state[Left] = impAdd(&run, Left, run.state[Left], 1, IMP_NO_SITE); };
  increment();
  EXPECT_EQ(run.stop, ImpRunning);
  EXPECT_EXIT(increment(), testing::ExitedWithCode(3), "outgrows the limit of 128 bits");
}

} // namespace
