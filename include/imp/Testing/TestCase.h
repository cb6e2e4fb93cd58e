// A program with everything that decides its answer.
#pragma once

#include "imp/Parse/Parser.h"
#include "imp/Semantics/Interpreter.h"

#include <map>

namespace imp::difftest {

using Values = std::map<std::string, Integer>;

struct TestCase {
  std::string text;
  Meaning meaning;
  Values inputs;              ///< The initial state.
  std::vector<Integer> reads; ///< The integers on standard input.
  std::string badWord;        ///< A word after them that is no integer, if there is one.
  ParseOptions notation;
  bool checksSpecs = false;

  /// The inputs as `x=5`.
  std::vector<std::string> arguments() const;
  std::string standardInput() const;
};

struct ParsedCase {
  SourceFile source;
  Program program; ///< Has a variable for every input.
  State initial;
};

/// Gives nothing if the text is no program that can run.
std::optional<ParsedCase> parse(const TestCase &test);

/// What encloses the body of a loop or a branch.
enum class Blocks : uint8_t { Closers, Braces, Parentheses };

struct LayoutOptions {
  Blocks blocks = Blocks::Closers;
  bool elif = true; ///< Or else a conditional nests in the `else` before it.
  bool specs = false;
};

/// The program in ASCII, indented, with an `else` for every `if`.
std::string layOut(const Program &program, const LayoutOptions &options = {});

/// The variables that some path may read before it assigns them.
std::vector<std::string> freeVariables(const Program &program);

/// The nearest value that `mode` admits as a numeral or an input.
Integer clamp(const Integer &value, IntMode mode);

} // namespace imp::difftest
