// How far a variable moves in one turn of a loop.
#include "Planning.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::native {
namespace {

/// The range of e, if the term is the variable plus e.
std::optional<Interval> offset(const Terms &terms, const Term &term, uint32_t local, IntMode mode) {
  if (term.reads(local))
    return Interval::only(0);
  if (!(term.is(Operator::Add) || term.is(Operator::Sub)) ||
      (term.mayOverflow && mode == IntMode::Wrap))
    return std::nullopt;
  Interval right = terms[term.right].range;
  if (std::optional<Interval> inner = offset(terms, terms[term.left], local, mode))
    return term.is(Operator::Add) ? *inner + right : *inner - right;
  std::optional<Interval> inner =
      term.is(Operator::Add) ? offset(terms, terms[term.right], local, mode) : std::nullopt;
  return inner ? std::optional(*inner + terms[term.left].range) : std::nullopt;
}

} // namespace

std::optional<Interval> growthPerTurn(const Step &body, uint32_t local) {
  Interval growth = Interval::only(0);
  auto target = llvm::find(body.targets, local);
  if (!body.isReached)
    return growth;
  if (body.kind == Step::Kind::Assign && target != body.targets.end()) {
    const Terms &value = body.values[target - body.targets.begin()];
    return offset(value, value.back(), local, body.meaning.intMode);
  }
  if (body.kind == Step::Kind::Loop)
    return target == body.targets.end() ? std::optional(growth) : std::nullopt;
  for (const Step &part : body.steps) {
    std::optional<Interval> more = growthPerTurn(part, local);
    if (!more)
      return std::nullopt;
    bool isAlternative = body.kind == Step::Kind::Branch && &part != &body.steps.front();
    growth = isAlternative ? hull(growth, *more) : growth + *more;
  }
  return growth;
}

} // namespace imp::native
