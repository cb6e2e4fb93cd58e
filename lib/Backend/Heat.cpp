#include "imp/Backend/Heat.h"

namespace imp::native {

void Heat::visit(uint32_t number) {
  Place &place = places[number];
  bool isFirst = place.lastVisit <= epoch;
  if (isFirst)
    place.visits = 0;
  if (isFirst || (place.parent && places[*place.parent].lastVisit > place.lastVisit)) {
    place.runStart = time + 1;
    place.firstWish.reset();
  }
  place.lastVisit = ++time;
  ++place.visits;
}

bool Heat::isHot(uint32_t number) const {
  const Place &place = places[number];
  uint64_t needed = longRun;
  for (std::optional<uint32_t> outer = place.parent; outer; outer = places[*outer].parent)
    if (places[*outer].hasCode)
      needed = patience * longRun;
  return place.lastVisit - place.runStart >= needed || place.visits >= patience * longRun;
}

bool Heat::isHotForBatches(uint32_t number, Clock::time_point now) {
  std::optional<Clock::time_point> &first = places[number].firstWish;
  first = first.value_or(now);
  return isHot(number) || now - *first >= longBatchRun;
}

void Heat::noteCompiled(uint32_t place) {
  places[place].hasCode = true;
  epoch = time;
}

} // namespace imp::native
