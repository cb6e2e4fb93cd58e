#include "imp/Verify/Verify.h"

#include <array>

namespace imp {

std::string toString(const NamedState &state) {
  std::string text;
  for (const auto &[name, value] : state)
    text += (text.empty() ? "" : ", ") + name + " = " + value.get_str();
  return text;
}

static constexpr std::array<std::pair<const char *, const char *>, 11> obligationWords = {{
    {"ensures", "the postcondition holds"},
    {"assert", "the assertion holds"},
    {"assertion", "the Hoare assertion holds"},
    {"invariant-entry", "the invariant holds on entry"},
    {"invariant-preserved", "the invariant is preserved"},
    {"divisor", "the divisor is not zero"},
    {"overflow", "the result fits 64 bits"},
    {"abort", "abort is not reached"},
    {"measure-bounded", "the measure is not negative"},
    {"measure-decreases", "the measure decreases"},
    {"termination", "the loop ends"},
}};
static_assert(obligationWords.size() == static_cast<size_t>(ObligationKind::Termination) + 1);

StringRef nameOf(ObligationKind kind) { return obligationWords[static_cast<size_t>(kind)].first; }
StringRef describe(ObligationKind kind) {
  return obligationWords[static_cast<size_t>(kind)].second;
}

} // namespace imp
