// Terms as phrases. Long ones get a name and a line in a legend, as in a lecture note, and what
// is still too long is cut off; either way, no phrase grows with the program.
#pragma once

#include "Phrase.h"

#include "imp/Semantics/SmallStep.h"

#include "llvm/ADT/DenseMap.h"

namespace imp::explain {

/// The widths past which a term is named.
struct NamingWidths {
  size_t loop;
  size_t other;
};

class TermPrinter {
public:
  TermPrinter(PrintOptions printing, Limits limits) : limits(limits), printing(printing) {}

  /// Names those of the given terms that are too wide. Each must come after its parts.
  void nameLongTerms(const Overlay &tree, ArrayRef<ExprId> exprs, ArrayRef<StmtId> stmts,
                     NamingWidths widths);
  /// Names those of the formulas that are wider than `width`, in their order.
  void nameLongAssertions(const Overlay &tree, ArrayRef<ExprId> assertions, size_t width);
  ArrayRef<Definition> legend() const { return definitions; }

  Phrase phrase(const Overlay &tree, ExprId expr) const;
  Phrase phrase(const Overlay &tree, StmtId stmt) const;
  /// With its redex marked. The limit on columns counts from there, in both directions.
  Phrase phrase(const Overlay &tree, const Residual &term) const;

  const Limits limits;
  /// Parts that lie deeper than this become `…`.
  size_t maxLevels = SIZE_MAX;

private:
  class Sink;

  template <class Id>
  Phrase spellOut(const Overlay &tree, Id id) const;
  template <class Id>
  void number(const Overlay &tree, StringRef letter, std::vector<Id> &ids);
  static Token unusedName(const Overlay &tree, StringRef letter, size_t index, size_t count);

  /// Tells expressions from statements.
  static uint64_t keyOf(ExprId id) { return uint64_t{indexOf(id)} * 2; }
  static uint64_t keyOf(StmtId id) { return uint64_t{indexOf(id)} * 2 + 1; }

  PrintOptions printing;
  llvm::DenseMap<uint64_t, Token> names;
  std::vector<Definition> definitions;
};

} // namespace imp::explain
