#include "Symbolic/Reshape.h"

#include "imp/Core/Effects.h"
#include "imp/Core/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// Gives the statements that stand for the loop.
static core::Block closeLoop(core::Program &program, core::Routine routine, core::Stmt stmt) {
  core::Loop &loop = *stmt.as<core::Loop>();
  core::Block before = loop.startsInBody ? core::Block() : loop.prelude;
  llvm::append_range(loop.body, std::exchange(loop.prelude, {}));
  auto labels = core::effectsOf(stmt).exits;
  core::If after;
  if (!labels.empty()) {
    core::ExprFactory make{.place = stmt.range};
    VarId flag =
        program.add({.name = "loop.left", .role = core::Role::Temporary, .owner = routine});
    auto set = [&](size_t value) {
      return core::Stmt{core::Assign{{{flag, make.number(value)}}}, stmt.range};
    };
    auto is = [&](size_t value) {
      return compare(make.variable(flag), Comparison::Eq, make.number(value));
    };
    core::Label end = program.addLabel();
    core::walk(loop.body, [&](core::Stmt &inner) {
      const auto *exit = inner.as<core::Exit>();
      if (size_t place = exit ? llvm::find(labels, exit->label) - labels.begin() : labels.size();
          place < labels.size())
        inner.node = core::If{{}, {set(place + 1), {core::Exit{end}, inner.range}}};
    });
    loop.body = {{core::Scope{end, std::move(loop.body)}, stmt.range}};
    loop.guard = core::allOf({is(0), std::move(loop.guard)});
    before.push_back(set(0));
    for (auto [place, label] : llvm::enumerate(labels))
      after.arms.push_back({is(place + 1), {{core::Exit{label}, stmt.range}}});
  }
  SourceRange range = stmt.range;
  before.push_back(std::move(stmt));
  if (!after.arms.empty())
    before.push_back({std::move(after), range});
  return before;
}

static void closeLoopsWithin(core::Program &program, core::Routine routine, core::Block &block) {
  for (core::Stmt &stmt : std::exchange(block, {})) {
    forEachBlock(stmt, [&](core::Block &inner) { closeLoopsWithin(program, routine, inner); });
    if (stmt.as<core::Loop>())
      llvm::append_range(block, closeLoop(program, routine, std::move(stmt)));
    else
      block.push_back(std::move(stmt));
  }
}

void closeLoops(core::Program &program) {
  forEachRoutine(program, [&](core::Routine routine, core::Block &body) {
    closeLoopsWithin(program, routine, body);
  });
}

static void reshapeWithin(core::Block &block, Reshaping reshaping) {
  for (core::Stmt &stmt : std::exchange(block, {})) {
    auto *loop = stmt.as<core::Loop>();
    if (!loop) {
      forEachBlock(stmt, [&](core::Block &inner) { reshapeWithin(inner, reshaping); });
      block.push_back(std::move(stmt));
      continue;
    }
    if (std::exchange(loop->startsInBody, false))
      llvm::append_range(block, loop->body);
    stmt.isSynthetic = true;
    core::Stmt once{core::If{{{loop->guard, loop->body}}}, stmt.range};
    if (reshaping == Reshaping::Peel) {
      once.as<core::If>()->arms[0].body.push_back(std::move(stmt));
      block.push_back(std::move(once));
    } else {
      loop->body.push_back(std::move(once));
      block.push_back(std::move(stmt));
    }
  }
}

Lowered reshape(Lowered program, Reshaping reshaping) {
  if (reshaping != Reshaping::None)
    reshapeWithin(program.body, reshaping);
  return program;
}

} // namespace imp::verify
