// The words of the extensions take nothing away from the core: a text whose variables are named by
// them has the tree that it has with other names.
#include "../Parsed.h"

#include <gtest/gtest.h>

#include <random>

namespace imp::test {
namespace {

constexpr std::array words{
    "for",    "break",  "continue", "proc",   "procedure", "function", "def",   "local",
    "let",    "global", "try",      "catch",  "throw",     "return",   "to",    "downto",
    "from",   "in",     "step",     "times",  "loop",      "len",      "max",   "range",
    "new",    "array",  "bool",     "call",   "havoc",     "halt",     "exit",  "main",
    "result", "tt",     "pass",     "endfor", "void",      "writeln",  "static"};

/// `A`, `B` and `C` stand for the variables.
constexpr std::array statements{"A := B + C",
                                "A := B - -C",
                                "A, B := B, A",
                                "A += B",
                                "read A",
                                "print A, B",
                                "?A < B or C = 1",
                                "if A!=B then C := 1",
                                "if A < B (C := 1) (C := 2)",
                                "while A < B (A := C)",
                                "while A # B do { A := B }",
                                "repeat A := B until C > 0",
                                "{A = B} skip",
                                "A := B\nC := A",
                                "if A = B then skip else (C := A)",
                                "while (A > B) begin A := C end"};

std::string named(StringRef pattern, const std::array<std::string, 3> &names) {
  std::string text;
  for (char c : pattern)
    text += c >= 'A' && c <= 'C' ? names[c - 'A'] : std::string(1, c);
  return text;
}

void expectSameTrees(StringRef ending, const ParseOptions &ofPlain) {
  std::mt19937 random(14); // NOLINT(bugprone-random-generator-seed)
  for (int round = 0; round < 600; ++round) {
    std::string pattern = "A := 0; B := 0; C := 0";
    for (int count = 0; count < 4; ++count)
      pattern += (random() % 2 == 0 ? ";\n" : "; ") +
                 std::string(statements[random() % statements.size()]);
    pattern += ending;
    size_t first = random() % words.size();
    size_t gap = 1 + random() % (words.size() / 2 - 1);
    std::array<std::string, 3> names;
    std::array<std::string, 3> plainNames;
    for (size_t i = 0; i < names.size(); ++i) {
      names[i] = words[(first + i * gap) % words.size()];
      plainNames[i] = "Z" + names[i];
    }
    Parsed parsed(named(pattern, names));
    Parsed plain(named(pattern, plainNames), ofPlain);
    ASSERT_TRUE(plain.program) << plain.report();
    ASSERT_TRUE(parsed.program) << parsed.report();
    std::string wanted = toString(*plain.program, plain.program->body);
    std::erase(wanted, 'Z');
    ASSERT_EQ(toString(*parsed.program, parsed.program->body), wanted)
        << parsed.source.text().str();
  }
}

TEST(ContextualWords, AreVariablesInTheCore) { expectSameTrees("", {.coreOnly = true}); }

TEST(ContextualWords, AreVariablesBesideTheExtensions) { expectSameTrees(";\nq[0] := 2 ^ 2", {}); }

} // namespace
} // namespace imp::test
