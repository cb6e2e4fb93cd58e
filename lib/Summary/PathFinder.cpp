#include "PathFinder.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp {

/// Each path may become a phase with its own code. Later ones are dropped, and the paths that run
/// inner loops come first.
static constexpr size_t maxPaths = 32;
/// The most phases and steps that one run of an inner loop is followed through.
static constexpr size_t maxSpansInRun = 5;
/// An inner loop with no polynomial result is followed iteration by iteration, if its guard is
/// always known.
static constexpr unsigned maxUnrolledIterations = 16;
static constexpr unsigned maxUnrolledNesting = 2;
/// The body of a `repeat` is followed twice, so the work doubles at each level.
static constexpr unsigned maxRepeatNesting = 6;

Paths PathFinder::giveUp(StringRef reason) {
  if (obstacle.empty())
    obstacle = reason.str();
  return {};
}

void PathFinder::append(Paths &paths, Paths more) {
  for (Path &path : more) {
    if (!path.isPossible())
      continue;
    if (paths.size() < maxPaths)
      paths.push_back(std::move(path));
    else
      giveUp("its body has too many paths");
  }
}

PathFinder::Branches PathFinder::splitJunction(const core::Condition &junction, Paths paths) {
  // Operands that do not decide anything are still evaluated, and may fail.
  if (junction.isEager)
    forEachExpr(junction, [&](const core::Expr &expr) {
      if (!algebra.spend(paths.size()))
        paths = giveUp(tooLarge);
      forEachWay(paths, [&](Path &path) { evaluate(expr, path); });
    });
  Branches result;
  Paths &undecided = junction.kind == core::Condition::Kind::And ? result.yes : result.no;
  undecided = std::move(paths);
  for (const core::Condition &part : junction.parts) {
    Branches next = split(part, std::exchange(undecided, {}));
    append(result.yes, std::move(next.yes));
    append(result.no, std::move(next.no));
  }
  return result;
}

PathFinder::Branches PathFinder::splitIff(const core::Condition &chain, Paths paths) {
  Branches result = split(chain.parts[0], std::move(paths));
  for (const core::Condition &part : ArrayRef(chain.parts).drop_front()) {
    Branches afterNo = split(part, std::move(result.no));
    result = split(part, std::move(result.yes));
    append(result.yes, std::move(afterNo.no));
    append(result.no, std::move(afterNo.yes));
  }
  return result;
}

PathFinder::Branches PathFinder::split(const core::Condition &condition, Paths paths) {
  using enum core::Condition::Kind;
  if (paths.empty())
    return {};
  if (!algebra.spend(paths.size()))
    return {giveUp(tooLarge), {}};
  Branches result;
  switch (condition.kind) {
  case Constant:
    (condition.truth ? result.yes : result.no) = std::move(paths);
    break;
  case Compare: {
    Paths others;
    forEachWay(paths, [&](Path &path) {
      Polynomial value = difference(condition.left, condition.right, path);
      algebra.spend(path.values.size() + path.conditions.items().size());
      others.emplace_back(path).conditions.require(value, negated(condition.op), origin);
      path.conditions.require(value, condition.op, origin);
    });
    append(result.yes, std::move(paths));
    append(result.no, std::move(others));
    break;
  }
  case And:
  case Or:
    return splitJunction(condition, std::move(paths));
  case Iff:
    return splitIff(condition, std::move(paths));
  case Forall:
  case Exists:
    giveUp("it has a quantifier");
    break;
  }
  return result;
}

Paths PathFinder::runAssign(const core::Assign &assign, Paths paths) {
  forEachWay(paths, [&](Path &path) {
    std::vector<Polynomial> values;
    values.reserve(assign.bindings.size());
    for (const core::Binding &binding : assign.bindings)
      values.push_back(evaluate(binding.value, path));
    bool wasPossible = path.isPossible();
    for (auto [binding, value] : llvm::zip(assign.bindings, values))
      path.assign(Symbol::of(binding.variable), std::move(value));
    if (wasPossible && !path.isPossible())
      giveUp(tooLarge);
  });
  std::erase_if(paths, [](const Path &path) { return !path.isPossible(); });
  return paths;
}

Paths PathFinder::runIf(const core::If &choice, Paths paths) {
  Paths finished;
  for (const core::Arm &arm : choice.arms) {
    if (paths.empty())
      break;
    Branches branches = split(arm.guard, std::move(paths));
    append(finished, run(arm.body, std::move(branches.yes)));
    paths = std::move(branches.no);
  }
  append(finished, run(choice.otherwise, std::move(paths)));
  return finished;
}

void PathFinder::finishLoop(const core::Loop &loop, const Path &path, std::vector<size_t> &taken,
                            Paths &finished) {
  Branches guard = split(loop.guard, {path});
  if (!guard.yes.empty() && taken.size() < maxSpansInRun)
    for (auto [index, span] : llvm::enumerate(summarizer.spansOf(loop))) {
      if (llvm::is_contained(taken, index) || finished.size() == maxPaths)
        continue;
      Path longer = compose(algebra, path, span);
      if (!longer.isPossible())
        continue;
      taken.push_back(index);
      finishLoop(loop, longer, taken, finished);
      taken.pop_back();
    }
  for (Path &exit : guard.no)
    exit.skipsLoop = exit.skipsLoop || taken.empty();
  append(finished, std::move(guard.no));
}

std::optional<Paths> PathFinder::unroll(const core::Loop &loop, Paths paths) {
  Paths finished;
  llvm::SaveAndRestore nesting(unrolling, unrolling + 1);
  for (unsigned iterations = 0; !paths.empty(); ++iterations) {
    size_t count = paths.size();
    Branches guard = split(loop.guard, std::move(paths));
    if (guard.yes.size() + guard.no.size() > count || iterations > maxUnrolledIterations ||
        unrolling > maxUnrolledNesting)
      return std::nullopt;
    append(finished, std::move(guard.no));
    paths = run(loop.body, std::move(guard.yes));
  }
  return finished;
}

Paths PathFinder::runFromHead(const core::Loop &loop, const Paths &paths) {
  if (paths.empty())
    return {};
  const Paths &spans = summarizer.spansOf(loop);
  bool hasSystem = llvm::any_of(spans, [](const Path &span) { return span.system.has_value(); });
  if (spans.empty() || hasSystem) {
    std::string before = obstacle;
    if (std::optional<Paths> unrolled = unroll(loop, paths))
      return std::move(*unrolled);
    obstacle = before;
  }
  if (spans.empty())
    return giveUp(summarizer.summarize(loop).phases.empty() ? "an inner loop has none"
                                                            : innerNotPolynomial);
  metSystem = metSystem || hasSystem;
  Paths finished;
  std::vector<size_t> taken;
  for (const Path &path : paths)
    finishLoop(loop, path, taken, finished);
  if (!algebra.spend(0))
    giveUp(tooLarge);
  return finished;
}

Paths PathFinder::runLoop(const core::Loop &loop, Paths paths) {
  if (!loop.startsInBody)
    return runFromHead(loop, paths);
  llvm::SaveAndRestore nesting(repeats, repeats + 1);
  if (repeats > maxRepeatNesting)
    return giveUp(tooLarge);
  return runFromHead(loop, run(loop.body, std::move(paths)));
}

Paths PathFinder::runScope(const core::Scope &scope, Paths paths) {
  exited.emplace(scope.label, Paths());
  paths = run(scope.body, std::move(paths));
  append(paths, std::move(exited.extract(scope.label).mapped()));
  return paths;
}

Paths PathFinder::run(const core::Stmt &stmt, Paths paths) {
  return std::visit(
      Overloaded{
          [&](const core::Charge &) {
            for (Path &path : paths)
              path.assign(gasSymbol, path.valueOf(gasSymbol) + 1);
            return std::move(paths);
          },
          [&](const OneOf<core::Abort, core::Fail> auto &) { return Paths(); },
          [&](const core::Store &) { return giveUp(usesArray); },
          [&](const core::Call &) { return giveUp("it calls a procedure"); },
          [&](const core::Scope &scope) { return runScope(scope, std::move(paths)); },
          [&](const core::Exit &exit) {
            // A path that leaves the loop is no iteration of it.
            if (auto scope = exited.find(exit.label); scope != exited.end())
              append(scope->second, std::move(paths));
            return Paths();
          },
          [&](const core::Assign &assign) { return runAssign(assign, std::move(paths)); },
          [&](const core::Test &test) { return split(test.condition, std::move(paths)).yes; },
          [&](const core::Print &) { return giveUp("it prints"); },
          [&](const core::If &choice) { return runIf(choice, std::move(paths)); },
          [&](const core::Loop &loop) { return runLoop(loop, std::move(paths)); },
          [&](const core::Specification &) { return std::move(paths); },
          [&](const core::BuiltinCall &) { return giveUp("it calls the runtime"); },
      },
      stmt.node);
}

Paths PathFinder::run(ArrayRef<core::Stmt> statements, Paths paths) {
  for (const core::Stmt &stmt : statements) {
    if (paths.empty())
      break;
    paths = algebra.spend(paths.size()) ? run(stmt, std::move(paths)) : giveUp(tooLarge);
  }
  return paths;
}

Paths PathFinder::iterationsOf(const core::Loop &loop) {
  origin = Origin::Guard;
  Paths entered = split(loop.guard, Paths(1)).yes;
  origin = Origin::Body;
  if (entered.empty())
    return giveUp("its guard never holds");
  Paths iterations = run(loop.body, std::move(entered));
  for (Path &iteration : iterations)
    iteration.conditions.drop(Origin::Fact);
  return iterations.empty() ? giveUp("no turn of it ends well") : iterations;
}

} // namespace imp
