// Writes the text of one candidate program from patterns.
//
// In a pattern, `[a|b|c]` is one of its parts. `$` and a small letter is a slot: the text that
// the caller gave for it, or else a data variable, the same at each use; `$i` is the innermost
// counter. `$` and a capital is drawn anew at each use:
//
//     $A  an atom           $E  an expression       $P  a polynomial in counters and constants
//     $C  a condition       $R  a comparison sign   $S  a statement
//     $K  a small positive constant    $N  a small constant of either sign
//     $G  a value of any size          $M  a positive divisor     $D  a divisor of either sign
//
// A constant is a numeral, which the compiler's analyses see, or an input, which they do not.
#pragma once

#include "imp/Testing/Generator.h"
#include "imp/Testing/Random.h"

namespace imp::difftest {

class Writer {
public:
  Writer(Random &random, const GeneratorOptions &options, const Meaning &meaning);

  std::string program();

  /// The first value of each variable that has one. The text may not use them all.
  Values initial;

private:
  using Slots = std::map<char, std::string>;

  /// The sizes that a program's values favour.
  enum class Scale : uint8_t { Small, Narrow, Word, Mixed };
  /// What a loop's body is made of.
  enum class Body : uint8_t { Any, Summable, Reduction, Excursion, Naturals };

  /// A variable that moves by equal steps in the loop being written.
  struct Counter {
    std::string name;
    Integer first;
    Integer step;
    long turns;

    Integer at(long turn) const { return first + step * turn; }
  };

  // Writer.cpp
  std::string fill(StringRef pattern, Slots slots = {});
  std::string expand(StringRef pattern, Slots &slots);
  std::string choose(StringRef alternatives, Slots &slots);
  std::string draw(char letter);
  std::string variable(StringRef stem, const Integer &value);
  std::string numeral(const Integer &value) const;
  std::string constant(const Integer &value);
  Integer value();
  Integer divisor();
  Integer limit();
  std::string expression(unsigned depth);
  std::string condition(unsigned depth);

  // Statements.cpp
  std::string statement();
  std::string update();
  std::string division();
  std::string remainder();
  std::string crossing();
  std::string branch();
  std::string probe();
  std::string reach(const std::string &term, const Integer &extreme);
  std::string walker(const Integer &centre, Slots &slots);
  std::string lateFailure();
  std::string inputOutput();
  std::string summable();
  std::string reduction();
  std::string nestedSum();
  std::string excursion();
  std::string naturals();
  std::string largeProgram();

  // Loops.cpp
  std::string loop();
  std::string countedLoop(Body kind);
  std::string guardFor(const Counter &counter, const std::string &step);
  std::string body(Body kind);
  std::string rootLoop();
  std::string dataLoop();
  std::string endlessLoop();
  long turns();
  bool mayNest() const;
  const Counter &innermost() const { return counters.back(); }

  // Nests.cpp
  std::string knownNest();
  std::string lateBounds();
  std::string digitLoop();
  std::string halfWordLoop();

  Random &random;
  const GeneratorOptions &options;
  const Features &features;
  const Meaning &meaning;
  Scale scale;
  unsigned hiddenPercent; ///< How many constants are inputs.
  std::string forbidden;  ///< Operator signs that no choice should bring in.
  std::vector<std::string> data;
  /// Outermost first. The first stands for no loop: a constant, in a single turn.
  std::vector<Counter> counters;
  unsigned names = 0;
  int statementsLeft = 0;
  int loopsLeft = 0;
};

} // namespace imp::difftest
