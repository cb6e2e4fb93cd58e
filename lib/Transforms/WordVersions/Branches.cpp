// Whether each `if` is best a branch or a select, from guesses at how well its guard is predicted.
#include "Stages.h"

#include "llvm/ADT/DenseSet.h"

namespace imp::transforms {
namespace {

using Variables = llvm::DenseSet<VarId>;

/// Roughly the cycles that an operator takes; none if it must not run unguarded.
std::optional<unsigned> speculationCost(const NodeFacts &node) {
  switch (node->kind) {
  case Node::Kind::Word:
  case Node::Kind::Variable:
  case Node::Kind::Negate:
  case Node::Kind::Abs:
    return node->arity();
  case Node::Kind::Element:
    return 1;
  case Node::Kind::Large:
  case Node::Kind::Read:
  case Node::Kind::Factorial:
  case Node::Kind::Length:
    return std::nullopt;
  case Node::Kind::Binary:
    break;
  }
  switch (node->op) {
  case ArithmeticOp::Pow:
  case ArithmeticOp::Gcd:
    return std::nullopt;
  case ArithmeticOp::Add:
  case ArithmeticOp::Sub:
  case ArithmeticOp::Min:
  case ArithmeticOp::Max:
    return 1;
  case ArithmeticOp::Mul:
    return 2;
  case ArithmeticOp::Div:
  case ArithmeticOp::Mod:
    break;
  }
  Interval divisor = node.right().range;
  if (node.wideDividend || node.usesDivider() || (!node.hasReciprocal && divisor.low < 1))
    return std::nullopt;
  return divisor.isConstant() && llvm::isPowerOf2_64(divisor.low) ? 1 : 6;
}

bool isErratic(const core::Expr &expr, const Variables &erratic) {
  return llvm::any_of(expr.nodes, [&](const Node &node) {
    return node.kind == Node::Kind::Element ||
           (node.hasVariable() && erratic.contains(node.variable));
  });
}

/// The variables that come from elements, or from the remainders of products, as generators make
/// them.
Variables findErratic(const core::Block &code) {
  Variables erratic;
  auto scrambles = [](const Node &node) {
    return (node.is(ArithmeticOp::Mod) &&
            std::any_of(&node + 1 - node.size, &node,
                        [](const Node &part) { return part.is(ArithmeticOp::Mul); }));
  };
  for (size_t before = SIZE_MAX; std::exchange(before, erratic.size()) != erratic.size();)
    walk(code, [&](const Stmt &stmt) {
      for (const auto &[variable, value] : bindingsOf(stmt))
        if (isErratic(value, erratic) || llvm::any_of(value.nodes, scrambles))
          erratic.insert(variable);
    });
  return erratic;
}

/// Whether the elements in the arms may be read, and one of them stored to, whichever arm is taken.
class ElementUses {
public:
  ElementUses(const Stmt &branch, const LoopFacts &facts)
      : facts(facts), assigned(effectsOf(branch).assigned) {
    walk(branch, [&](const Stmt &stmt) {
      forEachCondition(stmt, [&](const core::Condition &guard) {
        forEachExpr(guard, [&](const core::Expr &side) { noteCompared(side.root()); });
      });
    });
    forEachBlock(branch, [&](const core::Block &arm) { visit(arm, unsure); });
  }

  bool isAny = false, areSafe = true;

private:
  /// The range of what a guard compares holds in one arm only.
  void noteCompared(const Node &node) {
    if (node.kind == Node::Kind::Variable)
      unsure.insert(node.variable);
    else if (node.kind != Node::Kind::Element)
      for (const Node *operand : node.operands())
        noteCompared(*operand);
  }

  void check(const NodeFacts &element, const Variables &changed) {
    isAny = true;
    areSafe &= !changed.contains(element->variable) &&
               std::none_of(&element + 1 - element->size, &element, [&](const NodeFacts &node) {
                 return node.mayOverflow || node->divides() ||
                        (node->hasVariable() && changed.contains(node->variable));
               });
  }

  void visit(const core::Block &block, Variables changed) {
    for (const Stmt &stmt : block) {
      if (facts[stmt].isReached)
        forEachNode(stmt, facts, [&](const ExprFacts &, const NodeFacts &node) {
          if (node->kind == Node::Kind::Element)
            check(node, changed);
        });
      if (const auto *store = stmt.as<core::Store>()) {
        const Node &element = store->element.root();
        areSafe &= (!stored || isSame(*stored, element)) &&
                   std::none_of(&element + 1 - element.size, &element, [&](const Node &node) {
                     return node.hasVariable() && assigned.contains(node.variable);
                   });
        stored = &element;
      }
      forEachBlock(stmt, [&](const core::Block &inner) { visit(inner, changed); });
      core::Effects effects = core::effectsOf(stmt);
      changed.insert(effects.assigned.begin(), effects.assigned.end());
    }
  }

  const LoopFacts &facts;
  const llvm::SetVector<VarId> assigned;
  Variables unsure;
  const Node *stored = nullptr;
};

/// LLVM makes selects of small branches, but not of chains, nor where a side has a check. And it
/// sees a reciprocal as too dear, though a mispredicted branch costs more.
bool shouldSelect(const Stmt &branch, const LoopFacts &facts, const Variables &erratic) {
  // About the cost of a mispredicted branch.
  constexpr unsigned mostCycles = 12;
  constexpr unsigned mostBranches = 4;
  bool isSimple = true;
  bool needsHelp = false;
  unsigned cycles = 0, branches = 0, erraticBranches = 0;
  walk(branch, [&](const Stmt &stmt) {
    isSimple &= facts[stmt].isReached &&
                (stmt.as<core::Assign>() || stmt.as<core::If>() || stmt.as<core::Store>());
    forEachCondition(stmt, [&](const core::Condition &guard) {
      isSimple &= guard.kind == core::Condition::Kind::Compare;
      ++branches;
      erraticBranches += isErratic(guard.left, erratic) || isErratic(guard.right, erratic);
    });
    cycles += bindingsOf(stmt).size();
    if (&stmt != &branch)
      forEachNode(stmt, facts, [&](const ExprFacts &expr, const NodeFacts &node) {
        cycles += speculationCost(node).value_or(mostBranches * mostCycles + 1);
        needsHelp |= node.hasReciprocal || expr.hasCheck(node);
      });
  });
  if (!isSimple)
    return false;
  // With one arm, such an `if` mostly sets a record, or guards its index.
  if (ElementUses elements(branch, facts); elements.isAny) {
    const auto &choice = *branch.as<core::If>();
    isSimple = elements.areSafe && !effectsOf(choice.arms[0].body).assigned.empty() &&
               !effectsOf(choice.otherwise).assigned.empty();
    needsHelp = false;
  }
  return isSimple && (erraticBranches == branches || (branches == 1 && needsHelp)) &&
         cycles <= std::min(branches, mostBranches) * mostCycles;
}

/// A select would make the next iteration wait for the divider, where a branch lets it run ahead.
/// And a quotient or a remainder by a variable seldom equals one given number.
std::optional<bool> predictDivision(const Stmt &branch, const LoopFacts &facts) {
  const core::Condition &guard = branch.as<core::If>()->arms[0].guard;
  bool divides = false;
  forEachNode(branch, facts,
              [&](const ExprFacts &, const NodeFacts &node) { divides |= node.usesDivider(); });
  if (!divides || guard.kind != core::Condition::Kind::Compare ||
      (guard.op != Comparison::Eq && guard.op != Comparison::Neq))
    return std::nullopt;
  return guard.op == Comparison::Neq;
}

/// A running sum stays on one side of a bound for long. If an arm changes what is added to it, a
/// select would make each iteration wait for the guard of the one before.
bool steersSum(const Stmt &branch, const core::Block &body) {
  Variables tested;
  llvm::SetVector<VarId> assigned = effectsOf(branch).assigned;
  forEachOwnExpr(branch, [&](const core::Expr &side) {
    if (side.root().kind == Node::Kind::Variable)
      tested.insert(side.root().variable);
  });
  return llvm::any_of(body, [&](const Stmt &stmt) {
    return llvm::any_of(bindingsOf(stmt), [&](const core::Binding &binding) {
      const Node &sum = binding.value.root();
      return tested.contains(binding.variable) &&
             (sum.is(ArithmeticOp::Add) || sum.is(ArithmeticOp::Sub)) &&
             sum.left().reads(binding.variable) && sum.right().kind == Node::Kind::Variable &&
             assigned.contains(sum.right().variable);
    });
  });
}

/// Records are rare, or else they come in runs. With one variable, LLVM's maximum is as cheap.
bool setsRecord(const core::If &choice) {
  const core::Condition &guard = choice.arms[0].guard;
  bool found = false;
  size_t count = 0;
  for (const Stmt &stmt : choice.arms[0].body)
    for (const auto &[variable, value] : bindingsOf(stmt)) {
      ++count;
      for (auto [record, rival] :
           {std::pair(&guard.left, &guard.right), {&guard.right, &guard.left}})
        found |= guard.kind == core::Condition::Kind::Compare && record->root().reads(variable) &&
                 isSame(rival->root(), value.root());
    }
  return found && count > 1 && effectsOf(choice.otherwise).assigned.empty();
}

/// Several variables seldom have given values at once, and a branch need only test the first.
bool isCoincidence(const core::Condition &guard) {
  auto isGiven = [](const core::Condition &part) {
    return part.kind == core::Condition::Kind::Compare && part.op == Comparison::Eq &&
           part.left.root().kind == Node::Kind::Variable &&
           part.right.root().kind == Node::Kind::Word;
  };
  return guard.kind == core::Condition::Kind::And && llvm::all_of(guard.parts, isGiven);
}

void chooseBranches(const core::Block &block, LoopFacts &facts, const Variables &erratic) {
  for (const Stmt &stmt : block) {
    StmtFacts &own = facts[stmt];
    if (const auto *choice = stmt.as<core::If>(); choice && own.isReached) {
      bool isRare =
          steersSum(stmt, block) || setsRecord(*choice) || isCoincidence(choice->arms[0].guard);
      own.likely = isRare ? false : predictDivision(stmt, facts);
      own.selects = !own.likely && shouldSelect(stmt, facts, erratic);
    }
    if (!own.selects)
      forEachBlock(stmt, [&](const core::Block &inner) { chooseBranches(inner, facts, erratic); });
  }
}

} // namespace

void chooseBranches(const core::Block &code, LoopFacts &facts) {
  chooseBranches(code, facts, findErratic(code));
}

} // namespace imp::transforms
