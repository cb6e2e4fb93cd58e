// A derivation as a page. The trees are plain elements, so they show without the script.
#include "Html/Html.h"
#include "Presentation.h"

#include "llvm/Support/JSON.h"

namespace imp::explain {
namespace {

std::string partName(size_t part) { return toHtml(nameToken("D", part)); }

std::string partLink(size_t part) {
  return "<a href=\"#D" + std::to_string(part) + "\">" + partName(part) + "</a>";
}

class PageWriter {
public:
  explicit PageWriter(const DerivationJob &job)
      : job(job), derivation(job.derivation), program(derivation.terms.tree.program), out(job.out),
        presentation(derivation, {Style::Unicode, true}, {.columns = 2000, .digits = 60}),
        // In pixels, for a window 1280 wide.
        partition(derivation, {.judgementWidth =
                                   [&](uint32_t node) {
                                     return 7.2 * presentation.judgement(node).width() + 6;
                                   },
                               .labelLetterWidth = 5.5,
                               .gap = 13,
                               .width = 860}) {}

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
    for (size_t part = 0; part < partition.roots.size(); ++part) {
      out << "<section class=\"tree math\" id=\"D" << part << "\">";
      if (partition.roots.size() > 1)
        out << "<span>" << partName(part) << "</span>";
      writeTree(partition.roots[part]);
      out << "</section>\n";
    }
    if (!job.output.empty())
      out << "<h2>Output</h2>\n<pre id=\"output\">\n" << escapeHtml(job.output) << "</pre>\n";
    writePanel(job.source, "Point at a judgement, or reach it with Tab. Click to fold it.", out);
    writeStates();
    endPage(
#include "Assets/Derivation.js.inc"
        , out);
  }

private:
  void writeJudgement(uint32_t index, StringRef attributes) {
    const Judgement &node = derivation.nodes[index];
    SourceRange range = derivation.rangeOf(node);
    out << "<button class=\"judgement\"" << attributes << " data-rule=\"" << nameOf(node.rule)
        << "\" data-begin=\"" << range.begin << "\" data-end=\"" << range.end << "\" data-before=\""
        << node.state << '"';
    if (node.showsFinalState())
      out << " data-after=\"" << node.finalState << '"';
    out << '>' << toHtml(presentation.judgement(index)) << "</button>";
  }

  void writePremises(uint32_t node) {
    if (derivation.nodes[node].isElided)
      out << "<span>⋮</span>";
    if (partition.isCrowded(node)) {
      for (std::optional<size_t> part : partition.namesAbove(node))
        out << (part ? partLink(*part) : "<span>⋯</span>");
      return;
    }
    for (uint32_t premise : derivation.premisesOf(node)) {
      if (!partition.startsPart(premise)) {
        writeTree(premise);
        continue;
      }
      out << "\n<div class=\"node reference\">";
      writeJudgement(premise, "");
      out << "<div class=\"premises\">" << partLink(partition.partOf(premise)) << "</div></div>";
    }
  }

  void writeTree(uint32_t index) {
    const Judgement &node = derivation.nodes[index];
    out << "\n<div class=\"node" << (remarkOn(node).empty() ? "" : " stuck")
        << (node.isStatement || node.holdsStatement ? "" : " expression") << "\">";
    writeJudgement(index, node.end > index + 1 ? " aria-expanded=\"true\"" : "");
    out << "<span class=\"rule\">" << labelOf(node) << "</span><div class=\"premises\">";
    writePremises(index);
    out << "</div></div>";
  }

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
  Partition partition;
};

} // namespace

void writeDerivationHtml(const DerivationJob &job) { PageWriter(job).write(); }

} // namespace imp::explain
