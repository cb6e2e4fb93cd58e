// Texts whose reading needs a decision, each against the tree that the manual gives it.
#include "../Parsed.h"

#include "imp/AST/Walk.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

struct Reading {
  const char *text;
  const char *tree;
};

void expectReadings(std::initializer_list<Reading> readings, Bodies bodies = Bodies::Checked) {
  for (const Reading &reading : readings) {
    Parsed parsed(reading.text, bodies);
    EXPECT_EQ(parsed.report(), "") << reading.text;
    if (parsed.program) {
      EXPECT_EQ(toString(*parsed.program, parsed.program->body), reading.tree) << reading.text;
    }
  }
}

// clang-format off
TEST(Notation, Expressions) {
  expectReadings({
      {"x := 1-2; y := 09 - -2 * - 3; z := -(4)", "x := 1 - 2; y := 9 - -2 * -3; z := -(4)"},
      {"?!n <= 0 && 0 <= k < n", "?not n <= 0 and (0 <= k and k < n)"},
      {"x <- -5; ?x<-1; ?-9 < x<-y", "x := -5; ?x < -1; ?-9 < x and x < -y"},
      {"x := 2*/* c */3 (* (* // *) *) + 1", "x := 2 * 3 + 1"},
      {"x := 1\ny := x +\n  2\n  - 3\n(z := y)", "x := 1; y := x + 2 - 3; z := y"},
      {"while x>0do x:=0od", "while x > 0 do x := 0"},
  });
}

TEST(Notation, Reach) {
  expectReadings({
      {"", "skip"},
      {";; {} ;", "skip"},
      {"while x < 3 do x := 3; y := 1", "while x < 3 do x := 3; y := 1"},
      {"while x < 3 do x := 3; y := 1 od", "while x < 3 do (x := 3; y := 1)"},
      {"if (x > 0) { x = read() } else ;", "if x > 0 then read x else skip"},
      {"if forall k. k < k (a := 1) (a := 2) ", "if forall k. k < k then a := 1 else a := 2"},
      {"while x < n(x := n)", "while x < n do x := n"},
      {"if true then a := 1; b := 1; else c := 1;\nd := 1", "if true then (a := 1; b := 1) else c := 1; d := 1"},
      {"if true then a := 1; if false then b := 1 else c := 1",
       "if true then a := 1 else skip; if false then b := 1 else c := 1"},
      {"if true then if false then a := 1 else b := 1", "if true then if false then a := 1 else b := 1 else skip"},
      {"if true then (if false then a := 1) else b := 1", "if true then if false then a := 1 else skip else b := 1"},
      {"if true then if false (a := 1) (b := 1) else c := 1", "if true then if false then a := 1 else b := 1 else c := 1"},
      {"if true (a := 1)\n(b := 1)\n(c := 1)", "if true then a := 1 else b := 1; c := 1"},
      {"if true (a := 1); (b := 1)", "if true then a := 1 else skip; b := 1"},
      {"while true do if false then a := 1 else b := 1; c := 1 od",
       "while true do (if false then a := 1 else b := 1; c := 1)"},
      {"if true then a := 1 else if false then b := 1 fi; c := 1 fi",
       "if true then a := 1 else (if false then b := 1 else skip; c := 1)"},
      {"if true then\n  a := 1\nelse if false then\n  b := 1\nelse\n  c := 1;\nd := 1",
       "if true then a := 1 else if false then b := 1 else c := 1; d := 1"},
      {"    while true do\n\ta := 1;\n    b := 1", "while true do a := 1; b := 1"},
  });
}

TEST(Notation, End) {
  expectReadings({
      {"while true do begin a := 1; b := 1 end; c := 1.", "while true do (a := 1; b := 1); c := 1"},
      {"while true do if false then a := 1; b := 1 end", "while true do (if false then a := 1 else skip; b := 1)"},
      {"while true do if false then a := 1; b := 1 end end", "while true do if false then (a := 1; b := 1) else skip"},
      {"while true do if false then a := 1; b := 1 end od", "while true do if false then (a := 1; b := 1) else skip"},
      {"while true do skip end while b < 3 do skip end", "while true do skip; while b < 3 do skip"},
      {"while true do skip end while b <- 3", "while true do skip; b := 3"},
      {"while true do skip end\nif true then skip", "while true do skip; if true then skip else skip"},
      {"if true then skip end if\nb = 1", "if true then skip else skip; b := 1"},
      {"if true then skip end if b = 1;", "if true then skip else skip; b := 1"},
      {"program p(int a, int b) is int c; while true do c := a; c := b end", "while true do c := a; c := b"},
      {"program div pre b # 0 is a := a div b end", "a := a / b"},
      {"program p is begin a := 1 end.", "a := 1"},
      {"program p is var a; begin a := 1 end", "a := 1"},
      {"program p; var a : integer; begin a := 1 end.", "a := 1"},
  });
}

TEST(Notation, Hash) {
  expectReadings({
      {"x := y # 2", "x := y"},
      {"?(x + 1) # 0 and y # 1 # both, od", "?x + 1 != 0 and y != 1"},
      {"while not (x = 0) # end\ndo skip", "while not x = 0 do skip"},
      {"while true # end\n{ x = y # end\n; }", "while true do x := y"},
      {"while x\n# end\n< 1 do skip", "while x < 1 do skip"},
      {"while done # 1 do done := 1", "while done != 1 do done := 1"},
      {"while TRUE # 1 do skip;\nTRUE := 1", "while TRUE != 1 do skip; TRUE := 1"},
  });
}

TEST(Notation, KeywordsAsVariables) {
  expectReadings({
      {"end := 3; while x < end do x := end END", "end := 3; while x < end do x := end"},
      {"done = 0; output = done; if (input == 1) Skip;", "done := 0; output := done; if read() = 1 then skip else skip"},
      {"read(a, end); od, fi := end, a", "(read a; read end); od, fi := end, a"},
      {"int a = 1, done; a = done;", "a := 1; a := done"},
      {"IFB x = 0 THEN TEST (y = 0) THEN a ::= 1 FI ELSE b ::= 1 FI",
       "if x = 0 then if y = 0 then a := 1 else skip else b := 1"},
      {"TEST := 1; if TEST - 1 = 0 then skip", "TEST := 1; if TEST - 1 = 0 then skip else skip"},
      {"x := pre + old * is; print inv", "x := pre + old * is; print(inv)"},
  });
}

TEST(Notation, Sugar) {
  expectReadings({
      {"x -= y + 1; x /= 2; ?x /= 0", "x := x - (y + 1); x := x / 2; ?x != 0"},
      {"x := 8; while x > 1 { x /= 2 }", "x := 8; while x > 1 do x := x / 2"},
      {"x := 8; { x <- 1 }", "x := 8; x := 1"},
      {"while (x > 0) invariant true; decreases x; { x = 0; }", "while x > 0 do x := 0"},
      {"int x, y; var z;", "skip"},
      {"print (x + 1) * 2; write(x, \"\\t\\\\\"); output (x), 1; print()",
       "print((x + 1) * 2); print(x, \"\\t\\\\\"); print(x, 1); print(\"\")"},
  });
}

TEST(Notation, AnEquationInBracesAssignsWhereItIsABody) {
  expectReadings({
      {"if (x > 0) { x = 1 } else { x = 2 }", "if x > 0 then x := 1 else x := 2"},
      {"if (x > 0) { x = 1; } else { x = 2 } y = 3", "if x > 0 then x := 1 else x := 2; y := 3"},
      {"if (x > 0) { x = 1 } else if (x < 0) { x = 2 }", "if x > 0 then x := 1 else if x < 0 then x := 2 else skip"},
      {"while (x > 0)\n{\n  x = x - 1\n}\ny = 1", "while x > 0 do x := x - 1; y := 1"},
      {"while (x > 0) invariant x >= 0; { x = x - 1 }", "while x > 0 do x := x - 1"},
      {"while x > 0 do { x = x - 1 }\ny = 1", "while x > 0 do x := x - 1; y := 1"},
      {"while x > 0 do { x = x - 1 } od", "while x > 0 do x := x - 1"},
      {"repeat { x = x + 1 } until x > 3", "repeat x := x + 1 until x > 3"},
  });
}

TEST(Notation, AnEquationInBracesAssertsWhereItCannotAssign) {
  expectReadings({
      {"{x = 0} skip {x = 0}", "skip"},
      {"{x = X} x += 1 {x = X + 1}", "x := x + 1"},
      {"{true} if x = 0 then {x = 0} skip else abort {x = 0}", "if x = 0 then skip else abort"},
      {"{{x = 0}} y = 1; {{x = 0}}", "y := 1"},
      {"{x = 0} |= {x >= 0} y = 1;", "y := 1"},
      {"while x > 0 {y = 0} do x = x - 1", "while x > 0 do x := x - 1"},
  });
}

TEST(Notation, Bodies) {
  const char *loop = "while true do\n  a := 1;\n  b := 1;\nc := 1";
  const char *choice = "if true then\n  if false then a := 1;\n  b := 1\nelse c := 1";
  expectReadings({{loop, "while true do a := 1; b := 1; c := 1"},
                  {choice, "if true then if false then (a := 1; b := 1) else c := 1 else skip"}},
                 Bodies::Tight);
  expectReadings({{loop, "while true do (a := 1; b := 1); c := 1"},
                  {choice, "if true then (if false then a := 1 else skip; b := 1) else c := 1"},
                  {"if true then skip\nelse\n  if false then skip\n  a := 1\nb := 1",
                   "if true then skip else (if false then skip else skip; a := 1); b := 1"}},
                 Bodies::Indent);
  expectReadings({{loop, "while true do (a := 1; b := 1; c := 1)"},
                  {"(while true do a := 1; b := 1); c := 1", "while true do (a := 1; b := 1); c := 1"},
                  {"while true do (a := 1); b := 1", "while true do a := 1; b := 1"}},
                 Bodies::Greedy);
}
// clang-format on

TEST(Notation, AnAssertionWithNoNextStatementFollowsTheBodyThatItIsIndentedWith) {
  for (Bodies bodies : {Bodies::Checked, Bodies::Indent}) {
    Parsed parsed("if x > 0 then\n  m := x {m = x}\nelse\n  m := 0\n  {m = 0}\n{m >= x}\n{m >= 0}",
                  bodies);
    ASSERT_TRUE(parsed.program) << parsed.report();
    EXPECT_EQ(parsed.formatted(Style::Ascii), "if x > 0 then\n  m := x\n  { m = x }\nelse\n  m := "
                                              "0\n  { m = 0 }\nfi\n{ m >= x }\n{ m >= 0 }\n");
  }
}

TEST(Notation, ClausesMayHaveBraces) {
  const char *plain = "pre n > 0 post n = 0 while n > 0 inv n >= 0 variant n do assert n > 0 od";
  for (const char *text :
       {"pre {n > 0} post: {n = 0} while n > 0 inv {n >= 0} variant {n} do assert {n > 0} od",
        "pre n > 0 post n = 0 while n > 0 {inv: n >= 0} do {variant n} assert n > 0 od"}) {
    Parsed parsed(text);
    ASSERT_TRUE(parsed.program) << parsed.report();
    EXPECT_EQ(parsed.formatted(Style::Ascii), Parsed(plain).formatted(Style::Ascii));
  }
}

TEST(Notation, AssertionsAttachByTheirPlace) {
  Parsed parsed("{{x = X}} |= {x # 1} while x < 9 {x < 10} do {x < 9} x := 9 {x = 9} od {x > 8}");
  ASSERT_TRUE(parsed.program) << parsed.report();
  const Program &program = *parsed.program;
  auto only = [&](ArrayRef<Clause> clauses) {
    return clauses.size() == 1 ? toString(program, clauses.front().expr) : "";
  };
  ASSERT_EQ(program.contract.size(), 2U);
  EXPECT_EQ(program.contract[0].claim, Claim::Requires);
  EXPECT_EQ(program.contract[1].claim, Claim::Ensures);
  EXPECT_EQ(only(program.contract[1]), "x > 8");
  EXPECT_EQ(only(program[program.body].before), "x != 1");
  const While &loop = *program[program.body].as<While>();
  EXPECT_EQ(only(loop.clauses), "x < 10");
  EXPECT_EQ(only(program[loop.body].before), "x < 9");
  EXPECT_EQ(only(program[loop.body].after), "x = 9");
  EXPECT_EQ(program[*program.find("X")].role, Role::Ghost);
}

TEST(Notation, AnEntailmentIsRecordedWhereverItStands) {
  Parsed parsed("{a > 0} |= {b > 0} ⊨ {c > 0} {d > 0}\n"
                "while x > 0 {e > 0} ->> {f > 0} do\n"
                "  x := 0 {{g > 0}} -> {{h > 0}} od\n"
                "{i > 0} |= {j > 0}");
  ASSERT_TRUE(parsed.program) << parsed.report();
  const Program &program = *parsed.program;
  std::vector<std::string> found;
  forEachClause(program, [&](const Clause &clause) {
    if (clause.premise)
      found.push_back(toString(program, *clause.premise) + ", " + toString(program, clause.expr));
  });
  llvm::sort(found);
  EXPECT_EQ(found, (std::vector<std::string>{"a > 0, b > 0", "b > 0, c > 0", "e > 0, f > 0",
                                             "g > 0, h > 0", "i > 0, j > 0"}));
}

} // namespace
} // namespace imp::test
