// Variables that iterations pass on, and whose values a batch can do without: counters, linear
// congruential generators and extremes.
#include "Stages.h"

#include "Loops.h"

namespace imp::transforms {

using namespace core;
using enum ArithmeticOp;

std::vector<Condition> conjunctsOf(const Condition &condition) {
  if (condition.kind != Condition::Kind::And)
    return {condition};
  std::vector<Condition> all;
  for (const Condition &part : condition.parts)
    llvm::append_range(all, conjunctsOf(part));
  return all;
}

/// The first conjunct that compares the variable itself with something that `suits`.
static std::optional<Bound> findComparison(VarId variable, ArrayRef<Condition> conjuncts,
                                           llvm::function_ref<bool(const Node &)> suits) {
  for (auto [index, part] : llvm::enumerate(conjuncts)) {
    if (part.kind != Condition::Kind::Compare)
      continue;
    if (part.left.root().reads(variable) && suits(part.right.root()))
      return Bound{index, part.op, part.right};
    if (part.right.root().reads(variable) && suits(part.left.root()))
      return Bound{index, mirrored(part.op), part.left};
  }
  return std::nullopt;
}

std::optional<Bound> findBound(VarId variable, const Uses &uses, ArrayRef<Condition> conjuncts) {
  return findComparison(variable, conjuncts,
                        [&](const Node &node) { return uses.isInvariant(node); });
}

/// The operand beside the variable, in `variable op other`, or either way round if `commutes`.
static const Node *findOther(const Node &node, ArithmeticOp op, VarId variable,
                             bool commutes = true) {
  if (!node.is(op))
    return nullptr;
  return node.left().reads(variable)                ? &node.right()
         : commutes && node.right().reads(variable) ? &node.left()
                                                    : nullptr;
}

bool findInduction(VarId variable, const Uses &uses, Draft &draft) {
  const std::vector<Site> &sites = uses[variable].sites;
  if (sites.size() != 1 || !sites[0].value || !uses.isOnEveryIteration(sites[0]))
    return false;
  const Expr &value = *sites[0].value;
  const Node *added = findOther(value.root(), Add, variable);
  const Node *other = added ? added : findOther(value.root(), Sub, variable, false);
  if (!other || !uses.isInvariant(*other))
    return false;
  Expr step = added                             ? value.part(*other)
              : other->kind == Node::Kind::Word ? draft.factory().number(-other->numeral())
                                                : draft.factory().negate(value.part(*other));
  if (!suitsWords(step))
    return false;
  draft.inductions.push_back({variable, draft.addInput("step", std::move(step))});
  return true;
}

namespace {
/// `factor * variable + addend`, where null stands for 1 and for 0.
struct Linear {
  const Node *factor = nullptr, *addend = nullptr;
};
} // namespace

static std::optional<Linear> findLinear(const Node &node, VarId variable, const Uses &uses) {
  if (node.reads(variable))
    return Linear();
  if (const Node *factor = findOther(node, Mul, variable); factor && uses.isInvariant(*factor))
    return Linear{factor};
  if (!node.is(Add))
    return std::nullopt;
  bool isLeft = uses.isInvariant(node.right());
  const Node &addend = isLeft ? node.right() : node.left();
  std::optional<Linear> rest = findLinear(isLeft ? node.left() : node.right(), variable, uses);
  if (!rest || rest->addend || !uses.isInvariant(addend))
    return std::nullopt;
  return Linear{rest->factor, &addend};
}

bool findGenerator(VarId variable, const Uses &uses, Draft &draft) {
  const std::vector<Site> &sites = uses[variable].sites;
  auto isPlain = [&](const Site &site) { return site.value && uses.isOnEveryIteration(site); };
  llvm::SetVector<VarId> earlier;
  for (const GeneratorStep &step : draft.generators)
    earlier.insert(step.variable);
  // What wraps is no longer linear modulo another number.
  if (draft.intMode == IntMode::Wrap || earlier.size() == ImpMostGenerators ||
      !llvm::all_of(sites, isPlain))
    return false;
  const Expr &last = *sites.back().value;
  if (!last.root().is(Mod) || !uses.isInvariant(last.root().right()))
    return false;
  std::vector<Linear> updates;
  for (const Site &site : sites) {
    const Node &root = site.value->root();
    bool reduces = root.is(Mod) && isSame(root.right(), last.root().right());
    std::optional<Linear> update = findLinear(reduces ? root.left() : root, variable, uses);
    if (!update)
      return false;
    updates.push_back(*update);
  }
  VarId modulus = draft.addInput("modulus", last.part(last.root().right()));
  for (Linear update : updates)
    draft.generators.push_back(
        {variable,
         draft.addInput("factor", update.factor ? last.part(*update.factor) : draft.number(1)),
         draft.addInput("addend", update.addend ? last.part(*update.addend) : draft.number(0)),
         modulus});
  return true;
}

/// For `variable := max(variable, e)`, and for `if e > variable then variable := e; ... fi`.
static std::optional<Extreme> findUpdate(VarId variable, const Site &site, const Uses &uses) {
  if (!site.value)
    return std::nullopt;
  const Node &value = site.value->root();
  if (findOther(value, Max, variable) || findOther(value, Min, variable))
    return Extreme{variable, value.is(Max) ? Comparison::Greater : Comparison::Less};

  const auto *choice = site.parent->as<If>();
  if (!choice || !choice->otherwise.empty())
    return std::nullopt;
  std::optional<Bound> record =
      findComparison(variable, conjunctsOf(choice->arms[0].guard),
                     [&](const Node &node) { return isSame(node, value); });
  if (!record || holds(record->op, 1) == holds(record->op, -1))
    return std::nullopt;
  Extreme extreme{variable, mirrored(record->op)};
  for (const Stmt &stmt : *site.block) {
    if (!stmt.as<Assign>())
      return std::nullopt;
    for (const Binding &binding : bindingsOf(stmt)) {
      const Uses::Use &use = uses[binding.variable];
      if (binding.variable == variable)
        continue;
      if (use.sites.size() > 1 || use.reads + use.readsInGuard > 0)
        return std::nullopt;
      extreme.followers.push_back(binding.variable);
    }
  }
  return extreme;
}

bool findExtreme(VarId variable, const Uses &uses, Draft &draft) {
  const Uses::Use &use = uses[variable];
  if (use.readsInGuard > 0 || use.reads != use.sites.size())
    return false;
  std::optional<Extreme> extreme;
  for (const Site &site : use.sites) {
    std::optional<Extreme> next = findUpdate(variable, site, uses);
    if (!next || (use.sites.size() > 1 && !next->followers.empty()) ||
        (extreme && extreme->isMaximum() != next->isMaximum()))
      return false;
    extreme = next;
  }
  if (!extreme->followers.empty())
    extreme->flag = draft.addVariable("flag");
  draft.extremes.push_back(*extreme);
  return true;
}

} // namespace imp::transforms
