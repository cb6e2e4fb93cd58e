// The rules of arrays and their elements.
#include "Evaluator.h"

#include "imp/Support/Int64.h"

namespace imp {

bool Evaluator::evaluate(ExprId id, Array &result) {
  const Expr &expr = program[id];
  begin(id);
  if (expr.hasVariable()) {
    // Lookup:  <a,σ> ⇓ σ(a)
    result = arrayIn(expr);
  } else if (expr.kind == ExprKind::Call) {
    Values results;
    if (!call(expr, &results))
      return false;
    result = std::get<Array>(std::move(results.front()));
  } else if (!create(expr, result)) {
    return false;
  }
  if (!spend(countElements(result), expr.range))
    return false;
  if (observer)
    observer->concludeArray(result);
  return true;
}

// List:  <a1,σ> ⇓ v1,  ...,  <ak,σ> ⇓ vk  ⟹  <[a1, ..., ak],σ> ⇓ [v1, ..., vk]
// New:   <a,σ> ⇓ n,  n ≥ 0  ⟹  <new int[a],σ> ⇓ [0, ..., 0]
bool Evaluator::create(const Expr &expr, Array &result) {
  if (expr.kind == ExprKind::List) {
    Values items;
    for (ExprId operand : expr.operands)
      if (!evaluate(operand, items.emplace_back()))
        return false;
    result = makeList(items);
    return true;
  }
  std::vector<Integer> sizes;
  if (!evaluate(expr.operands, sizes))
    return false;
  std::variant<Array, Stop> made = makeArray(expr, sizes);
  if (auto *why = std::get_if<Stop>(&made))
    return stuck(std::move(*why));
  result = std::get<Array>(std::move(made));
  return true;
}

// Element:  <i,σ> ⇓ n,  n is an index of σ(a)  ⟹  <a[i],σ> ⇓ σ(a)(n)
// Length:   <len(a),σ> ⇓ |σ(a)|
bool Evaluator::access(const Expr &expr, Integer &result) {
  std::vector<Integer> indices;
  if (!evaluate(expr.operands, indices) || !locate(expr, indices, result))
    return false;
  result = expr.kind == ExprKind::Element ? entryAt(arrayIn(expr), result)
                                          : fromInt64(lengthOf(arrayIn(expr), indices.size()));
  return conclude(result);
}

// Eq, Neq:  as for integers, by lengths and contents
bool Evaluator::compareArrays(const Expr &expr, bool &result) {
  Array left;
  Array right;
  if (!evaluate(expr.first, left) || !evaluate(expr.links[0].operand, right))
    return false;
  result = areEqual(left, right) == (expr.links[0].op == Comparison::Eq);
  return conclude(result);
}

const Array &Evaluator::arrayIn(const Expr &expr) {
  return readsInitial(expr) ? configuration.initialArrays[expr.variable]
                            : store.array(expr.variable);
}

bool Evaluator::locate(const Expr &access, ArrayRef<Integer> indices, Integer &position) {
  std::variant<Integer, Stop> found = imp::locate(program, access, arrayIn(access), indices);
  if (auto *why = std::get_if<Stop>(&found))
    return stuck(std::move(*why));
  position = std::get<Integer>(std::move(found));
  return true;
}

bool Evaluator::evaluatePlace(const Expr &target, Place &place) {
  place.variable = target.variable;
  place.element = target.kind == ExprKind::Element ? &target : nullptr;
  return evaluate(target.operands, place.indices);
}

bool Evaluator::checkBounds(const Place &place) {
  Integer position;
  return !place.element || locate(*place.element, place.indices, position);
}

/// Its bounds must have been checked.
Value Evaluator::load(const Place &place) {
  if (!place.element)
    return store.valueOf(place.variable);
  Integer position;
  locate(*place.element, place.indices, position);
  return entryAt(store.array(place.variable), position);
}

bool Evaluator::storeAt(const Place &place, Value value) {
  if (!place.element) {
    store.set(place.variable, std::move(value));
    return true;
  }
  Integer position;
  if (!locate(*place.element, place.indices, position))
    return false;
  store.setEntry(place.variable, position, std::get<Integer>(std::move(value)));
  return true;
}

} // namespace imp
