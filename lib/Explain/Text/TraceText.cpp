// A trace as numbered rows of text.
#include "Text/LineWriter.h"
#include "TraceWriter.h"

#include "llvm/Support/FormatVariadic.h"

namespace imp::explain {
namespace {

class TextTrace : public TraceWriter {
public:
  explicit TextTrace(const TraceJob &job)
      : TraceWriter(job, {.textbookBrackets = true}, {.columns = 200, .digits = 1000}),
        lines(out, job.options.columns) {
    nameLongStatements(32);
    std::vector<Definition> legend = printer.legend();
    if (!hasFewVariables())
      legend.push_back({nameToken("σ"), state()});
    for (const Definition &definition : legend)
      lines.write(definition.equation().text());
    out << (legend.empty() ? "" : "\n");
  }

  void write(const TraceRow &row) override {
    std::string line =
        llvm::formatv("{0,4}{1}{2,-15}", row.index, row.index > 0 ? " → " : "   ", row.rule);
    std::string margin(widthOf(line) + 1, ' ');
    line += configuration(row).text();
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
};

} // namespace

std::unique_ptr<TraceWriter> makeTextTrace(const TraceJob &job) {
  return std::make_unique<TextTrace>(job);
}

} // namespace imp::explain
