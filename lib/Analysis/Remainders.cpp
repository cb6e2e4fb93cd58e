// Remainders that a course without `%` spells out, and those that a subtraction can find.
#include "Planning.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"

namespace imp::native {
namespace {

bool isSameLeaf(const Term &a, const Term &b) {
  return a.kind == Term::Kind::Word ? b.kind == a.kind && b.word == a.word
                                    : b.kind == Term::Kind::Variable && a.reads(b.local);
}

/// The variable `holder` has the value of `dividend / divisor`.
struct Quotient {
  uint32_t holder;
  Term dividend;
  Term divisor;
};
using Quotients = llvm::SmallVector<Quotient, 2>;

/// The `b` of a term `a - a / b * b`.
const Term *findDivisor(const Terms &terms, const Term &term, const Quotients &known) {
  const Term &dividend = terms[term.left];
  const Term &product = terms[term.right];
  if (!term.is(Operator::Sub) || !product.is(Operator::Mul))
    return nullptr;
  for (auto [first, second] :
       {std::pair(product.left, product.right), {product.right, product.left}}) {
    const Term &factor = terms[first];
    auto matches = [&, &divisor = terms[second]](const Term &a, const Term &b) {
      return isSameLeaf(a, dividend) && isSameLeaf(b, divisor);
    };
    if ((factor.is(Operator::Div) && matches(terms[factor.left], terms[factor.right])) ||
        llvm::any_of(known, [&](const Quotient &each) {
          return factor.reads(each.holder) && matches(each.dividend, each.divisor);
        }))
      return &terms[second];
  }
  return nullptr;
}

void fold(Terms &terms, const Quotients &known) {
  Terms folded;
  std::vector<uint32_t> moved;
  for (const Term &term : terms) {
    Term copy = term;
    if (term.kind == Term::Kind::Binary || term.kind == Term::Kind::Negate) {
      copy.left = moved[term.left];
      copy.right = moved[term.right];
    }
    if (const Term *divisor = findDivisor(terms, term, known)) {
      folded.resize(copy.left + 1);
      folded.push_back(*divisor);
      copy.op = Operator::Mod;
      copy.right = copy.left + 1;
    }
    moved.push_back(folded.size());
    folded.push_back(copy);
  }
  terms = std::move(folded);
}

void forget(const Step &step, Quotients &known) {
  forEachStep(step, [&](const Step &inner) {
    for (uint32_t local : inner.targets)
      llvm::erase_if(known, [&](const Quotient &each) {
        return each.holder == local || each.dividend.reads(local) || each.divisor.reads(local);
      });
  });
}

void fold(Step &step, Quotients &known) {
  if (step.kind == Step::Kind::Loop)
    forget(step, known);
  // Rounding down can take the product past a word, which is an error under --int=checked.
  if (step.meaning.intMode != IntMode::Checked || step.meaning.divMode == DivMode::Trunc)
    forEachOwnTerms(step, [&](Terms &terms) { fold(terms, known); });
  for (Step &inner : step.steps) {
    Quotients aside = known;
    fold(inner, step.kind == Step::Kind::Sequence ? known : aside);
  }
  if (step.kind == Step::Kind::Sequence)
    return;
  forget(step, known);
  if (step.kind != Step::Kind::Assign || step.targets.size() != 1)
    return;
  const Terms &value = step.values[0];
  uint32_t holder = step.targets[0];
  if (value.size() == 3 && value[2].is(Operator::Div) && !value[0].reads(holder) &&
      !value[1].reads(holder))
    known.push_back({holder, value[0], value[1]});
}

/// The variables that get nothing but remainders by `divisor`, numerals, and copies of each other.
llvm::BitVector findReduced(const WordPlan &plan, const Term &divisor) {
  llvm::BitVector reduced(plan.variables.size());
  for (uint32_t local : plan.loop.targets)
    reduced.set(local);
  // A guess needs no fixed point; this follows a short chain of copies.
  for (int round = 0; round < 3; ++round)
    forEachStep(plan.loop, [&](const Step &step) {
      for (auto [target, terms] : llvm::zip(step.targets, step.values)) {
        const Term &value = terms.back();
        bool isReduced = value.kind == Term::Kind::Word ||
                         (value.is(Operator::Mod) && isSameLeaf(terms[value.right], divisor)) ||
                         (value.kind == Term::Kind::Variable && reduced[value.local]);
        if (!isReduced)
          reduced.reset(target);
      }
    });
  return reduced;
}

} // namespace

void foldRemainders(Step &loop) {
  Quotients known;
  fold(loop, known);
}

void findNearlyReduced(WordPlan &plan) {
  forEachStep(plan.loop, [&](Step &step) {
    if (step.kind != Step::Kind::Assign || !step.isReached)
      return;
    for (Terms &terms : step.values) {
      Term &remainder = terms.back();
      const Term &sum = terms[remainder.left];
      const Term &divisor = terms[remainder.right];
      if (!remainder.is(Operator::Mod) || !sum.is(Operator::Add))
        continue;
      llvm::BitVector reduced = findReduced(plan, divisor);
      auto isReduced = [&](const Term &term) {
        return term.kind == Term::Kind::Variable && reduced[term.local];
      };
      auto isSmall = [&](const Term &term) {
        return isReduced(term) || term.range.high <= divisor.range.low ||
               (term.kind == Term::Kind::Word && !divisor.range.isConstant());
      };
      remainder.isNearlyReduced = (isReduced(terms[sum.left]) && isSmall(terms[sum.right])) ||
                                  (isSmall(terms[sum.left]) && isReduced(terms[sum.right]));
    }
  });
}

} // namespace imp::native
