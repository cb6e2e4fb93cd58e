// A meaning as the command line spells it, for messages that show a command.
#pragma once

#include "imp/Support/Meaning.h"

#include <string>
#include <vector>

namespace imp {

/// Only those that differ from the defaults.
std::vector<std::string> meaningFlags(const Meaning &meaning);

} // namespace imp
