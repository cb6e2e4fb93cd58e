#include "imp/Summary/ClosedForms.h"

#include "StmtBuilder.h"

#include "imp/AST/Walk.h"

namespace imp {

ClosedForms findClosedForms(Program &program, const ClosedFormOptions &options) {
  std::vector<StmtId> loops;
  walk(program, program.body, [&](StmtId id) {
    if (program[id].as<While>() && !program[id].synthetic)
      loops.push_back(id);
  });

  Summarizer summarizer(program, {options.meaning, options.countsGas});
  Scratch scratch(program);
  ClosedForms result;
  for (StmtId loop : loops) {
    Plan plan = makePlan(summarizer, summarizer.summarize(loop));
    SourceRange range = program[loop].range;
    if (plan.jumps.empty()) {
      if (options.wantsRemarks)
        result.remarks.push_back({range, "no closed form: " + plan.obstacle});
      continue;
    }
    if (options.eager)
      plan.gate = {Conditions()};
    StmtBuilder builder(program, summarizer.algebra, scratch, range);
    result.replacements.emplace(loop, writeReplacement(summarizer, builder, plan, loop));
    if (options.wantsRemarks)
      result.remarks.push_back({range, "closed form: " + describe(summarizer, builder, plan)});
  }
  return result;
}

} // namespace imp
