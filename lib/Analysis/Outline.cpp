// Turns a loop's statements into steps.
#include "Planning.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"

namespace imp::native {
namespace {

class Outliner {
public:
  Outliner(const Program &program, const PlanOptions &options, WordPlan &plan)
      : program(program), options(options), plan(plan) {}

  Step outline(StmtId id) {
    const Stmt &stmt = program[id];
    Step step = blank(id);
    std::visit([&](const auto &node) { fill(step, node); }, stmt.node);
    return finish(std::move(step));
  }

private:
  Step blank(StmtId id) const {
    return {.origin = id,
            .meaning = meaningOf(program[id], options.meaning),
            .costsGas = options.countsGas && !program[id].synthetic};
  }

  Step finish(Step step) {
    bool suits = true;
    forEachOwnTerms(step, [&](const Terms &terms) { suits &= suitsWords(terms); });
    if (!suits)
      return {.kind = Step::Kind::Leave, .origin = step.origin};
    forEachOwnTerms(step, [&](Terms &terms) {
      for (Term &term : terms)
        if (term.kind == Term::Kind::Variable)
          term.local = localOf(term.variable);
    });
    return step;
  }

  uint32_t localOf(VarId id) {
    auto [entry, isNew] = locals.try_emplace(indexOf(id), plan.variables.size());
    bool isHidden = program[id].role == Role::Hidden;
    if (isNew)
      plan.variables.push_back(
          {.id = id,
           .isExact = program[id].role != Role::Code || options.meaning.intMode == IntMode::Exact,
           .isScratch = isHidden && indexOf(id) >= options.firstScratch});
    return entry->second;
  }

  void fill(Step &, const Skip &) {}
  void fill(Step &step, const Abort &) { step.kind = Step::Kind::Leave; }
  void fill(Step &step, const Call &) { step.kind = Step::Kind::Leave; }

  void fill(Step &step, const Assign &assign) {
    step.kind = Step::Kind::Assign;
    for (const Binding &binding : assign.bindings) {
      step.targets.push_back(localOf(binding.variable));
      plan.variables[step.targets.back()].isAssigned = true;
      step.values.push_back(flatten(program, binding.value, step.meaning));
    }
  }

  void fill(Step &step, const Test &test) {
    step.kind = Step::Kind::Test;
    step.condition = normalise(program, test.condition, step.meaning);
  }

  void fill(Step &step, const Print &print) {
    step.kind = Step::Kind::Print;
    for (const PrintItem &item : print.items)
      if (item.value)
        step.values.push_back(flatten(program, *item.value, step.meaning));
  }

  void fill(Step &step, const Sequence &sequence) {
    step.kind = Step::Kind::Sequence;
    for (StmtId item : sequence.items)
      step.steps.push_back(outline(item));
    if (step.steps.size() == 2)
      separateJump(step);
  }

  /// A closed form is `if GATE then JUMP; LOOP`. Little is known of the variables after the jump,
  /// and seldom is a turn left. So there the loop only tests its guard, and hands any turn over,
  /// while the loop proper keeps the ranges from before.
  void separateJump(Step &sequence) {
    Step &gate = sequence.steps[0];
    Step &loop = sequence.steps[1];
    if (gate.kind != Step::Kind::Branch || !program[gate.origin].synthetic ||
        gate.steps[1].kind != Step::Kind::Skip || gate.steps[1].costsGas ||
        loop.kind != Step::Kind::Loop || loop.startsInBody)
      return;
    Step finished{.kind = Step::Kind::Test,
                  .origin = loop.origin,
                  .meaning = loop.meaning,
                  .costsGas = loop.costsGas,
                  .condition = opposite(loop.condition)};
    Step jump{.kind = Step::Kind::Sequence, .origin = gate.origin};
    jump.steps = {std::move(gate.steps[0]), std::move(finished)};
    gate.steps = {std::move(jump), std::move(loop)};
    sequence.steps.pop_back();
  }

  // Guards have no effect, so the general code may take over any of them at the first.
  void fill(Step &step, const If &choice) {
    step.kind = Step::Kind::Branch;
    step.condition = normalise(program, choice.arms[0].guard, step.meaning);
    step.steps.push_back(outline(choice.arms[0].body));
    if (choice.arms.size() == 1)
      return step.steps.push_back(outline(choice.otherwise));
    Step rest = blank(step.origin);
    fill(rest, If{choice.arms.drop_front(), choice.otherwise});
    step.steps.push_back(finish(std::move(rest)));
  }

  void fill(Step &step, const While &loop) {
    // A closed form searches only where the loop is long, so the general code is quick enough.
    step.kind = Step::Kind::Leave;
    if (program[step.origin].synthetic)
      return;
    step.kind = Step::Kind::Loop;
    step.condition = normalise(program, loop.guard, step.meaning);
    step.steps.push_back(outline(loop.body));
    forEachStep(step.steps[0], [&](const Step &inner) {
      for (uint32_t target : inner.targets)
        if (!llvm::is_contained(step.targets, target))
          step.targets.push_back(target);
    });
  }

  void fill(Step &step, const Repeat &repeat) {
    Step loop = outline(repeat.loop);
    loop.startsInBody = loop.kind == Step::Kind::Loop;
    // The general code must take over such a `repeat` at its start, and not at its guard.
    if (loop.kind == Step::Kind::Leave)
      loop.origin = step.origin;
    step = std::move(loop);
  }

  const Program &program;
  const PlanOptions &options;
  WordPlan &plan;
  llvm::DenseMap<uint32_t, uint32_t> locals;
};

/// Marks the variables that may be read before they are assigned.
void findLive(const Step &step, llvm::BitVector &assigned, WordPlan &plan) {
  if (step.startsInBody)
    findLive(step.steps[0], assigned, plan);
  forEachOwnTerms(step, [&](const Terms &terms) {
    for (const Term &term : terms)
      if (term.kind == Term::Kind::Variable && !assigned[term.local])
        plan.variables[term.local].isLive = true;
  });
  if (step.kind == Step::Kind::Assign) {
    for (uint32_t target : step.targets)
      assigned.set(target);
  } else if (step.kind == Step::Kind::Leave) {
    assigned.set();
  } else if (step.kind == Step::Kind::Sequence) {
    for (const Step &item : step.steps)
      findLive(item, assigned, plan);
  } else if (!step.steps.empty() && !step.startsInBody) {
    llvm::BitVector inFirst = assigned;
    findLive(step.steps[0], inFirst, plan);
    if (step.kind == Step::Kind::Branch) {
      findLive(step.steps[1], assigned, plan);
      assigned &= inFirst;
    }
  }
}

} // namespace

WordPlan outlinePlan(const Program &program, StmtId loop, const PlanOptions &options) {
  WordPlan plan;
  plan.loop = Outliner(program, options, plan).outline(loop);
  foldRemainders(plan.loop);
  llvm::BitVector assigned(plan.variables.size());
  findLive(plan.loop, assigned, plan);
  return plan;
}

} // namespace imp::native
