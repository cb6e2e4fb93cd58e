// Seeded random programs, aimed at the places where a compiler for IMP goes wrong.
//
// Candidates are drawn from shapes and tried on the interpreter; most of those that stop at
// once or outgrow the budget are thrown away. The price is a few interpreted runs a program.
// The library is ImpGenerator, which needs no LLVM back end:
//
//     TestCase test = generate(seed, k, options);
//     ParsedCase parsed = *parse(test);
#pragma once

#include "imp/Testing/Random.h"
#include "imp/Testing/Reference.h"

#include <bitset>

namespace imp::difftest {

struct OperatorSet {
  std::bitset<allOperators.size()> binary = ~0ULL;
  bool negation = true; ///< Unary minus, and negative numerals.
  bool logicalNot = true;

  static size_t bitOf(BinaryOp op) { return llvm::find(allOperators, op) - allOperators.begin(); }
  /// Those beyond the core come with their feature.
  bool has(BinaryOp op) const { return bitOf(op) == binary.size() || binary[bitOf(op)]; }
  void set(BinaryOp op, bool allowed) { binary[bitOf(op)] = allowed; }
};

/// What a program may have besides `skip`, assignments and `if`.
struct Features {
  bool loops = true;
  bool inputs = true;  ///< An initial state and unset variables; else it assigns before it reads.
  bool tests = true;   ///< `?b`, `assert b` and `abort`.
  bool io = true;      ///< `print` and `read`.
  bool sugar = true;   ///< `repeat`, `elif` and simultaneous assignment.
  bool endless = true; ///< Runs that never end, or outlast the budget.
  bool large = true;   ///< Hundreds of statements, operands or arms.
  bool specs = false;  ///< Specifications in some programs, which then run under --check-specs.
  // Beyond the core.
  bool values = false; ///< Truth variables, `^`, `!`, built-in functions, `?:` and --int=nat.
  bool arrays = false;
  bool locals = false;
  bool procedures = false;
  bool forLoops = false;
  bool jumps = false; ///< `break`, `continue`, `throw`, `try` and `halt`.
  bool choice = false;

  static constexpr std::array extensions = {
      &Features::values,   &Features::arrays, &Features::locals, &Features::procedures,
      &Features::forLoops, &Features::jumps,  &Features::choice};
  bool goBeyondCore() const {
    return llvm::any_of(extensions, [this](auto feature) { return this->*feature; });
  }
};

/// As --features takes them.
inline constexpr std::pair<const char *, bool Features::*> featureNames[] = {
    {"loops", &Features::loops},   {"inputs", &Features::inputs},
    {"tests", &Features::tests},   {"io", &Features::io},
    {"sugar", &Features::sugar},   {"endless", &Features::endless},
    {"large", &Features::large},   {"specs", &Features::specs},
    {"values", &Features::values}, {"arrays", &Features::arrays},
    {"locals", &Features::locals}, {"procedures", &Features::procedures},
    {"for", &Features::forLoops},  {"jumps", &Features::jumps},
    {"choice", &Features::choice}};

struct GeneratorOptions {
  OperatorSet operators;
  Features features;
  Blocks blocks = Blocks::Closers;
  /// Every numeral, input and intermediate value is below 2^valueBits in magnitude.
  std::optional<unsigned> valueBits;
  /// Roughly the most iterations of one nest of loops.
  unsigned maxIterations = 3000;
  /// Each of these is drawn for each program, unless it is fixed here.
  std::optional<IntMode> intMode;
  std::optional<DivMode> divMode;
  std::optional<bool> strict;
  /// What every program starts from.
  bool naturals = false;
  bool endsLines = true;
  uint64_t maxDepth = Meaning().maxDepth;
  Choices choices;
  /// Whether a program beyond the core may get others, where those are the defaults.
  bool drawsSettings = true;

  /// What the interpreter needs at most for a program that ends.
  Budget budget() const;
};

/// Program number `index` of `seed`. It always parses, and depends on the arguments alone.
TestCase generate(uint64_t seed, uint64_t index, const GeneratorOptions &allowed = {});

/// An input of this shape, with `lengths` if it is sized. `drawInteger` gives its integers.
Input drawInput(Random &random, Shape shape, ArrayRef<long> lengths,
                llvm::function_ref<Integer()> drawInteger);

/// `value`, or a smaller one of its sign that is within the options' valueBits.
Integer restrictValue(const Integer &value, const GeneratorOptions &options);

/// Rewrites the program to use only the allowed operators and numerals. False if it cannot.
bool restrictProgram(Program &program, const GeneratorOptions &options);

} // namespace imp::difftest
