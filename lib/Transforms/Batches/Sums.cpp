// Variables to which iterations only add, perhaps modulo a fixed number.
#include "Stages.h"

#include "Loops.h"

namespace imp::transforms {
namespace {

using namespace core;
using enum ArithmeticOp;

class SumFinder {
public:
  SumFinder(VarId variable, const Uses &uses, const Program &code)
      : variable(variable), uses(uses), code(code) {}

  /// How many operators lie between the node and the sum's old value, if it only adds to that.
  std::optional<unsigned> depthOfSum(const Node &node, const Site &site) {
    if (node.reads(variable))
      return 0;
    if (const Site *earlier = findCarrier(node, site)) {
      std::optional<unsigned> depth = depthOfSum(earlier->value->root(), *earlier);
      hasCarrier |= depth.has_value();
      return depth;
    }
    if (!node.is(Add) && !node.is(Sub))
      return std::nullopt;
    std::optional<unsigned> depth = depthOfSum(node.left(), site);
    if (!depth && node.is(Add))
      depth = depthOfSum(node.right(), site);
    return depth ? std::optional(*depth + 1) : std::nullopt;
  }

  bool hasCarrier = false;

private:
  /// The start of `s + f(x) + g(x)` waits in a temporary while the second call runs.
  const Site *findCarrier(const Node &node, const Site &site) const {
    if (node.kind != Node::Kind::Variable || code[node.variable].role != Role::Scratch ||
        uses[variable].sites.size() != 1)
      return nullptr;
    const Uses::Use &use = uses[node.variable];
    bool carries = use.reads == 1 && use.sites.size() == 1 && use.sites[0].value &&
                   use.sites[0].block == site.block && use.sites[0].stmt < site.stmt;
    return carries ? use.sites.data() : nullptr;
  }

  const VarId variable;
  const Uses &uses;
  const Program &code;
};

Condition isWithinMargin(const Expr &value, const Draft &draft) {
  return allOf({compare(value, Comparison::Geq, draft.number(-IMP_SUM_MARGIN)),
                compare(value, Comparison::Leq, draft.number(IMP_SUM_MARGIN))});
}

/// Adds the tests by which the sums of the batches are sure to add up to that of the loop.
void addTests(const Sum &sum, const Site &site, Draft &draft) {
  const Node &root = site.value->root();
  Expr term =
      site.value->part(sum.modulus ? root.left() : root).with(sum.variable, draft.number(0));
  // A remainder that rounds toward zero depends on the sign of each sum on the way.
  if (sum.bound || (sum.modulus && draft.divMode == DivMode::Trunc))
    draft.preconditions.emplace(site.stmt, compare(term, Comparison::Geq, draft.number(0)));
  if (sum.modulus && draft.intMode != IntMode::Exact)
    draft.preconditions.emplace(site.stmt, isWithinMargin(term, draft));
  else if (draft.intMode == IntMode::Checked)
    draft.postconditions.emplace(site.stmt,
                                 isWithinMargin(draft.factory().variable(sum.variable), draft));
}

} // namespace

bool findSum(VarId variable, const Uses &uses, Draft &draft) {
  const Uses::Use &use = uses[variable];
  if (use.reads != use.sites.size() ||
      llvm::any_of(use.sites, [](const Site &site) { return !site.value; }))
    return false;
  const Expr &first = *use.sites[0].value;
  const Node *modulus = first.root().is(Mod) ? &first.root().right() : nullptr;
  std::optional<Bound> bound = findBound(variable, uses, draft.guards);
  if (use.readsInGuard != bound.has_value() ||
      (modulus && (bound || !uses.isInvariant(*modulus))) || (bound && !holds(bound->op, -1)))
    return false;

  bool isPlain = !modulus && !bound;
  // Only one operator can be kept from overflowing by tests of its operand or its result.
  bool takesAnyDepth =
      draft.intMode == IntMode::Exact || (isPlain && draft.intMode == IntMode::Wrap);
  SumFinder finder(variable, uses, draft.scalar.code);
  for (const Site &site : use.sites) {
    const Node &root = site.value->root();
    if ((modulus && !(root.is(Mod) && isSame(root.right(), *modulus))) ||
        (bound && site.isInInnerLoop))
      return false;
    std::optional<unsigned> depth = finder.depthOfSum(modulus ? root.left() : root, site);
    if (!depth || (*depth > 1 && !takesAnyDepth) || (finder.hasCarrier && !isPlain))
      return false;
  }

  Sum sum{variable};
  if (modulus)
    sum.modulus = draft.addInput("modulus", first.part(*modulus));
  if (bound) {
    sum.bound = draft.addInput("bound", bound->value);
    draft.guards.erase(draft.guards.begin() + static_cast<ptrdiff_t>(bound->conjunct));
  }
  for (const Site &site : use.sites)
    addTests(sum, site, draft);
  draft.sums.push_back(sum);
  return true;
}

} // namespace imp::transforms
