// Calls: their gas and depth, the order of effects, and what is copied back.
#include "Runs.h"

namespace imp::test {
namespace {

using enum StopKind;

TEST(Calls, CostOneGasAndTheirBodys) {
  EXPECT_EQ(run("proc p is x := x + 1; call p; call p").gas, 4);
  // The assignment, the call and the return.
  EXPECT_EQ(run("def f(n) { return n } y := f(1)").gas, 3);
  Answer answer = run("method m() returns (r: int, s: int) { r := 1; s := 2; } u, v := m();");
  EXPECT_EQ(answer.state, "u=1 v=2");
  EXPECT_EQ(answer.gas, 4);
}

TEST(Calls, PayAfterTheirArgumentsAndBeforeTheDepth) {
  EXPECT_TRUE(stops("def f(n) { skip } f(1 / 0)", DivisionByZero, "/", {.gas = 0}));
  EXPECT_TRUE(
      stops("def f(ref n) { n := 1 } a := [1]; f(a[1])", IndexOutOfRange, "a[1]", {.gas = 1}));
  EXPECT_TRUE(stops("def f(n) { skip } f(1)", OutOfGas, "f(1)", {{.maxDepth = 0}, 0}));
  EXPECT_TRUE(stops("def f(n) { skip } f(1)", TooDeep, "f(1)", {{.maxDepth = 0}, 1}));
}

TEST(Definitions, CostNoGasButCountForDepth) {
  const char *text = "function f(n) = if n = 0 then 0 else 2 + f(n - 1); y := f(3)";
  Answer answer = run(text, {{.maxDepth = 4}});
  EXPECT_EQ(answer.state, "y=6");
  EXPECT_EQ(answer.gas, 1);
  EXPECT_TRUE(stops(text, TooDeep, "f(n - 1)", {{.maxDepth = 3}}));
}

TEST(Calls, NestFarBeyondTheThreadsStack) {
  const char *text = "def f(n) { if n = 0 then throw 5; return 1 + f(n - 1) } "
                     "try y := f(99999) catch (e) y := e";
  Program program = parseOrDie(text);
  EXPECT_EQ(runOn(runBigSteps, program, text, {{.maxDepth = 100000}}).state, "y=5");
  EXPECT_TRUE(
      runOn(runBigSteps, program, text, {{.maxDepth = 99999}}).stopsAt(TooDeep, "f(n - 1)"));
}

TEST(Calls, HaveTheirOwnVariablesAndStaticScope) {
  EXPECT_EQ(stateOf("def f(n) { if n = 0 then return 0; t := n; return f(n - 1) + t } y := f(3)"),
            "y=6");
  EXPECT_EQ(stateOf("x := 1; proc p is y := x; begin var x := 2; call p end"), "x=1 y=1");
}

TEST(Operands, AreValuesAtOnce) {
  EXPECT_EQ(stateOf("def next() { global c; c := c + 1; return c } x := c + next() + c"),
            "c=1 x=2");
  EXPECT_EQ(run("def f() { global a; a[0] := 9; return 0 } a := [1]; print a, f(), a").output,
            "[1]0[9]\n");
}

TEST(Arrays, AreLookedAtAfterIndicesAndArguments) {
  const std::string grow = "def f() { global a; a := [7, 8]; return 1 } ";
  EXPECT_EQ(stateOf(grow + "x := a[f()]"), "a=[7, 8] x=8");
  EXPECT_EQ(stateOf(grow + "def g(b, i) { return b[i] } x := g(a, f())"), "a=[7, 8] x=8");
}

TEST(Arrays, MayHaveTwoNamesIfNeitherIsWritten) {
  EXPECT_EQ(stateOf("def g(b, c) { return b[0] + c[0] } a := [4]; x := g(a, a)"), "a=[4] x=8");
}

TEST(CopyingBack, FollowsHowTheCallEnds) {
  auto endingIn = [](const std::string &last) {
    return run("proc p(var v, var e, res r) is v := 1; e := 2; r := 3; " + last +
               " end; a := [0]; try call p(x, a[0], y) catch skip")
        .state;
  };
  EXPECT_EQ(endingIn("return"), "a=[2] x=1 y=3");
  EXPECT_EQ(endingIn("throw"), "a=[2] x=1 y=0");
  EXPECT_EQ(endingIn("halt"), "a=[2] x=1 y=0");
  EXPECT_EQ(endingIn("abort"), "a=[0] x=1 y=0");
}

TEST(CopyingBack, GoesThroughEveryCallWhenARunStops) {
  EXPECT_EQ(
      run("def p(ref v, val n) { v := v + 1; if n = 0 then abort; p(v, n - 1) } p(x, 2)").state,
      "x=3");
}

TEST(Results, AreNeededOnlyWhereTheyAreUsed) {
  const std::string maybe = "def f(ref v) { v := v + 1; if v = 9 then return 1 } ";
  EXPECT_EQ(stateOf(maybe + "f(x)"), "x=1");
  Answer answer = run(maybe + "y := f(x)");
  EXPECT_TRUE(answer.stopsAt(NoResult, "f(x)"));
  EXPECT_EQ(answer.state, "x=1 y=0");
  EXPECT_TRUE(stops("def g() { return 1 } def f(n) { if n = 0 then return 1; t := g() } y := f(1)",
                    NoResult, "f(1)"));
}

TEST(Strictness, SetsAVariableThatIsPassedByReference) {
  EXPECT_EQ(stateOf("def p(ref v) { return v } y := p(x); z := x", {{.strict = true}}),
            "x=0 y=0 z=0");
  EXPECT_TRUE(stops("def p(v) { skip } p(x)", UnsetVariable, "x", {{.strict = true}}));
}

} // namespace
} // namespace imp::test
