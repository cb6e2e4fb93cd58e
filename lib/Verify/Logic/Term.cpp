#include "Logic/Term.h"

#include "Logic/Function.h"

#include "imp/Support/Division.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVector.h"

namespace imp::verify {

Terms::Terms() = default;
Terms::~Terms() = default;

Node &Terms::append(Op op) {
  nodes.push_back({.store = this, .op = op, .id = size(), .firstFree = Node::noSymbol});
  return nodes.back();
}

Term Terms::numeral(const Integer &value) {
  auto [entry, isNew] = numerals.try_emplace(value);
  if (isNew) {
    Node &node = append(Op::Numeral);
    node.value = &entry->first;
    entry->second = Term(&node);
  }
  return entry->second;
}

Term Terms::symbol(StringRef name, Sort sort) {
  Node &node = append(Op::Symbol);
  node.name = names.emplace_back(name);
  node.isFormula = sort == Sort::Bool;
  node.degree = sort != Sort::Bool;
  if (sort == Sort::BoundInt)
    node.firstFree = node.id;
  return Term(&node);
}

Term Terms::symbol(StringRef name, Shape shape) {
  Term made = symbol(name, shape.isTruth && !shape.isArray() ? Sort::Bool : Sort::Int);
  Node &node = nodes.back();
  node.rank = shape.rank;
  node.hasArray = shape.isArray();
  node.holdsTruth = shape.isArray() && shape.isTruth;
  return made;
}

Term Terms::symbolLike(Term like, StringRef name, bool isBound) {
  Term made = symbol(name, {like->isFormula || (like->rank > 0 && like->holdsTruth), like->rank});
  if (isBound)
    nodes.back().firstFree = made->id;
  return made;
}

Term Terms::zero(Shape shape) {
  Term value = shape.isTruth && !shape.isArray() ? truth(false) : numeral(0);
  for (unsigned i = 0; i < shape.rank; ++i)
    value = make(Op::Filled, value);
  return value;
}

Function &Terms::addFunction(StringRef name, Term result) {
  uint32_t id = functions.size();
  return *functions.emplace_back(std::make_unique<Function>(name.str(), id, result));
}

Function &Terms::sharedFunction(StringRef name, Term result) {
  Function *&function = shared[name.str()];
  return *(function ? function : function = &addFunction(name, result));
}

/// The term whose sort a node has, where its operator does not say.
static Term sortGiver(Op op, ArrayRef<Term> operands, const Function *function) {
  if (op == Op::Filled || op == Op::Store || op == Op::Select)
    return operands[0];
  return op == Op::Ite ? operands[1] : op == Op::Apply ? function->result : Term();
}

Term Terms::make(Op op, ArrayRef<Term> operands, DivMode mode, const Function *function) {
  llvm::SmallVector<uint32_t, 8> key = {
      static_cast<uint32_t>(op) << 8 | static_cast<uint32_t>(mode), function ? function->id : 0};
  for (Term operand : operands)
    key.push_back(operand->id);
  if (Term found = known.lookup(key))
    return found;

  Node &node = append(op);
  node.divMode = mode;
  node.function = function;
  node.operand = operands.copy(lists).data();
  node.arity = operands.size();
  node.isFormula = op >= Op::True;
  if (Term like = sortGiver(op, operands, function)) {
    node.isFormula = like->isFormula;
    node.rank = like->rank + (op == Op::Filled) - (op == Op::Select);
    node.holdsTruth = like->holdsTruth && (node.rank > 0 || op == Op::Select);
    node.degree = op == Op::Select || op == Op::Apply;
  }
  node.hasQuantifier = op == Op::Forall;
  node.hasArray = node.rank > 0;
  node.hasApply = op == Op::Apply;
  for (Term operand : operands) {
    node.hasQuantifier |= operand->hasQuantifier;
    node.hasArray |= operand->hasArray;
    node.hasApply |= operand->hasApply;
    node.firstFree = std::min(node.firstFree, operand->firstFree);
    node.degree = std::max(node.degree, operand->degree);
  }
  if (op == Op::Mul)
    node.degree = std::min(255, operands[0]->degree + operands[1]->degree);
  if ((op == Op::Quot || op == Op::Rem) && !operands[1].is(Op::Numeral))
    node.degree = std::max<uint8_t>(node.degree, 2);
  if (op == Op::Forall && node.firstFree == operands[0]->id)
    node.firstFree = Node::noSymbol;
  return known[ArrayRef(key).copy(lists)] = Term(&node);
}

Term Terms::all(ArrayRef<Term> formulas) {
  Term result = truth(true);
  for (Term formula : formulas)
    result = result && formula;
  return result;
}

Term Terms::any(ArrayRef<Term> formulas) {
  Term result = truth(false);
  for (Term formula : formulas)
    result = result || formula;
  return result;
}

Integer wordLimit() { return Integer(1) << 63; }

Integer wrapped(const Integer &a) {
  Integer result = a + wordLimit();
  mpz_fdiv_r_2exp(result.get_mpz_t(), result.get_mpz_t(), 64);
  return result - wordLimit();
}

bool canMultiply(const Integer &a, const Integer &b) {
  return std::min(mpz_size(a.get_mpz_t()), mpz_size(b.get_mpz_t())) <= 512;
}

static bool isNumber(Term a, int value) { return a.is(Op::Numeral) && *a->value == value; }

static bool areOpposite(Term a, Term b) {
  return (a.is(Op::Not) && a[0] == b) || (b.is(Op::Not) && b[0] == a);
}

Term operator+(Term a, Term b) {
  if (a.is(Op::Numeral))
    std::swap(a, b);
  if (b.is(Op::Numeral)) {
    if (a.is(Op::Numeral))
      return a->store->numeral(*a->value + *b->value);
    if (*b->value == 0)
      return a;
    if (a.is(Op::Add) && a[1].is(Op::Numeral))
      return a[0] + (a[1] + b);
  }
  if (b.is(Op::Mul) && isNumber(b[0], -1) && b[1] == a)
    return a->store->numeral(0);
  return a->store->make(Op::Add, {a, b});
}

Term operator*(Term a, Term b) {
  if (b.is(Op::Numeral))
    std::swap(a, b);
  if (a.is(Op::Numeral)) {
    if (b.is(Op::Numeral) && canMultiply(*a->value, *b->value))
      return a->store->numeral(*a->value * *b->value);
    if (*a->value == 0 || *a->value == 1)
      return *a->value == 0 ? a : b;
    if (b.is(Op::Mul) && b[0].is(Op::Numeral) && canMultiply(*a->value, *b[0]->value))
      return (a * b[0]) * b[1];
  }
  return a->store->make(Op::Mul, {a, b});
}

Term operator+(Term a, const Integer &b) { return a + a->store->numeral(b); }
Term operator*(const Integer &a, Term b) { return b->store->numeral(a) * b; }
Term operator-(Term a) { return -1 * a; }
Term operator-(Term a, Term b) { return a + -b; }

Term quot(Term a, Term b, DivMode mode) {
  if (isNumber(b, 1) || isNumber(b, -1))
    return a * b;
  if (a.is(Op::Numeral) && b.is(Op::Numeral) && *b->value != 0)
    return a->store->numeral(quotient(*a->value, *b->value, mode));
  return a->store->make(Op::Quot, {a, b}, mode);
}

Term rem(Term a, Term b, DivMode mode) {
  if (isNumber(b, 1) || isNumber(b, -1))
    return a->store->numeral(0);
  if (a.is(Op::Numeral) && b.is(Op::Numeral) && *b->value != 0)
    return a->store->numeral(*a->value - quotient(*a->value, *b->value, mode) * *b->value);
  return a->store->make(Op::Rem, {a, b}, mode);
}

Term wrap(Term a) {
  if (a.is(Op::Numeral))
    return a->store->numeral(wrapped(*a->value));
  return a.is(Op::Wrap) ? a : a->store->make(Op::Wrap, {a});
}

/// The ways to see `a` as `base + rest`, looking a few additions deep.
static llvm::SmallVector<std::pair<Term, Term>, 4> splits(Term a) {
  llvm::SmallVector<std::pair<Term, Term>, 4> result = {{a, a->store->numeral(0)}};
  for (; a.is(Op::Add) && result.size() < 4; a = a[0])
    result.push_back({a[0], a[1] + result.back().second});
  return result;
}

Term ite(Term condition, Term a, Term b) {
  if (condition.is(Op::True) || a == b)
    return a;
  if (condition.is(Op::False))
    return b;
  if (condition.is(Op::Not))
    return ite(condition[0], b, a);
  if (a->isFormula)
    return a.is(Op::True)   ? condition || b
           : b.is(Op::True) ? implies(condition, a)
                            : (condition && a) || (negation(condition) && b);
  if (a->rank > 0)
    return a->store->make(Op::Ite, {condition, a, b});
  // As `x + ite(c, 1, 2)`, a long run of branches can be bounded without trying each path.
  for (auto [base, restOfA] : splits(a))
    for (auto [other, restOfB] : splits(b))
      if (base == other)
        return base + (restOfA == restOfB ? restOfA
                                          : a->store->make(Op::Ite, {condition, restOfA, restOfB}));
  return a->store->make(Op::Ite, {condition, a, b});
}

// Unlike those that `ite` makes, these keep their operands whole, and so can be shown by name.
static Term pick(Term condition, Term a, Term b) {
  return condition->arity == 0 || a == b ? ite(condition, a, b)
                                         : a->store->make(Op::Ite, {condition, a, b});
}

Term minimum(Term a, Term b) { return pick(a <= b, a, b); }
Term maximum(Term a, Term b) { return pick(b <= a, a, b); }
Term absolute(Term a) { return pick(isNatural(a), a, -a); }

Term asInteger(Term a) {
  return a->isFormula ? ite(a, a->store->numeral(1), a->store->numeral(0)) : a;
}

Term asFormula(Term a) {
  if (a.is(Op::Ite) && a[1].is(Op::Numeral) && a[2].is(Op::Numeral))
    return ite(a[0], asFormula(a[1]), asFormula(a[2]));
  return a->isFormula ? a : negation(isZero(a));
}

/// `a - b`, where that is plainly a constant.
static std::optional<Integer> constantDifference(Term a, Term b) {
  auto split = [](Term t) -> std::pair<Term, Integer> {
    if (t.is(Op::Numeral))
      return {Term(), *t->value};
    if (t.is(Op::Add) && t[1].is(Op::Numeral))
      return {t[0], *t[1]->value};
    return {t, 0};
  };
  auto [baseOfA, offsetOfA] = split(a);
  auto [baseOfB, offsetOfB] = split(b);
  return baseOfA == baseOfB ? std::optional<Integer>(offsetOfA - offsetOfB) : std::nullopt;
}

Term select(Term array, Term index) {
  for (; array.is(Op::Store); array = array[0]) {
    std::optional<Integer> gap = constantDifference(array[1], index);
    if (!gap)
      break;
    if (*gap == 0)
      return array[2];
  }
  return array.is(Op::Filled) ? array[0] : array->store->make(Op::Select, {array, index});
}

Term select(Term array, ArrayRef<Term> indices) {
  for (Term index : indices)
    array = select(array, index);
  return array;
}

Term store(Term array, ArrayRef<Term> indices, Term element) {
  if (indices.empty())
    return element;
  element = store(select(array, indices[0]), indices.drop_front(), element);
  if (array.is(Op::Store) && array[1] == indices[0])
    array = array[0];
  return array->store->make(Op::Store, {array, indices[0], element});
}

Term operator<=(Term a, Term b) {
  if (std::optional<Integer> difference = constantDifference(a, b))
    return a->store->truth(*difference <= 0);
  return a->store->make(Op::Leq, {a, b});
}

Term operator<(Term a, Term b) { return negation(b <= a); }
Term operator>=(Term a, Term b) { return b <= a; }
Term operator>(Term a, Term b) { return negation(a <= b); }

Term equal(Term a, Term b) {
  if (std::optional<Integer> difference = constantDifference(a, b))
    return a->store->truth(*difference == 0);
  if (a.is(Op::True) || a.is(Op::False))
    std::swap(a, b);
  if (b.is(Op::True) || b.is(Op::False))
    return b.is(Op::True) ? a : negation(a);
  return a->store->make(Op::Eq, {a, b});
}

Term isZero(Term a) { return equal(a, a->store->numeral(0)); }
Term isNatural(Term a) { return a >= a->store->numeral(0); }

Term fitsWord(Term a) {
  return a >= a->store->numeral(-wordLimit()) && a <= a->store->numeral(wordLimit() - 1);
}

Term negation(Term a) {
  if (a.is(Op::True) || a.is(Op::False))
    return a->store->truth(a.is(Op::False));
  return a.is(Op::Not) ? a[0] : a->store->make(Op::Not, {a});
}

/// And or Or, whose result an operand of value `decisive` settles.
static Term connect(Op op, bool decisive, Term a, Term b) {
  Op settles = decisive ? Op::True : Op::False;
  Op neutral = decisive ? Op::False : Op::True;
  if (a.is(settles) || b.is(settles) || areOpposite(a, b))
    return a->store->truth(decisive);
  if (a.is(neutral) || a == b)
    return b;
  return b.is(neutral) ? a : a->store->make(op, {a, b});
}

Term operator&&(Term a, Term b) { return connect(Op::And, false, a, b); }
Term operator||(Term a, Term b) { return connect(Op::Or, true, a, b); }
Term implies(Term a, Term b) { return negation(a) || b; }

Term forall(Term symbol, Term body) {
  return body->isClosed() ? body : body->store->make(Op::Forall, {symbol, body});
}

Term rebuild(Term like, ArrayRef<Term> operands) {
  if (operands == like->operands())
    return like;
  switch (like->op) {
  case Op::Add:
    return operands[0] + operands[1];
  case Op::Mul:
    return operands[0] * operands[1];
  case Op::Quot:
    return quot(operands[0], operands[1], like->divMode);
  case Op::Rem:
    return rem(operands[0], operands[1], like->divMode);
  case Op::Wrap:
    return wrap(operands[0]);
  case Op::Ite:
    if (like[0].is(Op::Leq) && operands[0].is(Op::Leq) &&
        llvm::is_contained(like[0]->operands(), like[1]))
      return pick(operands[0], operands[1], operands[2]);
    return ite(operands[0], operands[1], operands[2]);
  case Op::Filled:
    return like->store->make(Op::Filled, operands);
  case Op::Store:
    return store(operands[0], operands[1], operands[2]);
  case Op::Select:
    return select(operands[0], operands[1]);
  case Op::Apply:
    return applyTo(*like->function, operands);
  case Op::Leq:
    return operands[0] <= operands[1];
  case Op::Eq:
    return equal(operands[0], operands[1]);
  case Op::Not:
    return negation(operands[0]);
  case Op::And:
    return operands[0] && operands[1];
  case Op::Or:
    return operands[0] || operands[1];
  case Op::Forall:
    return forall(operands[0], operands[1]);
  case Op::Numeral:
  case Op::Symbol:
  case Op::True:
  case Op::False:
    break;
  }
  return like;
}

} // namespace imp::verify
