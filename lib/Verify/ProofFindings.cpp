// What a proof has to show: its obligations, clauses and countermodels.
#include "Proof.h"

#include "Runs/States.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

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
