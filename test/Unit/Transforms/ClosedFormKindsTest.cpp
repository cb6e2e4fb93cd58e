// Loops that only a closed form can finish, and look-alikes that must not get one.

#include "Harness.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

/// Each is run against the plain loop for small n, and must need few iterations for a large one.
struct Kind {
  const char *name;
  const char *source;
  const char *large = "1000000000000000000000";
};

constexpr const char *exponent = "20000";

// clang-format off
const Kind kinds[] = {
  {"CountDown", "x := n; while x > 0 do s += x; x -= 1 od"},
  {"CoreOperators", "while not (n < i + 1) do i := i + 1; s := s + i + (-1) od"},
  {"NotEqual", "while i != n do i += 1; s += i * i od"},
  {"NotEqualByNegations", "while not (not (i < n) and not (n < i)) do i += 1; s += i od"},
  {"NotEqualWithInvariantStep", "d := -3; x := 3 * n; while x != 0 do x += d; s += x od"},
  {"StepsOverOneBound", "while i != 5 and i < n do i += 2 od"},
  {"InvariantStep", "d := 7; r := n; while d <= r do r -= d; q += 1 od"},
  {"BoundsMeet", "j := n; while i < j do i += 2; j -= 3; s += i * j od"},
  {"ThreeBounds", "j := n; d := 2; while i < n and j > 0 and k <= n do i += 1; j -= d; k += 3 od"},
  {"EitherBound", "while i < n or j < 2 * n do i += 1; j += 1 od"},
  {"TenthPowers", "while i < n do i += 1; t := i * i; u := t * t; s += u * u * t od"},
  {"FiniteDifferences", "z := 6; y := 1; while i < n do x += y; y += z; z += 6; i += 1 od"},
  {"Simultaneous", "while i < n do i, s, t := i + 1, s + i, t + s od"},
  {"DelayedValues", "a := 9; b := 4; while i < n do s += a; a := b; b := i; i += 1 od"},
  {"GuardOnTemporary", "while t < n do i += 1; t := 2 * i od"},
  {"LastValueOfDivision", "while i < n do i += 1; t := n / i; u := i % 1000 od"},
  {"InvariantDivision", "d := 3; while i < n / d do s += n % d + i * (n / 7); i += 1 od"},
  {"ExactDivision", "while i < n do s += i * (i + 1) / 2; i += 1 od"},
  {"InvariantIfs", "a := 1; while i < n do if a > 0 then s += i else s -= 1 fi;"
                   "if b = 0 then t += s fi; i += 1 od"},
  {"IfOnCounter", "while i < n do if 2 * i < n then s += i else s -= 1 fi; i += 1 od"},
  {"SpecialTurn", "while i < n do if i = n / 2 then s := s * s else s += 1 fi; i += 1 od"},
  {"FirstTurnFlag", "while i < n do if f = 0 then f := 1 else s += i fi; i += 1 od"},
  {"ExitByFlag", "while f = 0 do if i >= n then f := 1 else i += 1 fi od"},
  {"Tests", "while i < n do assert i >= 0; ?s >= 0; s += i; i += 1 od"},
  {"FailingTest", "while i < n do assert 3 * i < n; i += 1 od"},
  {"ZeroDivisorOnTheWay", "i := n; while i > -n do t := 5 / i; i -= 1 od"},
  {"Repeat", "repeat i += 1; s += i until i >= n"},
  {"SquareRoot", "while (r + 1) * (r + 1) <= n do r += 1 od"},
  {"SquareRootByOddNumbers", "s := 1; t := 1; while s <= n do r += 1; t += 2; s += t od"},
  {"EvenNumbers", "i := 1; while i <= n do if i % 2 = 0 then s += i fi; i += 1 od"},
  {"MultiplesOfThreeOrFive", "i := n; while i != 0 do if i % 3 = 0 or i % 5 = 0 then s += i fi;"
                             "i -= 1 od"},
  {"Halves", "i := 1; while i < n do s += i / 4; i += 2 od"},
  {"AlternatingFlag", "while i < n do if f = 0 then s += i; f := 1 else f := 0 fi; i += 1 od"},
  {"Maximum", "while i < n do s += max(i, n / 2); i += 1 od"},
  {"SpeedLimit", "while i < n do v := min(v + 1, n / 3); p += v; i += 1 od"},
  {"Distance", "while i < n do s += abs(2 * i - n); i += 1 od"},
  {"Clamp", "while i < min(n, 3 * n) do s += max(min(i, n / 2), n / 4); i += 1 od"},
  {"ParityInThreePhases", "while i < n do if 3 * i < n then s += i % 2 elif 2 * i < n then "
                          "if i % 2 = 0 then s += i fi elif i % 2 = 1 then s -= 1 fi; i += 1 od"},
  {"ModulusByPhase", "while i < n do if 2 * i < n then s += i % 5 else s += i % 7 fi; i += 1 od"},
  {"StepByPhase", "while i < n do s += i % 2; if 2 * i < n then i += 1 else i += 3 fi od"},
  {"Rectangle", "while i < n do j := 0; while j < n do p += i * j; j += 1 od; i += 1 od"},
  {"ResetAfterInnerLoop", "while i < n do while j < n do p += 1; j += 1 od; j := 0; i += 1 od"},
  {"InnerStep", "d := 3; while i < n do j := 0; while j < n do p += j; j += d od; i += 1 od"},
  {"InnerNotEqual", "while i != n do j := i; while j != 0 do p += j; j -= 1 od; i += 1 od"},
  {"InnerRepeat", "while i < n do j := 0; repeat j += 1; p += j until j >= i; i += 1 od"},
  {"Triangle", "while i < n do j := 1; while j < i do t := j * j; p += t; j += 1 od; i += 1 od"},
  {"TriangleByTwos", "while i < n do j := 0; while j < i do p += j; j += 2 od; i += 1 od"},
  {"UpperTriangle", "while i < n do j := i + 1; while j < n do p += 1; j += 1 od; i += 1 od"},
  {"SquareBound", "while i < n do j := 0; while j < i * i do p += 1; j += 1 od; i += 1 od"},
  {"InnerTwoBounds", "m := n / 2; while i < n do j := 0; while j < i and j < m do p += 1; j += 1 od;"
                     "i += 1 od"},
  {"InnerIf", "while i < n do j := 0; while j < n do if j < i then p += 1 else q += j fi; j += 1 od;"
              "i += 1 od"},
  {"InnerDiagonal", "while i < n do j := 0; while j < n do if i != j then p += 1 fi; j += 1 od;"
                    "i += 1 od"},
  {"TwoInnerLoops", "while i < n do j := 0; while j < i do p += 1; j += 1 od;"
                    "while j < n do q += p; j += 1 od; i += 1 od"},
  {"Cube", "while i < n do j := 0; while j < n do k := 0; while k < n do p += i + j * k; k += 1 od;"
           "j += 1 od; i += 1 od"},
  {"Tetrahedron", "while i < n do j := 0; while j < i do k := 0; while k < j do p += 1; k += 1 od;"
                  "j += 1 od; i += 1 od"},
  {"IncreasingTriples", "while i < n do j := i + 1; while j < n do k := j + 1; while k < n do "
                        "p += i * j * k; k += 1 od; j += 1 od; i += 1 od"},
  {"FourDeep", "while i < n do j := 0; while j < i do k := 0; while k < j do l := 0; while l < k do "
               "p += l; l += 1 od; k += 1 od; j += 1 od; i += 1 od"},
  {"Swap", "a := 1; while i < n do t := a; a := b; b := t; i += 1 od"},
  {"AlternatingSum", "g := 1; while i < n do s += g * i; g := -g; i += 1 od"},
  {"PowerOfZero", "while i < n do p *= 3; i += 1 od"},
  {"ProductThroughZero", "f := 1; i := -5; while i < n do f *= i; i += 1 od"},
  {"Fibonacci", "b := 1; while i < n do t := a + b; a := b; b := t; i += 1 od", exponent},
  {"Tribonacci", "c := 1; k := n; while k != 0 do a, b, c := b, c, a + b + c; k -= 1 od", exponent},
  {"SquaresOfFibonacci", "b := 1; while i < n do s += a * a; a, b := b, a + b; i += 1 od", exponent},
  {"Hanoi", "while i < n do h := 2 * h + 1; i += 1 od", exponent},
  {"CounterTerm", "while i < n do h := 3 * h + i * i; i += 1 od", exponent},
  {"GeometricSeries", "b := -3; p := 1; while i < n do s += p; p *= b; i += 1 od", exponent},
  {"PowerByAdding", "b := 3; p := 1; while i < n do t := 0; j := 0; while j < p do t += b; j += 1 od;"
                    "p := t; i += 1 od", exponent},
  {"PowerByAddingTheOtherWay", "b := 3; p := 1; while i < n do t := 0; j := b; while j > 0 do "
                               "t += p; j -= 1 od; p := t; i += 1 od", exponent},
  {"PowerInShortInnerLoop", "p := 1; while i < n do j := 0; while j < 3 do p *= 2; j += 1 od;"
                            "i += 1 od", exponent},
  {"NestedPower", "p := 1; while i < n do b := 3; j := 0; while j < n do p *= b; j += 1 od;"
                  "i += 1 od", "1000"},
  {"FibonacciInTetrahedron", "b := 1; while i < n do j := 0; while j < i do k := 0; while k < j do "
                             "t := a + b; a := b; b := t; k += 1 od; j += 1 od; i += 1 od", "150"},
  {"CubesByInnerLoop", "while i < n do p := 1; j := 0; while j < 3 do p *= i; j += 1 od; s += p;"
                       "i += 1 od"},
  {"FibonacciByCounting", "b := 1; while i < n do t := b; while a > 0 do b += 1; a -= 1 od; a := t;"
                          "i += 1 od", exponent},
  {"Factorial", "f := 1; k := n; while k > 1 do f *= k; k -= 1 od", exponent},
  {"ProductOfQuadratic", "f := 1; while i < n do f *= 2 * i * i - 7; i += 1 od", exponent},
  {"SumOfFactorials", "f := 1; while i < n do i += 1; f *= i; s += f od", exponent},
  {"Derangements", "d := 1; g := 1; while i < n do i += 1; g := -g; d := i * d + g od", exponent},
  {"FactorialByAdding", "f := 1; k := n; while k > 0 do t := 0; j := 0; while j < f do t += k;"
                        "j += 1 od; f := t; k -= 1 od", exponent},
};
// clang-format on

class LongLoop : public testing::TestWithParam<Kind> {};

TEST_P(LongLoop, AgreesWithThePlainLoop) {
  for (int n : {0, 1, 2, 3, 5, 40}) {
    Trial trial{GetParam().source, {{"n", n}}, {.countsGas = n != 3, .eager = true}};
    Outcome plain = runPlain(trial, 3000);
    if (plain.text.empty())
      continue;
    EXPECT_EQ(runWithJumps(trial, 3000).text, plain.text) << "n = " << n;
    trial.gas = plain.gas * 2 / 3;
    EXPECT_EQ(runWithJumps(trial, 3000).text, runPlain(trial, 3000).text) << "n = " << n;
  }
}

TEST_P(LongLoop, NeedsFewIterations) {
  for (bool countsGas : {false, true}) {
    Trial trial{GetParam().source,
                {{"n", Integer(GetParam().large)}},
                {.countsGas = countsGas, .wantsRemarks = true}};
    Outcome outcome = runWithJumps(trial, 100);
    EXPECT_LE(outcome.iterations, 100U) << testing::PrintToString(outcome.remarks);
    EXPECT_NE(outcome.stop, StopKind::TooLarge);
  }
}

INSTANTIATE_TEST_SUITE_P(, LongLoop, testing::ValuesIn(kinds),
                         [](const auto &info) { return std::string(info.param.name); });

} // namespace
} // namespace imp::test
