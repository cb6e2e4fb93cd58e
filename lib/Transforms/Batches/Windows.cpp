// Finds, for each array that the loop stores to, the elements that belong to one iteration.
//
// It follows the body with polynomials. In the dimension where the window moves, the result is only
// a guess: a batch tests each index against its window, in place of the array's length.
#include "../ClosedForms/ExprBuilder.h"
#include "Stages.h"

#include "Loops.h"

namespace imp::transforms {
namespace {

using namespace core;
using Indices = llvm::SmallVector<Polynomial, 2>;

/// Stands for a value that is not known at the start of an iteration.
bool isUnknown(Symbol symbol) { return symbol.kind == Symbol::Kind::Result; }

Polynomial knownPartOf(const Polynomial &polynomial) { return polynomial.collect(isUnknown)[{}]; }

class Follower {
public:
  Follower(const Uses &uses, const Draft &draft) : uses(uses) {
    const Loop &loop = *uses.loop.as<Loop>();
    forget(loop.body);
    for (const Induction &induction : draft.inductions)
      values.erase(Symbol::of(induction.variable));
    for (const Condition &guard : draft.guards)
      forEachExpr(guard, [&](const Expr &expr) { evaluate(expr); });
    follow(loop.body);
    for (const Induction &induction : draft.inductions)
      next[Symbol::of(induction.variable)] = values[Symbol::of(induction.variable)];
  }

  std::map<VarId, std::vector<Indices>> accesses;
  /// Of the counters, on the next iteration.
  Substitution next;

private:
  Polynomial unknown() { return Symbol{Symbol::Kind::Result, unknownCount++}; }

  void forget(ArrayRef<Stmt> statements) {
    for (VarId variable : effectsOf(statements).assigned)
      values[Symbol::of(variable)] = unknown();
  }

  Polynomial valueOf(VarId variable) const {
    auto found = values.find(Symbol::of(variable));
    return found == values.end() ? Symbol::of(variable) : found->second;
  }

  Polynomial evaluate(const Expr &expr) {
    llvm::SmallVector<Polynomial, 8> stack;
    for (const Node &node : expr.nodes) {
      Indices operands(stack.end() - node.arity(), stack.end());
      stack.pop_back_n(node.arity());
      if (node.kind == Node::Kind::Element && uses.storedArrays.contains(node.variable))
        accesses[node.variable].push_back(operands);
      Polynomial value = node.kind == Node::Kind::Word       ? Polynomial(Rational(node.numeral()))
                         : node.kind == Node::Kind::Variable ? valueOf(node.variable)
                         : node.kind == Node::Kind::Negate   ? -operands[0]
                         : node.is(ArithmeticOp::Add)        ? operands[0] + operands[1]
                         : node.is(ArithmeticOp::Sub)        ? operands[0] - operands[1]
                         : node.is(ArithmeticOp::Mul)        ? operands[0] * operands[1]
                                                             : unknown();
      stack.push_back(value.isOversized() ? unknown() : value);
    }
    return stack.back();
  }

  /// A counter that rises is guessed to have its least value first.
  void enterLoop(const Stmt &loop) {
    Substitution before = values;
    forget(loop);
    walk(loop, [&](const Stmt &stmt) {
      for (const auto &[variable, value] : bindingsOf(stmt))
        if (Symbol symbol = Symbol::of(variable);
            value.root().is(ArithmeticOp::Add) && value.root().left().reads(variable))
          values[symbol] = before[symbol] + unknown();
    });
  }

  void follow(const Block &block) {
    for (const Stmt &stmt : block) {
      if (stmt.as<Loop>())
        enterLoop(stmt);
      Indices results;
      forEachOwnExpr(stmt, [&](const Expr &expr) { results.push_back(evaluate(expr)); });
      forEachBlock(stmt, [&](const Block &inner) {
        Substitution before = values;
        follow(inner);
        values = std::move(before);
      });
      forget(stmt);
      for (auto [binding, result] : llvm::zip(bindingsOf(stmt), results))
        values[Symbol::of(binding.variable)] = result;
    }
  }

  const Uses &uses;
  Substitution values;
  uint32_t unknownCount = 0;
};

/// The least of the indices, if they all seem to lie within one stride of it.
std::optional<Polynomial> findFirst(ArrayRef<Indices> accesses, unsigned dimension,
                                    const Polynomial &stride) {
  // A shorter row is more likely a shifting sweep, such as that of a sieve.
  constexpr int shortestRow = 8;
  Polynomial base = knownPartOf(accesses[0][dimension]);
  Rational least = 0, most = 0;
  for (const Indices &indices : accesses) {
    Polynomial known = knownPartOf(indices[dimension]);
    Polynomial offset = known - base;
    if (!offset.isConstant() || (known != indices[dimension] && stride.isConstant() &&
                                 abs(stride.constantTerm()) < shortestRow))
      return std::nullopt;
    least = std::min(least, offset.constantTerm());
    most = std::max(most, offset.constantTerm());
  }
  if (stride.isConstant() && most - least >= abs(stride.constantTerm()))
    return std::nullopt;
  return base + Polynomial(least);
}

bool addWindow(VarId array, const Follower &follower, Draft &draft) {
  const std::vector<Indices> &accesses = follower.accesses.at(array);
  Algebra algebra(draft.divMode);
  Window window{array};
  bool fitsWords = true;
  auto addInput = [&](const char *name, const Polynomial &polynomial) {
    Expr value = ExprBuilder(algebra, draft.factory()).value(polynomial);
    fitsWords &= suitsWords(value);
    return draft.addInput(name, std::move(value));
  };
  for (; window.dimension < accesses[0].size(); ++window.dimension) {
    Polynomial base = knownPartOf(accesses[0][window.dimension]);
    Polynomial stride = algebra.substitute(base, follower.next) - base;
    if (stride.isZero()) {
      if (llvm::any_of(accesses, [&](const Indices &it) { return it[window.dimension] != base; }))
        return false;
      window.first.push_back(addInput("index", base));
      continue;
    }
    std::optional<Polynomial> first = findFirst(accesses, window.dimension, stride);
    auto changes = [&](Symbol symbol) {
      return isUnknown(symbol) || follower.next.contains(symbol);
    };
    if (!first || stride.isOversized() || algebra.mentions(stride, changes))
      return false;
    // The runtime expects these in a row.
    window.first.push_back(addInput("first", *first));
    window.stride = addInput("stride", stride);
    for (VarId *end : {&window.low, &window.high}) {
      *end = draft.addVariable(end == &window.low ? "low" : "high");
      draft.scalar.code[*end].bounds = {0, Shape::mostElements};
    }
    draft.inductions.push_back({window.first.back(), window.stride});
    draft.scalar.windows.push_back(window);
    return fitsWords;
  }
  return false;
}

} // namespace

std::optional<VarId> findWindows(const Uses &uses, Draft &draft) {
  if (uses.storedArrays.empty())
    return std::nullopt;
  Follower follower(uses, draft);
  for (VarId array : uses.storedArrays)
    if (draft.scalar.windows.size() == ImpMostWindows || !addWindow(array, follower, draft))
      return array;
  return std::nullopt;
}

} // namespace imp::transforms
