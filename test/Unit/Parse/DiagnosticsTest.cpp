// The errors and warnings of the lexer and the parser.
#include "../ExpectDiagnostics.h"

namespace imp::test {
namespace {

// clang-format off
TEST(Diagnostics, Tokens) {
  expectDiagnostics({
      {"x := 1 /* open\ny := ;", {"1:8: error: this comment is never closed ... '*/'"}},
      {"(* (* *) x := 1", {"1:1: error: this comment is never closed ... '*)'"}},
      {"print \"abc\nx := 1", {"1:7: error: this string is never closed"}},
      {"print \"a\\q\"", {"1:9: error: unknown escape"}},
      {"x := 1 @ 2; y := €", {"1:8: error: unexpected character '@'", "1:18: error: ... U+20AC"}},
      {"x := \1", {"1:6: error: unexpected character U+0001"}},
      {"\033[32mx := 1\033[0m", {"1:1: error: ... colour codes"}},
      {"x := 2x", {"1:6: error: '2x' is neither ... '2 * x'"}},
      {"x := 0x1F; y := 1_000", {"1:6: error: '0x1F' is not a numeral", "1:17: error: ... decimal"}},
      {"x := 1 */", {"1:8: error: this '*/' ends no comment"}},
      {"print 'a'", {"1:7: error: ... double quotes"}},
      {"```\nx := 1", {"1:1: error: ... Markdown"}},
      {"x := 1; ...", {"1:9: error: ... dots"}},
      {"x := 2 — 1", {"1:8: error: unexpected dash"}},
      {"?x === 1; ?x !== 1", {"1:4: error: ... write '='", "1:14: error: ... write '!='"}},
      {"x := 1;\n% a remark; if", {"2:1: error: '%' does not start a comment"}},
      {"{ it is a comment } x := 1", {"1:1: error: braces hold statements"}},
  });
}

TEST(Diagnostics, Expressions) {
  expectDiagnostics({
      {"x := 1;\ny := * 2", {"2:6: error: expected an expression after ':=', found '*'"}},
      {"x :=\ny := 2", {"1:5: error: expected an expression after ':='"}},
      {"while do skip", {"1:7: error: expected a condition after 'while', found 'do'"}},
      {"x := (1 + 2;\ny := 3", {"1:12: error: expected ')'", "1:6: note: this '(' is still open"}},
      {"x := (1 + 2\ny := 3", {"1:12: error: expected ')'", "1:6: note:"}},
      {"if x < 1) then skip", {"1:9: error: this ')' has no '('"}},
      {"while x + 1 do skip", {"1:7: error: expected a condition, found an integer ... 'x + 1 != 0'"}},
      {"if x => 0 then skip", {"1:9: error: ... write '>='"}},
      {"if x equals 0 then skip", {"1:6: error: expected a comparison, found 'equals'"}},
      {"if x < 1 2 then skip", {"1:10: error: expected an operator or 'then'"}},
      {"x := 1 + (1 < 2)", {"1:11: error: expected a number, found a condition"}},
      {"?(x > 0) < (y > 0)", {"1:3: error: expected a number ... '<->'"}},
      {"if x := 1 then skip", {"1:6: error: ':=' assigns ... write '='"}},
      {"if x < = 0 then skip", {"1:8: error: ... '<=' with no space"}},
      {"if x = > 0 then skip", {"1:8: error: ... write '>='"}},
      {"if x ~= 0 then skip", {"1:6: error: ... write '!='"}},
      {"if true or x ~= 0 then skip", {"1:14: error: ... write '!='"}},
      {"if x =! 0 then skip", {"1:6: error: ... write '!='"}},
      {"if x !< 0 then skip", {"1:6: error: ... write '>='"}},
      {"x := 1 + !y", {"1:10: error: '!' negates a condition ... needs no '!'"}},
      {"if x = 1 or 2 then skip", {"1:13: error: ... 'x = 1 or x = 2'"}},
      {"while i < end do skip", {"1:11: error: ... 'end' is a keyword"}},
      {"x := 2(y + 1)", {"1:7: error: expected an operator or ';' ... '*' to multiply"}},
      {"x := \"a\"", {"1:6: error: a string can only be printed"}},
      {"?0 < read < 3", {"1:6: error: the middle of a chain"}},
      {"x := read(y)", {"1:11: error: 'read' takes nothing"}},
      {"?forall . true; ?forall x x > 0", {"1:9: error: expected a variable", "1:29: error: expected '.'"}},
  });
}

TEST(Diagnostics, Statements) {
  expectDiagnostics({
      {"x := 1;\ny = 2", {"2:3: error: '=' compares ... write ':='"}},
      {"x == 1", {"1:3: error: '==' compares ... write '='"}},
      {"x : = 1; y =: 2", {"1:3: error: expected ':=' ... no space", "1:12: error: ... colon comes first"}},
      {"x := 1 y := 2", {"1:7: error: expected ';' between"}},
      {"x := 1, y := 2", {"1:7: error: expected ';', found ','"}},
      {"x := y := 2", {"1:8: error: ... has no value"}},
      {"x, y := 1; z := 1,5", {"1:1: error: ... 2 variables but 1 value", "1:12: error: ... no ','"}},
      {"a, b += 1, 2", {"1:6: error: '+=' takes one variable"}},
      {"3 := x", {"1:1: error: expected a statement ... only a variable"}},
      {"1 x := 1", {"1:1: error: ... line numbers"}},
      {"x; y + 1", {"1:1: error: 'x' is not a statement", "1:6: error: expected ':=' after 'y'"}},
      {"do := 1; x := do; do := 2", {"1:1: error: 'do' is reserved"}},
      {"x ;= 1", {"1:3: error: expected ':='"}},
      {"2nd := 1", {"1:1: error: '2nd' is not a name"}},
      {"{ P } x := 1 { Q }", {"1:3: error: 'P' is neither a statement nor a formula"}},
      {"end := 3;\nwhile i < end do skip\nend", {"3:1: error: ... rename the variable"}},
      {"if x = 1 then y := 1 else x > 1 then y := 2", {"1:27: error: 'else' takes no condition"}},
      {"if (x == 1) {} else (x > 1) {}", {"1:22: error: 'else' takes no condition"}},
      {"TEST x > 0; skip", {"1:6: error: expected ':=' after 'TEST'"}},
      {"read 3", {"1:6: error: expected a variable"}},
      {"print \"x\" x", {"1:11: error: expected ',' between"}},
      {"int 3; var x : set", {"1:5: error: expected a variable to declare", "1:16: error: expected a type"}},
      {"program 1 is skip end", {"1:9: error: expected the program's name"}},
      {"program p x := 1 end", {"1:11: error: expected 'is'"}},
      {"whlie x < 3 do x := x + 1 od", {"1:1: error: unknown word 'whlie' ... 'while'?"}},
      {"if x < 3 thne y := 1 esle y := 2", {"1:10: error: ... 'then'?", "1:22: error: ... 'else'?"}},
      {"while x > 0 invarient x > 0 do skip", {"1:13: error: ... 'invariant'?"}},
      {"x := ;\nwhile 1 do y := * 1 od;\nz = 3", {"1:6: error", "2:7: error", "2:17: error", "3:3: error"}},
  });
}

TEST(Diagnostics, Structure) {
  expectDiagnostics({
      {"while a < 1 do\n  while b < 1 do b := 1 od;\n  a := 1\n",
       {"3:9: error: expected 'od' to close 'while' ... each needs one", "1:1: note: this 'while' is still open"}},
      {"while a < 1 do\n  while b < 1 do\n    b := 1;\n  a := 1\nod",
       {"5:3: error: expected 'od'", "1:1: note:", "2:3: note: by the indentation"}},
      {"if true then skip else if true then skip fi", {"1:44: error: expected 'fi' ... 'elif' needs none", "1:1: note:"}},
      {"while true do if true then skip od fi", {"1:33: error: expected 'fi' ... found 'od'", "1:15: note:"}},
      {"{ x := 1", {"1:9: error: expected '}'", "1:1: note:"}},
      {"program p is x := 1; begin y := 2 end", {"1:38: error: expected 'end' to close 'program'", "1:1: note:"}},
      {"begin x := 1", {"1:13: error: expected 'end'", "1:1: note:"}},
      {"repeat x := 1", {"1:14: error: expected 'until'", "1:1: note:"}},
      {"skip od", {"1:6: error: this 'od' has no 'while'"}},
      {"skip else skip", {"1:6: error: this 'else' has no 'if'"}},
      {"skip until x > 0", {"1:6: error: this 'until' has no 'repeat'"}},
      {"skip }", {"1:6: error: this '}' has no '{'"}},
      {"skip end", {"1:6: error: this 'end' has nothing to close"}},
      {"then skip", {"1:1: error: this 'then' has no 'if'"}},
      {"while true then skip", {"1:12: error: expected 'do', found 'then'"}},
      {"while true od skip", {"1:12: error: expected 'do', found 'od'"}},
      {"if true; then skip", {"1:8: error: expected 'then', found ';'"}},
      {"while true:\nskip", {"1:11: error: expected 'do', found ':' ... indented deeper"}},
      {"if true then", {"1:13: error: expected a statement as the body of 'then'"}},
  });
}

TEST(Diagnostics, TwoReadings) {
  expectDiagnostics({
      {"while true do\n  x := 1;\n  y := 1",
       {"3:3: error: this statement reads two ways ... brackets ... =tight ... =indent ... =greedy", "1:1: note:"}},
      {"while true do\n\tx := 1;\n    y := 1", {"3:5: error: this statement reads two ways", "1:1: note:"}},
      {"if true then\n  x := 1\n  y := 1", {"3:3: error: ... body of 'then'", "1:9: note:"}},
      {"if true then skip\nelse\n  if true then skip;\n  y := 1", {"4:3: error: ... body of 'else'", "2:1: note:"}},
      {"if true then\n  if true then x := 1\nelse z := 3",
       {"3:1: error: this 'else' reads two ways ... --bodies", "1:1: note: it lines up", "2:3: note: but by the grammar"}},
      {"while true do\n  if true then\n    a := 1\n  end;\n  i := 1",
       {"4:3: error: this 'end' reads two ways ... --bodies", "2:3: note:", "1:1: note:"}},
      {"if true then\n  while true do\n    a := 1\nend", {"4:1: error: this 'end' reads two ways", "1:1: note:", "2:3: note:"}},
      {"while x < 3 do { x := 3 };\nif true then\n  y := 1\nend",
       {"4:1: error: this 'end' reads two ways", "2:1: note:", "1:1: note:"}},
      {"if true then\nwhile x < 3 do\n  x := 3\nend", {}},
      {"if true (y := 1) y := 2", {"1:18: error: this statement reads two ways ... 'else'"}},
      {"while (x > 0); { x = 0; }", {"1:14: error: this ';' reads two ways"}},
      {"{x = 1}", {"1:1: error: this reads two ways ... assertion"}},
      {"{x = 1} y = 2;", {"1:1: error: this reads two ways ... assertion"}},
      {"if (x > 0) y = 1 {y = 1}", {"1:18: error: this reads two ways ... assertion"}},
      {"while x > 0 do {y = 1}\nx = 0;\nod", {"1:16: error: this reads two ways ... assertion"}},
      {"{x = 1} print x", {"1:1: warning: '=' compares here"}},
  });
}

TEST(Diagnostics, Specifications) {
  expectDiagnostics({
      {"x := old(y)", {"1:6: error: 'old' belongs in specifications"}},
      {"requires read > 0", {"1:10: error: a specification cannot read"}},
      {"skip; requires true", {"1:7: error: 'requires' speaks of the whole program"}},
      {"while true do (ensures true)", {"1:16: error: 'ensures' speaks of the whole program"}},
      {"while x > 0 decreases x, y do skip", {"1:24: error: a loop has one measure ... --total"}},
      {"invariant true", {"1:1: error: 'invariant' belongs in the head of a loop"}},
      {"{x > 0 1} skip", {"1:8: error: expected '}' to end the assertion"}},
      {"x := 1; while x < 3 do { x = x + 1 }", {"1:24: error: this is a Hoare assertion ... write ':='"}},
      {"x := 1; while x < 3 do { x = x + 1 } od", {"1:24: error: this is a Hoare assertion"}},
      {"if x = 0 {\n  y = 1\n}\nz := 5", {"1:10: error: this is a Hoare assertion ... write ':='"}},
      {"if x = 0 then { y = 1 }\n  z := 5", {}},
      {"while true { inv x > 0 }\nx := 1", {"1:14: error: 'inv' belongs in the head of a loop"}},
  });
}

TEST(Diagnostics, OneSlipInAnAssertionIsOneError) {
  expectDiagnostics({
      {"{x = 1, y = 2} z := x", {"1:7: error: ... found ',' ... 'and'"}},
      {"{x = 1, y = 2} z = x;", {"1:7: error: ... found ',' ... 'and'"}},
      {"{x, y > 0} z := x", {"1:3: error: ... found ',' ... 'and'"}},
      {"{{x > 0, y > 0}} z := x", {"1:8: error: ... found ',' ... 'and'"}},
      {"{x > 0; y > 0} z := x", {"1:7: error: ... found ';' ... 'and'"}},
      {"{x = 1;} z := x", {"1:7: error: ... an assertion has no ';'"}},
      {"{x > 0 y > 0} z := x", {"1:8: error: ... found 'y' ... 'and'"}},
      {"{x > 0 and y := 1} z := x", {"1:14: error: ':=' assigns"}},
      {"{x + 1} z := x", {"1:2: error: expected a condition"}},
      {"{x = gcd(a, )} z := x", {"1:13: error: expected an expression"}},
      {"{x > 0\nx := x + 1;\ny := x", {"1:7: error: expected '}'", "1:1: note: this '{' is still open"}},
      {"{x = 1\nx := 2\n{x = 2}", {"1:7: error: expected '}'", "1:1: note:"}},
      {"{x = 1} skip {x = 1", {"1:20: error: expected '}'", "1:14: note:"}},
      {"{{x > 0} y := 1", {"1:9: error: expected '}'", "1:1: note:"}},
      {"{x > 0 |= {x > 0} y := 1", {"1:7: error: expected '}'", "1:1: note:"}},
      {"while x > 0 do { {x > 0\n x := 0 }", {"1:24: error: expected '}'", "1:18: note:"}},
      {"{x > 0) y := 1", {"1:7: error: expected '}' ... found ')'"}},
      {"{x >\nz := 1", {"1:5: error: expected an expression after '>'"}},
      {"y := 1; y > 0}", {"1:9: error: expected '{'"}},
      {"pre {x > 0, y > 0} skip", {"1:11: error: ... 'and'"}},
      {"assert {x > 0, y > 0}", {"1:14: error: ... 'and'"}},
      {"while x > 0 {inv x > 0, y > 0} do skip", {"1:23: error: ... 'and'"}},
      {"while x > 0 {x >= 0 do skip od", {"1:20: error: expected '}'", "1:13: note:"}},
      {"while x > 0 variant {x do skip", {"1:23: error: expected '}'", "1:21: note:"}},
  });
}

TEST(Diagnostics, ASlipInABlockIsNotTakenForAnAssertion) {
  expectDiagnostics({
      {"if (x > 0) { x = 1, y = 2 }", {"1:19: error: expected ';', found ','"}},
      {"if (x > 0) { x = 1 else { x = 2 }", {"1:20: error: expected '}' to close '{'", "1:12: note:"}},
      {"if (x > 0) { x == 1; }", {"1:16: error: '==' compares"}},
      {"if (x > 0) { x = 1; y := 2 }", {"1:16: error: '=' compares"}},
  });
}

TEST(Diagnostics, ABodyThatSeemsToGoOn) {
  expectDiagnostics({
      {"if true then skip; skip else skip; abort", {"1:36: warning: ... not in the body of 'else'"}},
      {"if true then skip; skip else if true then skip; abort", {"1:49: warning: ... body of 'then'"}},
      {"if true then skip; skip else skip;\nabort", {}},
      {"if true then skip; skip else (skip); abort", {}},
      {"if true then (skip; skip) else skip; abort", {}},
      {"if true then skip else skip; abort", {}},
      {"(while true do skip; abort)", {"1:22: warning: ... not in the body of 'while'"}},
      {"{if true then skip else skip; abort}", {"1:31: warning: ... not in the body of 'else'"}},
      {"(while true do while true do skip; abort)", {"1:36: warning:"}},
      {"(while true do (skip); abort)", {}},
      {"(while true do skip od; abort)", {}},
      {"begin while true do skip; abort end", {}},
      {"while true do (while true do skip; abort)", {}},
  });
}

TEST(Diagnostics, RefusalsOfTheCore) {
  expectDiagnostics({
      {"for i := 1 to 9 do\n  s := s + i\nod", {"1:1: error: 'for' loops are not ... while i <= n"}},
      {"for (i = 0; i < 9; i++) { s = s + i; }\nx = ;", {"1:1: error: 'for' loops", "2:5: error"}},
      {"do { x = 1; } while (x < 3);", {"1:1: error: a loop that starts with 'do' ... repeat"}},
      {"loop 3 do skip end", {"1:1: error: 'loop' is not part of IMP"}},
      {"while true do break od", {"1:15: error: 'break' is not part of IMP"}},
      {"switch (x) { }", {"1:1: error: 'switch' is not part of IMP"}},
      {"a[0] := 1; x := a[0]", {"1:2: error: arrays are not ... leave out --core"}},
      {"def f(n) {\n  return n\n}\nx := f(2)", {"1:1: error: procedures and functions"}},
      {"int main() { int x; return 0; }", {"1:5: error: procedures and functions"}},
      {"x := gcd(a, b)", {"1:6: error: procedures and functions"}},
      {"skip; { int y; }", {"1:9: error: local variables"}},
      {"var x := 1 in x := 2 end", {"1:1: error: local variables"}},
      {"let x = 1 in skip", {"1:1: error: local variables"}},
      {"try { skip } catch (e) { skip }", {"1:1: error: exceptions"}},
      {"spawn { skip }", {"1:1: error: threads"}},
      {"x := 1 || y := 2", {"1:8: error: threads"}},
      {"(skip) || (skip)", {"1:8: error: threads"}},
      {"x := x ^ 2; y := y ** 2; z := z²", {"1:8: error: powers ('^')", "1:20: error: powers", "1:32: error: raised powers"}},
      {"x := x << 1", {"1:8: error: shifts"}},
      {"x := 5!", {"1:7: error: factorials"}},
      {"x++; y--; --z; x := y--;", {"1:2: error: '++' ... x + 1", "1:7: error: '--'", "1:11: error: '--'", "1:22: error: '--'"}},
      {"x := 2.5; y := .5; z := 1e6", {"1:6: error: real numbers ... integer", "1:16: error: real", "1:25: error: real"}},
      {"bool b;", {"1:1: error: 'bool' variables"}},
      {"havoc x", {"1:1: error: nondeterminism"}},
      {"writeln(x); pass", {"1:1: error: ... write 'print'", "1:13: error: ... write 'skip'"}},
      {"if true then skip elseif true then skip fi", {"1:19: error: ... 'elif'"}},
      {"x := y > 0 ? 1 : 2", {"1:12: error: conditional expressions"}},
      {"x := if y > 0 then 1 else 2", {"1:6: error: conditional expressions"}},
      {"[y := x]1; [z := 1]2", {"1:1: error: square brackets ... labels"}},
      {"int[] a;", {"1:4: error: arrays are not"}},
      {"x := [1, 2]", {"1:6: error: arrays are not"}},
      {"(| x > 0 |) x = 3;", {"1:2: error: '(| ... '{ b }'"}},
      {"(x, y) := (y, x)", {"1:1: error: tuples are not"}},
      {"while true do x := 1 wend", {"1:22: error: 'wend' ... 'od'"}},
      {"p.x := 1", {"1:2: error: records"}},
      {"x := 1 < 2", {"1:6: error: expected a number, found a condition ... leave out --core"}},
      {"x := 1 or x := 2", {"1:8: error: nondeterminism ... leave out --core"}},
      {"var x : bool", {"1:9: error: expected 'int' ... leave out --core"}},
      {"-- a remark", {"1:1: error: '--' does not start a comment ... leave out --core"}},
      {"program p;\nx := 1", {"1:10: error: expected 'is' ... leave out --core"}},
      {"while true:\n  skip", {"1:11: error: expected 'do', found ':' ... --bodies=indent"}},
  }, {.coreOnly = true});
}

TEST(Diagnostics, Warnings) {
  expectDiagnostics({
      {"x := x // 2;\ny := y // total\ntotal := 0 // counter\nz := 1; // 2",
       {"1:8: warning: '//' starts a comment", "2:8: warning: '//'"}},
      {"x := x // 2 # halve\ny := y // 2 od\nz := 1 // 2 is next",
       {"1:8: warning: '//'", "2:8: warning: '//'"}},
      {"while true do x := 1;\n  y := 1", {"2:3: warning: this statement is not in the body"}},
      {"if true then x := 1;\n  y := 1", {"2:3: warning: this statement is not in the body"}},
      {"while true do\n  (x := 1);\n  y := 1", {"3:3: warning: this statement is not in the body"}},
      {"while true do\n    x := 1\n  ; y := 1", {"3:5: warning: this statement is not in the body"}},
      {"while x < 3 do x := 3;\nif true then y := 1 end", {"2:21: warning: this 'end' closes an earlier loop"}},
      {"while x < 3 do x := 3;\n  if true then y := 1 end", {}},
      {"( while true do x := 1;\n  y := 1 )", {}},
      {"while true do\n  x := 1\n; y := 1", {}},
      {"x := 1 -- one\ny := 1--1", {"1:8: warning: '--' subtracts"}},
      {"while true do\n  x := 1; y := 1", {"2:11: warning: this statement is not in the body"}},
      {"while true do x := 1;\n              y := 1", {"2:15: warning: this statement is not in the body"}},
      {"while true do\n  x := 1\n  {x > 0}\nskip", {"3:3: warning: this assertion attaches to the next statement"}},
      {"if true then (skip) (abort)", {"1:21: warning: this block follows the 'if'"}},
      {"{x /= 0} {(x<-1)} y := 1", {"1:4: warning: '/=' compares here", "1:13: warning: '<-' compares here"}},
  });
}
// clang-format on

TEST(Diagnostics, OnlyAScreenfulIsShown) {
  std::string text;
  for (int i = 0; i < 100; ++i)
    text += "x := ;\n";
  std::string report = Parsed(text).report();
  EXPECT_EQ(StringRef(report).count(": error: "), 20U);
  EXPECT_TRUE(report.ends_with("a.imp: note: only the first 20 errors are shown\n"));
}

TEST(Diagnostics, AnExpressionStandsAlone) {
  Diagnostics diagnostics;
  EXPECT_TRUE(analyzeExpression(Parsed("x # 0 # a comment").source, diagnostics));
  EXPECT_FALSE(analyzeExpression(Parsed("x := 1").source, diagnostics));
  ASSERT_EQ(diagnostics.all().size(), 1U);
  EXPECT_EQ(diagnostics.all().front().hint, "this is a statement, not an expression");
}

} // namespace
} // namespace imp::test
