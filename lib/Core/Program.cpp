#include "imp/Core/Program.h"

#include "imp/Core/Walk.h"

namespace imp::core {

uint32_t Program::number() {
  uint32_t count = 0;
  walk(body, [&](Stmt &stmt) { stmt.id = count++; });
  return count;
}

} // namespace imp::core
