// The tree that the parser gives for a text with errors, and the ranges in it.
#include "../Parsed.h"

#include "imp/AST/Walk.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

/// The text of each name, and of each Invalid node in square brackets.
std::string placesIn(StringRef text) {
  Parsed parsed(text);
  Program program = parseFile(parsed.source, {}, parsed.diagnostics);
  std::string places;
  auto textOf = [&](SourceRange range) { return text.slice(range.begin, range.end).str(); };
  auto visit = [&](const Expr &expr) {
    if (expr.kind == ExprKind::Invalid)
      places += "[" + textOf(expr.range) + "] ";
    if (expr.hasVariable())
      places += textOf(expr.nameRange) + " ";
  };
  forEachClause(program, [&](const Clause &clause) { walk(program, clause.expr, visit); });
  walk(program, program.body, [&](StmtId id) {
    if (program[id].as<Invalid>())
      places += "[" + textOf(program[id].range) + "] ";
    for (const Binding &binding : bindingsOf(program[id]))
      places += textOf(binding.nameRange) + " ";
    forEachOwnExpr(program[id], [&](ExprId expr) { walk(program, expr, visit); });
  });
  return places;
}

TEST(Recovery, EveryNameHasItsRange) {
  EXPECT_EQ(placesIn("post forall i, j. i < old(n) int k = 1; a, b := c, 1; read d; e += 1"),
            "i j i n k a b c d e e ");
}

TEST(Recovery, ABadStatementCoversWhatWasSkipped) {
  EXPECT_EQ(placesIn("a := 1; 3 + b; c := 2"), "a [3 + b] c ");
  EXPECT_EQ(placesIn("while a > 0 do goto od; c := 2"), "a [goto] c ");
}

TEST(Recovery, ABadExpressionKeepsItsParts) {
  EXPECT_EQ(placesIn("a := b +; c := 2"), "a [b +] b [] c ");
  EXPECT_EQ(placesIn("if -a then b := 1"), "[-a] a b ");
  EXPECT_EQ(placesIn("a, b := 1"), "a b [] ");
}

} // namespace
} // namespace imp::test
