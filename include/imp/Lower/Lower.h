// From the surface tree to Core.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Core/Program.h"

namespace imp {

struct LowerOptions {
  Meaning meaning;
  bool countsGas = false;
  /// Makes compounds where it can, keeps contracts apart from bodies, and leaves out MakeArray and
  /// --max-depth.
  bool isForProof = false;
};

/// Keeps the specifications, and the number of each variable.
core::Program lower(const Program &program, const LowerOptions &options);

struct LoweredFormula {
  core::Program program; ///< It has the variables and compounds, and no statement.
  core::Condition condition;
};

/// --strict bears on code only.
enum class FormulaPlace : uint8_t { Code, Specification };

/// A formula on its own, for the prover. Like a specification it is evaluated over Z. Its calls
/// have the same callees as those of the whole program under the same meaning.
LoweredFormula lowerFormula(const Program &program, ExprId formula, const Meaning &meaning,
                            FormulaPlace place);

} // namespace imp
