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
//
// The shapes of the core serve beyond it too: there an operand may be an element or a call, and a
// statement a jump. A procedure is written when a call needs one.
#pragma once

#include "imp/Testing/Generator.h"

#include <set>

namespace imp::difftest {

class Writer {
public:
  Writer(Random &random, const GeneratorOptions &options, const TestCase &test);

  std::string program();
  std::string contract();
  /// The declarations and procedures that `text` needs before it.
  std::string preamble(StringRef text) const;

  /// The first value of each integer variable that has one. The text may not use them all.
  std::map<std::string, Integer> initial;
  Inputs inputs; ///< Arrays and truth values.
  /// About how many calls will be in progress at most, less one.
  long deepest = 0;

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
    bool mayContinue = false; ///< A `continue` would not skip its step.
    bool multiplies = false;  ///< Each iteration multiplies elements, which soon outgrow 32 bits.

    Integer at(long iteration) const { return first + step * iteration; }
  };

  struct Named {
    std::string name;
    Shape shape;
    Parameter::Mode mode = Parameter::Mode::Value;
  };

  struct Routine {
    std::string name;
    std::vector<Named> parameters;
    std::vector<Shape> results;
    bool namesResults = false;
    bool isDefinition = false;
    bool isNested = false;
    /// If it recurses, how deep. Its first parameter then counts down.
    std::optional<long> depth;
    std::string text;
  };

  /// What the text being written can name besides `data` and `counters`, and where it stands.
  struct Scope {
    std::vector<Named> others; ///< Truth variables and arrays.
    std::vector<const Routine *> nested;
    const Routine *routine = nullptr;
    /// Of that routine: the declarations of the variables made in it, and the names that a call of
    /// itself may pass by reference.
    std::map<std::string, std::string> *locals = nullptr;
    std::set<std::string> own;
    bool isPure = false;
    bool hasLocals = false;
    bool isInTry = false;
    unsigned operandDepth = 0;
    long callDepth = 0;
  };

  using Names = std::set<std::string>;
  using Write = llvm::function_ref<std::string()>;
  using Drawer = std::function<std::string(Writer &)>;
  std::string drawShape(std::initializer_list<std::pair<unsigned, Drawer>> shapes) {
    return random.pick(shapes)(*this);
  }

  // Patterns.cpp
  std::string fill(StringRef pattern, Slots slots = {});
  std::string oneOf(ArrayRef<StringRef> patterns, Slots slots = {});
  Slots withDefaults(Slots slots);
  static Slots with(Slots slots, StringRef name, std::string text) {
    slots[name] = std::move(text);
    return slots;
  }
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
  /// How often the text being written runs.
  long repetitions() const;
  bool mayNest() const;
  const Counter &innermost() const { return counters.back(); }

  // Nests.cpp
  std::string knownNest();
  std::string lateBounds();
  std::string digitLoop();
  std::string halfWordLoop();

  // Independent.cpp
  std::string independentNest();
  std::string failureBeforeEndlessTurns();
  std::string independentLoop();
  Integer laneEdge();
  std::string innerWork(const Slots &slots);
  std::string pureFunction();
  std::string gathering(Slots slots);
  std::pair<std::string, std::string> ownElements(Slots slots, const Counter &counter);

  // Specifications.cpp
  std::string claim();
  std::string assertion();
  std::string loopClauses();
  std::string extendedClaim();
  std::string routineContract(const Routine &routine, ArrayRef<std::string> results);

  // Extensions.cpp
  std::string extendedProgram();
  std::string extendedStatement();
  std::string simpleStatement();
  std::string extendedOperand();
  std::string extendedCondition();
  std::string builtIn();
  std::string valueOf(Shape shape);
  std::string block();
  std::string choice();
  std::optional<Named> pick(llvm::function_ref<bool(const Named &)> isWanted);
  std::optional<Named> pick(Shape shape);
  std::string freshName(StringRef stem) { return stem.str() + std::to_string(names++); }
  std::string freshVariable(Shape shape);
  Names namesReachedFrom(StringRef text) const;
  static std::string typeOf(Shape shape);

  // Jumps.cpp
  std::string forLoop();
  std::string countingLoop(Counter counter, const std::string &last, Write writeBody);
  std::string lateCondition();
  std::string jump();
  std::string guarded(Write writeBody);

  // Arrays.cpp
  void chooseArrays();
  std::string firstValue(const Named &variable);
  std::vector<long> lengthsOf(Shape shape) const;
  std::string creation(Shape shape);
  std::string list(Shape shape, ArrayRef<long> lengths);
  std::string index(Shape shape, long length);
  std::string element(const Named &array);
  std::string stored(Shape shape);
  std::string arrayStatement();
  std::string arrayLoops();
  std::string sweep(const Named &array, ArrayRef<long> lengths, Slots places);
  std::string kernel(const Named &array, Slots slots);

  // Procedures.cpp
  std::optional<std::string> call(ArrayRef<Shape> results);
  std::string callOf(const Routine &callee, const std::string &first = "");
  std::string reference(const Named &parameter,
                        llvm::function_ref<bool(const std::string &)> isFree);
  std::string callStatement();
  std::string useOfCall(const Routine &callee, const std::string &call);
  Routine signature(ArrayRef<Shape> results);
  const Routine &define(Routine routine);
  void writeRoutine(Routine &routine, const Routine &callee);
  std::string routineBody(const Routine &routine, const Routine &callee);
  std::string recursion(const Routine &routine, const Routine &callee);
  std::string returning();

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

  bool isExtended;              ///< The text being written may go beyond the core.
  unsigned extendedPercent = 0; ///< How many operands do.
  Scope scope;
  std::vector<std::string> globalData;
  std::vector<Named> globals; ///< Truth variables and arrays.
  std::deque<Routine> routines;
  int routinesLeft = 0;
  std::string postcondition;
  /// All arrays of one rank have the same lengths, so that any can take the place of another.
  long length = 0, rows = 0, columns = 0;
  /// If there is one, what is stored in arrays stays at or just within it.
  std::optional<Integer> elementLimit;
};

} // namespace imp::difftest
