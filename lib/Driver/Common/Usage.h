// Laying out help, and hints for a mistyped command line. packaging/ makes the man page and the
// shells' completions from the help, so it depends on this layout.
#pragma once

#include "imp/Support/Basics.h"

#include "llvm/Support/raw_ostream.h"

namespace imp::driver {

inline constexpr size_t helpWidth = 80;

/// A term, and its description wrapped in a second column.
void printEntry(StringRef term, StringRef description, llvm::raw_ostream &out);

void printExamples(StringRef lines, llvm::raw_ostream &out);

/// `; did you mean ...?` for the nearest of `names`, if one is near.
std::string suggest(StringRef word, ArrayRef<StringRef> names);

} // namespace imp::driver
