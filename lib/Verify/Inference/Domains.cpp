#include "Inference/Domains.h"

#include "Inference/Vocabulary.h"
#include "Termination/Ranking.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {
namespace {

/// The bounds pair parameters, and each that is dropped costs another proof.
constexpr size_t maxBoundedParameters = 4;

/// By member of the cycle.
using Lists = std::vector<std::vector<Term>>;

std::vector<Term> integersAmong(ArrayRef<Term> terms) {
  std::vector<Term> integers;
  llvm::copy_if(terms, std::back_inserter(integers), [](Term term) { return term.isInteger(); });
  return integers;
}

class DomainFinder {
public:
  DomainFinder(ArrayRef<RecursiveFunction> cycle, Solver &solver)
      : cycle(cycle), solver(solver), terms(*cycle.front().value->store),
        budget(solver.deadline, 2 * solver.deadline.stage()) {}

  bool run() {
    for (const RecursiveFunction &member : cycle) {
      // Where a run gets as far as a value, each call on its way had one.
      member.function->body =
          withCalls(member.value, [&](size_t, Term) { return terms.truth(true); });
      member.hasValue->body = terms.truth(true);
      for (const Goal &goal : member.body.goals)
        member.hasValue->body = member.hasValue->body && implies(goal.reach, goal.claim);
    }

    std::optional<Trial> best = attempt(Lists(cycle.size()));
    if (!best)
      best = attempt(likelyBounds());
    // The fewer bounds, the more arguments have a value.
    for (size_t i = 0; best && i < cycle.size(); ++i)
      for (Term bound : std::vector(best->bounds[i])) {
        Lists fewer = best->bounds;
        llvm::erase(fewer[i], bound);
        if (std::optional<Trial> wider =
                fewer == best->bounds || budget.spent() ? std::nullopt : attempt(fewer))
          best = std::move(wider);
      }
    if (best)
      adopt(*best);
    return best.has_value();
  }

private:
  struct Trial {
    Lists bounds, lemmas;
  };
  using Reading = llvm::function_ref<Term(size_t callee, Term call)>;

  /// With what `reading` gives in place of the goal of each call.
  Term withCalls(Term term, Reading reading) const {
    return rewrite(term,
                   [&](Term, Term part) {
                     const auto *callee =
                         std::ranges::find(cycle, part->function, &RecursiveFunction::hasValue);
                     return callee == cycle.end() ? part : reading(callee - cycle.begin(), part);
                   })
        .front();
  }

  Term at(size_t callee, Term call, Term formula) const {
    return atArguments(*cycle[callee].function, call->operands(), formula).front();
  }

  Term domainOf(const Trial &trial, size_t i) const {
    return cycle[i].body.assumptions.front() && terms.all(trial.bounds[i]);
  }
  Term resultOf(size_t i) const {
    return applyTo(*cycle[i].function, cycle[i].function->parameters);
  }

  /// That a call from the domain takes this path.
  Term reaches(const Trial &trial, size_t i, Term path) const {
    return domainOf(trial, i) && withCalls(path, [&](size_t callee, Term call) {
             return at(callee, call, domainOf(trial, callee) && terms.all(trial.lemmas[callee]));
           });
  }

  /// That every goal holds, as `reading` takes those of calls.
  Term goalsHold(const Trial &trial, Reading reading, bool ofCallsOnly) const {
    Term all = terms.truth(true);
    for (auto [i, member] : llvm::enumerate(cycle))
      for (const Goal &goal : member.body.goals)
        if (!ofCallsOnly || goal.kind == ObligationKind::Defined)
          all = all && implies(reaches(trial, i, goal.reach), withCalls(goal.claim, reading));
    return all;
  }

  /// The least welcome come first.
  Lists likelyBounds() const {
    Lists bounds(cycle.size());
    for (auto [member, list] : llvm::zip(cycle, bounds)) {
      std::vector<Term> integers = integersAmong(member.function->parameters);
      integers.resize(std::min(integers.size(), maxBoundedParameters));
      auto isLength = [&](Term parameter) {
        return llvm::any_of(member.function->notation->lengths, [&](auto entry) {
          return member.function->parameters[entry.first] == parameter;
        });
      };
      for (Term a : integers)
        for (Term b : integers)
          if (a != b && !isLength(a) && isLength(b))
            list.insert(list.end(), {a < b, a <= b});
          else if (a->id < b->id && !isLength(a))
            list.push_back(a <= b);
      llvm::erase_if(integers, isLength);
      for (int least : {1, 0, -1})
        for (Term a : integers)
          list.push_back(a >= terms.numeral(least));
    }
    return bounds;
  }

  Lists likelyLemmas() const {
    Lists lemmas;
    for (auto [i, member] : llvm::enumerate(cycle)) {
      std::vector<Term> &list = lemmas.emplace_back(member.claims);
      Term result = resultOf(i);
      if (!result.isInteger())
        continue;
      std::vector<Term> integers = integersAmong(member.function->parameters);
      integers.resize(std::min(integers.size(), maxBoundedParameters));
      for (int least : {0, 1}) {
        Term areAsLarge = terms.truth(true);
        for (Term parameter : integers)
          areAsLarge = areAsLarge && parameter >= terms.numeral(least);
        list.insert(list.end(), {result >= terms.numeral(least),
                                 implies(areAsLarge, result >= terms.numeral(least))});
      }
      for (Term parameter : integers)
        list.push_back(result >= parameter);
    }
    return lemmas;
  }

  /// Drops the bounds that a call may break and the lemmas that a body may, until none is left.
  void keepInductive(Trial &trial) const {
    for (bool changed = true; std::exchange(changed, false);) {
      std::vector<Term> goals;
      for (auto [i, member] : llvm::enumerate(cycle)) {
        for (Term bound : trial.bounds[i])
          goals.push_back(goalsHold(
              trial,
              [&](size_t callee, Term call) {
                return callee == i ? at(i, call, bound) : terms.truth(true);
              },
              true));
        for (Term lemma : trial.lemmas[i])
          goals.push_back(implies(reaches(trial, i, member.body.ends) &&
                                      equal(resultOf(i), member.function->body),
                                  lemma));
      }
      std::vector<bool> holds = solver.consequences(terms.truth(true), goals, budget.left());
      auto next = holds.begin();
      for (size_t i = 0; i < cycle.size(); ++i)
        for (std::vector<Term> *list : {&trial.bounds[i], &trial.lemmas[i]})
          for (Term formula : std::exchange(*list, {}))
            *next++ ? list->push_back(formula) : void(changed = true);
    }
  }

  /// A state is the number of a member and its integer arguments, or the user's measure of them.
  Transition callsOf(const Trial &trial) const {
    auto stateOf = [&](size_t i, ArrayRef<Term> arguments) {
      std::vector<Term> state = atArguments(*cycle[i].function, arguments, cycle[i].measures);
      llvm::append_range(state, integersAmong(arguments));
      if (cycle.size() > 1)
        state.insert(state.begin(), terms.numeral(i));
      return state;
    };
    auto parametersOf = [&](size_t i) { return stateOf(i, cycle[i].function->parameters); };
    Transition step{terms.truth(false), terms.truth(true)};
    for (size_t i = 0; i < cycle.size(); ++i)
      while (step.state.size() < parametersOf(i).size())
        step.state.push_back(
            {terms.symbol("argument"), terms.symbol("argument"), terms.symbol("next")});
    auto isState = [&](ArrayRef<Term> values, Term Transition::Variable::*moment) {
      Term same = terms.truth(true);
      for (auto [place, variable] : llvm::enumerate(step.state))
        same = same &&
               equal(variable.*moment, place < values.size() ? values[place] : terms.numeral(0));
      return same;
    };

    for (auto [i, member] : llvm::enumerate(cycle)) {
      TermMap<Term> symbols;
      for (auto [parameter, variable] : llvm::zip(parametersOf(i), step.state))
        if (parameter.is(Op::Symbol))
          symbols[parameter.key()] = variable.symbol;
      for (const Goal &goal : member.body.goals) {
        if (goal.kind != ObligationKind::Defined)
          continue;
        // The claim fails just where one of its calls leads to the next state.
        Term goesOn = negation(withCalls(goal.claim, [&](size_t callee, Term call) {
          return negation(isState(stateOf(callee, call->operands()), &Transition::Variable::after));
        }));
        Term happens = reaches(trial, i, goal.reach) && goesOn;
        step.happens =
            step.happens || (isState(parametersOf(i), &Transition::Variable::before) && happens);
        for (Term literal : literalsOf(happens))
          if (literal->isArithmetic() && llvm::all_of(freeSymbols(literal), [&](Term it) {
                return symbols.contains(it.key());
              }))
            step.guards.push_back(substitute(literal, symbols));
      }
    }
    step.happens = skolemize(step.happens, [&](Term) { return terms.symbol("witness"); });
    return step;
  }

  std::optional<Trial> attempt(Lists bounds) {
    Trial trial{std::move(bounds), likelyLemmas()};
    keepInductive(trial);
    Term isSafe = goalsHold(
        trial, [&](size_t callee, Term call) { return at(callee, call, domainOf(trial, callee)); },
        false);
    if (solver.check(negation(isSafe), budget.left() / 4).outcome != Outcome::Unsat)
      return std::nullopt;
    if (!findRanking(callsOf(trial), solver, Budget(solver.deadline, budget.left() / 4)))
      return std::nullopt;
    return trial;
  }

  void adopt(const Trial &trial) const {
    for (auto [i, member] : llvm::enumerate(cycle)) {
      Function &function = *member.function;
      function.domain = domainOf(trial, i);
      function.lemmas = trial.lemmas[i];
      for (const Goal &goal : member.body.goals)
        for (Term own : subterms(goal.claim))
          if (own->function == member.hasValue && own->isClosed() &&
              goal.kind == ObligationKind::Defined) {
            Term isOther =
                withCalls(goal.claim, [&](size_t, Term call) { return terms.truth(call != own); });
            function.recursions.push_back(
                {reaches(trial, i, goal.reach) && negation(isOther), own->operands()});
          }
    }
  }

  ArrayRef<RecursiveFunction> cycle;
  Solver &solver;
  Terms &terms;
  Budget budget;
};

} // namespace

bool findDomains(ArrayRef<RecursiveFunction> cycle, Solver &solver) {
  return DomainFinder(cycle, solver).run();
}

} // namespace imp::verify
