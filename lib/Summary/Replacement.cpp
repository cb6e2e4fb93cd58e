// Writes the code of a plan:
//
//   if GATE then
//     if START then k := the turns that the limits and the gas allow; the state after k turns
//   fi;
//   LOOP
//
// Every turn that is jumped is known to end well. The loop itself meets whatever comes next: its
// own end, an error, the end of the gas, or no end at all.

#include "Solver.h"
#include "StmtBuilder.h"

#include <algorithm>

namespace imp {
namespace {

class Writer {
public:
  Writer(Summarizer &summarizer, StmtBuilder &builder)
      : algebra(summarizer.algebra), options(summarizer.options), b(builder), turns(b.turns) {
    if (options.countsGas)
      b.bind(gasSymbol, gasLeft = b.scratch.get("gas"));
  }

  StmtId write(const Plan &plan) {
    // Short runs pay for all of the gate, so whatever can wait is tested behind it.
    if (plan.jumps.size() == 1 && !plan.repeats && plan.gate.size() == 1) {
      const Jump &jump = plan.jumps[0];
      Conditions gate = plan.gate[0].beyond(jump.start);
      return b.when(b.formula(gate),
                    {b.when(b.formula(jump.start.beyond(gate)), {askGas(), writeJump(jump)})});
    }
    std::vector<Arm> arms;
    arms.reserve(plan.jumps.size());
    for (const Jump &jump : plan.jumps)
      arms.push_back({b.formula(jump.start), writeJump(jump)});
    Block round{askGas(), b.choose(arms)};
    return b.when(b.anyOf(plan.gate), plan.repeats ? repeat(round, plan) : round);
  }

private:
  StmtId set(VarId variable, int value) { return b.assign(variable, b.number(value)); }
  static Polynomial read(VarId variable) { return Symbol::of(variable); }

  StmtId askGas() {
    return options.countsGas ? b.call(Builtin::GasLeft, gasLeft, {}) : b.sequence({});
  }

  Block repeat(const Block &round, const Plan &plan) {
    VarId tries = b.scratch.get("tries");
    Arm arms[] = {{b.compare(turns, Operator::Eq, 0), set(tries, 0)},
                  {b.compare(turns, Operator::Less, plan.worthwhile),
                   b.assign(tries, b.value(read(tries) - 1))}};
    return {set(tries, plan.patience), b.loop(b.compare(tries, Operator::Greater, 0),
                                              {set(turns, 0), b.sequence(round),
                                               b.choose(arms, {set(tries, plan.patience)})})};
  }

  /// There is no bound on gas, or it pays for the turn with this index and those before it.
  ExprId paysThrough(const Jump &jump, const Polynomial &last) {
    std::vector<Conditions> cases(2);
    cases[0].require(gasSymbol, Operator::Less);
    if (jump.gasLimit)
      cases[1].require(algebra.at(jump.gasLimit->value, last), Operator::Geq);
    else
      cases[1].refute();
    return b.anyOf(cases);
  }

  StmtId writeJump(const Jump &jump) {
    Block checks;
    std::vector<ExprId> passed;
    if (!jump.turn->reads.empty()) {
      VarId allSet = b.scratch.get("m");
      std::vector<VarId> reads(jump.turn->reads.begin(), jump.turn->reads.end());
      checks.push_back(b.call(Builtin::AllSet, allSet, reads));
      passed.push_back(b.compare(allSet, Operator::Neq, 0));
    }
    if (options.countsGas)
      passed.push_back(paysThrough(jump, 0));
    Block body = jump.isStep ? Block{set(turns, 1)} : count(jump);
    Block finish = update(jump);
    if (jump.isStep || jump.isAlwaysCounted())
      body.push_back(b.sequence(finish));
    else
      body.push_back(b.when(b.compare(turns, Operator::Greater, 0), finish));
    checks.push_back(b.when(b.join(Operator::And, passed), body));
    return b.sequence(checks);
  }

  /// Leaves the turns to jump, which are 0 if nothing ends the phase.
  Block count(const Jump &jump) {
    std::vector<TurnCount> counts = jump.counts;
    if (jump.gasCount)
      counts.push_back(*jump.gasCount);
    Block block = b.countTurns(counts);
    if (!jump.searched.empty() || jump.searchesForGas())
      block.push_back(search(jump));
    return block;
  }

  /// The cases in which some searched limit is sure to stop a search that has no upper bound.
  static std::vector<Conditions> searchEnds(const Jump &jump) {
    std::vector<Conditions> cases;
    for (const Limit &limit : jump.searched)
      for (const Polynomial &difference : ArrayRef(limit.differences).drop_front()) {
        Conditions falls;
        falls.require(difference, Operator::Less);
        if (std::ranges::find(cases, falls) == cases.end())
          cases.push_back(std::move(falls));
      }
    if (jump.searchesForGas())
      cases.emplace_back().require(gasSymbol, Operator::Geq);
    return cases;
  }

  // It tries the count first, then doubles from 1 and bisects. `low` turns are always allowed,
  // and `high` are not; a `high` of 0 is not yet known. One turn is allowed from the start.
  StmtId search(const Jump &jump) {
    VarId low = b.scratch.get("low");
    VarId high = b.scratch.get("high");
    Polynomial last = Polynomial(turnsSymbol) - 1;
    Conditions kept;
    for (const Limit &limit : jump.searched)
      requireThrough(kept, limit, last);
    std::vector<ExprId> allowed{b.formula(kept)};
    if (jump.searchesForGas())
      allowed.push_back(paysThrough(jump, last));

    Block block{set(low, 1), b.assign(high, b.value(read(turns) + 1))};
    if (!jump.isAlwaysCounted())
      block.push_back(b.when(b.compare(turns, Operator::Eq, 0),
                             {set(high, 0), b.when(b.anyOf(searchEnds(jump)), {set(turns, 2)})}));
    ExprId overshoots = b.join(Operator::And, {b.compare(high, Operator::Greater, 0),
                                               b.compare(turns, Operator::Geq, high)});
    ExprId middle = b.binary(b.value(read(low) + read(high)), Operator::Div, b.number(2));
    block.push_back(b.loop(
        b.compare(turns, Operator::Greater, low),
        {b.when(b.join(Operator::And, allowed), {b.assign(low, b.variable(turns))},
                {b.assign(high, b.variable(turns))}),
         b.assign(turns, b.value(read(low) * 2)), b.when(overshoots, {b.assign(turns, middle)})}));
    return b.sequence(block);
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
    return {b.assign(bindings),
            b.call(system.varies() ? Builtin::Product : Builtin::Recurrence, results, arguments)};
  }

  /// The 64-bit integer congruent to a value, whichever way `%` rounds.
  ExprId wrap(ExprId value) {
    Integer half = Integer(1) << 63;
    value = b.binary(value, Operator::Mod, b.number(2 * half));
    value = b.binary(value, Operator::Add, b.number(3 * half));
    value = b.binary(value, Operator::Mod, b.number(2 * half));
    return b.binary(value, Operator::Sub, b.number(half));
  }

  Block update(const Jump &jump) {
    Block block = jump.system ? callSystem(*jump.system) : Block();
    if (!jump.gas.isZero()) {
      block.push_back(b.assign(gasLeft, b.value(jump.gas)));
      block.push_back(b.call(Builtin::Charge, {}, gasLeft));
    }
    std::vector<Binding> bindings;
    for (const auto &[symbol, value] : jump.after) {
      bool wraps = options.meaning.intMode == IntMode::Wrap &&
                   b.program[symbol.variable()].role != Role::Hidden;
      bindings.push_back({symbol.variable(), wraps ? wrap(b.value(value)) : b.value(value)});
    }
    block.push_back(b.assign(bindings));
    return block;
  }

  Algebra &algebra;
  const SummaryOptions &options;
  StmtBuilder &b;
  VarId turns;
  VarId gasLeft{};
};

} // namespace

StmtId writeReplacement(Summarizer &summarizer, StmtBuilder &builder, const Plan &plan,
                        StmtId loop) {
  StmtId jumps = Writer(summarizer, builder).write(plan);
  Stmt copy = builder.program[loop];
  return builder.sequence({jumps, builder.program.add(copy)});
}

} // namespace imp
