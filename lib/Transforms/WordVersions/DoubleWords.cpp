// Which loops get a version on double words, for values that hover round the end of a word.
#include "Stages.h"

namespace imp::transforms {

/// Whether the variable is bounded, only added to, or sometimes cut down. Any other soon needs GMP.
static bool mayHover(VarId variable, const WordCode &words, const WordVersion &version) {
  const core::Block &body = words.loop().as<core::Loop>()->body;
  constexpr Interval modest = Interval::signedBits(100);
  bool isBounded = true;
  bool shrinks = false;
  walk(body, [&](const Stmt &stmt) {
    for (const auto &[target, value] : bindingsOf(stmt))
      if (target == variable && version.facts[stmt].isReached) {
        isBounded &= !version.facts[value].root().mayOverflow;
        shrinks |= value.root().divides();
      }
  });
  std::optional<Interval> growth = version.facts.growthOf(variable, body);
  return isBounded || shrinks || (growth && growth->within(modest));
}

/// The narrowest version leaves out a sum that has come near the end of a word.
static bool hasLongSum(const WordCode &words) {
  const Ranges &entry = words.versions.front().entry;
  return llvm::any_of(entry.variables(), [&](VarId variable) {
    Interval range = entry[variable];
    return (range.high < INT64_MAX && range.high > INT64_MAX / 2) ||
           (range.low > Interval::plainWords().low && range.low < INT64_MIN / 2);
  });
}

const WordCode *WordVersions::findDoubleWords(const Stmt &loop, core::Routine routine) {
  if (!options.narrows || options.meaning.intMode != IntMode::Exact || loop.isSynthetic ||
      loop.as<core::Loop>()->isSummarised || sizes[loop].loopDepth > 1 ||
      !sizes[loop].fitsWordPath())
    return nullptr;
  auto [entry, isNew] = doubleWordLoops.try_emplace(loop.id);
  WordCode &result = entry->second;
  if (isNew) {
    bool hasLargeNumeral = false;
    walk(loop, [&](const Stmt &stmt) {
      forEachOwnExpr(stmt, [&](const core::Expr &expr) {
        hasLargeNumeral |= llvm::any_of(
            expr.nodes, [](const Node &node) { return node.kind == Node::Kind::Large; });
      });
    });
    if (const WordCode *words = find(loop, routine);
        !hasLargeNumeral && !(words && (mayOutgrow(*words) || hasLongSum(*words))))
      return nullptr;
    result.routine = routine;
    result.isOnDoubleWords = true;
    copyLoop(*this, loop, result);
    std::optional<WordVersion> version;
    if (result.loop().as<core::Loop>())
      version = Guesser(*this, result).makeVersion({32, true}, {Interval::doubleWords()});
    if (version && llvm::all_of(version->facts[result.loop()].assigned, [&](VarId variable) {
          return mayHover(variable, result, *version);
        }))
      result.versions.push_back(std::move(*version));
  }
  return result.versions.empty() ? nullptr : &result;
}

} // namespace imp::transforms
