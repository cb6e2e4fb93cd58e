// Finds the loops whose bodies can compute on 32 bits, which doubles the turns that a vector
// holds. Sums, differences and products are right modulo 2^32 whatever their size, so only the
// values that are compared, divided or kept need fit. A sum is kept as what the loop has added.
#include "Planning.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::native {
namespace {

bool fits(Interval range) { return range.within({INT32_MIN, INT32_MAX}); }

/// Whether the body only adds to the variable, by varying amounts, and reads it nowhere else.
bool isSum(const Step &body, uint32_t local) {
  std::optional<Interval> growth = growthPerTurn(body, local);
  int spareReads = 0;
  forEachStep(body, [&](const Step &step) {
    spareReads -= llvm::is_contained(step.targets, local);
    forEachOwnTerms(step, [&](const Terms &terms) {
      for (const Term &term : terms)
        spareReads += term.reads(local);
    });
  });
  return growth && !growth->isConstant() && spareReads == 0;
}

std::vector<uint32_t> findSums(const Step &loop) {
  std::vector<uint32_t> sums;
  for (uint32_t local : loop.targets)
    if (isSum(loop.steps[0], local))
      sums.push_back(local);
  forEachTerms(loop.condition, [&](const Terms &terms) {
    for (const Term &term : terms)
      llvm::erase_if(sums, [&](uint32_t local) { return term.reads(local); });
  });
  return sums;
}

} // namespace

bool mayUseHalfWords(const Step &loop) {
  if (loop.kind != Step::Kind::Loop || !loop.mostTurns || loop.costsGas || loop.startsInBody ||
      !isInnermost(loop))
    return false;
  // Nothing may leave the loop while a sum is held in part.
  bool isPlain = true;
  forEachStep(loop, [&](const Step &step) {
    isPlain &= step.isReached && step.kind != Step::Kind::Test && step.kind != Step::Kind::Print &&
               step.kind != Step::Kind::Leave;
    forEachOwnTerms(step, [&](const Terms &terms) {
      for (const Term &term : terms)
        isPlain &= !term.mayOverflow && !term.isNearlyReduced &&
                   (!term.divides() ||
                    (terms[term.right].range.isConstant() && terms[term.right].range.low > 0));
    });
  });
  // LLVM would not vectorise so short a loop.
  constexpr Wide fewTurns = 64;
  return isPlain && *loop.mostTurns > fewTurns && !findSums(loop).empty();
}

std::vector<uint32_t> findHalfWordSums(const Step &loop) {
  const Step &body = loop.steps[0];
  std::vector<uint32_t> sums = findSums(loop);
  bool allFit = llvm::all_of(sums, [&](uint32_t local) {
    return fits(*growthPerTurn(body, local) * Interval{0, *loop.mostTurns});
  });
  forEachStep(body, [&](const Step &step) {
    forEachOwnTerms(step, [&](const Terms &terms) {
      for (const Term &term : terms)
        allFit &= !term.divides() || fits(hull(terms[term.left].range, terms[term.right].range));
    });
    forEachTerms(step.condition, [&](const Terms &side) { allFit &= fits(side.back().range); });
    for (auto [target, terms] : llvm::zip(step.targets, step.values))
      allFit &= llvm::is_contained(sums, target) || fits(terms.back().range);
  });
  return allFit ? sums : std::vector<uint32_t>();
}

} // namespace imp::native
