// The interpreter's answer to a test case, within a budget. The budget counts work and not
// time, so the answer is the same on every machine.
#pragma once

#include "imp/Testing/TestCase.h"

namespace imp::difftest {

/// What any engine says of a run.
struct Answer {
  /// "ok", the kind of an error as `imp run --json` names it, or one of the words below.
  std::string ending;
  Position position;   ///< Of an error.
  std::string message; ///< Likewise. The reference's is filled in by its Expectation.
  Values state;
  std::string output;
  std::optional<Integer> gas;

  static constexpr const char *ok = "ok";
  static constexpr const char *endless = "endless";       ///< A state came back at a loop's head.
  static constexpr const char *unfinished = "unfinished"; ///< The budget ran out.
};

struct Budget {
  /// Roughly, statements on small values; large values count for more.
  uint64_t effort = 60000;
  uint64_t bits = 1 << 14;
};

struct Reference {
  /// If it is unfinished, its gas is a bound under which the run stays within the budget.
  Answer answer;
  std::optional<Stop> stop;
  uint64_t iterations = 0;            ///< Arrivals at loop heads.
  uint64_t effort = 0;                ///< How much of the budget they used.
  std::vector<std::string> untouched; ///< Variables of the state that were never given a value.
};

Reference runReference(const TestCase &test, const ParsedCase &parsed, const Budget &budget,
                       const std::optional<Integer> &gas = std::nullopt);

/// Standard input and output for a semantics that runs `test` in this process.
class CaseConsole : public MemoryConsole {
public:
  explicit CaseConsole(const TestCase &test)
      : MemoryConsole(test.reads), endsInBadWord(!test.badWord.empty()) {}
  std::variant<Integer, StopKind> read() override;

private:
  bool endsInBadWord;
};

/// The answer of a run that ended in `end`, with neither output nor message.
Answer answerOf(const ParsedCase &parsed, const Meaning &meaning, const Configuration &end,
                const std::optional<Stop> &stop);

} // namespace imp::difftest
