// Which variable or procedure each name stands for.
#include "../ExpectDiagnostics.h"

namespace imp::test {
namespace {

/// The code, with `#` and the owner after each local, and a prime for each earlier local of that
/// name and owner. Procedures follow the body, in order.
std::string resolved(StringRef text) {
  Program program = parseOrDie(text);
  llvm::StringMap<unsigned> seen;
  for (uint32_t index = 0; index < program.variableCount(); ++index) {
    Variable &variable = program[VarId(index)];
    if (variable.role != Role::Local)
      continue;
    variable.name += "#" + (variable.owner ? program[*variable.owner].name : "");
    variable.name.append(seen[variable.name]++, '\'');
  }
  std::string code = toString(program, program.body);
  for (const Procedure &procedure : program.procedures)
    if (!procedure.isNested)
      code += " | " + toString(program, procedure.body);
  return code;
}

TEST(Scopes, AnInitialiserSeesTheOuterVariable) {
  EXPECT_EQ(resolved("x := 1; begin var x := x + 1; y := x end; z := x"),
            "x := 1; begin var x# := x + 1; y := x# end; z := x");
}

TEST(Scopes, ANameIsLocalFromItsDeclarationOn) {
  EXPECT_EQ(resolved("skip; begin y := x; var x; y := x; var x := x; y := x end"),
            "skip; begin y := x; var x#; y := x#; var x#' := x#; y := x#' end");
}

TEST(Scopes, AHandlerAndALoopHaveTheirOwn) {
  EXPECT_EQ(resolved("try e := 1 catch (e) x := e; y := e"),
            "try e := 1 catch (e#) x := e#; y := e");
  EXPECT_EQ(resolved("for (var i := i; i < 3; i++) x := i; y := i"),
            "for (var i# := i; i# < 3; i# := i# + 1) do x := i#; y := i");
}

TEST(Scopes, EachCountingLoopHasItsOwnBound) {
  Program program = parseOrDie("for i := 1 upto n do for j := 1 upto i do skip");
  const For &outer = *program[program.body].as<For>();
  const While &turns = *program[outer.loop].as<While>();
  const For &inner = *program[turns.body].as<For>();
  EXPECT_EQ(toString(program, turns.guard), "i <= i.bound");
  EXPECT_EQ(toString(program, inner.start), "j, j.bound := 1, i");
  EXPECT_EQ(program[inner.locals.back()].name, "j.bound");
}

TEST(Scopes, AProcedureWithNothingToPassShares) {
  EXPECT_EQ(resolved("proc p is x := y; call p"), "call p() | x := y");
}

TEST(Scopes, AnyOtherHasLocalsUnlessTheyAreDeclaredOrGlobal) {
  EXPECT_EQ(resolved("int g; proc p(a) { global h; t := a; g := t; h := t } p(1)"),
            "call p(1) | t#p := a#p; g := t#p; h := t#p");
}

TEST(Scopes, ScopeIsStatic) {
  EXPECT_EQ(resolved("proc p is x := 1; skip; begin var x; call p end"),
            "skip; begin var x#; call p() end | x := 1");
}

TEST(Scopes, ANestedProcedureSeesWhatIsDeclaredRoundIt) {
  EXPECT_EQ(resolved("proc p(a) begin proc q(b) begin a := b end; q(1) end; p(2)"),
            "call p(2) | begin procedure q(b#q) begin a#p := b#q end; call q(1) end");
}

TEST(Scopes, AFilesOwnFunctionComesBeforeABuiltInOne) {
  Program program = parseOrDie("function max(a) = a; x := max(min(1, 2))");
  const Expr &call = program[program[program.body].as<Assign>()->bindings[0].value];
  EXPECT_EQ(call.kind, ExprKind::Call);
  EXPECT_EQ(program[call.operands[0]].kind, ExprKind::Arithmetic);
}

TEST(Scopes, ADefinitionsVariablesAreOfTheStateOnlyIfCodeCallsIt) {
  Program program = parseOrDie("big ≜ n > 100\nsmall ≜ m < 1\nensures small\nif big then skip");
  EXPECT_EQ(program[program.find("n").value()].role, Role::Code);
  EXPECT_EQ(program[program.find("m").value()].role, Role::Ghost);
  EXPECT_FALSE(program.find("big"));
}

TEST(Scopes, ResultIsTheOnlyResultInAPostcondition) {
  Program program = parseOrDie("method m(x) returns (r) ensures result = x { r := x } y := m(1)");
  EXPECT_EQ(toString(program, program.procedures[0].contract[0].expr), "r = x");
}

TEST(Scopes, InsideOldALocalIsAsItIsNow) {
  Program program = parseOrDie("for (int i = 0; i < 3; i++) invariant a[i] == old(a[i]) a[i] = 1;");
  const While &turns = *program[program[program.body].as<For>()->loop].as<While>();
  EXPECT_EQ(toString(program, turns.clauses[0].expr), "a[i] = old(a)[i]");
}

TEST(Scopes, AnUndeclaredLocalMayNotPassForTheOuterVariable) {
  const char *error = "1: ... 't' may be local to 'f', or the variable of the main program ... "
                      "'global t' ... 'var t'";
  for (const char *body : {
           "t := t + n",
           "t := n",
           "if n > 0 then t := 1; print t",
           "while n > 0 do t := 1; print t",
           "try (throw; t := 1) catch skip; print t",
           "repeat if n > 0 then break; t := 1 until true; print t",
           "repeat if n > 0 then continue; t := 1 until t > 0",
           "if n > 0 and g(t) > 0 then skip; print t",
       }) {
    std::string text = "fun g(res r) { return 1 } proc f(n) { " + std::string(body) + " }\nt := 1";
    expectDiagnostics({{text.c_str(), {error, "2:1: note"}}});
  }
}

TEST(Scopes, AnUndeclaredLocalMayBeScratch) {
  for (const char *body : {
           "t := n; print t",
           "if n > 0 then t := 1 else t := 2; print t",
           "if n > 0 then return else t := 2; print t",
           "while true do (t := 1; break); print t",
           "repeat t := 1 until t > 0",
           "for t := 1 upto n do skip",
           "g(t); print t",
       }) {
    std::string text = "proc g(res r) { skip } proc f(n) { " + std::string(body) + " }\nt := 1";
    expectDiagnostics({{text.c_str(), {}}});
  }
}

TEST(Scopes, Errors) {
  expectDiagnostics({
      {"proc p is skip;\nproc p is skip; call p",
       {"2:6: error: 'p' is defined twice", "1:6: note"}},
      {"proc p(a, a) { skip } p(1, 2)", {"1:11: error: 'a' is declared twice", "1:8: note"}},
      {"proc p(a) { global a } p(1)", {"1:20: error: 'a' is declared twice", "1:8: note"}},
      {"big ≜ n > 1\nbig := 1; x := big",
       {"2:16: error: 'big' is both a function and a variable", "1:1: note", "2:1: note"}},
      {"proc swap is skip; call sawp", {"1:25: error: there is no ... did you mean 'swap'?"}},
      {"skip; begin proc p is skip; skip end; call p", {"1:44: error ... another block"}},
      {"a[0], a := 1, b", {"1:7: error: 'a' is assigned twice at once"}},
      {"skip; begin var t; skip; {old(t) = 0} skip end", {"1:27: error: 't' is local"}},
      {"fun f(n) { return n + k } x := f(1)", {"1:23: warning: 'k' is local to 'f' ... global k"}},
  });
}

} // namespace
} // namespace imp::test
