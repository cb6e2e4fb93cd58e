// Writes the code of a plan:
//
//   if GATE then
//     if START then k := as many iterations as the limits and the gas allow; the state after k
//   fi;
//   LOOP
//
// Every iteration that is jumped is known to end well. The loop itself meets whatever comes next:
// its own end, an error, the end of the gas, or no end at all.

#include "StmtBuilder.h"

#include <algorithm>

namespace imp::transforms {
namespace {

using core::Builtin;

class Writer {
public:
  Writer(Summarizer &summarizer, StmtBuilder &builder)
      : algebra(summarizer.algebra), options(summarizer.options), b(builder),
        iterations(b.iterations) {
    if (options.countsGas)
      b.bind(gasSymbol, gasLeft = b.scratch.get("gas"));
  }

  Block write(const Plan &plan) {
    // Short runs pay for all of the gate, so whatever can wait is tested behind it.
    if (plan.jumps.size() == 1 && !plan.repeats && plan.gate.size() == 1) {
      const Jump &jump = plan.jumps[0];
      Constraints gate = plan.gate[0].beyond(jump.start);
      Block rest =
          b.when(b.formula(jump.start.beyond(gate)), sequence({askGas(), writeJump(jump)}));
      return b.choose({{b.formula(gate), std::move(rest)}});
    }
    std::vector<core::Arm> arms;
    arms.reserve(plan.jumps.size());
    for (const Jump &jump : plan.jumps)
      arms.push_back({b.formula(jump.start), writeJump(jump)});
    Block round = sequence({askGas(), b.choose(std::move(arms))});
    return b.choose({{b.anyCase(plan.gate), plan.repeats ? repeat(round, plan) : round}});
  }

private:
  Block set(VarId variable, int value) { return b.assign(variable, b.number(value)); }
  static Polynomial read(VarId variable) { return Symbol::of(variable); }

  Block askGas() { return options.countsGas ? b.call(Builtin::GasLeft, gasLeft, {}) : Block(); }

  /// Jumps again and again, until none applies or too many in a row have been short.
  Block repeat(const Block &round, const Plan &plan) {
    VarId tries = b.scratch.get("tries");
    Block recount = b.choose({{b.compare(iterations, Comparison::Eq, 0), set(tries, 0)},
                              {b.compare(iterations, Comparison::Less, plan.worthwhile),
                               b.assign(tries, b.value(read(tries) - 1))}},
                             set(tries, plan.patience));
    return sequence(
        {set(tries, plan.patience), b.loop(b.compare(tries, Comparison::Greater, 0),
                                           sequence({set(iterations, 0), round, recount}))});
  }

  /// There is no bound on gas, or it pays for the iteration with this index and those before it.
  Condition paysThrough(const Jump &jump, const Polynomial &last) {
    std::vector<Constraints> cases(2);
    cases[0].require(gasSymbol, Comparison::Less);
    if (jump.gasLimit)
      cases[1].require(algebra.at(jump.gasLimit->value, last), Comparison::Geq);
    else
      cases[1].refute();
    return b.anyCase(cases);
  }

  Block writeJump(const Jump &jump) {
    Block checks;
    std::vector<Condition> passed;
    if (!jump.iteration->reads.empty()) {
      VarId allSet = b.scratch.get("m");
      std::vector<VarId> reads(jump.iteration->reads.begin(), jump.iteration->reads.end());
      checks = b.call(Builtin::AllSet, allSet, reads);
      passed.push_back(b.compare(allSet, Comparison::Neq, 0));
    }
    if (options.countsGas)
      passed.push_back(paysThrough(jump, 0));
    Block counting = jump.isStep ? set(iterations, 1) : count(jump);
    Block finish = update(jump);
    if (!jump.isStep && !jump.isAlwaysCounted())
      finish = b.when(b.compare(iterations, Comparison::Greater, 0), std::move(finish));
    return sequence({checks, b.when(allOf(std::move(passed)), sequence({counting, finish}))});
  }

  /// Leaves the iterations to jump, which are 0 if nothing ends the phase.
  Block count(const Jump &jump) {
    std::vector<IterationCount> counts = jump.counts;
    if (jump.gasCount)
      counts.push_back(*jump.gasCount);
    Block block = b.countIterations(counts);
    if (!jump.searched.empty() || jump.searchesForGas())
      llvm::append_range(block, search(jump));
    return block;
  }

  /// The cases in which some searched limit is sure to stop a search that has no upper bound.
  static std::vector<Constraints> searchEnds(const Jump &jump) {
    std::vector<Constraints> cases;
    for (const Limit &limit : jump.searched)
      for (const Polynomial &difference : ArrayRef(limit.differences).drop_front()) {
        Constraints falls;
        falls.require(difference, Comparison::Less);
        if (std::ranges::find(cases, falls) == cases.end())
          cases.push_back(std::move(falls));
      }
    if (jump.searchesForGas())
      cases.emplace_back().require(gasSymbol, Comparison::Geq);
    return cases;
  }

  // It tries the count first, then doubles from 1 and bisects. `low` iterations are always allowed,
  // and `high` are not; a `high` of 0 is not yet known. One iteration is allowed from the start.
  Block search(const Jump &jump) {
    VarId low = b.scratch.get("low");
    VarId high = b.scratch.get("high");
    Polynomial last = Polynomial(iterationsSymbol) - 1;
    Constraints kept;
    for (const Limit &limit : jump.searched)
      requireThrough(kept, limit, last);
    std::vector<Condition> allowed{b.formula(kept)};
    if (jump.searchesForGas())
      allowed.push_back(paysThrough(jump, last));

    Block start = sequence({set(low, 1), b.assign(high, b.value(read(iterations) + 1))});
    Block unbounded;
    if (!jump.isAlwaysCounted())
      unbounded =
          b.when(b.compare(iterations, Comparison::Eq, 0),
                 sequence({set(high, 0), b.when(b.anyCase(searchEnds(jump)), set(iterations, 2))}));
    Condition overshoots = core::allOf(
        {b.compare(high, Comparison::Greater, 0), b.compare(iterations, Comparison::Geq, high)});
    Expr middle = b.binary(b.value(read(low) + read(high)), ArithmeticOp::Div, b.number(2));
    Block step = sequence({b.when(allOf(std::move(allowed)), b.assign(low, b.variable(iterations)),
                                  b.assign(high, b.variable(iterations))),
                           b.assign(iterations, b.value(read(low) * 2)),
                           b.when(overshoots, b.assign(iterations, middle))});
    return sequence(
        {start, unbounded, b.loop(b.compare(iterations, Comparison::Greater, low), step)});
  }

  Block callSystem(const LinearSystem &system) {
    std::vector<Binding> bindings;
    std::map<Polynomial, VarId> held;
    std::vector<VarId> arguments;
    auto pass = [&](const Polynomial &value) {
      auto [place, isNew] = held.try_emplace(value);
      if (isNew) {
        place->second = b.scratch.get("argument" + std::to_string(bindings.size()));
        bindings.push_back({place->second, b.value(value)});
      }
      arguments.push_back(place->second);
    };
    pass(system.steps - system.lag);
    std::ranges::for_each(system.start, pass);
    std::ranges::for_each(system.matrices, pass);
    std::vector<VarId> results;
    for (uint32_t i = 0; i < system.start.size(); ++i) {
      results.push_back(b.scratch.get("result" + std::to_string(i)));
      b.bind({Symbol::Kind::Result, i}, results.back());
    }
    return sequence(
        {b.assign(std::move(bindings)),
         b.call(system.varies() ? Builtin::Product : Builtin::Recurrence, results, arguments)});
  }

  /// The 64-bit integer congruent to a value, whichever way `%` rounds.
  Expr wrap(Expr value) {
    Integer half = Integer(1) << 63;
    value = b.binary(std::move(value), ArithmeticOp::Mod, b.number(2 * half));
    value = b.binary(std::move(value), ArithmeticOp::Add, b.number(3 * half));
    value = b.binary(std::move(value), ArithmeticOp::Mod, b.number(2 * half));
    return b.binary(std::move(value), ArithmeticOp::Sub, b.number(half));
  }

  Block update(const Jump &jump) {
    Block system = jump.system ? callSystem(*jump.system) : Block();
    Block charge;
    if (!jump.gas.isZero())
      charge =
          sequence({b.assign(gasLeft, b.value(jump.gas)), b.call(Builtin::Charge, {}, gasLeft)});
    std::vector<Binding> bindings;
    for (const auto &[symbol, value] : jump.after) {
      bool wraps = options.meaning.intMode == IntMode::Wrap &&
                   b.scratch.program[symbol.variable()].type == core::Type::Word;
      bindings.push_back({symbol.variable(), wraps ? wrap(b.value(value)) : b.value(value)});
    }
    return sequence({system, charge, b.assign(std::move(bindings))});
  }

  Algebra &algebra;
  const SummaryOptions &options;
  StmtBuilder &b;
  VarId iterations;
  VarId gasLeft{};
};

} // namespace

core::Stmt writeShortcut(Summarizer &summarizer, StmtBuilder &builder, const Plan &plan) {
  return std::move(Writer(summarizer, builder).write(plan).front());
}

} // namespace imp::transforms
