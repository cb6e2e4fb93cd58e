// What `imp eval` shares with the prover, which takes over for a formula with quantifiers.
#pragma once

#include "imp/Driver/Loading.h"

namespace imp::driver {

/// An expression, and the file of --with. That is read as one text with the expression at its end.
class Question {
public:
  /// Prints the errors. `options` gets the file's own flags.
  static llvm::Expected<Question> read(SourceFile expression, std::optional<SourceFile> file,
                                       SourceOptions &options, ArrayRef<std::string> inputs,
                                       const Streams &io);

  /// Each goes with the text that it is in.
  void print(const Diagnostics &found, const Streams &io) const;
  llvm::Expected<Configuration> loadState(ArrayRef<std::string> inputs, const Meaning &meaning);
  /// The text that has this place, and the place in it.
  std::pair<const SourceFile &, SourceRange> locate(SourceRange range) const;

  SourceFile expression;
  std::optional<SourceFile> file;
  Program program;
  ExprId root{};
  /// The warnings so far.
  Diagnostics diagnostics;
  /// Where the expression begins in the one text.
  uint32_t offset = 0;
};

} // namespace imp::driver
