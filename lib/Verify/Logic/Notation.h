// Writing terms for people, in IMP, and for other solvers, in SMT-LIB.
#pragma once

#include "Logic/Term.h"

#include "imp/AST/AST.h"

namespace imp::verify {

/// What a free symbol stands for.
struct Name {
  std::string text;
  /// In the program of the source, if it is a variable there.
  std::optional<VarId> variable;
  bool isOld = false;
  /// It is this length of that array.
  std::optional<unsigned> dimension;
};
using NameOf = llvm::function_ref<Name(Term symbol)>;

/// Adds the term to a copy of the source, as a specification. Nothing for a term that is too large
/// or that IMP cannot express.
std::optional<ExprId> toExpr(Term term, NameOf nameOf, Program &program);
/// The same, as text.
std::optional<std::string> toImp(Term term, NameOf nameOf);

/// `implies`, in a form that is written with `->` even where the premise is one comparison.
Term writtenAsImplication(Term premise, Term conclusion);

/// Leaves only Euclid's division and no Wrap, which is the arithmetic of SMT-LIB.
std::vector<Term> toStandardArithmetic(ArrayRef<Term> roots);

struct LabelledFormula {
  std::string label;
  Term formula;
};

/// A script that is unsatisfiable exactly when all the obligations are valid.
std::string toSmtLib(ArrayRef<LabelledFormula> obligations);

} // namespace imp::verify
