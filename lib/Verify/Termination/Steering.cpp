#include "Termination/Steering.h"

#include "Inference/Vocabulary.h"
#include "Runs/States.h"
#include "Solver/Algebra.h"
#include "Termination/Trends.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// Enough to show a period of six several times.
static constexpr size_t maxStates = 36;
/// Among more, each would be drawn too seldom to matter.
static constexpr size_t maxBorders = 12;
/// Each comparison of a turn is solved for each reading.
static constexpr size_t maxComparisons = 40;

Steering::Steering(Turn &turn) : turn(turn) { findBorders(); }

/// A run does not say which reading it is at, and past an inner loop the state does not tell.
Term Steering::leaderOf(const Reading &reading) const {
  if (turn.execution.sites.empty())
    return reading.symbol;
  return std::ranges::find(turn.execution.readings, reading.isChoice, &Reading::isChoice)->symbol;
}

void Steering::findBorders() {
  const Execution &execution = turn.execution;
  if (execution.readings.empty())
    return;
  std::vector<Term> roots = {execution.escapes};
  TermMap<Term> next;
  for (VarId variable : turn.state)
    next[turn.start[indexOf(variable)].key()] =
        roots.emplace_back(execution.values[indexOf(variable)]);
  roots.push_back(substitute(execution.escapes, next));
  size_t count = 0;
  for (Term test : subterms(roots)) {
    if (!test.comparesIntegers() || !test->isClosed() || ++count > maxComparisons)
      continue;
    for (const Polynomial &gap : polynomialsOf(test[0] - test[1]))
      for (const Reading &reading : execution.readings)
        for (int sign : {1, -1}) {
          Term border = toTerm(turn.terms, atom(reading.symbol) + gap.scaled(sign));
          auto isKnown = [&](Term symbol) { return symbol->id < reading.symbol->id; };
          std::vector<Term> &found = borders[leaderOf(reading).key()];
          if (found.size() < maxBorders && llvm::all_of(freeSymbols(border), isKnown) &&
              !llvm::is_contained(found, border))
            found.push_back(border);
        }
  }
}

Supply Steering::nextSupply() {
  static constexpr std::array<int, 8> constants = {1, 0, -1, 2, 1, 0, -2, 5};
  size_t number = supplies++;
  Supply supply;
  for (const Reading &reading : turn.execution.readings) {
    Term value = supply.lookup(leaderOf(reading).key());
    const std::vector<Term> &near = borders[reading.symbol.key()];
    bool isPlain = number < constants.size();
    if (!value && !isPlain && !near.empty() && random() % 3 != 0) {
      value = substitute(near[random() % near.size()], supply);
      value = value + Integer(static_cast<int>(random() % 3) - 1);
    }
    // What is read may have to keep pace with the state.
    if (!value && !isPlain && !turn.state.empty() && random() % 3 == 0)
      if (Term x = turn.start[indexOf(turn.state[random() % turn.state.size()])]; x.isInteger())
        value = constants[random() % constants.size()] * x;
    if (!value || !turn.textOf(value))
      value = turn.terms.numeral(constants[(isPlain ? number : random()) % constants.size()]);
    supply[reading.symbol.key()] = value;
  }
  return supply;
}

/// That a literal of the guard, if it holds in the first state, gets no nearer to failing in the
/// later ones, and that this does not slow down.
static Term recedes(Term literal, ArrayRef<TermMap<Term>> states) {
  Term comparison = literal.is(Op::Not) ? literal[0] : literal;
  Terms &terms = *literal->store;
  auto grows = [&](Term gap) {
    std::vector<Term> values;
    for (const TermMap<Term> &state : states)
      values.push_back(substitute(gap, state));
    Term all = terms.truth(true);
    for (; values.size() > 1; values.pop_back()) {
      for (size_t i = 0; i + 1 < values.size(); ++i)
        values[i] = values[i + 1] - values[i];
      all = all && isNatural(values.front());
    }
    return all;
  };
  Term gap = comparison[1] - comparison[0];
  if (comparison.is(Op::Eq) && literal == comparison)
    return terms.truth(true);
  return implies(substitute(literal, states.front()),
                 ite(isNatural(substitute(gap, states.front())), grows(gap), grows(-gap)));
}

std::vector<Course> Steering::solveForCourses(const Execution &whole, const Budget &budget) {
  /// The states to compare, by the number of turns before them.
  static const std::array<std::vector<size_t>, 5> patterns = {
      {{0, 1, 2, 3, 4}, {2, 3, 4}, {1, 3, 5}, {5, 6}, {9}}};
  Supply shared;
  for (const Reading &reading : turn.execution.readings)
    shared[reading.symbol.key()] = leaderOf(reading);
  Move move = turn.with(shared);
  std::vector<TermMap<Term>> states(1);
  for (const LoopVariable &variable : turn.head.site->variables)
    states[0][turn.start[indexOf(variable.variable)].key()] = variable.at[Entry];
  // By number of turns: that the run takes so many.
  std::vector<Term> paths = {turn.head.site->reach[Entry]};
  auto addTurn = [&] {
    TermMap<Term> now = states.back();
    if (!turn.execution.sites.empty())
      for (Term symbol : freeSymbols(move.returns))
        if (!now.contains(symbol.key()) && !shared.contains(symbol.key()))
          now[symbol.key()] = turn.terms.symbolLike(symbol, symbol->name);
    paths.push_back(paths.back() && substitute(move.returns, now));
    states.push_back(states.back());
    for (VarId variable : turn.state) {
      Term symbol = turn.start[indexOf(variable)];
      states.back()[symbol.key()] = substitute(move.after(symbol), now);
    }
  };

  std::vector<Course> courses;
  for (const std::vector<size_t> &pattern : patterns) {
    if (budget.spent())
      break;
    while (paths.size() <= pattern.back() + 1)
      addTurn();
    std::vector<TermMap<Term>> compared;
    compared.reserve(pattern.size());
    for (size_t turns : pattern)
      compared.push_back(states[turns]);
    Term wish = paths[pattern.back() + 1];
    for (Term literal : literalsOf(move.goesOn))
      if (turn.isOverState(literal))
        wish = wish && recedes(literal, compared);
    Reply reply = turn.solver.check(wish && factsAbout(wish, {&whole}), budget.left() / 3);
    if (reply.outcome != Outcome::Sat)
      continue;
    Course &course = courses.emplace_back(Course{inputOf(reply.model, {&whole})});
    for (const Reading &reading : turn.execution.readings)
      course.supply[reading.symbol.key()] = reply.model.constantFor(leaderOf(reading));
  }
  return courses;
}

std::vector<Supply> Steering::plainerThan(const Supply &supply) const {
  std::vector<Supply> changes;
  for (const Reading &leader : turn.execution.readings)
    for (Term value : {turn.terms.numeral(1), turn.terms.numeral(0)}) {
      if (leaderOf(leader) != leader.symbol || supply.lookup(leader.symbol.key()) == value)
        continue;
      Supply &change = changes.emplace_back();
      for (const Reading &reading : turn.execution.readings)
        if (leaderOf(reading) == leader.symbol)
          change[reading.symbol.key()] = value;
    }
  return changes;
}

std::vector<std::string> Steering::describe(const Supply &supply, bool isChoice) const {
  std::vector<std::string> texts;
  for (const Reading &reading : turn.execution.readings)
    if (reading.isChoice == isChoice)
      texts.push_back(*turn.textOf(supply.lookup(reading.symbol.key())));
  if (!texts.empty() && llvm::all_equal(texts))
    texts.resize(1);
  return texts;
}

Pilot::Pilot(const Turn &turn, const Supply &supply) : turn(turn) {
  taps.reserve(turn.execution.readings.size());
  for (const Reading &reading : turn.execution.readings)
    if (Term value = supply.lookup(reading.symbol.key()))
      taps.push_back(
          {reading,
           Evaluator(turn.execution.sites.empty() ? reading.happens : turn.terms.truth(true)),
           Evaluator(value)});
}

void Pilot::stopIn(Term set, unsigned arrivals) {
  goal.emplace(set);
  furtherArrivals = arrivals;
}

void Pilot::atHead(StmtId loop, uint64_t iteration, Store &store) {
  if (!turn.head.site || loop != turn.head.site->loop.origin)
    return;
  if (iteration == 0)
    states.clear();
  beginTurn(store);
}

void Pilot::atStart(core::Routine routine, Store &store) {
  if (!turn.head.site && routine == turn.head.procedure)
    beginTurn(store);
}

void Pilot::beginTurn(Store &store) {
  if (states.size() == maxStates)
    states.pop_front();
  Model &state = states.emplace_back();
  for (VarId variable : turn.state)
    bind(state, turn.start[indexOf(variable)], turn.program, variable, store);
  if (goal) {
    std::optional<Integer> isInside = goal->valueIn(state);
    hasStrayed |= hasArrived() && isInside == 0;
    arrivalsInSet += hasArrived() || isInside == 1;
  }
  queues = {};
  for (Tap &tap : taps) {
    Integer value = tap.value.valueIn(state).value_or(0);
    if (!isInRange(value, turn.meaning))
      value = 0;
    state[tap.reading.symbol.key()] = value;
    if (tap.happens.holdsIn(state))
      queues[tap.reading.isChoice].push_back(value);
  }
}

std::optional<Integer> Pilot::supply(bool isChoice) {
  std::deque<Integer> &queue = queues[isChoice];
  if (queue.empty())
    return std::nullopt;
  Integer value = queue.front();
  // An inner loop may take any number.
  if (turn.execution.sites.empty())
    queue.pop_front();
  return value;
}

} // namespace imp::verify
