// What the solver is told about functions. Z3 knows each only as some function of its arguments.
#include "Logic/Function.h"
#include "Solver/Passes.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

using Kind = Function::Kind;

// Each law brings in applications in turn, and lemmas come from pairs of applications.
static constexpr int rounds = 2;
static constexpr size_t maxUnfolded = 300;
static constexpr size_t maxRelated = 14;

static std::vector<Term> applicationsIn(ArrayRef<Term> roots) {
  std::vector<Term> found = subterms(roots);
  llvm::erase_if(found, [](Term term) { return !term.is(Op::Apply) || !term->isClosed(); });
  return found;
}

/// Of `p` and `q`, in this order.
static Term relatePowers(Term p, Term q) {
  Term one = p->store->numeral(1);
  Term lemma = implies(equal(p[0], q[0]) && p[0] >= one && q[1] <= p[1], q <= p);
  // Squaring the base halves the exponent.
  auto halves = [&](Term square) {
    return implies(equal(p[1], 2 * q[1]), equal(p, square)) &&
           implies(equal(p[1], 2 * q[1] + 1), equal(p, p[0] * square));
  };
  if (p[0] != q[0])
    lemma = lemma && implies(equal(q[0], p[0] * p[0]), halves(q));
  else if (llvm::any_of(subterms({p[1], q[1]}),
                        [](Term part) { return part.is(Op::Mul) || part.is(Op::Quot); }))
    lemma = lemma && halves(q * q);
  return implies(isNatural(q[1]), lemma);
}

/// The laws of sums and products, where an operand is written as one.
static Term splitPower(Term p) {
  Term base = p[0];
  Term exponent = p[1];
  Term lemma = p->store->truth(true);
  if (base.is(Op::Mul))
    lemma =
        implies(isNatural(exponent), equal(p, power(base[0], exponent) * power(base[1], exponent)));
  if (exponent.is(Op::Add) && !exponent[1].is(Op::Numeral))
    lemma = lemma && implies(isNatural(exponent[0]) && isNatural(exponent[1]),
                             equal(p, power(base, exponent[0]) * power(base, exponent[1])));
  return lemma;
}

/// The steps of Euclid's and of Stein's algorithm, from `g` to `h`.
static Term relateGcds(Term g, Term h, ArrayRef<Term> remainders) {
  Terms &terms = *g->store;
  auto isEven = [&](Term x) { return isZero(rem(x, terms.numeral(2), DivMode::Euclid)); };
  bool halves = llvm::any_of(remainders, [](Term it) { return it[1].is(Op::Numeral); });
  Term lemma = terms.truth(true);
  for (size_t i : {0, 1})
    for (size_t j : {0, 1}) {
      Term kept = g[i];
      Term from = g[1 - i];
      Term to = h[1 - j];
      Term steps =
          equal(to, from) || equal(to, -from) || equal(to, from - kept) || equal(to, kept - from);
      for (Term remainder : remainders)
        if (!remainder[1].is(Op::Numeral))
          steps = steps || (negation(isZero(kept)) && equal(remainder[0], from) &&
                            equal(remainder[1], kept) && equal(to, remainder));
      for (Term product : subterms(to))
        if (product.is(Op::Mul) && product->isClosed() &&
            llvm::is_contained(product->operands(), kept))
          steps = steps || equal(to, from - product) || equal(to, from + product);
      if (halves) {
        steps = steps || (equal(from, 2 * to) && negation(isEven(kept)));
        lemma = lemma && implies(equal(from, 2 * to) && equal(kept, 2 * h[j]), equal(g, 2 * h));
      }
      lemma = lemma && implies((equal(h[j], kept) || equal(h[j], -kept)) && steps, equal(g, h));
    }
  return lemma;
}

/// It divides its operands, and their common divisors divide it.
static Term divisorsOfGcd(Term g, ArrayRef<Term> remainders) {
  Term lemma = g->store->truth(true);
  for (Term remainder : remainders) {
    Term d = remainder[1];
    auto divides = [&](Term x) { return isZero(rem(x, d, remainder->divMode)); };
    if (d == g || llvm::is_contained({g, g[0], g[1]}, remainder[0]))
      lemma = lemma && (isZero(d) || equal(divides(g), divides(g[0]) && divides(g[1])));
  }
  return lemma;
}

static void relateBuiltIns(Query &query, ArrayRef<Term> applications) {
  std::vector<Term> remainders = subterms(query.roots);
  llvm::erase_if(remainders, [](Term term) { return !term.is(Op::Rem) || !term->isClosed(); });
  remainders.resize(std::min(remainders.size(), maxRelated));
  std::map<Kind, std::vector<Term>> byKind;
  for (Term application : applications)
    if (std::vector<Term> &list = byKind[application->function->kind]; list.size() < maxRelated)
      list.push_back(application);

  for (const auto &[kind, list] : byKind)
    for (Term a : list) {
      if (kind == Kind::Power)
        query.add(splitPower(a));
      if (kind == Kind::Gcd)
        query.add(divisorsOfGcd(a, remainders));
      for (Term b : list)
        if (a != b && kind == Kind::Power)
          query.add(relatePowers(a, b));
        else if (a != b && kind == Kind::Gcd)
          query.add(relateGcds(a, b, remainders));
        else if (a != b && kind == Kind::Factorial)
          query.add(implies(isNatural(b[0]) && b[0] <= a[0], b <= a));
    }
}

/// Whether an argument of the application is another's plus a constant other than 0 or 1.
static bool isFarFromAnother(Term application, ArrayRef<Term> others) {
  return llvm::any_of(others, [&](Term other) {
    return other->function == application->function &&
           llvm::any_of(llvm::zip(application->operands(), other->operands()), [](auto pair) {
             auto [a, b] = pair;
             return a.isInteger() && (b + 1 < a).is(Op::True);
           });
  });
}

void unfold(Query &query) {
  if (!query.whole()->hasApply)
    return;
  query.roots = rewrite(query.roots, [](Term, Term term) {
    if (!term.is(Op::Apply) || !term->isClosed() || term->rank > 0 || !freeSymbols(term).empty())
      return term;
    std::optional<Integer> value = Evaluator(term).valueIn({});
    return !value            ? term
           : term->isFormula ? term->store->truth(*value != 0)
                             : term->store->numeral(*value);
  });

  std::vector<Term> applications = applicationsIn(query.roots);
  llvm::erase_if(applications, [&](Term term) { return query.applications.contains(term.key()); });
  relateBuiltIns(query, applications);
  bool hasGap = llvm::any_of(ArrayRef(applications).take_front(maxRelated),
                             [&](Term it) { return isFarFromAnother(it, applications); });
  for (int round = 0; round < rounds; ++round) {
    std::vector<Term> laws;
    for (Term application : applications) {
      // The law of a built-in function has a product, so a second one needs a reason.
      bool isWorthIt = round == 0 || application->function->kind == Kind::Recursive || hasGap;
      if (query.applications.insert(application.key()).second && isWorthIt &&
          query.applications.size() <= maxUnfolded)
        query.add(laws.emplace_back(lawOf(application)));
    }
    applications = applicationsIn(laws);
  }
  // Of the last ones, only what brings in no further application is told.
  for (Term application : applicationsIn(query.roots)) {
    query.applications.insert(application.key());
    const Function &function = *application->function;
    if (function.domain)
      query.add(
          expandMacros(atArguments(function, application->operands(),
                                   implies(function.domain, query.terms().all(function.lemmas)))
                           .front()));
    else if (function.kind == Kind::Factorial)
      query.add(implies(isNatural(application[0]), isNatural(application + -1)) &&
                implies(isZero(application[0]), isZero(application + -1)));
    else if (function.kind == Kind::Power)
      query.add(implies(isNatural(application[1]) && isNatural(application[0] + -1),
                        isNatural(application + -1)) &&
                implies(isZero(application[1]), isZero(application + -1)));
  }
}

std::vector<std::pair<Term, Term>> nameApplications(Query &query) {
  Terms &terms = query.terms();
  std::vector<std::pair<Term, Term>> meanings;
  if (query.whole()->isArithmetic())
    return meanings;

  Term equations = terms.truth(true);
  TermMap<Term> names;
  auto plain = [&](Term operand) {
    Term base = operand.is(Op::Add) && operand[1].is(Op::Numeral) ? operand[0] : operand;
    if (operand->rank > 0 || base->arity == 0)
      return operand;
    Term &name = names[operand.key()];
    if (!name)
      equations = equations && equal(name = terms.symbolLike(operand, "argument"), operand);
    return name;
  };
  query.roots = rewrite(query.roots, [&](Term, Term term) {
    if (!term.is(Op::Apply) &&
        llvm::none_of(term->operands(), [](Term it) { return it->rank > 0; }))
      return term;
    if (Term known = names.lookup(term.key()))
      return known;
    Term named = rebuild(term, llvm::to_vector(llvm::map_range(term->operands(), plain)));
    if (term->rank == 0)
      named = meanings.emplace_back(terms.symbolLike(term, "value"), named).first;
    return names[term.key()] = named;
  });
  query.add(equations);

  // Algebra must see that two factors are equal, which Z3 would find out only later.
  std::vector<std::pair<Term, Term>> calls = meanings;
  llvm::erase_if(calls, [](const auto &entry) {
    return !entry.second.is(Op::Apply) || entry.second->hasArray || entry.second->isFormula;
  });
  calls.resize(query.whole()->degree > 1 ? std::min(calls.size(), 2 * maxRelated) : 0);
  for (auto [i, b] : llvm::enumerate(calls))
    for (const auto &a : ArrayRef(calls).take_front(i)) {
      Term same = terms.truth(a.second->function == b.second->function);
      for (auto [x, y] : llvm::zip(a.second->operands(), b.second->operands()))
        same = same.is(Op::False) ? same : same && equal(x, y);
      query.add(implies(same, equal(a.first, b.first)));
    }
  return meanings;
}

} // namespace imp::verify
