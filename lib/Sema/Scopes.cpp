// Static scope. One walk finds the binder of each name that has one, and the callee of each call.
// Variables and procedures have their names apart.
#include "Analysis.h"

#include "imp/AST/PrinterParts.h"
#include "imp/Support/Typos.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/Support/SaveAndRestore.h"

#include <map>

namespace imp::sema {
namespace {

/// The declarations of the constructs that the walk is in. Of those that have come into force at
/// an offset, the latest is the innermost.
class Scopes {
public:
  /// `binder` is null for `global x`.
  void declare(StringRef name, uint32_t visibleFrom, Binder *binder) {
    InForce &inForce = byName[name];
    added.emplace_back(&inForce, inForce.emplace(visibleFrom, binder));
  }

  std::optional<Binder *> find(StringRef name, uint32_t offset) const {
    auto entry = byName.find(name);
    if (entry == byName.end())
      return std::nullopt;
    auto later = entry->second.upper_bound(offset);
    return later == entry->second.begin() ? std::nullopt : std::optional(std::prev(later)->second);
  }

  size_t mark() const { return added.size(); }
  void leave(size_t mark) {
    for (; added.size() > mark; added.pop_back())
      added.back().first->erase(added.back().second);
  }

private:
  using InForce = std::multimap<uint32_t, Binder *>;
  llvm::StringMap<InForce> byName;
  std::vector<std::pair<InForce *, InForce::iterator>> added;
};

class ScopeFinder : Analysis {
public:
  explicit ScopeFinder(const Analysis &analysis)
      : Analysis(analysis), isWellFormed(!diagnostics.hasErrors()), visited(program.exprCount()) {
    found.occurrences.reserve(program.exprCount() / 2 + program.stmtCount());
    found.parents.resize(program.procedures.size());
    found.homes.resize(program.procedures.size());
  }

  Scoping run() {
    for (Declaration &declaration : program.declarations)
      for (Declared &name : declaration.names)
        found.occurrences.push_back({name.range, Use::Declare, &name.variable});
    std::vector<ProcedureId> outermost;
    for (auto [index, procedure] : llvm::enumerate(program.procedures)) {
      program.procedureNames.insert(procedure.name);
      if (!procedure.isNested)
        outermost.push_back(ProcedureId(index));
    }
    define(outermost);
    visit(program.body);
    for (const Clause &clause : program.contract)
      visit(clause.expr, Use::InSpecification);
    if (root)
      visit(*root, Use::Read);
    settleBareNames();
    return std::move(found);
  }

private:
  // Variables

  Binder *bind(StringRef name, SourceRange range, VarId &variable, Role role = Role::Local) {
    Binder *binder = &found.binders.emplace_back(Binder{name, role, current});
    found.occurrences.push_back({range, Use::Declare, &variable, binder});
    return binder;
  }

  Binder *declare(SourceRange range, uint32_t visibleFrom, VarId &variable,
                  Role role = Role::Local) {
    Binder *binder = bind(spelling(range), range, variable, role);
    scopes.declare(binder->name, visibleFrom, binder);
    declaredAt[range.begin] = binder;
    return binder;
  }

  /// Gives the list of their variables, with `spare` more places at its end.
  llvm::MutableArrayRef<VarId> declareAll(ArrayRef<Declared> names, size_t spare = 0) {
    auto locals = Arena::edit(program.keep<VarId>(std::vector<VarId>(names.size() + spare)));
    for (auto [name, local] : llvm::zip(Arena::edit(names), locals)) {
      Binder *binder = declare(name.range, name.visibleFrom, name.variable);
      found.occurrences.push_back({name.range, Use::Declare, &local, binder});
    }
    return locals;
  }

  Occurrence lookUp(SourceRange range, Use use, VarId &variable) const {
    Occurrence occurrence{range, use, &variable, hidden, false, current};
    if (isEmpty(range) || (found.binders.empty() && !current))
      return occurrence;
    occurrence.binder = declaredAt.lookup(range.begin);
    if (occurrence.binder && occurrence.binder->owner == current)
      return occurrence;
    StringRef name = spelling(range);
    std::optional<Binder *> binder = scopes.find(name, range.begin);
    occurrence.binder = binder.value_or(nullptr);
    occurrence.saysGlobal = binder && !*binder;
    if (result && name == "result" && (!occurrence.binder || occurrence.binder->owner != current))
      occurrence.binder = result;
    return occurrence;
  }

  /// Only a parameter has a value when its call begins. In `old(a[i])`, any other local and a
  /// quantified variable are as they are now.
  void settleOld(Expr &expr, const Binder &binder) {
    bool existedThen =
        binder.role == Role::Local && (binder.isParameter || binder.owner != current);
    if (existedThen || (expr.kind != ExprKind::Old && !expr.isOld))
      return;
    bool standsAlone = expr.kind != ExprKind::Old || expr.range != expr.nameRange;
    if (binder.role == Role::Local && standsAlone)
      diagnostics.error("misplaced-old", expr.range,
                        quoteForMessage(binder.name) + " is local, so it has no old value",
                        "copy the value to another variable before it changes");
    if (expr.kind == ExprKind::Old)
      expr.kind = ExprKind::Variable;
  }

  void visitName(Expr &expr, Use use) {
    Occurrence occurrence = lookUp(expr.nameRange, use, expr.variable);
    if (occurrence.binder) {
      settleOld(expr, *occurrence.binder);
    } else if (use != Use::Assign && !occurrence.saysGlobal && !procedures.empty() &&
               (expr.kind == ExprKind::Variable || expr.kind == ExprKind::Old)) {
      if (auto callee = findProcedure(spelling(expr.nameRange));
          callee && program[*callee].parameters.empty() && !program[*callee].resultNames.empty())
        return bareNames.push_back({&expr, *callee, occurrence});
    }
    found.occurrences.push_back(occurrence);
  }

  /// A function with no parameters is called by its name alone, unless that is a variable there.
  void settleBareNames() {
    if (bareNames.empty())
      return;
    using Key = std::pair<std::optional<ProcedureId>, StringRef>;
    auto keyOf = [&](const Occurrence &each) {
      return Key(each.procedure ? found.homes[indexOf(*each.procedure)] : std::nullopt,
                 spelling(each.range));
    };
    std::map<Key, SourceRange> variables;
    for (const Occurrence &each : found.occurrences)
      if (!each.binder && (each.use == Use::Assign || each.use == Use::Declare))
        variables.emplace(keyOf(each), each.range);
    for (auto [expr, callee, occurrence] : bareNames) {
      auto variable = variables.find(keyOf(occurrence));
      if (variable == variables.end()) {
        expr->isOld = expr->kind == ExprKind::Old;
        expr->kind = ExprKind::Call;
        expr->callee = callee;
        continue;
      }
      found.occurrences.push_back(occurrence);
      // The notations that have `return` call with brackets.
      if (!isWellFormed || (program[callee].needsReturn && !program[callee].isDefinition))
        continue;
      diagnostics.error("duplicate-definition", occurrence.range,
                        quoted(occurrence.range) + " is both a function and a variable",
                        "rename one of them");
      diagnostics.note(program[callee].nameRange, "the function is defined here");
      diagnostics.note(variable->second, "this is the variable");
    }
  }

  // Procedures

  std::optional<ProcedureId> findProcedure(StringRef name) const {
    auto entry = procedures.find(name);
    if (entry == procedures.end() || entry->second.empty())
      return std::nullopt;
    return entry->second.back();
  }

  void reportTwice(SourceRange second, SourceRange first, StringRef what) {
    if (!isWellFormed)
      return;
    diagnostics.error("duplicate-definition", second, quoted(second) + " is " + what + " twice",
                      "rename one of them");
    diagnostics.note(first, "the other is here");
  }

  void define(ArrayRef<ProcedureId> ids) {
    llvm::SmallDenseMap<StringRef, SourceRange> seen;
    for (ProcedureId id : ids) {
      const Procedure &procedure = program[id];
      if (auto [first, isNew] = seen.try_emplace(procedure.name, procedure.nameRange); !isNew)
        reportTwice(procedure.nameRange, first->second, "defined");
      procedures[procedure.name].push_back(id);
    }
    for (ProcedureId id : ids)
      visit(id);
  }

  /// Gives the binder of the result, if there is exactly one.
  Binder *declareHead(Procedure &procedure) {
    llvm::SmallDenseMap<StringRef, SourceRange> seen;
    auto checkIsNew = [&](SourceRange range) {
      if (auto [first, isNew] = seen.try_emplace(spelling(range), range); !isNew)
        reportTwice(range, first->second, "declared");
    };
    uint32_t begin = procedure.range.begin;
    for (Parameter &parameter : procedure.parameters) {
      checkIsNew(parameter.nameRange);
      declare(parameter.nameRange, begin, parameter.variable)->isParameter = true;
    }
    Binder *binder = nullptr;
    procedure.results.resize(procedure.resultNames.size());
    for (auto [name, variable] : llvm::zip(procedure.resultNames, procedure.results)) {
      if (isEmpty(name.range)) {
        binder = bind("result", procedure.nameRange, name.variable);
      } else {
        checkIsNew(name.range);
        binder = declare(name.range, begin, name.variable);
      }
      found.occurrences.push_back({procedure.nameRange, Use::Declare, &variable, binder});
    }
    for (SourceRange name : procedure.globals) {
      if (auto first = seen.find(spelling(name)); first != seen.end())
        reportTwice(name, first->second, "declared");
      scopes.declare(spelling(name), begin, nullptr);
    }
    return procedure.results.size() == 1 ? binder : nullptr;
  }

  void visit(ProcedureId id) {
    Procedure &procedure = program[id];
    bool shares =
        procedure.isDefinition || (procedure.parameters.empty() && procedure.resultNames.empty());
    found.parents[indexOf(id)] = current;
    if (!shares || current)
      found.homes[indexOf(id)] = shares ? found.homes[indexOf(*current)] : id;

    llvm::SaveAndRestore inside(current, std::optional(id));
    size_t mark = scopes.mark();
    Binder *onlyResult = declareHead(procedure);
    for (const Clause &clause : procedure.contract) {
      llvm::SaveAndRestore named(result, clause.claim == Claim::Ensures ? onlyResult : nullptr);
      visit(clause.expr, Use::InSpecification);
    }
    visit(procedure.body);
    scopes.leave(mark);
  }

  void reportUnknown(Expr &call) {
    call.kind = ExprKind::Invalid;
    if (!isWellFormed)
      return;
    StringRef name = spelling(call.nameRange);
    std::string hint = "define it; or write '[...]' to index an array, or '*' to multiply";
    // Each guess looks at every procedure, and only the first errors are shown.
    if (--guessesLeft >= 0)
      for (const Procedure &known : program.procedures) {
        if (known.name == name)
          hint = "the one of that name is local to another block";
        else if (isTypoOf(name, known.name) || name.equals_insensitive(known.name))
          hint = "did you mean '" + known.name + "'?";
      }
    diagnostics.error("unknown-procedure", call.nameRange,
                      "there is no procedure or function " + quoteForMessage(name), hint);
  }

  // Statements and expressions

  void visitTargets(ArrayRef<Binding> bindings) {
    llvm::SmallDenseMap<StringRef, bool, 4> isWhole;
    for (Binding &binding : Arena::edit(bindings)) {
      SourceRange range = binding.element ? program[*binding.element].nameRange : binding.nameRange;
      found.occurrences.push_back(lookUp(range, Use::Assign, binding.variable));
      if (binding.element)
        visit(*binding.element, Use::Assign);
      if (bindings.size() == 1)
        return;
      auto [entry, isNew] = isWhole.try_emplace(spelling(range), !binding.element);
      if (!isNew && (entry->second || !binding.element))
        diagnostics.error("duplicate-target", range,
                          quoteForMessage(entry->first) + " is assigned twice at once");
    }
  }

  void visitChildren(const Stmt &stmt) {
    forEachChild(stmt, [&](StmtId child) { visit(child); });
  }

  void visitLoop(For &loop, const Stmt &stmt) {
    ArrayRef<Binding> start = bindingsOf(program[loop.start]);
    bool hasHidden = !start.empty() && isEmpty(start.back().nameRange);
    auto locals = declareAll(loop.names, hasHidden);
    loop.locals = locals;
    llvm::SaveAndRestore inside(hidden);
    if (hasHidden) {
      // No name that a program can write has a dot.
      std::string name =
          start.size() > 1 ? spelling(start.front().nameRange).str() + ".bound" : "loop.turns";
      hidden = bind(program.keep(name), stmt.range, locals.back());
    }
    visitChildren(stmt);
  }

  void visit(StmtId id) {
    Stmt &stmt = program[id];
    visitTargets(bindingsOf(stmt));
    forEachOwnExpr(stmt, [&](ExprId expr) { visit(expr, Use::Read); });
    forEachOwnClause(stmt, [&](const Clause &clause) { visit(clause.expr, Use::InSpecification); });
    size_t mark = scopes.mark();
    std::visit(
        Overloaded{
            [&](For &loop) { visitLoop(loop, stmt); },
            [&](Block &block) {
              block.locals = declareAll(block.names);
              if (isReturnOfMain(program, stmt))
                found.binders.back().name = "main.result";
              define(block.procedures);
              visit(block.body);
              for (ProcedureId procedure : block.procedures)
                procedures[program[procedure].name].pop_back();
            },
            [&](Try &attempt) {
              visit(attempt.body);
              if (!isEmpty(attempt.nameRange))
                declare(attempt.nameRange, attempt.nameRange.begin, attempt.caught.emplace());
              visit(attempt.handler);
            },
            [&](OneOf<Sequence, If, While, Repeat> auto &) { visitChildren(stmt); },
            [](OneOf<Skip, Abort, Assign, Test, Print, Invoke, Return, Jump, Throw> auto &) {},
            [](Invalid &) {},
        },
        stmt.node);
    scopes.leave(mark);
  }

  void visitArguments(const Expr &call, Use use) {
    ArrayRef<Parameter> parameters = program[call.callee].parameters;
    for (auto [index, argument] : llvm::enumerate(call.operands)) {
      bool isTarget = use == Use::Read && index < parameters.size() &&
                      parameters[index].mode == Parameter::Mode::Result;
      visit(argument, isTarget ? Use::Assign : use);
    }
  }

  /// `use` is that of its own variable; the indices of a target are read.
  void visit(ExprId id, Use use) {
    if (visited.test(indexOf(id)))
      return;
    visited.set(indexOf(id));
    Expr &expr = program[id];
    Use ofOperands = use == Use::Assign ? Use::Read : use;
    if (expr.kind == ExprKind::Call) {
      if (std::optional<ProcedureId> callee = findProcedure(spelling(expr.nameRange))) {
        expr.callee = *callee;
        return visitArguments(expr, ofOperands);
      }
      if (!makeBuiltIn(*this, expr))
        reportUnknown(expr);
    }
    size_t mark = scopes.mark();
    if (expr.isQuantifier())
      declare(expr.nameRange, expr.nameRange.begin, expr.variable, Role::Bound);
    else if (expr.hasVariable())
      visitName(expr, use);
    forEachOperand(expr, [&](ExprId operand) { visit(operand, ofOperands); });
    scopes.leave(mark);
  }

  struct BareName {
    Expr *expr;
    ProcedureId callee;
    Occurrence occurrence;
  };

  /// After a syntax error, a definition may be missing only because it could not be read.
  bool isWellFormed;
  llvm::BitVector visited; ///< Expressions may be shared.
  Scoping found;
  Scopes scopes;
  llvm::DenseMap<uint32_t, Binder *> declaredAt;
  llvm::StringMap<llvm::SmallVector<ProcedureId, 1>> procedures; ///< Innermost last.
  std::vector<BareName> bareNames;
  std::optional<ProcedureId> current;
  Binder *hidden = nullptr; ///< Of the innermost For that has one.
  Binder *result = nullptr; ///< In a postcondition.
  int guessesLeft = 32;
};

} // namespace

Scoping findScopes(const Analysis &analysis) { return ScopeFinder(analysis).run(); }

} // namespace imp::sema
