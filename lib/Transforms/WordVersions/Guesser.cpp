#include "Guesser.h"

#include "imp/Analysis/Liveness.h"
#include "imp/Transforms/Batches.h"

#include <bit>

namespace imp::transforms {

using namespace analysis;

Guesser::Guesser(const WordVersions &context, const WordCode &words)
    : context(context), words(words), effects(effectsOf(words.code.body)),
      live(liveOnEntry(words.code)) {}

/// The range with each end moved out to a power of two, since a run's next values will be alike.
static Interval withRoom(Interval range) {
  auto room = [](Wide end) { return (Wide{1} << std::bit_width(static_cast<uint64_t>(end))) - 1; };
  return {range.low < 0 ? -room(-range.low) : range.low,
          range.high > 0 ? room(range.high) : range.high};
}

/// Word code passes arguments that use all 64 bits.
Interval Guesser::widest(VarId variable) const {
  const core::Variable &info = words.code[variable];
  if (words.isOnDoubleWords && !info.bounds)
    return Interval::doubleWords();
  return words.procedure && info.owner && !info.bounds ? Interval::words() : rangeOf(info);
}

std::optional<Interval> Guesser::findInBatch(VarId variable, Guess guess, Interval limit) const {
  if (variable == batch->last)
    return guessAt(batch->counter, guess, limit);
  if (batch->findSum(variable) || batch->isFlag(variable))
    return Interval::only(0);
  if (indexOf(variable) >= words.outer.size() && variable != batch->counter)
    return widest(variable);
  return std::nullopt;
}

Interval Guesser::guessAt(VarId variable, Guess guess, Interval limit) const {
  const core::Variable &info = words.code[variable];
  // A call may give an array other elements. Lanes test each element that they read.
  if (info.shape.isArray()) {
    bool assumes = guess.bits < 64 && !words.hasCalls && effects.read.contains(variable) &&
                   limit == Interval::words();
    return assumes ? meet(rangeOf(info), Interval::signedBits(32)) : rangeOf(info);
  }
  if (std::optional<Interval> range = batch ? findInBatch(variable, guess, limit) : std::nullopt)
    return *range;
  if (words.procedure && info.owner &&
      indexOf(variable) >= inputsOf(context.program[*words.procedure]).size())
    return Interval::only(0);

  std::optional<InitialValue> initial;
  if (!words.procedure && indexOf(variable) < words.outer.size())
    if (auto found = context.initialValues.find({words.loop().id, words.outerOf(variable)});
        found != context.initialValues.end())
      initial = found->second;
  if (initial && initial->isFixed)
    return Interval::only(initial->value);
  if (guess.bits == 64 || !live[indexOf(variable)] || info.bounds ||
      (words.isOnDoubleWords && !effects.assigned.contains(variable)))
    return widest(variable);
  Wide most = Interval::unsignedBits(guess.bits).high;
  // Signs cost double words much.
  bool isSigned = guess.isSigned && (!words.isOnDoubleWords || !initial || initial->value < 0);
  Interval range{isSigned ? -most : initial ? 1 : 0, most};
  return initial ? hull(range, Interval::only(initial->value)) : range;
}

/// A run may come in on any iteration, so the tests allow whatever the guesses lead to.
bool Guesser::allowAnyIteration(WordVersion &version) const {
  Ranges &entry = version.entry;
  if (version.guess.bits < 64 || batch)
    entry = version.facts.findInvariant(words.loop(), entry);
  return llvm::all_of(entry.variables(), [&](VarId variable) {
    Interval all = meet(widest(variable), version.facts.limits.values);
    bool isLive = live[indexOf(variable)];
    entry[variable] = isLive ? meet(entry[variable], all) : all;
    return !entry[variable].isEmpty() && !(isLive && words.isScratch(variable));
  });
}

std::optional<WordVersion> Guesser::makeVersion(Guess guess, Limits limits) const {
  WordVersion version{LoopFacts(words.code, limits), Ranges(words.code.variables.size()), guess};
  for (VarId variable : version.entry.variables()) {
    Interval range = guessAt(variable, guess, limits.values);
    if (seen && !(*seen)[variable].within(range) && !(batch && batch->findSum(variable)))
      range = hull(range, withRoom((*seen)[variable]));
    version.entry[variable] = meet(range, limits.values);
    // A constant that the code cannot hold rules the version out only where it matters.
    if (version.entry[variable].isEmpty() && live[indexOf(variable)])
      return std::nullopt;
  }
  if (!words.procedure && !allowAnyIteration(version))
    return std::nullopt;
  version.facts.analyse(version.entry);
  if (words.procedure)
    return version;
  StmtFacts &root = version.facts[words.loop()];
  if (!root.isReached || !root.canIterate)
    return std::nullopt;
  // The caller makes the outermost loop's tests, so that it can try the next version.
  for (const RangeTest &test : std::exchange(root.tests, {}))
    version.entry[test.variable] = meet(version.entry[test.variable], test.range);
  return version;
}

} // namespace imp::transforms
