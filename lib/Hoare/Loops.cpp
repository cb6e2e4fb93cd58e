// The rules of loops.
//
//   While:  {I and b} S {I}  ⟹  {I} while b do S {I and not b}
//   Total:  [I and b and e = Z] S [I and e < Z],  I and b entails e >= 0
//             ⟹  [I] while b do S [I and not b],  where Z is in neither I nor e
#include "Calculus.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/Sequence.h"

namespace imp::hoare {

struct Calculus::Loop {
  StmtId id; ///< Of the While.
  SourceRange range;
  Goals post;
  bool isRepeat = false;
  std::optional<ExprId> measure;
  SourceRange measureRange;

  const While *node = nullptr;
  ExprId invariant{};
  bool testsLast = false;
  /// `Z := e` for each logical variable. A turn gives Z a meaning of its own, so in all that is to
  /// be shown after the loop another variable stands in for it.
  Updates logicals, hide, restore;
  /// The logical variable that holds the measure. With none, a pass of its own carries that.
  std::optional<VarId> carrier;
};

std::vector<Clause> invariantsOf(const While &loop, Preceding preceding) {
  std::vector<Clause> found;
  llvm::copy_if(loop.clauses, std::back_inserter(found),
                [](const Clause &clause) { return clause.claim == Claim::Invariant; });
  return found.empty() ? preceding.vec() : found;
}

static const Clause *firstAssertion(const Program &program, StmtId id) {
  const Stmt &stmt = program[id];
  if (!stmt.before.empty())
    return &stmt.before.front();
  if (const auto *block = stmt.as<Block>())
    return firstAssertion(program, block->body);
  const auto *sequence = stmt.as<Sequence>();
  return sequence ? firstAssertion(program, sequence->items.front()) : nullptr;
}

/// Whether an assertion in `body` compares `logical` by `<` or `>`.
static bool isUndercut(Formulas &f, StmtId body, VarId logical) {
  bool found = false;
  auto search = [&](const Expr &expr) {
    if (expr.kind != ExprKind::Compare)
      return;
    const Link &link = expr.links.front();
    found |= (link.op == Comparison::Less && f.mentions(link.operand, logical)) ||
             (link.op == Comparison::Greater && f.mentions(expr.first, logical));
  };
  walk(f.program, body, [&](StmtId id) {
    forEachOwnClause(f.program[id], [&](const Clause &it) { f.forEachNode(it.expr, search); });
  });
  return found;
}

static bool breaks(const Program &program, StmtId id) {
  const Stmt &stmt = program[id];
  bool found = stmt.as<Jump>() && stmt.as<Jump>()->kind == Jump::Kind::Break;
  if (!stmt.as<While>())
    forEachChild(stmt, [&](StmtId child) { found |= breaks(program, child); });
  return found;
}

void Calculus::findMeasure(Loop &loop, const Frame &frame) {
  const Clause *clause = findClause(loop.node->clauses, Claim::Decreases);
  if (clause) {
    loop.measure = substitute(f, clause->expr, frame.olds);
    loop.measureRange = clause->range;
  }
  std::vector<ExprId> fixed{loop.invariant, loop.node->guard,
                            loop.measure.value_or(loop.invariant)};
  for (const Procedure &procedure : program.procedures)
    if (const Clause *own = findClause(procedure.contract, Claim::Decreases))
      fixed.push_back(own->expr);

  const Clause *first = firstAssertion(program, loop.node->body);
  ExprId start = first ? substitute(f, first->expr, frame.olds) : f.truth(true);
  for (ExprId part : f.split(start, Connective::And)) {
    if (f[part].kind != ExprKind::Compare || f[part].links.front().op != Comparison::Eq)
      continue;
    ExprId left = f[part].first;
    ExprId right = f[part].links.front().operand;
    for (auto [name, value] : {std::pair(right, left), std::pair(left, right)}) {
      VarId logical = f[name].variable;
      auto hasIt = [&](ExprId formula) { return f.mentions(formula, logical); };
      if (f[name].kind != ExprKind::Variable || program[logical].role != Role::Ghost ||
          (f[value].shape.isArray() && !f[value].hasVariable()) || hasIt(value) ||
          llvm::any_of(fixed, hasIt))
        continue;
      fixed.push_back(part);
      loop.logicals.push_back({{logical}, value});
      VarId other = f.fresh(program[logical].name + "'", Role::Ghost, program[logical].shape);
      loop.hide.push_back({{logical}, f.variable(other)});
      loop.restore.push_back({{other}, name});
      bool isBetter =
          !loop.measure || (isUndercut(f, loop.node->body, logical) &&
                            !(loop.carrier && isUndercut(f, loop.node->body, *loop.carrier)));
      if (f.shapeOf(value) != Shape{} || !(clause ? f.same(value, *loop.measure) : isBetter))
        continue;
      loop.carrier = logical;
      loop.measure = value;
      loop.measureRange = clause ? clause->range : first->range;
    }
  }

  // A body with no assertion in it can have the logical variable of the textbook.
  Footprint body = f.effects.of(loop.node->body);
  Steps guard;
  translator.evaluateAlone(loop.node->guard, guard);
  bool sharesOutline = llvm::any_of(
      body.calls, [&](ProcedureId callee) { return f.effects.of(callee).hasAssertions; });
  if (!clause || frame.reading != Reading::Cut || body.loops || body.hasAssertions ||
      sharesOutline || loop.isRepeat || loop.node->step || !arePlain(guard))
    return;
  if (!ownLogical) {
    std::string name = "Z";
    while (llvm::any_of(llvm::seq(program.variableCount()),
                        [&](uint32_t index) { return program[VarId(index)].name == name; }) ||
           program.procedureNames.contains(name))
      name += '\'';
    ownLogical = program.intern(name, Role::Ghost);
  }
  loop.carrier = ownLogical;
  loop.logicals.push_back({{*ownLogical}, *loop.measure});
}

/// What must hold where the body starts, for `goals` to hold when the invariant is next due.
Goals Calculus::turn(const Loop &loop, Goals goals, Frame frame) {
  frame.updateExits(f, loop.hide);
  if (loop.testsLast)
    goals = test(loop.node->guard, std::move(goals), frame.broken, frame, Rule::Repeat);
  if (loop.node->step)
    goals = before(*loop.node->step, std::move(goals), frame);
  frame.continued = goals;
  return before(loop.node->body, std::move(goals), frame);
}

Goals Calculus::bindLogicals(const Loop &loop, Goals goals) {
  for (const Update &logical : llvm::reverse(loop.logicals))
    goals = update(f, {logical}, std::move(goals));
  return update(f, loop.restore, std::move(goals));
}

/// What total correctness adds where a turn starts.
Goals Calculus::ending(const Loop &loop, const Frame &frame) {
  if (!loop.measure)
    return {{f.truth(false), Purpose::Termination, loop.range}};
  Goals goals{{f.binary(*loop.measure, Comparison::Geq, f.number(0)), Purpose::MeasureBounded,
               loop.measureRange}};
  // Under --int=nat a logical variable is natural too, so there must be one that equals its value.
  for (const Update &logical : options.meaning.naturals ? loop.logicals : Updates())
    if (logical.name.variable != loop.carrier && f.shapeOf(logical.value) == Shape{})
      goals.push_back({f.binary(logical.value, Comparison::Geq, f.number(0)),
                       Purpose::MeasureBounded, loop.measureRange});
  if (loop.carrier)
    return goals;
  VarId earlier = f.fresh("m", Role::Local, {});
  Goal smaller{f.binary(*loop.measure, Comparison::Less, f.variable(earlier)),
               Purpose::MeasureDecreases, loop.measureRange};
  Frame trusting{.reading = Reading::Trust, .procedure = frame.procedure, .olds = frame.olds};
  llvm::append_range(goals, update(f, {{{earlier}, *loop.measure}},
                                   bindLogicals(loop, turn(loop, {smaller}, trusting))));
  return goals;
}

void Calculus::record(const Loop &loop, ArrayRef<Condition> conditions) {
  LoopProof found{.invariant = loop.invariant,
                  .testsLast = loop.testsLast,
                  .breaks = breaks(program, loop.node->body),
                  .conditions = conditions};
  auto plain = proof.guards.find(loop.node->guard);
  bool chooses = f[loop.node->guard].kind == ExprKind::Choice;
  if (!loop.isRepeat && (chooses || plain != proof.guards.end())) {
    std::vector<ExprId> known{loop.invariant, chooses ? f.truth(true) : plain->second.value};
    found.exit = chooses ? loop.invariant : f.all({loop.invariant, f.negation(known.back())});
    for (const Update &logical : loop.logicals)
      known.push_back(f.binary(logical.value, Comparison::Eq, f.variable(logical.name)));
    found.turn = f.all(known);
  }
  SourceRange guard = f[loop.node->guard].range;
  for (const Condition &condition : conditions) {
    bool isOfMeasure = condition.purpose == Purpose::MeasureBounded ||
                       (condition.purpose == Purpose::MeasureDecreases && !loop.carrier);
    if ((isOfMeasure && condition.range == loop.measureRange) ||
        (condition.purpose == Purpose::Termination && condition.range == loop.range) ||
        (guard.begin <= condition.range.begin && condition.range.begin < guard.end))
      found.sideConditions.push_back(condition);
  }
  proof.loops[loop.id] = std::move(found);
}

Goals Calculus::beforeLoop(Loop loop, const Frame &frame, Preceding preceding) {
  const While &node = *(loop.node = program[loop.id].as<While>());
  // With no clause, the invariant of a `repeat` is due where the assertion before it stands.
  loop.testsLast = loop.isRepeat && !findClause(node.clauses, Claim::Invariant);
  std::vector<Clause> invariants = invariantsOf(node, preceding);
  if (invariants.empty() && !llvm::is_contained(proof.bareLoops, loop.range))
    proof.bareLoops.push_back(loop.range);
  loop.invariant = conjoin(f, goalsOf(invariants, Purpose::InvariantEntry, {.olds = frame.olds}));
  for (const Clause &clause : node.clauses)
    if (clause.premise && frame.reading != Reading::Trust)
      llvm::append_range(proof.others, cut(*clause.premise, clause.range,
                                           {{clause.expr, Purpose::Assertion, clause.range}}));
  if (options.total)
    findMeasure(loop, frame);

  bool mustEnd = options.total && frame.reading != Reading::Trust;
  Goals back = goalsOf(invariants, Purpose::InvariantPreserved, frame);
  if (mustEnd && loop.carrier)
    back.push_back({f.binary(*loop.measure, Comparison::Less, f.variable(*loop.carrier)),
                    Purpose::MeasureDecreases, loop.measureRange});
  Frame inner = frame;
  inner.broken = loop.post;
  Goals body = turn(loop, std::move(back), std::move(inner));
  Goals entry = loop.isRepeat && !loop.testsLast
                    ? bindLogicals(loop, body)
                    : goalsOf(invariants, Purpose::InvariantEntry, frame);

  if (frame.reading != Reading::Cut)
    body = bindLogicals(loop, std::move(body));
  else
    for (const Update &logical : llvm::reverse(loop.logicals))
      body = suppose(f, f.binary(logical.value, Comparison::Eq, f.variable(logical.name)),
                     std::move(body));
  if (mustEnd)
    llvm::append_range(body, ending(loop, frame));
  Goals head = loop.testsLast ? body : test(node.guard, body, loop.post, frame, Rule::While);

  if (frame.reading == Reading::Cut) {
    std::vector<Condition> conditions = cut(loop.invariant, loop.range, head);
    llvm::append_range(proof.others, conditions);
    proof.loopRanges.push_back(loop.range);
    if (frame.records)
      record(loop, conditions);
    return entry;
  }
  head = before(translator.forget(f.effects.of(loop.id)),
                suppose(f, holding(f, loop.invariant), std::move(head)), frame);
  return merge(f, std::move(entry), head);
}

Goals Calculus::beforeLoop(StmtId id, Goals goals, const Frame &frame, Preceding preceding) {
  const auto *repeat = program[id].as<Repeat>();
  return beforeLoop({repeat ? repeat->loop : id, program[id].range, std::move(goals), !!repeat},
                    frame, preceding);
}

Goals Calculus::before(const For &node, Goals goals, const Frame &frame, Preceding preceding) {
  translator.revealBound(node);
  Loop loop{node.loop, f.place, std::move(goals)};
  // A counting loop has the distance to its bound as a measure.
  if (node.form != For::Form::General) {
    const Expr &guard = f[program[node.loop].as<While>()->guard];
    const Link &link = guard.links.front();
    Steps none;
    ExprId bound = translator.evaluate(link.operand, none);
    bool ascends = link.op == Comparison::Less || link.op == Comparison::Leq;
    loop.measure = ascends ? f.binary(bound, ArithmeticOp::Sub, guard.first)
                           : f.binary(guard.first, ArithmeticOp::Sub, bound);
    loop.measureRange = loop.range;
  }
  ExprId post = frame.records ? conjoin(f, loop.post) : ExprId();
  goals = beforeLoop(std::move(loop), frame, preceding);
  if (frame.records)
    proof.surroundings[node.loop] = {conjoin(f, goals), post, post};
  return update(f, translator.zeroed(node.locals), before(node.start, std::move(goals), frame));
}

} // namespace imp::hoare
