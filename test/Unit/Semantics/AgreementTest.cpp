// The plain interpreter, the observed one and the small-step machine give one answer.
// `run` compares them.
#include "Runs.h"

namespace imp::test {
namespace {

TEST(Agreement, OnEveryOperatorAtTheEdgesOfAWord) {
  Integer edge = Integer(1) << 63;
  const std::vector<Integer> values = {0, 1, -1, 2, -2, 7, -7, 64, edge - 1, -edge};
  for (const char *value : {"a + b", "a - b", "a * b", "a / b", "a % b", "-a + b", "a ^ b",
                            "a! + abs(b)", "min(a, b)", "max(a, b)", "gcd(a, b)"})
    for (IntMode ints : {IntMode::Exact, IntMode::Checked, IntMode::Wrap})
      for (DivMode division : {DivMode::Trunc, DivMode::Floor, DivMode::Euclid})
        if (division == DivMode::Trunc || std::strpbrk(value, "/%"))
          for (const Integer &a : values)
            for (const Integer &b : values)
              run(std::string("read a, b; a := ") + value,
                  {.meaning = {ints, division}, .reads = {a, b}});
}

TEST(Agreement, WhereverGasRunsOut) {
  for (const char *text : {
           "i := 0; while i < 2 do (j := 0; while j < i do j += 1; i += 1); abort",
           "i := 0; repeat print \"i = \", i; i := i + 1 until i = 2; ?i = 3",
           "read x, y; x, y := y, x; print x, y; read x",
           "x := 1; if x = 0 then skip elif x = 2 then abort elif u = 0 then x := 1 / 0",
           "?(false and read() = 7) or (false -> true -> read() = 7) or u = 0; read x",
           "def f(ref v, val n) { v++; if n = 0 then throw v; return f(v, n - 1) + 1 } "
           "a := [0]; try print f(a[0], 2) catch (e) print e; print f(x, 1)",
           "proc p(res r, var b) is r := 1; b[1] := 2; return end; call p(a[0], c); call p(x, c); "
           "halt",
           "for i := 1 upto 3 do begin var t := i; if t = 1 then continue; if * then break end; x "
           ":= t",
       })
    for (int gas = 0; gas < 24; ++gas)
      for (bool strict : {false, true})
        run(text, {.meaning = {.strict = strict}, .gas = gas, .reads = {7, 8}});
}

} // namespace
} // namespace imp::test
