#include "Symbolic/Reshape.h"

#include "imp/Core/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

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

core::Program reshape(core::Program program, Reshaping reshaping) {
  if (reshaping != Reshaping::None)
    reshapeWithin(program.body, reshaping);
  return program;
}

} // namespace imp::verify
