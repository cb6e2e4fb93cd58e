// No outline that passes may fail on the interpreter. These are drawn from few enough parts that
// some are right by chance, and many are nearly right.
#include "../Parsed.h"
#include "Decide.h"

#include "imp/Semantics/Interpreter.h"
#include "imp/Testing/Random.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

/// Replaces each `<<a|b|c>>` by one of its parts, and each `@` by a statement.
std::string draw(StringRef pattern, ArrayRef<const char *> statements, difftest::Random &random) {
  std::string text;
  while (!pattern.empty()) {
    if (pattern.consume_front("@")) {
      text += draw(statements[random.below(statements.size())], statements, random);
    } else if (pattern.consume_front("<<")) {
      auto [options, rest] = pattern.split(">>");
      llvm::SmallVector<StringRef> parts;
      options.split(parts, '|');
      text += draw(parts[random.below(parts.size())], statements, random);
      pattern = rest;
    } else {
      text += pattern.front();
      pattern = pattern.drop_front();
    }
  }
  return text;
}

/// Gives how many outlines passed. Runs cannot test an assertion with a logical variable.
unsigned holdAgainstRuns(uint64_t seed, StringRef pattern, ArrayRef<const char *> statements,
                         bool checksSpecs) {
  unsigned passed = 0;
  for (uint64_t index = 0; index < 120; ++index) {
    difftest::Random random(seed, index);
    std::string text = draw(pattern, statements, random);
    Parsed parsed(text);
    if (!parsed.program || checkOutline(*parsed.program, {}) != Verdict::Proved)
      continue;
    ++passed;
    const Program &program = *parsed.program;
    for (int both = 0; both < 25; ++both) {
      Configuration state{State(program.variableCount(), Integer(0))};
      state.state[indexOf(*program.find("x"))] = both / 5 - 1;
      state.state[indexOf(*program.find("y"))] = both % 5 - 1;
      MemoryConsole console;
      std::optional<Stop> stop = interpret(program, program.body, state, console,
                                           {.gas = 5000, .checksSpecs = checksSpecs});
      EXPECT_FALSE(stop) << text << "\nfrom x = " << both / 5 - 1 << ", y = " << both % 5 - 1;
    }
  }
  return passed;
}

TEST(Soundness, LoopsThatAreProvedToEndDo) {
  static uint64_t seed = 0;
  ++seed;
  constexpr std::array statements = {"x := x - 1",
                                     "x := x - <<1|2|y>>",
                                     "x := x - 1",
                                     "x := x + 1",
                                     "y := y <<+|->> 1",
                                     "skip",
                                     "if y > <<0|x>> then <<break|continue|halt|@>> fi",
                                     "try (@; if y = 1 then throw fi; x := x - 1) catch (@)",
                                     "while y > 0 invariant <<true|x > 0|x = Z>> decreases y do y "
                                     ":= y - 1; <<skip|x := x + 1>> od",
                                     "(skip {<<x = Z|x < Z|x > 0|true>>} skip)"};
  EXPECT_GT(holdAgainstRuns(seed,
                            "{true} y := y; while x <<> 0|> 0|!= 0|> y>> invariant true "
                            "<<decreases x do|decreases x - y do|do {x = Z}>> @; @ od {⇓ true}",
                            statements, /*checksSpecs=*/false),
            4U);
}

TEST(Soundness, ContractsThatAreProvedHold) {
  static uint64_t seed = 1000;
  ++seed;
  constexpr std::array statements = {"v := v + 1",
                                     "g := g + <<0|1|n>>",
                                     "n := n - 1",
                                     "skip",
                                     "skip",
                                     "if n > 0 then p(n - 1, v) fi",
                                     "if n = 2 then <<return|throw|halt>> fi"};
  EXPECT_GT(
      holdAgainstRuns(seed,
                      "int g;\n"
                      "procedure p(n, var v) requires <<true|true|n >= 0>>\n"
                      "  ensures <<v >= old(v)|v > old(v)|g = old(g)|v >= old(v) + n - old(n)>>\n"
                      "  decreases n\n"
                      "begin @; @ end\n"
                      "{true} g := 0 * x; z := y; try p(<<x|3>>, y) catch (<<skip|y := z + 1>>)\n"
                      "{⇓ <<y >= z|y >= z|y > z|g = 0|y = z>>}",
                      statements, /*checksSpecs=*/true),
      4U);
}

} // namespace
} // namespace imp::test
