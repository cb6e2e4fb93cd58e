#include "Preconditions.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

Preconditions::Preconditions(const std::array<core::Program, 2> &programs,
                             const std::set<std::string> &variables, InitialState &initial,
                             const Meaning &meaning)
    : terms(initial.terms) {
  for (auto [side, program] : llvm::enumerate(programs)) {
    std::vector<Term> values(program.variables.size());
    for (auto [i, value] : llvm::enumerate(values)) {
      const core::Variable &variable = program.variables[i];
      if (variable.role == core::Role::Old)
        value = values[indexOf(variable.original)];
      if (variable.role != core::Role::Code && variable.role != core::Role::Ghost)
        continue;
      if (!variables.contains(variable.name)) {
        value = initial[variable.name + "#" + std::to_string(side)].value;
        continue;
      }
      auto [symbol, isSet] = initial[variable.name];
      stateSymbols.insert(stateSymbols.end(), {symbol, isSet});
      // As under --check-specs, an unset variable reads as 0.
      value = meaning.strict ? ite(isZero(isSet), terms.numeral(0), symbol) : symbol;
    }
    Term met = terms.truth(true);
    for (const core::Stmt &clause : preconditionsOf(program)) {
      Translator translator(terms, program, {values});
      Term formula = translator.translate(clause.as<core::Specification>()->condition);
      met = met && translator.allSafe() && formula;
      clauses.push_back({{side, clause.range}, met});
    }
  }
}

Term Preconditions::all() const {
  Term met = terms.truth(true);
  for (const auto &clause : clauses)
    met = met && clause.second;
  return met;
}

std::optional<Precondition> Preconditions::brokenBy(const Model &start, Solver &solver) const {
  TermMap<Term> values;
  for (Term symbol : stateSymbols)
    values[symbol.key()] = terms.numeral(start.lookup(symbol.key()));
  for (const auto &[precondition, met] : clauses)
    if (solver.check(substitute(met, values), solver.deadline.stage() / 4).outcome ==
        Outcome::Unsat)
      return precondition;
  return std::nullopt;
}

} // namespace imp::verify
