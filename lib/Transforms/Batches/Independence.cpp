// Finds whether a loop's iterations are independent, and writes the loop of a batch.
#include "Stages.h"

#include "imp/Analysis/Liveness.h"

#include "Loops.h"

#include "llvm/ADT/DenseSet.h"

namespace imp::transforms {

using namespace core;

Expr Draft::number(const Integer &value) const {
  Expr expr = factory().number(value);
  expr.intMode = intMode;
  return expr;
}

VarId Draft::addVariable(const std::string &name) {
  scalar.scratch.push_back(false);
  return scalar.code.add(
      {name + "." + std::to_string(scalar.code.variables.size()), Type::Word, Role::Temporary});
}

VarId Draft::addInput(const std::string &name, Expr value) {
  inputs.push_back({addVariable(name), std::move(value)});
  return inputs.back().variable;
}

namespace {

/// Gives the variables that iterations pass on, and that have no role.
std::vector<VarId> findRoles(const Uses &uses, Draft &draft) {
  draft.guards = conjunctsOf(draft.loop().guard);
  std::vector<VarId> carried;
  for (llvm::BitVector live = liveOnEntry(draft.scalar.code); unsigned index : live.set_bits()) {
    auto variable = VarId(index);
    auto finds = [&](auto find) { return find(variable, uses, draft); };
    if (!uses[variable].sites.empty() &&
        llvm::none_of(std::array{findInduction, findSum, findGenerator, findExtreme}, finds))
      carried.push_back(variable);
  }
  return carried;
}

/// What stands in the way, or "". A callee reads the top level's variables where they are kept.
std::string checkCalls(const Program &program, const Uses &uses, const Draft &draft) {
  constexpr size_t mostCallees = 32;
  llvm::SetVector<ProcedureId> callees = effectsOf(uses.loop).callees;
  llvm::SetVector<VarId> shared;
  for (size_t next = 0; next < callees.size(); ++next) {
    if (next == mostCallees)
      return "it calls too many procedures";
    const Procedure &callee = program[callees[next]];
    std::optional<VarId> changed;
    walk(callee.body, [&](const Stmt &stmt) {
      if (const auto *store = stmt.as<Store>())
        changed = store->array();
    });
    Effects effects = effectsOf(callee.body);
    for (VarId variable : effects.assigned)
      if (!program[variable].owner && !program[variable].shape.isArray())
        changed = variable;
    if (changed)
      return "it calls '" + callee.name + "', which assigns '" + program[*changed].name + "'";
    callees.set_union(effects.callees);
    shared.set_union(effects.mentioned);
  }
  walk(uses.loop, [&](const Stmt &stmt) {
    if (const auto *call = stmt.as<Call>())
      for (VarId reference : call->references)
        if (uses.storedArrays.contains(reference))
          shared.insert(draft.scalar.outerOf(reference));
  });
  for (auto [index, variable] : llvm::enumerate(draft.scalar.outer))
    if (shared.contains(variable) &&
        (!uses[VarId(index)].sites.empty() || uses.storedArrays.contains(VarId(index))))
      return "it assigns " + draft.quoted(VarId(index)) + ", which a procedure that it calls uses";
  return "";
}

/// Prefers a counter that the guard bounds. Where there is none at all, it adds one.
void chooseCounter(const Uses &uses, Draft &draft, Block &prologue) {
  std::optional<Bound> bound;
  bool hasCounter = false;
  for (const Induction &induction : draft.inductions) {
    const Node &step = draft.findInput(induction.step).root();
    if (bound || step.kind != Node::Kind::Word || step.word == 0 ||
        !Interval::signedBits(32).has(step.word))
      continue;
    bound = findBound(induction.variable, uses, draft.guards);
    if (bound && !holds(bound->op, step.word > 0 ? -1 : 1))
      bound.reset();
    if (bound || !std::exchange(hasCounter, true)) {
      hasCounter = true;
      draft.counter = induction.variable;
      draft.step = step.word;
    }
  }
  if (!hasCounter) {
    draft.counter = draft.addVariable("turn");
    draft.inductions.push_back({draft.counter, draft.addInput("step", draft.number(1))});
  }
  if (!bound)
    return;
  draft.includesBound = holds(bound->op, 0);
  draft.bound = draft.addInput("bound", bound->value);
  draft.guards.erase(draft.guards.begin() + static_cast<ptrdiff_t>(bound->conjunct));
  // It tells how the counter stands to the bound, where the body computes with both.
  if (const Node &root = bound->value.root();
      root.kind == Node::Kind::Variable && uses[root.variable].reads > 0) {
    Comparison op = bound->op != Comparison::Neq ? bound->op
                    : draft.step > 0             ? Comparison::Less
                                                 : Comparison::Greater;
    prologue.push_back({Test{
        Claim::Assume, compare(draft.factory().variable(draft.counter), op, bound->value), true}});
  }
}

/// Gives the flag of the variables that every iteration assigns.
VarId findLastValues(const Uses &uses, llvm::function_ref<bool(VarId)> isObserved, Draft &draft) {
  std::vector<VarId> withRoles = draft.outputs();
  VarId always = draft.addVariable("flag");
  for (auto [index, outer] : llvm::enumerate(draft.scalar.outer)) {
    auto variable = VarId(index);
    const std::vector<Site> &sites = uses[variable].sites;
    if (sites.empty() || llvm::is_contained(withRoles, variable) ||
        draft.scalar.isScratch(variable) || !isObserved(outer))
      continue;
    bool isSure =
        llvm::any_of(sites, [&](const Site &site) { return uses.isOnEveryIteration(site); });
    draft.lastValues.push_back({variable, isSure ? always : draft.addVariable("flag")});
  }
  return always;
}

/// Copies the body with its flags and tests.
struct BodyWriter {
  Stmt like(const Stmt &original, decltype(Stmt::node) node) const {
    return {std::move(node), original.range, true, original.id};
  }

  void addTests(const std::multimap<const Stmt *, Condition> &conditions, const Stmt &stmt,
                Block &out) const {
    for (const auto &entry : llvm::make_range(conditions.equal_range(&stmt)))
      out.push_back(like(stmt, Test{Claim::Assume, entry.second}));
  }

  /// `raised` has the flags that are sure to be set already.
  void write(const Block &block, llvm::DenseSet<VarId> raised, Block &out) const {
    for (const Stmt &stmt : block) {
      if (isForLanes && draft.isGate(stmt))
        continue;
      addTests(draft.preconditions, stmt, out);
      Stmt copy = stmt;
      std::vector<const Block *> originals;
      forEachBlock(stmt, [&](const Block &inner) { originals.push_back(&inner); });
      const Block **original = originals.data();
      forEachBlock(copy, [&](Block &inner) {
        inner.clear();
        write(**original++, raised, inner);
      });
      out.push_back(std::move(copy));
      forEachNamedVariable(
          stmt, [](VarId) {},
          [&](VarId variable) {
            if (std::optional<VarId> flag = draft.flagOf(variable);
                flag && raised.insert(*flag).second)
              out.push_back(like(stmt, Assign{{{*flag, draft.number(1)}}}));
          });
      // Lanes keep their sums small in another way.
      if (!isForLanes)
        addTests(draft.postconditions, stmt, out);
    }
  }

  const Draft &draft;
  bool isForLanes;
};

WordCode writeCode(const Draft &draft, Block body, VarId always, bool isForLanes) {
  const Stmt &original = draft.scalar.loop();
  BodyWriter writer{draft, isForLanes};
  auto inMode = [&](Expr expr) {
    expr.intMode = draft.intMode;
    return expr;
  };
  Expr counter = inMode(draft.factory().variable(draft.counter));
  for (const Condition &guard : draft.guards)
    if (!guard.isConstant(true))
      body.push_back({Test{Claim::Assume, guard}});
  body.push_back({Assign{{{always, draft.number(1)}}}});
  for (Stmt &stmt : body)
    stmt = writer.like(original, std::move(stmt.node));
  writer.write(original.as<Loop>()->body, {always}, body);
  if (indexOf(draft.counter) >= draft.scalar.outer.size())
    body.push_back(writer.like(
        original, Assign{{{draft.counter,
                           draft.factory().binary(counter, ArithmeticOp::Add, draft.number(1))}}}));
  walk(body, [&](Stmt &stmt) {
    for (const Sum &sum : isForLanes ? ArrayRef(draft.sums) : ArrayRef<Sum>())
      forEachOwnExpr(stmt, [&](Expr &expr) { expr = expr.with(sum.variable, draft.number(0)); });
  });

  const WordCode &from = draft.scalar;
  WordCode code{.code = {from.code.variables},
                .outer = from.outer,
                .routine = from.routine,
                .scratch = from.scratch,
                .hasCalls = !effectsOf(body).callees.empty(),
                .windows = from.windows};
  Condition guard = compare(counter, draft.step > 0 ? Comparison::Leq : Comparison::Geq,
                            inMode(draft.factory().variable(draft.last)));
  code.code.body.push_back(
      {Loop{std::move(guard), std::move(body)}, original.range, false, original.id});
  if (!isForLanes)
    hoistIndexChecks(code, code.code.body);
  return code;
}

/// Forgets the roles, whose sites lie in code that is about to change.
void restart(Draft &draft) {
  draft.scalar.code.variables.resize(draft.scalar.outer.size());
  draft.scalar.scratch.resize(draft.scalar.outer.size());
  Draft fresh{{.scalar = std::move(draft.scalar), .rare = std::move(draft.rare)},
              draft.intMode,
              draft.divMode};
  draft = std::move(fresh);
}

/// Gives what stands in the way, or "".
std::string removeCarried(Draft &draft) {
  for (;;) {
    Uses uses(draft.scalar.code);
    std::vector<VarId> carried = findRoles(uses, draft);
    if (carried.empty())
      return "";
    auto isSeldom = [&](VarId variable) { return isSeldomAssigned(variable, uses); };
    std::string obstacle =
        draft.quoted(*(llvm::all_of(carried, isSeldom) ? carried.begin()
                                                       : llvm::find_if_not(carried, isSeldom))) +
        " carries a value from one turn to the next";
    size_t before = draft.rare.size();
    llvm::copy_if(carried, std::back_inserter(draft.rare), isSeldom);
    auto isRare = [&](const Stmt &stmt) {
      return llvm::any_of(bindingsOf(stmt), [&](const Binding &it) {
        return llvm::is_contained(draft.rare, it.variable);
      });
    };
    restart(draft);
    if (draft.rare.size() == before || speculate(draft.loop().body, isRare))
      return obstacle;
  }
}

} // namespace

BatchPlan findIndependence(const WordVersions &context, const Stmt &loop, Routine routine,
                           llvm::function_ref<bool(VarId)> isObserved) {
  auto refuse = [](std::string obstacle) { return BatchPlan{.obstacle = std::move(obstacle)}; };
  Draft draft;
  draft.scalar.routine = routine;
  copyLoop(context, loop, draft.scalar);
  draft.intMode = context.options.meaning.intMode;
  draft.divMode = context.options.meaning.divMode;
  if (effectsOf(loop).usesGas)
    return refuse("it counts gas");
  if (speculate(draft.loop().body, [](const Stmt &stmt) { return stmt.as<Print>(); }))
    return refuse("every turn prints");
  if (std::string obstacle = removeCarried(draft); !obstacle.empty())
    return refuse(obstacle);
  if (draft.inductions.empty() && draft.generators.empty())
    return refuse("it has no counter");

  Uses uses(draft.scalar.code);
  if (std::string obstacle = checkCalls(context.program, uses, draft); !obstacle.empty())
    return refuse(obstacle);
  if (std::optional<VarId> array = findWindows(uses, draft))
    return refuse("two turns may use the same element of " + draft.quoted(*array));
  Block prologue;
  chooseCounter(uses, draft, prologue);
  draft.count = draft.addVariable("count");
  draft.last = draft.addVariable("last");
  VarId always = findLastValues(uses, isObserved, draft);
  if (draft.scalar.code.variables.size() > ImpMostSlots)
    return refuse("it has too many variables");
  walk(loop, [&](const Stmt &stmt) {
    if (const auto *inner = stmt.as<Loop>(); inner && inner->hasShortcut && &stmt != &loop)
      draft.shortcuts.push_back((&stmt)[-1].id);
  });
  walk(uses.loop, [&](const Stmt &stmt) { draft.skipsShortcuts |= draft.isGate(stmt); });
  draft.lanes = writeCode(draft, prologue, always, true);
  draft.scalar = writeCode(draft, prologue, always, false);
  return {std::move(static_cast<BatchLoop &>(draft))};
}

} // namespace imp::transforms
