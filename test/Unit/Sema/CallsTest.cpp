// The numbers of arguments and results, and what must be pure.
#include "../ExpectDiagnostics.h"

namespace imp::test {
namespace {

TEST(Calls, HaveAnArgumentForEachParameter) {
  expectDiagnostics({
      {"proc p(a, b) { skip }\np(1)",
       {"2:1: error: 'p' takes 2 arguments, but is given 1 ... 'p(a, b)'", "1:6: note"}},
      {"x := max(1)", {"1:6: error: 'max' takes 2 or more arguments"}},
      {"x := abs()", {"1:6: error: 'abs' takes 1 argument, but is given 0"}},
      {"x := nondet(3)", {"1:6: error: 'nondet' takes no arguments"}},
      {"x := len([1])", {"1:10: error: 'len' takes an array variable"}},
  });
}

TEST(Calls, HaveATargetForEachResult) {
  expectDiagnostics({
      {"proc p(a) { skip }\nx := p(1)", {"2:6: error: 'p' gives no value", "1:6: note"}},
      {"method m() returns (a, b) { skip }\nx := m()",
       {"2:6: error: 'm' gives 2 values, but 1 is needed", "1:8: note"}},
      {"fun f() { return 1 }\nx, y := f()", {"2:9: error ... but 2 are needed", "1:5: note"}},
      {"method m() returns (a, b) { skip } m()", {}},
      {"abs(x)", {"1:1: error ... does nothing else"}},
  });
}

TEST(Calls, AReturnHasAValueForEachResultOrNone) {
  expectDiagnostics({
      {"void p() { return 1; } p();", {"1:12: error ... 'p' has no result", "1:6: note"}},
      {"int f() { return 1, 2; } f();", {"1:11: error ... 'f' has 1 result", "1:5: note"}},
      {"int f() { return; } f();", {}},
  });
}

TEST(Calls, SpecificationsAndDefinitionsArePure) {
  expectDiagnostics({
      {"fun f() { return 1 }\nensures x = f()\nx := 1",
       {"2:13: error: a specification cannot call 'f'", "1:5: note"}},
      {"fun f() { return 1 }\nfunction g(n) = f()\nx := g(1)",
       {"2:17: error: a definition cannot call 'f'", "1:5: note"}},
      {"function g(n) = n + read()\nx := g(1)", {"1:21: error ... cannot read input"}},
      {"ensures x = nondet()\nx := 1", {"1:13: error: a specification cannot make a choice"}},
  });
}

TEST(Calls, OldDoesNotReachIntoADefinition) {
  expectDiagnostics({
      {"big ≜ n > 9\nhuge ≜ big\nensures old(huge)\nn := 1", {"3:9: error: 'old' does not reach"}},
      {"function f(k) = k + n\nensures old(f(1)) = 1\nn := 1", {"2:13: error: 'old' does not"}},
      {"function f(k) = k\nensures old(f(n)) = 1\nn := 1", {}},
  });
}

} // namespace
} // namespace imp::test
