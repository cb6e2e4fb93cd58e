#include "imp/Analysis/Shapes.h"

#include "imp/AST/Walk.h"
#include "imp/Analysis/Ranges.h"

namespace imp::native {

uint64_t sizeOf(const Program &program, ExprId expr) {
  uint64_t size = 0;
  walk(program, expr, [&](const Expr &part) { size += 1 + part.links.size(); });
  return size;
}

Shape Shapes::measure(const Program &program, StmtId id) {
  if (shapes[indexOf(id)].size > 0)
    return shapes[indexOf(id)];
  const Stmt &stmt = program[id];
  Shape shape{.size = 1};
  forEachOwnExpr(stmt, [&](ExprId expr) { shape.size += sizeOf(program, expr); });
  shape.ownSize = stmt.synthetic ? 0 : shape.size;
  forEachChild(stmt, [&](StmtId child) {
    Shape inner = measure(program, child);
    shape.ownSize += inner.ownSize;
    shape.size += inner.size;
    shape.height = std::max(shape.height, inner.height);
  });
  shape.height += stmt.as<While>() && !stmt.synthetic;
  return shapes[indexOf(id)] = shape;
}

/// Numbers the statements in source order. A constant reaches a loop if it was assigned earlier
/// in an enclosing sequence, and is fixed if the variable's next assignment comes after the
/// outermost loop that began since.
class Shapes::ConstantFinder {
public:
  ConstantFinder(const Program &program, const Meaning &meaning, Shapes &shapes)
      : program(program), meaning(meaning), shapes(shapes), assignments(program.variableCount()),
        known(program.variableCount()) {
    number(program.body);
    clock = 0;
    visit(program.body);
  }

private:
  struct Known {
    int64_t value;
    uint32_t time;
    size_t loopDepth;
    uint32_t scope;
  };

  void number(StmtId id) {
    uint32_t time = clock++;
    if (const auto *assign = program[id].as<Assign>())
      for (const Binding &binding : assign->bindings)
        assignments[indexOf(binding.variable)].push_back(time);
    forEachChild(program[id], [&](StmtId child) { number(child); });
    if (program[id].as<While>())
      loopEnds[time] = clock;
  }

  std::optional<InitialValue> lookUp(VarId variable) const {
    const std::optional<Known> &entry = known[indexOf(variable)];
    if (!entry || !isOpen[entry->scope])
      return std::nullopt;
    const std::vector<uint32_t> &times = assignments[indexOf(variable)];
    auto next = std::upper_bound(times.begin(), times.end(), entry->time);
    bool isFixed = next == times.end() || entry->loopDepth == openLoops.size() ||
                   *next >= openLoops[entry->loopDepth];
    return InitialValue{entry->value, isFixed};
  }

  std::optional<int64_t> constantOf(ExprId expr) const {
    constexpr uint64_t mostNodes = 64;
    if (sizeOf(program, expr) > mostNodes)
      return std::nullopt;
    Terms terms = flatten(program, expr, meaning);
    for (Term &term : terms) {
      if (term.kind != Term::Kind::Variable)
        continue;
      std::optional<InitialValue> initial = lookUp(term.variable);
      if (!initial || !initial->isFixed)
        return std::nullopt;
      term = {.kind = Term::Kind::Word, .word = initial->value};
    }
    analyseAlone(terms, Interval::words(), meaning);
    Interval range = terms.back().range;
    return range.isConstant() ? std::optional<int64_t>(range.low) : std::nullopt;
  }

  void record(StmtId loop) {
    walk(program, loop, [&](StmtId inner) {
      forEachOwnExpr(program[inner], [&](ExprId root) {
        walk(program, root, [&](const Expr &expr) {
          if (expr.kind != ExprKind::Variable)
            return;
          if (std::optional<InitialValue> initial = lookUp(expr.variable))
            shapes.initialValues.try_emplace({indexOf(loop), indexOf(expr.variable)}, *initial);
        });
      });
    });
  }

  void visit(StmtId id) {
    uint32_t time = clock++;
    const Stmt &stmt = program[id];
    // A closed form assigns only what its loop does, and mostly does not run; the hint stands.
    if (const auto *assign = stmt.as<Assign>(); assign && !stmt.synthetic) {
      llvm::SmallVector<std::optional<int64_t>, 1> values;
      for (const Binding &binding : assign->bindings)
        values.push_back(constantOf(binding.value));
      for (auto [binding, value] : llvm::zip(assign->bindings, values))
        known[indexOf(binding.variable)] =
            value ? std::optional(Known{*value, time, openLoops.size(), scope}) : std::nullopt;
    }
    if (stmt.as<While>()) {
      openLoops.push_back(loopEnds.lookup(time));
      if (fitsWordPath(shapes[id]))
        record(id);
    }
    forEachChild(stmt, [&](StmtId child) {
      if (stmt.as<Sequence>())
        return visit(child);
      uint32_t outer = std::exchange(scope, isOpen.size());
      isOpen.push_back(true);
      visit(child);
      isOpen[std::exchange(scope, outer)] = false;
    });
    if (stmt.as<While>())
      openLoops.pop_back();
  }

  const Program &program;
  const Meaning &meaning;
  Shapes &shapes;
  uint32_t clock = 0;
  std::vector<std::vector<uint32_t>> assignments;
  llvm::DenseMap<uint32_t, uint32_t> loopEnds;
  std::vector<std::optional<Known>> known;
  std::vector<uint32_t> openLoops; ///< Their ends.
  std::vector<bool> isOpen{true};  ///< By scope, which is a branch or a loop's body.
  uint32_t scope = 0;
};

Shapes::Shapes(const Program &program, const Meaning &meaning) : shapes(program.stmtCount()) {
  if (measure(program, program.body).height > 0)
    ConstantFinder finder(program, meaning, *this);
}

std::optional<InitialValue> Shapes::initialValue(StmtId loop, VarId variable) const {
  auto found = initialValues.find({indexOf(loop), indexOf(variable)});
  return found == initialValues.end() ? std::nullopt : std::optional(found->second);
}

} // namespace imp::native
