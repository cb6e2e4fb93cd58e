// The guard of `imp fmt -i`.
#include "../Parsed.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

bool areSame(StringRef left, StringRef right) {
  Parsed one(left);
  Parsed other(right);
  EXPECT_EQ(one.report() + other.report(), "");
  return one.program && other.program && isSameProgram(*one.program, *other.program);
}

TEST(SameProgram, TellsEachKindOfSpecificationApart) {
  const std::pair<const char *, const char *> pairs[] = {
      {"x := 1", "x := 2"},
      {"int x; skip", "skip"},
      {"requires x > 0 skip", "skip"},
      {"requires x > 0 skip", "ensures x > 0 skip"},
      {"ensures x > old(x) x := 1", "ensures x > x x := 1"},
      {"while x > 0 inv x >= 0 do skip", "while x > 0 inv x > 0 do skip"},
      {"while x > 0 decreases x do skip", "while x > 0 do skip"},
      {"repeat skip until x > 0 inv y > 0", "repeat skip until x > 0"},
      {"skip; {x > 0} skip; skip", "skip; skip; {x > 0} skip"},
      {"while x > 0 do skip {x > 0} od; skip", "while x > 0 do skip od {x > 0} skip"},
      {"if x > 0 then skip else skip {x > 0} fi; skip", "if x > 0 then skip fi {x > 0} skip"},
      {"{x > 1} |= {x > 0} skip", "{x > 1} {x > 0} skip"},
      {"skip {x > 1} |= {x > 0} skip", "skip {x > 0} |= {x > 1} skip"},
      {"while x > 0 {y > 1} |= {y > 0} do skip", "while x > 0 {y > 1} {y > 0} do skip"},
  };
  for (auto [left, right] : pairs)
    EXPECT_FALSE(areSame(left, right)) << left;
}

TEST(SameProgram, TellsTheExtensionsApart) {
  const std::pair<const char *, const char *> pairs[] = {
      {"proc p is x := 1; call p", "proc p is x := 2; call p"},
      {"proc p(a) { a := 1 } p(x)", "proc p(var a) { a := 1 } p(x)"},
      {"proc p(a) { t := a } p(1)", "proc p(a) { global t; t := a } p(1)"},
      {"proc p(a) requires a > 0 { skip } p(1)", "proc p(a) { skip } p(1)"},
      {"function f(a) = a; x := f(1)", "function f(a) { return a } x := f(1)"},
      {"bool p; skip", "int p; skip"},
      {"skip; begin var x := 1; skip end", "skip; begin x := 1; var x; skip end"},
      {"for i := 1 upto n do skip", "for i in 1 ..< n do skip"},
      {"for i := 1 upto n inv i > 0 do skip", "for i := 1 upto n do skip"},
      {"try (skip {x > 0}) catch skip; skip", "try skip catch ({x > 0} skip); skip"},
      {"while true do break", "while true do continue"},
  };
  for (auto [left, right] : pairs)
    EXPECT_FALSE(areSame(left, right)) << left;
}

TEST(SameProgram, IgnoresNotation) {
  const std::pair<const char *, const char *> pairs[] = {
      {"{x > 0} x += 1 {x > 1}", "pre x > 0 post x > 1 x := x + 1"},
      {"while x > 0 {y > 0} do skip", "while x > 0 invariant y > 0 do skip od"},
      {"(skip {x > 0}); skip", "skip; {x > 0} skip"},
      {"if x > 0 then skip else (if x < 0 then skip); {y > 0} skip",
       "if x > 0 then skip elif x < 0 then skip fi; {y > 0} skip"},
      {"skip {x > 1} ->> {x > 0}", "skip {x > 1} |= {x > 0} {x > 0}"},
  };
  for (auto [left, right] : pairs)
    EXPECT_TRUE(areSame(left, right)) << left;
}

} // namespace
} // namespace imp::test
