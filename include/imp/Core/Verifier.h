// The check that runs after each pass.
#pragma once

#include "imp/Core/Program.h"

namespace imp::core {

/// Gives the first rule of Program.h or Expr.h that the program breaks, or "".
std::string findMalformation(const Program &program);

} // namespace imp::core
