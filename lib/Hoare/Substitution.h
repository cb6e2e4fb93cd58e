// Putting values in place of variables.
//
// Each quantifier has a variable of its own, so nothing is ever captured. Two variables may still
// have one name, which `readable` mends before a formula is shown.
#pragma once

#include "Formulas.h"

namespace imp::hoare {

/// `name := value`, or `name[indices] := value`.
struct Update {
  Name name;
  ExprId value;
  std::vector<ExprId> indices;
};

/// They happen at once; of two for one element, the later counts. Their values must have a value.
using Updates = std::vector<Update>;

struct Substituted {
  ExprId result;
  /// What the fresh arrays in it stand for, or `true`.
  ExprId hypothesis;
};

/// Gives what has, before the updates, the value that `expr` has after them.
Substituted substituteWithArrays(Formulas &formulas, ExprId expr, const Updates &updates);

/// The same where no fresh array can be introduced.
ExprId substitute(Formulas &formulas, ExprId expr, const Updates &updates);

/// `part` of a definition, for a call with these arguments.
ExprId instantiate(Formulas &formulas, ExprId part, ProcedureId callee, ArrayRef<ExprId> arguments);

ExprId bodyOfDefinition(const Program &program, ProcedureId definition);

/// That two arrays have the same lengths.
ExprId sameLengths(Formulas &formulas, Name left, Name right);

/// The same formula, with variables renamed until its text reads back as it.
ExprId readable(Formulas &formulas, ExprId formula);

} // namespace imp::hoare
