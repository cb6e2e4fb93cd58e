// What a source says that the tree does not, for the formatter.
#pragma once

#include "imp/AST/AST.h"

namespace imp {

/// Each list is in source order.
struct SourceNotes {
  struct Declaration {
    SourceRange range;
    std::vector<VarId> variables;
  };
  std::vector<SourceRange> comments;
  std::vector<Declaration> declarations;
  /// The offsets of the `else`, `elif` and `until` that end a body, and the `do` that ends clauses.
  std::vector<uint32_t> dividers;
  /// The offsets of the words that close conditionals.
  std::vector<uint32_t> closers;
  /// The name and parameters of a `program` wrapper.
  std::optional<SourceRange> title;
};

} // namespace imp
