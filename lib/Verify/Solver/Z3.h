// The only interface to Z3. Everything but the context's construction is meant for a child process
// (see Isolation.h): nothing is freed, and an error inside Z3 ends the process.
#pragma once

#include "Logic/TermWalk.h"

#include <memory>

namespace imp::verify {

enum class Outcome : uint8_t { Sat, Unsat, Unknown };

/// None of Z3's procedures for products or quantifiers is best on every formula.
enum class Strategy : uint8_t {
  Smt,
  Simplex,     ///< The older arithmetic, with its own Gröbner bases.
  Nlsat,       ///< Cylindrical decomposition, with branching on integers.
  BitBlasting, ///< Looks for small models only.
  Qsat,        ///< Decides linear arithmetic with quantifiers.
  Elimination,
};

/// An unknown relation, applied to terms. In a clause the formula `symbol` stands for it.
struct Application {
  Term symbol;
  size_t relation;
  std::vector<Term> arguments;
};

struct HornProblem {
  /// The parameters of each relation, in whose terms the solution is given.
  std::vector<std::vector<Term>> relations;
  std::vector<Application> applications;
  /// Each body implies its head, which is the symbol of an application or false.
  std::vector<std::pair<Term, Term>> clauses;
};

class Z3Context {
public:
  Z3Context();
  ~Z3Context();

  /// A formula for each relation, or none. Parts that terms cannot express are left out.
  std::vector<Term> solveHorn(Terms &terms, const HornProblem &problem);

  struct State;
  std::unique_ptr<State> state;
};

class Z3Solver {
public:
  Z3Solver(Z3Context &context, Strategy strategy);
  virtual ~Z3Solver();

  /// The formula has only the arithmetic of SMT-LIB.
  void add(Term formula);
  /// The assumptions are symbols. `effort` is in Z3's units of work, and 0 is no limit.
  virtual Outcome check(ArrayRef<Term> assumptions = {}, unsigned effort = 0);
  /// After Sat.
  Integer valueOf(Term term);
  /// After Sat. Of an array it has the elements at small indices, and near the integers' values.
  Model modelOf(ArrayRef<Term> symbols);
  /// After Unsat: whether the proof used this assumption.
  bool used(Term assumption);

private:
  struct State;
  std::unique_ptr<State> state;
};

} // namespace imp::verify
