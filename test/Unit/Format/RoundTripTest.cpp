// Seeded properties of the parser and the formatter, over random programs in every notation.
#include "../Parsed.h"
#include "Tree.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/StringExtras.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

/// Calls `check` with `count` random programs in each dialect, up to the first failure.
template <class Check>
void forEachProgram(unsigned count, Check check) {
  for (unsigned seed = 0; seed < count; ++seed) {
    Random random(seed);
    Tree tree = randomProgram(random);
    for (const Dialect &dialect : dialects()) {
      Written written = write(tree, dialect, random);
      SCOPED_TRACE(dialect.name + ", seed " + std::to_string(seed) + ":\n" + written.text);
      check(tree, written, random);
      if (testing::Test::HasFailure())
        return;
    }
  }
}

void expectRefusedOrFaithful(const std::string &text, Random &random) {
  SCOPED_TRACE("text:\n" + text);
  Parsed parsed(text, static_cast<Bodies>(random.below(4)));
  if (!parsed.program) {
    EXPECT_NE(parsed.report().find(": error: "), std::string::npos);
    return;
  }
  std::string once = parsed.formatted(Style::Ascii);
  Parsed again(once);
  ASSERT_TRUE(again.program) << again.report() << once;
  if (!findExtension(*parsed.program)) {
    EXPECT_EQ(treeOf(*again.program).str(), treeOf(*parsed.program).str()) << once;
  }
  EXPECT_TRUE(isSameProgram(*again.program, *parsed.program)) << once;
  EXPECT_EQ(again.formatted(Style::Ascii), once);
}

TEST(RoundTrip, EveryNotationReadsBackAsTheSameTree) {
  forEachProgram(200, [](const Tree &tree, const Written &written, Random &) {
    Parsed parsed(written.text, Bodies::Tight);
    ASSERT_TRUE(parsed.program) << parsed.report();
    EXPECT_EQ(treeOf(*parsed.program).str(), tree.str());
  });
}

TEST(RoundTrip, FormattingKeepsTheTreeAndTheCommentsAndIsIdempotent) {
  forEachProgram(80, [](const Tree &tree, const Written &written, Random &random) {
    Style style = random.oneIn(2) ? Style::Ascii : Style::Unicode;
    Parsed parsed(written.text, Bodies::Tight);
    ASSERT_TRUE(parsed.program) << parsed.report();
    std::string once = parsed.formatted(style);
    Parsed again(once);
    ASSERT_TRUE(again.program) << again.report() << once;
    EXPECT_EQ(treeOf(*again.program).str(), tree.str()) << once;
    EXPECT_TRUE(isSameProgram(*again.program, *parsed.program)) << once;
    EXPECT_EQ(again.formatted(style), once);
    EXPECT_EQ(again.program->trivia.comments.size(), written.comments) << once;
    size_t at = 0;
    for (unsigned comment = 0; comment < written.comments; ++comment)
      at = once.find("note" + std::to_string(comment) + ".", at);
    EXPECT_NE(at, std::string::npos) << once;
  });
}

TEST(RoundTrip, AProgramWithoutSourceFormatsAsTheSameTree) {
  forEachProgram(20, [](const Tree &tree, const Written &written, Random &) {
    Parsed parsed(written.text, Bodies::Tight);
    ASSERT_TRUE(parsed.program) << parsed.report();
    Parsed again(formatProgram(*parsed.program));
    ASSERT_TRUE(again.program) << again.report();
    EXPECT_EQ(treeOf(*again.program).str(), tree.str());
  });
}

TEST(RoundTrip, ADamagedProgramIsRefusedOrFormatsFaithfully) {
  forEachProgram(150, [](const Tree &, const Written &written, Random &random) {
    llvm::SmallVector<StringRef> words;
    StringRef(written.text).split(words, ' ');
    for (unsigned slips = 1 + random.below(3); slips > 0; --slips) {
      StringRef &word = words[random.below(words.size())];
      word = random.oneIn(2) ? "" : words[random.below(words.size())];
    }
    expectRefusedOrFaithful(llvm::join(words, " "), random);
  });
}

TEST(RoundTrip, AnyRunOfWordsIsRefusedOrFormatsFaithfully) {
  llvm::SmallVector<StringRef> words;
  StringRef(
      "x := 1,x,y,1,x > 0,x = 1,{x > 0},while x > 0,if x > 0,while,if,do,then,else,elif,od,fi,"
      "end,begin,repeat,until,program p,is,int,read,print,skip,pre,post,inv,forall,old,not,"
      "(,),{,},;,;,.,:,:=,<-,/=,=,-,#,||,|=,?,[,\"a\",for,whlie,\n,\n,\n  ,// c\n,/* c */")
      .split(words, ',');
  words.push_back(",");
  Random random(1);
  for (unsigned round = 0; round < 10000 && !HasFailure(); ++round) {
    std::string text;
    for (unsigned count = random.below(10); count > 0; --count)
      text += words[random.below(words.size())].str() + " ";
    expectRefusedOrFaithful(text, random);
  }
}

} // namespace
} // namespace imp::test
