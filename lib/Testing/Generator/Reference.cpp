#include "imp/Testing/Reference.h"

#include "imp/AST/Walk.h"

#include "llvm/Support/MathExtras.h"

#include <bit>

namespace imp::difftest {
namespace {

/// Whether the configuration shows all that one run of the loop depends on. It has neither the
/// local arrays nor the calls in progress.
bool isSelfContained(const Program &program, StmtId loop) {
  bool isHidden = false;
  walk(program, loop, [&](StmtId id) {
    forEachOwnExpr(program[id], [&](ExprId root) {
      walk(program, root, [&](const Expr &expr) {
        isHidden |= expr.kind == ExprKind::Call ||
                    (expr.hasVariable() && program[expr.variable].shape.isArray() &&
                     program[expr.variable].role == Role::Local);
      });
    });
  });
  return !isHidden;
}

/// Ends a run whose budget is used up, or whose state has come back. A loop's head, the state and
/// the remaining input and choices decide the rest of a run, so Brent's cycle detection applies:
/// each arrival at a head is compared with one that is saved at every power of two.
class Watcher : public LoopWatcher {
public:
  Watcher(const Program &program, const Budget &budget, const MemoryConsole &console,
          bool checksSpecs)
      : isCore(!findExtension(program)), program(program), budget(budget), console(console),
        checksSpecs(checksSpecs) {}

  Action atHead(StmtId loop, uint64_t work, Configuration &now) override {
    // Beyond the core, only arrivals within one run of a loop are alike.
    if (!isCore && work == 0 && loop == savedLoop)
      savedLoop.reset();
    returns += loop == savedLoop && isAsSaved(now);
    // A `decreases` clause may pass on the first round of a cycle, and fail on the second.
    repeats = returns >= (checksSpecs ? 3 : 1);
    if (std::has_single_bit(++iterations)) {
      returns = 0;
      savedLoop = isCore || isSelfContained(program, loop) ? std::optional(loop) : std::nullopt;
      savedConsumed = console.consumed;
      saved = now;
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

  const bool isCore;
  bool repeats = false;
  uint64_t iterations = 0;
  uint64_t effort = 0;
  uint64_t gas = 0; ///< At the last arrival.

private:
  bool isAsSaved(const Configuration &now) const {
    return console.consumed == savedConsumed && now.choices.made == saved.choices.made &&
           now.state == saved.state &&
           std::ranges::equal(now.arrays, saved.arrays, [](const auto &left, const auto &right) {
             return areEqual(left.second, right.second);
           });
  }

  const Program &program;
  const Budget &budget;
  const MemoryConsole &console;
  const bool checksSpecs;
  unsigned returns = 0; ///< To the saved arrival.
  uint64_t weight = 1;
  std::optional<StmtId> savedLoop;
  size_t savedConsumed = 0;
  Configuration saved;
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
  case StopKind::IndexOutOfRange:
  case StopKind::NegativeSize:
    return "index-out-of-range";
  case StopKind::NegativeExponent:
  case StopKind::NegativeFactorial:
    return "negative-operand";
  case StopKind::NoResult:
    return "no-result";
  case StopKind::Uncaught:
    return "uncaught-exception";
  case StopKind::TooDeep:
    return "too-deep";
  case StopKind::OutOfMemory:
    return "out-of-memory";
  case StopKind::NoInput:
    return "no-input";
  case StopKind::BadInput:
    return "bad-input";
  case StopKind::OutOfGas:
    return "out-of-gas";
  case StopKind::TooLarge:
  case StopKind::Halted:
  case StopKind::OutOfWork:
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

Answer answerOf(const ParsedCase &parsed, const Meaning &meaning, const Configuration &end,
                const std::optional<Stop> &stop) {
  Answer answer{.ending = stop ? nameOf(stop->kind) : Answer::ok};
  if (stop)
    answer.position = parsed.source.position(stop->range.begin);
  if (stop && stop->kind == StopKind::OutOfMemory)
    return answer;
  answer.gas = end.gasUsed;
  // One that a run gives up on may be too large to print.
  if (answer.ending == Answer::unfinished)
    return answer;
  for (auto [index, scalar] : llvm::enumerate(end.state)) {
    const Variable &variable = parsed.program[VarId(index)];
    if (variable.role != Role::Code && variable.role != Role::Ghost)
      continue;
    if (auto array = end.arrays.find(VarId(index)); array != end.arrays.end())
      answer.state[variable.name] = toString(array->second, variable.shape);
    else if (scalar || (variable.role == Role::Code && !meaning.strict))
      answer.state[variable.name] = toString(scalar.value_or(0), variable.shape);
  }
  return answer;
}

Reference runReference(const TestCase &test, const ParsedCase &parsed, const Budget &budget,
                       const std::optional<Integer> &gas) {
  CaseConsole console(test);
  Watcher watcher(parsed.program, budget, console, test.checksSpecs);
  // A run under a gas bound ends by itself, even where its state repeats.
  InterpreterOptions options{test.meaning, gas, gas ? nullptr : &watcher};
  options.checksSpecs = test.checksSpecs;
  // A recursion or a large array takes long without coming to a loop's head.
  if (!watcher.isCore)
    options.workLimit = llvm::SaturatingMultiplyAdd<uint64_t>(budget.effort, 2, 10000);
  // maxBits applies to exact integers only. Below 64 bits every mode gives the same result.
  if (budget.bits < 64)
    options.meaning.intMode = IntMode::Exact;
  if (options.meaning.intMode == IntMode::Exact)
    options.meaning.maxBits = std::min(options.meaning.maxBits, budget.bits);
  Configuration end = parsed.initial;
  std::optional<Stop> stop = interpret(parsed.program, parsed.program.body, end, console, options);

  Reference reference{answerOf(parsed, test.meaning, end, stop), stop, watcher.iterations,
                      std::max<uint64_t>(watcher.effort, end.gasUsed.get_ui())};
  Answer &answer = reference.answer;
  answer.output = std::move(console.output);
  if (answer.ending == Answer::unfinished)
    answer.gas = watcher.iterations > 0 ? Integer(watcher.gas) : Integer(end.gasUsed / 2);
  if (watcher.repeats)
    answer.ending = Answer::endless;
  for (auto [index, scalar] : llvm::enumerate(end.state))
    if (const Variable &variable = parsed.program[VarId(index)];
        !scalar && variable.role != Role::Local && variable.shape == Shape())
      reference.untouched.push_back(variable.name);
  return reference;
}

} // namespace imp::difftest
