#include "Termination/Turn.h"

#include "Inference/Vocabulary.h"
#include "Termination/Support.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

static std::vector<Term> anyState(const Lowered &program, Terms &terms) {
  std::vector<Term> values;
  values.reserve(program.variables.size());
  for (const core::Variable &variable : program.variables)
    values.push_back(terms.symbol(variable.name, variable.shape));
  // Nothing is being thrown at a loop's head.
  if (program.signal)
    values[indexOf(*program.signal)] = terms.numeral(0);
  return values;
}

/// Those that IMP can name at the loop's head, and whose values a run shows.
static std::vector<VarId> stateOf(const Site &site) {
  const Lowered &program = site.program;
  std::vector<VarId> state;
  for (const LoopVariable &variable : site.variables)
    if (core::Role role = program[variable.variable].role;
        !variable.isHidden &&
        (role == core::Role::Code || role == core::Role::Local || role == core::Role::Ghost))
      state.push_back(variable.variable);
  for (auto [index, variable] : llvm::enumerate(program.variables))
    if (variable.role == core::Role::Old && !variable.owner && !site.routine &&
        llvm::is_contained(state, *variable.original))
      state.push_back(VarId(index));
  return state;
}

static std::vector<VarId> stateOf(const Lowered &program, ProcedureId procedure) {
  std::vector<VarId> state;
  for (VarId parameter : core::inputsOf(program[procedure]))
    llvm::append_range(state, program.partsOf(parameter));
  for (VarId variable : program.footprintOf(procedure).mentioned)
    if (program[variable].role == core::Role::Code && !llvm::is_contained(state, variable))
      state.push_back(variable);
  return state;
}

Turn::Turn(const Subject &subject, TurnHead head)
    : head(head), program(subject.lowered), meaning(subject.meaning), solver(subject.solver),
      terms(subject.terms), start(anyState(program, terms)),
      state(head.site ? stateOf(*head.site) : stateOf(program, head.procedure)),
      execution(head.site ? executeTurn(*head.site, start, meaning)
                          : executeTurn(program, head.procedure, start, meaning)) {
  for (VarId variable : state)
    variables[start[indexOf(variable)].key()] = variable;
}

static std::vector<Term> guessesFor(const Invariants &known, const Cut &cut,
                                    const Vocabulary &vocabulary, double seconds) {
  std::vector<Term> guesses = guessSupport(known, cut, vocabulary, seconds);
  std::vector<Term> lasting;
  for (Term x : vocabulary.changing) {
    guesses.insert(guesses.end(), {x <= vocabulary.earlier(x), x >= vocabulary.earlier(x)});
    lasting.insert(lasting.end(), {isNatural(x), isNatural(-x), isNatural(x + -1)});
  }
  // A counter overshoots its guard by one at most.
  for (Term literal : vocabulary.guardLiterals())
    if (literal.is(Op::Leq))
      lasting.push_back(literal[0] <= literal[1] + 1);
    else if (literal.is(Op::Not))
      lasting.insert(lasting.end(),
                     {literal[0][1] <= literal[0][0], literal[0][0] <= literal[0][1]});
  for (Term formula : lasting)
    if (Term before = vocabulary.earlier(formula))
      guesses.push_back(implies(before, formula));
  return guesses;
}

void Turn::inferInnerInvariants() {
  inner.emplace(solver, std::vector{&execution});
  std::vector<std::vector<Term>> guesses;
  guesses.reserve(inner->cuts.size());
  double seconds = solver.deadline.stage() / 10;
  for (const Cut &cut : inner->cuts)
    guesses.push_back(guessesFor(*inner, cut,
                                 Vocabulary(execution, *cut.sites[0], meaning, Wording::Any),
                                 seconds / static_cast<double>(inner->cuts.size())));
  if (!guesses.empty())
    inner->establish(std::move(guesses));
}

Move Turn::with(const Supply &supply) {
  if (!inner)
    inferInnerInvariants();
  Move move{.isState = terms.truth(true)};
  std::vector<Term> parts = {execution.escapes, execution.ends};
  for (VarId variable : state) {
    Term symbol = start[indexOf(variable)];
    move.isState = move.isState && rangeOf(program, variable, symbol, meaning);
    parts.push_back(execution.values[indexOf(variable)]);
    move.next[symbol.key()] = substitute(parts.back(), supply);
  }
  Term facts = factsAbout(parts, {&execution});
  auto inContext = [&](Term path) {
    return substitute(path && facts && inner->contextOf(path), supply);
  };
  move.returns = inContext(execution.ends);
  move.escapes = inContext(execution.escapes);
  // The facts take for granted that what is read is in range.
  for (const Reading &reading : execution.readings)
    if (Term value = supply.lookup(reading.symbol.key()))
      move.escapes = move.escapes || negation(rangeOf(value, meaning));
  move.goesOn = negation(substitute(execution.escapes, supply));
  return move;
}

bool Turn::isRecurrent(Term set, const Supply &supply, double seconds) {
  if (!isOverState(set) ||
      !llvm::all_of(supply, [&](const auto &entry) { return isOverState(entry.second); }))
    return false;
  Move move = with(supply);
  return solver.check(move.isState && set && move.misses(set), seconds).outcome == Outcome::Unsat;
}

bool Turn::isOverState(Term term) const {
  return term->isClosed() && llvm::all_of(freeSymbols(term), [&](Term symbol) {
           return variables.contains(symbol.key());
         });
}

std::optional<std::string> Turn::textOf(Term term) const {
  if (!isOverState(term))
    return std::nullopt;
  return toImp(term, [&](Term symbol) { return program.nameOf(variables.lookup(symbol.key())); });
}

} // namespace imp::verify
