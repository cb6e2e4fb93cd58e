// Comparing programs by an outline that leaves out what formatting may change: which statement
// an assertion is attached to, its order among its neighbours, and any `{ true }`.
#include "imp/AST/PrinterParts.h"
#include "imp/AST/Walk.h"
#include "imp/Format/Formatter.h"

#include "llvm/ADT/DenseMap.h"

#include <set>

namespace imp {
namespace {

/// The printer's text, and which variable or procedure each name stands for. Those that are local
/// are numbered as they appear.
class Transcript : public PrintSink {
public:
  explicit Transcript(const Program &program) : program(program) {}

  void write(Piece /*piece*/, StringRef piece) override { text += piece; }

  void enter(ExprId id) override {
    if (program[id].hasVariable())
      mention(program[id].variable);
    if (program[id].kind == ExprKind::Call)
      text += "<" + std::to_string(numberOf(callees, program[id].callee)) + ">";
  }

  void enter(StmtId id) override {
    for (const Binding &binding : bindingsOf(program[id]))
      mention(binding.variable);
  }

  void mention(VarId id) {
    const Variable &variable = program[id];
    text += "<" + spellType(program, variable.shape) + (variable.shape.isTotal ? " total" : "");
    if (variable.role == Role::Local)
      text += std::to_string(numberOf(locals, id));
    text += ">";
  }

  std::string text;

private:
  template <class Id>
  static unsigned numberOf(llvm::DenseMap<Id, unsigned> &numbers, Id id) {
    return numbers.try_emplace(id, numbers.size()).first->second;
  }

  const Program &program;
  llvm::DenseMap<VarId, unsigned> locals;
  llvm::DenseMap<ProcedureId, unsigned> callees;
};

class Outline {
public:
  explicit Outline(const Program &program) : program(program), tree(program), code(program) {
    print(tree, program.body, code);
    for (const Procedure &procedure : program.procedures) {
      if (procedure.isNested)
        continue;
      printHead(tree, procedure, code, {});
      for (const Parameter &parameter : procedure.parameters)
        code.mention(parameter.variable);
      code.text += procedure.isDefinition ? " = " : " is ";
      print(tree, procedure.body, code);
    }
    for (uint32_t i = 0; i < program.variableCount(); ++i)
      if (const Variable &variable = program[VarId(i)];
          variable.declared && variable.role == Role::Code)
        declared.insert(spellType(program, variable.shape) + " " + variable.name);
    forEachClause(program, [&](const Clause &clause) {
      isTotal |= clause.isTotal;
      if (!clause.premise)
        return;
      conclusions[*clause.premise] = clause.expr;
      entailments.emplace(toString(program, *clause.premise), toString(program, clause.expr));
    });
    add(program.contract);
    visit(program.body);
    for (const Procedure &procedure : program.procedures) {
      ++point;
      add(procedure.contract);
      visitBody(procedure.body);
    }
  }

  bool operator==(const Outline &other) const {
    return code.text == other.code.text && declared == other.declared && claims == other.claims &&
           entailments == other.entailments && isTotal == other.isTotal;
  }

private:
  void add(Claim claim, ExprId expr) {
    if (program[expr].kind == ExprKind::True && claim != Claim::Invariant)
      return;
    Transcript formula(program);
    print(tree, expr, formula);
    claims.emplace(point, claim, std::move(formula.text));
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
    std::visit(
        Overloaded{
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
            [&](const For &loop) { visitParts(program[loop.loop]); },
            [&](const OneOf<Block, Try> auto &) {
              forEachChild(stmt, [&](StmtId child) { visitBody(child); });
            },
            [](const OneOf<Skip, Abort, Assign, Test, Print, Invoke, Return, Jump, Throw> auto &) {
            },
            [](const Invalid &) {},
        },
        stmt.node);
  }

  const Program &program;
  Overlay tree;
  llvm::DenseMap<ExprId, ExprId> conclusions; ///< By their premises.
  uint32_t point = 0;                         ///< Numbers the places between statements.

  Transcript code;
  std::set<std::string> declared;
  std::set<std::tuple<uint32_t, Claim, std::string>> claims;
  std::set<std::pair<std::string, std::string>> entailments;
  bool isTotal = false;
};

} // namespace

bool isSameProgram(const Program &left, const Program &right) {
  return Outline(left) == Outline(right);
}

} // namespace imp
