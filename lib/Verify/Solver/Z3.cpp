#include "Solver/Z3.h"

#include "Logic/Function.h"

#include "imp/Platform/Process.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ErrorHandling.h"

#include <set>
#include <z3.h>

namespace imp::verify {

struct Z3Context::State {
  Z3_context z3;
  TermMap<Z3_ast> translated;

  Z3_sort sortOf(Term term) const {
    Z3_sort sort = term->isFormula ? Z3_mk_bool_sort(z3) : Z3_mk_int_sort(z3);
    for (unsigned i = 0; i < term->rank; ++i)
      sort = Z3_mk_array_sort(z3, Z3_mk_int_sort(z3), sort);
    return sort;
  }
  std::vector<Z3_sort> sortsOf(ArrayRef<Term> terms) const {
    auto sorts = llvm::map_range(terms, [&](Term term) { return sortOf(term); });
    return {sorts.begin(), sorts.end()};
  }
  Z3_symbol name(const char *text) const { return Z3_mk_string_symbol(z3, text); }
  Z3_ast translate(Term root);
  Z3_ast apply(Term term, ArrayRef<Z3_ast> operands) const;
  Z3_solver makeSolver(Strategy strategy) const;
  Term readBack(Terms &terms, Z3_ast ast, ArrayRef<Term> parameters) const;
};

/// In a child process either report ends that process alone, and the answer is unknown.
static void reportError(Z3_context z3, Z3_error_code code) {
  if (code == Z3_MEMOUT_FAIL)
    llvm::report_bad_alloc_error("Z3 needs more memory");
  llvm::report_fatal_error(llvm::Twine("Z3: ") + Z3_get_error_msg(z3, code));
}

Z3Context::Z3Context() : state(std::make_unique<State>()) {
  // Z3 crashes if memory runs out while it sets itself up, which takes less than half of this.
  requireMemory(48 << 20);
  Z3_global_param_set("memory_max_size", "4096");
  Z3_config config = Z3_mk_config();
  state->z3 = config ? Z3_mk_context(config) : nullptr;
  if (!state->z3)
    llvm::report_bad_alloc_error("Z3 needs more memory");
  Z3_del_config(config);
  Z3_set_error_handler(state->z3, reportError);
  // What Z3 sets up on its first question is then done once, and not in every child.
  Z3_solver first = state->makeSolver(Strategy::Smt);
  Z3_solver_inc_ref(state->z3, first);
  Z3_solver_from_string(state->z3, first, "(declare-const x Int)(assert (< 1 (* 2 x) 5))");
  Z3_solver_check(state->z3, first);
  Z3_solver_dec_ref(state->z3, first);
}

Z3Context::~Z3Context() { Z3_del_context(state->z3); }

Z3_ast Z3Context::State::apply(Term term, ArrayRef<Z3_ast> operands) const {
  switch (term->op) {
  case Op::Numeral:
    return Z3_mk_numeral(z3, term->value->get_str().c_str(), sortOf(term));
  case Op::Symbol:
    return Z3_mk_const(z3, Z3_mk_int_symbol(z3, term->id), sortOf(term));
  case Op::Add:
    return Z3_mk_add(z3, operands.size(), operands.data());
  case Op::Mul:
    return Z3_mk_mul(z3, operands.size(), operands.data());
  case Op::Quot:
    return Z3_mk_div(z3, operands[0], operands[1]);
  case Op::Rem:
    return Z3_mk_mod(z3, operands[0], operands[1]);
  case Op::Ite:
    return Z3_mk_ite(z3, operands[0], operands[1], operands[2]);
  case Op::Filled:
    return Z3_mk_const_array(z3, Z3_mk_int_sort(z3), operands[0]);
  case Op::Store:
    return Z3_mk_store(z3, operands[0], operands[1], operands[2]);
  case Op::Select:
    return Z3_mk_select(z3, operands[0], operands[1]);
  case Op::Apply: {
    std::vector<Z3_sort> sorts = sortsOf(term->operands());
    Z3_symbol symbol = name(("f" + std::to_string(term->function->id)).c_str());
    return Z3_mk_app(z3, Z3_mk_func_decl(z3, symbol, sorts.size(), sorts.data(), sortOf(term)),
                     operands.size(), operands.data());
  }
  case Op::True:
    return Z3_mk_true(z3);
  case Op::False:
    return Z3_mk_false(z3);
  case Op::Leq:
    return Z3_mk_le(z3, operands[0], operands[1]);
  case Op::Eq:
    return Z3_mk_eq(z3, operands[0], operands[1]);
  case Op::Not:
    return Z3_mk_not(z3, operands[0]);
  case Op::And:
    return Z3_mk_and(z3, operands.size(), operands.data());
  case Op::Or:
    return Z3_mk_or(z3, operands.size(), operands.data());
  case Op::Forall: {
    Z3_app bound = Z3_to_app(z3, operands[0]);
    return Z3_mk_forall_const(z3, 0, 1, &bound, 0, nullptr, operands[1]);
  }
  case Op::Wrap:
    break;
  }
  llvm_unreachable("Z3 is given standard arithmetic only");
}

Z3_ast Z3Context::State::translate(Term root) {
  if (Z3_ast known = translated.lookup(root.key()))
    return known;
  // A chain of one operator becomes one node, since Z3 would flatten it anew at every link.
  std::vector<Term> order = subterms(root);
  TermMap<bool> isLink;
  for (Term term : order)
    for (Term operand : term->operands()) {
      bool chains = term.is(Op::Add) || term.is(Op::And) || term.is(Op::Or);
      auto [entry, isFirstUse] = isLink.try_emplace(operand.key());
      entry->second = isFirstUse && chains && operand.is(term->op);
    }
  for (Term term : order) {
    assert(term->divMode == DivMode::Euclid || term->arity == 0);
    if (isLink.lookup(term.key()) || translated.contains(term.key()))
      continue;
    std::vector<Z3_ast> operands;
    std::vector<Term> pending(term->operands().rbegin(), term->operands().rend());
    while (!pending.empty()) {
      Term next = pending.back();
      pending.pop_back();
      if (Z3_ast known = translated.lookup(next.key()))
        operands.push_back(known);
      else
        pending.insert(pending.end(), {next[1], next[0]});
    }
    translated[term.key()] = apply(term, operands);
  }
  return translated.lookup(root.key());
}

Z3_solver Z3Context::State::makeSolver(Strategy strategy) const {
  auto pipeline = [&](std::initializer_list<const char *> names) {
    Z3_tactic whole = Z3_tactic_skip(z3);
    Z3_tactic_inc_ref(z3, whole);
    for (const char *step : names) {
      Z3_tactic next = Z3_mk_tactic(z3, step);
      Z3_tactic_inc_ref(z3, next);
      whole = Z3_tactic_and_then(z3, whole, next);
      Z3_tactic_inc_ref(z3, whole);
    }
    return Z3_mk_solver_from_tactic(z3, whole);
  };
  Z3_global_param_set("smt.arith.solver", strategy == Strategy::Simplex ? "2" : "6");
  switch (strategy) {
  case Strategy::Smt:
  case Strategy::Simplex:
    break;
  case Strategy::Nlsat:
    return pipeline({"simplify", "propagate-values", "solve-eqs", "qfnra-nlsat"});
  case Strategy::BitBlasting:
    return pipeline({"simplify", "propagate-values", "nla2bv", "simplify", "bit-blast", "smt"});
  case Strategy::Qsat:
    return pipeline({"simplify", "qe-light", "qsat"});
  case Strategy::Elimination:
    return pipeline({"simplify", "qe", "smt"});
  }
  return Z3_mk_simple_solver(z3);
}

struct Z3Solver::State {
  Z3Context::State &context;
  Z3_context z3;
  Z3_solver solver;
  Z3_model model = nullptr;
  std::vector<Z3_ast> core;
};

Z3Solver::Z3Solver(Z3Context &context, Strategy strategy)
    : state(new State{*context.state, context.state->z3, context.state->makeSolver(strategy)}) {
  Z3_solver_inc_ref(state->z3, state->solver);
}

Z3Solver::~Z3Solver() = default;

void Z3Solver::add(Term formula) {
  Z3_solver_assert(state->z3, state->solver, state->context.translate(formula));
}

Outcome Z3Solver::check(ArrayRef<Term> assumptions, unsigned effort) {
  Z3_context z3 = state->z3;
  Z3_update_param_value(z3, "rlimit", std::to_string(effort).c_str());
  std::vector<Z3_ast> literals;
  for (Term assumption : assumptions)
    literals.push_back(state->context.translate(assumption));
  Z3_lbool result =
      Z3_solver_check_assumptions(z3, state->solver, literals.size(), literals.data());
  if (result == Z3_L_UNDEF)
    return Outcome::Unknown;
  if (result == Z3_L_TRUE) {
    state->model = Z3_solver_get_model(z3, state->solver);
    Z3_model_inc_ref(z3, state->model);
    return Outcome::Sat;
  }
  state->core.clear();
  if (!literals.empty()) {
    Z3_ast_vector core = Z3_solver_get_unsat_core(z3, state->solver);
    Z3_ast_vector_inc_ref(z3, core);
    for (unsigned i = 0; i < Z3_ast_vector_size(z3, core); ++i)
      state->core.push_back(Z3_ast_vector_get(z3, core, i));
  }
  return Outcome::Unsat;
}

Integer Z3Solver::valueOf(Term term) {
  Z3_context z3 = state->z3;
  Z3_ast value = nullptr;
  if (!Z3_model_eval(z3, state->model, state->context.translate(term), true, &value))
    llvm::report_fatal_error("Z3: a model gives a term no value");
  if (term->isFormula)
    return Z3_get_bool_value(z3, value) == Z3_L_TRUE;
  return Integer(Z3_get_numeral_string(z3, value));
}

/// The indices to read an array at. There are fewer for each further dimension.
static std::vector<Integer> probesFor(unsigned rank, const Model &model) {
  constexpr std::array<int, Shape::mostDimensions> smallCounts = {16, 6, 3, 2};
  int small = smallCounts[rank - 1];
  std::set<Integer> indices;
  for (int index = 0; index < small; ++index)
    indices.insert(index);
  for (int offset : {0, -1, 1})
    for (const auto &[symbol, value] : model)
      if (std::ssize(indices) < ptrdiff_t{3} * small)
        indices.insert(value + offset);
  return {indices.begin(), indices.end()};
}

Model Z3Solver::modelOf(ArrayRef<Term> symbols) {
  Model model;
  for (Term symbol : symbols)
    if (symbol->rank == 0)
      model[symbol.key()] = valueOf(symbol);
  for (Term symbol : symbols) {
    if (symbol->rank == 0)
      continue;
    std::vector<Integer> probes = probesFor(symbol->rank, model);
    std::vector<Integer> place;
    auto read = [&](auto &self, Term part) -> void {
      if (Integer value = part->rank == 0 ? valueOf(part) : 0; value != 0)
        model.arrays[symbol.key()][place] = value;
      for (const Integer &index : part->rank == 0 ? ArrayRef<Integer>() : ArrayRef(probes)) {
        place.push_back(index);
        self(self, select(part, part->store->numeral(index)));
        place.pop_back();
      }
    };
    read(read, symbol);
  }
  return model;
}

bool Z3Solver::used(Term assumption) {
  return llvm::is_contained(state->core, state->context.translate(assumption));
}

/// Applies one of Z3's operators, or gives no term.
static Term applyOperator(Terms &terms, Z3_decl_kind kind, ArrayRef<Term> operands) {
  auto fold = [&](Term (*combine)(Term, Term)) {
    Term result = operands[0];
    for (Term operand : operands.drop_front())
      result = combine(result, operand);
    return result;
  };
  switch (kind) {
  case Z3_OP_TRUE:
  case Z3_OP_AND:
    return terms.all(operands);
  case Z3_OP_FALSE:
  case Z3_OP_OR:
    return terms.any(operands);
  case Z3_OP_NOT:
    return negation(operands[0]);
  case Z3_OP_IMPLIES:
    return fold(implies);
  case Z3_OP_EQ:
    return fold(equal);
  case Z3_OP_LE:
    return fold(operator<=);
  case Z3_OP_GE:
    return fold(operator>=);
  case Z3_OP_LT:
    return fold(operator<);
  case Z3_OP_GT:
    return fold(operator>);
  case Z3_OP_ADD:
    return fold(operator+);
  case Z3_OP_SUB:
    return fold(operator-);
  case Z3_OP_MUL:
    return fold(operator*);
  case Z3_OP_UMINUS:
    return -operands[0];
  case Z3_OP_MOD:
    return rem(operands[0], operands[1], DivMode::Euclid);
  case Z3_OP_IDIV:
    return quot(operands[0], operands[1], DivMode::Euclid);
  default:
    return {};
  }
}

Term Z3Context::State::readBack(Terms &terms, Z3_ast ast, ArrayRef<Term> parameters) const {
  if (Z3_get_ast_kind(z3, ast) == Z3_NUMERAL_AST)
    return terms.numeral(Integer(Z3_get_numeral_string(z3, ast)));
  if (Z3_get_ast_kind(z3, ast) != Z3_APP_AST)
    return {};
  for (Term parameter : parameters)
    if (translated.lookup(parameter.key()) == ast)
      return parameter;
  Z3_app app = Z3_to_app(z3, ast);
  std::vector<Term> operands;
  for (unsigned i = 0; i < Z3_get_app_num_args(z3, app); ++i)
    if (!operands.emplace_back(readBack(terms, Z3_get_app_arg(z3, app, i), parameters)))
      return {};
  return applyOperator(terms, Z3_get_decl_kind(z3, Z3_get_app_decl(z3, app)), operands);
}

std::vector<Term> Z3Context::solveHorn(Terms &terms, const HornProblem &problem) {
  Z3_context z3 = state->z3;
  std::vector<Z3_func_decl> relations;
  for (const std::vector<Term> &parameters : problem.relations) {
    std::vector<Z3_sort> sorts = state->sortsOf(parameters);
    relations.push_back(
        Z3_mk_fresh_func_decl(z3, "invariant", sorts.size(), sorts.data(), Z3_mk_bool_sort(z3)));
  }
  auto applied = [&](size_t relation, ArrayRef<Term> arguments) {
    std::vector<Z3_ast> operands;
    for (Term argument : arguments)
      operands.push_back(state->translate(argument));
    return Z3_mk_app(z3, relations[relation], operands.size(), operands.data());
  };
  TermMap<const Application *> applications;
  for (const Application &application : problem.applications) {
    Z3_ast ast = applied(application.relation, application.arguments);
    state->translated[application.symbol.key()] = ast;
    applications[application.symbol.key()] = &application;
  }

  // Inlining and slicing would give solutions with quantifiers.
  for (const char *option : {"fp.xform.inline_linear", "fp.xform.inline_eager", "fp.xform.slice",
                             "fp.xform.subsumption_checker"})
    Z3_global_param_set(option, "false");
  Z3_solver solver = Z3_mk_solver_for_logic(z3, state->name("HORN"));
  Z3_solver_inc_ref(z3, solver);
  for (auto [body, head] : problem.clauses) {
    std::vector<Term> parts = {body, head};
    for (Term symbol : freeSymbols({body, head}))
      if (const Application *application = applications.lookup(symbol.key()))
        llvm::append_range(parts, application->arguments);
    std::vector<Z3_app> bound;
    for (Term symbol : freeSymbols(parts))
      if (!applications.contains(symbol.key()))
        bound.push_back(Z3_to_app(z3, state->translate(symbol)));
    Z3_ast clause = Z3_mk_implies(z3, state->translate(body), state->translate(head));
    if (!bound.empty())
      clause = Z3_mk_forall_const(z3, 0, bound.size(), bound.data(), 0, nullptr, clause);
    Z3_solver_assert(z3, solver, clause);
  }
  if (Z3_solver_check(z3, solver) != Z3_L_TRUE)
    return {};

  Z3_model model = Z3_solver_get_model(z3, solver);
  Z3_model_inc_ref(z3, model);
  std::vector<Term> solution;
  for (auto [index, parameters] : llvm::enumerate(problem.relations)) {
    Z3_ast ast = nullptr;
    Term formula;
    if (Z3_model_eval(z3, model, applied(index, parameters), false, &ast))
      formula = state->readBack(terms, ast, parameters);
    solution.push_back(formula ? formula : terms.truth(true));
  }
  return solution;
}

} // namespace imp::verify
