// Hoists the checks of indices out of counting loops, so that those can be vectorised.
//
// An index that is linear in the counter is in range on every iteration if it is on the first and
// on the last. Only indices that every iteration uses are tested so. If such a test fails, the run
// is bound to stop in that loop, and general code can take it there.
#include "Stages.h"

#include "imp/Core/Effects.h"

namespace imp::transforms {
namespace {

using namespace core;
using enum ArithmeticOp;

class Hoister {
public:
  Hoister(const WordCode &words, Stmt &stmt)
      : words(words), code(words.code), stmt(stmt), loop(*stmt.as<Loop>()),
        effects(effectsOf(loop.body)), make{loop.guard.left.divMode, stmt.range} {}

  /// Gives the statement to put before the loop, if any.
  std::optional<Stmt> run() {
    if (loop.startsInBody || effects.hasLoop || !effects.callees.empty() ||
        !effects.exits.empty() || !findCounter())
      return std::nullopt;
    for (const Stmt &part : loop.body)
      forEachSureExpr(part, [&](const Expr &expr) { collect(expr, &part > increment); });
    if (tests.empty())
      return std::nullopt;
    for (Stmt &part : loop.body)
      walk(part, [&](Stmt &inner) {
        forEachOwnExpr(inner, [&](Expr &expr) { markSafe(expr, &part > increment); });
      });
    markFinalStores();
    Stmt test{Test{Claim::Assume, allOf(std::move(tests))}, stmt.range, true, stmt.id};
    return Stmt{If{{{loop.guard, {std::move(test)}}}}, stmt.range, true, stmt.id};
  }

private:
  /// An index that has been tested.
  struct Tested {
    VarId array;
    unsigned dimension;
    const Node *index;
    bool isAfterIncrement;
  };

  bool isInvariant(const Node &root) const {
    return std::all_of(&root + 1 - root.size, &root + 1, [&](const Node &node) {
      // A store leaves the lengths alone.
      return !node.hasVariable() || node.kind == Node::Kind::Length ||
             !effects.assigned.contains(node.variable);
    });
  }

  bool isLinear(const Node &node) const {
    if (node.reads(counter) || isInvariant(node))
      return true;
    if (node.kind == Node::Kind::Negate)
      return isLinear(node.operand());
    bool scales = node.is(Mul) && (isInvariant(node.left()) || isInvariant(node.right()));
    return (node.is(Add) || node.is(Sub) || scales) && isLinear(node.left()) &&
           isLinear(node.right());
  }

  /// Whether a linear index is sure to differ from one iteration to the next.
  bool movesSteadily(const Node &node) const {
    if (node.is(Add) || node.is(Sub))
      return (isInvariant(node.left()) && movesSteadily(node.right())) ||
             (isInvariant(node.right()) && movesSteadily(node.left()));
    return node.reads(counter);
  }

  /// The step of `variable := variable + numeral`, if nothing else in the body assigns it.
  std::optional<int64_t> findStep(VarId variable) {
    size_t assignments = 0;
    walk(loop.body, [&](const Stmt &part) {
      forEachNamedVariable(
          part, [](VarId) {}, [&](VarId target) { assignments += target == variable; });
    });
    for (const Stmt &part : loop.body)
      for (const auto &[target, value] : bindingsOf(part)) {
        const Node &sum = value.root();
        if (target != variable || assignments != 1 || !(sum.is(Add) || sum.is(Sub)) ||
            !sum.left().reads(variable) || sum.right().kind != Node::Kind::Word ||
            sum.right().word == INT64_MIN)
          continue;
        increment = &part;
        return sum.is(Add) ? sum.right().word : -sum.right().word;
      }
    return std::nullopt;
  }

  /// Sets `counter`, `step` and `last`, for a guard that compares a counter with a fixed bound.
  bool findCounter() {
    const Condition &guard = loop.guard;
    // Wrapping is not monotonic.
    if (guard.kind != Condition::Kind::Compare || guard.left.intMode == IntMode::Wrap)
      return false;
    for (bool isLeft : {true, false}) {
      const Node &variable = (isLeft ? guard.left : guard.right).root();
      Expr bound = isLeft ? guard.right : guard.left;
      if (variable.kind != Node::Kind::Variable || !isInvariant(bound.root()))
        continue;
      counter = variable.variable;
      step = findStep(counter).value_or(0);
      // The guard must hold on the near side of the bound, and not on the far side.
      int near = (step > 0) == isLeft ? -1 : 1;
      if (step == 0 || !holds(guard.op, near) || holds(guard.op, -near))
        continue;
      bound.intMode = IntMode::Exact;
      last = holds(guard.op, 0) ? bound : make.binary(bound, Sub, make.number(step > 0 ? 1 : -1));
      if (step != 1 && step != -1) {
        Expr steps =
            make.binary(make.binary(last, Sub, make.variable(counter)), Div, make.number(step));
        last = make.binary(make.variable(counter), Add, make.binary(steps, Mul, make.number(step)));
      }
      return true;
    }
    return false;
  }

  /// The expressions that running `part` is sure to evaluate.
  static void forEachSureExpr(const Stmt &part, llvm::function_ref<void(const Expr &)> visit) {
    forEachPart(
        part, visit,
        [&](const Condition &condition) {
          const Condition *first = &condition;
          while (!first->parts.empty())
            first = first->parts.data();
          forEachExpr(*first, visit);
        },
        [](const Block &) {});
  }

  Expr indexAt(const Node &index, Expr value, bool isAfterIncrement) const {
    if (isAfterIncrement)
      value = make.binary(value, Add, make.number(step));
    Expr exact{{&index + 1 - index.size, &index + 1}, IntMode::Exact, make.divMode};
    return exact.with(counter, value);
  }

  bool isTested(const Tested &wanted) const {
    return llvm::any_of(tested, [&](const Tested &known) {
      return known.array == wanted.array && known.dimension == wanted.dimension &&
             known.isAfterIncrement == wanted.isAfterIncrement &&
             isSame(*known.index, *wanted.index);
    });
  }

  void collect(const Expr &expr, bool isAfterIncrement) {
    for (const Node &node : expr.nodes) {
      // The part of a total array that words can reach grows as general code uses it.
      if (node.kind != Node::Kind::Element || code[node.variable].shape.isTotal)
        continue;
      for (auto [dimension, index] : llvm::enumerate(node.operands())) {
        Tested next{node.variable, static_cast<unsigned>(dimension), index, isAfterIncrement};
        if (!isLinear(*index) || isTested(next))
          continue;
        tested.push_back(next);
        Expr length{{{.kind = Node::Kind::Length,
                      .variable = node.variable,
                      .place = node.place,
                      .word = next.dimension}}};
        const Window *window = words.windowOf(node.variable, dimension);
        for (const Expr &end : {make.variable(counter), last}) {
          Expr value = indexAt(*index, end, isAfterIncrement);
          tests.push_back(compare(value, Comparison::Geq,
                                  window ? make.variable(window->low) : make.number(0)));
          tests.push_back(
              compare(value, Comparison::Less, window ? make.variable(window->high) : length));
          if (isInvariant(*index))
            break;
        }
      }
    }
  }

  void markSafe(Expr &expr, bool isAfterIncrement) const {
    for (Node &node : expr.nodes)
      if (node.kind == Node::Kind::Element)
        for (auto [dimension, index] : llvm::enumerate(node.operands()))
          if (isTested({node.variable, static_cast<unsigned>(dimension), index, isAfterIncrement}))
            node.safeIndices |= 1 << dimension;
  }

  /// A store is final if every use of its array is at its own moving index, and none follows it.
  void markFinalStores() {
    for (Stmt &part : loop.body) {
      auto *store = part.as<Store>();
      if (!store || &part > increment)
        continue;
      const Node &element = store->element.root();
      store->isFinal =
          llvm::all_of(element.operands(), [&](const Node *it) { return isLinear(*it); }) &&
          llvm::any_of(element.operands(), [&](const Node *it) { return movesSteadily(*it); });
      for (const Stmt &other : loop.body)
        walk(other, [&](const Stmt &inner) {
          forEachOwnExpr(inner, [&](const Expr &expr) {
            for (const Node &node : expr.nodes)
              if (node.kind == Node::Kind::Element && node.variable == element.variable)
                store->isFinal &= &other <= &part && isSame(node, element);
          });
        });
    }
  }

  const WordCode &words;
  const Program &code;
  const Stmt &stmt;
  Loop &loop;
  const Effects effects;
  const ExprFactory make;
  VarId counter{};
  int64_t step = 0;
  /// The statement of the body that steps the counter.
  const Stmt *increment = nullptr;
  /// The counter's value on the last iteration, if there is a first.
  Expr last;
  std::vector<Tested> tested;
  std::vector<Condition> tests;
};

} // namespace

void hoistIndexChecks(const WordCode &words, Block &block) {
  for (Stmt &stmt : std::exchange(block, {})) {
    forEachBlock(stmt, [&](Block &inner) { hoistIndexChecks(words, inner); });
    if (stmt.as<Loop>())
      if (std::optional<Stmt> tests = Hoister(words, stmt).run())
        block.push_back(std::move(*tests));
    block.push_back(std::move(stmt));
  }
}

} // namespace imp::transforms
