// Phrases as LaTeX mathematics, and the document around them. The output needs only pdflatex's
// own fonts, so a character that they lack is written as its code point.
#pragma once

#include "Phrase.h"

#include "imp/Explain/Explain.h"

namespace imp::explain {

/// For math mode.
std::string toLatex(const Phrase &phrase);
/// For text mode.
std::string toLatexText(StringRef text);
/// An estimate in points, at the size of a tree.
double latexWidth(const Phrase &phrase);
double latexLineWidth(const ExplainOptions &options);

void beginLatex(const ExplainOptions &options, llvm::raw_ostream &out);
void endLatex(const ExplainOptions &options, llvm::raw_ostream &out);

/// Short lines are set in columns.
void writeLatexLegend(ArrayRef<Definition> legend, const ExplainOptions &options,
                      llvm::raw_ostream &out);

} // namespace imp::explain
