#include "Proof.h"

#include "Runs/States.h"
#include "Termination/Support.h"

#include "imp/Core/Effects.h"

#include "llvm/ADT/STLExtras.h"

#include <set>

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

std::optional<Countermodel> Proof::explain(const Task &task, const Model &model) const {
  if (!task.site)
    return std::nullopt;
  const Site &site = execution.sites[*task.site];
  bool atExit = llvm::is_contained(freeSymbols(task.failure), site.marker[Exit]);
  Countermodel countermodel{site.stmt.range, atExit, !site.loop.invariants.empty()};
  auto add = [&](const std::string &name, const LoopVariable &variable, auto valueOf) {
    InitialState::Entry symbols{.value = valueOf(variable),
                                .shape = site.program[variable.variable].shape};
    for (const LoopVariable &length : site.variables)
      if (auto measured = site.program.measuredBy(length.variable);
          measured && measured->first == variable.variable)
        symbols.lengths.push_back(valueOf(length));
    Model values = model;
    for (Term term : llvm::concat<Term>(llvm::MutableArrayRef(symbols.value), symbols.lengths))
      values[term.key()] = Evaluator(term).valueIn(model).value_or(0);
    if (std::optional<ShapedValue> value = symbols.value->rank == 0 || symbols.value.is(Op::Symbol)
                                               ? valueIn(values, symbols, {})
                                               : std::nullopt)
      countermodel.state.emplace_back(name, *value);
  };
  for (const LoopVariable &variable : site.variables) {
    if (variable.isHidden || site.program.measuredBy(variable.variable))
      continue;
    std::string name = variable.now->name.str();
    Term value = variable.at[atExit ? Exit : Head];
    if (variable.mentioned || model.contains(value.key()) || !value.is(Op::Symbol))
      add(name, variable, [&](const LoopVariable &it) { return it.at[atExit ? Exit : Head]; });
    if (value != variable.initial && model.contains(variable.initial.key()))
      add("old(" + name + ")", variable, std::mem_fn(&LoopVariable::initial));
  }
  std::ranges::sort(countermodel.state, {}, &NamedState::value_type::first);
  return countermodel;
}

void Proof::quoteInvariants() {
  for (Task &task : tasks) {
    if (!task.obligation.countermodel || task.invariantsThen.empty())
      continue;
    // One that follows from those before it is not worth showing.
    Term always = task.failure->store->truth(true);
    Term earlier = always;
    std::vector<Term> goals;
    goals.reserve(task.invariantsThen.size());
    for (Term invariant : task.invariantsThen)
      goals.push_back(implies(std::exchange(earlier, earlier && invariant), invariant));
    std::vector<bool> follows = solver.consequences(always, goals, solver.deadline.stage() / 4);
    for (auto [i, invariant] : llvm::enumerate(task.invariantsThen))
      if (auto words = phrase(execution.sites[*task.site], invariant); words && !follows[i])
        task.obligation.countermodel->found.push_back(words->text);
  }
}

void Proof::rankLoops(llvm::function_ref<std::optional<Ranking>(Task &, const Transition &)> rank) {
  for (Task &task : tasks) {
    if (task.failure || !task.site || solver.deadline.passed())
      continue;
    const Cut &cut = invariants.cuts[*task.site];
    Vocabulary vocabulary(execution, *cut.sites[0], meaning, Wording::Writable);
    if (auto ranking =
            rank(task, iterationsOf(invariants, cut, vocabulary, vocabulary.terms.truth(true)))) {
      task.failure = ranking->failure;
      task.measures = ranking->measures;
      task.span = ranking->span;
      const Site &site = *cut.sites[0];
      if (task.measures.size() == 1 && !core::effectsOf(site.stmt).exits.empty())
        task.isMeasureAClause = rulesOut(site.reach[Head] && site.guard &&
                                         negation(isNatural(cut.at(Head, task.measures).front())));
      task.obligation.verdict = Verdict::Proved;
    }
  }
}

/// Nothing if the way back to the entry passes through another contract.
std::optional<Transition> Proof::recursion() const {
  const Lowered &program = subject.lowered;
  Terms &terms = subject.terms;
  Transition step{terms.truth(false)};
  std::vector<VarId> variables;
  llvm::DenseSet<const Node *> symbols;
  for (auto [index, value] : llvm::enumerate(execution.entryValues))
    if (value.is(Op::Symbol) && value.isInteger() &&
        program.variables[index].role != core::Role::Old &&
        program.footprintOf(*program.entry).mentioned.contains(VarId(index)) &&
        symbols.insert(value.key()).second) {
      step.state.push_back({value, value});
      variables.push_back(VarId(index));
    }
  for (const RecursiveCall &call : execution.recursions) {
    if (call.callee != program.entry)
      return std::nullopt;
    Term isThis = &call == &execution.recursions.front() ? terms.truth(true)
                                                         : terms.symbol("call", Sort::Bool);
    step.happens = ite(isThis, call.reach, step.happens);
    for (auto [variable, id] : llvm::zip(step.state, variables))
      variable.after = variable.after ? ite(isThis, call.values[indexOf(id)], variable.after)
                                      : call.values[indexOf(id)];
  }
  for (Term literal : literalsOf(step.happens))
    if (llvm::all_of(freeSymbols(literal),
                     [&](Term symbol) { return symbols.contains(symbol.key()); }))
      step.guards.push_back(literal);
  step.context = invariants.contextOf(step.happens);
  return step;
}

void Proof::rankRecursion(decltype(findRanking) search) {
  auto task = llvm::find_if(tasks, [](const Task &it) { return !it.failure && !it.site; });
  std::optional<Transition> step = task == tasks.end() ? std::nullopt : recursion();
  if (auto ranking = step ? search(*step, solver, Budget(solver.deadline, solver.deadline.stage()))
                          : std::nullopt) {
    task->failure = ranking->failure;
    task->measures = ranking->measures;
    task->span = ranking->span;
    task->obligation.verdict = Verdict::Proved;
  }
}

void Proof::proveTermination() {
  rankRecursion(findRanking);
  rankLoops([&](Task &task, const Transition &step) -> std::optional<Ranking> {
    if (std::exchange(task.lastSatisfiable, step.context) == step.context)
      return std::nullopt;
    // A search that ran out of time is likely to do so again with more invariants.
    Budget budget(solver.deadline, solver.deadline.stage() / (task.wasSlow ? 4 : 1));
    std::optional<Ranking> ranking = findRanking(step, solver, budget);
    task.wasSlow |= budget.spent();
    return ranking;
  });
}

void Proof::solveForMeasures() {
  rankRecursion(solveForRanking);
  // Once a loop has failed, the others can no longer complete the proof.
  bool failed = false;
  rankLoops([&](Task &, const Transition &step) {
    Budget budget(solver.deadline, solver.deadline.stage() / (failed ? 4 : 1));
    std::optional<Ranking> ranking = solveForRanking(step, solver, budget);
    failed |= !ranking;
    return ranking;
  });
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

std::vector<Tiers> Proof::guessByPhase(ArrayRef<Tiers> usual, Runner &runner, const InputGenerator &generator) const {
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

bool Proof::inferForMeasures(const std::vector<bool> &chosen) {
  // The loops that lack a measure, and those inside them.
  std::set<size_t> places;
  for (const Task &task : tasks)
    for (size_t place = task.site.value_or(0); !task.failure && place < execution.sites.size();
         ++place) {
      if (place > *task.site && execution.sites[place].depth <= execution.sites[*task.site].depth)
        break;
      places.insert(place);
    }
  Budget budget(solver.deadline, solver.deadline.stage() / 4);
  bool found = false;
  // What is found of an inner loop tells what an iteration of the outer one does.
  for (size_t place : llvm::reverse(places)) {
    if (!chosen[place] || budget.spent())
      continue;
    std::vector<std::vector<Term>> candidates(place + 1);
    candidates[place] = guessSupport(
        invariants, invariants.cuts[place],
        Vocabulary(execution, execution.sites[place], meaning, Wording::Any), budget.left());
    found |= establish(std::move(candidates), chosen);
  }
  return found;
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

std::vector<Proof::Clauses> Proof::framedClauses() {
  std::vector<Clauses> all;
  for (auto [place, site] : llvm::enumerate(execution.sites)) {
    // One loop after another, since the frame of each is part of the next one's.
    const std::vector<Term> &known = invariants.cuts[place].invariants;
    Clauses &own = all.emplace_back(&site, known);
    std::vector<std::vector<Term>> candidates(place + 1);
    candidates[place] =
        guessFrame(invariants, Vocabulary(execution, site, meaning, Wording::Writable));
    establish(std::move(candidates), std::vector<bool>(place + 1, true));
    own.frame = ArrayRef(known).drop_front(own.invariants.size());
    for (const Task &task : tasks)
      if (task.site == place && task.measures.size() == 1 && !task.span)
        own.measure = task.measures.front();
  }
  return all;
}

Name Proof::nameOfInput(Term symbol) const {
  // A parameter starts with the value of the variable that is passed for it.
  std::optional<VarId> named;
  for (auto [index, value] : llvm::enumerate(execution.entryValues))
    if (value == symbol && (!named || subject.lowered[VarId(index)].owner))
      named = VarId(index);
  Name name = subject.lowered.nameOf(*named);
  name.isOld = false;
  return name;
}

std::optional<ExprId> Proof::addMeasureOfRecursion(Program &program) const {
  for (const Task &task : tasks)
    if (!task.site && task.measures.size() == 1 && !task.span)
      return toExpr(task.measures.front(), [&](Term it) { return nameOfInput(it); }, program);
  return std::nullopt;
}

std::vector<Obligation> Proof::obligations() const {
  std::vector<Obligation> all;
  all.reserve(tasks.size());
  for (const Task &task : tasks)
    all.push_back(task.obligation);
  return all;
}

std::vector<LoopFindings> Proof::findings() const {
  std::vector<LoopFindings> all;
  for (const Cut &cut : invariants.cuts) {
    LoopFindings &found = all.emplace_back(LoopFindings{cut.sites[0]->stmt.range});
    for (Term invariant : cut.invariants)
      if (std::optional<Phrase> words = phrase(*cut.sites[0], invariant))
        (words->writable ? found.invariants : found.auxiliary).push_back(words->text);
  }
  for (const Task &task : tasks) {
    if (task.measures.empty())
      continue;
    LoopFindings &found =
        task.site
            ? all[*task.site]
            : all.emplace_back(LoopFindings{.loop = task.obligation.range, .isProcedure = true});
    found.isMeasureAClause = task.isMeasureAClause;
    std::vector<std::string> texts;
    for (Term measure : task.measures)
      if (std::optional<std::string> text =
              task.site ? std::nullopt : toImp(measure, [&](Term it) { return nameOfInput(it); })) {
        texts.push_back(*text);
      } else if (auto words =
                     task.site ? phrase(execution.sites[*task.site], measure) : std::nullopt) {
        texts.push_back(words->text);
        found.isMeasureAClause &= words->writable;
      }
    // Some of the measures without the others would be no argument.
    if (texts.size() < task.measures.size())
      continue;
    if (task.span)
      found.span = {*task.span, texts};
    else
      found.measures = texts;
  }
  llvm::erase_if(all, [](const LoopFindings &found) {
    return found.invariants.empty() && found.auxiliary.empty() && found.measures.empty() &&
           !found.span;
  });
  return all;
}

std::vector<LabelledFormula> Proof::conditions(const SourceFile &source) const {
  Terms &terms = *execution.ends->store;
  std::vector<LabelledFormula> all;
  auto add = [&](SourceRange range, const llvm::Twine &words, Term failure) {
    all.push_back({labelAt(source, range, words), negation(failure)});
  };
  for (const Task &task : tasks)
    add(task.obligation.range,
        describe(task.obligation.kind) + (task.failure ? "" : " (no measure was found)"),
        task.failure ? task.failure
        : task.site  ? execution.sites[*task.site].reach[Back]
                     : terms.truth(true));
  for (const Cut &cut : invariants.cuts)
    for (Moment moment : {Entry, Back})
      if (!cut.invariants.empty())
        add(cut.sites[0]->stmt.range,
            moment == Entry ? "the inferred invariant holds on entry"
                            : "the inferred invariant is preserved",
            cut.reach(moment) && negation(terms.all(cut.at(moment, cut.invariants))));

  // Each marker gives way to what it stands for, and the ranges of words become one premise.
  TermMap<Term> meanings;
  for (const Cut &cut : invariants.cuts) {
    meanings[cut.marker(Head).key()] = terms.all(cut.at(Head, cut.invariants));
    meanings[cut.marker(Exit).key()] =
        terms.all(cut.at(Exit, cut.invariants)) && cut.sites[0]->atExit;
  }
  std::vector<Term> formulas;
  formulas.reserve(all.size());
  for (const LabelledFormula &condition : all)
    formulas.push_back(condition.formula);
  formulas = substituteAll(formulas, meanings);
  Term ranges = terms.truth(true);
  for (Term symbol : freeSymbols(formulas))
    if (Term fact = execution.facts.lookup(symbol.key()))
      ranges = ranges && fact;
  for (auto [condition, formula] : llvm::zip(all, formulas))
    condition.formula = implies(ranges, formula);
  return all;
}

} // namespace imp::verify
