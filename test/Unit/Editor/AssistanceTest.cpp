// Fixes, renaming and hovers, on whole and on half-typed texts.
#include "imp/Editor/Assistance.h"

#include "imp/Testing/Generator.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

using namespace editor;

Document documentOf(StringRef text) {
  return {llvm::cantFail(SourceFile::fromBytes("a", text)), {}};
}

std::string firstFix(StringRef text) {
  Document document = documentOf(text);
  std::vector<Fix> fixes = fixesFor(document, document.diagnostics.all().front());
  return fixes.empty() ? "none" : document.after(fixes.front().edit)->source.text().str();
}

/// Of the name after the `@`.
std::pair<Document, Occurrence> marked(StringRef text) {
  auto [before, after] = text.split('@');
  Document document = documentOf((before + after).str());
  Occurrence name = *document.occurrenceAt(before.size());
  return {std::move(document), name};
}

std::string renamed(StringRef text, StringRef name) {
  auto [document, occurrence] = marked(text);
  llvm::Expected<std::vector<Edit>> edits = rename(document, occurrence.symbol, name);
  return edits ? document.after(*edits)->source.text().str() : llvm::toString(edits.takeError());
}

std::string lastLineOfHover(StringRef text) {
  auto [document, occurrence] = marked(text);
  return StringRef(describe(document, occurrence)).rsplit('\n').second.str();
}

TEST(Fixes, FollowTheHint) {
  EXPECT_EQ(firstFix("whlie x > 0 do x := x - 1"), "while x > 0 do x := x - 1");
  EXPECT_EQ(firstFix("x := 1 y := 2"), "x := 1; y := 2");
  EXPECT_EQ(firstFix("x := (1 + 2"), "x := (1 + 2)");
  EXPECT_EQ(firstFix("x := 2y"), "x := 2 * y");
  EXPECT_EQ(firstFix("if x === 1 then skip"), "if x = 1 then skip");
  EXPECT_EQ(firstFix("x := 1; y = 2"), "x := 1; y := 2");
  EXPECT_EQ(firstFix("skip od"), "skip ");
  EXPECT_EQ(firstFix("for i := 1 to 9 do skip"), "for i := 1 upto 9 do skip");
  EXPECT_EQ(firstFix("while b > 0 do\n  b := 0;\n  y := 1"),
            "// imp: --bodies=tight\nwhile b > 0 do\n  b := 0;\n  y := 1");
}

TEST(Fixes, AreNoPatterns) {
  EXPECT_EQ(firstFix("y := 1; y := y << 2"), "none");
  EXPECT_EQ(firstFix("x := * 2"), "none");
  EXPECT_EQ(firstFix("{x = 1}"), "none");
  EXPECT_EQ(firstFix("*p := 1"), "none");
  EXPECT_EQ(firstFix("proc p(a) { skip } x := p(1)"), "none");
}

TEST(Rename, KeepsToOneVariable) {
  EXPECT_EQ(renamed("@x := 1; var x in x += 1 end; assert forall x. x = x; print x", "n"),
            "n := 1; var x in x += 1 end; assert forall x. x = x; print n");
  EXPECT_EQ(renamed("ensures a[0] = old(a[0])\n@a[1] := len(a)", "v"),
            "ensures v[0] = old(v[0])\nv[1] := len(v)");
  EXPECT_EQ(renamed("function f(n: integer): integer; begin f := n end;\nx := @f(1)", "g"),
            "function g(n: integer): integer; begin g := n end;\nx := g(1)");
}

TEST(Rename, RefusesWhatWouldChangeTheMeaning) {
  EXPECT_EQ(renamed("@x := 1; y := 2", "y"), "'y' would clash with another name");
  EXPECT_EQ(renamed("x := 1; var @t in t := x end", "x"), "'x' would clash with another name");
  EXPECT_EQ(renamed("@x := 1", "do"), "'do' cannot be a name here");
  EXPECT_EQ(renamed("@x := 1", "y := 2; z"), "'y := 2; z' cannot be a name here");
  EXPECT_EQ(renamed("@x := 1", ""), "'' cannot be a name here");
}

TEST(Hover, GivesTheRange) {
  EXPECT_EQ(lastLineOfHover("i := 0; while i < 10 do s := s + @i; i := i + 1 od"),
            "Here `0 <= i <= 9`.");
  EXPECT_EQ(lastLineOfHover("i := 0; while i < 10 do i := i + 1 od; print @i"), "Here `i = 10`.");
  EXPECT_EQ(lastLineOfHover("requires n > 0\n@r := n % 7"), "After this `0 <= r <= 6`.");
  EXPECT_EQ(lastLineOfHover("@q := n / 9223372036854775807"), "A variable of the state.");
}

TEST(Assistance, SurvivesHalfTypedTexts) {
  static uint64_t seed = 0;
  ++seed;
  size_t broken = 0;
  for (uint64_t index = 0; index < 250; ++index) {
    difftest::GeneratorOptions options{.maxIterations = 4};
    for (auto extension : difftest::Features::extensions)
      options.features.*extension = index % 4 != 0;
    std::string text = difftest::generate(seed, index, options).text;
    difftest::Random random(seed, index);
    text.erase(random.between(0, std::ssize(text) - 1),
               random.oneOf<size_t>({0, 1, 3, 20, text.size()}));
    SCOPED_TRACE(text);
    Document document = documentOf(text);
    broken += !document.isValid;
    uint32_t end = 0;
    for (const Highlight &token : highlight(document)) {
      ASSERT_LE(end, token.range.begin);
      end = token.range.end;
    }
    ASSERT_LE(end, document.source.text().size());
    ASSERT_FALSE(complete(document, end / 2).empty());
    for (const Diagnostic &diagnostic : document.diagnostics.all().take_front(1))
      for (const Fix &fix : fixesFor(document, diagnostic))
        ASSERT_TRUE(document.after(fix.edit));
    if (document.occurrences.empty())
      continue;
    const Occurrence &name =
        document.occurrences[random.between(0, std::ssize(document.occurrences) - 1)];
    ASSERT_TRUE(StringRef(describe(document, name)).contains(document.symbols[name.symbol].name));
    llvm::Expected<std::vector<Edit>> edits = rename(document, name.symbol, "fresh");
    std::string refusal = llvm::toString(edits.takeError());
    // `result` is a word of the language.
    if (document.textOf(name.range) != "result")
      ASSERT_EQ(refusal.empty(), document.isValid) << refusal << " at " << name.range.begin;
  }
  EXPECT_GT(broken, 80U);
}

} // namespace
} // namespace imp::test
