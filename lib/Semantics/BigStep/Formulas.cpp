// The rules of comparisons and connectives.
#include "Evaluator.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp {

bool Evaluator::evaluate(ExprId id, bool &result) {
  const Expr &expr = program[id];
  switch (expr.kind) {
  // BTrue, BFalse:  <t,σ> ⇓ t
  case ExprKind::True:
  case ExprKind::False:
    begin(id);
    result = expr.kind == ExprKind::True;
    return conclude(result);

  case ExprKind::Compare:
    begin(id);
    return program[expr.first].shape.isArray() ? compareArrays(expr, result)
                                               : compare(expr, result);

  // Not:  <b,σ> ⇓ t  ⟹  <not b,σ> ⇓ ¬t
  case ExprKind::Not:
    begin(id);
    if (!evaluate(expr.first, result))
      return false;
    result = !result;
    return conclude(result);

  case ExprKind::Logic:
    begin(id);
    return expr.links[0].op == Connective::Implies ? imply(expr, result) : connect(expr, result);

  case ExprKind::Forall:
  case ExprKind::Exists:
    begin(id);
    return askProver(id, result);

  // These have the same rules for truth values as for integers.
  case ExprKind::Variable:
  case ExprKind::Old:
  case ExprKind::Conditional:
  case ExprKind::Element:
  case ExprKind::Call:
  case ExprKind::Choice: {
    Integer value;
    bool hasValue = evaluate(id, value);
    result = value != 0;
    return hasValue;
  }

  case ExprKind::Numeral:
  case ExprKind::Read:
  case ExprKind::Negate:
  case ExprKind::Arithmetic:
  case ExprKind::Abs:
  case ExprKind::Factorial:
  case ExprKind::Length:
  case ExprKind::NewArray:
  case ExprKind::List:
  case ExprKind::Invalid:
    break;
  }
  llvm::report_fatal_error("the interpreter was given no formula");
}

// Less, Leq, Eq, Neq, Geq, Greater:  <a1,σ> ⇓ n1,  <a2,σ> ⇓ n2  ⟹  <a1 op a2,σ> ⇓ n1 op n2
bool Evaluator::compare(const Expr &expr, bool &result) {
  Integer left;
  Integer right;
  if (!evaluate(expr.first, left) || !evaluate(expr.links[0].operand, right))
    return false;
  result = holds(expr.links[0].op.comparison(), cmp(left, right));
  return conclude(result);
}

bool Evaluator::askProver(ExprId id, bool &result) {
  if (!options.prover)
    llvm::report_fatal_error("the interpreter was given a quantifier");
  return take(options.prover->decide(id, store), result) && conclude(result);
}

bool Evaluator::take(const std::variant<bool, Stop> &answer, bool &result) {
  if (const auto *why = std::get_if<Stop>(&answer))
    return stuck(*why);
  result = std::get<bool>(answer);
  return true;
}

/// Evaluates an operand that the run skips, for an observer to see. Gives false, and leaves no
/// trace, if there is no observer, or if the operand has no value or would read, choose or call.
bool Evaluator::speculate(ExprId skipped, bool &result) {
  if (!observer)
    return false;
  size_t mark = observer->mark();
  llvm::SaveAndRestore speculating(isSpeculating, true);
  if (evaluate(skipped, result))
    return true;
  observer->rewind(mark);
  absorb(Outcome::Stopped);
  return false;
}

// And, Or, Iff:  <b1,σ> ⇓ t1,  <b2,σ> ⇓ t2  ⟹  <b1 op b2,σ> ⇓ t1 op t2
// Where t1 decides, b2 is left out, except under --strict.
bool Evaluator::connect(const Expr &chain, bool &result) {
  if (!evaluate(chain.first, result))
    return false;
  for (const Link &link : chain.links) {
    bool decided = (link.op == Connective::And && !result) || (link.op == Connective::Or && result);
    bool right = false;
    if (decided && !meaning.strict)
      speculate(link.operand, right);
    else if (!evaluate(link.operand, right))
      return false;
    if (!decided)
      result = link.op == Connective::Iff ? result == right : right;
    conclude(result);
  }
  return true;
}

// Implies:  <b1,σ> ⇓ t1,  <b2,σ> ⇓ t2  ⟹  <b1 -> b2,σ> ⇓ t1 → t2
// It groups to the right, so b2 is the whole rest of the chain, and a false t1 leaves that out.
bool Evaluator::imply(const Expr &chain, bool &result) {
  llvm::SmallVector<bool> lefts;
  size_t deciding = 0; // How many of `lefts` there are up to the last one that decides.
  size_t mark = 0;
  if (!evaluate(chain.first, result))
    return false;
  for (const Link &link : chain.links) {
    lefts.push_back(result);
    if (!result && !meaning.strict) {
      deciding = lefts.size();
      mark = observer ? observer->mark() : 0;
    }
    if (&link != &chain.links.back())
      beginRest();
    if (deciding == 0 && !evaluate(link.operand, result))
      return false;
    if (deciding > 0 && !speculate(link.operand, result)) {
      if (observer)
        observer->rewind(mark);
      lefts.truncate(deciding);
      break;
    }
  }
  for (bool left : llvm::reverse(lefts)) {
    result = !left || result;
    conclude(result);
  }
  return true;
}

} // namespace imp
