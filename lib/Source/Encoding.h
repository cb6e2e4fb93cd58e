// Turning a file's bytes into text.
#pragma once

#include "imp/Support/Basics.h"

#include <optional>
#include <string>

namespace imp::syntax {

/// UTF-8 with LF line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252. Nothing if it is no text.
std::optional<std::string> decode(StringRef bytes);

} // namespace imp::syntax
