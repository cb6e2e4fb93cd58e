// A program with everything that decides its answer.
#pragma once

#include "imp/Parse/Parser.h"
#include "imp/Semantics/Values.h"

#include <map>

namespace imp::difftest {

/// The first value of a variable.
struct Input {
  Value value;
  Shape shape;
};
using Inputs = std::map<std::string, Input>;

/// A state, with each value as `imp run` prints it.
using Values = std::map<std::string, std::string>;

struct TestCase {
  std::string text;
  Meaning meaning;
  Inputs inputs;              ///< The initial state.
  std::vector<Integer> reads; ///< The integers on standard input.
  std::string badWord;        ///< A word after them that is no integer, if there is one.
  ParseOptions notation;
  bool checksSpecs = false;
  Choices choices;

  /// The inputs as `x=5`.
  std::vector<std::string> arguments() const;
  /// --choices and --seed, where they are not the default.
  std::vector<std::string> choiceFlags() const;
  std::string standardInput() const;
};

struct ParsedCase {
  SourceFile source;
  Program program; ///< Has a variable for every input.
  Configuration initial;
};

/// Gives nothing if the text is no program that can run, or an input does not suit it.
std::optional<ParsedCase> parse(const TestCase &test);

/// Whether `imp run` would take this input for `program`.
bool suits(const Program &program, StringRef name, const Input &input);

/// What encloses the body of a loop or a branch.
enum class Blocks : uint8_t { Closers, Braces, Parentheses };

struct LayoutOptions {
  Blocks blocks = Blocks::Closers;
  bool elif = true; ///< Or else a conditional nests in the `else` before it.
  bool specs = false;
};

/// The program in ASCII, indented, with an `else` for every `if`. One beyond the core is laid
/// out as by `imp fmt`, whatever the options.
std::string layOut(const Program &program, const LayoutOptions &options = {});

/// The variables that some path may read before it assigns them.
std::vector<std::string> freeVariables(const Program &program);

/// Whether its code has an expression of this kind.
bool evaluates(const Program &program, ExprKind kind);

/// `value`, or one like it that `meaning` admits as a numeral or an input.
Integer clamp(const Integer &value, const Meaning &meaning);

} // namespace imp::difftest
