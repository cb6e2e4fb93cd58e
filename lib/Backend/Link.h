// Makes an executable of an object, with the system's C compiler as the linker.
#pragma once

#include "imp/Support/Basics.h"
#include "imp/Support/Failure.h"

namespace imp::native {

/// Gives the executable's bytes. It needs no library but libc.
llvm::Expected<std::string> linkExecutable(ArrayRef<std::string> objects);

} // namespace imp::native
