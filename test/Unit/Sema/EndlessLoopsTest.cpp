// The warning of a guard that the loop's body cannot change.
#include "../Parsed.h"

#include "imp/Sema/Sema.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

/// The text of each place that is warned of or noted, with `|` after each.
std::string placesIn(StringRef text) {
  Parsed parsed(text);
  Diagnostics diagnostics;
  if (!parsed.program)
    return parsed.report();
  warnOfEndlessLoops(*parsed.program, diagnostics);
  std::string places;
  auto add = [&](SourceRange range) { places += text.slice(range.begin, range.end).str() + "|"; };
  for (const Diagnostic &diagnostic : diagnostics.all()) {
    add(diagnostic.range);
    for (const Note &note : diagnostic.notes)
      add(note.range);
  }
  return places;
}

TEST(EndlessLoops, AreWarnedOf) {
  EXPECT_EQ(placesIn("i := 0; while i < 10 do s := s + i"), "i < 10|");
  EXPECT_EQ(placesIn("while i < 10 do i := i"), "i < 10|");
  EXPECT_EQ(placesIn("while 0 < 1 do x := x + 1"), "0 < 1|");
  EXPECT_EQ(placesIn("while i < 10 do if x > 0 then abort"), "i < 10|");
  EXPECT_EQ(placesIn("while i < 10 do read x"), "i < 10|");
  EXPECT_EQ(placesIn("repeat x := x + 1 until y > 0"), "until y > 0|");
}

TEST(EndlessLoops, NameTheAssignmentThatWasMeantForTheBody) {
  EXPECT_EQ(placesIn("while i < 10 do s := s + i; i := i + 1"), "i < 10|i := i + 1|");
  EXPECT_EQ(placesIn("while i < 10 do s := s + i; t := s"), "i < 10|");
}

TEST(EndlessLoops, AreJudgedEachByItsOwnBody) {
  EXPECT_EQ(placesIn("while i < 9 do while j < 9 do i, j := i + 1, j + 1"), "");
  EXPECT_EQ(placesIn("while i < 9 do (i, j := i + 1, 0; while j < i do skip)"), "j < i|");
  EXPECT_EQ(placesIn("while i < 9 do while j < 9 do j := j + 1"), "i < 9|");
  EXPECT_EQ(placesIn("while i < 9 do i := i + 1; while i < 99 do skip"), "i < 99|");
}

TEST(EndlessLoops, AreFoundBeyondTheCore) {
  EXPECT_EQ(placesIn("for (i := 0; i < 9; j++) skip"), "i < 9|");
  EXPECT_EQ(placesIn("while a[0] < 9 do b[0] := 9"), "a[0] < 9|");
  EXPECT_EQ(placesIn("proc p(n) { while n > 0 do continue } p(1)"), "n > 0|");
  EXPECT_EQ(placesIn("while i < 9 do while true do break"), "i < 9|");
  EXPECT_EQ(placesIn("while i < 9 do begin var i; i := 9 end"), "i < 9|");
}

TEST(EndlessLoops, AreNotSuspectedWithoutCause) {
  for (const char *text : {
           "while true do skip",
           "while false do skip",
           "repeat skip until false",
           "while read() > 0 do skip",
           "while i < n do read n",
           "while i < 10 do if x > 0 then i := 10",
           "repeat i += 1 until i > 3",
           "while x > 0 do (print x; abort)",
           "while x > 0 do if y > 0 then abort else ?false",
           "while x > 0 do if y > 0 then break",
           "while x > 0 do while true do halt",
           "while x > 0 do throw",
           "while * do skip",
           "while a[0] < 9 do a[i] := 9",
           "for i := 1 upto n do skip",
           "proc p is x := 0; while x > 0 do call p",
           "fun f(n) { while n > 0 do return 1 } x := f(1)",
       })
    EXPECT_EQ(placesIn(text), "") << text;
}

} // namespace
} // namespace imp::test
