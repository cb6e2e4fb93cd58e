// A derivation as an outline: each conclusion, and under it its premises.
#include "Presentation.h"
#include "Text/LineWriter.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::explain {
namespace {

class OutlineWriter {
public:
  explicit OutlineWriter(const DerivationJob &job)
      : job(job), lines(job.out, job.options.columns),
        presentation(job.derivation, {.textbookBrackets = true}, {.columns = 2000, .digits = 1000},
                     /*inlineStateWidth=*/16),
        partition(job.derivation, {}) {}

  void write() {
    const Derivation &derivation = job.derivation;
    for (size_t part = 0; part < partition.roots.size(); ++part) {
      if (part > 0)
        lines.write("\nD" + std::to_string(part) + ":");
      writeTree(partition.roots[part], "", "");
    }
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

private:
  std::string lineOf(uint32_t index) const {
    const Judgement &node = job.derivation.nodes[index];
    std::string line = nameOf(node.rule).str() + "  " + presentation.judgement(index).text();
    if (StringRef remark = remarkOn(node); !remark.empty())
      line += "  ← " + remark.str();
    return node.isElided ? line + "  ⋯" : line;
  }

  /// `branch` stands before the conclusion, and `indent` before all that is under it.
  void writeTree(uint32_t node, const std::string &branch, const std::string &indent) {
    auto premises = job.derivation.premisesOf(node);
    lines.write(branch + lineOf(node), indent + (premises.empty() ? "    " : "│   "));
    for (uint32_t premise : premises) {
      bool isLast = premise == premises.back();
      std::string innerBranch = indent + (isLast ? "└─ " : "├─ ");
      std::string innerIndent = indent + (isLast ? "   " : "│  ");
      if (partition.startsPart(premise))
        lines.write(innerBranch + "D" + std::to_string(partition.partOf(premise)) + "  " +
                        presentation.judgement(premise).text() + "  (below)",
                    innerIndent + "    ");
      else
        writeTree(premise, innerBranch, innerIndent);
    }
  }

  const DerivationJob &job;
  LineWriter lines;
  Presentation presentation;
  Partition partition;
};

} // namespace

void writeDerivationText(const DerivationJob &job) { OutlineWriter(job).write(); }

} // namespace imp::explain
