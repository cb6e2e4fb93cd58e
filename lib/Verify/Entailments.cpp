#include "Entailments.h"

#include "llvm/ADT/STLExtras.h"

namespace imp {
namespace verify {

EntailmentProof::EntailmentProof(const Subject &subject, const Entailment &entailment)
    : subject(subject), entailment(entailment) {
  failure = holds(entailment.premise);
  failure = failure && negation(holds(entailment.conclusion));
  for (Term symbol : freeSymbols(failure))
    if (Term range = ranges.lookup(symbol.key()))
      failure = failure && range;
}

Term EntailmentProof::holds(ExprId formula) {
  Terms &terms = subject.terms;
  auto [program, condition] = subject.lower(subject.source, formula, FormulaPlace::Specification);
  std::vector<Term> values(program.variables.size());
  std::vector<VarId> mentioned = program.variablesIn(condition);
  for (const auto &[variable, compound] : program.compounds)
    if (const auto *application = std::get_if<core::Application>(&compound))
      llvm::append_range(mentioned, program.definitionOf(application->call.callee)->globals);
  for (VarId variable : mentioned) {
    Name name = program.nameOf(variable);
    if (name.dimension || program[variable].role == core::Role::Bound)
      continue;
    Shape shape = program[variable].shape;
    auto [entry, isNew] = symbols.try_emplace({*name.variable, name.isOld});
    if (isNew)
      entry->second = InitialState(terms).of(name.text, shape);
    for (auto [place, part] : llvm::enumerate(program.partsOf(variable))) {
      Term symbol = values[indexOf(part)] =
          place == 0 ? entry->second.value : entry->second.lengths[place - 1];
      ranges[symbol.key()] = rangeOf(program, part, symbol, subject.meaning);
    }
  }
  Translator translator(terms, program, {values});
  Term truth = translator.translate(condition);
  return translator.allSafe() && truth;
}

void EntailmentProof::confirm(const Model &model) {
  const Program &program = subject.source;
  Configuration now{State(program.variableCount())};
  Configuration old = now;
  std::map<std::string, ShapedValue> state;
  for (const auto &[key, entry] : symbols) {
    auto [variable, isOld] = key;
    bool isGhost = program[variable].role == Role::Ghost;
    std::optional<ShapedValue> value = valueIn(
        model, entry, isGhost ? Meaning{.naturals = subject.meaning.naturals} : subject.meaning);
    if (!value)
      return;
    state[isOld ? "old(" + program[variable].name + ")" : program[variable].name] = *value;
    if (isOld || isGhost)
      setIn(old, variable, value->value);
    if (!isOld)
      setIn(now, variable, value->value);
  }
  now.initial = std::move(old.state);
  now.initialArrays = std::move(old.arrays);
  if (std::optional<Breakdown> breakdown = breakDown(subject, entailment, now))
    report = {Verdict::Refuted, {state.begin(), state.end()}, std::move(*breakdown)};
}

void EntailmentProof::decide(double seconds) {
  if (report.verdict != Verdict::Unknown)
    return;
  Budget budget(subject.solver.deadline, seconds);
  Reply answer = subject.solver.check(failure, seconds);
  if (answer.outcome == Outcome::Unsat) {
    report.verdict = Verdict::Proved;
    return;
  }
  // Short arrays are easier to read.
  Term isShort = failure;
  for (const auto &[key, entry] : symbols)
    for (Term length : entry.lengths)
      isShort = isShort && length <= subject.terms.numeral(shortLength);
  if (isShort != failure && !Evaluator(isShort).holdsIn(answer.model))
    if (Reply shorter = subject.solver.check(isShort, budget.left());
        shorter.outcome == Outcome::Sat)
      answer = std::move(shorter);
  confirm(answer.model);
}

} // namespace verify

std::vector<EntailmentReport> decideEntailments(const Program &program,
                                                ArrayRef<Entailment> entailments,
                                                const Meaning &meaning, const Deadline &deadline) {
  verify::Terms terms;
  verify::Solver solver(deadline);
  verify::Subject subject(program, meaning, terms, solver);
  std::vector<verify::EntailmentProof> proofs;
  std::vector<verify::Term> goals;
  for (const Entailment &entailment : entailments)
    goals.push_back(negation(proofs.emplace_back(subject, entailment).failure));
  // Most steps are trivial, and one process settles many of those.
  if (llvm::all_of(goals,
                   [](verify::Term goal) { return goal->degree <= 1 && goal->isArithmetic(); }))
    for (auto [proof, holds] :
         llvm::zip(proofs, solver.consequences(terms.truth(true), goals, deadline.stage())))
      if (holds)
        proof.report.verdict = Verdict::Proved;
  for (verify::EntailmentProof &proof : proofs)
    proof.decide(deadline.stage());
  auto isOpen = [](const verify::EntailmentProof &proof) {
    return proof.report.verdict == Verdict::Unknown;
  };
  for (verify::EntailmentProof &proof : proofs)
    if (isOpen(proof) && !deadline.passed())
      proof.decide(0.9 * deadline.secondsLeft() /
                   llvm::count_if(llvm::make_range(&proof, proofs.data() + proofs.size()), isOpen));
  std::vector<EntailmentReport> reports;
  reports.reserve(proofs.size());
  for (verify::EntailmentProof &proof : proofs)
    reports.push_back(std::move(proof.report));
  return reports;
}

} // namespace imp
