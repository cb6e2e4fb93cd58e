// Which loops run in batches.
#include "Stages.h"

namespace imp::transforms {

using namespace core;

const Expr &BatchLoop::findInput(VarId variable) const {
  return llvm::find_if(inputs, [&](const Binding &input) { return input.variable == variable; })
      ->value;
}

const Sum *BatchLoop::findSum(VarId variable) const {
  auto found = llvm::find_if(sums, [&](const Sum &sum) { return sum.variable == variable; });
  return found == sums.end() ? nullptr : &*found;
}

bool BatchLoop::isFlag(VarId variable) const {
  return llvm::any_of(lastValues, [&](const LastValue &it) { return it.flag == variable; }) ||
         llvm::any_of(extremes, [&](const Extreme &it) { return it.flag == variable; });
}

std::optional<VarId> BatchLoop::flagOf(VarId variable) const {
  for (const LastValue &value : lastValues)
    if (value.variable == variable)
      return value.flag;
  for (const Extreme &extreme : extremes)
    if (extreme.variable == variable)
      return extreme.flag;
  return std::nullopt;
}

std::vector<VarId> BatchLoop::outputs() const {
  llvm::SetVector<VarId> all;
  auto add = [&](const auto &roles) {
    for (const auto &role : roles)
      if (indexOf(role.variable) < scalar.outer.size())
        all.insert(role.variable);
  };
  add(inductions);
  add(generators);
  add(sums);
  add(lastValues);
  add(extremes);
  for (const Extreme &extreme : extremes)
    all.insert(extreme.followers.begin(), extreme.followers.end());
  return {all.begin(), all.end()};
}

bool BatchLoop::mayNest(const BatchLoop &inner) const {
  Effects effects = effectsOf(inner.scalar.code.body);
  auto innerHas = [&](VarId own, auto test) {
    auto found = llvm::find(inner.scalar.outer, scalar.outerOf(own));
    return found != inner.scalar.outer.end() && test(VarId(found - inner.scalar.outer.begin()));
  };
  auto isAssigned = [&](VarId variable) { return effects.assigned.contains(variable); };
  // It would read outside this batch's window without a test.
  auto isOnlyRead = [&](VarId array) {
    return llvm::none_of(inner.scalar.windows, [&](const Window &it) { return it.array == array; });
  };
  return inner.lanes && inner.bound &&
         llvm::none_of(rare, [&](VarId variable) { return innerHas(variable, isAssigned); }) &&
         llvm::none_of(scalar.windows,
                       [&](const Window &it) { return innerHas(it.array, isOnlyRead); });
}

struct WordVersions::Batches {
  explicit Batches(const Program &program) : mentions(program.variables.size(), {UINT32_MAX, 0}) {
    auto mention = [&](VarId variable, uint32_t id) {
      auto &[first, last] = mentions[indexOf(variable)];
      first = std::min(first, id);
      last = std::max(last, id);
    };
    forEachRoutine(program, [&](Routine routine, const Block &body) {
      walk(body, [&](const Stmt &stmt) {
        if (stmt.as<Loop>())
          loops[stmt.id] = {&stmt, routine};
        auto note = [&](VarId variable) { mention(variable, stmt.id); };
        forEachNamedVariable(stmt, note, note);
        forEachOwnExpr(stmt, [&](const Expr &expr) {
          for (const Node &node : expr.nodes)
            if (node.hasVariable())
              note(node.variable);
        });
      });
    });
    for (const Procedure &procedure : program.procedures)
      for (VarId output : outputsOf(program, procedure.references, procedure.results))
        mention(output, UINT32_MAX);
  }

  llvm::DenseMap<uint32_t, std::pair<const Stmt *, Routine>> loops;
  /// By variable: the ids of the first and the last statement that mention it.
  std::vector<std::pair<uint32_t, uint32_t>> mentions;
  std::map<uint32_t, BatchPlan> plans;
};

WordVersions::WordVersions(const Program &program, const Sizes &sizes, const Sharing &sharing,
                           VersionOptions options)
    : program(program), sharing(sharing), initialValues(findInitialValues(program, sizes, sharing)),
      options(options), sizes(sizes) {}

WordVersions::~WordVersions() = default;

/// Sets the cost and the least count. It gives why batches would not pay, or "".
static std::string weigh(const WordVersions &context, BatchLoop &loop) {
  Guesser guesser(context, loop.scalar);
  guesser.batch = &loop;
  std::optional<WordVersion> version = guesser.makeVersion({20, false});
  if (!version)
    version = guesser.makeVersion({});
  if (!version)
    return "no turn can finish without a stop or a rare step";
  loop.cost = scalarStepCostOf(loop.scalar.loop(), version->facts);
  if (context.options.forcesBatches)
    return "";
  // In cycles: a call of the runtime, and the start and the end of a batch, take some hundreds.
  constexpr double leastWork = 3000;
  constexpr int64_t leastCount = 8;
  loop.least = std::max(leastCount, static_cast<int64_t>(leastWork / loop.cost));
  bool mayEnd = false;
  walk(loop.scalar.loop(),
       [&](const Stmt &stmt) { mayEnd |= stmt.as<Test>() && !stmt.as<Test>()->isKnown; });
  // A light search is mostly short, and saving elements costs as much as a light store.
  constexpr double lightWork = 7;
  bool isLight = loop.cost < lightWork && (!loop.bound || mayEnd || !loop.scalar.windows.empty());
  return isLight ? "a turn does too little" : "";
}

const BatchPlan &WordVersions::planBatches(uint32_t id) {
  if (!batches)
    batches = std::make_unique<Batches>(program);
  auto [entry, isNew] = batches->plans.try_emplace(id);
  BatchPlan &plan = entry->second;
  if (!isNew)
    return plan;
  auto [loop, routine] = batches->loops.at(id);
  const WordCode *words = find(*loop, routine);
  if (!options.narrows || !words || loop->as<Loop>()->isSummarised)
    return plan = {.obstacle = !options.narrows ? "that takes -O2"
                               : words          ? "it has a closed form"
                                                : "it is not on the word path"};
  plan = findIndependence(
      *this, *loop, routine, [&, end = id + sizes[*loop].statements](VarId variable) {
        Role role = program[variable].role;
        auto [first, last] = batches->mentions[indexOf(variable)];
        return (role != Role::Local && role != Role::Temporary) || first < id || last >= end;
      });
  if (!plan.loop)
    return plan;
  plan.obstacle = weigh(*this, *plan.loop);
  if (plan.obstacle.empty() && words->versions.back().facts[words->loop()].mostIterations.value_or(
                                   INT64_MAX) < plan.loop->least)
    plan.obstacle = "it has too few turns";
  if (!plan.obstacle.empty())
    return plan = {.obstacle = plan.obstacle};

  std::string &why = plan.loop->whyNoLanes = findObstacleToLanes(*plan.loop->lanes);
  walk(loop->as<Loop>()->body, [&](const Stmt &stmt) {
    const BatchLoop *inner =
        stmt.as<Loop>() && sizes[stmt].loopDepth > 1 ? findBatches(stmt.id) : nullptr;
    if (inner && inner->lanes && !options.forcesBatches)
      why = "a nest inside it has them";
  });
  if (options.vectorBits == 0)
    why = "the processor lacks AVX2";
  else if (why.empty() && !mayGainByLanes(*this, *plan.loop, options.vectorBits))
    why = "they would be no faster";
  if (!why.empty() && plan.loop->needsLanes())
    return plan = {.obstacle = "a sum ends it, which takes lanes, but " + why};
  if (!why.empty())
    plan.loop->lanes.reset();
  return plan;
}

const BatchLoop *WordVersions::findBatches(uint32_t id) {
  const BatchPlan &plan = planBatches(id);
  return plan.loop ? &*plan.loop : nullptr;
}

std::vector<WordVersion> planScalarVersions(const WordVersions &context, const BatchLoop &loop,
                                            const Ranges *seen) {
  Guesser guesser(context, loop.scalar);
  guesser.batch = &loop;
  guesser.seen = seen;
  return loop.needsLanes() ? std::vector<WordVersion>() : planVersions(guesser);
}

} // namespace imp::transforms
