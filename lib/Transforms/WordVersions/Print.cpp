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

static std::string describe(const Stmt &stmt, const WordCode &words, const LoopFacts &facts) {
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
    notes.push_back("tests " + words.code[test.variable].name + " in " + toString(test.range));
  for (VarId divisor : own.divisors)
    notes.push_back("reciprocal of " + words.code[divisor].name);
  for (VarId sum : own.halfWordSums)
    notes.push_back("32-bit sum " + words.code[sum].name);
  if (own.selects)
    notes.emplace_back("select");
  if (own.likely)
    notes.emplace_back(*own.likely ? "likely" : "unlikely");
  return llvm::join(notes, ", ");
}

static void printVersions(const core::Program &program, const WordCode &words,
                          const SourceFile &source, llvm::raw_ostream &out) {
  core::Program code = {words.code.variables};
  for (const core::Procedure &procedure :
       words.hasCalls ? ArrayRef(program.procedures) : ArrayRef<core::Procedure>())
    code.procedures.push_back({procedure.name});
  for (const WordVersion &version : words.versions) {
    out << "version" << (words.procedure ? " of " + program[*words.procedure].name : "") << " for "
        << version.guess.bits
        << (version.guess.isSigned && version.guess.bits < 64 ? " signed" : "") << " bits:";
    llvm::ListSeparator comma(",");
    for (VarId variable : version.entry.variables())
      if (!rangeOf(code[variable]).within(version.entry[variable]))
        out << comma << ' ' << code[variable].name << " in " << toString(version.entry[variable]);
    out << '\n';
    printBlock(code, words.code.body, source, out,
               [&](const Stmt &part) { return describe(part, words, version.facts); });
  }
}

void WordVersions::print(const SourceFile &source, llvm::raw_ostream &out) {
  forEachRoutine(program, [&](core::Routine routine, const core::Block &body) {
    if (const WordCode *words = routine && !body.empty() ? find(*routine) : nullptr)
      printVersions(program, *words, source, out);
    walk(body, [&](const Stmt &stmt) {
      if (const WordCode *words = stmt.as<core::Loop>() ? find(stmt, routine) : nullptr)
        printVersions(program, *words, source, out);
    });
  });
}

} // namespace imp::transforms
