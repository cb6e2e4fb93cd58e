// From the interpreter's states to models, and back.
#pragma once

#include "Symbolic/Execution.h"

#include "imp/Semantics/Store.h"

namespace imp::verify {

/// Models with long arrays are hard to read, and seldom meet the claims about all their elements.
inline constexpr int shortLength = 5;
Term hasShortArrays(const InitialState &initial);

/// Gives `symbol` the value that a variable of the lowered program has in the run.
void bind(Model &model, Term symbol, const Lowered &program, VarId variable, Store &store);

/// Whether --int lets a variable hold it.
bool isInRange(const Integer &value, const Meaning &meaning);

/// Nothing if no run can start with it, or if it is too large to show.
std::optional<ShapedValue> valueIn(const Model &model, const InitialState::Entry &symbols,
                                   const Meaning &meaning);

/// The state with its local arrays.
Configuration snapshotOf(Store &store);
ShapedValue valueIn(const Configuration &configuration, const Program &program, VarId variable);
void setIn(Configuration &configuration, VarId variable, Value value);

} // namespace imp::verify
