// From Core's expressions and conditions to terms, with the conditions under which they have a
// value.
#pragma once

#include "Logic/Function.h"
#include "Symbolic/Lowered.h"

#include "imp/Verify/Verdict.h"

#include <functional>

namespace imp::verify {

/// An operator that can fail. `safe` is true wherever it is skipped.
struct Hazard {
  /// Nothing for an unset variable.
  std::optional<ObligationKind> kind;
  SourceRange range;
  Term safe;
  std::optional<VarId> variable; ///< The unset one.
};

/// A procedure as a function of the logic.
struct Definition {
  const Function *function;
  /// What it reads by itself. Their parts are its last arguments.
  std::vector<VarId> globals;
  /// Over the function's parameters. One without a range has that of the call.
  std::vector<Hazard> hazards;
};

/// An integer of the input, or a choice.
struct Reading {
  Term symbol;
  Term happens;
  Term position; ///< In its stream, where that is followed.
  bool isChoice = false;
};

struct Environment {
  ArrayRef<Term> values; ///< By variable index.
  /// 1 where a variable has a value and 0 where not. Empty if all have one.
  ArrayRef<Term> isSet;
  /// Reads code as a specification, in which nothing overflows.
  bool overZ = false;
};

/// That an integer, or what a symbol for a variable holds, is one that --int allows.
Term rangeOf(Term integer, const Meaning &meaning);
Term rangeOf(const Lowered &program, VarId variable, Term symbol, const Meaning &meaning);

/// Whether two values, each with its lengths, are equal as IMP compares them.
Term areSame(ArrayRef<Term> a, ArrayRef<Term> b, Shape shape);

class Translator {
public:
  Translator(Terms &terms, const Lowered &program, const Environment &environment)
      : terms(terms), program(program), environment(environment), evaluated(terms.truth(true)) {}

  Term translate(const core::Expr &expr);
  Term translate(const core::Condition &condition);
  /// The array after the statement.
  Term translate(const core::Store &assignment);
  /// Of a callee that has a Definition. A truth value is a formula.
  Term translate(const core::Call &call, SourceRange range);
  /// The value of a variable, and then its lengths.
  std::vector<Term> partsOf(VarId variable);
  /// The same for an array of zeros.
  std::vector<Term> createArray(Shape shape, ArrayRef<Term> lengths, SourceRange range);

  /// That no hazard so far strikes.
  Term allSafe() const;

  /// Both in the order of evaluation.
  std::vector<Hazard> hazards;
  std::vector<Reading> readings;
  /// If given, `read` and a choice take the integer at their position and move that on. Else they
  /// take any.
  std::function<Term(Term position)> inputAt;
  Term position, choicePosition;

private:
  Term lookup(const core::Node &node);
  Term read(bool isChoice);
  /// The operands that the first `count` nodes leave.
  llvm::SmallVector<Term> evaluate(const core::Expr &expr, size_t count);
  Term translate(const core::Conditional &conditional, bool isTruth);
  std::vector<Term> translate(const core::ArrayValue &array, Shape shape);
  void checkIndices(const core::Node &node, ArrayRef<Term> indices);
  Term fit(Term exact, const Meaning &meaning, SourceRange place);
  Term apply(ArithmeticOp op, Term left, Term right, const Meaning &meaning, SourceRange place);
  Term connect(const core::Condition &junction);
  Term quantify(const core::Condition &quantifier);
  void demand(std::optional<ObligationKind> kind, SourceRange range, Term safe);

  Terms &terms;
  const Lowered &program;
  Environment environment;
  llvm::DenseMap<VarId, Term> bound;
  /// When the operand in hand is not skipped.
  Term evaluated;
};

} // namespace imp::verify
