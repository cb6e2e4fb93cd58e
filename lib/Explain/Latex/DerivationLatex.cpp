// A derivation as a document.
#include "Latex/Latex.h"
#include "Presentation.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::explain {

void writeDerivationLatex(const DerivationJob &job) {
  llvm::raw_ostream &out = job.out;
  Presentation presentation(job.derivation, {Style::Unicode, true}, {.columns = 400, .digits = 40});
  beginLatex(job.options, out);
  writeLatexLegend(presentation.termLegend(), job.options, out);
  // A long list of states would push the trees off the first page.
  std::vector<Definition> states = presentation.stateLegend();
  bool statesComeLast = states.size() > 16;
  if (!statesComeLast)
    writeLatexLegend(states, job.options, out);
  writeLatexTrees(presentation, job.options, out);
  if (statesComeLast)
    writeLatexLegend(states, job.options, out);
  if (!job.output.empty()) {
    out << "\\impline{Output:}\n";
    for (StringRef line : llvm::split(trimmed(job.output), '\n'))
      out << "\\impline{\\quad$" << toLatex(Token{Piece::String, line.str()}) << "$}\n";
  }
  if (job.derivation.stop)
    out << "\\impline{\\impalert{"
        << toLatexText(describeStop(job.derivation.terms.tree.program, job.source,
                                    endingOf(job.derivation)))
        << "}}\n";
  if (std::string measures = presentation.measures(); !measures.empty())
    out << "\\impline{" << measures << "}\n";
  endLatex(job.options, out);
}

} // namespace imp::explain
