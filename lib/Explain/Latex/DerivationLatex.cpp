// A derivation as trees of the ebproof package, which takes premises before their conclusion.
#include "Latex/Latex.h"
#include "Presentation.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::explain {
namespace {

std::string partName(size_t part) { return "\\mathcal{D}_{" + std::to_string(part) + "}"; }

class ProofWriter {
public:
  explicit ProofWriter(const DerivationJob &job)
      : job(job), out(job.out),
        presentation(job.derivation, {Style::Unicode, true}, {.columns = 400, .digits = 40}),
        partition(job.derivation,
                  {.judgementWidth =
                       [&](uint32_t node) { return latexWidth(presentation.judgement(node)); },
                   .labelLetterWidth = 4.1,
                   .labelsOverlap = true,
                   .gap = 9,
                   // The rest of the line is for the part's name.
                   .width = latexLineWidth(job.options) - 30}) {}

  void write() {
    beginLatex(job.options, out);
    writeLatexLegend(presentation.termLegend(), job.options, out);
    // A long list of states would push the trees off the first page.
    std::vector<Definition> states = presentation.stateLegend();
    bool statesComeLast = states.size() > 16;
    if (!statesComeLast)
      writeLatexLegend(states, job.options, out);
    for (size_t part = 0; part < partition.roots.size(); ++part) {
      out << "\n\\imptree{" << (partition.roots.size() > 1 ? partName(part) + " =\\quad" : "")
          << "\\begin{prooftree}[separation=1em,label separation=0.3em]\n";
      writeTree(partition.roots[part], 1);
      out << "\\end{prooftree}}\n";
    }
    out << "\n\\bigskip\n";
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

private:
  /// Gives their number.
  size_t writePremises(uint32_t node, unsigned level) {
    auto hypothesis = [&](const std::string &text) {
      out.indent(2 * level) << "\\hypo{" << text << "}\n";
    };
    if (job.derivation.nodes[node].isElided) {
      hypothesis("\\vdots");
      return 1;
    }
    if (partition.isCrowded(node)) {
      auto parts = partition.namesAbove(node);
      for (std::optional<size_t> part : parts)
        hypothesis(part ? partName(*part) : "\\cdots");
      return parts.size();
    }
    auto premises = job.derivation.premisesOf(node);
    for (uint32_t premise : premises) {
      if (!partition.startsPart(premise)) {
        writeTree(premise, level);
        continue;
      }
      hypothesis(partName(partition.partOf(premise)));
      out.indent(2 * level) << "\\infer[no rule]1{" << toLatex(presentation.judgement(premise))
                            << "}\n";
    }
    return premises.size();
  }

  void writeTree(uint32_t index, unsigned level) {
    const Judgement &node = job.derivation.nodes[index];
    size_t count = writePremises(index, level + 1);
    std::string label = "\\imprule{" + labelOf(node) + "}";
    std::string conclusion = toLatex(presentation.judgement(index));
    out.indent(2 * level);
    if (!remarkOn(node).empty())
      out << "\\infer" << count << "[\\impalert{" << label << "}]{\\impalert{" << conclusion
          << "}}\n";
    else
      out << "\\infer" << count << "[" << label << "]{" << conclusion << "}\n";
  }

  const DerivationJob &job;
  llvm::raw_ostream &out;
  Presentation presentation;
  Partition partition;
};

} // namespace

void writeDerivationLatex(const DerivationJob &job) { ProofWriter(job).write(); }

} // namespace imp::explain
