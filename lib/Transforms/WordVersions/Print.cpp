// The dump of word versions: each is its loop, with the facts as comments.
#include "Stages.h"

#include "imp/Core/Printer.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::transforms {

static std::string toString(Interval range) {
  auto end = [](Wide value) {
    return value >= INT64_MAX                    ? "max"
           : value <= Interval::plainWords().low ? "min"
                                                 : std::to_string(static_cast<int64_t>(value));
  };
  return "[" + end(range.low) + ", " + end(range.high) + "]";
}

static std::string describe(const Stmt &stmt, const WordLoop &loop, const LoopFacts &facts) {
  const StmtFacts &own = facts[stmt];
  if (!own.isReached)
    return "unreached";
  std::vector<std::string> notes;
  for (const core::Binding &binding : bindingsOf(stmt))
    notes.push_back(toString(facts[binding.value].root().range));
  forEachNode(stmt, facts, [&](const ExprFacts &expr, const NodeFacts &node) {
    if (expr.hasCheck(node))
      notes.emplace_back(node.isWide ? "wide" : "check");
    if (node.isNearlyReduced)
      notes.emplace_back("nearly reduced");
  });
  if (own.mostIterations && *own.mostIterations < INT64_MAX)
    notes.push_back("at most " + std::to_string(static_cast<int64_t>(*own.mostIterations)));
  for (const RangeTest &test : own.tests)
    notes.push_back("tests " + loop.code[test.variable].name + " in " + toString(test.range));
  for (VarId divisor : own.divisors)
    notes.push_back("reciprocal of " + loop.code[divisor].name);
  for (VarId sum : own.halfWordSums)
    notes.push_back("32-bit sum " + loop.code[sum].name);
  if (own.selects)
    notes.emplace_back("select");
  if (own.likely)
    notes.emplace_back(*own.likely ? "likely" : "unlikely");
  return llvm::join(notes, ", ");
}

void WordLoops::print(const SourceFile &source, llvm::raw_ostream &out) {
  walk(program.body, [&](const Stmt &stmt) {
    const WordLoop *loop = stmt.as<core::Loop>() ? find(stmt) : nullptr;
    for (const WordVersion &version : loop ? ArrayRef(loop->versions) : ArrayRef<WordVersion>()) {
      out << "version for " << version.bits << " bits:";
      llvm::ListSeparator comma(",");
      for (VarId variable : version.entry.variables())
        if (version.entry[variable] != wordsOf(loop->code[variable]))
          out << comma << ' ' << loop->code[variable].name << " in "
              << toString(version.entry[variable]);
      out << '\n';
      core::printBody(loop->code, source, out,
                      [&](const Stmt &part) { return describe(part, *loop, version.facts); });
    }
  });
}

} // namespace imp::transforms
