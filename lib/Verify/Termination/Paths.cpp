#include "Termination/Paths.h"

#include "Solver/Passes.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {
namespace {

// The linear programs grow with the product of the variables and the paths.
constexpr size_t maxVariables = 12;
constexpr size_t maxPaths = 48;
/// A path leads through all the code before the loop, and each of its symbols is a dimension.
constexpr size_t maxDimensions = 64;
/// Each chord that bounds a square adds a vertex.
constexpr int maxChord = 2;

/// Factors by the id of their atom.
struct Sum {
  std::map<uint32_t, Integer> factors;
  Integer constant;
};

bool isScaling(Term term) { return term.is(Op::Mul) && term[0].is(Op::Numeral); }

/// `choose` gives the branch of an Ite that counts, or nothing to leave it an atom.
Sum sumOf(Term root, llvm::function_ref<Term(Term)> choose) {
  Sum sum;
  // Operands are older than their nodes, so the youngest node has its whole factor.
  std::map<uint32_t, Integer, std::greater<>> pending = {{root->id, 1}};
  while (!pending.empty()) {
    auto entry = pending.extract(pending.begin());
    Term term = root->store->byId(entry.key());
    const Integer &factor = entry.mapped();
    if (term.is(Op::Numeral)) {
      sum.constant += factor * *term->value;
    } else if (term.is(Op::Add)) {
      pending[term[0]->id] += factor;
      pending[term[1]->id] += factor;
    } else if (isScaling(term)) {
      pending[term[1]->id] += factor * *term[0]->value;
    } else if (Term branch = term.is(Op::Ite) ? choose(term) : Term()) {
      pending[branch->id] += factor;
    } else if (factor != 0) {
      sum.factors[term->id] = factor;
    }
  }
  return sum;
}

/// Leaves linear arithmetic, with a new symbol for each part that is anything else.
void hideNonlinear(Query &query) {
  static constexpr std::array linear = {Op::Numeral, Op::Symbol, Op::Add, Op::Ite,
                                        Op::True,    Op::False,  Op::Leq, Op::Eq,
                                        Op::Not,     Op::And,    Op::Or};
  TermMap<Term> names;
  llvm::DenseSet<const Node *> seen;
  for (std::vector<Term> pending = query.roots; !pending.empty();) {
    Term term = pending.back();
    pending.pop_back();
    if (!seen.insert(term.key()).second)
      continue;
    bool comparesArrays = term.is(Op::Eq) && term[0]->rank > 0;
    if ((llvm::is_contained(linear, term->op) && !comparesArrays) || isScaling(term)) {
      llvm::append_range(pending, term->operands());
      continue;
    }
    names[term.key()] = query.terms().symbol("unknown", term->isFormula ? Sort::Bool : Sort::Int);
    if (term.is(Op::Mul) && term[0] == term[1]) {
      // No integer lies between k and k + 1, so its square is not below the chord through theirs.
      for (int k = -maxChord; k < maxChord; ++k)
        query.add((2 * k + 1) * term[0] + Integer(-k * (k + 1)) <= term);
      pending.push_back(term[0]);
    }
  }
  query.roots = substituteAll(query.roots, names);
}

/// Linear constraints that hold in the solver's model, and that settle why some formulas do.
class Implicant {
public:
  explicit Implicant(Z3Solver &solver) : solver(solver) {}

  Sum valueOf(Term term) {
    return sumOf(term, [&](Term choice) {
      bool holds = isTrue(choice[0]);
      pending.emplace_back(choice[0], holds);
      return choice[holds ? 1 : 2];
    });
  }

  /// Sums that are not negative. They also settle the branches that `valueOf` has taken.
  std::vector<Sum> explain(Term formula) {
    pending.emplace_back(formula, true);
    while (!pending.empty()) {
      auto [next, holds] = pending.back();
      pending.pop_back();
      if (seen.insert(next.key()).second)
        explain(next, holds);
    }
    return std::move(constraints);
  }

private:
  bool isTrue(Term formula) { return solver.valueOf(formula) != 0; }
  void addOrder(Term less, Term more) { constraints.push_back(valueOf(more - less)); }

  void explain(Term formula, bool holds) {
    if (formula->arity == 0)
      return;
    Term a = formula[0];
    if (formula.is(Op::Not)) {
      pending.emplace_back(a, !holds);
      return;
    }
    Term b = formula[1];
    if (formula.is(Op::And) || formula.is(Op::Or)) {
      if (holds == formula.is(Op::And))
        pending.insert(pending.end(), {{a, holds}, {b, holds}});
      else
        pending.emplace_back(isTrue(a) == holds ? a : b, holds);
    } else if (a->isFormula) {
      pending.insert(pending.end(), {{a, isTrue(a)}, {b, isTrue(b)}});
    } else if (holds) {
      addOrder(a, b);
      if (formula.is(Op::Eq))
        addOrder(b, a);
    } else if (formula.is(Op::Eq) && isTrue(a <= b)) {
      addOrder(a + 1, b);
    } else {
      addOrder(b + 1, a);
    }
  }

  Z3Solver &solver;
  std::vector<std::pair<Term, bool>> pending;
  llvm::DenseSet<const Node *> seen;
  std::vector<Sum> constraints;
};

/// The values that the coordinates take under the constraints, of which the nearest count first.
std::vector<Vector> boundsOn(ArrayRef<Sum> coordinates, std::vector<Sum> constraints) {
  size_t width = 1 + coordinates.size();
  std::map<uint32_t, size_t> columns;
  std::vector<Vector> forms;
  auto add = [&](const Sum &sum, int sign) {
    Vector form = {sign * sum.constant};
    for (const auto &[atom, factor] : sum.factors) {
      size_t column = columns.try_emplace(atom, width + columns.size()).first->second;
      form.resize(width + columns.size());
      form[column] = sign * factor;
    }
    form.resize(width + columns.size());
    forms.push_back(std::move(form));
  };
  for (auto [i, coordinate] : llvm::enumerate(coordinates))
    for (int sign : {1, -1}) {
      add(coordinate, sign);
      forms.back()[1 + i] = -sign;
    }
  for (size_t known = width, last = 0; known != last && known <= maxDimensions;) {
    last = std::exchange(known, width + columns.size());
    llvm::erase_if(constraints, [&](const Sum &sum) {
      bool isNear = llvm::any_of(llvm::make_first_range(sum.factors), [&](uint32_t atom) {
        return columns.contains(atom) && columns.at(atom) < known;
      });
      if (isNear)
        add(sum, 1);
      return isNear;
    });
  }
  for (Vector &form : forms)
    form.resize(width + columns.size());
  return Polyhedron(width + columns.size(), forms).shadow(width);
}

/// The symbols that bear on whether steps go on.
llvm::DenseSet<const Node *> findRelevant(const Transition &step) {
  llvm::DenseSet<const Node *> relevant;
  llvm::DenseSet<const Node *> ofState;
  for (const Transition::Variable &variable : step.state)
    for (Term symbol : freeSymbols(variable.before))
      ofState.insert(symbol.key());
  auto isRelevant = [&](Term symbol) { return relevant.contains(symbol.key()); };
  // The context also ties in counters, so it is followed only from other values, as of inner loops.
  auto leadsOn = [&](Term symbol) {
    return isRelevant(symbol) && !symbol->isFormula && !ofState.contains(symbol.key());
  };
  std::vector<Term> facts = step.facts();
  for (std::vector<Term> roots = {step.happens};;) {
    size_t known = relevant.size();
    for (Term symbol : freeSymbols(std::exchange(roots, {})))
      relevant.insert(symbol.key());
    if (relevant.size() == known)
      return relevant;
    for (const Transition::Variable &variable : step.state)
      if (llvm::any_of(freeSymbols(variable.before), isRelevant))
        roots.push_back(variable.after);
    for (Term fact : facts)
      if (llvm::any_of(freeSymbols(fact), leadsOn))
        roots.push_back(fact);
  }
}

} // namespace

std::vector<Transition::Variable> relevantState(const Transition &step) {
  llvm::DenseSet<const Node *> relevant = findRelevant(step);
  std::vector<Transition::Variable> state = step.state;
  llvm::erase_if(state, [&](const Transition::Variable &variable) {
    return llvm::none_of(freeSymbols(variable.before),
                         [&](Term symbol) { return relevant.contains(symbol.key()); });
  });
  return state;
}

StateSpace::StateSpace(Terms &terms, ArrayRef<Transition::Variable> state)
    : terms(terms), variables(state.take_front(maxVariables)) {}

std::optional<Vector> StateSpace::formOf(Term term) const {
  Sum sum = sumOf(term, [](Term) { return Term(); });
  Vector form = {sum.constant};
  for (const Transition::Variable &variable : variables) {
    form.push_back(sum.factors[variable.symbol->id]);
    sum.factors.erase(variable.symbol->id);
  }
  return sum.factors.empty() ? std::optional(form) : std::nullopt;
}

Term StateSpace::partOf(const Vector &form, int sign) const {
  Term sum = terms.numeral(0);
  for (auto [variable, factor] : llvm::zip(variables, llvm::drop_begin(form)))
    if (sgn(factor) == sign)
      sum = sum + Integer(abs(factor)) * variable.symbol;
  return sum;
}

Term StateSpace::termOf(const Vector &form) const {
  Term sum = partOf(form, 1);
  for (auto [variable, factor] : llvm::zip(variables, llvm::drop_begin(form)))
    if (factor < 0)
      sum = sum + factor * variable.symbol;
  return sum + form[0];
}

Term StateSpace::testOf(const Vector &form) const {
  if (form[0] == -1)
    return partOf(form, -1) < partOf(form, 1);
  return partOf(form, -1) + Integer(-form[0]) <= partOf(form, 1);
}

Vector StateSpace::before(Vector form) const {
  form.resize(stepWidth());
  return form;
}

Vector StateSpace::after(Vector form) const {
  form.insert(form.begin() + 1, variables.size(), Integer(0));
  return form;
}

std::optional<std::vector<Polyhedron>> pathsOf(const Transition &step, const StateSpace &space,
                                               Z3Context &context) {
  Query query(step.happens && space.terms.all(step.facts()));
  for (auto moment : {&Transition::Variable::before, &Transition::Variable::after})
    for (const Transition::Variable &variable : space.variables)
      query.roots.push_back(variable.*moment);
  purify(query);
  hideNonlinear(query);
  ArrayRef<Term> coordinates = ArrayRef(query.roots).slice(1, space.stepWidth() - 1);

  Z3Solver solver(context, Strategy::Smt);
  solver.add(query.roots[0]);
  std::vector<Polyhedron> paths;
  for (size_t found = 0; found <= maxPaths; ++found) {
    if (Outcome outcome = solver.check(); outcome != Outcome::Sat)
      return outcome == Outcome::Unsat ? std::optional(std::move(paths)) : std::nullopt;
    Implicant implicant(solver);
    std::vector<Sum> values;
    values.reserve(coordinates.size());
    for (Term coordinate : coordinates)
      values.push_back(implicant.valueOf(coordinate));
    std::vector<Vector> bounds = boundsOn(values, implicant.explain(query.roots[0]));
    llvm::erase_if(paths, [&](const Polyhedron &earlier) {
      return llvm::all_of(bounds, [&](const Vector &form) { return earlier.entails(form); });
    });
    paths.emplace_back(space.stepWidth(), bounds);
    Term outside = space.terms.truth(false);
    for (const Vector &form : bounds) {
      Term sum = space.terms.numeral(form[0]);
      for (auto [factor, coordinate] : llvm::zip(llvm::drop_begin(form), coordinates))
        sum = sum + factor * coordinate;
      outside = outside || negation(isNatural(sum));
    }
    solver.add(outside);
  }
  return std::nullopt;
}

} // namespace imp::verify
