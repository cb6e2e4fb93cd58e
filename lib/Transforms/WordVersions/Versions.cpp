// Decides which assumptions about a loop's variables earn a version of their own.
#include "Stages.h"

#include "imp/Analysis/Liveness.h"

namespace imp::transforms {
namespace {

/// What a version spends beyond plain arithmetic, with inner loops counting for more.
struct Cost {
  double overhead = 0;
  unsigned checkedInnerLoops = 0;
  unsigned halfWordLoops = 0;

  /// Gives the number of checks outside inner loops.
  unsigned add(const Stmt &stmt, const LoopFacts &facts, double weight) {
    constexpr double assumedIterations = 16;
    if (!facts[stmt].isReached)
      return 0;
    bool isLoop = stmt.as<core::Loop>();
    weight *= isLoop ? assumedIterations : 1;
    unsigned checks = 0;
    forEachNode(stmt, facts, [&](const ExprFacts &expr, const NodeFacts &node) {
      checks += expr.hasCheck(node);
      overhead += weight * expr.hasCheck(node);
      if (!node->divides())
        return;
      Interval operands = hull(node.left().range, node.right().range);
      overhead += weight * ((operands.low < 0) + (operands.high > UINT32_MAX));
    });
    forEachBlock(stmt, [&](const core::Block &block) {
      for (const Stmt &inner : block)
        checks += add(inner, facts, weight);
    });
    if (!isLoop)
      return checks;
    halfWordLoops += !facts[stmt].halfWordSums.empty();
    checkedInnerLoops += facts[stmt].isInnermost && checks > 0;
    return 0;
  }
};

class Planner {
public:
  Planner(WordLoop &loop, const InitialValues &initialValues, bool narrows)
      : loop(loop), initialValues(initialValues), narrows(narrows), live(liveOnEntry(loop.code)) {}

  void run() {
    std::optional<WordVersion> full = makeVersion(64);
    if (!full)
      return;
    keep(std::move(*full));
    if (!narrows)
      return;
    // Squares of 31 bits and cubes of 20 fit a word, with room for a sum. Far fewer runs suit the
    // second, so it must do more to earn its place: clear an inner loop of checks.
    for (unsigned bits : {31, 20}) {
      if ((bits == 31 ? best.overhead : best.checkedInnerLoops) == 0)
        continue;
      std::optional<WordVersion> narrow = makeVersion(bits);
      Cost cost = narrow ? costOf(*narrow) : best;
      if (cost.checkedInnerLoops < best.checkedInnerLoops ||
          (bits == 31 && cost.overhead < 0.85 * best.overhead))
        keep(std::move(*narrow));
    }
    if (!wantsHalfWords(loop.versions.front()))
      return;
    // Likewise for a half word. Such inputs make a long run only in a nest.
    for (unsigned bits : {15, 14, 12, 9}) {
      std::optional<WordVersion> narrow = makeVersion(bits);
      if (narrow && !wantsHalfWords(*narrow)) {
        if (costOf(*narrow).halfWordLoops > best.halfWordLoops)
          keep(std::move(*narrow));
        break;
      }
    }
  }

private:
  void keep(WordVersion version) {
    best = costOf(version);
    loop.versions.insert(loop.versions.begin(), std::move(version));
  }

  Cost costOf(const WordVersion &version) const {
    Cost cost;
    cost.add(loop.loop(), version.facts, 1);
    return cost;
  }

  /// Whether some inner loop would compute on 32 bits if its values were smaller.
  bool wantsHalfWords(const WordVersion &version) const {
    bool found = false;
    walk(loop.loop().as<core::Loop>()->body, [&](const Stmt &stmt) {
      found |= version.facts[stmt].halfWordSums.empty() && mayUseHalfWords(stmt, version.facts);
    });
    return found;
  }

  /// A guess at a variable's value before the first iteration.
  Interval guess(VarId variable, unsigned bits) const {
    auto initial = initialValues.find({loop.loop().id, loop.outerOf(variable)});
    bool isKnown = initial != initialValues.end();
    if (isKnown && initial->second.isFixed)
      return Interval::only(initial->second.value);
    if (bits == 64 || !live[indexOf(variable)])
      return wordsOf(loop.code[variable]);
    if (!isKnown)
      return Interval::unsignedBits(bits);
    return hull(Interval::only(initial->second.value), {1, Interval::unsignedBits(bits).high});
  }

  std::optional<WordVersion> makeVersion(unsigned bits) const {
    WordVersion version{LoopFacts(loop.loop()), Ranges(loop.outer.size()), bits};
    Ranges &entry = version.entry;
    for (VarId variable : entry.variables())
      entry[variable] = guess(variable, bits);
    // A run may come in on any iteration, so the tests allow whatever the guesses lead to.
    if (bits < 64)
      entry = version.facts.findInvariant(entry);
    for (VarId variable : entry.variables()) {
      bool isLive = live[indexOf(variable)];
      Interval all = wordsOf(loop.code[variable]);
      entry[variable] = isLive ? meet(entry[variable], all) : all;
      if (entry[variable].isEmpty() || (isLive && loop.code[variable].role == core::Role::Scratch))
        return std::nullopt;
    }
    if (!version.facts.analyse(entry))
      return std::nullopt;
    // The caller makes the outermost loop's tests, so that it can try the next version.
    for (const RangeTest &test : std::exchange(version.facts[loop.loop()].tests, {}))
      entry[test.variable] = test.range;
    chooseStrategies(loop, version.facts, narrows);
    return version;
  }

  WordLoop &loop;
  const InitialValues &initialValues;
  const bool narrows;
  const llvm::BitVector live;
  Cost best;
};

} // namespace

WordLoops::WordLoops(const core::Program &program, const Sizes &sizes, bool narrows)
    : program(program), sizes(sizes), initialValues(findInitialValues(program, sizes)),
      narrows(narrows) {}

const WordLoop *WordLoops::find(const Stmt &loop) {
  // A closed form's loop may keep a result in a variable that a version takes for scratch.
  if (loop.isSynthetic || !sizes[loop].fitsWordPath())
    return nullptr;
  auto [entry, isNew] = loops.try_emplace(loop.id);
  WordLoop &result = entry->second;
  if (isNew) {
    extract(program, loop, result);
    if (result.loop().as<core::Loop>())
      Planner(result, initialValues, narrows).run();
  }
  return result.versions.empty() ? nullptr : &result;
}

bool mayOutgrow(const WordLoop &loop) {
  const LoopFacts &facts = loop.versions.front().facts;
  bool found = false;
  walk(loop.loop(), [&](const Stmt &stmt) {
    if (stmt.as<core::Assign>() && facts[stmt].isReached)
      forEachNode(stmt, facts, [&](const ExprFacts &expr, const NodeFacts &node) {
        found |= expr.expr->isExact() && node.mayOverflow && !node.isWide;
      });
  });
  return found;
}

} // namespace imp::transforms
