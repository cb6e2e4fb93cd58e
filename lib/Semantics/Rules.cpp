#include "imp/Semantics/Rules.h"

namespace imp {

StringRef nameOf(Rule rule) {
  static constexpr std::array others = {
      "Const",      "Lookup",      "Read",  "Neg",   "BTrue", "BFalse",  "Not",
      "Skip",       "Assign",      "Test",  "Print", "Seq",   "If-True", "If-False",
      "While-True", "While-False", "While", "If",    "Cycle", "Stuck"};
  static_assert(operatorTable.size() + others.size() == static_cast<size_t>(Rule::Stuck) + 1);
  auto index = static_cast<size_t>(rule);
  if (index < operatorTable.size())
    return operatorTable[index].rule;
  return others[index - operatorTable.size()];
}

} // namespace imp
