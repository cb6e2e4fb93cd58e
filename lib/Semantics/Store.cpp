#include "imp/Semantics/Store.h"

namespace imp {

Store::Store(const Program &program, Configuration &configuration, Journal *journal)
    : program(program), configuration(configuration), journal(journal),
      arrays(program.variableCount()) {
  configuration.state.resize(program.variableCount());
  for (uint32_t i = 0; i < arrays.size(); ++i)
    if (isArray(VarId(i)) && (!program[VarId(i)].owner || configuration.arrays.contains(VarId(i))))
      arrays[i] = &configuration.arrays[VarId(i)];
}

Value Store::valueOf(VarId variable) const {
  return isArray(variable) ? Value(array(variable)) : Value(scalar(variable).value_or(0));
}

Value Store::take(VarId variable) {
  if (!isArray(variable))
    return valueOf(variable);
  if (journal)
    journal->note(array(variable), Array());
  return std::exchange(*placeOf(variable), Array());
}

void Store::set(VarId variable, Value value) {
  if (auto *number = std::get_if<Integer>(&value))
    return setScalar(variable, std::move(*number));
  if (journal)
    journal->note(array(variable), std::get<Array>(value));
  *placeOf(variable) = std::get<Array>(std::move(value));
}

void Store::setEntry(VarId variable, const Integer &position, Integer value) {
  Array &place = *placeOf(variable);
  if (journal)
    journal->note(place, position, value);
  if (value == 0)
    place.entries.erase(position);
  else
    place.entries[position] = std::move(value);
}

void Store::open(ArrayRef<VarId> locals) {
  for (VarId local : locals) {
    if (isArray(local)) {
      localArrays.push_back({.covered = placeOf(local)});
      share(local, &localArrays.back().own);
      if (journal)
        journal->variables.push_back(local);
    } else {
      if (journal)
        journal->note(local, scalar(local), Integer());
      coveredScalars.push_back(std::exchange(configuration.state[indexOf(local)], Integer()));
    }
  }
}

void Store::close(ArrayRef<VarId> locals) {
  for (VarId local : llvm::reverse(locals)) {
    if (isArray(local)) {
      if (journal) {
        journal->note(localArrays.back().own, Array());
        journal->variables.push_back(local);
      }
      share(local, localArrays.back().covered);
      localArrays.pop_back();
    } else {
      setScalar(local, std::move(coveredScalars.back()));
      coveredScalars.pop_back();
    }
  }
}

} // namespace imp
