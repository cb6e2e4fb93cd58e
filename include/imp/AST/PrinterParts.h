// What the printer shares with the formatter, which lays out the bodies itself.
#pragma once

#include "imp/AST/Printer.h"

namespace imp {

/// The declarations and procedures of a scope that are still to be written. The tree holds them
/// beside the statements, and their offsets say where they stood among those.
class PendingDeclarations {
public:
  PendingDeclarations() = default;
  PendingDeclarations(ArrayRef<Declared> names, ArrayRef<ProcedureId> procedures)
      : names(names), procedures(procedures) {}

  /// The next run of names, or procedure, that ends by `offset`.
  std::optional<std::variant<ArrayRef<Declared>, ProcedureId>> takeBefore(const Program &program,
                                                                          uint32_t offset);
  /// The next names, if `stmt` is their initialiser; else none.
  ArrayRef<Declared> takeInitialised(const Stmt &stmt);

  bool empty() const { return names.empty() && procedures.empty(); }

private:
  ArrayRef<Declared> names;
  ArrayRef<ProcedureId> procedures;
};

/// The declarations of `locals`, for a tree that was not parsed and so has none.
std::vector<Declared> declarationsOf(const Program &program, ArrayRef<VarId> locals);

/// The top-level variables that a procedure's body would have to call `global`.
std::vector<VarId> findGlobals(const Program &program, const Procedure &procedure);

/// Whether it stands for `S1 [] S2`.
bool isChoice(const Overlay &tree, const If &conditional);

/// Whether it is the Block that evaluates the value of a `return` in `main`, and then halts.
bool isReturnOfMain(const Program &program, const Stmt &stmt);

StringRef wordOf(Jump::Kind kind);

/// `int`, `bool` or `int[][]`.
std::string spellType(const Program &program, Shape shape);

/// A condition after `if` or `while`.
void printGuard(const Overlay &tree, ExprId guard, PrintSink &sink, const PrintOptions &options);
/// `var x, y`, or `var x := a` with an initialiser.
void printDeclaration(const Overlay &tree, ArrayRef<Declared> names,
                      std::optional<StmtId> initialiser, PrintSink &sink,
                      const PrintOptions &options);
/// All before the clauses and `do`.
void printHead(const Overlay &tree, const For &loop, PrintSink &sink, const PrintOptions &options);
/// All before the contract and the body.
void printHead(const Overlay &tree, const Procedure &procedure, PrintSink &sink,
               const PrintOptions &options);

} // namespace imp
