// Laying a program out in the one notation of `imp fmt`: a statement a line, `od` and `fi`.
#pragma once

#include "imp/AST/Printer.h"

namespace imp {

/// A program that has no source text, with its specifications. Ends in a newline.
std::string formatProgram(const Program &program, Style style = Style::Ascii);

/// The same, with its one precondition and its one postcondition in braces.
std::string formatOutline(const Program &program, Style style = Style::Ascii);

/// A program that was parsed from `source`, with its comments, declarations and blank lines.
std::string formatSource(const Program &program, const SourceFile &source,
                         Style style = Style::Ascii);

/// Whether two programs have the same code, declarations and specifications, as a program and its
/// formatted text must.
bool isSameProgram(const Program &left, const Program &right);

} // namespace imp
