// A trace as a list of configurations.
#include "TraceWriter.h"
#include "Json/Json.h"

#include "imp/AST/Walk.h"

namespace imp::explain {
namespace {

class JsonTrace : public TraceWriter {
public:
  explicit JsonTrace(const TraceJob &job)
      : TraceWriter(job, {}, {.columns = 10000, .digits = SIZE_MAX}), list(out) {}

  void write(const TraceRow &row) override {
    llvm::json::OStream &json = list.json;
    json.object([&] {
      if (row.term)
        writeTerm(printer.phrase(row.tree, *row.term));
      else
        json.attribute("program", nullptr);
      json.attributeBegin("state");
      writeState(json, program, variables(), values());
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
          list.json.attribute("turns", ending.cycle->iterations);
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

std::unique_ptr<TraceWriter> makeJsonTrace(const TraceJob &job) {
  return std::make_unique<JsonTrace>(job);
}

} // namespace imp::explain
