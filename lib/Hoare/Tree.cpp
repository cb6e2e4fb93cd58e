// The tree is built from the root, so that each triple starts from what is known there.
#include "imp/Hoare/Tree.h"

#include "Goals.h"

#include "imp/AST/Walk.h"

namespace imp::hoare {
namespace {

class Builder {
public:
  Builder(const Proof &proof, Formulas &formulas)
      : proof(proof), program(formulas.program), f(formulas) {}

  std::vector<Inference> build() {
    std::vector<uint32_t> pending;
    for (const Triple &triple : llvm::reverse(proof.triples))
      pending.push_back(prove(
          triple.start, triple.procedure ? program[*triple.procedure].body : program.body,
          triple.procedure ? exitOf(program[*triple.procedure].body, triple.post) : triple.post));
    std::vector<Inference> ordered;
    std::vector<uint32_t> places(nodes.size());
    while (!pending.empty()) {
      uint32_t next = pending.back();
      pending.pop_back();
      places[next] = ordered.size();
      llvm::append_range(pending, llvm::reverse(ordered.emplace_back(nodes[next]).premises));
    }
    for (Inference &node : ordered)
      for (uint32_t &premise : node.premises)
        premise = places[premise];
    return ordered;
  }

private:
  using Premises = std::vector<uint32_t>;

  /// A body that must return a value has `false` where it ends, which says less than its contract.
  ExprId exitOf(StmtId body, ExprId post) {
    ExprId after = proof.surroundings.at(body).after;
    return f.isFalse(after) ? post : after;
  }

  /// One node for all that are written alike, so that they can share a name.
  ExprId shown(ExprId formula) {
    auto [entry, isNew] = firstOfKey.try_emplace(f.keyOf(formula), formula);
    if (isNew)
      entry->second = readable(f, formula);
    return entry->second;
  }

  uint32_t add(Rule rule, ExprId pre, StmtId stmt, ExprId post, Premises premises = {}) {
    nodes.push_back(
        {rule, shown(pre), stmt, shown(post), program[stmt].range, std::move(premises)});
    return nodes.size() - 1;
  }

  void addEntailment(Premises &premises, ExprId pre, ExprId post, SourceRange range) {
    if (f.same(shown(pre), shown(post)))
      return;
    premises.push_back(nodes.size());
    nodes.push_back({Rule::Consequence, shown(pre), std::nullopt, shown(post), range});
    nodes.back().isTrivial = followsByForm(f, pre, post);
  }

  void addConditions(Premises &premises, ArrayRef<Condition> conditions) {
    for (const Condition &condition : conditions)
      addEntailment(premises, condition.premise, condition.conclusion, condition.range);
  }

  uint32_t consequence(ExprId pre, uint32_t inner, ExprId post) {
    Inference triple = nodes[inner];
    Premises premises;
    addEntailment(premises, pre, triple.pre, triple.range);
    premises.push_back(inner);
    addEntailment(premises, triple.post, post, triple.range);
    return premises.size() == 1 ? inner : add(Rule::Consequence, pre, *triple.stmt, post, premises);
  }

  ArrayRef<Clause> cuts(ArrayRef<Clause> assertions) const {
    return proof.options.assertionsForget ? assertions : ArrayRef<Clause>();
  }

  /// What is due where the statement, with its assertions, begins.
  ExprId entryOf(StmtId id) {
    ArrayRef<Clause> written = program[id].before;
    ExprId pre = proof.surroundings.at(id).pre;
    if (!cuts(written).empty())
      return written.front().expr;
    std::vector<ExprId> parts;
    for (const Clause &clause : written)
      parts.push_back(clause.expr);
    parts.push_back(pre);
    return f.all(parts);
  }

  uint32_t proveAsFound(StmtId id) {
    return prove(entryOf(id), id, proof.surroundings.at(id).after);
  }

  uint32_t prove(ExprId pre, StmtId id, ExprId post) {
    f.place = program[id].range;
    std::vector<ExprId> pres{pre};
    std::vector<ExprId> posts{post};
    for (const Clause &clause : cuts(program[id].before))
      pres.push_back(clause.expr);
    for (const Clause &clause : llvm::reverse(cuts(program[id].after)))
      posts.push_back(clause.expr);
    uint32_t node = applyRule(pres.back(), id, posts.back());
    for (size_t level = std::max(pres.size(), posts.size()); level-- > 0;)
      node = consequence(pres[std::min(level, pres.size() - 1)], node,
                         posts[std::min(level, posts.size() - 1)]);
    return node;
  }

  uint32_t proveSequence(ExprId pre, StmtId id, ExprId post) {
    ArrayRef<StmtId> items = program[id].as<Sequence>()->items;
    ExprId middle = entryOf(items.back());
    uint32_t rest = prove(middle, items.back(), post);
    for (size_t index = items.size() - 1; index-- > 0;) {
      ExprId start = index == 0 ? pre : entryOf(items[index]);
      uint32_t first = prove(start, items[index], std::exchange(middle, start));
      StmtId both =
          program.add(Stmt{Sequence{program.keep<StmtId>({*nodes[first].stmt, *nodes[rest].stmt})},
                           {program[items[index]].range.begin, program[id].range.end}});
      rest = add(Rule::Seq, start, both, post, {first, rest});
    }
    return rest;
  }

  uint32_t proveBranches(ExprId pre, StmtId id, ExprId post) {
    const If &choice = *program[id].as<If>();
    Premises premises;
    ExprId known = pre;
    for (const Arm &arm : choice.arms) {
      auto guard = proof.guards.find(arm.guard);
      if (guard == proof.guards.end()) {
        premises.push_back(prove(known, arm.body, post));
        continue;
      }
      auto [value, needs] = guard->second;
      if (!f.isTrue(needs))
        addEntailment(premises, known, needs, f[arm.guard].range);
      premises.push_back(prove(f.all({known, value}), arm.body, post));
      known = f.all({known, f.negation(value)});
    }
    premises.push_back(prove(known, choice.otherwise, post));
    return add(ruleOf(program, program[id]), pre, id, post, premises);
  }

  /// The triples of the body and the step, and the other conditions that start from the invariant.
  Premises premisesOfLoop(StmtId id) {
    const While &loop = *program[id].as<While>();
    const LoopProof &found = proof.loops.at(id);
    Premises premises{prove(found.turn.value_or(entryOf(loop.body)), loop.body,
                            proof.surroundings.at(loop.body).after)};
    if (loop.step)
      premises.push_back(proveAsFound(*loop.step));
    addConditions(premises, found.turn ? found.sideConditions : found.conditions);
    return premises;
  }

  uint32_t proveLoop(StmtId id) {
    const LoopProof &found = proof.loops.at(id);
    Premises premises = premisesOfLoop(id);
    ExprId post = proof.surroundings.at(id).post;
    if (found.exit && found.breaks)
      addEntailment(premises, *found.exit, post, program[id].range);
    return add(Rule::While, found.invariant, id, found.breaks ? post : found.exit.value_or(post),
               premises);
  }

  /// The root has `pre` and `post`, or else Consequence leads from it to them.
  uint32_t applyRule(ExprId pre, StmtId id, ExprId post) {
    const Stmt &stmt = program[id];
    if (stmt.as<Sequence>())
      return proveSequence(pre, id, post);
    if (stmt.as<While>())
      return proveLoop(id);
    const auto *choice = stmt.as<If>();
    if (choice && llvm::all_of(choice->arms, [&](const Arm &arm) {
          return f[arm.guard].kind == ExprKind::Choice || proof.guards.contains(arm.guard);
        }))
      return proveBranches(pre, id, post);
    Premises premises;
    if (const auto *repeat = stmt.as<Repeat>())
      premises = premisesOfLoop(repeat->loop);
    else
      forEachChild(stmt, [&](StmtId child) { premises.push_back(proveAsFound(child)); });
    const Surroundings &found = proof.surroundings.at(id);
    // A jump never reaches its postcondition, so that may be anything.
    bool jumps = stmt.as<Jump>() || stmt.as<Return>() || stmt.as<Throw>() || stmt.as<Abort>();
    return add(ruleOf(program, stmt), found.pre, id, jumps ? post : found.post, premises);
  }

  const Proof &proof;
  Program &program;
  Formulas &f;
  std::vector<Inference> nodes; ///< Premises first.
  llvm::DenseMap<uint32_t, ExprId> firstOfKey;
};

} // namespace

llvm::Expected<Tree> buildTree(const Proof &proof, Diagnostics &diagnostics) {
  Tree tree{proof.program, proof.options.total};
  Formulas formulas(tree.program, proof.options.meaning.divMode);
  tree.nodes = Builder(proof, formulas).build();
  if (llvm::Error error = formulas.report(diagnostics))
    return error;
  return tree;
}

} // namespace imp::hoare
