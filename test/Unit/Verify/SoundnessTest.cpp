// Nothing proved may fail on the interpreter, and nothing refuted may hold there.
//
// A mutant misbehaves only where a new variable has one large value. Random runs never meet it,
// so guessed invariants fit the samples and are wrong, and only a sound proof search says no.
#include "Seeds.h"

#include "imp/AST/Printer.h"
#include "imp/AST/Walk.h"
#include "imp/Semantics/Interpreter.h"
#include "imp/Verify/Equivalence.h"
#include "imp/Verify/Verify.h"

#include <gtest/gtest.h>
#include <set>

namespace imp::test {
namespace {

constexpr long needle = 123456789;
constexpr double seconds = 2;

class Subject {
public:
  Subject(uint64_t seed, uint64_t index) : random(seed, index) {
    difftest::GeneratorOptions options = smallPrograms();
    options.valueBits = 20;
    options.features.tests = index % 4 == 0;
    test = difftest::generate(seed, index, options);
    original = parse(test)->program;
    key = original.intern("needle");
    walk(original, original.body, [&](StmtId id) {
      if (original[id].as<Assign>())
        assignments.push_back(id);
    });
  }

  /// Adds `change` to the result of one assignment where 3 * needle = 370370367.
  Program mutant(long change) {
    Program program = original;
    if (assignments.empty())
      return program;
    StmtId id = assignments[random.below(assignments.size())];
    VarId target = program[id].as<Assign>()->bindings[0].variable;
    ExprId changed = binary(program, variable(program, target), ArithmeticOp::Add, change);
    StmtId extra = program.add(Stmt{Assign{program.keep<Binding>(Binding{target, changed})}});
    ExprId tripled = binary(program, variable(program, key), ArithmeticOp::Mul, 3);
    Arm arm{binary(program, tripled, Comparison::Eq, 3 * needle), extra};
    StmtId choice = program.add(Stmt{If{program.keep<Arm>(arm), program.add(Stmt{Skip{}})}});
    StmtId plain = program.add(Stmt(program[id]));
    program[id].node = Sequence{program.keep<StmtId>({plain, choice})};
    return program;
  }

  /// Puts before each loop of `program` a copy that may stop sooner, which keeps its meaning.
  void splitLoops(Program &program) {
    std::vector<StmtId> loops;
    std::set<StmtId> ofRepeats;
    walk(program, program.body, [&](StmtId id) {
      if (const auto *repeat = program[id].as<Repeat>())
        ofRepeats.insert(repeat->loop);
      if (program[id].as<While>() && !ofRepeats.contains(id))
        loops.push_back(id);
    });
    for (StmtId id : loops) {
      While loop = *program[id].as<While>();
      Link link{Connective::And, binary(program, variable(program, key), Comparison::Geq, 0)};
      ExprId sooner = program.add(
          Expr{.kind = ExprKind::Logic, .first = loop.guard, .links = program.keep<Link>(link)});
      StmtId first = program.add(Stmt{While{sooner, loop.body}});
      program[id].node = Sequence{program.keep<StmtId>({first, program.add(Stmt{loop})})};
    }
  }

  /// The test's own inputs, with every other variable 0.
  State start(long needleValue) const {
    State state(original.variableCount(), Integer(0));
    for (const auto &[name, input] : test.inputs)
      state[indexOf(*original.find(name))] = std::get<Integer>(input.value);
    state[indexOf(key)] = needleValue;
    return state;
  }

  State stateOf(const Counterexample &counterexample) const {
    State state(original.variableCount());
    for (const auto &[name, value] : counterexample.state)
      state[indexOf(*original.find(name))] = value;
    return state;
  }

  std::pair<std::optional<Stop>, State> run(const Program &program, const State &state) const {
    Configuration configuration{state};
    MemoryConsole console;
    Meaning meaning = test.meaning;
    meaning.maxBits = std::min<uint64_t>(meaning.maxBits, 1 << 20);
    auto stop = interpret(program, program.body, configuration, console,
                          {.meaning = meaning, .gas = 100000, .checksSpecs = true});
    configuration.state.resize(original.variableCount());
    return {stop, configuration.state};
  }

  /// Claims that each variable ends as it does in the test's run, from nearly the same start.
  void specify(Program &program, const State &last) {
    State first = start(0);
    for (uint32_t i = 0; i < first.size(); ++i) {
      auto claim = [&](Claim claim, BinaryOp op, const Integer &value) {
        program.contract.push_back(
            {claim, binary(program, variable(program, VarId(i)), op, value)});
      };
      claim(Claim::Requires, Comparison::Geq, *first[i]);
      claim(Claim::Requires, Comparison::Leq, *first[i] + (VarId(i) == key ? 2 * needle : 0));
      if (VarId(i) != key)
        claim(Claim::Ensures, Comparison::Eq, *last[i]);
    }
  }

  difftest::TestCase test;
  Program original;

private:
  static ExprId variable(Program &program, VarId id) {
    return program.add(Expr{.kind = ExprKind::Variable, .variable = id});
  }

  static ExprId binary(Program &program, ExprId left, BinaryOp op, const Integer &right) {
    return program.add(Expr{.kind = chainOf(op),
                            .first = left,
                            .links = program.keep<Link>(Link{op, program.addNumeral(right)})});
  }

  difftest::Random random;
  VarId key;
  std::vector<StmtId> assignments;
};

bool breaksAClaim(const std::optional<Stop> &stop) {
  return stop && (stop->kind == StopKind::DivisionByZero || stop->kind == StopKind::Overflow ||
                  (stop->kind == StopKind::FailedTest && stop->claim != Claim::Assume &&
                   stop->claim != Claim::Requires));
}

TEST(Soundness, OfVerification) {
  static uint64_t seed = 0;
  ++seed;
  unsigned wrongClaims = 0;
  unsigned proofs = 0;
  for (uint64_t index = 0; index < 20; ++index) {
    Subject subject(seed, index);
    auto [stop, last] = subject.run(subject.original, subject.start(0));
    if (stop)
      continue;
    Program program = subject.mutant(index % 3 != 0);
    subject.specify(program, last);
    SCOPED_TRACE(toString(program, program.body));
    VerifyReport report = verifyProgram(program, {subject.test.meaning}, Deadline(seconds));
    if (breaksAClaim(subject.run(program, subject.start(needle)).first)) {
      ++wrongClaims;
      EXPECT_NE(report.verdict, Verdict::Proved);
    }
    if (report.verdict == Verdict::Refuted) {
      EXPECT_TRUE(
          breaksAClaim(subject.run(program, subject.stateOf(*report.counterexample)).first));
    }
    proofs += report.verdict == Verdict::Proved;
  }
  EXPECT_GT(wrongClaims, 0U);
  EXPECT_GT(proofs, 0U);
}

TEST(Soundness, OfEquivalence) {
  static uint64_t seed = 1000;
  ++seed;
  unsigned differing = 0;
  unsigned proofs = 0;
  for (uint64_t index = 0; index < 20; ++index) {
    Subject subject(seed, index);
    Program mutant = subject.mutant(index % 3 != 0);
    if (index % 2 == 1)
      subject.splitLoops(mutant);
    SCOPED_TRACE(toString(mutant, mutant.body));
    auto differOn = [&](const State &state) {
      auto [stopOfA, a] = subject.run(subject.original, state);
      auto [stopOfB, b] = subject.run(mutant, state);
      return stopOfA.has_value() != stopOfB.has_value() || (!stopOfA && a != b);
    };
    // The new guard reads the needle, which must then be set and not overflow.
    for (Program *program : {&subject.original, &mutant}) {
      ExprId needs =
          program->add(Expr{.kind = ExprKind::Variable, .variable = *mutant.find("needle")});
      Link link{ArithmeticOp::Mul, program->addNumeral(3)};
      ExprId tripled = program->add(
          Expr{.kind = ExprKind::Arithmetic, .first = needs, .links = program->keep<Link>(link)});
      Binding binding{program->intern("tripled"), tripled};
      StmtId first = program->add(Stmt{Assign{program->keep<Binding>(binding)}});
      program->body = program->add(Stmt{Sequence{program->keep<StmtId>({first, program->body})}});
    }
    EquivalenceReport report =
        compare(subject.original, mutant, {subject.test.meaning}, Deadline(seconds));
    if (differOn(subject.start(needle))) {
      ++differing;
      EXPECT_NE(report.verdict, Verdict::Proved);
    }
    if (report.verdict == Verdict::Refuted) {
      EXPECT_TRUE(differOn(subject.stateOf(*report.counterexample)));
    }
    proofs += report.verdict == Verdict::Proved;
  }
  EXPECT_GT(differing, 0U);
  EXPECT_GT(proofs, 0U);
}

} // namespace
} // namespace imp::test
