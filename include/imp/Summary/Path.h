// The symbolic effect of one way through some code.
//
// A path promises only this: from a state that meets its conditions, the code ends without error
// or output, in the state that its values give. A set of paths need not cover every state, so a
// path may always be dropped. That is how everything unknown or too large is handled.
#pragma once

#include "imp/Summary/Algebra.h"
#include "imp/Support/Operators.h"

namespace imp {

enum class Origin : uint8_t {
  Guard, ///< Of the loop being summarised.
  Body,  ///< A branch, a test, a divisor or an inner loop.
  Range, ///< A value fits 64 bits.
  Fact,  ///< Follows from the conditions before it, and serves only to rule out later ones.
};

/// `form op bound`, where op is one of >=, <=, = and !=. The form has no constant term, coprime
/// integer coefficients and a positive first one, so conditions on one form are easy to compare.
struct Constraint {
  Polynomial form;
  Comparison op;
  Integer bound;
  Origin origin = Origin::Body;

  /// What must be at least zero for >= and <=, zero for =, and not zero for !=.
  Polynomial slack() const;
  Comparison slackOp() const { return op == Comparison::Leq ? Comparison::Geq : op; }
  bool operator==(const Constraint &) const = default;
};

/// A conjunction, without the members that another one implies.
class Constraints {
public:
  /// Adds `value op 0`, for an integer-valued polynomial and any comparison.
  void require(const Polynomial &value, Comparison op, Origin origin = Origin::Body);
  void require(const Constraint &condition);
  void requireAll(const Constraints &others);
  /// The members that do not follow from `known`.
  Constraints beyond(const Constraints &known) const;
  void drop(Origin origin);
  void relabel(Origin from, Origin to);
  /// Makes the conjunction false.
  void refute() { possible = false; }

  /// False if it was found contradictory, or grew too large to follow.
  bool isPossible() const { return possible; }
  ArrayRef<Constraint> items() const { return members; }
  bool operator==(const Constraints &) const = default;

private:
  std::vector<Constraint> members;
  bool possible = true;
};

/// A vector that each step multiplies by a matrix; see runtime/Recurrence.h and Product.h.
struct LinearSystem {
  std::vector<Polynomial> start;
  /// The matrix by rows. If it varies, then those of steps 0, 1, ... up to its degree.
  std::vector<Polynomial> matrices;
  Polynomial steps = iterationsSymbol;
  /// The Result symbols stand for the vector this many steps before the last.
  int lag = 0;
  /// The variables that it moves: what one step makes of each, and what all steps do.
  Substitution update;
  Substitution outcome;

  bool varies() const { return matrices.size() > start.size() * start.size(); }
  /// Visits all but `start` and `update`.
  void forEachParameter(llvm::function_ref<void(Polynomial &)> visit);
};

struct Path {
  Constraints conditions;
  /// The final value of each variable assigned, and of the gas where it is counted. Under
  /// --int=wrap they are right modulo 2^64.
  Substitution values;
  /// Under --strict, the variables that must be set on entry.
  std::set<VarId> reads;
  /// That of an inner loop. Only with it are there Result symbols.
  std::optional<LinearSystem> system;
  /// Whether it meets an inner loop and takes no iteration of it.
  bool skipsLoop = false;
  /// The depth of the nest of inner loops that it runs.
  unsigned depth = 0;

  bool isPossible() const { return conditions.isPossible(); }
  Polynomial valueOf(Symbol symbol) const;
  void assign(Symbol symbol, Polynomial value);
  void noteRead(VarId variable);
  /// Adds the symbols of its conditions and values.
  void addSymbolsRead(const Algebra &algebra, std::set<Symbol> &symbols) const;
};

/// `first`, then `second`.
Path compose(Algebra &algebra, const Path &first, const Path &second);

} // namespace imp
