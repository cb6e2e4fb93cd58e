#include "imp/CodeGen/Layout.h"

#include "imp/Analysis/ExprFacts.h"
#include "imp/Core/Walk.h"

#include "Runtime.h"

namespace imp::native {

/// Each of a statement's values waits in a temporary while the next ones are computed above it.
static uint32_t countTemporaries(const core::Stmt &stmt) {
  uint32_t waiting = 0;
  uint32_t deepest = 0;
  forEachOwnExpr(stmt, [&](const core::Expr &expr) {
    ++waiting;
    uint32_t depth = 0;
    for (const core::Node &node : expr.nodes)
      deepest = std::max(deepest, depth += 1 - node.arity());
  });
  if (stmt.as<core::If>())
    waiting = 1;
  auto count = [&](VarId) { ++waiting; };
  forEachNamedVariable(stmt, count, count);
  return waiting + deepest + Shape::mostDimensions;
}

Layout::Layout(const core::Program &program) : owned(program.procedures.size()) {
  for (auto [index, variable] : llvm::enumerate(program.variables)) {
    positions.push_back(variable.owner ? frameSize(*variable.owner) : index);
    if (variable.owner)
      owned[indexOf(*variable.owner)].push_back(VarId(index));
  }
  for (const core::Procedure &procedure : program.procedures)
    temporaryCount =
        std::max<uint32_t>(temporaryCount, inputsOf(procedure).size() + procedure.results.size());
  walk(program, [&](const core::Stmt &stmt) {
    temporaryCount = std::max(temporaryCount, countTemporaries(stmt));
    forEachOwnExpr(stmt, [&](const core::Expr &expr) {
      for (const core::Node &node : expr.nodes)
        if (node.large || node.word < IMP_LEAST_WORD)
          numerals.try_emplace(node.numeral().get_str(16), numerals.size());
    });
  });
  for (auto &numeral : numerals)
    numeral.second += temporary(temporaryCount);
}

uint32_t Layout::frameSize(ProcedureId procedure) const {
  return ImpFrameHeader + variablesOf(procedure).size();
}

unsigned widthOf(const core::Variable &array) {
  unsigned width = 1;
  while (!analysis::rangeOf(array).within(analysis::Interval::signedBits(8 * width)))
    width *= 2;
  return width;
}

} // namespace imp::native
