#include "imp/Driver/Conditions.h"

namespace imp::driver {

void addStyleOption(Command &command, Style &style) {
  command.choice<Style>("--style", style, {{"ascii", Style::Ascii}, {"unicode", Style::Unicode}},
                        "Write operators in ASCII (default) or with mathematical signs");
}

llvm::Expected<hoare::Proof> applyRules(const Program &program, const SourceFile &source,
                                        const hoare::Options &options, const Streams &io) {
  Diagnostics diagnostics;
  llvm::Expected<hoare::Proof> proof = hoare::applyRules(program, options, diagnostics);
  diagnostics.print(source, io.err);
  return proof;
}

void warnOfOmissions(const hoare::Proof &proof, const SourceFile &source, const Streams &io) {
  Diagnostics diagnostics;
  for (SourceRange loop : proof.bareLoops)
    diagnostics.warning(loop, "this loop has no invariant, so it is 'true'", invariantHint);
  for (SourceRange name : proof.bareRecursions)
    diagnostics.warning(name,
                        "this recursive procedure has no 'ensures', so a call makes nothing known",
                        "write 'requires P' and 'ensures Q' before its body");
  diagnostics.print(source, io.err);
}

void ConditionWriter::writeText(ArrayRef<hoare::Condition> conditions,
                                llvm::raw_ostream &out) const {
  for (auto [index, condition] : llvm::enumerate(conditions)) {
    Position at = source.position(condition.range.begin);
    out << (index > 0 ? "\n" : "") << "// " << index + 1 << ". line " << at.line << ": "
        << infoOf(condition.purpose).claim << '\n'
        << text(implicationOf(program, condition)) << '\n';
  }
}

void ConditionWriter::writeJson(const hoare::Condition &condition,
                                llvm::json::OStream &json) const {
  Position at = source.position(condition.range.begin);
  json.attribute("kind", infoOf(condition.purpose).name);
  json.attribute("line", at.line);
  json.attribute("column", at.column);
  json.attribute("rule", nameOf(condition.rule));
  json.attribute("premise", text(condition.premise));
  json.attribute("conclusion", text(condition.conclusion));
}

void ConditionWriter::writeJson(ArrayRef<hoare::Condition> conditions,
                                llvm::json::OStream &json) const {
  json.attributeArray("conditions", [&] {
    for (const hoare::Condition &condition : conditions)
      json.object([&] { writeJson(condition, json); });
  });
}

} // namespace imp::driver
