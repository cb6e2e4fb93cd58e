// Chooses the types of the lanes, and finds what is the same in all of them.
#include "Stages.h"

#include "Loops.h"

namespace imp::transforms {

using namespace core;

bool LaneVersion::isUniform(const Node &node) const {
  return std::none_of(&node + 1 - node.size, &node + 1, [&](const Node &part) {
    return part.hasVariable() && part.kind != Node::Kind::Length && varying[indexOf(part.variable)];
  });
}

bool LaneVersion::isUniform(const Condition &condition) const {
  bool uniform = true;
  forEachExpr(condition, [&](const Expr &expr) { uniform &= isUniform(expr.root()); });
  return uniform;
}

static bool risesByOne(const Node &node, const LaneVersion &version) {
  if (node.is(ArithmeticOp::Add) || node.is(ArithmeticOp::Sub))
    return (version.isUniform(node.right()) && risesByOne(node.left(), version)) ||
           (node.is(ArithmeticOp::Add) && version.isUniform(node.left()) &&
            risesByOne(node.right(), version));
  return node.kind == Node::Kind::Variable &&
         llvm::is_contained(version.consecutive, node.variable);
}

bool LaneVersion::isConsecutive(const Node &element) const {
  llvm::SmallVector<const Node *, 4> indices = element.operands();
  return risesByOne(*indices.pop_back_val(), *this) &&
         llvm::all_of(indices, [&](const Node *index) { return isUniform(*index); });
}

LaneDivision LaneVersion::chooseDivision(const NodeFacts &node) const {
  using enum LaneDivision::Way;
  Interval divisor = node.right().range;
  bool hasReciprocal = node.hasReciprocal || divisor.isConstant() || node.wideDividend;
  if (type == LaneType::Double)
    return {hasReciprocal ? Reciprocal : Divider};
  bool isByPowerOfTwo = divisor.isConstant() && divisor.low > 0 && llvm::isPowerOf2_64(divisor.low);
  if (isByPowerOfTwo)
    return {Integer};
  if (type == LaneType::Int64)
    return {hasReciprocal ? Reciprocal : Divider, false,
            !hull(node.left().range, divisor).within(limitOf(LaneType::Double))};
  // A float has 24 bits, and a product with a reciprocal is rounded twice.
  bool isSingle =
      hull(node.left().range, divisor).within(Interval::signedBits(hasReciprocal ? 22 : 24));
  if (divisor.isConstant() && divisor.low > 0 && !isSingle)
    return {Integer};
  return {hasReciprocal ? Reciprocal : Divider, isSingle};
}

std::string findObstacleToLanes(const WordCode &code) {
  std::string obstacle = code.hasCalls ? "it makes a call" : "";
  walk(code.code.body, [&](const Stmt &stmt) {
    forEachOwnExpr(stmt, [&](const Expr &expr) {
      for (const Node &node : expr.nodes)
        if (node.is(ArithmeticOp::Pow) || node.is(ArithmeticOp::Gcd) ||
            node.kind == Node::Kind::Factorial)
          obstacle = "it has a power, a factorial or a gcd";
    });
  });
  return obstacle;
}

namespace {

class LanePlanner {
public:
  LanePlanner(const WordVersions &context, const BatchLoop &loop, unsigned vectorBits,
              const Ranges *seen)
      : loop(loop), root(loop.lanes->loop()), vectorBits(vectorBits),
        guesser(context, *loop.lanes) {
    guesser.batch = &loop;
    guesser.seen = seen;
  }

  std::optional<LaneVersion> makeVersion(LaneType type, Guess guess) const {
    // AVX2 can neither multiply words nor convert them.
    if (type == LaneType::Int64 && vectorBits < 512)
      return std::nullopt;
    std::optional<WordVersion> words =
        guesser.makeVersion(guess, {limitOf(type), ImpMostLaneSteps});
    if (!words || (type == LaneType::Int32 && mayWrap(words->facts)))
      return std::nullopt;
    LaneVersion version{std::move(*words), type};
    markReciprocals(root, version.facts[root], version.facts);
    findVarying(version);
    return version;
  }

  /// In cycles, for one iteration. Two vector instructions run at a time.
  double costOf(const LaneVersion &version) const {
    const double dealing = version.refills() ? 16 : 4;
    return (dealing + version.costOf(root.as<Loop>()->body, vectorBits, assumedSteps)) / 2 /
           version.lanesIn(vectorBits);
  }

  bool gains(const LaneVersion &version) const {
    return guesser.context.options.forcesBatches || costOf(version) < 0.8 * loop.cost;
  }

  /// Whether it has a product or a numeral for which a word may be needed.
  bool mayOutgrow(const LaneVersion &version) const {
    std::optional<LaneVersion> usual = makeVersion(version.type, {24, false});
    bool found = !usual;
    walk(root, [&](const Stmt &stmt) {
      if (usual && usual->facts[stmt].isReached)
        forEachNode(stmt, usual->facts, [&](const ExprFacts &expr, const NodeFacts &node) {
          found |= (node->is(ArithmeticOp::Mul) && node.mayOverflow && !node.isWide) ||
                   (node->kind == Node::Kind::Word && !expr.limit.has(node->word));
        });
    });
    return found;
  }

private:
  /// Only a result that has not wrapped can be watched.
  bool mayWrap(const LoopFacts &facts) const {
    bool found = false;
    walk(root, [&](const Stmt &stmt) {
      if (facts[stmt].isReached)
        forEachNode(stmt, facts, [&](const ExprFacts &, const NodeFacts &node) {
          found |= node.mayOverflow &&
                   (node.isWide || node->kind == Node::Kind::Word ||
                    (node->is(ArithmeticOp::Mul) &&
                     !(node.left().range * node.right().range).within(Interval::signedBits(32))));
        });
    });
    return found;
  }

  void markReciprocals(const Stmt &stmt, const StmtFacts &innermost, LoopFacts &facts) const {
    const StmtFacts &around = stmt.as<Loop>() ? facts[stmt] : innermost;
    auto changes = [&](const Node &node) {
      return node.kind == Node::Kind::Element ||
             (node.hasVariable() && llvm::is_contained(around.assigned, node.variable));
    };
    forEachNode(stmt, facts, [&](const ExprFacts &, NodeFacts &node) {
      node.hasReciprocal =
          node->divides() && std::none_of(node.node - node->right().size, node.node, changes);
    });
    forEachBlock(stmt, [&](const Block &block) {
      for (const Stmt &inner : block)
        markReciprocals(inner, around, facts);
    });
  }

  /// `diverges` says that only some lanes may be active.
  static void spread(const Block &block, bool diverges, LaneVersion &version) {
    for (const Stmt &stmt : block) {
      for (const auto &[variable, value] : bindingsOf(stmt))
        if (diverges || !version.isUniform(value.root()))
          version.varying.set(indexOf(variable));
      bool exits = !effectsOf(stmt).exits.empty();
      const auto *inner = stmt.as<Loop>();
      bool splits = stmt.as<If>() || (inner && (exits || !version.isUniform(inner->guard)));
      forEachBlock(stmt, [&](const Block &part) { spread(part, diverges || splits, version); });
      diverges |= exits;
    }
  }

  static void findWaits(const Block &block, LaneVersion &version) {
    // No lane is idle for long at the end of a short loop.
    constexpr Wide fewSteps = 32;
    for (const Stmt &stmt : block) {
      const auto *inner = stmt.as<Loop>();
      if (!version.facts[stmt].isReached)
        return;
      if (!inner)
        forEachBlock(stmt, [&](const Block &part) { findWaits(part, version); });
      else if (version.facts[stmt].mostIterations > fewSteps &&
               (!version.isUniform(inner->guard) || !effectsOf(stmt).exits.empty()))
        version.waitsIn.push_back(&stmt);
    }
  }

  void findVarying(LaneVersion &version) const {
    const Block &body = root.as<Loop>()->body;
    version.varying.resize(version.facts.code->variables.size());
    auto vary = [&](VarId variable) { version.varying.set(indexOf(variable)); };
    for (const Induction &induction : loop.inductions)
      vary(induction.variable);
    for (const GeneratorStep &step : loop.generators)
      vary(step.variable);
    for (const Window &window : loop.lanes->windows)
      vary(window.array);
    for (VarId variable : version.facts[root].assigned)
      if (loop.findSum(variable) || loop.isFlag(variable) ||
          llvm::any_of(loop.extremes, [&](const Extreme &it) { return it.variable == variable; }))
        vary(variable);
    for (llvm::BitVector before; before != version.varying;) {
      before = version.varying;
      spread(body, false, version);
    }

    findWaits(body, version);
    if (version.refills())
      llvm::for_each(version.facts[root].assigned, vary);
    else if (loop.step == 1 && loop.generators.empty())
      version.consecutive = {loop.counter};
  }

  const BatchLoop &loop;
  const Stmt &root;
  const unsigned vectorBits;
  Guesser guesser;
};

} // namespace

bool mayGainByLanes(const WordVersions &context, const BatchLoop &loop, unsigned vectorBits) {
  LanePlanner planner(context, loop, vectorBits, nullptr);
  auto gains = [&](LaneType type, Guess guess) {
    std::optional<LaneVersion> version = planner.makeVersion(type, guess);
    return version && planner.gains(*version);
  };
  return gains(LaneType::Double, {24, false}) || gains(LaneType::Int32, {9, false}) ||
         gains(LaneType::Int64, {});
}

std::vector<LaneVersion> planLaneVersions(const WordVersions &context, const BatchLoop &loop,
                                          unsigned vectorBits, const Ranges *seen) {
  LanePlanner planner(context, loop, vectorBits, seen);
  std::vector<LaneVersion> versions;
  // Each narrower version must save a good part of the time, as it adds to that of compiling.
  auto consider = [&](LaneType type, Guess guess) {
    constexpr size_t mostVersions = 3;
    std::optional<LaneVersion> version = planner.makeVersion(type, guess);
    if (!version || !planner.gains(*version))
      return false;
    if (!versions.empty() && planner.costOf(*version) > 0.87 * planner.costOf(versions.front()))
      return true;
    if (versions.size() == mostVersions)
      versions.erase(versions.begin());
    versions.insert(versions.begin(), std::move(*version));
    return true;
  };
  consider(LaneType::Double, {});
  // Squares of 24 bits fit a double's lanes, and 29 bits have nine digits.
  consider(LaneType::Double, {24, false});
  for (unsigned bits : {29, 23, 20, 14, 12, 9}) {
    bool fits = !seen && consider(LaneType::Int32, {bits, true});
    fits |= consider(LaneType::Int32, {bits, false});
    // Below that, only the bounds for floats could make a version cheaper.
    if (fits && bits <= 20)
      break;
  }
  if (seen || versions.empty() || planner.mayOutgrow(versions.back()))
    if (std::optional<LaneVersion> widest = planner.makeVersion(LaneType::Int64, {});
        widest && planner.gains(*widest))
      versions.push_back(std::move(*widest));
  return versions;
}

} // namespace imp::transforms
