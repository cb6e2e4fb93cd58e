// Powers, factorials, the built-in functions and choices, under each kind of integer.
#include "Runs.h"

namespace imp::test {
namespace {

using enum StopKind;

Given wrapping() { return {{IntMode::Wrap}}; }
Given checked() { return {{IntMode::Checked}}; }

TEST(Operators, HaveTheirUsualValues) {
  EXPECT_EQ(stateOf("a := 2 ^ 3 ^ 2; b := -2 ^ 2; c := 0 ^ 0; d := (-2) ^ 3"),
            "a=512 b=-4 c=1 d=-8");
  EXPECT_EQ(stateOf("a := 0!; b := 5!; c := abs(-3)"), "a=1 b=120 c=3");
  EXPECT_EQ(stateOf("a := min(3, -1, 2); b := max(3, 4); c := gcd(-12, 18); d := gcd(0, 0)"),
            "a=-1 b=4 c=6 d=0");
  EXPECT_EQ(stateOf("x := if 1 < 2 then 7 else 1 / 0"), "x=7");
}

TEST(Operators, RefuseANegativeExponentOrFactorial) {
  EXPECT_TRUE(stops("x := 1 ^ (0 - 1)", NegativeExponent, "^"));
  EXPECT_TRUE(stops("n := -1; x := n!", NegativeFactorial, "n!"));
}

TEST(Operators, WrapWhateverTheSizeOfAnOperand) {
  // The odd numbers modulo 2^64 form a group whose exponent is 2^62.
  EXPECT_EQ(stateOf("a := 3 ^ (2 ^ 62 + 2); b := 2 ^ (2 ^ 62); c := 2 ^ 63", wrapping()),
            "a=9 b=0 c=-9223372036854775808");
  // 2 divides 65! just 63 times.
  EXPECT_EQ(stateOf("a := 65!; b := 66!; c := (2 ^ 62)!", wrapping()),
            "a=-9223372036854775808 b=0 c=0");
  EXPECT_EQ(stateOf("a := abs(2 ^ 63); b := gcd(2 ^ 63, 0)", wrapping()),
            "a=-9223372036854775808 b=-9223372036854775808");
}

TEST(Operators, OverflowJustPastAWord) {
  EXPECT_EQ(stateOf("a := (-2) ^ 63; b := 20!", checked()),
            "a=-9223372036854775808 b=2432902008176640000");
  EXPECT_TRUE(stops("a := 2 ^ 63", Overflow, "^", checked()));
  EXPECT_TRUE(stops("a := 3 ^ 9223372036854775807", Overflow, "^", checked()));
  EXPECT_TRUE(stops("a := 21!", Overflow, "21!", checked()));
  EXPECT_TRUE(stops("a := 9223372036854775807!", Overflow, "9223372036854775807!", checked()));
  EXPECT_TRUE(stops("a := (-2) ^ 63; a := abs(a)", Overflow, "abs(a)", checked()));
}

TEST(Operators, RefuseWhatIsTooLargeWithoutComputingIt) {
  Given small{{.maxBits = 128}};
  // 3^80 has 127 bits and 3^81 has 129; 34! has 128.
  EXPECT_FALSE(run("a := 2 ^ 127; b := 3 ^ 80; c := 34!", small).stop);
  EXPECT_TRUE(stops("a := 2 ^ 128", TooLarge, "^", small));
  EXPECT_TRUE(stops("a := 3 ^ 81", TooLarge, "^", small));
  EXPECT_TRUE(stops("a := 35!", TooLarge, "35!", small));
  EXPECT_TRUE(stops("n := 10 ^ 400; a := 2 ^ n", TooLarge, "^"));
  EXPECT_TRUE(stops("n := 10 ^ 400; a := n!", TooLarge, "n!"));
  EXPECT_EQ(stateOf("a := 0 ^ 10 ^ 30; b := 1 ^ 10 ^ 30; c := (-1) ^ (10 ^ 30 + 1)"),
            "a=0 b=1 c=-1");
}

TEST(Naturals, StopAtZero) {
  Given naturals{.meaning = {.naturals = true}, .reads = {-1}};
  EXPECT_EQ(stateOf("a := 2 - 5 + 1; b := -a", naturals), "a=1 b=0");
  EXPECT_TRUE(run("read x", naturals).stop->kind == BadInput);
}

TEST(Choices, AreThoseGivenAndThenFromTheSeed) {
  EXPECT_EQ(stateOf("havoc x; y := 1 [] y := 2; z := 1 [] z := 2", {.choices = {{7, 0, 5}}}),
            "x=7 y=2 z=1");
  // From the seed 0, SplitMix64 begins with these.
  constexpr uint64_t first = 0xE220A8397B1DCDAF;
  constexpr uint64_t second = 0x6E789E6AA1B965F4;
  EXPECT_EQ(stateOf("havoc x; havoc y", {.choices = {{7}}}),
            "x=7 y=" + std::to_string(static_cast<int>(first % 201) - 100));
  EXPECT_EQ(stateOf("x := 1 [] x := 2; havoc y", {{.naturals = true}}),
            "x=1 y=" + std::to_string(second % 101));
}

TEST(Print, WritesEveryKindOfValue) {
  EXPECT_EQ(run("p := 1 < 2; t[5] := 7; t[-1] := 2; t[0] := 0; print p, [[1], [0]], t").output,
            "true[[1], [0]]{-1: 2, 5: 7}\n");
  EXPECT_EQ(run("print 1; print 2", {{.endsLines = false}}).output, "12");
}

} // namespace
} // namespace imp::test
