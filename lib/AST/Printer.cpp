// The printer's entry points.
#include "StmtPrinter.h"

namespace imp {
namespace {

class StringSink : public PrintSink {
public:
  void write(Piece /*piece*/, StringRef piece) override { text += piece; }
  std::string text;
};

template <class Id>
std::string printToString(const Program &program, Id id, Style style) {
  StringSink sink;
  print(Overlay(program), id, sink, {style});
  return std::move(sink.text);
}

} // namespace

std::string quoteString(StringRef text) {
  std::string quoted = "\"";
  for (char c : text) {
    if (c == '\n')
      quoted += "\\n";
    else if (c == '\t')
      quoted += "\\t";
    else if (c == '"' || c == '\\')
      quoted += {'\\', c};
    else
      quoted += c;
  }
  return quoted + '"';
}

StringRef keywordOf(Claim claim) {
  switch (claim) {
  case Claim::Requires:
    return "requires";
  case Claim::Ensures:
    return "ensures";
  case Claim::Invariant:
    return "invariant";
  case Claim::Decreases:
    return "decreases";
  case Claim::Assume:
  case Claim::Assert:
  case Claim::Assertion:
    break;
  }
  return "";
}

std::string spellKeyword(const Program &program, StringRef word) {
  return printing::spellApart(word, [&](StringRef spelling) {
    return program.find(spelling) || program.localNames.contains(spelling) ||
           program.procedureNames.contains(spelling);
  });
}

void printGuard(const Overlay &tree, ExprId guard, PrintSink &sink, const PrintOptions &options) {
  printing::StmtPrinter(tree, sink, options).guard(guard);
}

void printDeclaration(const Overlay &tree, ArrayRef<Declared> names,
                      std::optional<StmtId> initialiser, PrintSink &sink,
                      const PrintOptions &options) {
  printing::StmtPrinter(tree, sink, options).declaration(names, initialiser);
}

void printHead(const Overlay &tree, const For &loop, PrintSink &sink, const PrintOptions &options) {
  printing::StmtPrinter(tree, sink, options).head(loop);
}

void printHead(const Overlay &tree, const Procedure &procedure, PrintSink &sink,
               const PrintOptions &options) {
  printing::StmtPrinter(tree, sink, options).head(procedure);
}

void print(const Overlay &tree, ExprId expr, PrintSink &sink, const PrintOptions &options) {
  printing::StmtPrinter(tree, sink, options).expression(expr);
}

void print(const Overlay &tree, StmtId stmt, PrintSink &sink, const PrintOptions &options) {
  printing::StmtPrinter(tree, sink, options).statement(stmt);
}

std::string toString(const Program &program, ExprId expr, Style style) {
  return printToString(program, expr, style);
}

std::string toString(const Program &program, StmtId stmt, Style style) {
  return printToString(program, stmt, style);
}

} // namespace imp
