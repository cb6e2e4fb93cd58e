// The variables of a run.
//
// Each has one place, which holds its value in the newest scope that has it; what a scope covers
// waits on a stack. That is static scoping, since no procedure is a value.
#pragma once

#include "imp/Semantics/Values.h"

namespace imp {

using Fingerprint = std::pair<uint64_t, uint64_t>;

/// The changes of a Store, for whoever shows or compares its states.
struct Journal {
  /// Since the reader last cleared them.
  std::vector<VarId> variables;
  std::vector<const Array *> arrays;
  /// The sum of 128-bit hashes of all changes, so it is back when the state is.
  Fingerprint fingerprint;

  void note(VarId variable, const std::optional<Integer> &from, const std::optional<Integer> &to);
  void note(const Array &array, const Integer &position, const Integer &to);
  void note(const Array &array, const Array &to);
};

class Store {
public:
  /// Widens the configuration to all of the program's variables.
  Store(const Program &program, Configuration &configuration, Journal *journal = nullptr);
  Store(const Store &) = delete;

  const std::optional<Integer> &scalar(VarId variable) const {
    return configuration.state[indexOf(variable)];
  }
  const Array &array(VarId variable) const { return *arrays[indexOf(variable)]; }
  /// A copy, in which an unset variable is 0.
  Value valueOf(VarId variable) const;
  /// The same, for a variable whose scope is about to close.
  Value take(VarId variable);

  void setScalar(VarId variable, std::optional<Integer> value) {
    if (journal)
      journal->note(variable, scalar(variable), value);
    configuration.state[indexOf(variable)] = std::move(value);
  }
  void set(VarId variable, Value value);
  void setEntry(VarId variable, const Integer &position, Integer value);

  /// Begins a scope, whose variables are 0 or empty.
  void open(ArrayRef<VarId> locals);
  /// Ends the newest scope.
  void close(ArrayRef<VarId> locals);

  /// `share` makes a variable of the newest scope another name of such an array.
  Array *placeOf(VarId variable) { return arrays[indexOf(variable)]; }
  void share(VarId variable, Array *place) { arrays[indexOf(variable)] = place; }

  const Program &program;
  Configuration &configuration;

private:
  bool isArray(VarId variable) const { return program[variable].shape.isArray(); }

  struct LocalArray {
    Array own;
    Array *covered;
  };

  Journal *journal;
  std::vector<Array *> arrays;
  std::vector<std::optional<Integer>> coveredScalars;
  /// A deque, so that they stay in their places.
  std::deque<LocalArray> localArrays;
};

} // namespace imp
