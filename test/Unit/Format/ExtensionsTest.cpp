// Seeded properties of the formatter and the printer beyond the core. Programs are put together
// from templates that nest every construct in every other, with comments between their words.
#include "../Parsed.h"
#include "Tree.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

// In a template, A is an integer, B a condition, S a statement, L one in a loop, and ~ may be a
// comment. The first two of each list have no parts.
using Templates = ArrayRef<const char *>;

constexpr const char *integers[] = {
    "x",           "2",           "-3",
    "y",           "(A + A)",     "(A * A)",
    "(A - A)",     "(-(A))",      "((A) ** (A))",
    "((A)!)",      "abs(A)",      "min(A, A, A)",
    "gcd(A, A)",   "(B ? A : A)", "(if B then A else A)",
    "a[A]",        "m[A, A]",     "len(a)",
    "m[A].length", "f(A)",        "twice(A)",
    "nondet()",    "read()",      "max",
    "step",
};
constexpr const char *conditions[] = {
    "p",           "true",         "(A < A)",   "(A <= x ** 2 < A)", "(B = B)",
    "(B != B)",    "(not B)",      "(B and B)", "(B or B)",          "(B -> B)",
    "(B ? B : B)", "(a = [A, A])", "big",       "flags[A]",
};
constexpr const char *statements[] = {
    "skip",
    "x++",
    "y := A",
    "p := B",
    "a[A], x := A, A",
    "m := new int[A][A]",
    "flags := [B, B]",
    "a := []",
    "print A, B, a",
    "havoc x",
    "read a[A]",
    "?B",
    "halt",
    "throw",
    "throw A",
    "call q(A, x, y)",
    "x, y := two(A)",
    "f(A)",
    "call shared",
    "{~S;~S~}",
    "{ S; { x > 0 } S }",
    "{ S; { (p ? x : 2) + 1 > y } S; { p ? big : x > 0 } S }",
    "if (B) {~S~}~else {~S~}",
    "if (*) { S }",
    "while (B) {~L~}",
    "while (*) invariant x > 0 { L }",
    "do {~L~} while (B)",
    "repeat { L }~until B",
    "for x := A upto A do {~L~}",
    "for x := A to 9 step 2 do { L }",
    "for y := A downto A do { L }",
    "for x in range(A, A, -2) { L }",
    "for var i in 0 ..< A invariant i >= 0 { L }",
    "for (int i = A, j; i < j; i++, j--) {~L~}",
    "for (f(A), x := read(); B;) { L }",
    "for (;;) { L }",
    "repeat A times { L }",
    "try {~S~}~catch (e) {~S~}",
    "try { S } catch { S }",
    "({ S }~[]~{ S })",
    "({ S } [] { S } [] { S })",
    "{~var x := A;~S~}",
    "{ S; bool p; int y = A, z;~S }",
    "{ var u, v := two(A); S }",
    "{ int a[A]; S; var w~}",
    "{ var x; proc inner(k) {~x := k~}~inner(A); S }",
    "(var y := A in { S } end)",
};
constexpr const char *inLoops[] = {"break", "continue", "S", "S;~if (B) { L }"};

constexpr StringRef definitions = R"(~int x, y, max, step; bool p; int[] a; int[][] m; bool[] flags;
~big ≜ x > 100;
~function twice(n) = if n < 0 then 0 else 2 * n;
~int f(int n) requires n >= 0 ensures result >= old(n) {~if (n > 0) { return A; }~return;~}
~proc q(val v, var r, res s) {~global other;~s := r + v + other~}
~method two(n: int) returns (u: int, v: int) { u := n }
~proc shared() {~S~}
)";

class Expander {
public:
  explicit Expander(unsigned seed) : random(seed) {}

  void expand(StringRef pattern, unsigned depth) {
    for (char c : pattern) {
      Templates choices = c == 'A'   ? Templates(integers)
                          : c == 'B' ? Templates(conditions)
                          : c == 'S' ? Templates(statements)
                          : c == 'L' ? Templates(inLoops)
                                     : Templates();
      if (!choices.empty())
        expand(choices[random.below(depth == 0 ? 2 : choices.size())],
               depth - (depth > 0 && c != 'L'));
      else if (c == '~')
        gap();
      else
        text += c;
    }
  }

  std::string text;
  unsigned comments = 0;

private:
  void gap() {
    text += random.oneIn(2) ? " " : "\n";
    if (!random.oneIn(4))
      return;
    std::string note = "note" + std::to_string(comments++) + ".";
    text += random.oneIn(2) ? "/* " + note + " */ " : "// " + note + "\n";
  }

  Random random;
};

template <class Check>
void forEachProgram(unsigned count, Check check) {
  for (unsigned seed = 0; seed < count && !testing::Test::HasFailure(); ++seed) {
    Expander expander(seed);
    expander.expand(definitions, 2);
    expander.expand(seed % 4 == 0 ? "void main(int k) {~int t = A;~S;~S~}~" : "S;~S~", 3);
    SCOPED_TRACE("seed " + std::to_string(seed) + ":\n" + expander.text);
    Parsed parsed(expander.text, Bodies::Tight);
    ASSERT_TRUE(parsed.program) << parsed.report();
    check(parsed, expander.comments, seed % 2 == 0 ? Style::Ascii : Style::Unicode);
  }
}

TEST(Extensions, FormattingKeepsTheProgramAndTheCommentsAndIsIdempotent) {
  forEachProgram(300, [](const Parsed &parsed, unsigned comments, Style style) {
    std::string once = parsed.formatted(style);
    Parsed again(once);
    ASSERT_TRUE(again.program) << again.report() << once;
    EXPECT_TRUE(isSameProgram(*again.program, *parsed.program)) << once;
    EXPECT_EQ(again.formatted(style), once);
    size_t at = 0;
    for (unsigned comment = 0; comment < comments; ++comment)
      at = once.find("note" + std::to_string(comment) + ".", at);
    EXPECT_NE(at, std::string::npos) << once;
  });
}

TEST(Extensions, APrintedLineReadsBackAsTheSameCode) {
  forEachProgram(300, [](const Parsed &parsed, unsigned, Style style) {
    if (parsed.program->main)
      return;
    Expander prelude(0);
    prelude.expand(definitions, 0);
    std::string line = toString(*parsed.program, parsed.program->body, style);
    Parsed again(prelude.text + line, Bodies::Tight);
    ASSERT_TRUE(again.program) << again.report() << line;
    EXPECT_EQ(toString(*again.program, again.program->body, style), line);
  });
}

} // namespace
} // namespace imp::test
