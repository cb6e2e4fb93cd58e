// Outlines, trees and strongest postconditions of random programs, against the solver and the
// reference interpreter.
#include "../Parsed.h"
#include "Decide.h"
#include "Subject.h"

#include "imp/AST/Walk.h"
#include "imp/Hoare/Tree.h"
#include "imp/Testing/Random.h"

#include "llvm/ADT/StringExtras.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

constexpr uint64_t programs = 12;

/// Gives each loop the invariant that its state is one of those which the run has there.
class Invariants : public LoopWatcher {
public:
  static bool add(Subject &subject) {
    constexpr size_t mostStates = 12;
    Invariants watcher;
    Configuration state = subject.start;
    MemoryConsole console;
    Program &program = subject.program;
    interpret(program, program.body, state, console,
              {.meaning = subject.test.meaning, .gas = 10000, .watcher = &watcher});
    bool isSmall = true;
    walk(program, program.body, [&](StmtId id) {
      auto *loop = std::get_if<While>(&program[id].node);
      isSmall &= watcher.states[id].size() <= mostStates;
      if (!loop || !isSmall)
        return;
      std::vector<ExprId> others;
      for (const Configuration &seen : watcher.states[id])
        others.push_back(subject.negation(subject.all(subject.describe(seen))));
      loop->clauses =
          program.keep<Clause>(Clause{Claim::Invariant, subject.negation(subject.all(others))});
    });
    return isSmall;
  }

private:
  Action atHead(StmtId loop, uint64_t /*work*/, Configuration &configuration) override {
    states[loop].push_back(configuration);
    return Action::Continue;
  }

  std::map<StmtId, std::vector<Configuration>> states;
};

/// Adds 1 to the value of one assignment.
void mutate(Program &program, difftest::Random &random) {
  std::vector<StmtId> assignments;
  walk(program, [&](StmtId id) {
    const auto *assign = program[id].as<Assign>();
    if (assign && shapeOf(program[assign->bindings.front().value]) == Shape{})
      assignments.push_back(id);
  });
  if (assignments.empty())
    return;
  auto &assign = std::get<Assign>(program[assignments[random.below(assignments.size())]].node);
  std::vector<Binding> bindings = assign.bindings;
  Link link{ArithmeticOp::Add, program.addNumeral(1)};
  bindings.front().value = program.add(Expr{.kind = ExprKind::Arithmetic,
                                            .first = bindings.front().value,
                                            .links = program.keep<Link>(link)});
  assign.bindings = program.keep<Binding>(bindings);
}

difftest::Features withLoops() {
  difftest::Features features = Subject::loopFree();
  features.loops = features.forLoops = true;
  return features;
}

/// A proof that the run's start leads to its end, if the rules and the solver find one.
std::optional<hoare::Proof> proveRun(Subject &subject) {
  if (subject.stop || !Invariants::add(subject))
    return std::nullopt;
  ExprId pre = subject.all(subject.describe(subject.start));
  std::optional<hoare::Proof> proof =
      subject.prove(pre, subject.all(subject.describe(subject.end)), {.keepsAssertions = true});
  return proof && decide(*proof) == Verdict::Proved ? proof : std::nullopt;
}

TEST(Outline, PassesWhenPrintedAndFailsWhenTheProgramIsBroken) {
  static uint64_t seed = 0;
  ++seed;
  unsigned passed = 0;
  unsigned broken = 0;
  for (uint64_t index = 0; index < programs; ++index) {
    Subject subject(seed, index, withLoops());
    std::optional<hoare::Proof> proof = proveRun(subject);
    if (!proof)
      continue;
    std::string text = formatOutline(hoare::annotate(*proof));
    SCOPED_TRACE(text);
    Parsed parsed(text, subject.test.notation);
    ASSERT_TRUE(parsed.program) << parsed.report();
    Verdict verdict = checkOutline(*parsed.program, subject.test.meaning);
    EXPECT_NE(verdict, Verdict::Refuted);
    passed += verdict == Verdict::Proved;

    difftest::Random random(seed, index);
    Program mutant = hoare::annotate(*proof);
    mutate(mutant, random);
    Configuration state = subject.start;
    MemoryConsole console;
    std::optional<Stop> stop = interpret(mutant, mutant.body, state, console,
                                         {.meaning = subject.test.meaning, .gas = 10000});
    if (stop || subject.valueOf(mutant, mutant.contract.back().expr, state) == 1)
      continue;
    ++broken;
    EXPECT_NE(checkOutline(mutant, subject.test.meaning), Verdict::Proved) << formatOutline(mutant);
  }
  EXPECT_GT(passed, 0U);
  EXPECT_GT(broken, 0U);
}

TEST(Tree, HasOnlyTrueEntailmentsWhereTheOutlineIsRight) {
  static uint64_t seed = 1000;
  ++seed;
  unsigned proved = 0;
  for (uint64_t index = 0; index < programs; ++index) {
    Subject subject(seed, index, withLoops());
    SCOPED_TRACE(subject.test.text);
    std::optional<hoare::Proof> proof = proveRun(subject);
    if (!proof)
      continue;
    Diagnostics diagnostics;
    hoare::Tree tree = llvm::cantFail(hoare::buildTree(*proof, diagnostics));
    std::vector<Entailment> leaves;
    for (const hoare::Inference &node : tree.nodes)
      if (!node.stmt)
        leaves.push_back({node.pre, node.post});
    Verdict verdict = decide(tree.program, leaves, subject.test.meaning);
    EXPECT_NE(verdict, Verdict::Refuted);
    proved += verdict == Verdict::Proved;
  }
  EXPECT_GT(proved, 0U);
}

TEST(StrongestPostcondition, HoldsAfterTheRunAndNowhereElse) {
  static uint64_t seed = 2000;
  ++seed;
  unsigned proved = 0;
  for (uint64_t index = 0; index < programs; ++index) {
    Subject subject(seed, index, Subject::loopFree());
    SCOPED_TRACE(subject.test.text + llvm::join(subject.test.arguments(), " "));
    // A description leaves out some elements.
    if (subject.stop || llvm::any_of(subject.end.arrays, [&](const auto &entry) {
          return subject.program[entry.first].shape.isTotal || countElements(entry.second) > 6;
        }))
      continue;
    ExprId reached = subject.all(subject.describe(subject.end));
    std::optional<hoare::Proof> proof =
        subject.prove(subject.all(subject.describe(subject.start)), reached);
    Diagnostics diagnostics;
    std::optional<ExprId> post =
        proof && proof->triples.size() == 1
            ? llvm::expectedToOptional(hoare::strongestPostcondition(*proof, diagnostics))
            : std::nullopt;
    if (!post || !hoare::findFreshArrays(proof->program, *post).empty())
      continue;
    Verdict verdict =
        decide(proof->program, {{reached, *post}, {*post, reached}}, subject.test.meaning);
    EXPECT_NE(verdict, Verdict::Refuted) << toString(proof->program, *post);
    proved += verdict == Verdict::Proved;
  }
  EXPECT_GT(proved, 0U);
}

} // namespace
} // namespace imp::test
