// Decides which assumptions about a loop's variables earn a version of their own.
#include "Stages.h"

namespace imp::transforms {
namespace {

/// What a version spends beyond plain arithmetic, with inner loops counting for more.
struct Cost {
  double overhead = 0;
  unsigned checkedInnerLoops = 0;
  unsigned halfWordVersions = 0;

  bool operator==(const Cost &) const = default;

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
  explicit Planner(const Guesser &guesser) : guesser(guesser), words(guesser.words) {}

  std::vector<WordVersion> run() {
    std::optional<WordVersion> full = makeVersion({});
    if (!full)
      return {};
    keep(std::move(*full));
    // A procedure without a loop would spend as much on testing its arguments as it saved.
    if (!guesser.context.options.narrows || !guesser.effects.hasLoop)
      return std::move(versions);
    // Squares of 31 bits and cubes of 20 fit a word, with room for a sum. Far fewer runs suit the
    // second, so it must do more to earn its place: clear an inner loop of checks.
    if (best.overhead > 0)
      consider(31);
    if (best.checkedInnerLoops > 0)
      consider(20);
    // Likewise for a half word. Such inputs make a long run only in a nest.
    if (wantsHalfWords(versions.front()))
      for (unsigned bits : {15, 14, 12, 9})
        if (std::optional<WordVersion> narrow = makeVersion({bits, false});
            narrow && !wantsHalfWords(*narrow)) {
          consider(bits);
          break;
        }
    return std::move(versions);
  }

private:
  bool isFarBetter(const Cost &cost) const {
    return cost.checkedInnerLoops < best.checkedInnerLoops ||
           cost.halfWordVersions > best.halfWordVersions;
  }

  /// A version for both signs serves alone where it is as good. Else it must spare a run with
  /// negative values a cliff.
  void consider(unsigned bits) {
    auto earnsPlace = [&](const Cost &cost) {
      return isFarBetter(cost) || (bits == 31 && cost.overhead < 0.85 * best.overhead);
    };
    std::optional<WordVersion> natural = makeVersion({bits, false});
    if (!natural || !earnsPlace(costOf(*natural)))
      return;
    Cost ofNatural = costOf(*natural);
    if (std::optional<WordVersion> both = guesser.seen ? std::nullopt : makeVersion({bits, true})) {
      Cost cost = costOf(*both);
      if (cost == ofNatural)
        return keep(std::move(*both));
      if (isFarBetter(cost) && (cost.checkedInnerLoops == 0 || cost.halfWordVersions > 0) &&
          hasSum(*both))
        keep(std::move(*both));
    }
    keep(std::move(*natural));
  }

  void keep(WordVersion version) {
    best = costOf(version);
    versions.insert(versions.begin(), std::move(version));
  }

  Cost costOf(const WordVersion &version) const {
    Cost cost;
    for (const Stmt &stmt : words.code.body)
      cost.add(stmt, version.facts, 1);
    return cost;
  }

  /// Whether some loop only sums, which is when the lack of checks lets LLVM vectorise it.
  bool hasSum(const WordVersion &version) const {
    bool found = false;
    walk(words.code.body, [&](const Stmt &stmt) { found |= mayUseHalfWords(stmt, version.facts); });
    return found;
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

  std::optional<WordVersion> makeVersion(Guess guess) const {
    std::optional<WordVersion> version = guesser.makeVersion(guess);
    if (version)
      chooseStrategies(words, version->facts, guesser.context.options.narrows);
    return version;
  }

  const Guesser &guesser;
  const WordCode &words;
  std::vector<WordVersion> versions;
  Cost best;
};

} // namespace

std::vector<WordVersion> planVersions(const Guesser &guesser) { return Planner(guesser).run(); }

std::vector<WordVersion> WordVersions::tailor(const WordCode &loop, const Ranges &seen) const {
  Guesser guesser(*this, loop);
  guesser.seen = &seen;
  return planVersions(guesser);
}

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
    entry->second.versions = planVersions({*this, entry->second});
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
      result.versions = planVersions({*this, result});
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
