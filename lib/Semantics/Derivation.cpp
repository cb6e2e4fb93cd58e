#include "imp/Semantics/Derivation.h"

#include "imp/Support/Int64.h"

namespace imp {

std::vector<VarId> stateVariables(const Program &program) {
  std::vector<VarId> variables;
  for (uint32_t i = 0; i < program.variableCount(); ++i)
    if (Role role = program[VarId(i)].role; role == Role::Code || role == Role::Ghost)
      variables.push_back(VarId(i));
  llvm::sort(variables, [&](VarId a, VarId b) { return program[a].name < program[b].name; });
  return variables;
}

State completeState(const Program &program, State state, const Meaning &meaning) {
  state.resize(program.variableCount());
  for (uint32_t i = 0; i < state.size() && !meaning.strict; ++i)
    if (!state[i] && program[VarId(i)].role == Role::Code)
      state[i] = 0;
  return state;
}

StateHistory::StateHistory(const State &initial) : values(initial.size()), changes(1) {
  for (size_t i = 0; i < initial.size(); ++i)
    if (initial[i])
      values[i].emplace_back(0, *initial[i]);
}

const Integer *StateHistory::valueOf(VarId variable, uint32_t state) const {
  const auto &history = values[indexOf(variable)];
  auto later = llvm::partition_point(history, [&](const auto &at) { return at.first <= state; });
  return later == history.begin() ? nullptr : &std::prev(later)->second;
}

void StateHistory::assign(uint32_t before, VarId variable, const Integer &value) {
  if (const Integer *old = valueOf(variable, before); old && *old == value)
    return;
  changes.resize(before + 2);
  changes.back().push_back(variable);
  values[indexOf(variable)].emplace_back(before + 1, value);
}

llvm::SmallVector<uint32_t, 3> Derivation::premisesOf(uint32_t node) const {
  llvm::SmallVector<uint32_t, 3> premises;
  for (uint32_t next = node + 1; next < nodes[node].end; next = nodes[next].end)
    premises.push_back(next);
  return premises;
}

Integer Derivation::numberOf(const Judgement &node) const {
  return node.kind == Judgement::Result::Big ? bigValues[node.result] : fromInt64(node.result);
}

SourceRange Derivation::rangeOf(const Judgement &node) const {
  return node.isStatement ? terms.tree[node.stmt()].range : terms.tree[node.expr()].range;
}

void prune(Derivation &derivation, const PruneOptions &options) {
  std::vector<Judgement> &nodes = derivation.nodes;
  // The kept nodes move to the front. An ancestor has its old `end` until it is closed.
  std::vector<uint32_t> ancestors;
  uint32_t kept = 0;
  auto closeUpTo = [&](uint32_t position) {
    for (; !ancestors.empty() && nodes[ancestors.back()].end <= position; ancestors.pop_back())
      nodes[ancestors.back()].end = kept;
  };
  for (uint32_t i = 0; i < nodes.size();) {
    closeUpTo(i);
    Judgement node = nodes[i];
    bool isHidden = options.hideExpressions && nodes.front().isStatement && !node.isStatement &&
                    node.kind != Judgement::Result::None;
    if (isHidden) {
      i = node.end;
    } else if (ancestors.size() >= options.levels) {
      nodes[ancestors.back()].isElided = true;
      i = node.end;
    } else {
      ancestors.push_back(kept);
      nodes[kept++] = node;
      ++i;
    }
  }
  closeUpTo(nodes.size());
  nodes.resize(kept);
}

} // namespace imp
