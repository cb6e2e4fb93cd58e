// From Core's expressions and conditions to terms, with the conditions under which they have a
// value.
#pragma once

#include "Logic/Term.h"

#include "imp/Core/Program.h"
#include "imp/Verify/Verdict.h"

#include <functional>

namespace imp::verify {

/// An operator that can fail. `safe` is true wherever it is skipped.
struct Hazard {
  /// Nothing for an unset variable.
  std::optional<ObligationKind> kind;
  SourceRange range;
  Term safe;
  VarId variable{}; ///< The unset one.
};

struct Reading {
  Term symbol;
  Term happens;
  Term position; ///< In the input, where that is followed.
};

struct Environment {
  ArrayRef<Term> values; ///< By variable index.
  /// 1 where a variable has a value and 0 where not. Empty if all have one.
  ArrayRef<Term> isSet;
  /// Reads code as a specification, in which nothing overflows.
  bool overZ = false;
};

/// The values of a state of the interpreter, with 0 for those that it lacks.
std::vector<Term> numeralsOf(Terms &terms, const core::Program &program,
                             ArrayRef<std::optional<Integer>> now,
                             ArrayRef<std::optional<Integer>> old = {});

class Translator {
public:
  Translator(Terms &terms, const core::Program &program, const Environment &environment)
      : terms(terms), program(program), environment(environment), evaluated(terms.truth(true)) {}

  Term translate(const core::Expr &expr);
  Term translate(const core::Condition &condition);
  /// That no hazard so far strikes.
  Term allSafe() const;

  /// Both in the order of evaluation.
  std::vector<Hazard> hazards;
  std::vector<Reading> readings;
  /// If given, `read` takes the integer at `position` and moves that on. Else it takes any.
  std::function<Term(Term position)> inputAt;
  Term position;

private:
  Term lookup(const core::Node &node);
  Term read();
  Term apply(ArithmeticOp op, Term left, Term right, const Meaning &meaning, SourceRange place);
  Term connect(const core::Condition &junction);
  Term quantify(const core::Condition &quantifier);
  void demand(std::optional<ObligationKind> kind, SourceRange range, Term safe);

  Terms &terms;
  const core::Program &program;
  Environment environment;
  llvm::DenseMap<VarId, Term> bound;
  /// When the operand in hand is not skipped.
  Term evaluated;
};

} // namespace imp::verify
