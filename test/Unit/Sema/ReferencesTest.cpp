// Arguments that go by reference.
#include "../ExpectDiagnostics.h"

namespace imp::test {
namespace {

TEST(References, AreVariablesOrElements) {
  expectDiagnostics({
      {"proc p(var a) { a := 1 }\np(x + 1)", {"2:3: error ... must be a variable", "1:12: note"}},
      {"proc p(res a) { a := [1] }\np([2])", {"2:3: error ... must be a variable", "1:12: note"}},
      {"proc p(var a) { a := 1 } p(x); p(b[0])", {}},
      {"proc p(a) { a[0] := 1 } p([2])", {}},
  });
}

TEST(References, AnAssignedVariableIsPassedOnce) {
  expectDiagnostics({
      {"proc p(a, b) { a[0] := b[1] }\np(c, c)",
       {"2:6: error: 'c' would have two names", "2:3: note"}},
      {"proc p(res a, res b) { skip }\np(x, x)", {"2:6: error", "2:3: note"}},
      {"proc p(a, var e) { e := a[0] }\np(c, c[1])", {"2:6: error", "2:3: note"}},
      {"proc q(v) { v[0] := 1 } proc p(a, b) { q(b) }\np(c, c)", {"2:6: error", "2:3: note"}},
      {"proc p(a, b) { print a[0], b[0] } p(c, c)", {}},
      {"proc p(val a, res b) { b := a } p(x, x)", {}},
      {"proc swap(var a, var b) { a, b := b, a } swap(c[i], c[j])", {}},
  });
}

TEST(References, AnAssignedVariableIsNotAlsoReachedFromInside) {
  expectDiagnostics({
      {"int g; proc p(var a) { a := g }\np(g)", {"2:3: error: 'g' would have two", "1:29: note"}},
      {"int g; proc p(var a) { g := a }\np(g)", {"2:3: error", "1:24: note"}},
      {"int g; proc r is print g; proc q is r(); proc p(var a) { a := 1; q() }\np(g)",
       {"2:3: error", "1:24: note: 'r' uses it"}},
      {"int g; proc s(var b) { b := 1 } proc p(var a) { s(g) }\np(g)",
       {"2:3: error", "1:51: note"}},
      {"proc o(x) { proc p(var a) { a := x }\np(x) } o(1)", {"2:3: error", "1:34: note"}},
      {"int g; proc p(var a) { print a, g } p(g)", {}},
      {"proc p(n, var a) { if n > 0 then p(n - 1, a) else a := 1 } p(3, x)", {}},
  });
}

TEST(References, AssignWhatTheyArePassed) {
  Program program = parseOrDie("proc q(v) { v[0] := 1 } proc p(w, r, res s) { q(w); s := r[0] }"
                               "p(a, b, c)");
  auto variable = [&](StringRef name) { return program[program.find(name).value()]; };
  EXPECT_TRUE(variable("a").assigned);
  EXPECT_FALSE(variable("b").assigned);
  EXPECT_TRUE(variable("b").firstRead);
  EXPECT_TRUE(variable("c").assigned);
  EXPECT_FALSE(variable("c").firstRead);
}

// Each procedure assigns a global of its own and calls the next, so only the first is free of g0.
TEST(References, AreTracedThroughALongChain) {
  constexpr unsigned count = 2000;
  std::string text;
  llvm::raw_string_ostream out(text);
  for (unsigned i = 0; i < count; ++i)
    out << "int g" << i << "; proc p" << i << "(var a) { g" << i << " := a; p" << i + 1
        << "(a) }\n";
  out << "proc p" << count << "(var a) { skip }\n";
  for (unsigned i = 1; i < count; ++i)
    out << "p" << i << "(g" << i - 1 << ");\n";
  EXPECT_EQ(Parsed(text).report(), "");
  out << "p0(g" << count - 1 << ")";
  EXPECT_TRUE(StringRef(Parsed(text).report()).contains("'g1999' would have two names in 'p0'"));
}

} // namespace
} // namespace imp::test
