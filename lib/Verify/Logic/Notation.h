// Writing terms for people, in IMP, and for other solvers, in SMT-LIB.
#pragma once

#include "Logic/Term.h"

namespace imp::verify {

/// In the notation of specifications. `nameOf` gives the text of each free symbol. Nothing for a
/// term that is too large or that IMP cannot express.
std::optional<std::string> toImp(Term term, llvm::function_ref<std::string(Term)> nameOf);

/// Leaves only Euclid's division and no Wrap, which is the arithmetic of SMT-LIB.
std::vector<Term> toStandardArithmetic(ArrayRef<Term> roots);

struct LabelledFormula {
  std::string label;
  Term formula;
};

/// A script that is unsatisfiable exactly when all the obligations are valid.
std::string toSmtLib(ArrayRef<LabelledFormula> obligations);

} // namespace imp::verify
