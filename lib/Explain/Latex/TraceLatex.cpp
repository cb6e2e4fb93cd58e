// A trace as rows of LaTeX, with each state named.
#include "Latex/Latex.h"
#include "TraceWriter.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::explain {
namespace {

class LatexTrace : public TraceWriter {
public:
  explicit LatexTrace(const TraceJob &job)
      : TraceWriter(job, {Style::Unicode, true}, {.columns = 400, .digits = 40}) {
    nameLongStatements(20);
    beginLatex(job.options, out);
    writeLatexLegend(printer.legend(), job.options, out);
    writeLatexLegend(Definition{nameToken("σ", 0), state()}, job.options, out);
    out << "\\medskip\n";
  }

  void write(const TraceRow &row) override {
    std::string note;
    if (row.leftScope || !row.changed.empty()) {
      Phrase before = nameToken("σ", states++);
      Phrase after = row.leftScope ? state() : before.add(mapping(row.changed, "[", "]"));
      note = "$" + toLatex(Definition{nameToken("σ", states), after}.equation()) + "$";
    } else if (!row.output.empty()) {
      note = "prints $" + toLatex(row.printed()) + "$";
    }
    Token name = nameToken("σ", states);
    Phrase shown = row.term ? configurationPhrase(printer.phrase(row.tree, *row.term), name)
                            : Definition{name, state()}.equation();
    out << "\\impstep{" << row.index << "}{"
        << (row.index > 0 ? "$\\rightarrow$ \\imprule{" + row.rule + "}" : "") << "}{"
        << toLatex(shown) << "}{" << (note.empty() ? "" : "\\impnote{" + note + "}") << "}\n";
  }

  void finish(uint64_t steps, const Ending &ending) override {
    out << "\\medskip\n";
    std::string lines = summary(steps, ending);
    for (StringRef line : llvm::split(lines, '\n'))
      out << "\\impline{" << toLatexText(line) << "}\n";
    endLatex(job.options, out);
  }

private:
  uint64_t states = 0;
};

} // namespace

std::unique_ptr<TraceWriter> makeLatexTrace(const TraceJob &job) {
  return std::make_unique<LatexTrace>(job);
}

} // namespace imp::explain
