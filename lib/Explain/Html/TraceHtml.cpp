// A trace as a page, whose script steps through the rows.
#include "Html/Html.h"
#include "TraceWriter.h"
#include "Json/Json.h"

namespace imp::explain {
namespace {

class HtmlTrace : public TraceWriter {
public:
  explicit HtmlTrace(const TraceJob &job)
      : TraceWriter(job, {Style::Unicode, true}, {.columns = 400, .digits = 60}) {
    nameLongStatements(32);
    beginPage(job.setup.source, "Small steps",
              "<span id=\"counter\" role=\"status\"></span>"
              "<input id=\"slider\" type=\"range\" min=\"0\" value=\"0\" aria-label=\"Step\">"
              "<button id=\"first\">First</button><button id=\"back\">← Back</button>"
              "<button id=\"next\">Next →</button><button id=\"last\">Last</button>",
              out);
    out << (printer.legend().empty() ? "" : "<h2>Legend</h2>\n");
    writeHtmlLegend(printer.legend(), out);
    out << "<h2>Steps</h2>\n<noscript>This page needs JavaScript.</noscript>"
           "<table id=\"steps\"></table>\n<p id=\"ending\"></p>\n"
           "<div id=\"printed\" hidden><h2>Output</h2><pre id=\"output\"></pre></div>\n";
    writePanel(job.setup.source, "", out);
    list.emplace(data.emplace(out));
  }

  void write(const TraceRow &row) override {
    llvm::json::OStream &json = list->json;
    json.object([&] {
      json.attribute("html", toHtml(configuration(row)));
      json.attribute("rule", row.rule);
      json.attributeObject("changed", [&] {
        writePanelChanges(json, program, job.scopes, row.leftScope, job.view.scope(),
                          row.index == 0 ? variables() : row.changed.vec(), values());
      });
      if (!row.output.empty())
        json.attribute("output", row.output);
      if (row.term) {
        json.attribute("begin", row.tree[row.term->statement].range.begin);
        json.attribute("end", row.tree[row.term->statement].range.end);
      }
    });
  }

  void finish(uint64_t steps, const Ending &ending) override {
    list->finish([&] { list->json.attribute("ending", summary(steps, ending)); });
    list.reset();
    data.reset();
    endPage(
#include "Assets/Trace.js.inc"
        , out);
  }

private:
  std::optional<PageData> data;
  std::optional<ListWriter> list;
};

} // namespace

std::unique_ptr<TraceWriter> makeHtmlTrace(const TraceJob &job) {
  return std::make_unique<HtmlTrace>(job);
}

} // namespace imp::explain
