#include "Preconditions.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

Preconditions::Preconditions(std::array<const Lowered *, 2> programs,
                             const std::map<std::string, Shape> &variables, InitialState &initial,
                             const Meaning &meaning)
    : terms(initial.terms) {
  for (size_t side : {0, 1}) {
    const Lowered &program = *programs[side];
    std::vector<Term> values(program.variables.size());
    for (auto [i, variable] : llvm::enumerate(program.variables)) {
      if (variable.role == core::Role::Old)
        values[i] = values[indexOf(*variable.original)];
      if ((variable.role != core::Role::Code && variable.role != core::Role::Ghost) ||
          program.measuredBy(VarId(i)))
        continue;
      auto shared = variables.find(variable.name);
      bool isShared = shared != variables.end() && shared->second == variable.shape;
      const InitialState::Entry &entry = initial.of(
          isShared ? variable.name : variable.name + "#" + std::to_string(side), variable.shape);
      for (auto [place, part] : llvm::enumerate(program.partsOf(VarId(i)))) {
        values[indexOf(part)] = place == 0 ? entry.value : entry.lengths[place - 1];
        if (isShared)
          stateSymbols.push_back(values[indexOf(part)]);
      }
      if (!isShared || !meaning.strict || variable.shape.isArray())
        continue;
      // As under --check-specs, an unset variable reads as 0.
      stateSymbols.push_back(entry.isSet);
      values[i] = ite(isZero(entry.isSet), terms.zero(variable.shape), entry.value);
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
    values[symbol.key()] = start.constantFor(symbol);
  for (const auto &[precondition, met] : clauses)
    if (solver.check(substitute(met, values), solver.deadline.stage() / 4).outcome ==
        Outcome::Unsat)
      return precondition;
  return std::nullopt;
}

} // namespace imp::verify
