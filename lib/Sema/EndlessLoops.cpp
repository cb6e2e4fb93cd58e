// Loops whose body cannot change their guard. One walk numbers the loops as it enters them, and
// stamps each variable that is assigned, so a body is not walked again for each loop around it.
#include "imp/AST/Walk.h"
#include "imp/Sema/Sema.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp {
namespace {

class LoopChecker {
public:
  LoopChecker(const Program &program, Diagnostics &diagnostics)
      : program(program), diagnostics(diagnostics), stamps(program.variableCount()) {}

  /// Gives whether every run of the statement stops with an error. `next` follows it in a list.
  bool visit(StmtId id, const Stmt *next = nullptr) {
    const Stmt &stmt = program[id];
    for (const Binding &binding : bindingsOf(stmt))
      if (const Expr &value = program[binding.value];
          value.kind != ExprKind::Variable || value.variable != binding.variable)
        stamps[indexOf(binding.variable)] = loopCount;
    // A procedure may assign what it shares, and may throw or halt.
    if (!program.procedures.empty())
      forEachOwnExpr(stmt, [&](ExprId root) {
        walk(program, root, [&](const Expr &expr) {
          if (expr.kind == ExprKind::Call && !program[expr.callee].isDefinition)
            lastEscape = loopCount;
        });
      });
    return std::visit(
        Overloaded{
            [](const Abort &) { return true; },
            [&](const Test &test) { return literalTruth(test.condition) == false; },
            [&](const Sequence &sequence) {
              bool stops = false;
              for (ArrayRef<StmtId> rest = sequence.items; !rest.empty(); rest = rest.drop_front())
                stops |= visit(rest[0], rest.size() > 1 ? &program[rest[1]] : nullptr);
              return stops;
            },
            [&](const If &) {
              bool stops = true;
              forEachChild(stmt, [&](StmtId branch) { stops &= visit(branch); });
              return stops;
            },
            [&](const While &loop) {
              visitLoop(loop, next);
              return false;
            },
            [&](const Repeat &repeat) {
              return visitLoop(*program[repeat.loop].as<While>(), nullptr);
            },
            [&](const For &loop) {
              bool stops = visit(loop.start);
              return visit(loop.loop, next) || stops;
            },
            [&](const Block &block) { return visit(block.body); },
            [&](const Try &attempt) {
              bool stops = visit(attempt.body);
              return visit(attempt.handler) && stops;
            },
            [&](const Jump &jump) {
              breaks |= jump.kind == Jump::Kind::Break;
              if (jump.kind == Jump::Kind::Halt)
                lastEscape = loopCount;
              return false;
            },
            [&](const OneOf<Return, Throw> auto &) {
              lastEscape = loopCount;
              return false;
            },
            [](const OneOf<Skip, Assign, Print, Invoke> auto &) { return false; },
            [](const Invalid &) { return false; },
        },
        stmt.node);
  }

private:
  using Variables = llvm::SmallSetVector<VarId, 4>;

  /// The value of `true` or `false` under any `not`s.
  std::optional<bool> literalTruth(ExprId id) const {
    bool isNegated = false;
    for (; program[id].kind == ExprKind::Not; id = program[id].first)
      isNegated = !isNegated;
    ExprKind kind = program[id].kind;
    if (kind != ExprKind::True && kind != ExprKind::False)
      return std::nullopt;
    return (kind == ExprKind::True) != isNegated;
  }

  /// Gives whether every run of the body stops with an error.
  bool visitLoop(const While &loop, const Stmt *next) {
    uint32_t number = ++loopCount;
    llvm::SaveAndRestore inside(breaks, false);
    bool stops = visit(loop.body);
    if (loop.step)
      visit(*loop.step);
    if (stops)
      return true;
    bool mayChange = breaks || lastEscape >= number;
    Variables variables;
    walk(program, loop.guard, [&](const Expr &expr) {
      mayChange |= expr.kind == ExprKind::Read || expr.kind == ExprKind::Choice ||
                   expr.kind == ExprKind::Call;
      if (expr.hasVariable() && program[expr.variable].role != Role::Bound) {
        mayChange |= stamps[indexOf(expr.variable)] >= number;
        variables.insert(expr.variable);
      }
    });
    if (!mayChange && !literalTruth(loop.guard))
      warn(loop, variables, next);
    return false;
  }

  void warn(const While &loop, const Variables &variables, const Stmt *next) {
    std::string hint = "write 'while true' for a loop that is meant to go on";
    if (variables.size() > 2)
      hint = "change one of the condition's variables in the body";
    else if (!variables.empty())
      hint = "change '" + program[variables.front()].name +
             (variables.size() > 1 ? "' or '" + program[variables.back()].name : "") +
             "' in the body";
    diagnostics.warning("endless-loop", program[loop.guard].range,
                        "nothing in the loop's body changes this condition, so a loop that goes "
                        "round once never ends",
                        hint);
    if (next && llvm::any_of(bindingsOf(*next),
                             [&](Binding binding) { return variables.contains(binding.variable); }))
      diagnostics.note(next->range, "this assignment follows the loop, and is not in its body");
  }

  const Program &program;
  Diagnostics &diagnostics;
  uint32_t loopCount = 0;
  /// `loopCount` at the latest statement that may leave every loop round it.
  uint32_t lastEscape = 0;
  bool breaks = false; ///< The innermost loop has a `break`.
  /// For each variable, `loopCount` at its latest assignment.
  std::vector<uint32_t> stamps;
};

} // namespace

void warnOfEndlessLoops(const Program &program, Diagnostics &diagnostics) {
  LoopChecker checker(program, diagnostics);
  checker.visit(program.body);
  for (const Procedure &procedure : program.procedures)
    checker.visit(procedure.body);
}

} // namespace imp
