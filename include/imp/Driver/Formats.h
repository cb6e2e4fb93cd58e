// The options that choose how a tree or a trace is written, and where to.
#pragma once

#include "imp/Driver/Command.h"
#include "imp/Explain/Explain.h"

namespace imp::driver {

struct FormatOptions {
  ExplainOptions explain;
  /// One of the command's formats, once settled.
  std::string format;
  std::vector<std::string> formats;
  bool json = false;
  std::string output = "-";
};

/// Declares --format.
void addFormatOption(Command &command, FormatOptions &options,
                     ArrayRef<std::string> otherFormats = {});

/// Declares --fragment and --width.
void addLatexOptions(Command &command, FormatOptions &options);

/// Chooses the format, by the flags or else by the name of the output, and refuses options that
/// contradict it.
llvm::Error settleFormat(FormatOptions &options);

/// Streams to standard output, or else writes the file whole.
llvm::Error streamOutput(StringRef path, const Streams &io,
                         llvm::function_ref<void(llvm::raw_ostream &)> write);

} // namespace imp::driver
