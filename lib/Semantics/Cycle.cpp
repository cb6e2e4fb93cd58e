#include "imp/Semantics/Cycle.h"

namespace imp {

std::variant<Integer, StopKind> CycleFinder::read() {
  ++reads;
  return console.read();
}

std::optional<Cycle> CycleFinder::arrive(LoopHead head, uint64_t place) {
  while (!loops.empty() && loops.back().level >= head.level + (head.isFirst ? 0 : 1))
    loops.pop_back();
  if (head.isFirst)
    loops.push_back({.level = head.level});
  auto &[level, nextIteration, spacing, arrivals] = loops.back();
  uint64_t iteration = nextIteration++;
  Fingerprint now = journal.fingerprint;
  now.first += reads + choices.made;
  if (auto earlier = arrivals.find(now); earlier != arrivals.end())
    return Cycle{iteration - earlier->second.iteration, earlier->second.place};
  if (arrivals.size() == maxRemembered) {
    spacing *= 2;
    std::erase_if(arrivals,
                  [&](const auto &entry) { return entry.second.iteration % spacing != 0; });
  }
  if (iteration % spacing == 0)
    arrivals[now] = {iteration, place};
  return std::nullopt;
}

} // namespace imp
