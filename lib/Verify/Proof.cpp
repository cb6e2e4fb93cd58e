#include "Proof.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

std::string labelAt(const SourceFile &source, SourceRange range, const llvm::Twine &words) {
  Position at = source.position(range.begin);
  return (llvm::Twine(at.line) + ":" + llvm::Twine(at.column) + ": " + words).str();
}

Proof::Proof(const Subject &subject, const Execution &execution, const VerifyOptions &options)
    : subject(subject), execution(execution), meaning(options.meaning), solver(subject.solver),
      invariants(solver, {&execution}) {
  std::map<uint32_t, size_t> siteOfClause;
  for (auto [place, site] : llvm::enumerate(execution.sites)) {
    for (const core::Specification &invariant : site.loop.invariants)
      siteOfClause[invariant.range.begin] = place;
    for (const core::Measure &measure : site.loop.measures)
      siteOfClause[measure.range.begin] = place;
    if (options.total && site.loop.measures.empty())
      tasks.push_back({{ObligationKind::Termination, site.stmt.range}, {}, place});
  }
  if (!execution.recursions.empty())
    tasks.push_back(
        {{ObligationKind::Recursion, subject.source[*subject.lowered.entry].nameRange}});

  // A divisor in an invariant is met on entry and after an iteration, but is one obligation.
  std::map<std::tuple<uint32_t, uint32_t, ObligationKind>, size_t> places;
  for (const Goal &goal : execution.goals) {
    Term failure = goal.reach && negation(goal.claim);
    auto [entry, isNew] =
        places.try_emplace({goal.range.begin, goal.range.end, goal.kind}, tasks.size());
    bool endsIteration = (goal.kind == ObligationKind::InvariantPreserved ||
                          goal.kind == ObligationKind::MeasureDecreases) &&
                         siteOfClause.contains(goal.range.begin);
    if (isNew)
      tasks.push_back({{goal.kind, goal.range},
                       failure,
                       endsIteration ? siteOfClause[goal.range.begin] : goal.site});
    else
      tasks[entry->second].failure = tasks[entry->second].failure || failure;
  }
  std::ranges::sort(tasks, {}, [](const Task &task) {
    return std::pair(task.obligation.range.begin, task.obligation.kind);
  });
  for (Task &task : tasks)
    if (task.failure && task.failure.is(Op::False))
      task.obligation.verdict = Verdict::Proved;
}

bool Proof::isComplete() const {
  return llvm::none_of(tasks, [](const Task &task) { return task.isOpen(); });
}

void Proof::proveTogether() {
  std::vector<Task *> open;
  std::vector<Term> goals;
  for (Task &task : tasks)
    if (task.isOpen() && task.failure) {
      open.push_back(&task);
      goals.push_back(negation(task.failure));
    }
  // A lone obligation is better asked about directly.
  if (open.size() < 2)
    return;
  Term context = invariants.contextOf(goals[0]->store->all(goals));
  std::vector<bool> holds =
      solver.consequences(context, goals, solver.deadline.stage() * (open.size() < 30 ? 0.4 : 2.5));
  for (auto [i, task] : llvm::enumerate(open))
    if (holds[i])
      task->obligation.verdict = Verdict::Proved;
}

void Proof::proveEach(double secondsEach, double secondsInAll,
                      llvm::function_ref<bool(const Model &, Obligation &)> onModel) {
  Budget budget(solver.deadline, secondsInAll);
  for (Task &task : tasks) {
    if (!task.isOpen() || !task.failure || budget.spent())
      continue;
    Term question = task.failure && invariants.contextOf(task.failure);
    if (question == task.lastSatisfiable)
      continue;
    Reply answer = solver.check(question, std::min(secondsEach, budget.left()));
    task.obligation.countermodel.reset();
    if (answer.outcome == Outcome::Unsat) {
      task.obligation.verdict = Verdict::Proved;
      continue;
    }
    if (answer.outcome == Outcome::Sat) {
      task.lastSatisfiable = question;
      task.obligation.countermodel = explain(task, answer.model);
      if (task.site)
        task.invariantsThen = invariants.cuts[*task.site].invariants;
    }
    if ((answer.outcome == Outcome::Sat || !answer.model.empty()) &&
        onModel(answer.model, task.obligation))
      return;
  }
}

std::vector<Vocabulary> Proof::vocabularies(Wording wording) const {
  std::vector<Vocabulary> all;
  for (const Site &site : execution.sites)
    if (!solver.deadline.passed())
      all.emplace_back(execution, site, meaning, wording);
  return all;
}

bool Proof::establish(std::vector<std::vector<Term>> candidates, const std::vector<bool> &chosen) {
  for (auto [place, list] : llvm::enumerate(candidates)) {
    const Site &site = execution.sites[place];
    if (!chosen[place])
      list.clear();
    // Whatever a proof rests on is shown.
    llvm::erase_if(list, [&](Term candidate) { return !phrase(site, candidate); });
  }
  return invariants.establish(std::move(candidates));
}

std::vector<Tiers> Proof::guess(ArrayRef<std::vector<Sample>> samples, Wording wording) const {
  bool worthwhile = wording == Wording::Writable;
  std::vector<Vocabulary> all = vocabularies(wording);
  for (const Vocabulary &vocabulary : all)
    for (const LoopVariable &variable : vocabulary.site.variables)
      worthwhile |= variable.modified && llvm::is_contained(vocabulary.past, variable.before);
  std::vector<Tiers> guesses;
  for (auto [place, vocabulary] : llvm::enumerate(all))
    if (worthwhile && !solver.deadline.passed())
      guesses.push_back(guessInvariants(vocabulary, samples[place]));
  return guesses;
}

std::vector<Tiers> Proof::guessByPhase(ArrayRef<Tiers> usual, Runner &runner,
                                       const InputGenerator &generator) const {
  if (llvm::none_of(tasks, [](const Task &task) { return task.isOpen() && task.failure; }))
    return {};
  return guessPhases(vocabularies(Wording::Writable), usual, runner, generator, solver.deadline);
}

bool Proof::inferFromGuesses(ArrayRef<Tiers> guesses, size_t tier,
                             const std::vector<bool> &chosen) {
  return establish(tierOf(guesses, tier), chosen);
}

bool Proof::inferFromHornClauses(const std::vector<bool> &chosen) {
  std::vector<Term> failures;
  for (const Task &task : tasks)
    if (task.isOpen() && task.failure)
      failures.push_back(task.failure);
  std::vector<Vocabulary> all = vocabularies(Wording::Writable);
  if (failures.empty() || solver.deadline.passed())
    return false;
  return establish(guessByHornClauses(invariants, all, failures, solver.deadline.stage()), chosen);
}

bool Proof::rulesOut(Term reach) const {
  return solver.check(reach && invariants.contextOf(reach), solver.deadline.stage() / 4).outcome ==
         Outcome::Unsat;
}

/// As a specification, which is what it becomes when it is pasted into the program.
Term Proof::hasValue(const Site &site, Term invariant) const {
  Terms &terms = subject.terms;
  Program program =
      invariant->isArithmetic() && invariant->degree <= 1 ? Program() : subject.source;
  std::optional<ExprId> formula =
      program.stmtCount() == 0 ? std::nullopt : addPhrase(site, invariant, program);
  if (!formula)
    return terms.truth(true);
  Subject::Formula lowered = subject.lower(program, *formula, FormulaPlace::Specification);
  std::vector<Term> values;
  for (auto [index, variable] : llvm::enumerate(lowered.program.variables)) {
    Name name = lowered.program.nameOf(VarId(index));
    auto own = llvm::find_if(site.variables, [&](const LoopVariable &it) {
      Name other = site.program.nameOf(it.variable);
      return other.variable == name.variable && other.dimension == name.dimension;
    });
    values.push_back(own == site.variables.end() ? terms.zero(variable.shape)
                     : name.isOld                ? own->initial
                                                 : own->now);
  }
  Translator translator(terms, lowered.program, {values});
  translator.translate(lowered.condition);
  return translator.allSafe();
}

void Proof::simplify() {
  std::vector<Term> failures;
  for (const Task &task : tasks)
    if (task.isOpen())
      return;
    else if (failures.size() < 8)
      failures.push_back(task.failure);
    else
      failures.back() = failures.back() || task.failure;
  invariants.keepOnlyNeeded(
      failures, Budget(solver.deadline, solver.deadline.stage() * 1.5),
      [&](const Cut &cut, Term invariant) { return hasValue(*cut.sites[0], invariant); });
}

} // namespace imp::verify
