// The values of terms.
#pragma once

#include "Logic/Term.h"

#include <optional>

namespace imp::verify {

/// The elements of an array by their indices. One that is missing is 0.
using Entries = std::map<std::vector<Integer>, Integer>;

/// Values of symbols, with 1 and 0 for truth. One that is missing is 0, or an array of zeros.
struct Model : TermMap<Integer> {
  TermMap<Entries> arrays;

  bool operator==(const Model &) const = default;
  /// Adds the values of the symbols that it lacks.
  void add(const Model &other);
  /// A term without symbols that has the symbol's value.
  Term constantFor(Term symbol) const;
};

/// `term` with a constant for each free symbol.
Term specialize(Term term, const Model &model);

/// The value of a term of any sort.
struct Datum {
  Integer number;
  /// Only those that are not 0. It may be null where there are none.
  std::shared_ptr<const Entries> entries;

  bool operator<(const Datum &other) const;
};

/// Evaluates one term in many models. It skips what a branch or a connective leaves out.
class Evaluator {
public:
  explicit Evaluator(Term root);

  /// Nothing where the value rests on a zero divisor, a huge number, a call that was not seen to
  /// end, or a quantifier without bounds.
  std::optional<Integer> valueIn(const Model &model);
  bool holdsIn(const Model &model) { return valueIn(model) == 1; }

  /// Makes it guess that a quantifier without bounds holds if it does for small values.
  bool guesses = false;
  /// Calls and instances of quantifiers for one value. So many take some hundredths of a second.
  static constexpr int64_t usualWork = 20000;
  int64_t maxWork = usualWork;
  /// Of the quantifier that was last found false: the values of its variables that show it.
  std::vector<std::pair<Term, Integer>> witness;

private:
  struct Quantifier;
  struct Context;
  struct Step {
    Term term;
    uint32_t firstOperand = 0;
    /// The evaluation in which it got its value.
    uint64_t round = 0;
    std::optional<Datum> value;
    std::shared_ptr<Quantifier> quantifier;
  };

  std::optional<Datum> evaluate(Context &context);
  Step &operandOf(const Step &step, size_t i) { return steps[operands[step.firstOperand + i]]; }
  Step *nextNeeded(const Step &step);
  std::optional<Datum> compute(Step &step, Context &context);
  std::optional<Datum> call(const Step &step, Context &context);
  std::optional<bool> quantify(Quantifier &quantifier, Context &context);

  /// The root is first.
  std::vector<Step> steps;
  std::vector<uint32_t> operands;
  uint64_t round = 0;
};

} // namespace imp::verify
