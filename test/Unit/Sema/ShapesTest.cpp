// Type inference.
#include "../ExpectDiagnostics.h"

#include "imp/AST/PrinterParts.h"

namespace imp::test {
namespace {

/// Each variable that is no integer, with `*` after a total array.
std::string shapesIn(StringRef text) {
  Program program = parseOrDie(text);
  std::string list;
  for (uint32_t index = 0; index < program.variableCount(); ++index)
    if (const Variable &variable = program[VarId(index)]; variable.shape != Shape{})
      list += (list.empty() ? "" : " ") + variable.name + ":" + spellType(program, variable.shape) +
              (variable.shape.isTotal ? "*" : "");
  return list;
}

TEST(Shapes, TruthSpreadsThroughAssignmentsAndComparisons) {
  EXPECT_EQ(shapesIn("p := q; r := x < y; if q = r then skip"), "p:bool q:bool r:bool");
  EXPECT_EQ(shapesIn("while not stop do havoc stop"), "stop:bool");
  EXPECT_EQ(shapesIn("x := c ? p : true"), "x:bool c:bool p:bool");
  EXPECT_EQ(shapesIn("x := y; if x = z then skip"), "");
}

TEST(Shapes, AnArrayIsTotalUnlessItIsCreatedOrMeasured) {
  EXPECT_EQ(shapesIn("a[0] := 1; b := a"), "a:int[]* b:int[]*");
  EXPECT_EQ(shapesIn("a[0] := 1; b := a; n := len(b)"), "a:int[] b:int[]");
  EXPECT_EQ(shapesIn("array a[3], b[3]; a[0] := true"), "a:bool[] b:int[]");
  EXPECT_EQ(shapesIn("a := []; if a[0] then skip"), "a:bool[]");
  EXPECT_EQ(shapesIn("proc p(v) { v[0] := 1 } a := [1]; p(a); p(b)"), "v:int[] a:int[] b:int[]");
}

TEST(Shapes, AnArrayWithRowsIsSized) {
  EXPECT_EQ(shapesIn("x := m[1][2]"), "m:int[][]");
  EXPECT_EQ(shapesIn("x := len(m) + len(m[0])"), "m:int[][]");
  EXPECT_EQ(shapesIn("x := len(m[0]); m := [[[true]]]"), "m:bool[][][]");
}

TEST(Shapes, EveryExpressionHasOne) {
  Program program = parseOrDie("fun f(a) { return a } p, m := nondet(), f([[true]]); ?p");
  ArrayRef<Binding> bindings =
      program[program[program.body].as<Sequence>()->items[0]].as<Assign>()->bindings;
  const Expr &call = program[bindings[1].value];
  const Expr &list = program[call.operands[0]];
  EXPECT_EQ(program[bindings[0].value].shape, (Shape{true, 0}));
  EXPECT_EQ(call.shape, (Shape{true, 2}));
  EXPECT_EQ(list.shape, (Shape{true, 2}));
  EXPECT_EQ(program[list.operands[0]].shape, (Shape{true, 1}));
  EXPECT_EQ(program.procedures[0].parameters[0].mode, Parameter::Mode::Reference);
}

TEST(Shapes, AClashShowsBothPlacesOnce) {
  expectDiagnostics({
      {"p := true;\np := 3; p := 4",
       {"2:6: error: '3' is an integer, but 'p' is a truth value", "1:6: note"}},
      {"bool p;\nint x = p + 1;",
       {"2:9: error: expected an integer, but 'p' is a truth value", "1:6: note"}},
      {"a[0] := 1;\nx := a + 1",
       {"2:6: error: expected an integer, but 'a' is an array", "1:1: note"}},
      {"x := 1;\nx[0] := 1", {"2:1: error: expected an array, but 'x' is an integer", "1:6: note"}},
      {"proc p(a) { skip }\np(1);\np(true)", {"3:3: error ... the parameter 'a'", "2:3: note"}},
      {"int f() {\nreturn true; } f();", {"2:8: error ... the result of 'f'", "1:5: note"}},
      {"x := [1,\ntrue]",
       {"2:1: error: 'true' is a truth value, but '1' is an integer", "1:7: note"}},
      {"try skip catch (e)\ne := true", {"2:6: error", "1:17: note"}},
  });
}

TEST(Shapes, AnArrayStandsOnlyWhereItIsCopiedOrCompared) {
  expectDiagnostics({
      {"m := new int[2][2];\nr := m[0]",
       {"2:6: error ... a whole row stands only in 'len'", "1:6: note"}},
      {"a := [1];\nb := c ? a : a", {"2:10: error: expected a single value", "1:6: note"}},
      {"a := [1];\nb := [a]", {"2:7: error: expected a single value", "1:6: note"}},
      {"a := [1];\nif a then skip", {"2:4: error: expected a truth value", "1:6: note"}},
      {"a := [1]; print a, a = [1]", {}},
  });
}

TEST(Shapes, RowsAreEqualAndAtMostFourDeep) {
  expectDiagnostics({
      {"m := [[1, 2], [3]]", {"1:15: error: the rows of an array must have equal lengths"}},
      {"m := [1, [2]]", {"1:10: error: the rows"}},
      {"m := [[[[1]]]]; x := m[0][0][0][0]", {}},
      {"m := [[[[[1]]]]]", {"1:6: error: an array has at most 4 dimensions"}},
      {"x := m[0][0][0][0][0]", {"1:6: error: an array has at most 4 dimensions"}},
  });
}

TEST(Shapes, AnIntegerIsNoCondition) {
  expectDiagnostics({
      {"while n do\nn := n - 1", {"1:7: error: expected a condition ... 'n != 0'", "2:6: note"}},
      {"x := 1; y := 2;\nif x => y then skip", {"2:4: error ... '=>' is implication", "1:6: note"}},
      {"y := 1;\nif x = 1 or y then skip", {"2:13: error ... its own comparison", "1:6: note"}},
      {"requires forall b. b\nskip", {"1:20: error: expected a condition", "1:17: note"}},
  });
}

} // namespace
} // namespace imp::test
