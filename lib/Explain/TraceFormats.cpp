// A trace as text, LaTeX, a page or JSON.
#include "Ending.h"
#include "Html/Html.h"
#include "Latex/Latex.h"
#include "Text/Lines.h"
#include "TraceWriter.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

namespace imp::explain {
namespace {

/// What a step printed, as a string of the language.
Phrase outputPhrase(const TraceRow &row) {
  return Token{Piece::String, quoteString(row.output.drop_back())};
}

class TextTrace : public TraceWriter {
public:
  explicit TextTrace(const TraceJob &job)
      : TraceWriter(job, {.textbookBrackets = true}, {.columns = 200, .digits = 1000}),
        lines(out, job.options.columns) {
    nameLongStatements(32);
    std::vector<Definition> legend = notation.legend();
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
      line += "   changed: " + changes(row, "", "").text();
    if (!row.output.empty())
      line += "   printed: " + outputPhrase(row).text();
    lines.write(line, margin);
  }

  void finish(uint64_t steps, const Ending &ending) override {
    lines.write("\n" + summary(steps, ending));
  }

private:
  LineWriter lines;
};

class LatexTrace : public TraceWriter {
public:
  explicit LatexTrace(const TraceJob &job)
      : TraceWriter(job, {Style::Unicode, true}, {.columns = 400, .digits = 40}) {
    nameLongStatements(20);
    beginLatex(job.options, out);
    writeLatexLegend(notation.legend(), job.options, out);
    writeLatexLegend(Definition{nameToken("σ", 0), state()}, job.options, out);
    out << "\\medskip\n";
  }

  void write(const TraceRow &row) override {
    std::string note;
    if (!row.changed.empty()) {
      Phrase update = Phrase(nameToken("σ", states++)).add(changes(row, "[", "]"));
      note = "$" + toLatex(Definition{nameToken("σ", states), update}.equation()) + "$";
    } else if (!row.output.empty()) {
      note = "prints $" + toLatex(outputPhrase(row)) + "$";
    }
    Token name = nameToken("σ", states);
    Phrase shown = row.term ? configurationPhrase(notation.phrase(row.draft, *row.term), name)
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

/// An object whose first member is the list of configurations.
class ListWriter {
public:
  explicit ListWriter(llvm::raw_ostream &out) : json(out) {
    json.objectBegin();
    json.attributeBegin("configurations");
    json.arrayBegin();
  }

  void finish(llvm::function_ref<void()> writeOtherMembers) {
    json.arrayEnd();
    json.attributeEnd();
    writeOtherMembers();
    json.objectEnd();
  }

  llvm::json::OStream json;
};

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
    out << (notation.legend().empty() ? "" : "<h2>Legend</h2>\n");
    writeHtmlLegend(notation.legend(), out);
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
        for (VarId variable : row.index == 0 ? ArrayRef(variables) : row.changed)
          if (const std::optional<Integer> &value = job.configuration.state[indexOf(variable)])
            json.attribute(program[variable].name, panelText(*value));
      });
      if (!row.output.empty())
        json.attribute("output", row.output);
      if (row.term) {
        json.attribute("begin", row.draft[row.term->statement].range.begin);
        json.attribute("end", row.draft[row.term->statement].range.end);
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

class JsonTrace : public TraceWriter {
public:
  explicit JsonTrace(const TraceJob &job)
      : TraceWriter(job, {}, {.columns = 10000, .digits = SIZE_MAX}), list(out) {}

  void write(const TraceRow &row) override {
    llvm::json::OStream &json = list.json;
    json.object([&] {
      if (row.term)
        writeTerm(notation.phrase(row.draft, *row.term));
      else
        json.attribute("program", nullptr);
      json.attributeBegin("state");
      writeState(json, program, variables, job.configuration.state);
      json.attributeEnd();
      json.attribute("rule", row.index > 0 ? llvm::json::Value(row.rule) : nullptr);
      json.attributeArray("changed", [&] {
        for (VarId variable : row.changed)
          json.value(program[variable].name);
      });
    });
    output += row.output;
  }

  void finish(uint64_t steps, const Ending &ending) override {
    list.finish([&] {
      list.json.attribute("steps", steps);
      writeCount(list.json, "gas", job.configuration.gasUsed);
      writeStatus(list.json, program, job.setup.source, ending);
      if (prints(program))
        list.json.attribute("output", output);
      if (ending.cycle)
        list.json.attributeObject("cycle", [&] {
          list.json.attribute("turns", ending.cycle->turns);
          list.json.attribute("from", ending.cycle->start);
          list.json.attribute("to", steps);
        });
    });
    out << '\n';
  }

private:
  void writeTerm(const Phrase &phrase) {
    std::string text;
    size_t begin = 0;
    size_t end = 0;
    for (const Token &token : phrase.tokens) {
      if (token.isMarked && end == 0)
        begin = text.size();
      text += token.text;
      if (token.isMarked)
        end = text.size();
    }
    list.json.attribute("program", text);
    list.json.attributeArray("redex", [&] {
      for (size_t offset : {begin, end})
        list.json.value(widthOf(StringRef(text).take_front(offset)));
    });
  }

  ListWriter list;
  std::string output;
};

} // namespace

std::unique_ptr<TraceWriter> makeTraceWriter(const TraceJob &job) {
  switch (job.options.format) {
  case Format::Text:
    return std::make_unique<TextTrace>(job);
  case Format::Latex:
    return std::make_unique<LatexTrace>(job);
  case Format::Html:
    return std::make_unique<HtmlTrace>(job);
  case Format::Json:
    return std::make_unique<JsonTrace>(job);
  }
  llvm_unreachable("unknown format");
}

} // namespace imp::explain
