#include "Preparation.h"

#include "imp/AST/Walk.h"

namespace imp::native {

/// A `repeat` whose loop is replaced needs its body twice. That is done for innermost ones only,
/// lest the code double at each level. Gives whether there is a `repeat` in `id`.
static bool expandRepeats(Program &program, StmtId id, std::map<StmtId, StmtId> &replacements) {
  bool holdsRepeat = false;
  forEachChild(program[id],
               [&](StmtId child) { holdsRepeat |= expandRepeats(program, child, replacements); });
  const auto *repeat = program[id].as<Repeat>();
  if (!repeat)
    return holdsRepeat;
  if (holdsRepeat)
    replacements.erase(repeat->loop);
  else if (replacements.contains(repeat->loop))
    program[id].node = Sequence{program.keep<StmtId>({repeat->body, repeat->loop})};
  return true;
}

Preparation prepare(Program &program, const CompileOptions &options, TimeReport &times) {
  Preparation result{.lowering = {.plan = {.meaning = options.meaning,
                                           .countsGas = options.countsGas(),
                                           .narrows = options.optLevel >= 2,
                                           .firstScratch = program.variableCount()},
                                  .wordVersions = options.optLevel >= 1}};
  if (options.optLevel < 2 || !options.closedForms)
    return result;
  times.time("closed forms", [&] {
    ClosedForms found = findClosedForms(program, {.meaning = options.meaning,
                                                  .countsGas = options.countsGas(),
                                                  .wantsRemarks = options.remarks});
    expandRepeats(program, program.body, found.replacements);
    for (auto [loop, replacement] : found.replacements)
      program[loop] = program[replacement];
    result.closedForms = found.replacements.size();
    result.remarks = std::move(found.remarks);
  });
  return result;
}

ImageOptions imageOptionsOf(const CompileOptions &options) {
  return {.meaning = options.meaning, .gas = options.gas, .showGas = options.showGas};
}

} // namespace imp::native
