// The script has one check-sat and no options, so that any solver reads it without flags.
#include "Logic/Function.h"
#include "Logic/Notation.h"
#include "Logic/TermWalk.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ErrorHandling.h"

namespace imp::verify {

static Term euclidean(Term term) {
  auto divide = term.is(Op::Quot) ? quot : rem;
  Term a = term[0];
  Term b = term[1];
  Term plain = divide(a, b, DivMode::Euclid);
  Term mirrored = -divide(-a, b, DivMode::Euclid);
  if (term->divMode == DivMode::Euclid)
    return plain;
  return ite(isNatural(term->divMode == DivMode::Trunc ? a : b), plain, mirrored);
}

std::vector<Term> toStandardArithmetic(ArrayRef<Term> roots) {
  // All kinds of division agree on whether there is a remainder.
  std::vector<Term> simpler = rewrite(roots, [](Term, Term term) {
    if (term.is(Op::Eq) && term[0].is(Op::Rem) && term == isZero(term[0]))
      return isZero(rem(term[0][0], term[0][1], DivMode::Euclid));
    return term;
  });
  return rewrite(simpler, [](Term, Term term) {
    if (term.is(Op::Wrap)) {
      Term modulus = term->store->numeral(2 * wordLimit());
      return rem(term[0] + wordLimit(), modulus, DivMode::Euclid) + Integer(-wordLimit());
    }
    return term.is(Op::Quot) || term.is(Op::Rem) ? euclidean(term) : term;
  });
}

/// ASCII, and unlike every other symbol and every reserved word.
static std::string smtName(StringRef text, const llvm::Twine &suffix) {
  std::string name;
  for (char c : text)
    name += llvm::isAlnum(c) || c == '_' ? std::string(1, c) : "%" + llvm::toHex(StringRef(&c, 1));
  return name + "." + suffix.str();
}

static std::string smtName(Term symbol) { return smtName(symbol->name, llvm::Twine(symbol->id)); }
static std::string smtName(const Function &function) {
  return smtName(function.name, "f" + llvm::Twine(function.id));
}

static std::string sortOf(Term term) {
  std::string sort = term->isFormula ? "Bool" : "Int";
  for (unsigned i = 0; i < term->rank; ++i)
    sort.insert(0, "(Array Int ").append(")");
  return sort;
}

static std::string smtOperator(Term term) {
  switch (term->op) {
  case Op::Filled:
    return "(as const " + sortOf(term) + ")";
  case Op::Store:
    return "store";
  case Op::Select:
    return "select";
  case Op::Apply:
    return smtName(*term->function);
  case Op::Add:
    return "+";
  case Op::Mul:
    return "*";
  case Op::Quot:
    return "div";
  case Op::Rem:
    return "mod";
  case Op::Ite:
    return "ite";
  case Op::True:
    return "true";
  case Op::False:
    return "false";
  case Op::Leq:
    return "<=";
  case Op::Eq:
    return "=";
  case Op::Not:
    return "not";
  case Op::And:
    return "and";
  case Op::Or:
    return "or";
  case Op::Forall:
    return "forall";
  case Op::Numeral:
  case Op::Symbol:
  case Op::Wrap:
    break;
  }
  llvm_unreachable("not an operator of SMT-LIB");
}

static std::string smtNumeral(const Integer &value) {
  return value < 0 ? "(- " + Integer(-value).get_str() + ")" : value.get_str();
}

namespace {

/// Names each term that is long or shared, so that the script is linear in the graph.
class ScriptWriter {
public:
  std::string script;

  void define(ArrayRef<Term> order) {
    for (Term term : order)
      for (Term operand : term->operands())
        ++uses[operand.key()];
    for (Term term : order) {
      if (term.is(Op::Apply) && declared.insert(term->function).second)
        declare(term);
      std::vector<Term> bound = boundIn(term);
      std::string spelled = spell(term);
      size_t longest = uses.lookup(term.key()) > 1 ? 24 : 160;
      if (term.is(Op::Symbol) && term->isClosed())
        script += "(declare-const " + spelled + " " + sortOf(term) + ")\n";
      else if (term->arity > 0 && !term.is(Op::Filled) && spelled.size() > longest)
        spelled = name(term, bound, spelled);
      text[term.key()] = std::move(spelled);
      parameters[term.key()] = std::move(bound);
    }
  }

  const std::string &textOf(Term term) { return text[term.key()]; }

private:
  void declare(Term application) {
    script += "(declare-fun " + smtName(*application->function) + " (" +
              llvm::join(llvm::map_range(application->operands(), sortOf), " ") + ") " +
              sortOf(application) + ")\n";
  }

  std::vector<Term> boundIn(Term term) {
    std::vector<Term> bound;
    if (term.is(Op::Symbol) && !term->isClosed())
      return {term};
    for (Term operand : term->operands())
      for (Term symbol : parameters[operand.key()])
        if (!llvm::is_contained(bound, symbol) && !(term.is(Op::Forall) && symbol == term[0]))
          bound.push_back(symbol);
    return bound;
  }

  std::string spell(Term term) {
    if (term.is(Op::Numeral))
      return smtNumeral(*term->value);
    if (term.is(Op::Symbol))
      return smtName(term);
    std::string spelled = smtOperator(term);
    if (term.is(Op::Forall))
      return "(forall ((" + textOf(term[0]) + " " + sortOf(term[0]) + ")) " + textOf(term[1]) + ")";
    for (Term operand : term->operands())
      spelled += " " + textOf(operand);
    return term->arity ? "(" + spelled + ")" : spelled;
  }

  std::string name(Term term, ArrayRef<Term> bound, const std::string &spelled) {
    std::string use = "t!" + std::to_string(term->id);
    script += "(define-fun " + use + " (";
    for (Term symbol : bound) {
      script += "(" + smtName(symbol) + " " + sortOf(symbol) + ")";
      use += " " + smtName(symbol);
    }
    script += ") " + sortOf(term) + " " + spelled + ")\n";
    return bound.empty() ? use : "(" + use + ")";
  }

  TermMap<std::string> text;
  TermMap<std::vector<Term>> parameters;
  TermMap<unsigned> uses;
  llvm::DenseSet<const Function *> declared;
};

} // namespace

/// What the functions of the formulas mean, for all arguments.
static std::vector<Term> axiomsFor(ArrayRef<Term> formulas) {
  std::vector<Term> axioms;
  llvm::DenseSet<const Function *> seen;
  for (std::vector<Term> pending = subterms(formulas); !pending.empty();) {
    Term term = pending.back();
    pending.pop_back();
    if (!term.is(Op::Apply) || !seen.insert(term->function).second)
      continue;
    std::vector<Term> variables;
    for (Term operand : term->operands())
      variables.push_back(term->store->symbolLike(operand, "x", /*isBound=*/true));
    Term application = applyTo(*term->function, variables);
    Term axiom = lawOf(application);
    if (term->function->kind == Function::Kind::Gcd)
      axiom = axiom && (isZero(variables[1]) ||
                        equal(application,
                              gcd(variables[1], rem(variables[0], variables[1], DivMode::Euclid))));
    for (Term variable : llvm::reverse(variables))
      axiom = forall(variable, axiom);
    llvm::append_range(pending, subterms(axioms.emplace_back(axiom)));
  }
  return axioms;
}

std::string toSmtLib(ArrayRef<LabelledFormula> obligations) {
  std::vector<Term> roots;
  for (const LabelledFormula &obligation : obligations)
    roots.push_back(expandMacros(obligation.formula));
  llvm::append_range(roots, axiomsFor(roots));
  roots = toStandardArithmetic(roots);
  std::vector<Term> order = subterms(roots);
  bool quantified = llvm::any_of(order, [](Term term) { return term.is(Op::Forall); });
  // The linear logics have neither div nor mod.
  bool linear = llvm::none_of(order, [](Term term) {
    return term.is(Op::Quot) || term.is(Op::Rem) || (term.is(Op::Mul) && !term[0].is(Op::Numeral));
  });

  ScriptWriter writer;
  std::string &script = writer.script;
  script = "; The answer is unsat exactly when every obligation holds.\n"
           "(set-info :smt-lib-version 2.6)\n(set-logic ";
  bool isArithmetic = llvm::all_of(roots, [](Term root) { return root->isArithmetic(); });
  script += isArithmetic ? std::string(quantified ? "" : "QF_") + (linear ? "LIA)\n" : "NIA)\n")
                         : "ALL)\n";
  writer.define(order);
  std::string names;
  for (Term axiom : llvm::drop_begin(roots, obligations.size()))
    script += "(assert " + writer.textOf(axiom) + ")\n";
  for (size_t i = 0; i < obligations.size(); ++i) {
    std::string name = "obligation-" + std::to_string(i + 1);
    script += "; " + obligations[i].label + "\n(define-fun " + name + " () Bool " +
              writer.textOf(roots[i]) + ")\n";
    names += " " + name;
  }
  script += roots.empty() ? "(assert false)\n" : "(assert (not (and true" + names + ")))\n";
  return script + "(check-sat)\n";
}

} // namespace imp::verify
