// How the process ends when no command can say: without memory, on a fault, or with its
// output unwritten.
#pragma once

#include "imp/Support/Failure.h"

namespace imp::tool {

/// Makes a failed allocation exit 3, and a fault exit 70, each with a message.
void installLastResorts();

/// Gives `code`, unless standard output could not be written.
int finishStreams(ExitCode code);

} // namespace imp::tool
