// Nothing proved may fail on the interpreter, and nothing refuted may hold there.
//
// A mutant misbehaves only where a new variable has one large value. Random runs never meet it,
// so guessed invariants fit the samples and are wrong, and only a sound proof search says no.
#include "Seeds.h"

#include "imp/AST/Printer.h"
#include "imp/AST/Walk.h"
#include "imp/Semantics/Store.h"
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
    difftest::GeneratorOptions options = smallProgramsOfAnyKind(index / 2);
    options.valueBits = 20;
    options.features.tests = index % 4 == 0;
    test = difftest::generate(seed, index, options);
    original = parse(test)->program;
    key = original.intern("needle");
    // The printer and the scopes take the parts of a `for` to be what they were.
    std::set<StmtId> ofHeads;
    walk(original, [&](StmtId id) {
      if (const auto *loop = original[id].as<For>())
        ofHeads.insert({loop->start, *original[loop->loop].as<While>()->step});
      const auto *assign = original[id].as<Assign>();
      if (assign && !ofHeads.contains(id) &&
          original[assign->bindings[0].variable].shape == Shape())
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
      // A jump out of the copy would go on into the loop.
      if (program[id].as<While>() && program.isCore && !ofRepeats.contains(id))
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
  Configuration start(long needleValue) const {
    Configuration first = parse(test)->initial;
    first.state.resize(original.variableCount());
    for (std::optional<Integer> &value : first.state)
      value = value.value_or(0);
    first.state[indexOf(key)] = needleValue;
    return first;
  }

  Configuration startOf(const Counterexample &counterexample, ArrayRef<Integer> choices) const {
    Configuration first{.choices = {choices}};
    Store store(original, first);
    for (const auto &[name, value] : counterexample.state)
      if (std::optional<VarId> variable = original.find(name))
        store.set(*variable, value.value);
    return first;
  }

  /// The stop, and the last state.
  std::pair<std::optional<Stop>, std::vector<ShapedValue>> run(const Program &program,
                                                               Configuration configuration) const {
    MemoryConsole console;
    Meaning meaning = test.meaning;
    meaning.maxBits = std::min<uint64_t>(meaning.maxBits, 1 << 20);
    auto stop = interpret(program, program.body, configuration, console,
                          {.meaning = meaning, .gas = 100000, .checksSpecs = true});
    return {stop, valuesOf(configuration)};
  }

  /// Claims that each variable ends as it does in the test's run, from nearly the same start.
  void specify(Program &program, ArrayRef<ShapedValue> last) {
    std::vector<ShapedValue> first = valuesOf(start(0));
    ExprId hidden = variable(program, key);
    program.contract.push_back({Claim::Requires, binary(program, hidden, Comparison::Geq, 0)});
    program.contract.push_back(
        {Claim::Requires, binary(program, hidden, Comparison::Leq, 2 * needle)});
    for (uint32_t i = 0; i < first.size(); ++i)
      if (original[VarId(i)].role == Role::Code && VarId(i) != key) {
        claim(program, Claim::Requires, VarId(i), first[i].value);
        claim(program, Claim::Ensures, VarId(i), last[i].value);
      }
  }

  difftest::TestCase test;
  Program original;

private:
  std::vector<ShapedValue> valuesOf(Configuration configuration) const {
    configuration.state.resize(original.variableCount());
    Store store(original, configuration);
    std::vector<ShapedValue> values(original.variableCount());
    for (auto [i, value] : llvm::enumerate(values))
      if (const Variable &info = original[VarId(i)]; info.role == Role::Code)
        value = {store.valueOf(VarId(i)), info.shape};
    return values;
  }

  /// Of an array, its lengths and the elements that are not 0.
  static void claim(Program &program, Claim claim, VarId id, const Value &value) {
    Shape shape = program[id].shape;
    auto add = [&](ExprKind kind, ArrayRef<Integer> indices, const Integer &expected) {
      auto operands = llvm::to_vector(llvm::map_range(
          indices, [&](const Integer &index) { return program.addNumeral(index); }));
      bool isTruth = shape.isTruth && kind != ExprKind::Length;
      ExprId place = program.add(Expr{.kind = kind,
                                      .variable = id,
                                      .operands = program.keep<ExprId>(operands),
                                      .shape = {isTruth}});
      ExprId formula = !isTruth        ? binary(program, place, Comparison::Eq, expected)
                       : expected != 0 ? place
                                       : program.add(Expr{.kind = ExprKind::Not, .first = place});
      program.contract.push_back({claim, formula});
    };
    const auto *array = std::get_if<Array>(&value);
    if (!array)
      return add(ExprKind::Variable, {}, std::get<Integer>(value));
    for (size_t i = 0; i < shape.rank && !shape.isTotal && (i == 0 || lengthOf(*array, i - 1) > 0);
         ++i)
      add(ExprKind::Length, std::vector<Integer>(i), lengthOf(*array, i));
    for (const auto &[position, element] : array->entries)
      if (shape.rank == 1)
        add(ExprKind::Element, position, element);
  }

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
  if (stop && stop->kind == StopKind::FailedTest)
    return stop->claim != Claim::Assume && stop->claim != Claim::Requires;
  return stop && stop->kind != StopKind::Abort && stop->kind != StopKind::UnsetVariable &&
         stop->kind <= StopKind::Uncaught;
}

TEST(Soundness, OfVerification) {
  static uint64_t seed = 0;
  ++seed;
  unsigned wrongClaims = 0;
  unsigned proofs = 0;
  for (uint64_t index = 0; index < 24; ++index) {
    Subject subject(seed, index);
    auto [stop, last] = subject.run(subject.original, subject.start(0));
    if (stop || !isProvable(subject.original, subject.test.meaning))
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
      EXPECT_TRUE(breaksAClaim(
          subject
              .run(program, subject.startOf(*report.counterexample, report.counterexample->choices))
              .first));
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
  for (uint64_t index = 0; index < 24; ++index) {
    Subject subject(seed, index);
    if (!isProvable(subject.original, subject.test.meaning))
      continue;
    Program mutant = subject.mutant(index % 3 != 0);
    if (index % 2 == 1)
      subject.splitLoops(mutant);
    SCOPED_TRACE(toString(mutant, mutant.body));
    auto differOn = [&](const Configuration &first, const Configuration &second) {
      auto [stopOfA, a] = subject.run(subject.original, first);
      auto [stopOfB, b] = subject.run(mutant, second);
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
    // Other choices may make up for a difference.
    if (!difftest::evaluates(mutant, ExprKind::Choice) &&
        differOn(subject.start(needle), subject.start(needle))) {
      ++differing;
      EXPECT_NE(report.verdict, Verdict::Proved);
    }
    if (report.verdict == Verdict::Refuted) {
      EXPECT_TRUE(differOn(subject.startOf(*report.counterexample, report.runs[0].choices),
                           subject.startOf(*report.counterexample, report.runs[1].choices)));
    }
    proofs += report.verdict == Verdict::Proved;
  }
  EXPECT_GT(differing, 0U);
  EXPECT_GT(proofs, 0U);
}

} // namespace
} // namespace imp::test
