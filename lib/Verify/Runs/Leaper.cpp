#include "Runs/Leaper.h"

#include "Logic/TermWalk.h"
#include "Runs/States.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// A course has at most this degree, which is that of a sum of cubes.
static constexpr size_t maxDegree = 4;
/// Fewer differences than this are too often zero by chance.
static constexpr size_t vanishingDifferences = 3;
/// Branches may repeat with a period, as those on a remainder do. Several periods must be run
/// before each leap.
static constexpr size_t maxPeriod = 15;
/// Shorter stretches are run. It is above `maxPeriod`, or leaps would keep a period from showing.
static constexpr size_t minLeap = 32;
/// The periods that are left to run before a border, so that the states at it are seen.
static constexpr int margin = 2;
/// Each bit costs two tests of the conditions. The program's constants are seldom longer.
static constexpr unsigned maxLeapBits = 100;
/// Other input may yet lead to an end, but each search for one takes all those bits.
static constexpr unsigned maxEndlessCourses = 3;

Leaper::Leaper(const Site &site, ArrayRef<Term> conditions, const Meaning &meaning)
    : site(&site), meaning(meaning) {
  for (const LoopVariable &variable : site.variables)
    if (variable.modified) {
      moving.push_back(&variable);
      canLeap &= variable.now->rank == 0 && !variable.isFlag && !variable.isStream;
    }
  for (Term condition : conditions)
    gaps.emplace_back(condition.comparesIntegers() ? condition[0] - condition[1] : condition);
  for (Term part : subterms(conditions))
    if (part.is(Op::Quot) || part.is(Op::Rem))
      divisions.push_back({Evaluator(quot(part[0], part[1], part->divMode)),
                           Evaluator(rem(part[0], part[1], part->divMode))});
}

Leaper::Signs Leaper::signsIn(const Model &values) {
  Signs signs;
  for (Evaluator &gap : gaps)
    signs.push_back(sgn(gap.valueIn(values).value_or(0)));
  return signs;
}

bool Leaper::isLost() const { return endlessCourses >= maxEndlessCourses; }

std::optional<Leaper::Course> Leaper::courseAt(size_t period) const {
  size_t steady = period;
  while (steady < history.size() && steady <= period * (maxDegree + vanishingDifferences) &&
         history.rbegin()[steady].signs == history.rbegin()[steady - period].signs)
    ++steady;
  size_t points = (steady - 1) / period + 1;
  if (points <= vanishingDifferences + 1)
    return std::nullopt;

  Course course(moving.size());
  for (auto [place, differences] : llvm::enumerate(course)) {
    std::vector<Integer> row;
    row.reserve(points);
    for (size_t i = 0; i < points; ++i)
      row.push_back(history.rbegin()[i * period].values[place]);
    do {
      if (row.size() <= vanishingDifferences)
        return std::nullopt;
      differences.push_back(row[0]);
      for (size_t i = 0; i + 1 < row.size(); ++i)
        row[i] -= row[i + 1];
      row.pop_back();
    } while (llvm::any_of(row, [](const Integer &difference) { return difference != 0; }));
  }
  return course;
}

/// Newton's backward formula. Says whether the variables can hold the values.
bool Leaper::follow(const Course &course, const Integer &periods, Model &values) const {
  for (auto [variable, differences] : llvm::zip(moving, course)) {
    Integer &value = values[variable->now.key()] = 0;
    Integer weight = 1;
    for (auto [order, difference] : llvm::enumerate(differences)) {
      value += weight * difference;
      weight = weight * (periods + order) / (order + 1);
    }
    if (!isInRange(value, meaning))
      return false;
  }
  return true;
}

/// The periods for which no condition turns: 0 if fewer than `least`, nothing if there is no end.
std::optional<Integer> Leaper::reachOf(const Course &course, const Model &from,
                                       const Integer &least) {
  Model values = from;
  if (!follow(course, 1, values))
    return 0;
  // A remainder that moves is regular only until its quotient does.
  std::vector<std::pair<Evaluator *, std::optional<Integer>>> fixed;
  for (auto &[quotient, remainder] : divisions) {
    Evaluator &part = remainder.valueIn(from) == remainder.valueIn(values) ? remainder : quotient;
    fixed.emplace_back(&part, part.valueIn(from));
  }
  auto reaches = [&](const Integer &periods) {
    return follow(course, periods, values) && signsIn(values) == history.back().signs &&
           llvm::all_of(fixed,
                        [&](auto &part) { return part.first->valueIn(values) == part.second; });
  };

  if (!reaches(least))
    return 0;
  Integer low = least;
  for (; reaches(2 * low); low *= 2)
    if ((low >> maxLeapBits) != 0)
      return std::nullopt;
  for (Integer high = 2 * low; high - low > 1;) {
    Integer middle = (low + high) / 2;
    (reaches(middle) ? low : high) = middle;
  }
  return low;
}

bool Leaper::arrive(uint64_t iteration, const Model &values, const Signs &signs, Store &store) {
  // A recursive call may have visited the loop in between.
  if (std::exchange(nextIteration, iteration + 1) != iteration || iteration == 0) {
    history.clear();
    endlessCourses = 0;
  }
  if (!canLeap)
    return false;
  Arrival &arrival = history.emplace_back(Arrival{.signs = signs});
  for (const LoopVariable *variable : moving)
    arrival.values.push_back(values.lookup(variable->now.key()));

  for (size_t period = 1; period <= maxPeriod && period < history.size(); ++period) {
    std::optional<Course> course = courseAt(period);
    if (!course || llvm::all_of(*course, [](const auto &row) { return row.size() == 1; }))
      continue;
    std::optional<Integer> reach = reachOf(*course, values, minLeap / period + margin);
    if (reach == 0)
      continue;
    history.clear();
    if (!reach) {
      ++endlessCourses;
      return false;
    }
    // Some leaps stop short, at a different fraction each time, to show the inside of the phase.
    ++leaps;
    Integer periods = *reach - margin;
    if (leaps % 3 == 0)
      periods = periods * (leaps * 37 % 101) / 101;
    Model landing;
    follow(*course, periods, landing);
    for (const LoopVariable *variable : moving)
      if (VarId source = *site->program.nameOf(variable->variable).variable;
          indexOf(source) < store.program.variableCount())
        store.setScalar(source, landing.lookup(variable->now.key()));
    return true;
  }
  return false;
}

} // namespace imp::verify
