// The tree of a program as JSON, for tools that would otherwise have to parse IMP.
// docs/commands.md gives the format.
#pragma once

#include "imp/AST/AST.h"

namespace imp {

std::string toJson(const Program &program);

} // namespace imp
