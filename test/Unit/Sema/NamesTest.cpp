// Name resolution, and the table of variables.
#include "../ExpectDiagnostics.h"

namespace imp::test {
namespace {

/// Each variable in order: `~` marks a ghost, `^` a bound one, `!` declared, `=` assigned, and
/// `@` gives the offset of the first read.
std::string tableOf(const Program &program) {
  std::string text;
  for (uint32_t index = 0; index < program.variableCount(); ++index) {
    const Variable &variable = program[VarId(index)];
    text += variable.role == Role::Ghost ? "~" : variable.role == Role::Bound ? "^" : "";
    text += variable.name + (variable.declared ? "!" : "") + (variable.assigned ? "=" : "");
    text += variable.firstRead ? "@" + std::to_string(variable.firstRead->begin) + " " : " ";
  }
  return text;
}

TEST(Names, AreNumberedInTheOrderOfTheSource) {
  EXPECT_EQ(tableOf(parseOrDie("ensures c = G int d; a += b; c := a")), "c= ~G d! a=@21 b@26 ");
}

TEST(Names, AQuantifierHidesTheOuterVariable) {
  Program program = parseOrDie("ensures (forall x. old(x) = y) and old(x) = 1 x := 1");
  EXPECT_EQ(tableOf(program), "^x ~y x= ");
  EXPECT_EQ(toString(program, program.contract[0].expr), "(forall x. x = y) and old(x) = 1");
}

TEST(Names, AreResolvedInATreeWithErrors) {
  Parsed parsed("a := b + ; for; while c < do d := 1");
  Program program = parseFile(parsed.source, {}, parsed.diagnostics);
  resolveNames(program, parsed.source, parsed.diagnostics);
  EXPECT_EQ(tableOf(program), "a= b@5 c@22 d= ");
}

TEST(Names, ATargetIsAssignedOnce) {
  expectDiagnostics({{"a, a := 1, 2", {"1:4: error: 'a' is assigned twice"}}});
}

TEST(Names, OneDeclarationAsksForAll) {
  expectDiagnostics({
      {"int total;\ntotl = n;",
       {"2:1: warning: 'totl' is not declared ... 'total'?", "2:8: warning: 'n' ... add it"}},
      {"program p(n) is int s; s := n end", {}},
  });
}

} // namespace
} // namespace imp::test
