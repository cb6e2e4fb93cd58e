// --check-specs: specifications become synthetic statements, so that no engine knows of them.
#include "imp/AST/Walk.h"
#include "imp/Sema/Sema.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringSet.h"

namespace imp {
namespace {

using Statements = llvm::SmallVector<StmtId, 4>;

class Instrumenter {
public:
  Instrumenter(Program &program, Diagnostics &diagnostics, ArrayRef<std::string> inputs)
      : program(program), diagnostics(diagnostics) {
    for (StringRef input : inputs)
      givenNames.insert(input.split('=').first);
  }

  void run() {
    Statements items;
    for (const Clause &clause : program.contract)
      if (clause.claim == Claim::Requires)
        bindGhosts(clause.expr, items);
    addTests(program.contract, Claim::Requires, items);
    items.push_back(rewrite(program.body));
    addTests(program.contract, Claim::Ensures, items);
    items.insert(items.begin(), prologue.begin(), prologue.end());
    program.body = sequence(items, program[program.body].range);
  }

private:
  ExprId variable(VarId id, SourceRange range) {
    return program.add(Expr{.kind = ExprKind::Variable, .range = range, .variable = id});
  }

  ExprId compare(ExprId left, BinaryOp op, ExprId right, SourceRange range) {
    return program.add(Expr{.kind = ExprKind::Compare,
                            .range = range,
                            .first = left,
                            .links = program.keep<Link>(Link{op, right, range})});
  }

  StmtId assign(VarId target, ExprId value, SourceRange range) {
    return program.add(Stmt{Assign{program.keep<Binding>(Binding{target, value})}, range, true});
  }

  StmtId test(const Clause &clause, ExprId condition) {
    return program.add(Stmt{Test{clause.claim, condition}, clause.range, true});
  }

  StmtId sequence(ArrayRef<StmtId> items, SourceRange range) {
    return items.size() == 1 ? items.front()
                             : program.add(Stmt{Sequence{program.keep(items)}, range});
  }

  /// A variable of the specifications alone that nothing has been said of yet.
  bool isNewGhost(const Expr &expr) const {
    return (expr.kind == ExprKind::Variable || expr.kind == ExprKind::Old) &&
           program[expr.variable].role == Role::Ghost && !ghosts.contains(indexOf(expr.variable));
  }

  bool hasNewGhost(ExprId root) const {
    bool found = false;
    walk(program, root, [&](const Expr &expr) { found |= isNewGhost(expr); });
    return found;
  }

  /// For each conjunct `a = X` or `X = a` of a precondition, X is `a` unless an input says
  /// otherwise.
  void bindGhosts(ExprId formula, Statements &out) {
    const Expr &expr = program[formula];
    if (expr.kind == ExprKind::Logic && expr.links.front().op == Connective::And) {
      bindGhosts(expr.first, out);
      for (const Link &link : expr.links)
        bindGhosts(link.operand, out);
    } else if (expr.kind == ExprKind::Compare && expr.links.front().op == Comparison::Eq) {
      ExprId ghost = expr.first;
      ExprId value = expr.links.front().operand;
      if (!isNewGhost(program[ghost]))
        std::swap(ghost, value);
      if (!isNewGhost(program[ghost]) || hasNewGhost(value))
        return;
      VarId id = program[ghost].variable;
      VarId holder = program.addFresh(program[id].name, Role::Hidden);
      ExprId given = variable(id, expr.range);
      Arm unset{compare(given, Comparison::Eq, program.addNumeral(0, expr.range), expr.range),
                assign(holder, translate(value), expr.range)};
      out.push_back(program.add(
          Stmt{If{program.keep<Arm>(unset), assign(holder, given, expr.range)}, expr.range, true}));
      ghosts[indexOf(id)] = holder;
    }
  }

  VarId initialValueOf(VarId id, SourceRange range) {
    auto [entry, isNew] = initialValues.try_emplace(indexOf(id));
    if (isNew) {
      entry->second = program.addFresh("old." + program[id].name, Role::Hidden);
      prologue.push_back(assign(entry->second, variable(id, range), range));
    }
    return entry->second;
  }

  /// A copy that reads hidden variables in place of old values and ghosts.
  ExprId translate(ExprId id) {
    Expr expr = program[id];
    if (expr.kind == ExprKind::Variable || expr.kind == ExprKind::Old) {
      if (isNewGhost(expr)) {
        const std::string &name = program[expr.variable].name;
        if (!givenNames.contains(name))
          diagnostics.warning(expr.range,
                              "'" + name +
                                  "' is not in the code, so it is tested as 0 unless it is given",
                              "give it as an input, such as " + name + "=5");
        ghosts[indexOf(expr.variable)] = expr.variable;
      }
      if (auto ghost = ghosts.find(indexOf(expr.variable)); ghost != ghosts.end())
        return variable(ghost->second, expr.range);
      if (expr.kind == ExprKind::Old)
        return variable(initialValueOf(expr.variable, expr.range), expr.range);
    }
    if (!expr.hasFirst())
      return id;
    expr.first = translate(expr.first);
    llvm::SmallVector<Link, 2> links(expr.links);
    for (Link &link : links)
      link.operand = translate(link.operand);
    expr.links = program.keep<Link>(links);
    return program.add(expr);
  }

  std::optional<ExprId> testable(const Clause &clause) {
    if (!contains(program, clause.expr, ExprKind::Forall) &&
        !contains(program, clause.expr, ExprKind::Exists))
      return translate(clause.expr);
    diagnostics.warning(clause.range, "this specification is not tested: it has a quantifier",
                        "'imp verify' can prove it");
    return std::nullopt;
  }

  void addTests(ArrayRef<Clause> clauses, Claim claim, Statements &out) {
    for (const Clause &clause : clauses)
      if (clause.claim == claim)
        if (std::optional<ExprId> condition = testable(clause))
          out.push_back(test(clause, *condition));
  }

  /// Invariants are tested before the loop, into `entry`, and after each turn. A measure must not
  /// be negative when a turn starts, and must be smaller when it ends.
  While rewriteLoop(While loop, SourceRange range, Statements &entry) {
    Statements turn;
    Statements ending;
    addTests(loop.clauses, Claim::Invariant, ending);
    // Compiled code resumes a statement by its id, so each place needs a node of its own.
    for (StmtId shared : ending)
      entry.push_back(program.add(Stmt(program[shared])));
    for (const Clause &clause : loop.clauses) {
      std::optional<ExprId> measure =
          clause.claim == Claim::Decreases ? testable(clause) : std::nullopt;
      if (!measure)
        continue;
      VarId holder = program.addFresh("measure", Role::Hidden);
      ExprId before = variable(holder, clause.range);
      turn.push_back(assign(holder, *measure, clause.range));
      turn.push_back(test(clause, compare(before, Comparison::Geq,
                                          program.addNumeral(0, clause.range), clause.range)));
      ending.push_back(test(clause, compare(*measure, Comparison::Less, before, clause.range)));
    }
    turn.push_back(loop.body);
    llvm::append_range(turn, ending);
    return {loop.guard, sequence(turn, range), loop.clauses};
  }

  /// A Repeat runs one body for the first turn and the later ones, so the tests go inside it,
  /// and a flag spares the first turn, which precedes the loop, the tests of the measures.
  StmtId rewriteRepeat(const Repeat &repeat, SourceRange range, Statements &entry) {
    While loop = *program[repeat.loop].as<While>();
    loop.body = rewrite(repeat.body);
    Statements turn{loop.body};
    addTests(loop.clauses, Claim::Invariant, turn);
    for (const Clause &clause : loop.clauses) {
      std::optional<ExprId> measure =
          clause.claim == Claim::Decreases ? testable(clause) : std::nullopt;
      if (measure)
        addRepeatMeasure(clause, *measure, entry, turn);
    }
    loop.body = sequence(turn, range);
    program[repeat.loop].node = loop;
    return loop.body;
  }

  void addRepeatMeasure(const Clause &clause, ExprId measure, Statements &entry, Statements &turn) {
    SourceRange range = clause.range;
    VarId holder = program.addFresh("measure", Role::Hidden);
    VarId started = program.addFresh("started", Role::Hidden);
    ExprId zero = program.addNumeral(0, range);
    auto onLaterTurns = [&](ExprId condition) {
      return test(
          clause,
          program.add(Expr{.kind = ExprKind::Logic,
                           .range = range,
                           .first = compare(variable(started, range), Comparison::Eq, zero, range),
                           .links = program.keep<Link>(Link{Connective::Or, condition, range})}));
    };
    entry.push_back(assign(started, zero, range));
    turn.insert(turn.begin(),
                onLaterTurns(compare(variable(holder, range), Comparison::Geq, zero, range)));
    turn.push_back(
        onLaterTurns(compare(measure, Comparison::Less, variable(holder, range), range)));
    turn.push_back(assign(holder, measure, range));
    turn.push_back(assign(started, program.addNumeral(1, range), range));
  }

  /// Rewrites the statement's children in place, and gives it with its own tests around it.
  StmtId rewrite(StmtId id) {
    Stmt &stmt = program[id];
    Statements items;
    addTests(stmt.before, Claim::Assertion, items);
    if (const auto *list = stmt.as<Sequence>()) {
      Statements parts(list->items);
      for (StmtId &part : parts)
        part = rewrite(part);
      stmt.node = Sequence{program.keep<StmtId>(parts)};
    } else if (const auto *choice = stmt.as<If>()) {
      llvm::SmallVector<Arm, 2> arms(choice->arms);
      for (Arm &arm : arms)
        arm.body = rewrite(arm.body);
      stmt.node = If{program.keep<Arm>(arms), rewrite(choice->otherwise)};
    } else if (const auto *loop = stmt.as<While>()) {
      stmt.node = rewriteLoop({loop->guard, rewrite(loop->body), loop->clauses}, stmt.range, items);
    } else if (const auto *repeat = stmt.as<Repeat>()) {
      stmt.node = Repeat{rewriteRepeat(*repeat, stmt.range, items), repeat->loop};
    }
    items.push_back(id);
    addTests(stmt.after, Claim::Assertion, items);
    return sequence(items, stmt.range);
  }

  Program &program;
  Diagnostics &diagnostics;
  llvm::StringSet<> givenNames;
  Statements prologue;
  /// The variable that holds each ghost, and each old value.
  llvm::DenseMap<uint32_t, VarId> ghosts;
  llvm::DenseMap<uint32_t, VarId> initialValues;
};

} // namespace

void instrumentSpecifications(Program &program, Diagnostics &diagnostics,
                              ArrayRef<std::string> inputs) {
  Instrumenter(program, diagnostics, inputs).run();
}

} // namespace imp
