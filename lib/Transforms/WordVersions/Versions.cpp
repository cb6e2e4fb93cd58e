// Decides which assumptions about a loop's variables earn a version of their own.
#include "Stages.h"

#include "imp/Analysis/Liveness.h"
#include "imp/Core/Effects.h"

namespace imp::transforms {
namespace {

/// What a version spends beyond plain arithmetic, with inner loops counting for more.
struct Cost {
  double overhead = 0;
  unsigned checkedInnerLoops = 0;
  unsigned halfWordVersions = 0;

  /// Gives the number of checks outside inner loops.
  unsigned add(const Stmt &stmt, const LoopFacts &facts, double weight) {
    constexpr double assumedIterations = 16;
    if (!facts[stmt].isReached)
      return 0;
    bool isLoop = stmt.as<core::Loop>();
    weight *= isLoop ? assumedIterations : 1;
    unsigned checks = 0;
    forEachNode(stmt, facts, [&](const ExprFacts &expr, const NodeFacts &node) {
      // No assumption removes the check of an index.
      bool isChecked = node->indexCount > 0 ? node.mayOverflow : expr.hasCheck(node);
      checks += isChecked;
      overhead += weight * isChecked;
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
    halfWordVersions += !facts[stmt].halfWordSums.empty();
    checkedInnerLoops += facts[stmt].isInnermost && checks > 0;
    return 0;
  }
};

class Planner {
public:
  /// A procedure is given its first `inputCount` variables.
  Planner(WordCode &words, size_t inputCount, const InitialValues &initialValues, bool narrows)
      : words(words), inputCount(inputCount), initialValues(initialValues), narrows(narrows),
        live(liveOnEntry(words.code)), effects(effectsOf(words.code.body)) {}

  void run() {
    std::optional<WordVersion> full = makeVersion(64);
    if (!full)
      return;
    keep(std::move(*full));
    // A procedure without a loop would spend as much on testing its arguments as it saved.
    if (!narrows || !effects.hasLoop)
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
    if (!wantsHalfWords(words.versions.front()))
      return;
    // Likewise for a half word. Such inputs make a long run only in a nest.
    for (unsigned bits : {15, 14, 12, 9}) {
      std::optional<WordVersion> narrow = makeVersion(bits);
      if (narrow && !wantsHalfWords(*narrow)) {
        if (costOf(*narrow).halfWordVersions > best.halfWordVersions)
          keep(std::move(*narrow));
        break;
      }
    }
  }

private:
  void keep(WordVersion version) {
    best = costOf(version);
    words.versions.insert(words.versions.begin(), std::move(version));
  }

  Cost costOf(const WordVersion &version) const {
    Cost cost;
    for (const Stmt &stmt : words.code.body)
      cost.add(stmt, version.facts, 1);
    return cost;
  }

  /// Whether some inner loop would compute on 32 bits if its values were smaller.
  bool wantsHalfWords(const WordVersion &version) const {
    bool found = false;
    walk(words.code.body, [&](const Stmt &stmt) {
      found |= (words.procedure || &stmt != &words.loop()) &&
               version.facts[stmt].halfWordSums.empty() && mayUseHalfWords(stmt, version.facts);
    });
    return found;
  }

  /// A call may give an array other elements, so code with calls assumes nothing of them.
  Interval guessElements(VarId array, unsigned bits) const {
    Interval all = rangeOf(words.code[array]);
    bool assumes = bits < 64 && !words.hasCalls && effects.read.contains(array);
    return assumes ? meet(all, Interval::signedBits(32)) : all;
  }

  /// A guess at a variable's value on entry.
  Interval guess(VarId variable, unsigned bits) const {
    const core::Variable &info = words.code[variable];
    if (info.shape.isArray())
      return guessElements(variable, bits);
    if (words.procedure && info.owner && indexOf(variable) >= inputCount)
      return Interval::only(0);
    auto initial = words.procedure ? initialValues.end()
                                   : initialValues.find({words.loop().id, words.outerOf(variable)});
    bool isKnown = initial != initialValues.end();
    if (isKnown && initial->second.isFixed)
      return Interval::only(initial->second.value);
    if (bits == 64 || !live[indexOf(variable)] || info.bounds)
      return widest(variable);
    if (!isKnown)
      return Interval::unsignedBits(bits);
    return hull(Interval::only(initial->second.value), {1, Interval::unsignedBits(bits).high});
  }

  /// Word code passes arguments that use all 64 bits.
  Interval widest(VarId variable) const {
    const core::Variable &info = words.code[variable];
    return words.procedure && info.owner && !info.bounds ? Interval::words() : rangeOf(info);
  }

  /// A run may come in on any iteration, so the tests allow whatever the guesses lead to.
  bool allowAnyIteration(WordVersion &version) const {
    Ranges &entry = version.entry;
    if (version.bits < 64)
      entry = version.facts.findInvariant(words.loop(), entry);
    return llvm::all_of(entry.variables(), [&](VarId variable) {
      const core::Variable &info = words.code[variable];
      bool isLive = live[indexOf(variable)];
      entry[variable] = isLive ? meet(entry[variable], rangeOf(info)) : rangeOf(info);
      return !entry[variable].isEmpty() && !(isLive && words.isScratch(variable));
    });
  }

  std::optional<WordVersion> makeVersion(unsigned bits) const {
    WordVersion version{LoopFacts(words.code), Ranges(words.outer.size()), bits};
    for (VarId variable : version.entry.variables())
      version.entry[variable] = guess(variable, bits);
    if (!words.procedure && !allowAnyIteration(version))
      return std::nullopt;
    version.facts.analyse(version.entry);
    if (!words.procedure) {
      StmtFacts &root = version.facts[words.loop()];
      if (!root.isReached || !root.canIterate)
        return std::nullopt;
      // The caller makes the outermost loop's tests, so that it can try the next version.
      for (const RangeTest &test : std::exchange(root.tests, {}))
        version.entry[test.variable] = meet(version.entry[test.variable], test.range);
    }
    chooseStrategies(words, version.facts, narrows);
    return version;
  }

  WordCode &words;
  const size_t inputCount;
  const InitialValues &initialValues;
  const bool narrows;
  const llvm::BitVector live;
  const core::Effects effects;
  Cost best;
};

} // namespace

WordVersions::WordVersions(const core::Program &program, const Sizes &sizes, const Sharing &sharing,
                           bool narrows)
    : program(program), sharing(sharing), sizes(sizes),
      initialValues(findInitialValues(program, sizes, sharing)), narrows(narrows) {}

bool WordVersions::isEligible(ProcedureId procedure) const {
  const core::Block &body = program[procedure].body;
  const auto *first = body.empty() ? nullptr : body[0].as<core::BuiltinCall>();
  return sizes[body].fitsWordPath() && (!first || first->callee != core::Builtin::MakeArray);
}

const WordCode *WordVersions::find(ProcedureId id) {
  if (!isEligible(id))
    return nullptr;
  auto [entry, isNew] = procedures.try_emplace(id);
  if (isNew) {
    extract(*this, id, entry->second);
    size_t inputCount = program[id].parameters.size() + program[id].references.size();
    Planner(entry->second, inputCount, initialValues, narrows).run();
  }
  return &entry->second;
}

const WordCode *WordVersions::find(const Stmt &loop, core::Routine routine) {
  // A closed form's loop may keep a result in a variable that a version takes for scratch.
  if (loop.isSynthetic || !sizes[loop].fitsWordPath())
    return nullptr;
  auto [entry, isNew] = loops.try_emplace(loop.id);
  WordCode &result = entry->second;
  if (isNew) {
    result.routine = routine;
    extract(*this, loop, result);
    if (result.loop().as<core::Loop>())
      Planner(result, 0, initialValues, narrows).run();
  }
  return result.versions.empty() ? nullptr : &result;
}

bool mayOutgrow(const WordCode &words) {
  const LoopFacts &facts = words.versions.front().facts;
  bool found = false;
  walk(words.code.body, [&](const Stmt &stmt) {
    if (stmt.as<core::Assign>() && facts[stmt].isReached)
      forEachNode(stmt, facts, [&](const ExprFacts &expr, const NodeFacts &node) {
        found |= expr.expr->isExact() && node.mayOverflow && !node.isWide;
      });
  });
  return found;
}

} // namespace imp::transforms
