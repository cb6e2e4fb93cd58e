#include "imp/Summary/Path.h"

#include <algorithm>

namespace imp {

// Each new condition is compared with all the others, and paths are copied at each branch.
static constexpr size_t maxConditions = 256;
static constexpr size_t maxAssigned = 256;

Polynomial Condition::slack() const {
  Polynomial limit{Rational(bound)};
  return op == Operator::Leq ? limit - form : form - limit;
}

static bool holds(int sign, Operator op) {
  switch (op) {
  case Operator::Geq:
    return sign >= 0;
  case Operator::Leq:
    return sign <= 0;
  case Operator::Eq:
    return sign == 0;
  default:
    return sign != 0;
  }
}

void Conditions::require(const Polynomial &value, Operator op, Origin origin) {
  if (value.isOversized())
    return refute();
  if (op == Operator::Less)
    return require(value + 1, Operator::Leq, origin);
  if (op == Operator::Greater)
    return require(value - 1, Operator::Geq, origin);
  Rational constant = value.constantTerm();
  if (value.isConstant()) {
    possible = possible && holds(sgn(constant), op);
    return;
  }

  std::vector<Polynomial::Term> terms = value.terms().drop_front(constant != 0 ? 1 : 0).vec();
  Integer content;
  for (const Polynomial::Term &term : terms)
    content = gcd(content, term.coefficient.get_num());
  Rational factor(value.denominator(), content);
  factor.canonicalize();
  if (terms[0].coefficient < 0) {
    factor = -factor;
    op = op == Operator::Geq ? Operator::Leq : op == Operator::Leq ? Operator::Geq : op;
  }
  Polynomial form = Polynomial(std::move(terms)).scaled(factor);
  Rational exact = -constant * factor;
  Integer bound;
  mpz_fdiv_q(bound.get_mpz_t(), exact.get_num_mpz_t(), exact.get_den_mpz_t());
  if (form.isOversized() || (exact != bound && op == Operator::Eq))
    return refute();
  if (exact != bound && op == Operator::Neq)
    return;
  if (exact != bound && op == Operator::Geq)
    ++bound;
  require({std::move(form), op, std::move(bound), origin});
}

/// Whether `form op bound` follows from a condition on the same form.
static bool implies(const Condition &known, Operator op, const Integer &bound) {
  int order = cmp(known.bound, bound);
  if (known.op == Operator::Eq)
    return holds(order, op);
  if (known.op == Operator::Neq)
    return op == Operator::Neq && order == 0;
  return holds(order, known.op) && (op == known.op || (op == Operator::Neq && order != 0));
}

static bool contradicts(const Condition &known, const Condition &other) {
  if (other.op == Operator::Geq)
    return implies(known, Operator::Leq, other.bound - 1);
  if (other.op == Operator::Leq)
    return implies(known, Operator::Geq, other.bound + 1);
  return implies(known, negated(other.op), other.bound);
}

void Conditions::require(const Condition &condition) {
  bool isImplied = false;
  bool meetsOpposite = false;
  for (const Condition &known : members) {
    if (known.form != condition.form)
      continue;
    if (contradicts(known, condition))
      return refute();
    isImplied = isImplied || implies(known, condition.op, condition.bound);
    meetsOpposite = meetsOpposite || (known.bound == condition.bound && known.op != condition.op &&
                                      known.op != Operator::Neq && condition.op != Operator::Neq &&
                                      known.origin == condition.origin);
  }
  if (isImplied)
    return;
  Condition added = condition;
  if (meetsOpposite)
    added.op = Operator::Eq;
  std::erase_if(members, [&](const Condition &known) {
    return known.origin == added.origin && known.form == added.form &&
           implies(added, known.op, known.bound);
  });
  members.push_back(std::move(added));
  if (members.size() > maxConditions)
    refute();
}

void Conditions::requireAll(const Conditions &others) {
  possible = possible && others.possible;
  for (const Condition &condition : others.members)
    require(condition);
}

Conditions Conditions::beyond(const Conditions &known) const {
  Conditions rest = *this;
  std::erase_if(rest.members, [&](const Condition &member) {
    return std::ranges::any_of(known.members, [&](const Condition &other) {
      return other.form == member.form && implies(other, member.op, member.bound);
    });
  });
  return rest;
}

void Conditions::drop(Origin origin) {
  std::erase_if(members, [&](const Condition &known) { return known.origin == origin; });
}

void Conditions::relabel(Origin from, Origin to) {
  for (Condition &member : members)
    if (member.origin == from)
      member.origin = to;
}

void LinearSystem::forEachParameter(llvm::function_ref<void(Polynomial &)> visit) {
  std::ranges::for_each(matrices, visit);
  visit(steps);
  for (auto &[symbol, value] : outcome)
    visit(value);
}

Polynomial Path::valueOf(Symbol symbol) const {
  auto found = values.find(symbol);
  return found == values.end() ? Polynomial(symbol) : found->second;
}

void Path::assign(Symbol symbol, Polynomial value) {
  if (value.isOversized() || values.size() > maxAssigned)
    return conditions.refute();
  values.insert_or_assign(symbol, std::move(value));
}

void Path::noteRead(VarId variable) {
  if (!values.contains(Symbol::of(variable)))
    reads.insert(variable);
}

void Path::addSymbolsRead(const Algebra &algebra, std::set<Symbol> &symbols) const {
  for (const auto &[symbol, value] : values)
    algebra.addSymbols(value, symbols);
  for (const Condition &condition : conditions.items())
    algebra.addSymbols(condition.form, symbols);
  if (system)
    algebra.addSymbols(system->steps, symbols);
}

Path compose(Algebra &algebra, const Path &first, const Path &second) {
  Path both = first;
  if (!second.isPossible() || !algebra.spend(first.values.size() + second.values.size()))
    both.conditions.refute();
  for (const Condition &condition : second.conditions.items()) {
    if (!both.isPossible())
      return both;
    both.conditions.require(algebra.substitute(condition.slack(), first.values),
                            condition.slackOp(), condition.origin);
  }
  if (!both.isPossible())
    return both;
  for (VarId variable : second.reads)
    both.noteRead(variable);
  for (const auto &[symbol, value] : second.values)
    both.assign(symbol, algebra.substitute(value, first.values));
  if (second.system) {
    // A system is followed only from the values on entry, as its runs then join into one.
    auto isMoved = [&](Symbol symbol) { return first.values.contains(symbol); };
    if (first.system || std::ranges::any_of(second.system->start, [&](const Polynomial &entry) {
          return algebra.mentions(entry, isMoved);
        }))
      both.conditions.refute();
    both.system = second.system;
    both.system->forEachParameter([&](Polynomial &p) { p = algebra.substitute(p, first.values); });
  }
  both.skipsLoop = first.skipsLoop || second.skipsLoop;
  both.depth = std::max(first.depth, second.depth);
  return both;
}

} // namespace imp
