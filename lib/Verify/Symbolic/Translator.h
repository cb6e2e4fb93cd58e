// From expressions to terms, with the conditions under which they have a value.
#pragma once

#include "Logic/Term.h"

#include "imp/AST/AST.h"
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
  ArrayRef<Term> now; ///< By variable index.
  ArrayRef<Term> old;
  /// 1 where a variable has a value and 0 where not. Empty if all have one.
  ArrayRef<Term> isSet;
};

/// The meaning of specifications: over Z, and skipping decided operands.
Meaning specificationMeaning(const Meaning &meaning);

class Translator {
public:
  Translator(Terms &terms, const Program &program, const Meaning &meaning,
             const Environment &environment)
      : terms(terms), program(program), meaning(meaning), environment(environment),
        evaluated(terms.truth(true)) {}

  Term translate(ExprId id);
  /// That no hazard so far strikes.
  Term allSafe() const;

  /// Both in the order of evaluation.
  std::vector<Hazard> hazards;
  std::vector<Reading> readings;
  /// If given, `read` takes the integer at `position` and moves that on. Else it takes any.
  std::function<Term(Term position)> inputAt;
  Term position;

private:
  Term lookup(const Expr &expr);
  Term read();
  Term apply(Term left, const Link &link);
  Term fit(Term exact, SourceRange range);
  Term connect(const Expr &chain);
  Term quantify(const Expr &expr);
  void demand(std::optional<ObligationKind> kind, SourceRange range, Term safe);

  Terms &terms;
  const Program &program;
  Meaning meaning;
  Environment environment;
  llvm::DenseMap<uint32_t, Term> bound;
  /// When the operand in hand is not skipped.
  Term evaluated;
};

} // namespace imp::verify
