// Located errors and warnings, collected first and printed together.
#pragma once

#include "imp/Source/SourceFile.h"

namespace imp {

enum class Severity : uint8_t { Error, Warning, Note };

struct Diagnostic {
  Severity severity = Severity::Error;
  SourceRange range;
  std::string message;
  std::string hint;
};

class Diagnostics {
public:
  void add(Diagnostic diagnostic) { list.push_back(std::move(diagnostic)); }
  void error(SourceRange range, const llvm::Twine &message, const llvm::Twine &hint = "");
  void warning(SourceRange range, const llvm::Twine &message, const llvm::Twine &hint = "");
  /// A second place that explains the diagnostic before it.
  void note(SourceRange range, const llvm::Twine &message);

  bool hasErrors() const;
  ArrayRef<Diagnostic> all() const { return list; }

  /// In colour when `out` is a terminal and NO_COLOR is unset.
  void print(const SourceFile &source, llvm::raw_ostream &out) const;

private:
  std::vector<Diagnostic> list;
};

} // namespace imp
