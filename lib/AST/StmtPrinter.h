// Printing statements on one line. `else` is always printed, so none can dangle.
#pragma once

#include "ExprPrinter.h"

#include "imp/AST/PrinterParts.h"

namespace imp::printing {

class StmtPrinter : public ExprPrinter {
public:
  using ExprPrinter::ExprPrinter;

  /// A statement where a sequence may stand bare.
  void statement(StmtId id);
  void declaration(ArrayRef<Declared> names, std::optional<StmtId> initialiser);
  void head(const For &loop);
  void head(const Procedure &procedure);

private:
  // StmtPrinter.cpp
  void inFull(StmtId id);
  void bracketed(StmtId id);
  void bracketedIf(bool needsBrackets, StmtId id);
  /// Whether it ends in a statement, which what follows might seem to be part of.
  bool endsInBody(StmtId id) const;
  /// A body.
  void single(StmtId id);
  /// A statement before a `;`.
  void leading(StmtId id);
  /// A statement beside `[]`, or before `catch`.
  void closed(StmtId id);
  void separator();
  void values(ArrayRef<Binding> bindings);
  void targets(ArrayRef<Binding> bindings);
  void write(const Skip & /*skip*/);
  void write(const Abort & /*abort*/);
  void write(const Invalid & /*invalid*/);
  void write(const Assign &assign);
  void write(const Test &test);
  void write(const Sequence &sequence);
  void alternatives(const If &choice);
  void write(const If &conditional);
  void write(const While &loop);
  void write(const Repeat &repeat);
  void write(const Print &print);
  void write(const For &loop);
  void write(const Block &block);
  void write(const Invoke &invoke);
  void write(const Return &exit);
  void write(const Jump &jump);
  void write(const Throw &raise);
  void write(const Try &attempt);

  // Heads.cpp
  void declarators(ArrayRef<Declared> names, std::optional<StmtId> initialiser, StringRef sign);
  void type(Shape shape);
  void typeAfterColon(std::optional<Shape> shape);
  void typed(VarId id, std::optional<Shape> shape);
  /// A type or a mode would also hold for its neighbours, so each that differs has its own.
  void parameters(ArrayRef<Parameter> list);
  void results(const Procedure &procedure);
  void define(const Procedure &procedure);
  /// The statements of a block, with its declarations among them.
  void contents(const Block &block);
  /// The start or the step: one declaration, or assignments and calls, with commas between them.
  void headPart(ArrayRef<Declared> names, StmtId part);
  void generalHead(ArrayRef<Declared> names, std::optional<StmtId> start, const While &loop);
  void countingHead(const For &loop, ArrayRef<Binding> start, const While &turns);

  bool isInHead = false; ///< Of a `for`, where no statement starts with a keyword.
};

} // namespace imp::printing
