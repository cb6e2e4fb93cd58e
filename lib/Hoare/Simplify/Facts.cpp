#include "Facts.h"

#include "Substitution.h"

#include "imp/AST/Walk.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::hoare {

void Range::narrow(Comparison op, const Integer &bound) {
  int gap = holds(op, 0) ? 0 : 1;
  if (!holds(op, -1) && (!low || *low < bound + gap))
    low = bound + gap;
  if (!holds(op, 1) && (!high || *high > bound - gap))
    high = bound - gap;
  if (op == Comparison::Neq)
    holes.push_back(bound);
  while (low && llvm::is_contained(holes, *low))
    ++*low;
  while (high && llvm::is_contained(holes, *high))
    --*high;
}

Facts::Scope::~Scope() {
  for (; facts.undo.size() > size; facts.undo.pop_back())
    facts.undo.back()();
}

template <class Map>
void Facts::set(Map &map, typename Map::key_type key, typename Map::mapped_type value) {
  auto [entry, isNew] = map.try_emplace(std::move(key));
  undo.emplace_back([&map, entry, isNew, earlier = std::exchange(entry->second, std::move(value))] {
    if (isNew)
      map.erase(entry);
    else
      entry->second = earlier;
  });
}

/// So have the operands that it always evaluates.
void Facts::assumeValue(ExprId id) {
  if (!mayLackValue(id) || valued.contains(f.keyOf(id)))
    return;
  set(valued, f.keyOf(id), true);
  const Expr &expr = f[id];
  if (expr.kind == ExprKind::Logic)
    assumeValue(expr.first);
  else if (expr.kind == ExprKind::Conditional)
    assumeValue(expr.operands.front());
  else if (!expr.isQuantifier())
    forEachOperand(expr, [&](ExprId operand) { assumeValue(operand); });
}

void Facts::assume(ExprId formula, bool truth) {
  const Expr &expr = f[formula];
  if (!f.spend())
    return;
  assumeValue(formula);
  if (expr.kind == ExprKind::Not)
    return assume(expr.first, !truth);
  if (std::optional<Relation> relation = sums.relationOf(formula)) {
    Range range = rangeOf(relation->sum);
    range.narrow(truth ? relation->op : negated(relation->op), relation->bound);
    if (!relation->sum.isZero())
      set(ranges, relation->sum, range);
    return;
  }
  set(truths, f.keyOf(formula), truth);
  if (expr.kind != ExprKind::Logic)
    return;
  Connective op = expr.links.front().op.connective();
  if (op == Connective::Iff || truth != (op == Connective::And))
    return;
  // A false implication has true premises.
  size_t left = expr.links.size();
  forEachOperand(expr, [&](ExprId operand) {
    assume(operand, op == Connective::Implies ? left-- > 0 : truth);
  });
}

Range Facts::rangeOf(const Polynomial &sum) {
  auto known = ranges.find(sum);
  Range range = known == ranges.end() ? Range() : known->second;
  if (std::optional<Symbol> symbol = sum.asSymbol()) {
    const Expr &atom = f[sums.atomOf(*symbol)];
    if (atom.kind == ExprKind::Length || atom.kind == ExprKind::Abs ||
        atom.kind == ExprKind::Factorial)
      range.narrow(Comparison::Geq, atom.kind == ExprKind::Factorial ? 1 : 0);
    return range;
  }
  // A sum lies between the sums of the bounds of its terms.
  Range total{Integer(0), Integer(0)};
  for (const auto &[monomial, coefficient] : sum.terms()) {
    Range term = monomial.size() == 1 ? rangeOf(monomial.front())
                 : monomial.empty()   ? Range{Integer(1), Integer(1)}
                                      : Range();
    if (coefficient < 0)
      std::swap(term.low, term.high);
    for (auto end : {&Range::low, &Range::high}) {
      if (total.*end && term.*end)
        *(total.*end) += coefficient.get_num() * *(term.*end);
      else
        (total.*end).reset();
    }
  }
  if (total.low)
    range.narrow(Comparison::Geq, *total.low);
  if (total.high)
    range.narrow(Comparison::Leq, *total.high);
  return range;
}

/// `i - n` is `(i - j) + (j - n)`, so `i < j` and `j < n` bound it.
Range Facts::rangeThroughOneFact(const Polynomial &sum) {
  // Each comparison is tried against each fact.
  constexpr size_t mostFacts = 16;
  auto mirrored = [](const Range &it) {
    Range result;
    if (it.high)
      result.low = -*it.high;
    if (it.low)
      result.high = -*it.low;
    return result;
  };
  Range range = rangeOf(sum);
  if (ranges.size() > mostFacts || sum.isZero())
    return range;
  for (const auto &[known, bounds] : ranges)
    for (int sign : {1, -1}) {
      Polynomial rest = sum - known.scaled(sign);
      if (rest.isOversized() || rest.isZero() || rest.terms().size() > sum.terms().size() + 1)
        continue;
      Range first = sign > 0 ? bounds : mirrored(bounds);
      Range second =
          rest.terms().front().coefficient > 0 ? rangeOf(rest) : mirrored(rangeOf(-rest));
      if (first.low && second.low)
        range.narrow(Comparison::Geq, *first.low + *second.low);
      if (first.high && second.high)
        range.narrow(Comparison::Leq, *first.high + *second.high);
    }
  return range;
}

std::optional<bool> Facts::decide(const Relation &relation) {
  Range range = rangeThroughOneFact(relation.sum);
  for (bool truth : {true, false}) {
    Range otherwise = range;
    otherwise.narrow(truth ? negated(relation.op) : relation.op, relation.bound);
    if (otherwise.isEmpty())
      return truth;
  }
  return std::nullopt;
}

std::optional<bool> Facts::decide(ExprId formula) {
  const Expr &expr = f[formula];
  if (f.isTrue(formula) || f.isFalse(formula))
    return f.isTrue(formula);
  if (expr.kind == ExprKind::Not) {
    std::optional<bool> inner = decide(expr.first);
    return inner ? std::optional(!*inner) : inner;
  }
  if (std::optional<Relation> relation = sums.relationOf(formula))
    return decide(*relation);
  auto known = truths.find(f.keyOf(formula));
  return known == truths.end() ? std::nullopt : std::optional(known->second);
}

bool Facts::knows(ExprId left, Comparison op, const Integer &right) {
  if (const Integer *value = f.constant(left))
    return holds(op, cmp(*value, right));
  return decide(f.binary(left, op, f.number(right))) == true;
}

/// By its syntax alone.
bool Facts::mayLackValue(ExprId id) {
  if (auto known = partial.find(id); known != partial.end())
    return known->second;
  const Expr &expr = f[id];
  bool may =
      llvm::is_contained({ExprKind::Factorial, ExprKind::NewArray, ExprKind::Call, ExprKind::Read,
                          ExprKind::Choice},
                         expr.kind) ||
      (expr.hasVariable() && !expr.operands.empty() && !f.program[expr.variable].shape.isTotal);
  for (const Link &link : expr.links)
    may |= link.op == ArithmeticOp::Div || link.op == ArithmeticOp::Mod ||
           link.op == ArithmeticOp::Pow;
  forEachOperand(expr, [&](ExprId operand) { may |= mayLackValue(operand); });
  return partial[id] = may;
}

bool Facts::isInBounds(const Expr &access) {
  if (f.program[access.variable].shape.isTotal)
    return true;
  for (auto [count, index] : llvm::enumerate(access.operands)) {
    ExprId length = f.length(f.nameIn(access), access.operands.take_front(count));
    if (!knows(index, Comparison::Geq, 0) ||
        decide(f.binary(index, Comparison::Less, length)) != true)
      return false;
  }
  return true;
}

bool Facts::hasValue(ExprId id) {
  if (!mayLackValue(id) || valued.contains(f.keyOf(id)))
    return true;
  // Definitions may call each other to any depth.
  llvm::SaveAndRestore deeper(depth, depth + 1);
  if (!f.spend() || depth > Formulas::maxDepth)
    return false;
  const Expr &expr = f[id];
  Scope scope(*this);
  if (expr.kind == ExprKind::Conditional) {
    auto branchHasValue = [&](bool truth) {
      Scope branch(*this);
      assume(expr.operands[0], truth);
      return hasValue(expr.operands[truth ? 1 : 2]);
    };
    return hasValue(expr.operands[0]) && branchHasValue(true) && branchHasValue(false);
  }
  bool has = expr.kind != ExprKind::Read && expr.kind != ExprKind::Choice;
  forEachOperand(expr, [&](ExprId operand) {
    has = has && hasValue(operand);
    if (has && expr.kind == ExprKind::Logic && expr.links.front().op != Connective::Iff)
      assume(operand, expr.links.front().op != Connective::Or);
  });
  auto isNatural = [&](ExprId operand) { return knows(operand, Comparison::Geq, 0); };
  for (const Link &link : expr.links) {
    if (link.op == ArithmeticOp::Div || link.op == ArithmeticOp::Mod)
      has = has && knows(link.operand, Comparison::Neq, 0);
    else if (link.op == ArithmeticOp::Pow)
      has = has && isNatural(link.operand);
  }
  if (!has)
    return false;
  if (expr.kind == ExprKind::Call)
    return f.program[expr.callee].isDefinition && !f.effects.isRecursive(expr.callee) &&
           llvm::all_of(expr.operands,
                        [&](ExprId it) { return !f[it].shape.isArray() || f[it].hasVariable(); }) &&
           hasValue(instantiate(f, bodyOfDefinition(f.program, expr.callee), expr.callee,
                                expr.operands));
  if (expr.kind == ExprKind::NewArray)
    return llvm::all_of(expr.operands, isNatural);
  if (expr.kind == ExprKind::Factorial)
    return isNatural(expr.first);
  return !expr.hasVariable() || isInBounds(expr);
}

} // namespace imp::hoare
