// The ranges that a hover shows hold every value that the interpreter reads.
#include "imp/Editor/Ranges.h"

#include "imp/Semantics/Observer.h"
#include "imp/Testing/Generator.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

using analysis::Interval;

Integer integerOf(analysis::Wide value) {
  return (Integer(static_cast<long>(value >> 64)) << 64) + static_cast<unsigned long>(value);
}

class ReadChecker : public RuleObserver {
public:
  ReadChecker(const Program &program, const Meaning &meaning)
      : program(program), ranges(editor::findRanges(program, meaning)) {}

  unsigned bounded = 0;

private:
  void begin(ExprId id) override { latest = &program[id]; }
  void begin(StmtId) override { latest = nullptr; }
  void beginRest() override {}
  void concludeArray(const Array &) override { latest = nullptr; }
  void conclude(Outcome, const Integer &) override { latest = nullptr; }
  size_t mark() override { return 0; }
  void rewind(size_t) override { latest = nullptr; }
  bool isFull() const override { return false; }

  void concludeScalar(const Integer &value) override {
    const Expr *read = std::exchange(latest, nullptr);
    if (!read || read->kind != ExprKind::Variable)
      return;
    auto found = ranges.read.find(read->nameRange.begin);
    if (found == ranges.read.end())
      return;
    Interval range = found->second;
    bounded += range.within(Interval::plainWords());
    EXPECT_TRUE((range.low == -Interval::far || value >= integerOf(range.low)) &&
                (range.high == Interval::far || value <= integerOf(range.high)))
        << program[read->variable].name << " is " << value.get_str() << " at offset "
        << read->nameRange.begin;
  }

  const Program &program;
  editor::Ranges ranges;
  const Expr *latest = nullptr;
};

TEST(Ranges, HoldWhatRunsRead) {
  static uint64_t seed = 0;
  ++seed;
  unsigned bounded = 0;
  for (uint64_t index = 0; index < 300 && !HasFailure(); ++index) {
    difftest::GeneratorOptions options{.maxIterations = 12};
    for (auto extension : difftest::Features::extensions)
      options.features.*extension = index % 3 != 0;
    difftest::TestCase test = difftest::generate(seed, index, options);
    SCOPED_TRACE(test.text);
    difftest::ParsedCase parsed = *parse(test);
    // The inputs need not meet the preconditions.
    parsed.program.contract.clear();
    for (Procedure &procedure : parsed.program.procedures)
      procedure.contract.clear();
    ReadChecker checker(parsed.program, test.meaning);
    Store store(parsed.program, parsed.initial);
    MemoryConsole console(test.reads);
    interpret(store, parsed.program.body, console, {.meaning = test.meaning, .gas = 2000},
              &checker);
    bounded += checker.bounded;
  }
  EXPECT_GT(bounded, 2000U);
}

} // namespace
} // namespace imp::test
