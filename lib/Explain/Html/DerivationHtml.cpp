// A derivation as a page.
#include "Html/Html.h"
#include "Presentation.h"

#include "llvm/Support/JSON.h"

namespace imp::explain {
namespace {

class PageWriter {
public:
  explicit PageWriter(const DerivationJob &job)
      : job(job), derivation(job.derivation), program(derivation.terms.tree.program), out(job.out),
        presentation(derivation, {Style::Unicode, true}, {.columns = 2000, .digits = 60}) {}

  void write() {
    beginPage(job.source, "Derivation",
              "<span id=\"measures\">" + presentation.measures() +
                  "</span><button id=\"fold\">Fold expressions</button>"
                  "<button id=\"unfold\">Unfold all</button>",
              out);
    if (derivation.stop)
      out << "<p class=\"alert\">"
          << escapeHtml(describeStop(program, job.source, endingOf(derivation))) << "</p>\n";
    out << "<h2>Legend</h2>\n";
    writeHtmlLegend(presentation.termLegend(), out);
    std::vector<Definition> states = presentation.stateLegend();
    size_t widest = 0;
    for (const Definition &state : states)
      widest = std::max(widest, state.equation().width());
    out << "<div class=\"states\" style=\"--widest: " << 8 * widest + 16 << "px\">\n";
    writeHtmlLegend(states, out);
    out << "</div>\n";
    writeHtmlTrees(presentation, out);
    if (!job.output.empty())
      out << "<h2>Output</h2>\n<pre id=\"output\">\n" << escapeHtml(job.output) << "</pre>\n";
    writePanel(job.source, "Point at a judgement, or reach it with Tab. Click to fold it.", out);
    writeStates();
    endPage(
#include "Assets/Derivation.js.inc"
        , out);
  }

private:
  void writeStates() {
    PageData data(out);
    llvm::json::OStream json(data);
    const StateHistory &states = derivation.states;
    json.array([&] {
      for (uint32_t state = 0; state <= states.last(); ++state) {
        json.object([&] {
          ScopeId before = states.scopeOf(state - (state > 0));
          writePanelChanges(json, program, derivation.scopes, before, states.scopeOf(state),
                            states.changedIn(state),
                            [&](VarId variable) { return states.valueOf(variable, state); });
        });
      }
    });
  }

  const DerivationJob &job;
  const Derivation &derivation;
  const Program &program;
  llvm::raw_ostream &out;
  Presentation presentation;
};

} // namespace

void writeDerivationHtml(const DerivationJob &job) { PageWriter(job).write(); }

} // namespace imp::explain
