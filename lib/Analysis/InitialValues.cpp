// A constant reaches a loop if it was assigned earlier in an enclosing block. It is fixed if the
// variable's next assignment comes after the outermost loop that began since. Statement ids serve
// as time.
#include "imp/Analysis/InitialValues.h"

#include "imp/Analysis/ExprFacts.h"
#include "imp/Core/Effects.h"
#include "imp/Core/Walk.h"

namespace imp::analysis {
namespace {

class Finder {
public:
  Finder(const core::Program &program, const Sizes &sizes, const Sharing &sharing)
      : sizes(sizes), sharing(sharing), assignments(program.variables.size()),
        known(program.variables.size()) {
    walk(program, [&](const core::Stmt &stmt) {
      forEachNamedVariable(
          stmt, [](VarId) {},
          [&](VarId variable) { assignments[indexOf(variable)].push_back(stmt.id); });
    });
    forEachRoutine(program, [&](core::Routine, const core::Block &body) { visit(body); });
  }

  InitialValues found;

private:
  struct Known {
    int64_t value;
    uint32_t time;
    size_t loopDepth;
    size_t block;
  };

  std::optional<InitialValue> lookUp(VarId variable) const {
    const std::optional<Known> &entry = known[indexOf(variable)];
    if (!entry || !isOpen[entry->block] || sharing.isAssignedByCalls(variable))
      return std::nullopt;
    const std::vector<uint32_t> &times = assignments[indexOf(variable)];
    auto next = std::ranges::upper_bound(times, entry->time);
    bool isFixed = next == times.end() || entry->loopDepth == loopEnds.size() ||
                   *next >= loopEnds[entry->loopDepth];
    return InitialValue{entry->value, isFixed};
  }

  std::optional<int64_t> constantOf(core::Expr expr) const {
    for (Node &node : expr.nodes) {
      if (node.kind != Node::Kind::Variable)
        continue;
      std::optional<InitialValue> initial = lookUp(node.variable);
      if (!initial || !initial->isFixed)
        return std::nullopt;
      node = {.kind = Node::Kind::Word, .word = initial->value};
    }
    Interval range = analyseAlone(expr, Interval::words()).root().range;
    return range.isConstant() ? std::optional<int64_t>(range.low) : std::nullopt;
  }

  void assign(const core::Stmt &stmt, size_t block) {
    llvm::SmallVector<std::optional<int64_t>, 1> values;
    for (const core::Binding &binding : bindingsOf(stmt))
      values.push_back(constantOf(binding.value));
    forEachNamedVariable(
        stmt, [](VarId) {}, [&](VarId variable) { known[indexOf(variable)].reset(); });
    for (auto [binding, value] : llvm::zip(bindingsOf(stmt), values))
      known[indexOf(binding.variable)] =
          value ? std::optional(Known{*value, stmt.id, loopEnds.size(), block}) : std::nullopt;
  }

  void record(const core::Stmt &loop) {
    core::Effects effects = core::effectsOf(loop);
    for (VarId variable : effects.read)
      if (std::optional<InitialValue> initial = lookUp(variable))
        found.try_emplace({loop.id, variable}, *initial);
  }

  void visit(const core::Block &statements, bool inShortcut = false) {
    size_t block = isOpen.size();
    isOpen.push_back(true);
    for (const core::Stmt &stmt : statements) {
      const auto *next = &stmt == &statements.back() ? nullptr : (&stmt + 1)->as<core::Loop>();
      bool isShortcut = next && next->hasShortcut;
      // A closed form assigns only what its loop does, and mostly does not run; the hint stands.
      if (!inShortcut)
        assign(stmt, block);
      if (stmt.as<core::Loop>()) {
        loopEnds.push_back(stmt.id + sizes[stmt].statements);
        if (sizes[stmt].fitsWordPath())
          record(stmt);
      }
      forEachBlock(stmt, [&](const core::Block &inner) { visit(inner, inShortcut || isShortcut); });
      if (stmt.as<core::Loop>())
        loopEnds.pop_back();
    }
    isOpen[block] = false;
  }

  const Sizes &sizes;
  const Sharing &sharing;
  std::vector<std::vector<uint32_t>> assignments;
  std::vector<std::optional<Known>> known;
  std::vector<uint32_t> loopEnds; ///< Of the loops around the present statement.
  std::vector<bool> isOpen;       ///< By block.
};

} // namespace

InitialValues findInitialValues(const core::Program &program, const Sizes &sizes,
                                const Sharing &sharing) {
  return Finder(program, sizes, sharing).found;
}

} // namespace imp::analysis
