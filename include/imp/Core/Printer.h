// Core as text. Expressions over Z, assignments and conditionals read as IMP.
#pragma once

#include "imp/Core/Program.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace imp::core {

std::string toString(const Program &program, const Expr &expr);
std::string toString(const Program &program, const Condition &condition);
/// On one line.
std::string toString(const Program &program, ArrayRef<Stmt> statements);

/// Gives a comment for the line of a statement, or "".
using Annotator = llvm::function_ref<std::string(const Stmt &)>;

/// A statement a line, with its place in `source`.
void printBlock(const Program &program, const Block &block, const SourceFile &source,
                llvm::raw_ostream &out, Annotator annotate = {});

/// The variables and the rounding of divisions, then the top level and each procedure.
void print(const Program &program, const SourceFile &source, llvm::raw_ostream &out);

} // namespace imp::core
