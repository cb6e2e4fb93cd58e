#include "../Parsed.h"

#include "imp/AST/Printer.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

std::string reprint(StringRef text, Style style = Style::Ascii) {
  Program program = parseOrDie(text);
  return toString(program, program.body, style);
}

TEST(Printer, KeepsTheBracketsThatMatter) {
  for (const char *text : {
           "x := a - (b - c)",
           "x := (a + b) * c / (d % e)",
           "x := -(5) + -5 - -(-x) * -(a + b)",
           "?(a < 1 -> b < 1) -> c < 1",
           "?a < 1 <-> (b < 1 <-> c < 1)",
           "?not (a < 1 and b < 1) and (true or false)",
           "?(forall k. k < n) and exists k. n < k",
           "assert not (exists k. k < n) or n = 0",
           "(x := 1; y := 2); z := 3",
           "while true do (skip; abort); skip",
           "if true then if false then skip else abort else (skip; skip)",
           "repeat x := x + 1; skip until x > 2; x, y := y, x",
           R"(read x; print("a\n\t\"\\", x + read()))",
       }) {
    EXPECT_EQ(reprint(text), text);
    EXPECT_EQ(reprint(reprint(text, Style::Unicode)), text);
  }
}

TEST(Printer, KeepsThemBeyondTheCore) {
  for (const char *text : {
           "x := (a ^ b) ^ c + a ^ b ^ c + (-2) ^ (-a) + -(2 ^ a)",
           "x := (a + b)! + (-1)! + (a!)! + 3!",
           "x := 1 + (if p then 1 else if q then 2 else 3)",
           "p := (a < b) = (not q)",
           "m[i][j], n := max(abs(i), len(m[0]), 1), len(m)",
           "x := 1 [] (y := 1; z := 1) [] (while p do skip)",
           "while * do (havoc x [] break)",
           "try (if p then throw 1 else throw) catch (e) x := e",
           "for i := 9 downto n step 2 do for j in range(i, 0, -1) do loop j do halt",
       }) {
    EXPECT_EQ(reprint(text), text);
    EXPECT_EQ(reprint(reprint(text, Style::Unicode)), text);
  }
}

TEST(Printer, ABuiltInFunctionKeepsClearOfAProcedureOfItsName) {
  EXPECT_EQ(reprint("function len(n) = n; x := len(a.length)"), "x := len(Len(a))");
}

TEST(Printer, DropsTheOthers) {
  EXPECT_EQ(reprint("x := ((a - b) - (c * d)) + (-1)"), "x := a - b - c * d + -1");
  EXPECT_EQ(reprint("?(not (a < 1)) -> ((b < 1) -> (c < 1))"), "?not a < 1 -> b < 1 -> c < 1");
  EXPECT_EQ(reprint("skip; (skip; (if true then (abort)))"),
            "skip; skip; if true then abort else skip");
}

TEST(Printer, AvoidsKeywordsThatAreVariables) {
  EXPECT_EQ(reprint("not := 1; Not := 2; ?!(not < Not)"), "not := 1; Not := 2; ?nOt not < Not");
}

} // namespace
} // namespace imp::test
