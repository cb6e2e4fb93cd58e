// Choosing starts, input and choices that may keep a loop going.
#pragma once

#include "Runs/Runner.h"
#include "Solver/Isolation.h"
#include "Termination/Turn.h"

#include <deque>
#include <random>

namespace imp::verify {

/// A run's start, and what it takes once it is in the loop.
struct Course {
  RunInput start;
  Supply supply;
};

class Steering {
public:
  explicit Steering(Turn &turn);

  /// A term for every reading. The first few supplies are one constant each.
  Supply nextSupply();
  /// Those in which, by the solver, the first turns bring the loop no nearer to its end. The
  /// turn is of a loop, whose site is one of `whole`.
  std::vector<Course> solveForCourses(const Execution &whole, const Budget &budget);
  /// Changes that would make a supply easier to read, the best last.
  std::vector<Supply> plainerThan(const Supply &supply) const;
  /// What a supply gives to the reads of a turn, or to its choices.
  std::vector<std::string> describe(const Supply &supply, bool isChoice) const;

private:
  /// The first reading that must take the same as this one.
  Term leaderOf(const Reading &reading) const;
  void findBorders();

  Turn &turn;
  /// By reading: the values at which a comparison that depends on it changes.
  TermMap<std::vector<Term>> borders;
  size_t supplies = 0;
  std::mt19937_64 random{1}; // NOLINT(bugprone-random-generator-seed): verdicts must repeat.
};

/// Gives a run its supply, and keeps the last states at the head.
class Pilot : public RunObserver {
public:
  Pilot(const Turn &turn, const Supply &supply);

  /// Stops the run this many arrivals after the first one in `set`.
  void stopIn(Term set, unsigned arrivals);
  bool hasArrived() const { return arrivalsInSet > 0; }
  /// Whether a state after the first in the set was outside it.
  bool hasStrayed = false;
  /// Of a loop, only those since it was last entered.
  std::deque<Model> states;

private:
  struct Tap {
    const Reading &reading;
    Evaluator happens;
    Evaluator value;
  };

  void atHead(StmtId loop, uint64_t iteration, Store &store) override;
  void atStart(core::Routine routine, Store &store) override;
  void beginTurn(Store &store);
  std::optional<Integer> supply(bool isChoice) override;
  bool hasSeenEnough() const override { return arrivalsInSet > furtherArrivals; }

  const Turn &turn;
  std::vector<Tap> taps;
  /// For this turn: the input, and the choices.
  std::array<std::deque<Integer>, 2> queues;
  std::optional<Evaluator> goal;
  unsigned arrivalsInSet = 0;
  unsigned furtherArrivals = 0;
};

} // namespace imp::verify
