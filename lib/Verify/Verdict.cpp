#include "imp/Verify/Verify.h"

#include <array>

namespace imp {

bool ShapedValue::operator==(const ShapedValue &other) const {
  if (shape != other.shape)
    return false;
  return shape.isArray() ? areEqual(std::get<Array>(value), std::get<Array>(other.value))
                         : std::get<Integer>(value) == std::get<Integer>(other.value);
}

std::string toString(const NamedState &state) {
  std::string text;
  for (const auto &[name, value] : state)
    text += (text.empty() ? "" : ", ") + name + " = " + value.text();
  return text;
}

namespace {

struct Words {
  const char *name;
  const char *claim;
  const char *failure;
};

constexpr std::array<Words, 21> obligationWords = {{
    {"ensures", "the postcondition holds", "the postcondition fails"},
    {"assert", "the assertion holds", "the assertion fails"},
    {"assertion", "the Hoare assertion holds", "the Hoare assertion fails"},
    {"invariant-entry", "the invariant holds on entry", "the invariant fails on entry"},
    {"invariant-preserved", "the invariant is preserved", "the invariant fails after a turn"},
    {"divisor", "the divisor is not zero", "the divisor is zero"},
    {"overflow", "the result fits 64 bits", "the result does not fit 64 bits"},
    {"abort", "abort is not reached", "abort is reached"},
    {"measure-bounded", "the measure is not negative", "the measure is negative"},
    {"measure-decreases", "the measure decreases", "the measure does not decrease"},
    {"termination", "the loop ends", "the loop never ends"},
    {"entailment", "the entailment holds", "the entailment fails"},
    {"index", "the index is in range", "the index is out of range"},
    {"size", "the length is not negative", "the length is negative"},
    {"exponent", "the exponent is not negative", "the exponent is negative"},
    {"factorial", "the factorial is of a natural number", "the factorial is of a negative number"},
    {"requires", "the call meets the precondition", "the call breaks the precondition"},
    {"result", "the call gives a value", "the call gives no value"},
    {"uncaught", "what is thrown is caught", "what is thrown is not caught"},
    {"defined", "the recursive function has a value", "the recursive function has no value"},
    {"recursion", "the recursion ends", "the recursion never ends"},
}};
static_assert(obligationWords.size() == static_cast<size_t>(ObligationKind::Recursion) + 1);

const Words &wordsFor(ObligationKind kind) { return obligationWords[static_cast<size_t>(kind)]; }

} // namespace

StringRef nameOf(ObligationKind kind) { return wordsFor(kind).name; }
StringRef describe(ObligationKind kind) { return wordsFor(kind).claim; }
StringRef describeFailure(ObligationKind kind) { return wordsFor(kind).failure; }

} // namespace imp
