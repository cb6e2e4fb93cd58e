// The strongest postcondition: the steps and the statements, forwards.
#include "Calculus.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::hoare {
namespace {

/// The states in which a statement has ended abruptly so far.
struct Exits {
  std::vector<ExprId> broken, continued, returned, thrown, halted;
};

class Forward {
public:
  Forward(Formulas &formulas, const Meaning &meaning)
      : f(formulas), program(formulas.program), translator(formulas, meaning),
        thrownValue(f.fresh("e", Role::Local, {})) {}

  ExprId run() {
    std::vector<Clause> pre;
    llvm::copy_if(program.contract, std::back_inserter(pre),
                  [](const Clause &clause) { return clause.claim == Claim::Requires; });
    ExprId start = conjoin(f, pre, Claim::Requires);
    Updates initial;
    for (Name name : f.namesIn(start))
      if (name.isOld)
        initial.push_back({name, f.variable(name.variable)});
    ExprId end = after(program.body, substitute(f, start, initial), pre);
    return either(end, exits.halted);
  }

private:
  ExprId both(ExprId known, ExprId more) { return f.isFalse(known) ? known : f.all({known, more}); }

  /// A disjunct that has no value would hide those after it.
  ExprId either(ExprId first, std::vector<ExprId> others) {
    others.insert(others.begin(), first);
    std::erase_if(others, [&](ExprId part) { return f.isFalse(part); });
    for (size_t index = 0; index + 1 < others.size(); ++index)
      others[index] = holding(f, others[index]);
    return f.any(others);
  }

  /// `exists variable. known`. An array stays free, under a name of its own.
  ExprId hide(ExprId known, VarId variable) {
    if (!f.mentions(known, variable))
      return known;
    const Variable &hidden = program[variable];
    auto with = [&](ExprId value) { return substitute(f, known, {{{variable}, value}}); };
    if (hidden.shape == Shape{.isTruth = true})
      return either(with(f.truth(true)), {with(f.truth(false))});
    if (hidden.shape.isArray())
      return with(f.variable(f.fresh(hidden.name, Role::Ghost, hidden.shape)));
    VarId bound = f.fresh(hidden.name, Role::Bound, {});
    return f.quantify(ExprKind::Exists, bound, holding(f, with(f.variable(bound))));
  }

  ExprId hide(ExprId known, ArrayRef<VarId> variables) {
    for (VarId variable : llvm::reverse(variables))
      known = hide(known, variable);
    return known;
  }

  /// Runs a scope, and applies `leave` to each way out of it.
  ExprId within(llvm::function_ref<ExprId()> run, llvm::function_ref<ExprId(ExprId)> leave) {
    Exits outer = std::exchange(exits, {});
    ExprId end = leave(run());
    Exits inner = std::exchange(exits, std::move(outer));
    for (auto way :
         {&Exits::broken, &Exits::continued, &Exits::returned, &Exits::thrown, &Exits::halted})
      for (ExprId known : inner.*way)
        (exits.*way).push_back(leave(known));
    return end;
  }

  // {P}  x := a  {exists x'. P[x'/x] and x = a[x'/x]}
  // An element is treated alike, once its indices are held by variables that stay as they are.
  ExprId assign(ExprId known, Updates updates) {
    std::vector<VarId> earlier;
    Updates undo;
    for (Update &update : updates) {
      for (ExprId &index : update.indices) {
        if (llvm::none_of(updates,
                          [&](const Update &it) { return f.mentions(index, it.name.variable); }))
          continue;
        ExprId held = f.variable(earlier.emplace_back(f.fresh("i", Role::Local, {})));
        known = both(known, f.binary(held, Comparison::Eq, std::exchange(index, held)));
      }
    }
    std::vector<ExprId> equations;
    for (auto [position, update] : llvm::enumerate(updates)) {
      const Variable &target = program[update.name.variable];
      bool isWhole = update.indices.empty();
      Shape shape = isWhole ? target.shape : Shape{.isTruth = target.shape.isTruth};
      earlier.push_back(f.fresh(isWhole ? target.name + "'" : "v", Role::Local, shape));
      undo.push_back({update.name, f.variable(earlier.back()), update.indices});
      // Of two stores into one element, the later counts.
      std::vector<ExprId> differences;
      for (const Update &later : ArrayRef(updates).drop_front(position + 1)) {
        std::vector<ExprId> apart;
        for (auto [one, other] : llvm::zip(update.indices, later.indices))
          apart.push_back(f.binary(one, Comparison::Neq, other));
        if (later.name == update.name)
          differences.push_back(f.any(apart));
      }
      equations.push_back(f.all(differences));
    }
    std::vector<ExprId> facts;
    auto undone = [&](ExprId formula) {
      auto [result, hypothesis] = substituteWithArrays(f, formula, undo);
      facts.push_back(hypothesis);
      return result;
    };
    ExprId before = undone(known);
    for (auto [update, equation] : llvm::zip_equal(updates, equations))
      equation = f.implies(equation, isNow(update, undone(update.value)));
    facts.push_back(before);
    llvm::append_range(facts, equations);
    return hide(f.all(facts), earlier);
  }

  ExprId isNow(const Update &update, ExprId value) {
    if (!update.indices.empty())
      return f.binary(f.element(update.name, update.indices), Comparison::Eq, value);
    if (f[value].kind != ExprKind::NewArray || !f[value].operands.empty())
      return f.binary(f.variable(update.name), Comparison::Eq, value);
    VarId index = f.fresh("k", Role::Bound, {});
    return f.quantify(ExprKind::Forall, index,
                      f.binary(f.element(update.name, f.variable(index)), Comparison::Eq,
                               f.zero({.isTruth = f[value].shape.isTruth})));
  }

  ExprId after(const Enter &enter, ExprId known) {
    const Procedure &callee = program[enter.callee];
    llvm::SaveAndRestore inside(procedure, &callee);
    llvm::SaveAndRestore meant(olds, enter.olds);
    Exits outer = std::exchange(exits, {});
    const Clause *pre = findClause(callee.contract, Claim::Requires);
    ExprId end = after(callee.body, known, pre ? Preceding(*pre) : Preceding());
    Exits inner = std::exchange(exits, std::move(outer));
    for (auto way : {&Exits::thrown, &Exits::halted})
      for (ExprId state : inner.*way)
        (exits.*way).push_back(assign(state, enter.copyBack));
    return either(enter.needsValue ? f.truth(false) : end, inner.returned);
  }

  ExprId after(const Steps &steps, ExprId known) {
    for (const Step &step : steps) {
      if (f.isFalse(known) || !f.spend())
        break;
      known = std::visit(
          Overloaded{
              [&](const OneOf<Need, Suppose> auto &it) { return both(known, it.condition); },
              [&](const Choose &it) { return both(known, it.range); },
              [&](const Let &it) { return assign(known, it.updates); },
              [&](const When &it) {
                if (arePlain(it.steps))
                  return both(known, needsOf(f, {step}));
                return either(after(it.steps, both(known, it.guard)),
                              {both(known, f.negation(it.guard))});
              },
              [&](const Enter &it) { return after(it, known); },
              [&](const Escape &it) {
                leave(after(it.steps, known), it.thrown);
                return known;
              },
          },
          step.node);
    }
    return known;
  }

  /// Throws, or with no value halts.
  void leave(ExprId known, std::optional<ExprId> thrown) {
    if (thrown)
      exits.thrown.push_back(assign(known, {{{thrownValue}, *thrown}}));
    else
      exits.halted.push_back(known);
  }

  void findTemporaries(const Steps &steps, uint32_t firstFresh, std::vector<VarId> &found) {
    for (const Step &step : steps) {
      if (const auto *choice = std::get_if<Choose>(&step.node))
        found.push_back(choice->variable);
      else if (const auto *when = std::get_if<When>(&step.node))
        findTemporaries(when->steps, firstFresh, found);
      else if (const auto *escape = std::get_if<Escape>(&step.node))
        findTemporaries(escape->steps, firstFresh, found);
      else if (const auto *enter = std::get_if<Enter>(&step.node))
        llvm::copy_if(program[enter->callee].variables, std::back_inserter(found),
                      [&](VarId own) { return program[own].role != Role::Bound; });
      else if (const auto *let = std::get_if<Let>(&step.node))
        for (const Update &update : let->updates)
          if (indexOf(update.name.variable) >= firstFresh)
            found.push_back(update.name.variable);
    }
  }

  /// Runs the steps that `translate` adds, then `finish`, and hides the variables that they make.
  ExprId simple(ExprId known, llvm::function_ref<void(Steps &)> translate,
                llvm::function_ref<ExprId(ExprId)> finish = std::identity()) {
    uint32_t firstFresh = program.variableCount();
    Steps steps;
    translate(steps);
    std::vector<VarId> made;
    findTemporaries(steps, firstFresh, made);
    return within([&] { return finish(after(steps, known)); },
                  [&](ExprId state) { return hide(state, made); });
  }

  ExprId passing(ExprId guard, bool truth, ExprId known) {
    if (f[guard].kind == ExprKind::Choice)
      return known;
    return simple(known, [&](Steps &steps) {
      ExprId value = translator.evaluateAlone(guard, steps);
      steps.push_back({Suppose{truth ? value : f.negation(value)}});
    });
  }

  ExprId after(const If &choice, ExprId known) {
    std::vector<ExprId> ends;
    for (const Arm &arm : choice.arms) {
      ends.push_back(after(arm.body, passing(arm.guard, true, known), {}));
      known = passing(arm.guard, false, known);
    }
    ends.push_back(after(choice.otherwise, known, {}));
    return either(f.truth(false), ends);
  }

  // {I}  while b do S  {I and not b},  or what is known at a `break`
  ExprId afterLoop(StmtId id, bool isRepeat, ExprId known, Preceding preceding) {
    const While &loop = *program[id].as<While>();
    std::vector<ExprId> parts;
    for (const Clause &clause : invariantsOf(loop, preceding))
      parts.push_back(substitute(f, clause.expr, olds));
    ExprId head = f.all(parts);
    if (procedure)
      head = both(simple(known, [&](Steps &steps) { steps = translator.forget(f.effects.of(id)); }),
                  head);
    std::vector<ExprId> broken = std::exchange(exits.broken, {});
    std::vector<ExprId> continued = std::exchange(exits.continued, {});
    bool testsLast = isRepeat && !findClause(loop.clauses, Claim::Invariant);
    if (isRepeat && !testsLast)
      after(loop.body, known, {});
    ExprId end = after(loop.body, testsLast ? head : passing(loop.guard, true, head), {});
    end = either(end, std::exchange(exits.continued, std::move(continued)));
    if (loop.step)
      after(*loop.step, end, {});
    return either(passing(loop.guard, false, testsLast ? end : head),
                  std::exchange(exits.broken, std::move(broken)));
  }

  ExprId after(const Try &attempt, ExprId known, Preceding preceding) {
    std::vector<ExprId> outer = std::exchange(exits.thrown, {});
    ExprId end = after(attempt.body, known, preceding);
    ExprId caught = either(f.truth(false), std::exchange(exits.thrown, std::move(outer)));
    if (!attempt.caught)
      return either(end, {after(attempt.handler, hide(caught, thrownValue), {})});
    caught = substitute(f, caught, {{{thrownValue}, f.variable(*attempt.caught)}});
    return either(end, {within([&] { return after(attempt.handler, caught, {}); },
                               [&](ExprId state) { return hide(state, *attempt.caught); })});
  }

  ExprId scope(ArrayRef<VarId> locals, ExprId known, llvm::function_ref<ExprId(ExprId)> run) {
    return within([&] { return run(assign(known, translator.zeroed(locals))); },
                  [&](ExprId state) { return hide(state, locals); });
  }

  ExprId jump(std::vector<ExprId> &way, ExprId known) {
    way.push_back(known);
    return f.truth(false);
  }

  ExprId applyRule(StmtId id, ExprId known, Preceding preceding) {
    const Stmt &stmt = program[id];
    return std::visit(
        Overloaded{
            [&](const OneOf<Skip, Invalid> auto &) { return known; },
            [&](const Abort &) { return f.truth(false); },
            [&](const OneOf<Assign, Invoke, Print> auto &node) {
              return simple(known, [&](Steps &steps) { steps = translator.translate(node); });
            },
            [&](const Test &test) { return passing(test.condition, true, known); },
            [&](const Sequence &sequence) {
              for (auto [index, item] : llvm::enumerate(sequence.items))
                known = after(item, known, precedingItem(program, sequence, index, preceding));
              return known;
            },
            [&](const If &choice) { return after(choice, known); },
            [&](const While &) { return afterLoop(id, false, known, preceding); },
            [&](const Repeat &repeat) { return afterLoop(repeat.loop, true, known, preceding); },
            [&](const For &loop) {
              translator.revealBound(loop);
              return scope(loop.locals, known, [&](ExprId start) {
                return afterLoop(loop.loop, false, after(loop.start, start, {}), preceding);
              });
            },
            [&](const Block &block) {
              return scope(block.locals, known,
                           [&](ExprId start) { return after(block.body, start, preceding); });
            },
            [&](const Return &exit) {
              return simple(
                  known, [&](Steps &steps) { steps = translator.translate(exit, *procedure); },
                  [&](ExprId state) { return jump(exits.returned, state); });
            },
            [&](const Jump &it) {
              return jump(it.kind == Jump::Kind::Break      ? exits.broken
                          : it.kind == Jump::Kind::Continue ? exits.continued
                                                            : exits.halted,
                          known);
            },
            [&](const Throw &raise) {
              return simple(
                  known,
                  [&](Steps &steps) {
                    ExprId value =
                        raise.value ? translator.evaluateAlone(*raise.value, steps) : f.number(0);
                    steps.push_back({Escape{{}, value, stmt.range}});
                  },
                  [&](ExprId) { return f.truth(false); });
            },
            [&](const Try &attempt) { return after(attempt, known, preceding); },
        },
        stmt.node);
  }

  ExprId asserting(ArrayRef<Clause> assertions, ExprId known) {
    if (assertions.empty())
      return known;
    ExprId last = substitute(f, assertions.back().expr, olds);
    return procedure ? both(known, last) : last;
  }

  /// The calculus has been through the same statements, so their nesting is within its limit.
  ExprId after(StmtId id, ExprId known, Preceding preceding) {
    const Stmt &stmt = program[id];
    llvm::SaveAndRestore blamed(f.place, stmt.range);
    if (!f.spend())
      return known;
    return asserting(stmt.after,
                     applyRule(id, asserting(stmt.before, known),
                               stmt.before.empty() ? preceding : stmt.before.take_back()));
  }

  Formulas &f;
  Program &program;
  Translator translator;
  VarId thrownValue;
  Exits exits;
  const Procedure *procedure = nullptr;
  Updates olds;
};

} // namespace

llvm::Expected<ExprId> strongestPostcondition(Proof &proof, Diagnostics &diagnostics) {
  Formulas formulas(proof.program, proof.options.meaning.divMode);
  ExprId post = readable(formulas, Forward(formulas, proof.options.meaning).run());
  if (llvm::Error error = formulas.report(diagnostics))
    return error;
  return post;
}

} // namespace imp::hoare
