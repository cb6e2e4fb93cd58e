// Writes the statements of a shortcut.
#pragma once

#include "ExprBuilder.h"
#include "Plan.h"

#include "llvm/ADT/StringSet.h"

namespace imp::transforms {

using core::Binding;
using core::Block;

/// The Scratch variables, which all loops share: none is live while a loop's own code runs.
class ScratchVariables {
public:
  explicit ScratchVariables(core::Program &program);
  /// The variable for a purpose. Its name is that of no other.
  VarId get(const std::string &purpose);

  core::Program &program;
  /// Each routine has its own.
  core::Routine routine;

private:
  llvm::StringSet<> takenNames;
  std::map<std::pair<core::Routine, std::string>, VarId> variables;
};

Block sequence(std::initializer_list<Block> parts);

/// Each function gives a block of one statement, or of none where there is nothing to do.
class StmtBuilder : public ExprBuilder {
public:
  StmtBuilder(const Algebra &algebra, core::ExprFactory factory, ScratchVariables &scratch);

  Block assign(std::vector<Binding> bindings) const;
  Block assign(VarId variable, Expr value) const { return assign({{variable, std::move(value)}}); }
  Block choose(std::vector<core::Arm> arms, Block otherwise = {}) const;
  /// Just the body, if the guard is `true`.
  Block when(Condition guard, Block body, Block otherwise = {}) const;
  Block loop(Condition guard, Block body) const;
  Block call(core::Builtin callee, ArrayRef<VarId> results, ArrayRef<VarId> arguments) const;

  Condition compare(VarId left, Comparison op, int right) const;
  Condition compare(VarId left, Comparison op, VarId right) const;
  Condition anyCase(ArrayRef<Constraints> cases) const;

  /// Sets `iterations` to the least of the counts that apply, or to 0 if none does.
  Block countIterations(ArrayRef<IterationCount> counts) const;

  ScratchVariables &scratch;
  /// Holds iterationsSymbol.
  const VarId iterations;

private:
  Block only(decltype(core::Stmt::node) node) const;
};

/// The If that makes the plan's jumps.
core::Stmt writeShortcut(Summarizer &summarizer, StmtBuilder &builder, const Plan &plan);

/// The plan's jumps in IMP notation.
std::string describe(Summarizer &summarizer, const StmtBuilder &builder, const Plan &plan);

} // namespace imp::transforms
