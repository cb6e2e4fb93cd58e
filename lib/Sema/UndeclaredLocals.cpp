// Courses disagree on whether an undeclared name in a procedure is its own or the outer one. It is
// taken as its own only if it is used as scratch: read somewhere, and written before every read.
#include "Analysis.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::sema {
namespace {

/// Definite assignment. A loop needs one pass, since what is written stays written.
class EarlyReads {
public:
  EarlyReads(const Program &program, ArrayRef<VarId> variables)
      : places(variables.size()), program(program), written(variables.size()) {
    for (auto [index, variable] : llvm::enumerate(variables))
      bits[variable] = index;
  }

  void visit(StmtId id) {
    const Stmt &stmt = program[id];
    std::visit(Overloaded{
                   [&](const OneOf<Skip, Assign, Test, Print, Invoke> auto &) { visitOwn(stmt); },
                   [&](const OneOf<Abort, Return, Throw> auto &) {
                     visitOwn(stmt);
                     written.set();
                   },
                   [&](const OneOf<Sequence, For> auto &) {
                     forEachChild(stmt, [&](StmtId child) { visit(child); });
                   },
                   [&](const If &choice) { visitIf(choice); },
                   [&](const While &loop) { visitLoop(loop, Guard::First); },
                   [&](const Repeat &repeat) {
                     visitLoop(*program[repeat.loop].as<While>(), Guard::Last);
                   },
                   [&](const Block &block) {
                     // A nested procedure may be called at once.
                     for (ProcedureId nested : block.procedures) {
                       llvm::SaveAndRestore unchanged(written);
                       visit(program[nested].body);
                     }
                     visit(block.body);
                   },
                   [&](const Jump &jump) {
                     if (jump.kind != Jump::Kind::Halt && exits)
                       (jump.kind == Jump::Kind::Break ? exits->atBreak : exits->atContinue) &=
                           written;
                     written.set();
                   },
                   [&](const Try &attempt) {
                     llvm::BitVector other = written;
                     visit(attempt.body);
                     std::swap(written, other);
                     visit(attempt.handler);
                     written &= other;
                   },
                   [](const Invalid &) {},
               },
               stmt.node);
  }

  /// For each variable, a place that may read it before it is written.
  std::vector<std::optional<SourceRange>> places;

private:
  enum class Guard : uint8_t { First, Last };
  struct Exits {
    llvm::BitVector atBreak, atContinue;
  };

  void write(VarId variable) {
    if (auto bit = bits.find(variable); bit != bits.end())
      written.set(bit->second);
  }

  void visitOwn(const Stmt &stmt) {
    forEachOwnExpr(stmt, [&](ExprId expr) { visit(expr); });
    for (const Binding &binding : bindingsOf(stmt))
      if (!binding.element)
        write(binding.variable);
  }

  void visitIf(const If &choice) {
    llvm::BitVector after(written.size(), true);
    for (const Arm &arm : choice.arms) {
      visit(arm.guard);
      llvm::SaveAndRestore unchanged(written);
      visit(arm.body);
      after &= written;
    }
    visit(choice.otherwise);
    written &= after;
  }

  void visitLoop(const While &loop, Guard guard) {
    Exits own{llvm::BitVector(written.size(), true), llvm::BitVector(written.size(), true)};
    llvm::SaveAndRestore inside(exits, &own);
    auto testGuard = [&] {
      visit(loop.guard);
      if (program[loop.guard].kind != ExprKind::True)
        own.atBreak &= written;
    };
    if (guard == Guard::First)
      testGuard();
    visit(loop.body);
    written &= own.atContinue;
    if (loop.step)
      visit(*loop.step);
    if (guard == Guard::Last)
      testGuard();
    written = own.atBreak;
  }

  void visitCall(const Expr &call) {
    llvm::SmallVector<VarId, 2> results;
    for (auto [parameter, argument] : llvm::zip(program[call.callee].parameters, call.operands)) {
      if (parameter.mode == Parameter::Mode::Result && program[argument].kind == ExprKind::Variable)
        results.push_back(program[argument].variable);
      else
        visit(argument);
    }
    for (VarId variable : results)
      write(variable);
  }

  /// Storing an element keeps the others, so it counts as a read.
  void visit(ExprId id) {
    const Expr &expr = program[id];
    if (expr.kind == ExprKind::Call)
      return visitCall(expr);
    if (expr.hasVariable())
      if (auto bit = bits.find(expr.variable);
          bit != bits.end() && !written[bit->second] && !places[bit->second])
        places[bit->second] = expr.nameRange;
    bool maySkip = expr.kind == ExprKind::Logic || expr.kind == ExprKind::Conditional;
    std::optional<llvm::BitVector> certain;
    forEachOperand(expr, [&](ExprId operand) {
      visit(operand);
      if (certain)
        written = *certain;
      else if (maySkip)
        certain = written;
    });
  }

  const Program &program;
  llvm::DenseMap<VarId, unsigned> bits;
  llvm::BitVector written; ///< On every path to here; all, where there is none.
  Exits *exits = nullptr;
};

} // namespace

void checkUndeclaredLocals(const Analysis &analysis, const Scoping &scoping) {
  const Program &program = analysis.program;
  if (program.procedures.empty())
    return;
  llvm::DenseMap<VarId, SourceRange> firstMention;
  llvm::DenseMap<std::pair<ProcedureId, StringRef>, VarId> undeclared;
  for (const Occurrence &each : scoping.occurrences) {
    const Variable &variable = program[*each.variable];
    if (each.use != Use::InSpecification)
      firstMention.try_emplace(*each.variable, each.range);
    if (!each.binder && variable.owner)
      undeclared[{*variable.owner, variable.name}] = *each.variable;
  }
  auto findOuter = [&](const Variable &local, ProcedureId owner) -> std::optional<VarId> {
    for (auto up = scoping.parents[indexOf(owner)]; up; up = scoping.parents[indexOf(*up)])
      if (auto outer = undeclared.find({*up, local.name}); outer != undeclared.end())
        return outer->second;
    std::optional<VarId> outer = program.find(local.name);
    return outer && program[*outer].role == Role::Code ? outer : std::nullopt;
  };

  for (auto [index, procedure] : llvm::enumerate(program.procedures)) {
    llvm::SmallVector<VarId> locals, outers;
    for (VarId id : procedure.variables)
      if (program[id].role == Role::Local && !program[id].declared)
        if (std::optional<VarId> outer = findOuter(program[id], ProcedureId(index))) {
          locals.push_back(id);
          outers.push_back(*outer);
        }
    if (locals.empty())
      continue;
    EarlyReads reads(program, locals);
    reads.visit(procedure.body);
    for (auto [id, outer, early] : llvm::zip(locals, outers, reads.places)) {
      const Variable &local = program[id];
      if (!early && local.firstRead)
        continue;
      std::optional<ProcedureId> owner = program[outer].owner;
      std::string place = owner ? quoteForMessage(program[*owner].name) : "the main program";
      analysis.diagnostics.error(
          "ambiguous-scope", early.value_or(firstMention.lookup(id)),
          quoteForMessage(local.name) + " may be local to " + quoteForMessage(procedure.name) +
              ", or the variable of " + place,
          (owner ? "declare it in " + place : "write 'global " + local.name + "' in the body") +
              " to share it, or 'var " + local.name + "' in the body to make it local");
      analysis.diagnostics.note(firstMention.lookup(outer), "this is the variable of " + place);
    }
  }
}

} // namespace imp::sema
