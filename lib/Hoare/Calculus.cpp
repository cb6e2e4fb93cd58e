// The rules of all statements but loops.
#include "Calculus.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::hoare {

void Frame::updateExits(Formulas &formulas, const Updates &updates) {
  for (Goals *goals : {&broken, &continued, &returned, &halted, thrown ? &*thrown : nullptr})
    if (goals)
      *goals = update(formulas, updates, std::move(*goals));
}

Preceding precedingItem(const Program &program, const Sequence &sequence, size_t index,
                        Preceding ofSequence) {
  if (index == 0)
    return ofSequence;
  const Stmt *last = &program[sequence.items[index - 1]];
  while (last->after.empty() && last->as<Sequence>())
    last = &program[last->as<Sequence>()->items.back()];
  return last->after.take_back();
}

Goals Calculus::goalsOf(ArrayRef<Clause> clauses, Purpose purpose, const Frame &frame) {
  Goals goals;
  for (const Clause &clause : clauses)
    if (frame.reading != Reading::Trust)
      goals.push_back({substitute(f, clause.expr, frame.olds), purpose, clause.range});
  return goals;
}

std::vector<Condition> Calculus::cut(ExprId premise, SourceRange from, const Goals &goals) {
  std::vector<Condition> conditions;
  for (const Goal &goal : goals) {
    // The assertion before a loop is its invariant, and that takes no step.
    bool isItself = goal.purpose == Purpose::InvariantEntry && goal.formula == premise;
    if (!isItself && !f.failed())
      conditions.push_back(conditionFor(f, premise, from, goal));
  }
  return conditions;
}

// Consequence:  P entails P',  {P'} S {Q}  ⟹  {P} S {Q}
Goals Calculus::before(ArrayRef<Clause> assertions, Goals goals, const Frame &frame) {
  for (const Clause &clause : llvm::reverse(assertions)) {
    ExprId formula = substitute(f, clause.expr, frame.olds);
    if (frame.reading == Reading::Trust) {
      goals = suppose(f, holding(f, formula), std::move(goals));
      continue;
    }
    if (frame.reading == Reading::Cut && options.assertionsForget)
      llvm::append_range(proof.others, cut(formula, clause.range, std::exchange(goals, {})));
    goals.insert(goals.begin(), {formula, Purpose::Assertion, clause.range});
  }
  return goals;
}

// {b and Q}  assert b  {Q}
Goals Calculus::need(const Need &need, Goals goals, const Frame &frame) {
  if (frame.reading != Reading::Trust)
    goals.insert(goals.begin(), {need.condition, need.purpose, need.range});
  else if (need.purpose == Purpose::Assert)
    return suppose(f, need.condition, std::move(goals));
  return goals;
}

Goals Calculus::returning(const Frame &frame, bool hasValue) {
  if (hasValue || !frame.needsValue)
    return frame.returned;
  return need({f.truth(false), Purpose::Result, *frame.needsValue}, {}, frame);
}

Goals Calculus::throwing(ExprId value, SourceRange range, const Frame &frame) {
  if (!frame.thrown)
    return need({f.truth(false), Purpose::Uncaught, range}, {}, frame);
  return frame.caught ? update(f, {{{*frame.caught}, value}}, *frame.thrown) : *frame.thrown;
}

Goals Calculus::before(const When &when, Goals goals, const Frame &frame) {
  if (arePlain(when.steps))
    return merge(f, suppose(f, when.guard, before(when.steps, {}, frame)), goals);
  Goals taken = before(when.steps, goals, frame);
  return branch(f, when.guard, std::move(taken), f.negation(when.guard),
                update(f, when.otherwise, std::move(goals)));
}

Goals Calculus::before(const Enter &enter, Goals goals, const Frame &frame) {
  const Procedure &callee = program[enter.callee];
  Frame inner{.reading = frame.reading,
              .halted = frame.halted,
              .thrown = frame.thrown,
              .caught = frame.caught,
              .procedure = &callee,
              .olds = enter.olds};
  inner.updateExits(f, enter.copyBack);
  inner.returned = std::move(goals);
  if (enter.needsValue)
    inner.needsValue = enter.call;
  // An annotated body that shares the caller's variables is a part of the caller's outline.
  bool isShared = callee.parameters.empty() && callee.results.empty() &&
                  f.effects.of(enter.callee).hasAssertions;
  if (frame.reading == Reading::Cut && !isShared)
    inner.reading = Reading::Check;
  const Clause *pre = findClause(callee.contract, Claim::Requires);
  return before(callee.body, returning(inner, false), inner, pre ? Preceding(*pre) : Preceding());
}

Goals Calculus::before(const Steps &steps, Goals goals, const Frame &frame) {
  for (const Step &step : llvm::reverse(steps)) {
    if (!f.spend())
      break;
    goals = std::visit(
        Overloaded{
            [&](const Need &it) { return need(it, std::move(goals), frame); },
            [&](const Suppose &it) { return suppose(f, it.condition, std::move(goals)); },
            [&](const Choose &it) { return choose(f, it, std::move(goals)); },
            [&](const Let &it) { return update(f, it.updates, std::move(goals)); },
            [&](const OneOf<When, Enter> auto &it) { return before(it, std::move(goals), frame); },
            [&](const Escape &it) {
              Goals abrupt = it.thrown ? throwing(*it.thrown, it.call, frame) : frame.halted;
              return merge(f, std::move(goals), before(it.steps, std::move(abrupt), frame));
            },
        },
        step.node);
  }
  return goals;
}

// {(b -> P1) and (not b -> P2)}  if b then {P1} S1 else {P2} S2
// {P1 and P2}  {P1} S1 [] {P2} S2
Goals Calculus::test(ExprId guard, Goals then, Goals otherwise, const Frame &frame, Rule rule) {
  Steps steps;
  ExprId isTaken = f.truth(true);
  ExprId isNot = isTaken;
  if (f[guard].kind != ExprKind::Choice) {
    isTaken = translator.evaluateAlone(guard, steps);
    isNot = f.negation(isTaken);
    if (frame.records && arePlain(steps))
      proof.guards[guard] = {isTaken, needsOf(f, steps)};
  }
  // Going round and leaving are two steps of an outline.
  if (rule == Rule::While && frame.reading == Reading::Cut) {
    then = suppose(f, isTaken, std::move(then));
    llvm::append_range(then, suppose(f, isNot, std::move(otherwise)));
  } else {
    then = branch(f, isTaken, std::move(then), isNot, std::move(otherwise));
  }
  Goals goals = before(steps, std::move(then), frame);
  for (Goal &goal : goals)
    goal.rule = rule;
  return goals;
}

Goals Calculus::before(const If &choice, const Goals &goals, const Frame &frame) {
  Goals rest = before(choice.otherwise, goals, frame);
  for (const Arm &arm : llvm::reverse(choice.arms))
    rest = test(arm.guard, before(arm.body, goals, frame), std::move(rest), frame,
                f[arm.guard].kind == ExprKind::Choice ? Rule::Choice : Rule::If);
  return rest;
}

Goals Calculus::before(const Try &attempt, const Goals &goals, const Frame &frame,
                       Preceding preceding) {
  Frame inner = frame;
  inner.thrown = before(attempt.handler, goals, frame);
  inner.caught = attempt.caught;
  return before(attempt.body, goals, inner, preceding);
}

Goals Calculus::applyRule(StmtId id, Goals goals, const Frame &frame, Preceding preceding) {
  const Stmt &stmt = program[id];
  auto simple = [&](const Steps &steps, Goals post) {
    Goals pre = before(steps, std::move(post), frame);
    for (Goal &goal : pre) {
      goal.rule = goal.code ? Rule::Seq : ruleOf(program, stmt);
      goal.code = {stmt.range.begin, std::max(stmt.range.end, goal.code.value_or(stmt.range).end)};
    }
    return pre;
  };
  return std::visit(
      Overloaded{
          [&](const OneOf<Skip, Invalid> auto &) {
            return stmt.range.begin == stmt.range.end ? goals : simple({}, goals);
          },
          [&](const Abort &) {
            Need unreached{f.truth(false), Purpose::Abort, stmt.range};
            return options.total ? simple({{unreached}}, {}) : Goals();
          },
          [&](const OneOf<Assign, Invoke, Print> auto &node) {
            return simple(translator.translate(node), std::move(goals));
          },
          [&](const Test &test) {
            return simple(translator.translate(test, stmt.range), std::move(goals));
          },
          [&](const Sequence &sequence) {
            for (size_t index = sequence.items.size(); index-- > 0;)
              goals = before(sequence.items[index], std::move(goals), frame,
                             precedingItem(program, sequence, index, preceding));
            return goals;
          },
          [&](const If &choice) { return before(choice, goals, frame); },
          [&](const OneOf<While, Repeat> auto &) {
            return beforeLoop(id, std::move(goals), frame, preceding);
          },
          [&](const OneOf<For, Try> auto &node) { return before(node, goals, frame, preceding); },
          // {P[0/x]}  var x in {P} S end
          [&](const Block &block) {
            return update(f, translator.zeroed(block.locals),
                          before(block.body, std::move(goals), frame, preceding));
          },
          [&](const Return &exit) {
            return simple(translator.translate(exit, *frame.procedure),
                          returning(frame, !exit.values.empty()));
          },
          [&](const Jump &jump) {
            return simple({}, jump.kind == Jump::Kind::Break      ? frame.broken
                              : jump.kind == Jump::Kind::Continue ? frame.continued
                                                                  : frame.halted);
          },
          [&](const Throw &raise) {
            Steps steps;
            ExprId value =
                raise.value ? translator.evaluateAlone(*raise.value, steps) : f.number(0);
            return simple(steps, throwing(value, stmt.range, frame));
          },
      },
      stmt.node);
}

Goals Calculus::before(StmtId id, Goals goals, const Frame &frame, Preceding preceding) {
  const Stmt &stmt = program[id];
  llvm::SaveAndRestore deeper(nesting, nesting + 1);
  llvm::SaveAndRestore blamed(f.place, stmt.range);
  if (nesting > maxNesting)
    f.exceed();
  if (!f.spend(1 + goals.size()))
    return {};
  Surroundings found{};
  auto note = [&](ExprId &formula) {
    if (frame.records)
      formula = conjoin(f, goals);
  };
  note(found.after);
  goals = before(stmt.after, std::move(goals), frame);
  note(found.post);
  goals = applyRule(id, std::move(goals), frame,
                    stmt.before.empty() ? preceding : stmt.before.take_back());
  for (Goal &goal : goals) {
    goal.weakest = goal.formula;
    goal.start = stmt.range;
  }
  note(found.pre);
  if (frame.records)
    proof.surroundings[id] = found;
  return before(stmt.before, std::move(goals), frame);
}

} // namespace imp::hoare
