// Simple statements and expressions, taken apart into steps that each have a rule of one line.
//
// What remains of an expression is a specification: it has no effect, and computes over Z. The
// weakest precondition goes through the steps backwards, and the strongest postcondition forwards.
#pragma once

#include "Substitution.h"

#include "imp/Hoare/Hoare.h"

namespace imp::hoare {

struct Step;
using Steps = std::vector<Step>;

/// It must be shown.
struct Need {
  ExprId condition;
  Purpose purpose;
  SourceRange range;
};

/// It may be assumed.
struct Suppose {
  ExprId condition;
};

/// A fresh variable has any value for which `range` is true.
struct Choose {
  VarId variable;
  ExprId range;
};

struct Let {
  Updates updates;
};

/// An operand that may be skipped. Then `otherwise` sets the variables that `steps` would.
struct When {
  ExprId guard;
  Steps steps;
  Updates otherwise;
};

/// Runs the body of a procedure whose variables have been set.
struct Enter {
  ProcedureId callee;
  SourceRange call;
  bool needsValue;
  Updates olds;     ///< What its specifications mean by `old`.
  Updates copyBack; ///< What follows if it throws or halts.
};

/// After `steps`, a call may throw `thrown`, or with none halt, instead of going on.
struct Escape {
  Steps steps;
  std::optional<ExprId> thrown;
  SourceRange call;
};

struct Step {
  std::variant<Need, Suppose, Choose, Let, When, Enter, Escape> node;
};

/// Whether they only need things.
bool arePlain(const Steps &steps);

/// All that they need, for steps that set no variable.
ExprId needsOf(Formulas &formulas, const Steps &steps);

/// True exactly where the specification has a value. It has one itself, except where a recursive
/// definition has none.
ExprId definedness(Formulas &formulas, ExprId specification);

/// That the specification holds, in a form that has a value also where it does not.
ExprId holding(Formulas &formulas, ExprId specification);

class Translator {
public:
  Translator(Formulas &formulas, const Meaning &meaning)
      : f(formulas), program(formulas.program), meaning(meaning) {}

  /// The value of `id`, after the steps that this adds.
  ExprId evaluate(ExprId id, Steps &steps);
  /// The same for the only expression of a statement, which may be a call that assigns.
  ExprId evaluateAlone(ExprId id, Steps &steps);

  Steps translate(const Assign &assign);
  Steps translate(const Invoke &invoke);
  Steps translate(const Print &print);
  Steps translate(const Test &test, SourceRange range);
  Steps translate(const Return &exit, const Procedure &procedure);

  /// Sets the variables to what a local starts as.
  Updates zeroed(ArrayRef<VarId> variables);
  /// Gives any value to what `footprint` assigns.
  Steps forget(const Footprint &footprint);

  /// Makes the hidden bound of a counting loop read as the expression that it came from, if the
  /// loop cannot change that. No invariant could speak of it otherwise.
  void revealBound(const For &loop);

  /// Whether a call relies on the contract, rather than on the body.
  bool goesByContract(ProcedureId callee);

  /// Quantifiers and definitions in it compute over Z, and no contract bears on it.
  bool isSpecification = false;
  /// Under total correctness, the procedure whose own outline is in hand.
  std::optional<ProcedureId> caller;

private:
  struct Call;

  // Expressions.cpp
  std::vector<ExprId> evaluateAll(ArrayRef<ExprId> ids, Steps &steps);
  ExprId evaluateIf(llvm::function_ref<ExprId()> guard, ExprId id, Steps &steps);
  ExprId arithmetic(ExprId id, Steps &steps);
  ExprId logic(ExprId id, Steps &steps);
  ExprId quantifier(ExprId id, Steps &steps);
  ExprId confine(ExprId value, bool mayBeNegative, SourceRange range, Steps &steps);
  ExprId fitsWord(ExprId value);
  void need(ExprId condition, Purpose purpose, SourceRange range, Steps &steps);
  void needNatural(ExprId value, Purpose purpose, SourceRange range, Steps &steps);
  void needBounds(const Expr &access, ArrayRef<ExprId> indices, Steps &steps);
  ExprId anyValue(const std::string &name, Shape shape, Steps &steps);
  ExprId anyLike(VarId variable, Name current, bool isReplaced, Steps &steps);
  ExprId pin(ExprId value, const std::string &name, Steps &steps);

  // Calls.cpp
  ExprId define(ExprId id, Steps &steps);
  std::vector<ExprId> call(const Expr &expr, bool needsValue, Steps &steps);
  bool assignsOutside(const Expr &expr);
  void passArguments(Call &call, Steps &steps);
  Updates copyBack(const Call &call, Parameter::Mode mode, ArrayRef<ExprId> finals);
  Updates entering(ProcedureId callee, ArrayRef<ExprId> arguments);
  void needPrecondition(const Expr &expr, ArrayRef<ExprId> arguments, Steps &steps);
  void needSmallerMeasure(const Call &call, Steps &steps);
  std::vector<ExprId> changeParameters(const Call &call, Updates &outside, Steps &steps);
  std::vector<ExprId> byContract(const Call &call, Steps &steps);
  std::vector<ExprId> byBody(const Call &call, bool needsValue, Steps &steps);

  Formulas &f;
  Program &program;
  Meaning meaning;
  llvm::DenseMap<VarId, ExprId> bounds;
  std::string target = "v"; ///< Names what is read or chosen.
  unsigned depth = 0;
};

/// The variables that a procedure's specifications read under `old`.
std::vector<VarId> findOlds(Formulas &formulas, const Procedure &procedure);

/// The conjunction of those of one kind.
ExprId conjoin(Formulas &formulas, ArrayRef<Clause> clauses, Claim claim);

const Clause *findClause(ArrayRef<Clause> clauses, Claim claim);

} // namespace imp::hoare
