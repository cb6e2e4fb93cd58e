// Arguments that go by reference. A call may not have two names for a variable that it assigns, so
// copying in and out means the same as sharing, and an engine may do either.
//
// Only a variable that is both passed by reference and reached from inside a procedure needs the
// call graph. Those are traced through it 64 at a time, so memory stays in proportion.
#include "Analysis.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"

#include <set>

namespace imp::sema {
namespace {

/// A variable or an element that a call is given as a reference or a result.
struct Passing {
  const Expr *call;
  const Expr *argument;
  const Parameter *parameter;
};

/// A procedure's own use of a variable that it does not own.
struct OuterUse {
  ProcedureId procedure;
  SourceRange range;
  bool assigns;
};

class ReferenceChecker : Analysis {
public:
  explicit ReferenceChecker(const Analysis &analysis)
      : Analysis(analysis), callers(program.procedures.size()) {}

  void run() {
    auto look = [&](const Expr &expr) {
      if (expr.kind == ExprKind::Call)
        addPassings(expr);
    };
    forEachExprOfCode(program, [&](ExprId id) { walk(program, id, look); });
    markAssigned();
    for (ArrayRef<Passing> rest = passings; !rest.empty();) {
      ArrayRef<Passing> own =
          rest.take_while([&](const Passing &each) { return each.call == rest.front().call; });
      checkAmong(own);
      rest = rest.drop_front(own.size());
    }
    for (const Passing &passing : passings)
      byVariable[passing.argument->variable].push_back(&passing);
    for (uint32_t index = 0; index < program.procedures.size(); ++index)
      findOuterUses(ProcedureId(index));
    rankProcedures();
    std::vector<VarId> shared;
    for (const auto &[variable, uses] : outerUses)
      shared.push_back(variable);
    for (size_t first = 0; first < shared.size(); first += 64)
      checkOuterUses(ArrayRef(shared).drop_front(first).take_front(64));
  }

private:
  using Mode = Parameter::Mode;

  static bool isPlace(const Expr &expr) {
    return expr.kind == ExprKind::Variable || expr.kind == ExprKind::Element;
  }

  bool mayAssign(const Parameter &parameter) const {
    return parameter.mode == Mode::Result ||
           (parameter.mode == Mode::Reference && program[parameter.variable].assigned);
  }

  void addPassings(const Expr &call) {
    if (!seen.insert(&call).second)
      return;
    for (auto [parameter, id] : llvm::zip(program[call.callee].parameters, call.operands)) {
      const Expr &argument = program[id];
      if (parameter.mode == Mode::Value)
        continue;
      if (isPlace(argument)) {
        passings.push_back({&call, &argument, &parameter});
      } else if (parameter.mode == Mode::Result || !argument.shape.isArray()) {
        diagnostics.error("expected-variable", argument.range,
                          quoted(call.nameRange) + " gives a value back through " +
                              quoted(parameter.nameRange) + ", so this must be a variable",
                          "assign it to a variable, and pass that");
        diagnostics.note(parameter.nameRange, "the parameter is declared here");
      }
    }
  }

  /// What is passed to a parameter that is assigned is assigned too, and may be a parameter.
  void markAssigned() {
    llvm::DenseMap<VarId, llvm::SmallVector<VarId, 1>> arguments;
    llvm::SmallVector<VarId> pending;
    for (const Passing &passing : passings) {
      if (mayAssign(*passing.parameter))
        pending.push_back(passing.argument->variable);
      else
        arguments[passing.parameter->variable].push_back(passing.argument->variable);
    }
    while (!pending.empty())
      if (VarId next = pending.pop_back_val(); !std::exchange(program[next].assigned, true))
        llvm::append_range(pending, arguments[next]);
  }

  bool report(const Passing &passing, const llvm::Twine &hint) {
    if (!reported.insert(passing.call).second)
      return false;
    diagnostics.error("aliased-argument", passing.argument->range,
                      quoted(passing.argument->nameRange) + " would have two names in " +
                          quoted(passing.call->nameRange) + ", which may assign it",
                      hint);
    return true;
  }

  /// Two elements of one array may go together, as in `swap(a[i], a[j])`.
  void checkAmong(ArrayRef<Passing> ofOneCall) {
    // An earlier argument of each kind: whole or an element, and assigned or not.
    llvm::SmallDenseMap<VarId, std::array<const Passing *, 4>> earlier;
    for (const Passing &passing : ofOneCall) {
      bool isWhole = passing.argument->kind == ExprKind::Variable;
      bool assigns = mayAssign(*passing.parameter);
      auto &kinds = earlier[passing.argument->variable];
      for (const Passing *other : kinds)
        if (other && (isWhole || other->argument->kind == ExprKind::Variable) &&
            (assigns || mayAssign(*other->parameter)) &&
            report(passing, "pass a copy in one of the two places"))
          diagnostics.note(other->argument->range, "it is passed here too");
      kinds[(isWhole ? 2 : 0) + (assigns ? 1 : 0)] = &passing;
    }
  }

  void findOuterUses(ProcedureId id) {
    auto add = [&](VarId variable, SourceRange range, bool assigns) {
      if (program[variable].owner != id && byVariable.contains(variable))
        outerUses[variable].push_back({id, range, assigns});
    };
    walk(program, program[id].body, [&](StmtId stmt) {
      for (const Binding &binding : bindingsOf(program[stmt]))
        add(binding.variable, binding.nameRange, true);
    });
    walkProcedure(program, program[id], [&](const Expr &expr) {
      if (expr.hasVariable())
        add(expr.variable, expr.nameRange, false);
      if (expr.kind != ExprKind::Call)
        return;
      callers[indexOf(expr.callee)].push_back(id);
      for (auto [parameter, argument] : llvm::zip(program[expr.callee].parameters, expr.operands))
        if (isPlace(program[argument]) && mayAssign(parameter))
          add(program[argument].variable, program[argument].nameRange, true);
    });
  }

  /// Callees come before their callers, but for recursion: the reverse of the order in which a
  /// search along `callers` finishes.
  void rankProcedures() {
    auto count = static_cast<uint32_t>(callers.size());
    ranks.resize(count);
    std::vector<bool> isEntered(count);
    std::vector<std::pair<uint32_t, size_t>> path;
    for (uint32_t start = 0, rank = count; start < count; ++start) {
      if (!isEntered[start])
        path.emplace_back(start, 0);
      while (!path.empty()) {
        auto &[procedure, edge] = path.back();
        isEntered[procedure] = true;
        if (edge == callers[procedure].size()) {
          ranks[procedure] = --rank;
          path.pop_back();
        } else if (uint32_t caller = indexOf(callers[procedure][edge++]); !isEntered[caller]) {
          path.emplace_back(caller, 0);
        }
      }
    }
  }

  /// What a call does to the variables of one batch, a bit for each.
  struct Reach {
    uint64_t uses = 0, assigns = 0;
    uint64_t owns = 0; ///< A call has its own of these, and leaves the caller's alone.
  };

  std::vector<Reach> trace(ArrayRef<VarId> batch) {
    std::vector<Reach> reach(callers.size());
    std::set<std::pair<uint32_t, ProcedureId>> pending;
    auto add = [&](ProcedureId id, uint64_t uses, uint64_t assigns) {
      Reach &own = reach[indexOf(id)];
      if ((((uses & ~own.uses) | (assigns & ~own.assigns)) & ~own.owns) == 0)
        return;
      own.uses |= uses & ~own.owns;
      own.assigns |= assigns & ~own.owns;
      pending.emplace(ranks[indexOf(id)], id);
    };
    for (auto [index, variable] : llvm::enumerate(batch)) {
      uint64_t bit = uint64_t{1} << index;
      if (std::optional<ProcedureId> owner = program[variable].owner)
        reach[indexOf(*owner)].owns |= bit;
      for (const OuterUse &use : outerUses[variable])
        add(use.procedure, bit, use.assigns ? bit : 0);
    }
    while (!pending.empty()) {
      uint32_t callee = indexOf(pending.extract(pending.begin()).value().second);
      for (ProcedureId caller : callers[callee])
        add(caller, reach[callee].uses, reach[callee].assigns);
    }
    return reach;
  }

  void checkOuterUses(ArrayRef<VarId> batch) {
    std::vector<Reach> reach = trace(batch);
    for (auto [index, variable] : llvm::enumerate(batch)) {
      for (const Passing *passing : byVariable[variable]) {
        const Reach &ofCall = reach[indexOf(passing->call->callee)];
        bool assigns = mayAssign(*passing->parameter);
        if (((assigns ? ofCall.uses : ofCall.assigns) >> index & 1) != 0 &&
            report(*passing, "pass a copy, or let the procedure use its parameter alone"))
          noteOuterUse(*passing, assigns);
      }
    }
  }

  /// Shows a use in the callee itself, if there is one. Only the first errors are shown.
  void noteOuterUse(const Passing &passing, bool anyUseCounts) {
    if (reported.size() > 32)
      return;
    const OuterUse *best = nullptr;
    for (const OuterUse &use : outerUses[passing.argument->variable])
      if ((anyUseCounts || use.assigns) && (!best || use.procedure == passing.call->callee))
        best = &use;
    if (best)
      diagnostics.note(best->range, quoteForMessage(program[best->procedure].name) +
                                        " uses it under its own name");
  }

  std::vector<Passing> passings; ///< Those of one call are together.
  llvm::DenseMap<VarId, llvm::SmallVector<const Passing *, 1>> byVariable;
  llvm::MapVector<VarId, llvm::SmallVector<OuterUse, 1>> outerUses;
  std::vector<llvm::SmallVector<ProcedureId, 2>> callers;
  std::vector<uint32_t> ranks;
  llvm::DenseSet<const Expr *> seen, reported;
};

} // namespace

void checkReferences(const Analysis &analysis) {
  if (!analysis.program.procedures.empty())
    ReferenceChecker(analysis).run();
}

} // namespace imp::sema
