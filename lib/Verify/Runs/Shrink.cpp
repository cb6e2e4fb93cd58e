#include "Runs/Shrink.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

void shrink(RunInput &start, const InitialState &initial, const Budget &budget,
            llvm::function_ref<bool(const RunInput &)> stillFails) {
  std::vector<Term> scalars;
  for (const auto &[name, symbols] : initial.entries) {
    scalars.push_back(symbols.value);
    llvm::append_range(scalars, symbols.lengths);
  }
  // Equal values move together too, since a precondition often ties a ghost to a variable.
  auto tryValue = [&](Integer &slot, const Integer &value) {
    if (abs(value) >= abs(slot) || budget.spent())
      return false;
    RunInput smaller = start;
    Integer previous = std::exchange(slot, value);
    if (stillFails(start))
      return true;
    slot = previous;
    for (Term symbol : scalars)
      if (smaller.state[symbol.key()] == previous)
        smaller.state[symbol.key()] = value;
    if (smaller.state == start.state || !stillFails(smaller))
      return false;
    for (Term symbol : scalars)
      start.state[symbol.key()] = smaller.state[symbol.key()];
    return true;
  };
  std::vector<Integer *> slots;
  slots.reserve(scalars.size() + start.input.size());
  for (Term symbol : scalars)
    start.state.try_emplace(symbol.key());
  for (Term symbol : scalars)
    slots.push_back(&start.state[symbol.key()]);
  for (Integer &value : llvm::concat<Integer>(start.input, start.choices))
    slots.push_back(&value);
  for (const auto &[name, symbols] : initial.entries)
    if (auto array = start.state.arrays.find(symbols.value.key());
        array != start.state.arrays.end())
      llvm::append_range(slots, llvm::make_pointer_range(llvm::make_second_range(array->second)));
  for (int pass = 0; pass < 2; ++pass)
    for (Integer *slot : slots) {
      if (tryValue(*slot, 0) || tryValue(*slot, 1))
        continue;
      for (Integer step = *slot / 2; step != 0; step /= 2)
        tryValue(*slot, *slot - step);
    }
}

void LongRuns::add(const RunInput &start) {
  Integer size = 0;
  for (const auto &[symbol, value] : start.state)
    size += abs(value);
  starts.emplace(size, start);
  if (starts.size() > 4)
    starts.erase(std::prev(starts.end()));
}

std::optional<RunInput>
LongRuns::findLasting(const InitialState &initial, const Deadline &deadline,
                      llvm::function_ref<bool(const RunInput &, uint64_t effort)> lasts) {
  // A run that is merely long shrinks to just past the small effort, and ends within the large.
  constexpr uint64_t small = 1000;
  for (auto &[size, start] : std::exchange(starts, {})) {
    if (!lasts(start, small))
      continue;
    Budget budget(deadline, deadline.stage() / 4);
    shrink(start, initial, budget, [&](const RunInput &smaller) { return lasts(smaller, small); });
    if (!budget.spent() && lasts(start, 100 * small))
      return start;
  }
  return std::nullopt;
}

} // namespace imp::verify
