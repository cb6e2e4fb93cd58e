// The values of expressions on a path, and the conditions under which they have them.
#include "PathFinder.h"

namespace imp {

static constexpr const char *notPolynomial = "it applies a function that is no polynomial";

static void requireFit(const Polynomial &value, Path &path) {
  Polynomial half(Rational(Integer(1) << 63));
  path.conditions.require(value + half, Comparison::Geq, Origin::Range);
  path.conditions.require(value - half, Comparison::Less, Origin::Range);
}

bool PathFinder::isAtLeast(const Polynomial &left, const Polynomial &right, IntMode mode,
                           Path &path) {
  if (mode == IntMode::Wrap) {
    requireFit(left, path);
    requireFit(right, path);
  }
  algebra.spend(path.values.size() + path.conditions.items().size());
  Path other = path;
  path.conditions.require(left - right, Comparison::Geq, origin);
  other.conditions.require(left - right, Comparison::Less, origin);
  if (!path.isPossible()) {
    path = std::move(other);
    return false;
  }
  forks.push_back(std::move(other));
  return true;
}

// A fork starts the step again, and its conditions then settle the comparison that made it.
void PathFinder::forEachWay(Paths &paths, llvm::function_ref<void(Path &)> step) {
  for (size_t next = 0; next < paths.size(); ++next) {
    step(paths[next]);
    append(paths, std::exchange(forks, {}));
  }
}

// Wrapping commutes with +, - and *, so under --int=wrap a value need only fit where it is
// divided or compared.
Polynomial PathFinder::apply(ArithmeticOp op, const Polynomial &left, const Polynomial &right,
                             IntMode mode, Path &path) {
  auto checked = [&](Polynomial result) {
    if (mode == IntMode::Checked)
      requireFit(result, path);
    return result;
  };
  auto divide = [&](Division::Kind kind) {
    if (mode == IntMode::Wrap) {
      requireFit(left, path);
      requireFit(right, path);
    }
    path.conditions.require(right, Comparison::Neq, origin);
    // Only the least integer over -1 overflows.
    if (!right.isConstant() || right == -1)
      checked(-left);
    return algebra.divide({kind, left, right});
  };
  switch (op) {
  case ArithmeticOp::Add:
    return checked(left + right);
  case ArithmeticOp::Sub:
    return checked(left - right);
  case ArithmeticOp::Mul:
    return checked(left * right);
  case ArithmeticOp::Div:
    return divide(Division::Kind::Quotient);
  case ArithmeticOp::Mod:
    return divide(Division::Kind::Remainder);
  case ArithmeticOp::Max:
    // Subtraction under --int=nat. The path on which it stops at 0 is dropped, or a few
    // subtractions would use up all paths.
    if (right.isZero() && mode == IntMode::Exact && summarizer.options.meaning.naturals) {
      path.conditions.require(left, Comparison::Geq, origin);
      return left;
    }
    return isAtLeast(left, right, mode, path) ? left : right;
  case ArithmeticOp::Min:
    return isAtLeast(right, left, mode, path) ? left : right;
  case ArithmeticOp::Pow:
  case ArithmeticOp::Gcd:
    giveUp(notPolynomial);
    path.conditions.refute();
    return {};
  }
  llvm_unreachable("unknown operator");
}

Polynomial PathFinder::read(const core::Expr &expr, const core::Node &variable, Path &path) {
  if (variable.checksSet)
    path.noteRead(variable.variable);
  Polynomial value = path.valueOf(Symbol::of(variable.variable));
  if (expr.isExact() && summarizer.options.meaning.intMode == IntMode::Wrap &&
      summarizer.program[variable.variable].type == core::Type::Word)
    requireFit(value, path);
  return value;
}

Polynomial PathFinder::evaluate(const core::Expr &expr, Path &path) {
  using enum core::Node::Kind;
  auto fail = [&](StringRef reason) {
    giveUp(reason);
    path.conditions.refute();
    return Polynomial();
  };
  llvm::SmallVector<Polynomial, 4> stack;
  for (const core::Node &node : expr.nodes) {
    if (!path.isPossible())
      return {};
    switch (node.kind) {
    case Word:
    case Large:
      stack.emplace_back(Rational(node.numeral()));
      break;
    case Variable:
      stack.push_back(read(expr, node, path));
      break;
    case Read:
      return fail("it reads input");
    case Element:
    case Length:
      return fail(usesArray);
    case Factorial:
      return fail(notPolynomial);
    case Abs:
      if (isAtLeast(stack.back(), 0, expr.intMode, path))
        break;
      [[fallthrough]];
    case Negate:
      stack.back() = apply(ArithmeticOp::Sub, 0, stack.back(), expr.intMode, path);
      break;
    case Binary: {
      Polynomial operand = stack.pop_back_val();
      size_t left = stack.back().terms().size();
      size_t right = operand.terms().size();
      stack.back() = apply(node.op, stack.back(), operand, expr.intMode, path);
      if (!algebra.spend(1 + (node.is(ArithmeticOp::Mul) ? left * right : left + right)))
        return fail(tooLarge);
      break;
    }
    }
    if (stack.back().isOversized())
      return fail(tooLarge);
  }
  return stack.pop_back_val();
}

Polynomial PathFinder::difference(const core::Expr &left, const core::Expr &right, Path &path) {
  Polynomial first = evaluate(left, path);
  Polynomial second = evaluate(right, path);
  if (left.intMode == IntMode::Wrap) {
    requireFit(first, path);
    requireFit(second, path);
  }
  return first - second;
}

} // namespace imp
