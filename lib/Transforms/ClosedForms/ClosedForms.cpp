#include "StmtBuilder.h"

#include "imp/Core/Effects.h"
#include "imp/Core/Walk.h"
#include "imp/Transforms/Passes.h"

namespace imp::transforms {

namespace {
struct Shortcut {
  core::Stmt stmt;
  bool isComplete;
};
} // namespace

/// By the id of the loop.
using Shortcuts = std::map<uint32_t, Shortcut>;

/// A `repeat` needs a copy of its body before its shortcut. Only the innermost ones get that,
/// lest the code double at each level. Gives whether `block` has a `repeat`.
static bool insertShortcuts(Block &block, Shortcuts &shortcuts, size_t &count) {
  bool hasRepeat = false;
  for (core::Stmt &stmt : std::exchange(block, {})) {
    bool holdsRepeat = false;
    forEachBlock(stmt,
                 [&](Block &inner) { holdsRepeat |= insertShortcuts(inner, shortcuts, count); });
    auto *loop = stmt.as<core::Loop>();
    hasRepeat |= holdsRepeat || (loop && loop->startsInBody);
    if (auto found = shortcuts.find(stmt.id);
        found != shortcuts.end() && !(loop->startsInBody && holdsRepeat)) {
      if (std::exchange(loop->startsInBody, false))
        llvm::append_range(block, loop->body);
      block.push_back(std::move(found->second.stmt));
      loop->isSummarised = found->second.isComplete;
      loop->hasShortcut = true;
      ++count;
    }
    block.push_back(std::move(stmt));
  }
  return hasRepeat;
}

ClosedForms addClosedForms(core::Program &program, const ClosedFormOptions &options) {
  program.number();
  Summarizer summarizer(program, {options.meaning, options.countsGas});
  ScratchVariables scratch(program);
  Shortcuts shortcuts;
  ClosedForms result;
  auto planShortcut = [&](const core::Stmt &stmt) {
    const auto *loop = stmt.as<core::Loop>();
    if (!loop)
      return;
    Plan plan = makePlan(summarizer, summarizer.summarize(*loop));
    if (plan.jumps.empty()) {
      if (options.wantsRemarks)
        result.remarks.push_back({stmt.range, "no closed form: " + plan.obstacle});
      return;
    }
    if (options.eager)
      plan.gate = {Constraints()};
    StmtBuilder builder(summarizer.algebra, {options.meaning.divMode, stmt.range}, scratch);
    // The paths through an inner loop need not cover all states.
    bool isComplete =
        summarizer.summarize(*loop).obstacle.empty() && !effectsOf(loop->body).hasLoop;
    shortcuts.emplace(stmt.id, Shortcut{writeShortcut(summarizer, builder, plan), isComplete});
    if (options.wantsRemarks)
      result.remarks.push_back({stmt.range, "closed form: " + describe(summarizer, builder, plan)});
  };
  forEachRoutine(program, [&](core::Routine routine, const Block &body) {
    scratch.routine = routine;
    walk(body, planShortcut);
  });
  forEachRoutine(
      program, [&](core::Routine, Block &body) { insertShortcuts(body, shortcuts, result.count); });
  return result;
}

} // namespace imp::transforms
