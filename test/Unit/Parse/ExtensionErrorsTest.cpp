// The errors and warnings of the grammar beyond the core.
#include "../ExpectDiagnostics.h"

namespace imp::test {
namespace {

// clang-format off
TEST(ExtensionErrors, TwoReadings) {
  expectDiagnostics({
      {"if x > 0 ^ y > 0 then skip", {"1:10: error: this '^' reads two ways ... 'and' ... '**'"}},
      {"if x > 0 ^ (y > 0) then skip", {"1:10: error: this '^' reads two ways"}},
      {"?0 < 2 ** k < n; ?0 < (2 ^ k) < n; ?x > 2 ^ k", {}},
      {"x := 5!!", {"1:8: error: '!!' reads two ways"}},
      {"x = y = 0;", {"1:7: error: this '=' reads two ways"}},
      {"p = (y = 0); q = y == 0;", {}},
      {"while a > 0 { inv a > 0; while b > 0 { b--; } a--; }", {"1:15: error: this 'inv' reads two ways"}},
      {"a(i) := 1", {"1:1: error: this reads two ways ... 'a[i]'"}},
      {"proc p(var a, b) { a := b }", {"1:15: error: this parameter reads two ways"}},
      {"let x = 1 in y := x; z := x", {"1:22: error: this statement reads two ways ... 'end'"}},
      {"procedure p; begin exit end; p", {"1:20: error: this 'exit' reads two ways"}},
      {"while n > 0:\n  n = n // 2", {"2:9: error: this '//' reads two ways"}},
      {"for i := 1 upto 9 do\n  x := 1;\n  y := 1", {"3:3: error: this statement reads two ways", "1:1: note:"}},
      {"proc p is\n  x := 1;\n  y := 1;\ncall p", {"3:3: error: this statement reads two ways", "1:1: note:"}},
  });
}

TEST(ExtensionErrors, TheBoundOfAForIsWarnedOfOnce) {
  const char *text = "for i := 1 to 2 do skip; for j in 1..2 do skip";
  expectDiagnostics({{text, {"1:12: warning: courses disagree ... --for=exclusive"}}});
  expectDiagnostics({{text, {}}}, {.forBound = ForBound::Inclusive});
}

TEST(ExtensionErrors, Loops) {
  expectDiagnostics({
      {"for i := 1 do skip", {"1:12: error: expected 'to'"}},
      {"for i 1 upto 2 do skip", {"1:7: error: expected ':=', 'from' or 'in'"}},
      {"for x in a do skip", {"1:12: error: expected 'to' ... len(a)"}},
      {"for i := 9 upto 1 step -1 do skip", {"1:24: error: the step ... 'downto'"}},
      {"for i in range(1, 9, 0) do skip", {"1:22: error: the step"}},
      {"for (i = 0; i < 3) { x = 1; }", {"1:18: error: expected ';'"}},
      {"for i := 1 upto 2 do skip; while true do skip od", {"1:49: error: expected 'od' to close 'for'", "1:1: note:"}},
      {"do { x = 1; }", {"1:1: error: this 'do' has no 'while'"}},
      {"x := 1; continue", {"1:9: error: 'continue' belongs in a loop"}},
      {"while true do { proc p is break; call p }", {"1:27: error: 'break' belongs in a loop ... 'return'"}},
      {"return 1", {"1:1: error: 'return' belongs in a procedure"}},
      {"try skip", {"1:9: error: expected 'catch'", "1:1: note:"}},
      {"skip catch skip", {"1:6: error: this 'catch' has no 'try'"}},
  });
}

TEST(ExtensionErrors, Operands) {
  expectDiagnostics({
      {"a[0 := 1", {"1:5: error: expected ']'", "1:2: note:"}},
      {"x := a[0;", {"1:9: error: expected ']'", "1:7: note:"}},
      {"a := new int;", {"1:13: error: expected the array's length"}},
      {"int a[2] = {1, 2, 3};", {"1:12: error: this is not a list of as many"}},
      {"var a: array[-1..1] of integer", {"1:14: error: an array's first index"}},
      {"int a[1][1][1][1][1];", {"1:5: error: an array has at most 4"}},
      {"x := if true then 1", {"1:20: error: expected 'else'"}},
      {"x := true ? 1", {"1:14: error: expected ':'"}},
      {"x := i++", {"1:7: error: '++' is a statement"}},
      {"a[read] += 1", {"1:1: error: this index is evaluated twice"}},
      {"fun f() { return 1 } ?0 < f() < 2", {"1:27: error: the middle of a chain"}},
      {"?forall p: bool :: p", {"1:12: error: a quantifier ranges over"}},
  });
}

TEST(ExtensionErrors, Procedures) {
  expectDiagnostics({
      {"proc p(1) { skip }", {"1:8: error: expected the name of a parameter"}},
      {"proc p(a: set) { skip }", {"1:11: error: expected a type"}},
      {"proc p(a)", {"1:10: error: expected the body of 'p'"}},
      {"proc p(a; r) { r := a } p(1, x;)", {"1:31: error: the results of 'p' do not start"}},
      {"proc p() { skip; requires true }", {"1:18: error: 'requires' speaks of the whole procedure"}},
  });
}

TEST(ExtensionErrors, WhatStaysRefusedIsNamedOnce) {
  expectDiagnostics({
      {"int t; spawn { t = 1; }; join t; spawn { t = 2; };", {"1:8: error: threads"}},
      {"x := 1 || y := 2 || z := 3", {"1:8: error: threads"}},
      {"int *p; *p = 1; x = *p;", {"1:1: error: pointers"}},
      {"p := &x; *p := 1", {"1:6: error: pointers"}},
      {"void f(int *p) { *p = 1; } f(&x);", {"1:12: error: pointers"}},
      {"p := cons(1, 2); dispose(p)", {"1:6: error: pointers"}},
      {"string s = \"a\"; s = s + \"b\";", {"1:1: error: 'string' variables"}},
      {"s := \"a\"; t := \"b\"", {"1:6: error: a string can only be printed"}},
      {"y = f(2); float f(float x) { return x * 0.5; }", {"1:11: error: real numbers"}},
      {"x := 2.5; y := .5", {"1:6: error: real numbers"}},
  });
}
// clang-format on

} // namespace
} // namespace imp::test
