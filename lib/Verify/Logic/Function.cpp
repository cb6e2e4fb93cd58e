#include "Logic/Function.h"

#include "Logic/TermWalk.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

using Kind = Function::Kind;

/// Larger numerals would slow every later step, and no proof needs them.
static constexpr unsigned long maxResultBits = 1 << 14;
static constexpr unsigned long maxFactorial = 1000;
/// A power with a constant exponent is a product, as long as its degree is one that algebra
/// manages.
static constexpr int maxExpandedExponent = 8;

std::optional<Integer> compute(Kind kind, ArrayRef<Integer> arguments) {
  const Integer &last = arguments.back();
  Integer result;
  if (kind == Kind::Gcd)
    return Integer(gcd(arguments[0], last));
  if (last < 0)
    return std::nullopt;
  if (kind == Kind::Factorial) {
    if (last > maxFactorial)
      return std::nullopt;
    mpz_fac_ui(result.get_mpz_t(), last.get_ui());
    return result;
  }
  const Integer &base = arguments[0];
  Integer exponent = abs(base) <= 1 && last > 0 ? Integer(2 + last % 2) : last;
  if (exponent * mpz_sizeinbase(base.get_mpz_t(), 2) > maxResultBits)
    return std::nullopt;
  mpz_pow_ui(result.get_mpz_t(), base.get_mpz_t(), exponent.get_ui());
  return result;
}

static bool isBuiltIn(Kind kind) {
  return kind == Kind::Power || kind == Kind::Factorial || kind == Kind::Gcd;
}

Term applyTo(const Function &function, ArrayRef<Term> arguments) {
  Terms &terms = *function.result->store;
  std::vector<Integer> values;
  for (Term argument : arguments)
    if (argument.is(Op::Numeral))
      values.push_back(*argument->value);
  if (isBuiltIn(function.kind) && values.size() == arguments.size())
    if (std::optional<Integer> value = compute(function.kind, values))
      return terms.numeral(*value);
  if (function.kind == Kind::Power && arguments[1].is(Op::Numeral) && values.back() >= 0 &&
      values.back() <= maxExpandedExponent) {
    Term product = terms.numeral(1);
    for (int i = 0; i < values.back(); ++i)
      product = product * arguments[0];
    return product;
  }
  return terms.make(Op::Apply, arguments, DivMode::Euclid, &function);
}

static Term applyBuiltIn(Kind kind, StringRef name, ArrayRef<Term> arguments) {
  Terms &terms = *arguments[0]->store;
  Function &function = terms.sharedFunction(name, terms.numeral(0));
  function.kind = kind;
  return applyTo(function, arguments);
}

Term power(Term base, Term exponent) {
  return applyBuiltIn(Kind::Power, "power", {base, exponent});
}
Term factorial(Term a) { return applyBuiltIn(Kind::Factorial, "factorial", a); }
Term gcd(Term a, Term b) { return applyBuiltIn(Kind::Gcd, "gcd", {a, b}); }

std::vector<Term> atArguments(const Function &function, ArrayRef<Term> arguments,
                              ArrayRef<Term> terms) {
  TermMap<Term> values;
  for (auto [parameter, argument] : llvm::zip_equal(function.parameters, arguments))
    values[parameter.key()] = argument;
  return substituteOpen(terms, std::move(values));
}

Term expandMacros(Term term) {
  if (!term->hasApply)
    return term;
  return rewrite(term,
                 [](Term, Term part) {
                   if (!part.is(Op::Apply) || part->function->kind != Kind::Macro)
                     return part;
                   const Function &macro = *part->function;
                   if (Term known = macro.expansions.lookup(part.key()))
                     return known;
                   Term expansion =
                       atArguments(macro, part->operands(), expandMacros(macro.body)).front();
                   return macro.expansions[part.key()] = expansion;
                 })
      .front();
}

static Term lawOfPower(Term whole, Term base, Term exponent) {
  Terms &terms = *whole->store;
  Term one = terms.numeral(1);
  Term signs = implies(isNatural(base), isNatural(whole)) && implies(base >= one, whole >= one) &&
               implies(base > one, whole > exponent) &&
               implies(equal(base, one), equal(whole, one)) && implies(isZero(whole), isZero(base));
  return implies(isNatural(exponent),
                 signs && ite(isZero(exponent), equal(whole, one),
                              equal(whole, base * power(base, exponent + -1))));
}

static Term lawOfGcd(Term whole, Term a, Term b) {
  auto bySide = [&](Term x, Term y) {
    return implies(isZero(y) || equal(x, y) || equal(x, -y), equal(whole, absolute(x))) &&
           (isZero(x) || (whole <= absolute(x) && negation(isZero(whole))));
  };
  return isNatural(whole) && bySide(a, b) && bySide(b, a);
}

Term lawOf(Term application) {
  Terms &terms = *application->store;
  const Function &function = *application->function;
  switch (function.kind) {
  case Kind::Power:
    return lawOfPower(application, application[0], application[1]);
  case Kind::Factorial: {
    Term n = application[0];
    Term one = terms.numeral(1);
    return implies(isNatural(n), application >= one && application >= n &&
                                     ite(isZero(n), equal(application, one),
                                         equal(application, n * factorial(n + -1))));
  }
  case Kind::Gcd:
    return lawOfGcd(application, application[0], application[1]);
  case Kind::Recursive:
    if (function.domain) {
      std::vector<Term> parts =
          atArguments(function, application->operands(),
                      {function.domain, function.body, terms.all(function.lemmas)});
      return expandMacros(implies(parts[0], equal(application, parts[1]) && parts[2]));
    }
    break;
  case Kind::Unknown:
  case Kind::Macro:
    break;
  }
  return terms.truth(true);
}

} // namespace imp::verify
