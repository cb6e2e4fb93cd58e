#include "imp/Testing/Generator.h"

#include "imp/AST/Walk.h"

#include <gtest/gtest.h>

#include <set>

using namespace imp;
using namespace imp::difftest;

namespace {

void forEachExpr(const Program &program, llvm::function_ref<void(const Expr &)> visit) {
  walk(program, [&](StmtId id) {
    forEachOwnExpr(program[id], [&](ExprId root) { walk(program, root, visit); });
  });
}

Reference run(const TestCase &test, const Budget &budget = {}) {
  return runReference(test, parse(test).value(), budget);
}

TEST(Generator, DependsOnSeedAndIndexAlone) {
  TestCase first = generate(7, 41);
  EXPECT_NE(generate(7, 42).text, first.text);
  EXPECT_NE(generate(8, 41).text, first.text);
  EXPECT_EQ(generate(7, 41).text, first.text);
  EXPECT_EQ(generate(7, 41).arguments(), first.arguments());
}

TEST(Generator, CoversTheLanguageAndMostProgramsWork) {
  constexpr unsigned count = 600;
  std::set<BinaryOp> operators;
  std::set<std::tuple<IntMode, DivMode>> modes;
  std::map<std::string, unsigned> endings;
  unsigned worked = 0;
  for (unsigned index = 0; index < count; ++index) {
    TestCase test = generate(1, index);
    forEachExpr(parse(test).value().program, [&](const Expr &expr) {
      for (const Link &link : expr.links)
        operators.insert(link.op);
    });
    modes.emplace(test.meaning.intMode, test.meaning.divMode);
    Reference reference = run(test);
    ++endings[reference.answer.ending];
    worked += reference.iterations >= 4;
  }
  EXPECT_EQ(operators.size(), allOperators.size());
  EXPECT_EQ(modes.size(), 9U);
  EXPECT_GT(endings["ok"], count * 2 / 3);
  EXPECT_GT(worked, count * 2 / 3);
  for (const char *ending : {"endless", "overflow", "division-by-zero", "failed-test"})
    EXPECT_GT(endings[ending], 0U) << ending;
}

TEST(Generator, KeepsToTheAllowedOperatorsAndSizes) {
  GeneratorOptions options{.operators = {.binary = 0, .negation = false},
                           .features = {.inputs = false, .io = false, .endless = false},
                           .valueBits = 15};
  for (BinaryOp op : std::vector<BinaryOp>{ArithmeticOp::Add, ArithmeticOp::Sub, Comparison::Leq,
                                           Connective::And})
    options.operators.set(op, true);
  unsigned worked = 0;
  for (unsigned index = 0; index < 60; ++index) {
    TestCase test = generate(2, index, options);
    const Program program = parse(test).value().program;
    forEachExpr(program, [&](const Expr &expr) {
      EXPECT_NE(expr.kind, ExprKind::Negate) << test.text;
      EXPECT_TRUE(expr.kind != ExprKind::Numeral ||
                  (program.valueOf(expr) >= 0 && program.valueOf(expr) < 32768));
      for (const Link &link : expr.links)
        EXPECT_TRUE(options.operators.has(link.op)) << test.text;
    });
    EXPECT_TRUE(freeVariables(program).empty()) << test.text;
    Reference reference = run(test);
    for (const auto &[name, value] : reference.answer.state)
      EXPECT_TRUE(abs(Integer(value)) < 32768) << name << " in\n" << test.text;
    worked += reference.iterations >= 4;
  }
  EXPECT_GT(worked, 30U);
}

TEST(Generator, WritesEveryKindOfSpecification) {
  std::set<Claim> claims;
  std::set<std::string> endings;
  for (unsigned index = 0; index < 250; ++index) {
    TestCase test = generate(3, index, {.features = {.specs = true}, .maxIterations = 50});
    forEachClause(parse(test).value().program, [&](const Clause &clause) {
      EXPECT_TRUE(test.checksSpecs);
      claims.insert(clause.claim);
    });
    if (test.checksSpecs)
      endings.insert(run(test).answer.ending);
  }
  EXPECT_EQ(claims, (std::set{Claim::Requires, Claim::Ensures, Claim::Invariant, Claim::Decreases,
                              Claim::Assertion}));
  EXPECT_TRUE(endings.contains("ok") && endings.contains("failed-test"));
}

GeneratorOptions beyondCore() {
  GeneratorOptions options{.features = {.specs = true}, .maxIterations = 100};
  for (auto feature : Features::extensions)
    options.features.*feature = true;
  return options;
}

TEST(Generator, WritesEveryKindOfNodeBeyondTheCore) {
  constexpr unsigned count = 500;
  std::set<size_t> statements;
  std::set<ExprKind> expressions;
  std::set<Parameter::Mode> modes;
  std::map<std::string, unsigned> endings;
  unsigned inCore = 0;
  unsigned nested = 0;
  unsigned contracts = 0;
  for (unsigned index = 0; index < count; ++index) {
    TestCase test = generate(4, index, beyondCore());
    const Program program = parse(test).value().program;
    walk(program, [&](StmtId id) { statements.insert(program[id].node.index()); });
    forEachExpr(program, [&](const Expr &expr) { expressions.insert(expr.kind); });
    for (const Procedure &procedure : program.procedures) {
      nested += procedure.isNested;
      contracts += !procedure.contract.empty();
      for (const Parameter &parameter : procedure.parameters)
        modes.insert(parameter.mode);
    }
    inCore += !findExtension(program);
    ++endings[run(test).answer.ending];
  }
  // All but Invalid, and those of specifications: Old, Forall and Exists.
  EXPECT_EQ(statements.size(), std::variant_size_v<decltype(Stmt::node)> - 1);
  EXPECT_EQ(expressions.size(), static_cast<size_t>(ExprKind::Invalid) - 3);
  EXPECT_EQ(modes.size(), 3U);
  EXPECT_GT(nested, 0U);
  EXPECT_GT(contracts, 0U);
  EXPECT_GT(inCore, count / 6);
  EXPECT_GT(endings["ok"], count * 2 / 3);
  for (const char *ending : {"index-out-of-range", "too-deep"})
    EXPECT_GT(endings[ending], 0U) << ending;
}

TEST(Generator, KeepsToTheCoreUnlessAFeatureIsNamed) {
  for (unsigned index = 0; index < 60; ++index) {
    TestCase test = generate(5, index, {.maxIterations = 50});
    EXPECT_FALSE(findExtension(parse(test).value().program)) << test.text;
    test = generate(5, index, {.features = {.arrays = true}, .maxIterations = 50});
    EXPECT_TRUE(parse(test).value().program.procedures.empty()) << test.text;
  }
}

TEST(Reference, SeesArraysChoicesAndCallsInAState) {
  EXPECT_EQ(run({.text = "while true do a[0] := 1 - a[0] od"}).answer.ending, "endless");
  for (const char *text :
       {"while a[0] < 9 do a[0] := a[0] + 1 od",
        "skip; begin var a := [0]; while a[0] < 9 do a[0] := a[0] + 1 od end",
        "procedure p(n) begin while n > 0 do n := n - 1 od end; p(1); p(1); p(1); p(1)"})
    EXPECT_EQ(run({.text = text}).answer.ending, "ok") << text;
  EXPECT_EQ(
      run({.text = "while * do skip od", .choices = {.given = {1, 1, 1, 1, 0}}}).answer.ending,
      "ok");
}

TEST(Reference, BoundsARecursionThatHasNoLoop) {
  EXPECT_EQ(run({.text = "function f(n) = if n = 0 then 1 else f(n - 1) + f(n - 1); x := f(99)"})
                .answer.ending,
            "unfinished");
}

TEST(Reference, LetsAMeasureFailBeforeItCallsARunEndless) {
  TestCase test{.text = "x := 2; while true decreases x do x := 1; while false do skip od od",
                .checksSpecs = true};
  EXPECT_EQ(run(test).answer.ending, "failed-test");
}

TEST(Reference, SeesAStateComeBack) {
  EXPECT_EQ(run({.text = "while true do x := (x + 1) % 100 od"}).answer.ending, "endless");
  EXPECT_EQ(run({.text = "while true do x := x + 1 od"}).answer.ending, "unfinished");
  // The state repeats, but the input moves on.
  EXPECT_EQ(run({.text = "while read() = 0 do skip od", .reads = {0, 0, 0, 0, 1}}).answer.ending,
            "ok");
  // So it does at the heads of different loops.
  EXPECT_EQ(run({.text = "while x > 0 do skip od; while x > 0 do skip od"}).answer.ending, "ok");
}

TEST(TestCase, FindsTheVariablesThatAreReadFirst) {
  TestCase test{.text = "a := n; if a > 0 then b := 1; c := 1 else b := 2 fi;"
                        "while a > 0 do d := 1; a := a - d od; e := b + c + d"};
  EXPECT_EQ(freeVariables(parse(test).value().program), (std::vector<std::string>{"n", "c", "d"}));
  test.text = "int g, h; function f() begin return g + h end; h := 1; a[0] := f()";
  EXPECT_EQ(freeVariables(parse(test).value().program), (std::vector<std::string>{"g", "a"}));
}

} // namespace
