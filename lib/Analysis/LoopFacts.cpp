// Statements and loops. Each pass over a loop overwrites its facts, and the last one starts from
// ranges that hold on every iteration.
//
// The last pass relies on the ranges that earlier ones found, so those must hold whatever code is
// made. Only the last may therefore add a test before a loop and learn from it.
#include "AbstractState.h"

#include "imp/Core/Effects.h"
#include "imp/Core/Walk.h"

#include <map>

namespace imp::analysis {
namespace {

using core::Stmt;

enum class Pass : uint8_t { Search, Last };

/// The join of the states that have left each open scope.
using Exits = std::map<core::Label, AbstractState>;

void analyseBlock(const core::Block &block, AbstractState &state, LoopFacts &facts, Exits &exits,
                  Pass pass);

/// The states of one iteration.
struct Iteration {
  AbstractState inBody; ///< Where the body begins.
  AbstractState next;   ///< Back at the head.
  AbstractState exit;
};

/// Moves a bound that does not hold to the next of few thresholds, so that the search is short.
/// The middle ones keep what matters most to division: the sign, and 32 bits. A value that
/// changes its sign keeps its magnitude.
Interval widen(Interval range, Interval seen, Interval limit) {
  if (seen.low < range.low)
    range.low = seen.low >= 0 ? 0 : seen.low == -range.high ? seen.low : limit.low;
  if (seen.high > range.high)
    range.high = seen.high <= UINT32_MAX ? UINT32_MAX : limit.high;
  return meet(range, limit);
}

class LoopAnalysis {
public:
  LoopAnalysis(const Stmt &stmt, const AbstractState &entry, LoopFacts &facts, Exits &exits)
      : head(entry), loop(*stmt.as<core::Loop>()), own(facts[stmt]), entry(entry), facts(facts),
        limit(facts.limits.values), exits(exits), earlierExits(exits) {}

  /// Finds `head` by widening and then narrowing, and leaves the facts for it.
  Iteration findFixedPoint() {
    // Each round analyses the inner loops anew, so the time is exponential in these.
    constexpr int mostWidenings = 6;
    constexpr int mostNarrowings = 2;
    for (VarId variable : own.assigned)
      head.assign(variable, entry.ranges[variable]);
    Iteration iteration = iterate(head);
    auto holds = [&](VarId variable) {
      return iteration.next.ranges[variable].within(head.ranges[variable]);
    };
    for (int round = 1; iteration.next.isReachable && !llvm::all_of(own.assigned, holds); ++round) {
      for (VarId variable : own.assigned)
        head.ranges[variable] =
            round < mostWidenings
                ? widen(head.ranges[variable], iteration.next.ranges[variable], limit)
                : limit;
      iteration = iterate(head);
    }
    for (int round = 0; round < mostNarrowings && narrow(iteration); ++round)
      iteration = iterate(head);
    return iteration;
  }

  Iteration run(Pass pass) {
    Iteration iteration = findFixedPoint();
    own.tests.clear();
    own.mostIterations = iteration.inBody.isReachable ? boundIterations(iteration) : 0;
    if (pass == Pass::Last && own.isInnermost && dividesDown()) {
      if (std::optional<Wide> count = unroll())
        own.mostIterations = count;
      iteration = iterate(head);
    }
    bool isNarrower =
        own.mostIterations && iteration.inBody.isReachable && !loop.startsInBody && boundSums(pass);
    if (isNarrower || (pass == Pass::Last && !own.isInnermost))
      iteration = iterate(head, pass);
    own.canIterate = iteration.next.isReachable;
    own.head.clear();
    for (VarId variable : own.assigned)
      own.head.push_back({variable, head.ranges[variable]});
    return iteration;
  }

  /// What holds at the head on every iteration.
  AbstractState head;

private:
  Iteration iterate(const AbstractState &start, Pass pass = Pass::Search) {
    exits = earlierExits;
    if (loop.startsInBody) {
      AbstractState state = start;
      analyseBlock(loop.body, state, facts, exits, pass);
      Outcomes guard = analyseCondition(loop.guard, state, facts);
      return {start, std::move(guard.whenTrue), std::move(guard.whenFalse)};
    }
    Outcomes guard = analyseCondition(loop.guard, start, facts);
    Iteration iteration{guard.whenTrue, guard.whenTrue, std::move(guard.whenFalse)};
    analyseBlock(loop.body, iteration.next, facts, exits, pass);
    return iteration;
  }

  /// Visits the target and the value of each assignment in the body that may run.
  void forEachAssignment(llvm::function_ref<void(VarId, const NodeFacts &)> visit) const {
    walk(loop.body, [&](const Stmt &stmt) {
      if (facts[stmt].isReached)
        for (const auto &[variable, value] : bindingsOf(stmt))
          visit(variable, facts[value].root());
    });
  }

  /// At the head, a variable has its first value or one that an assignment gave it. Unlike the
  /// ranges after an iteration, this also narrows a variable that only some iterations assign.
  bool narrow(const Iteration &iteration) {
    Ranges given = entry.ranges;
    forEachAssignment([&](VarId variable, const NodeFacts &value) {
      given[variable] = hull(given[variable], value.range);
    });
    walk(loop.body, [&](const Stmt &stmt) {
      if (stmt.as<core::Call>())
        forEachNamedVariable(
            stmt, [](VarId) {}, [&](VarId result) { given[result] = Interval::words(); });
    });
    bool changed = false;
    for (VarId variable : own.assigned) {
      Interval next =
          iteration.next.isReachable ? iteration.next.ranges[variable] : Interval::none();
      Interval range =
          meet(meet(head.ranges[variable], given[variable]), hull(entry.ranges[variable], next));
      changed |= range != head.ranges[variable];
      head.ranges[variable] = range;
    }
    return changed;
  }

  /// A variable that moves one way on every iteration, within a range, bounds their number.
  std::optional<Wide> boundIterations(const Iteration &iteration) const {
    std::optional<Wide> bound = facts.limits.iterations;
    for (VarId variable : own.assigned) {
      std::optional<Interval> growth = facts.growthOf(variable, loop.body);
      if (!growth || growth->has(0))
        continue;
      Interval range = iteration.inBody.ranges[variable];
      Wide count = (range.high - range.low) / (growth->low > 0 ? growth->low : -growth->high) + 1;
      bound = std::min(count, bound.value_or(count));
    }
    return bound;
  }

  /// Whether the loop divides a variable down, and so may end within 64 iterations.
  bool dividesDown() const {
    bool found = false;
    walk(loop.body, [&](const Stmt &stmt) {
      for (const auto &[variable, value] : bindingsOf(stmt))
        found |= value.root().is(ArithmeticOp::Div) && value.nodes[0].reads(variable);
    });
    return found;
  }

  /// Follows the iterations one by one. If the loop must end within so few, that bounds even what
  /// grows by a factor on each, as a number does while its digits are reversed.
  std::optional<Wide> unroll() {
    constexpr int wordBits = 64;
    AbstractState present = entry;
    AbstractState seen = entry;
    for (int count = 1; count <= wordBits; ++count) {
      AbstractState next = iterate(present).next;
      if (!next.isReachable) {
        for (VarId variable : own.assigned)
          head.ranges[variable] = meet(head.ranges[variable], seen.ranges[variable]);
        return count;
      }
      if (next.ranges == present.ranges)
        break;
      seen.join(next);
      present = std::move(next);
    }
    return std::nullopt;
  }

  /// A sum over a bounded number of iterations stays near where it began, or was reset to. One test
  /// before the loop, that it begins far enough from the ends of a word, replaces a check on every
  /// iteration.
  bool boundSums(Pass pass) {
    const Interval reach{limit.low / 2, limit.high / 2 + 1};
    bool changed = false;
    for (VarId variable : own.assigned) {
      Interval resets = Interval::none();
      std::optional<Interval> growth = facts.growthOf(variable, loop.body);
      if (!growth)
        growth = facts.growthOf(variable, loop.body, &resets);
      bool isChecked = false;
      forEachAssignment([&](VarId target, const NodeFacts &value) {
        isChecked |= target == variable && value.mayOverflow;
      });
      if (!growth || !isChecked)
        continue;
      Interval total = *growth * Interval{0, *own.mostIterations};
      if (!total.within(reach))
        continue;
      // The analysis does not know that the last iteration has no next, so it needs room for one.
      Interval margin = hull(total, total + *growth);
      Interval room{limit.low - margin.low, limit.high - margin.high};
      Interval start = meet(entry.ranges[variable], room);
      bool needsTest = start != entry.ranges[variable];
      if (start.isEmpty() || !resets.within(room) || (needsTest && pass != Pass::Last))
        continue;
      if (needsTest)
        own.tests.push_back({variable, start});
      head.ranges[variable] = meet(head.ranges[variable], hull(start, resets) + total);
      changed = true;
    }
    return changed;
  }

  const core::Loop &loop;
  StmtFacts &own;
  const AbstractState entry;
  LoopFacts &facts;
  const Interval limit;
  Exits &exits;
  const Exits earlierExits;
};

void analyseStmt(const Stmt &stmt, AbstractState &state, LoopFacts &facts, Exits &exits,
                 Pass pass) {
  auto analyseValues = [&] {
    forEachOwnExpr(stmt, [&](const core::Expr &expr) { analyseExpr(facts[expr], state); });
    forEachOwnExpr(stmt, [&](const core::Expr &expr) { learnFromIndices(facts[expr], state); });
  };
  auto analyseIf = [&](const core::If &choice) {
    AbstractState after{.isReachable = false};
    for (const core::Arm &arm : choice.arms) {
      Outcomes guard = analyseCondition(arm.guard, state, facts);
      analyseBlock(arm.body, guard.whenTrue, facts, exits, pass);
      after.join(guard.whenTrue);
      state = std::move(guard.whenFalse);
    }
    analyseBlock(choice.otherwise, state, facts, exits, pass);
    after.join(state);
    state = std::move(after);
  };
  auto forget = [&](VarId variable) {
    const core::Variable &result = (*facts.code)[variable];
    if (!result.shape.isArray())
      state.assign(variable, result.bounds ? rangeOf(result) : Interval::words());
  };
  std::visit(Overloaded{
                 [](const OneOf<core::Charge, core::Specification> auto &) {},
                 [&](const OneOf<core::Abort, core::Fail, core::BuiltinCall> auto &) {
                   state.isReachable = false;
                 },
                 [&](const core::Assign &assign) {
                   analyseValues();
                   for (const core::Binding &binding : assign.bindings)
                     state.assign(binding.variable, facts[binding.value].root().range);
                 },
                 [&](const OneOf<core::Print, core::Store> auto &) { analyseValues(); },
                 [&](const core::Call &) {
                   analyseValues();
                   forEachNamedVariable(stmt, [](VarId) {}, forget);
                 },
                 [&](const core::Test &test) {
                   state = analyseCondition(test.condition, state, facts).whenTrue;
                 },
                 analyseIf,
                 [&](const core::Loop &) {
                   state = LoopAnalysis(stmt, state, facts, exits).run(pass).exit;
                 },
                 [&](const core::Scope &scope) {
                   exits[scope.label] = {.isReachable = false};
                   analyseBlock(scope.body, state, facts, exits, pass);
                   state.join(exits.extract(scope.label).mapped());
                 },
                 [&](const core::Exit &exit) {
                   if (auto scope = exits.find(exit.label); scope != exits.end())
                     scope->second.join(state);
                   state.isReachable = false;
                 },
             },
             stmt.node);
}

void analyseBlock(const core::Block &block, AbstractState &state, LoopFacts &facts, Exits &exits,
                  Pass pass) {
  for (const Stmt &stmt : block) {
    facts[stmt].isReached = state.isReachable;
    if (state.isReachable)
      analyseStmt(stmt, state, facts, exits, pass);
    else
      walk(stmt, [&](const Stmt &inner) { facts[inner].isReached = false; });
  }
}

} // namespace

LoopFacts::LoopFacts(const core::Program &code, Limits limits) : code(&code), limits(limits) {
  walk(code.body, [&](const Stmt &stmt) {
    StmtFacts &own = statements[&stmt];
    forEachOwnExpr(
        stmt, [&](const core::Expr &expr) { expressions.try_emplace(&expr, expr, limits.values); });
    if (const auto *loop = stmt.as<core::Loop>()) {
      core::Effects effects = effectsOf(loop->body);
      llvm::copy_if(effects.assigned, std::back_inserter(own.assigned),
                    [&](VarId variable) { return !code[variable].shape.isArray(); });
      own.isInnermost = !effects.hasLoop;
    }
  });
}

Ranges LoopFacts::findInvariant(const Stmt &loop, const Ranges &entry) {
  Exits exits;
  LoopAnalysis analysis(loop, {entry}, *this, exits);
  analysis.findFixedPoint();
  return analysis.head.ranges;
}

void LoopFacts::analyse(const Ranges &entry) {
  AbstractState state{entry};
  Exits exits;
  analyseBlock(code->body, state, *this, exits, Pass::Last);
}

} // namespace imp::analysis
