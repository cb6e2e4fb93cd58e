// From the surface tree to Core.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Core/Program.h"

namespace imp {

struct LowerOptions {
  Meaning meaning;
  bool countsGas = false;
};

/// Keeps the specifications, and the number of each variable.
core::Program lower(const Program &program, const LowerOptions &options);

struct LoweredFormula {
  core::Program program; ///< It has the variables, and no statement.
  core::Condition condition;
};

/// A formula of the core language on its own, which like a specification is evaluated over Z.
LoweredFormula lowerFormula(const Program &program, ExprId formula, const Meaning &meaning);

} // namespace imp
