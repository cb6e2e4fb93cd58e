#include "imp/Testing/Reference.h"

#include <bit>

namespace imp::difftest {
namespace {

/// Ends a run whose budget is used up, or whose state has come back. A loop's head, the state and
/// the remaining input decide the rest of a run, so Brent's cycle detection applies: each arrival
/// at a head is compared with one that is saved at every power of two.
class Watcher : public LoopWatcher {
public:
  Watcher(const Budget &budget, const MemoryConsole &console, bool checksSpecs)
      : budget(budget), console(console), checksSpecs(checksSpecs) {}

  Action atHead(StmtId loop, uint64_t, Configuration &now) override {
    returns += iterations > 0 && loop == savedLoop && console.consumed == savedConsumed &&
               now.state == savedState;
    // A `decreases` clause may pass on the first round of a cycle, and fail on the second.
    repeats = returns >= (checksSpecs ? 3 : 1);
    if (std::has_single_bit(++iterations)) {
      returns = 0;
      savedLoop = loop;
      savedConsumed = console.consumed;
      savedState = now.state;
    }
    // Sizes are sampled, so that a program with many variables stays quick.
    if (iterations % 8 == 0) {
      size_t limbs = 0;
      for (const std::optional<Integer> &value : now.state)
        limbs = std::max(limbs, value ? mpz_size(value->get_mpz_t()) : 0);
      weight = 1 + limbs / 32;
    }
    uint64_t gasNow = now.gasUsed.get_ui();
    effort += (gasNow - gas) * weight;
    gas = gasNow;
    return repeats || effort > budget.effort ? Action::Halt : Action::Continue;
  }

  bool repeats = false;
  uint64_t iterations = 0;
  uint64_t effort = 0;
  uint64_t gas = 0; ///< At the last arrival.

private:
  const Budget &budget;
  const MemoryConsole &console;
  const bool checksSpecs;
  unsigned returns = 0; ///< To the saved arrival.
  uint64_t weight = 1;
  StmtId savedLoop{};
  size_t savedConsumed = 0;
  State savedState;
};

const char *nameOf(StopKind kind) {
  switch (kind) {
  case StopKind::Abort:
    return "abort";
  case StopKind::FailedTest:
    return "failed-test";
  case StopKind::DivisionByZero:
    return "division-by-zero";
  case StopKind::Overflow:
    return "overflow";
  case StopKind::UnsetVariable:
    return "unset-variable";
  case StopKind::NoInput:
    return "no-input";
  case StopKind::BadInput:
    return "bad-input";
  case StopKind::OutOfGas:
    return "out-of-gas";
  case StopKind::TooLarge:
  case StopKind::Halted:
    break;
  }
  return Answer::unfinished;
}

} // namespace

std::variant<Integer, StopKind> CaseConsole::read() {
  if (endsInBadWord && consumed == input.size())
    return StopKind::BadInput;
  return MemoryConsole::read();
}

Answer answerOf(const ParsedCase &parsed, const Meaning &meaning, const State &state,
                const std::optional<Stop> &stop) {
  Answer answer{.ending = stop ? nameOf(stop->kind) : Answer::ok};
  if (stop)
    answer.position = parsed.source.position(stop->range.begin);
  for (uint32_t index = 0; index < state.size(); ++index) {
    const Variable &variable = parsed.program[VarId(index)];
    if (variable.role == Role::Code ? state[index] || !meaning.strict
                                    : variable.role == Role::Ghost && state[index])
      answer.state[variable.name] = state[index].value_or(0);
  }
  return answer;
}

Reference runReference(const TestCase &test, const ParsedCase &parsed, const Budget &budget,
                       const std::optional<Integer> &gas) {
  CaseConsole console(test);
  Watcher watcher(budget, console, test.checksSpecs);
  // A run under a gas bound ends by itself, even where its state repeats.
  InterpreterOptions options{test.meaning, gas, gas ? nullptr : &watcher};
  options.checksSpecs = test.checksSpecs;
  // maxBits applies to exact integers only. Below 64 bits every mode gives the same result.
  if (budget.bits < 64)
    options.meaning.intMode = IntMode::Exact;
  if (options.meaning.intMode == IntMode::Exact)
    options.meaning.maxBits = std::min(options.meaning.maxBits, budget.bits);
  Configuration end{parsed.initial, 0};
  std::optional<Stop> stop = interpret(parsed.program, parsed.program.body, end, console, options);

  Reference reference{answerOf(parsed, test.meaning, end.state, stop), watcher.iterations,
                      std::max<uint64_t>(watcher.effort, end.gasUsed.get_ui())};
  Answer &answer = reference.answer;
  answer.output = std::move(console.output);
  answer.gas = end.gasUsed;
  if (answer.ending == Answer::unfinished)
    answer.gas = watcher.gas;
  if (watcher.repeats)
    answer.ending = Answer::endless;
  for (uint32_t index = 0; index < end.state.size(); ++index)
    if (!end.state[index])
      reference.untouched.push_back(parsed.program[VarId(index)].name);
  return reference;
}

} // namespace imp::difftest
