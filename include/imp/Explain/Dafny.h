// A run as a Dafny lemma, for courses that encode IMP and its big-step rules in Dafny.
#pragma once

#include "imp/Semantics/Derivation.h"
#include "imp/Source/Diagnostics.h"

namespace imp {

/// A program in the constructors of the encoding alone: `+`, `*`, `<`, `not` and `and`, and the
/// five core statements. It has the original's variables, states and gas.
struct DafnyProgram {
  Program program;
  std::optional<ExprId> expr;
};

/// Rewrites the program's body, or else `expr`. Gives nothing exactly when it reports an error.
std::optional<DafnyProgram> encodeForDafny(const Program &program, std::optional<ExprId> expr,
                                           Diagnostics &diagnostics);

enum class DafnyVersion : uint8_t { Two, Four };

/// `derivation` is whole, and is that of a DafnyProgram that reached its end.
void writeDafny(const Derivation &derivation, DafnyVersion version, llvm::raw_ostream &out);

} // namespace imp
