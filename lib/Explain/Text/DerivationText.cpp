// A derivation as text, with its legend.
#include "Presentation.h"
#include "Text/LineWriter.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::explain {

void writeDerivationText(const DerivationJob &job) {
  const Derivation &derivation = job.derivation;
  LineWriter lines(job.out, job.options.columns);
  Presentation presentation(derivation, {.textbookBrackets = true},
                            {.columns = 2000, .digits = 1000}, /*inlineStateWidth=*/16);
  writeTextTrees(presentation, lines);
  ArrayRef<Definition> terms = presentation.termLegend();
  std::vector<Definition> states = presentation.stateLegend();
  if (!terms.empty() || !states.empty())
    lines.write("\nwhere");
  for (ArrayRef<Definition> legend : {terms, ArrayRef(states)})
    for (const Definition &definition : legend)
      lines.write("  " + definition.equation().text(), "      ");

  if (!job.output.empty()) {
    lines.write("\noutput:");
    for (StringRef line : llvm::split(trimmed(job.output), '\n'))
      lines.write("  " + line.str());
  }
  if (derivation.stop)
    lines.write("\n" +
                describeStop(derivation.terms.tree.program, job.source, endingOf(derivation)));
  if (std::string measures = presentation.measures(); !measures.empty())
    lines.write((derivation.stop ? "" : "\n") + measures);
}

} // namespace imp::explain
