#include "Executor.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp {

/// Each path may become a phase with its own code. Later ones are dropped, and the paths that run
/// inner loops come first.
static constexpr size_t maxPaths = 32;
/// The most phases and steps that one run of an inner loop is followed through.
static constexpr size_t maxSpansInRun = 5;
/// An inner loop with no polynomial result is followed turn by turn, if its guard is always known.
static constexpr unsigned maxUnrolledTurns = 16;
static constexpr unsigned maxUnrolledNesting = 2;
static constexpr unsigned maxRepeatNesting = 6;

Paths Executor::giveUp(StringRef reason) {
  if (obstacle.empty())
    obstacle = reason.str();
  return {};
}

void Executor::append(Paths &paths, Paths more) {
  for (Path &path : more) {
    if (!path.isPossible())
      continue;
    if (paths.size() < maxPaths)
      paths.push_back(std::move(path));
    else
      giveUp("its body has too many paths");
  }
}

void Executor::requireFit(const Polynomial &value, Path &path) {
  Polynomial half(Rational(Integer(1) << 63));
  path.conditions.require(value + half, Operator::Geq, Origin::Range);
  path.conditions.require(value - half, Operator::Less, Origin::Range);
}

// Wrapping commutes with +, - and *, so under --int=wrap a value need only fit where it is
// divided or compared.
Polynomial Executor::apply(Operator op, const Polynomial &left, const Polynomial &right,
                           Path &path) {
  if (!isDivision(op)) {
    Polynomial result = op == Operator::Add   ? left + right
                        : op == Operator::Sub ? left - right
                                              : left * right;
    if (isIn(IntMode::Checked))
      requireFit(result, path);
    return result;
  }
  if (isIn(IntMode::Wrap)) {
    requireFit(left, path);
    requireFit(right, path);
  }
  path.conditions.require(right, Operator::Neq, origin);
  // Only the least integer over -1 overflows.
  if (isIn(IntMode::Checked) && (!right.isConstant() || right == -1))
    requireFit(-left, path);
  auto kind = op == Operator::Div ? Division::Kind::Quotient : Division::Kind::Remainder;
  return algebra.divide({kind, left, right});
}

Polynomial Executor::evaluate(ExprId id, Path &path) {
  const Expr &expr = program[id];
  auto fail = [&](StringRef reason) {
    giveUp(reason);
    path.conditions.refute();
    return Polynomial();
  };
  switch (expr.kind) {
  case ExprKind::Numeral: {
    Polynomial value{Rational(program.valueOf(expr))};
    return value.isOversized() ? fail(tooLarge) : value;
  }
  case ExprKind::Variable: {
    if (meaning.strict && !synthetic)
      path.noteRead(expr.variable);
    Polynomial value = path.valueOf(Symbol::of(expr.variable));
    if (synthetic && meaning.intMode == IntMode::Wrap && program[expr.variable].role == Role::Code)
      requireFit(value, path);
    return value;
  }
  case ExprKind::Negate:
    return apply(Operator::Sub, 0, evaluate(expr.first, path), path);
  case ExprKind::Arithmetic: {
    Polynomial value = evaluate(expr.first, path);
    for (const Link &link : expr.links) {
      Polynomial operand = evaluate(link.operand, path);
      if (!path.isPossible())
        break;
      size_t left = value.terms().size();
      size_t right = operand.terms().size();
      value = apply(link.op, value, operand, path);
      if (!algebra.spend(1 + (link.op == Operator::Mul ? left * right : left + right)) ||
          value.isOversized())
        return fail(tooLarge);
    }
    return value;
  }
  default:
    return fail(expr.kind == ExprKind::Read ? "it reads input" : "it checks a specification");
  }
}

Polynomial Executor::difference(const Expr &comparison, Path &path) {
  Polynomial left = evaluate(comparison.first, path);
  Polynomial right = evaluate(comparison.links[0].operand, path);
  if (isIn(IntMode::Wrap)) {
    requireFit(left, path);
    requireFit(right, path);
  }
  return left - right;
}

Executor::Branches Executor::splitLogic(const Expr &formula, Paths paths) {
  Branches result = split(formula.first, std::move(paths));
  for (const Link &link : formula.links) {
    if (result.yes.empty() && result.no.empty())
      break;
    if (link.op == Operator::Iff) {
      Branches afterNo = split(link.operand, std::move(result.no));
      result = split(link.operand, std::move(result.yes));
      append(result.yes, std::move(afterNo.no));
      append(result.no, std::move(afterNo.yes));
      continue;
    }
    // `a -> b -> c` is `not a or not b or c`.
    if (link.op == Operator::Implies && &link == formula.links.begin())
      std::swap(result.yes, result.no);
    bool isAnd = link.op == Operator::And;
    Paths &undecided = isAnd ? result.yes : result.no;
    Branches next = split(link.operand, std::exchange(undecided, {}));
    if (link.op == Operator::Implies && &link != &formula.links.back())
      std::swap(next.yes, next.no);
    append(result.yes, std::move(next.yes));
    append(result.no, std::move(next.no));
  }
  return result;
}

Executor::Branches Executor::split(ExprId id, Paths paths) {
  const Expr &formula = program[id];
  if (paths.empty())
    return {};
  if (!algebra.spend(paths.size()))
    return {giveUp(tooLarge), {}};
  switch (formula.kind) {
  case ExprKind::True:
    return {std::move(paths), {}};
  case ExprKind::False:
    return {{}, std::move(paths)};
  case ExprKind::Not: {
    Branches inner = split(formula.first, std::move(paths));
    return {std::move(inner.no), std::move(inner.yes)};
  }
  case ExprKind::Logic:
    return splitLogic(formula, std::move(paths));
  case ExprKind::Compare: {
    Paths others;
    for (Path &path : paths) {
      Polynomial value = difference(formula, path);
      algebra.spend(path.values.size() + path.conditions.items().size());
      others.emplace_back(path).conditions.require(value, negated(formula.links[0].op), origin);
      path.conditions.require(value, formula.links[0].op, origin);
    }
    Branches result;
    append(result.yes, std::move(paths));
    append(result.no, std::move(others));
    return result;
  }
  default:
    return {giveUp("it has a quantifier"), {}};
  }
}

Executor::Branches Executor::decide(ExprId formula, Paths paths) {
  // Operands that do not decide anything are still evaluated, and may fail.
  if (meaning.strict && !synthetic && !paths.empty())
    walk(program, formula, [&](const Expr &part) {
      if (part.kind != ExprKind::Compare)
        return;
      if (!algebra.spend(paths.size()))
        paths = giveUp(tooLarge);
      for (Path &path : paths)
        difference(part, path);
    });
  return split(formula, std::move(paths));
}

Paths Executor::charge(Paths paths) {
  if (summarizer.options.countsGas && !synthetic)
    for (Path &path : paths)
      path.assign(gasSymbol, path.valueOf(gasSymbol) + 1);
  return paths;
}

Paths Executor::runAssign(const Assign &assign, Paths paths) {
  for (const Binding &binding : assign.bindings)
    if (synthetic != (program[binding.variable].role == Role::Hidden))
      return giveUp("it checks a specification");
  for (Path &path : paths) {
    std::vector<Polynomial> values;
    for (const Binding &binding : assign.bindings)
      values.push_back(evaluate(binding.value, path));
    bool wasPossible = path.isPossible();
    for (auto [binding, value] : llvm::zip(assign.bindings, values))
      path.assign(Symbol::of(binding.variable), std::move(value));
    if (wasPossible && !path.isPossible())
      giveUp(tooLarge);
  }
  std::erase_if(paths, [](const Path &path) { return !path.isPossible(); });
  return charge(std::move(paths));
}

Paths Executor::runIf(const If &choice, Paths paths) {
  bool own = synthetic;
  Paths finished;
  for (const Arm &arm : choice.arms) {
    if (paths.empty())
      break;
    synthetic = own;
    Branches branches = decide(arm.guard, std::move(paths));
    append(finished, run(arm.body, std::move(branches.yes)));
    paths = std::move(branches.no);
  }
  append(finished, run(choice.otherwise, std::move(paths)));
  return finished;
}

void Executor::finishLoop(StmtId id, const Path &path, std::vector<size_t> &taken,
                          Paths &finished) {
  Branches guard = decide(program[id].as<While>()->guard, {path});
  if (!guard.yes.empty() && taken.size() < maxSpansInRun)
    for (auto [index, span] : llvm::enumerate(summarizer.spansOf(id))) {
      if (llvm::is_contained(taken, index) || finished.size() == maxPaths)
        continue;
      Path longer = compose(algebra, path, span);
      if (!longer.isPossible())
        continue;
      taken.push_back(index);
      finishLoop(id, longer, taken, finished);
      taken.pop_back();
    }
  for (Path &exit : guard.no)
    exit.skipsLoop = exit.skipsLoop || taken.empty();
  append(finished, std::move(guard.no));
}

std::optional<Paths> Executor::unroll(const While &loop, Paths paths) {
  Paths finished;
  llvm::SaveAndRestore nesting(unrolling, unrolling + 1);
  for (unsigned turns = 0; !paths.empty(); ++turns) {
    size_t count = paths.size();
    synthetic = false;
    Branches guard = decide(loop.guard, std::move(paths));
    if (guard.yes.size() + guard.no.size() > count || turns > maxUnrolledTurns ||
        unrolling > maxUnrolledNesting)
      return std::nullopt;
    append(finished, charge(std::move(guard.no)));
    paths = run(loop.body, std::move(guard.yes));
  }
  return finished;
}

Paths Executor::runLoop(StmtId id, const Paths &paths) {
  if (synthetic)
    return giveUp("it checks a specification");
  const Paths &spans = summarizer.spansOf(id);
  bool hasSystem = llvm::any_of(spans, [](const Path &span) { return span.system.has_value(); });
  if (spans.empty() || hasSystem) {
    std::string before = obstacle;
    if (std::optional<Paths> unrolled = unroll(*program[id].as<While>(), paths))
      return std::move(*unrolled);
    obstacle = before;
    synthetic = false;
  }
  if (spans.empty())
    return giveUp(summarizer.summarize(id).phases.empty() ? "an inner loop has none"
                                                          : innerNotPolynomial);
  metSystem = metSystem || hasSystem;
  Paths finished;
  std::vector<size_t> taken;
  for (const Path &path : paths)
    finishLoop(id, path, taken, finished);
  if (!algebra.spend(0))
    giveUp(tooLarge);
  return charge(std::move(finished));
}

// Its first turn is unrolled, so a deep nest of them would be followed once for each level.
Paths Executor::runRepeat(const Repeat &repeat, Paths paths) {
  llvm::SaveAndRestore nesting(repeats, repeats + 1);
  if (repeats > maxRepeatNesting)
    return giveUp(tooLarge);
  return run(repeat.loop, run(repeat.body, std::move(paths)));
}

Paths Executor::run(StmtId id, Paths paths) {
  if (paths.empty())
    return paths;
  if (!algebra.spend(paths.size()))
    return giveUp(tooLarge);
  synthetic = program[id].synthetic;
  return std::visit(
      Overloaded{
          [&](const Skip &) { return charge(std::move(paths)); },
          [&](const Abort &) { return Paths(); },
          [&](const Assign &assign) { return runAssign(assign, std::move(paths)); },
          [&](const Test &test) { return charge(decide(test.condition, std::move(paths)).yes); },
          [&](const Sequence &sequence) {
            for (const StmtId *item = sequence.items.begin();
                 item != sequence.items.end() && !paths.empty(); ++item)
              paths = run(*item, std::move(paths));
            return std::move(paths);
          },
          [&](const If &choice) { return runIf(choice, std::move(paths)); },
          [&](const While &) { return runLoop(id, paths); },
          [&](const Repeat &repeat) { return runRepeat(repeat, std::move(paths)); },
          [&](const Print &) { return giveUp("it prints"); },
          [&](const Call &) { return giveUp("it calls the runtime"); },
      },
      program[id].node);
}

Paths Executor::turnsOf(const While &loop) {
  origin = Origin::Guard;
  Paths entered = decide(loop.guard, Paths(1)).yes;
  origin = Origin::Body;
  if (entered.empty())
    return giveUp("its guard never holds");
  Paths turns = run(loop.body, std::move(entered));
  for (Path &turn : turns)
    turn.conditions.drop(Origin::Fact);
  return turns.empty() ? giveUp("no turn of it ends well") : turns;
}

} // namespace imp
