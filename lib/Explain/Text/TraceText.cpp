// A trace as numbered rows of text.
#include "Text/LineWriter.h"
#include "TraceWriter.h"

#include "imp/AST/Walk.h"

#include "llvm/Support/FormatVariadic.h"

namespace imp::explain {
namespace {

class TextTrace : public TraceWriter {
public:
  explicit TextTrace(const TraceJob &job)
      : TraceWriter(job, {.textbookBrackets = true}, {.columns = 200, .digits = 1000}),
        lines(out, job.options.columns), isCore(!findExtension(program)) {
    nameLongStatements(32);
    std::vector<Definition> legend = printer.legend();
    if (!hasFewVariables())
      legend.push_back({nameToken("σ"), state()});
    for (const Definition &definition : legend)
      lines.write(definition.equation().text());
    out << (legend.empty() ? "" : "\n");
  }

  void write(const TraceRow &row) override {
    std::string rule = row.rule;
    rule.resize(std::max<size_t>(isCore ? 15 : 18, rule.size()), ' ');
    std::string line = llvm::formatv("{0,4}{1}{2}", row.index, row.index > 0 ? " → " : "   ", rule);
    std::string margin(widthOf(line) + 1, ' ');
    line += isCore ? configuration(row).text() : configuration(row).text("⟦", "⟧");
    if (!row.changed.empty())
      line += "   changed: " + mapping(row.changed, "", "").text();
    if (!row.output.empty())
      line += "   printed: " + row.printed().text();
    lines.write(line, margin);
  }

  void finish(uint64_t steps, const Ending &ending) override {
    lines.write("\n" + summary(steps, ending));
  }

private:
  LineWriter lines;
  /// Beyond the core, rules have longer names, and square brackets are those of arrays.
  bool isCore;
};

} // namespace

std::unique_ptr<TraceWriter> makeTextTrace(const TraceJob &job) {
  return std::make_unique<TextTrace>(job);
}

} // namespace imp::explain
