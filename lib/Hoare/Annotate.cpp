// Writing the assertions that the calculus has found into the program.
//
// One that cannot be written where it belongs is left out, and the rules then find it again.
#include "Steps.h"

#include "imp/AST/Walk.h"

namespace imp::hoare {
namespace {

class Annotator {
public:
  Annotator(const Proof &proof, Program &program)
      : proof(proof), program(program), f(program, proof.options.meaning.divMode) {}

  void annotate(const Triple &triple) {
    visible.clear();
    if (triple.procedure)
      openProcedure(program[*triple.procedure]);
    Known last = visit(triple.procedure ? program[*triple.procedure].body : program.body,
                       f.same(triple.start, triple.pre) ? Known(triple.pre) : std::nullopt);
    if (triple.procedure)
      return;
    program.contract = {{Claim::Requires, asAssertion(triple.pre)},
                        {.claim = Claim::Ensures,
                         .expr = asAssertion(triple.post),
                         .range = {UINT32_MAX, UINT32_MAX},
                         .isTotal = proof.options.total}};
    // The postcondition says that already.
    Stmt &end = program[lastOf(program.body)];
    if (last && !end.after.empty() && f.same(end.after.back().expr, triple.post))
      end.after = end.after.drop_back();
  }

private:
  /// The assertion that has just been written, if no statement has followed it.
  using Known = std::optional<ExprId>;

  struct Visible {
    VarId variable;
    uint32_t from = 0;
  };

  void openProcedure(const Procedure &procedure) {
    llvm::DenseSet<VarId> inner;
    walk(program, procedure.body, [&](StmtId id) {
      if (const auto *block = program[id].as<Block>())
        inner.insert_range(block->locals);
      else if (const auto *loop = program[id].as<For>())
        inner.insert_range(loop->locals);
      else if (const auto *attempt = program[id].as<Try>(); attempt && attempt->caught)
        inner.insert(*attempt->caught);
    });
    if (procedure.needsReturn || procedure.isDefinition)
      inner.insert_range(procedure.results);
    for (VarId variable : procedure.variables)
      if (!inner.contains(variable) && program[variable].role == Role::Local)
        visible.push_back({variable});
  }

  bool canWrite(ExprId formula, uint32_t offset) {
    // Braces round `new int[n]` are read as a block.
    return !contains(program, formula, ExprKind::NewArray) &&
           llvm::all_of(f.namesIn(formula), [&](Name name) {
             const std::string &text = program[name.variable].name;
             for (const Visible &local : llvm::reverse(visible))
               if (local.from <= offset && program[local.variable].name == text)
                 return local.variable == name.variable;
             return program.find(text) == name.variable;
           });
  }

  /// Braces round a lone call or element would make a block.
  ExprId asAssertion(ExprId formula) {
    formula = readable(f, formula);
    return formOf(f[formula].kind).isFormula ? formula
                                             : f.binary(formula, Comparison::Eq, f.truth(true));
  }

  /// Adds an assertion to a row of them, unless it repeats the last.
  void write(std::vector<Clause> &row, Known &last, ExprId formula, uint32_t offset) {
    if ((last && f.same(*last, formula)) || !canWrite(formula, offset))
      return;
    ExprId written = asAssertion(formula);
    if (f.failed())
      return;
    row.push_back({Claim::Assertion, written, {offset, offset}});
    last = formula;
  }

  void keep(std::vector<Clause> &row, Known &last, ArrayRef<Clause> written) {
    for (const Clause &clause : proof.options.assertionsForget ? written : ArrayRef<Clause>()) {
      row.push_back({Claim::Assertion, clause.expr, clause.range});
      last = clause.expr;
    }
  }

  StmtId lastOf(StmtId id) const {
    while (program[id].after.empty() && program[id].as<Sequence>())
      id = program[id].as<Sequence>()->items.back();
    return id;
  }

  bool startsWithAssertion(StmtId id) const {
    const Stmt &stmt = program[id];
    if (!stmt.before.empty())
      return proof.options.assertionsForget;
    if (const auto *block = stmt.as<Block>())
      return startsWithAssertion(block->body);
    return stmt.as<Sequence>() && startsWithAssertion(stmt.as<Sequence>()->items.front());
  }

  /// A body starts with what is known there, and ends with what is due.
  void visitBody(StmtId id, Known given) {
    std::vector<Clause> row;
    Known last;
    if (given && !startsWithAssertion(id))
      write(row, last, *given, program[id].range.begin);
    last = visit(id, last);
    Stmt &stmt = program[id];
    llvm::append_range(row, stmt.before);
    stmt.before = program.keep<Clause>(row);
    const Stmt &end = program[lastOf(id)];
    if (end.as<Jump>() || end.as<Return>() || end.as<Throw>())
      return;
    row = stmt.after;
    write(row, last, proof.surroundings.at(id).after, stmt.range.end);
    stmt.after = program.keep<Clause>(row);
  }

  void visitBranches(const If &choice, Known known) {
    for (const Arm &arm : choice.arms) {
      auto guard = proof.guards.find(arm.guard);
      if (!known || guard == proof.guards.end()) {
        visitBody(arm.body, known);
        continue;
      }
      visitBody(arm.body, f.all({*known, guard->second.value}));
      known = f.all({*known, f.negation(guard->second.value)});
    }
    visitBody(choice.otherwise, known);
  }

  /// Gives what is known after it.
  Known visitLoop(StmtId id) {
    const LoopProof &found = proof.loops.at(id);
    While &loop = std::get<While>(program[id].node);
    std::vector<Clause> clauses = loop.clauses;
    for (Clause &clause : clauses)
      clause.premise.reset();
    if (!found.testsLast && !findClause(clauses, Claim::Invariant))
      clauses.insert(clauses.begin(), {Claim::Invariant, found.invariant});
    loop.clauses = program.keep<Clause>(clauses);
    visitBody(loop.body, found.turn);
    return found.breaks ? std::nullopt : found.exit;
  }

  void declare(ArrayRef<Declared> names) {
    for (const Declared &name : names)
      visible.push_back({name.variable, name.visibleFrom});
  }

  /// Whether the branches can start from what is known before the conditional.
  bool carriesOn(const If &choice, Known known) {
    return known && llvm::all_of(choice.arms, [&](const Arm &arm) {
             return f[arm.guard].kind == ExprKind::Choice || proof.guards.contains(arm.guard);
           });
  }

  Known visit(StmtId id, Known last) {
    Stmt &stmt = program[id];
    std::vector<Clause> row;
    keep(row, last, stmt.before);
    bool carries = stmt.as<If>() && carriesOn(*stmt.as<If>(), last);
    if (!stmt.as<Sequence>() && !stmt.as<Block>() && !carries)
      write(row, last, proof.surroundings.at(id).pre, stmt.range.begin);
    stmt.before = program.keep<Clause>(row);

    size_t outer = visible.size();
    Known exit;
    if (const auto *sequence = stmt.as<Sequence>()) {
      for (StmtId item : sequence->items)
        last = visit(item, last);
    } else {
      exit = visitParts(id, carries ? last : std::nullopt);
      last.reset();
    }
    visible.resize(outer);

    row.clear();
    if (exit)
      write(row, last, *exit, stmt.range.end);
    keep(row, last, stmt.after);
    stmt.after = program.keep<Clause>(row);
    return last;
  }

  Known visitParts(StmtId id, Known known) {
    const Stmt &stmt = program[id];
    if (const auto *choice = stmt.as<If>()) {
      visitBranches(*choice, known);
    } else if (const auto *block = stmt.as<Block>()) {
      declare(block->names);
      visit(block->body, std::nullopt);
    } else if (const auto *attempt = stmt.as<Try>()) {
      visitBody(attempt->body, std::nullopt);
      if (attempt->caught)
        visible.push_back({*attempt->caught});
      visitBody(attempt->handler, std::nullopt);
    } else if (const auto *loop = stmt.as<For>()) {
      declare(loop->names);
      return visitLoop(loop->loop);
    } else if (stmt.as<While>() || stmt.as<Repeat>()) {
      return visitLoop(stmt.as<While>() ? id : stmt.as<Repeat>()->loop);
    }
    return std::nullopt;
  }

  const Proof &proof;
  Program &program;
  Formulas f;
  std::vector<Visible> visible; ///< The locals in scope, outermost first.
};

} // namespace

Program annotate(const Proof &proof) {
  Program program = proof.program;
  Annotator annotator(proof, program);
  for (const Triple &triple : proof.triples)
    annotator.annotate(triple);
  return program;
}

} // namespace imp::hoare
