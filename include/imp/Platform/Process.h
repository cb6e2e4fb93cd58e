// This process: how it ends when no command can say, and what it can ask of the system.
#pragma once

#include "imp/Support/Basics.h"
#include "imp/Support/Failure.h"

#include <optional>

namespace imp {

/// Makes a failed allocation exit 3, and a crash exit 70, each with a message. `onNoMemory` is
/// called first, and may end the process in its own words.
void installLastResorts(void (*onNoMemory)());

/// Reports a lack of memory, as a failed allocation would, unless this much more can be mapped.
void requireMemory(size_t bytes);

/// Under a limit on the address space, grows the stack now to what the nesting limit needs.
void reserveStack();

/// Replaces this process by the program `words[0]`, and returns only if that cannot start.
/// `input`, if given, becomes the whole of standard input.
std::error_code replaceProcess(ArrayRef<std::string> words, std::optional<StringRef> input);

int processId();

/// The processor time that this process and its finished children have used.
double processorSeconds();

bool isInputTerminal();

/// What has arrived on standard input, which is "" if nothing does in time. Nothing at its end.
std::optional<std::string> receiveInput(std::optional<double> seconds);

/// 0 unless standard output is a terminal.
size_t terminalColumns();

/// Whether the system's C library, or its mathematical library, defines this symbol.
bool isInCLibrary(StringRef name);

} // namespace imp
