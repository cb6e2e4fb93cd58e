// Printing with minimal brackets. Each node is told how loose it may be where it stands, and
// brackets itself if it is looser.
#pragma once

#include "imp/AST/Printer.h"

namespace imp::printing {

/// Where an expression stands.
struct Place {
  Precedence loosest = Precedence::Iff;
  /// No operator follows, so a quantifier's body may run to the right.
  bool isLast = true;
  bool followsOperator = false;
  bool followsMinus = false;
  /// A keyword follows or precedes it, which a bare `if` would be confused with.
  bool isInHead = false;
};

class ExprPrinter {
public:
  ExprPrinter(const Overlay &tree, PrintSink &sink, const PrintOptions &options)
      : tree(tree), sink(sink), options(options) {}

  void expression(ExprId id, Place place = {});
  void guard(ExprId id);

protected:
  void space() { sink.write(Piece::Space, " "); }
  void symbol(StringRef text) { sink.write(Piece::Symbol, text); }
  void keyword(StringRef word) { sink.write(Piece::Keyword, spellKeyword(tree.program, word)); }
  void variable(VarId id) { sink.write(Piece::Variable, tree.program[id].name); }
  void opening(StringRef word);
  void infix(StringRef text);
  void inHead(ExprId id) { expression(id, {.isInHead = true}); }
  void list(ArrayRef<ExprId> items);

  template <class Item, class PrintOne>
  void commaSeparated(ArrayRef<Item> items, PrintOne printOne) {
    for (size_t i = 0; i < items.size() && !sink.isFull(); ++i) {
      if (i > 0) {
        symbol(",");
        space();
      }
      printOne(items[i]);
    }
  }

  const Overlay &tree;
  PrintSink &sink;
  const PrintOptions &options;

private:
  bool isUnicode() const { return options.style == Style::Unicode; }
  bool needsBrackets(const Expr &expr, Place place) const;
  void unbracketed(const Expr &expr, Place place);
  void chain(const Expr &expr, Place place);
  void quantifier(const Expr &expr);
  void openBuiltIn(StringRef name);
  void indices(ArrayRef<ExprId> operands);
  void access(const Expr &expr);
  void call(const Expr &expr);
};

/// `word`, in the first mix of cases that is free.
std::string spellApart(StringRef word, llvm::function_ref<bool(StringRef)> isTaken);

} // namespace imp::printing
