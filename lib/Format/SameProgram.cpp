// Comparing programs by an outline that leaves out what formatting may change: which statement
// an assertion is attached to, its order among its neighbours, and any `{ true }`.
#include "imp/AST/Walk.h"
#include "imp/Format/Formatter.h"

#include "llvm/ADT/DenseMap.h"

#include <set>

namespace imp {
namespace {

class Outline {
public:
  explicit Outline(const Program &program)
      : program(program), code(toString(program, program.body)) {
    for (uint32_t i = 0; i < program.variableCount(); ++i)
      if (program[VarId(i)].declared)
        declared.insert(program[VarId(i)].name);
    forEachClause(program, [&](const Clause &clause) {
      if (!clause.premise)
        return;
      conclusions[*clause.premise] = clause.expr;
      entailments.emplace(toString(program, *clause.premise), toString(program, clause.expr));
    });
    add(program.contract);
    visit(program.body);
  }

  bool operator==(const Outline &other) const {
    return code == other.code && declared == other.declared && claims == other.claims &&
           entailments == other.entailments;
  }

private:
  void add(Claim claim, ExprId expr) {
    if (program[expr].kind != ExprKind::True || claim == Claim::Invariant)
      claims.emplace(point, claim, toString(program, expr));
  }

  /// What an assertion entails holds where it does, and the formatter may say so there.
  void add(ArrayRef<Clause> clauses) {
    for (const Clause &clause : clauses) {
      add(clause.claim, clause.expr);
      if (clause.premise || clause.claim == Claim::Invariant)
        continue;
      for (auto next = conclusions.find(clause.expr); next != conclusions.end();
           next = conclusions.find(next->second))
        add(Claim::Assertion, next->second);
    }
  }

  void visitBody(StmtId id) {
    ++point;
    visit(id);
  }

  void visit(StmtId id) {
    const Stmt &stmt = program[id];
    add(stmt.before);
    visitParts(stmt);
    point += !stmt.as<Sequence>();
    add(stmt.after);
  }

  void visitParts(const Stmt &stmt) {
    std::visit(Overloaded{
                   [&](const While &loop) {
                     add(loop.clauses);
                     visitBody(loop.body);
                   },
                   [&](const Repeat &repeat) { visitParts(program[repeat.loop]); },
                   [&](const If &choice) {
                     for (const Arm &arm : choice.arms)
                       visitBody(arm.body);
                     // A bare `if` in an `else` counts as more arms.
                     const Stmt &otherwise = program[choice.otherwise];
                     if (otherwise.as<If>() && otherwise.before.empty() && otherwise.after.empty())
                       visitParts(otherwise);
                     else
                       visitBody(choice.otherwise);
                   },
                   [&](const Sequence &sequence) {
                     for (StmtId item : sequence.items)
                       visit(item);
                   },
                   [](const OneOf<Skip, Abort, Assign, Test, Print, Invalid> auto &) {},
               },
               stmt.node);
  }

  const Program &program;
  llvm::DenseMap<ExprId, ExprId> conclusions; ///< By their premises.
  uint32_t point = 0;                         ///< Numbers the places between statements.

  std::string code;
  std::set<std::string> declared;
  std::set<std::tuple<uint32_t, Claim, std::string>> claims;
  std::set<std::pair<std::string, std::string>> entailments;
};

} // namespace

bool isSameProgram(const Program &left, const Program &right) {
  return Outline(left) == Outline(right);
}

} // namespace imp
