#include "Runs/States.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// An input is written out in a command.
static constexpr int maxInputElements = 100000;

Term hasShortArrays(const InitialState &initial) {
  Term all = initial.terms.truth(true);
  for (const auto &[name, symbols] : initial.entries)
    for (Term length : symbols.lengths)
      all = all && length <= initial.terms.numeral(shortLength);
  return all;
}

void bind(Model &model, Term symbol, const Lowered &program, VarId variable, Store &store) {
  Name name = program.nameOf(variable);
  VarId source = *name.variable;
  if (indexOf(source) >= store.program.variableCount())
    return;
  const Configuration &configuration = store.configuration;
  if (!store.program[source].shape.isArray()) {
    const State &state = name.isOld ? configuration.initial : configuration.state;
    model[symbol.key()] = indexOf(source) < state.size() ? state[indexOf(source)].value_or(0) : 0;
    return;
  }
  auto old = configuration.initialArrays.find(source);
  const Array *array = !name.isOld                                ? store.placeOf(source)
                       : old == configuration.initialArrays.end() ? nullptr
                                                                  : &old->second;
  if (name.dimension) {
    model[symbol.key()] = array ? lengthOf(*array, *name.dimension) : 0;
    return;
  }
  Entries &entries = model.arrays[symbol.key()] = {};
  if (!array)
    return;
  for (const auto &[position, value] : array->entries) {
    std::vector<Integer> place(symbol->rank, position);
    for (size_t i = place.size(); --i > 0;) {
      place[i - 1] = place[i] / lengthOf(*array, i);
      place[i] %= lengthOf(*array, i);
    }
    entries.emplace(std::move(place), value);
  }
}

bool isInRange(const Integer &value, const Meaning &meaning) {
  return meaning.naturals ? value >= 0
                          : meaning.intMode == IntMode::Exact || value == wrapped(value);
}

std::optional<ShapedValue> valueIn(const Model &model, const InitialState::Entry &symbols,
                                   const Meaning &meaning) {
  auto isAllowed = [&](const Integer &value) { return isInRange(value, meaning); };
  auto normal = [&](const Integer &value) {
    return symbols.shape.isTruth ? Integer(value != 0) : value;
  };
  if (!symbols.shape.isArray()) {
    Integer value = normal(model.lookup(symbols.value.key()));
    return isAllowed(value) ? std::optional(ShapedValue(value, symbols.shape)) : std::nullopt;
  }

  Array array;
  Integer count = 1;
  bool isEmpty = false;
  for (Term symbol : symbols.lengths) {
    Integer length = isEmpty ? 0 : model.lookup(symbol.key());
    isEmpty = length == 0;
    count *= isEmpty ? 1 : length;
    if (length < 0 || count > maxInputElements)
      return std::nullopt;
    array.lengths.push_back(length.get_ui());
  }
  for (const auto &[place, value] : model.arrays.lookup(symbols.value.key())) {
    Integer position = symbols.shape.isTotal ? place[0] : 0;
    bool isInside = value != 0;
    for (auto [index, length] : llvm::zip(place, array.lengths)) {
      isInside &= index >= 0 && index < length;
      position = position * length + index;
    }
    if (isInside && !isAllowed(normal(value)))
      return std::nullopt;
    // Nothing can read an element at an index that no variable can hold.
    if (isInside && isAllowed(position))
      array.entries.emplace(position, normal(value));
  }
  return ShapedValue(std::move(array), symbols.shape);
}

Configuration snapshotOf(Store &store) {
  Configuration copy = store.configuration;
  for (uint32_t i = 0; i < store.program.variableCount(); ++i)
    if (const Array *array = store.placeOf(VarId(i));
        array && store.program[VarId(i)].role == Role::Local)
      copy.arrays[VarId(i)] = *array;
  return copy;
}

ShapedValue valueIn(const Configuration &configuration, const Program &program, VarId variable) {
  Shape shape = program[variable].shape;
  if (!shape.isArray())
    return {configuration.state[indexOf(variable)].value_or(0), shape};
  auto found = configuration.arrays.find(variable);
  return {found == configuration.arrays.end() ? Array() : found->second, shape};
}

void setIn(Configuration &configuration, VarId variable, Value value) {
  if (auto *array = std::get_if<Array>(&value))
    configuration.arrays[variable] = std::move(*array);
  else
    configuration.state[indexOf(variable)] = std::get<Integer>(std::move(value));
}

} // namespace imp::verify
