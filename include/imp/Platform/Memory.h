// Asking for memory ahead of time, where a lack of it would show as a crash.
#pragma once

#include <cstddef>

namespace imp {

/// Reports a lack of memory, as a failed allocation would, unless this much more can be mapped.
void requireMemory(size_t bytes);

/// Under a limit on the address space, grows the stack now to what the nesting limit needs.
void reserveStack();

} // namespace imp
