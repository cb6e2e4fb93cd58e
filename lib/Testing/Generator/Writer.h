// Writes the text of one candidate program from patterns.
//
// A pattern is IMP text with three additions:
//
//     {+|-}     one of these alternatives, chosen at random; braces with no bar are text
//     $name     the text that the caller gave for that slot. Unless given, $x, $y and $z are three
//               distinct data variables, and $i is the counter of the innermost loop.
//     $expr()   drawn anew at each use; Writer::draw lists the names
//
// To add a shape, write a function that fills a pattern, and give it a weight in `statement` or
// `loop`. Give it weight 0 where its feature is off, so that other programs stay as they are.
//
// A constant is a numeral, which the compiler's analyses see, or an input, which they do not.
#pragma once

#include "imp/Testing/Generator.h"
#include "imp/Testing/Random.h"

namespace imp::difftest {

class Writer {
public:
  Writer(Random &random, const GeneratorOptions &options, const TestCase &test);

  std::string program();
  std::string contract();

  /// The first value of each variable that has one. The text may not use them all.
  Values initial;

private:
  using Slots = std::map<StringRef, std::string>;

  /// The sizes that a program's values favour. Narrow ones are natural numbers below 2^31.
  enum class Scale : uint8_t { Small, Narrow, Word, Mixed };
  /// What a loop's body is made of.
  enum class Body : uint8_t { Any, Summable, Reduction, Overflowing, Dividing };

  /// A variable that moves by equal steps in the loop being written.
  struct Counter {
    std::string name;
    Integer first;
    Integer step;
    long iterations;

    Integer at(long iteration) const { return first + step * iteration; }
  };

  using Shape = std::function<std::string(Writer &)>;
  std::string drawShape(std::initializer_list<std::pair<unsigned, Shape>> shapes) {
    return random.pick(shapes)(*this);
  }

  // Patterns.cpp
  std::string fill(StringRef pattern, Slots slots = {});
  std::string oneOf(ArrayRef<StringRef> patterns, Slots slots = {});
  Slots withDefaults(Slots slots);
  std::string expand(StringRef pattern, const Slots &slots);
  std::string choose(ArrayRef<StringRef> patterns, const Slots &slots);
  std::string draw(StringRef name);

  // Writer.cpp
  std::string variable(StringRef stem, const Integer &value);
  std::string numeral(const Integer &value) const;
  std::string constant(const Integer &value);
  Integer value();
  Integer divisor();
  Integer signedDivisor();
  Integer limit();
  std::string polynomial();
  std::string expression(unsigned depth);
  std::string condition(unsigned depth);

  // Statements.cpp
  std::string statement();
  std::string update();
  std::string division();
  std::string remainder();
  std::string overflowAndReturn();
  std::string branch();
  std::string boundedTerm();
  std::string pushToLimit(const std::string &term, const Integer &extreme);
  std::string passThrough(const Integer &centre, Slots &slots);
  std::string lateFailure();
  std::string inputOutput();
  std::string summable();
  std::string reduction();
  std::string nestedSum();
  std::string occasionalOverflow();
  std::string naturalDivision();
  std::string largeProgram();

  // Loops.cpp
  std::string loop();
  std::string countedLoop(Body kind);
  std::string guardFor(const Counter &counter, const std::string &step);
  std::string body(Body kind);
  std::string rootLoop();
  std::string dataLoop();
  std::string endlessLoop();
  long iterations();
  bool mayNest() const;
  const Counter &innermost() const { return counters.back(); }

  // Nests.cpp
  std::string knownNest();
  std::string lateBounds();
  std::string digitLoop();
  std::string halfWordLoop();

  // Specifications.cpp
  std::string claim();
  std::string assertion();
  std::string loopClauses();

  Random &random;
  const GeneratorOptions &options;
  const Features &features;
  const Meaning &meaning;
  const bool checksSpecs;
  Scale scale;
  unsigned inputPercent; ///< How many constants are inputs.
  std::string forbidden; ///< Operator signs that no choice should bring in.
  std::vector<std::string> data;
  /// Outermost first. The first is a constant, which serves as $i outside any loop.
  std::vector<Counter> counters;
  unsigned names = 0;
  int statementsLeft = 0;
  int loopsLeft = 0;
};

} // namespace imp::difftest
