// A derivation as an outline: each conclusion, and under it its premises.
#include "Ending.h"
#include "Presentation.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::explain {
namespace {

class OutlineWriter {
public:
  explicit OutlineWriter(const DerivationJob &job)
      : job(job), out(job.out),
        presentation(job.derivation, {.textbookBrackets = true}, {.columns = 2000, .digits = 1000},
                     /*inlineStateWidth=*/16),
        division(job.derivation, {}) {}

  void write() {
    for (size_t part = 0; part < division.roots.size(); ++part) {
      if (part > 0)
        out << "\nD" << part << ":\n";
      writeTree(division.roots[part], "");
    }
    ArrayRef<Definition> terms = presentation.termLegend();
    std::vector<Definition> states = presentation.stateLegend();
    out << (terms.empty() && states.empty() ? "" : "\nwhere\n");
    for (ArrayRef<Definition> legend : {terms, ArrayRef(states)})
      for (const Definition &definition : legend)
        out << "  " << definition.equation().text() << '\n';

    if (!job.output.empty()) {
      out << "\noutput:\n";
      for (StringRef line : llvm::split(job.output.drop_back(), '\n'))
        out << "  " << line << '\n';
    }
    if (const std::optional<Stop> &stop = job.derivation.stop)
      out << '\n' << describeStop(job.derivation.terms.draft.program, job.source, *stop) << '\n';
    if (std::string measures = presentation.measures(); !measures.empty())
      out << (job.derivation.stop ? "" : "\n") << measures << '\n';
  }

private:
  void writeLine(uint32_t index) {
    const Judgement &node = job.derivation.nodes[index];
    out << nameOf(node.rule) << "  " << presentation.judgement(index).text();
    if (node.rule == Rule::Stuck)
      out << "  ← " << labelOf(node);
    if (node.isElided)
      out << "  ⋯";
  }

  void writeTree(uint32_t node, const std::string &indent) {
    writeLine(node);
    out << '\n';
    auto premises = job.derivation.premisesOf(node);
    for (uint32_t premise : premises) {
      bool isLast = premise == premises.back();
      out << indent << (isLast ? "└─ " : "├─ ");
      if (division.startsPart(premise)) {
        out << "D" << division.partOf(premise) << "  " << presentation.judgement(premise).text()
            << "  (below)\n";
      } else {
        writeTree(premise, indent + (isLast ? "   " : "│  "));
      }
    }
  }

  const DerivationJob &job;
  llvm::raw_ostream &out;
  Presentation presentation;
  Division division;
};

} // namespace

void writeDerivationText(const DerivationJob &job) { OutlineWriter(job).write(); }

} // namespace imp::explain
