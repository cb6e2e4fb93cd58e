// Encodings, pasted characters, and the excerpts under a diagnostic.
#include "../Parsed.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

using namespace std::string_literals;

std::string reading(StringRef bytes) {
  Parsed parsed(bytes);
  return parsed.program ? toString(*parsed.program, parsed.program->body) : parsed.report();
}

template <class Unit>
std::string bytesOf(std::basic_string_view<Unit> units, bool bigEndian) {
  std::string bytes;
  for (Unit unit : units)
    for (unsigned i = 0; i < sizeof(Unit); ++i)
      bytes += static_cast<char>(unit >> 8 * (bigEndian ? sizeof(Unit) - 1 - i : i));
  return bytes;
}

Excerpt excerptAt(StringRef text, StringRef part) {
  auto begin = static_cast<uint32_t>(text.find(part));
  return Parsed(text).source.excerpt({begin, begin + static_cast<uint32_t>(part.size())});
}

TEST(Source, WideEncodings) {
  for (bool big : {false, true}) {
    EXPECT_EQ(reading(bytesOf<char16_t>(u"\uFEFF𝑥 ← 3\r\n", big)), "𝑥 := 3");
    EXPECT_EQ(reading(bytesOf<char16_t>(u"x ← 3\r\n", big)), "x := 3");
    EXPECT_EQ(reading(bytesOf<char32_t>(U"\uFEFF𝑥 ← 3\n", big)), "𝑥 := 3");
  }
}

TEST(Source, EightBitEncodings) {
  EXPECT_EQ(reading("\uFEFFx ← 3"), "x := 3");
  EXPECT_EQ(reading("gr\xF6\xDF := 2\xD7\x96\xA0"
                    "3"),
            "größ := 2 * -3");
  EXPECT_EQ(reading("x := 2 × 3 // caf\xE9"), "x := 2 * 3");
  EXPECT_EQ(reading("x ← 1 // caf\xE9"), "x := 1");
  EXPECT_EQ(reading("x := 1\r\n\x1A"), "x := 1");
}

TEST(Source, EachLineEndCountsOnce) {
  for (StringRef end : {"\n", "\r\n", "\r", "\r\r\n", "\v", "\u0085", "\u2028", "\u2029"})
    EXPECT_EQ(Parsed(("// a" + end + "x := 1" + end).str()).source.text(), "// a\nx := 1\n");
}

TEST(Source, PastedCharacters) {
  EXPECT_EQ(reading("wh\u200Bile\u00A0x <\u2060= 1\u200B0 do\u2009x :\uFEFF= x\u00AD1"),
            "while x <= 10 do x := x1");
  EXPECT_EQ(reading("if x’ \u0338= 0 then x′ ：＝ （１）ﬁ"), "if x' != 0 then x' := 1 else skip");
  EXPECT_EQ(reading("𝐰𝐡𝐢𝐥𝐞 x \uF0A3 𝟑 𝑑𝑜 x \uF0AC 4"), "while x <= 3 do x := 4");
  EXPECT_EQ(reading("print “a”\u200B, \"“ﬁ\u00A0”\""), "print(\"a\", \"“ﬁ\u00A0”\")");
}

TEST(Source, WhatIsNoText) {
  for (const std::string &bytes :
       {"\177ELF\2\1\1\0\0\0"s, "%PDF-1.4\n"s, "\1\2\3\4\5"s, "\xFF\xFEx\0y"s})
    EXPECT_EQ(toString(SourceFile::fromBytes("a", bytes).takeError()),
              "cannot read 'a': it is a binary file, not text");
  EXPECT_EQ(toString(SourceFile::fromBytes("a", "{\\rtf1 x}").takeError()),
            "cannot read 'a': it is rich text; save it as plain text");
}

TEST(Source, CaretsStandUnderTabsAndWideCharacters) {
  Excerpt excerpt = excerptAt("skip\n\t変数\u200B := e\u0301 + 値;", "値");
  EXPECT_EQ(excerpt.position.line, 2U);
  EXPECT_EQ(excerpt.position.column, 14U);
  EXPECT_EQ(excerpt.text, "        変数 := e\u0301 + 値;");
  EXPECT_EQ(excerpt.caretOffset, 20U);
  EXPECT_EQ(excerpt.caretWidth, 2U);
}

TEST(Source, ControlCharactersNeverReachTheTerminal) {
  EXPECT_EQ(excerptAt("x := \033[2J\u202E y", "y").text, "x := \uFFFD[2J y");
}

TEST(Source, ALongLineIsCutRoundTheCaret) {
  std::string side;
  for (int i = 0; i < 1000; ++i)
    side += "σ + ";
  Excerpt excerpt = excerptAt(side + "@ + " + side, "@");
  EXPECT_EQ(excerpt.position.column, 4001U);
  EXPECT_EQ(excerpt.text, "..." + side.substr(0, 50) + "@ + " + side.substr(0, 95) + "...");
  EXPECT_EQ(excerpt.caretOffset, 43U);
}

} // namespace
} // namespace imp::test
