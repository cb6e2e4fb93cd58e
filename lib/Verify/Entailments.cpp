#include "Entailments.h"

#include "Proof.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

Entailments::Entailments(const Program &program, const core::Program &lowered,
                         const Meaning &meaning, Terms &terms, Solver &solver)
    : program(program), lowered(lowered), meaning(meaning), terms(terms), solver(solver),
      symbols(lowered.variables.size()) {
  forEachSpecification(lowered, [&](const core::Specification &claim) {
    if (!claim.premise)
      return;
    for (VarId id : freeVariablesOf(claim))
      if (Term &symbol = symbols[indexOf(id)]; !symbol)
        symbol = terms.symbol(
            lowered[lowered[id].role == core::Role::Old ? lowered[id].original : id].name);
    tasks.push_back({&claim, failureOf(claim)});
  });
  std::ranges::sort(tasks, {}, [](const Task &task) { return task.claim->range.begin; });
}

std::vector<VarId> Entailments::freeVariablesOf(const core::Specification &claim) const {
  std::vector<VarId> variables = variablesIn(*claim.premise);
  llvm::append_range(variables, variablesIn(claim.condition));
  llvm::erase_if(variables, [&](VarId id) { return lowered[id].role == core::Role::Bound; });
  return variables;
}

bool Entailments::holdsWords(VarId variable) const {
  return meaning.intMode != IntMode::Exact && lowered[variable].role != core::Role::Ghost;
}

Term Entailments::failureOf(const core::Specification &claim) const {
  auto holds = [&](const core::Condition &side) {
    Translator translator(terms, lowered, {symbols});
    Term formula = translator.translate(side);
    return translator.allSafe() && formula;
  };
  Term failure = holds(*claim.premise);
  failure = failure && negation(holds(claim.condition));
  for (VarId id : freeVariablesOf(claim))
    if (holdsWords(id))
      failure = failure && fitsWord(symbols[indexOf(id)]);
  return failure;
}

std::optional<Entailments::Refutation> Entailments::confirm(const core::Specification &claim,
                                                            const Model &model) const {
  ClaimState states{State(program.variableCount()), State(program.variableCount())};
  std::map<std::string, Integer> state;
  for (VarId id : freeVariablesOf(claim)) {
    const core::Variable &variable = lowered[id];
    Integer value = model.lookup(symbols[indexOf(id)].key());
    if (holdsWords(id) && value != wrapped(value))
      return std::nullopt;
    if (variable.role == core::Role::Old)
      states.old[indexOf(variable.original)] =
          state["old(" + lowered[variable.original].name + ")"] = value;
    else
      states.now[indexOf(id)] = state[variable.name] = value;
    if (variable.role == core::Role::Ghost)
      states.old[indexOf(id)] = value;
  }
  std::optional<Breakdown> breakdown =
      breakDownEntailment(program, claim.range, states, meaning, terms, solver);
  if (!breakdown)
    return std::nullopt;
  return Refutation{claim.range, {state.begin(), state.end()}, std::move(*breakdown)};
}

std::optional<Entailments::Refutation> Entailments::decide(double seconds) {
  for (Task &task : tasks) {
    if (task.proved)
      continue;
    Reply answer = solver.check(task.failure, seconds);
    task.proved = answer.outcome == Outcome::Unsat;
    if (!task.proved)
      if (std::optional<Refutation> refutation = confirm(*task.claim, answer.model))
        return refutation;
  }
  return std::nullopt;
}

bool Entailments::areProved() const {
  return llvm::all_of(tasks, [](const Task &task) { return task.proved; });
}

std::vector<Obligation> Entailments::obligations() const {
  std::vector<Obligation> all;
  all.reserve(tasks.size());
  for (const Task &task : tasks)
    all.push_back({ObligationKind::Entailment, task.claim->range,
                   task.proved ? Verdict::Proved : Verdict::Unknown});
  return all;
}

std::vector<LabelledFormula> Entailments::conditions(const SourceFile &source) const {
  std::vector<LabelledFormula> all;
  all.reserve(tasks.size());
  for (const Task &task : tasks)
    all.push_back({labelAt(source, task.claim->range, describe(ObligationKind::Entailment)),
                   negation(task.failure)});
  return all;
}

} // namespace imp::verify
