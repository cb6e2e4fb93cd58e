#include "imp/Summary/Path.h"

#include <algorithm>

namespace imp {

// Each new condition is compared with all the others, and paths are copied at each branch.
static constexpr size_t maxConditions = 256;
static constexpr size_t maxAssigned = 256;

Polynomial Constraint::slack() const {
  Polynomial limit{Rational(bound)};
  return op == Comparison::Leq ? limit - form : form - limit;
}

void Constraints::require(const Polynomial &value, Comparison op, Origin origin) {
  if (value.isOversized())
    return refute();
  if (op == Comparison::Less)
    return require(value + 1, Comparison::Leq, origin);
  if (op == Comparison::Greater)
    return require(value - 1, Comparison::Geq, origin);
  Rational constant = value.constantTerm();
  if (value.isConstant()) {
    possible = possible && holds(op, sgn(constant));
    return;
  }

  std::vector<Polynomial::Addend> terms = value.terms().drop_front(constant != 0 ? 1 : 0).vec();
  Integer content;
  for (const Polynomial::Addend &term : terms)
    content = gcd(content, term.coefficient.get_num());
  Rational factor(value.denominator(), content);
  factor.canonicalize();
  if (terms[0].coefficient < 0) {
    factor = -factor;
    op = op == Comparison::Geq ? Comparison::Leq : op == Comparison::Leq ? Comparison::Geq : op;
  }
  Polynomial form = Polynomial(std::move(terms)).scaled(factor);
  Rational exact = -constant * factor;
  Integer bound;
  mpz_fdiv_q(bound.get_mpz_t(), exact.get_num_mpz_t(), exact.get_den_mpz_t());
  if (form.isOversized() || (exact != bound && op == Comparison::Eq))
    return refute();
  if (exact != bound && op == Comparison::Neq)
    return;
  if (exact != bound && op == Comparison::Geq)
    ++bound;
  require({std::move(form), op, std::move(bound), origin});
}

/// Whether `form op bound` follows from a condition on the same form.
static bool implies(const Constraint &known, Comparison op, const Integer &bound) {
  int order = cmp(known.bound, bound);
  if (known.op == Comparison::Eq)
    return holds(op, order);
  if (known.op == Comparison::Neq)
    return op == Comparison::Neq && order == 0;
  return holds(known.op, order) && (op == known.op || (op == Comparison::Neq && order != 0));
}

static bool contradicts(const Constraint &known, const Constraint &other) {
  if (other.op == Comparison::Geq)
    return implies(known, Comparison::Leq, other.bound - 1);
  if (other.op == Comparison::Leq)
    return implies(known, Comparison::Geq, other.bound + 1);
  return implies(known, negated(other.op), other.bound);
}

void Constraints::require(const Constraint &condition) {
  bool isImplied = false;
  bool meetsOpposite = false;
  for (const Constraint &known : members) {
    if (known.form != condition.form)
      continue;
    if (contradicts(known, condition))
      return refute();
    isImplied = isImplied || implies(known, condition.op, condition.bound);
    meetsOpposite =
        meetsOpposite || (known.bound == condition.bound && known.op != condition.op &&
                          known.op != Comparison::Neq && condition.op != Comparison::Neq &&
                          known.origin == condition.origin);
  }
  if (isImplied)
    return;
  Constraint added = condition;
  if (meetsOpposite)
    added.op = Comparison::Eq;
  std::erase_if(members, [&](const Constraint &known) {
    return known.origin == added.origin && known.form == added.form &&
           implies(added, known.op, known.bound);
  });
  members.push_back(std::move(added));
  if (members.size() > maxConditions)
    refute();
}

void Constraints::requireAll(const Constraints &others) {
  possible = possible && others.possible;
  for (const Constraint &condition : others.members)
    require(condition);
}

Constraints Constraints::beyond(const Constraints &known) const {
  Constraints rest = *this;
  std::erase_if(rest.members, [&](const Constraint &member) {
    return std::ranges::any_of(known.members, [&](const Constraint &other) {
      return other.form == member.form && implies(other, member.op, member.bound);
    });
  });
  return rest;
}

void Constraints::drop(Origin origin) {
  std::erase_if(members, [&](const Constraint &known) { return known.origin == origin; });
}

void Constraints::relabel(Origin from, Origin to) {
  for (Constraint &member : members)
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
  for (const Constraint &condition : conditions.items())
    algebra.addSymbols(condition.form, symbols);
  if (system)
    algebra.addSymbols(system->steps, symbols);
}

Path compose(Algebra &algebra, const Path &first, const Path &second) {
  Path both = first;
  if (!second.isPossible() || !algebra.spend(first.values.size() + second.values.size()))
    both.conditions.refute();
  for (const Constraint &condition : second.conditions.items()) {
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
