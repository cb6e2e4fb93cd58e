// The C side of an object made with --entry.
#pragma once

#include "imp/AST/AST.h"

namespace imp::native {

/// Fails unless `entry` can name a function in C and C++, beside the runtime.
llvm::Error checkEntryName(StringRef entry);

std::string makeHeader(const Program &program, StringRef entry);

} // namespace imp::native
