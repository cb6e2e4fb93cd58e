// Every body gets a closer, so the output reads the same under any --bodies and needs brackets
// only for a sequence that is grouped to the left. Expressions, simple statements and heads are
// the printer's.
#pragma once

#include "CodeSink.h"
#include "SourceWriter.h"

#include "imp/AST/PrinterParts.h"

#include "llvm/ADT/DenseMap.h"

namespace imp::formatting {

inline bool hasAssertions(const Stmt &stmt) { return !stmt.before.empty() || !stmt.after.empty(); }

/// The skip that stands for no text at all.
inline bool isEmpty(const Stmt &stmt) {
  return stmt.as<Skip>() && stmt.range.begin == stmt.range.end && !hasAssertions(stmt);
}

class Layout {
public:
  Layout(const Program &program, StringRef source, const Trivia &trivia, Style style);

  std::string run();

  /// The contract of the program is written as assertions.
  bool isOutline = false;

private:
  std::string keyword(StringRef word) const { return spellKeyword(program, word); }

  /// The text that `write` gives to a sink.
  std::string printed(llvm::function_ref<void(PrintSink &)> write) const {
    CodeSink sink(tree, style);
    write(sink);
    return std::move(sink.text);
  }

  template <class Id>
  std::string code(Id id) const {
    return printed([&](PrintSink &sink) { print(tree, id, sink, {style}); });
  }
  template <class Node>
  std::string head(const Node &node) const {
    return printed([&](PrintSink &sink) { printHead(tree, node, sink, {style}); });
  }
  std::string guard(ExprId id) const {
    return printed([&](PrintSink &sink) { printGuard(tree, id, sink, {style}); });
  }
  std::string declaration(ArrayRef<Declared> names, std::optional<StmtId> initialiser) const {
    return printed(
        [&](PrintSink &sink) { printDeclaration(tree, names, initialiser, sink, {style}); });
  }

  // Formatter.cpp: the file and its scopes

  /// What is still to be declared, between the statements at one depth.
  struct Scope {
    PendingDeclarations pending;
    ArrayRef<Declaration> ofState;
    unsigned depth = 0;
  };

  bool isInMain(SourceRange range) const;
  void programText(ArrayRef<StmtId> statements);
  void aroundMain(ArrayRef<ProcedureId> outermost);
  void mainProcedure(ArrayRef<StmtId> statements);
  void declarationsBefore(uint32_t offset);
  void declare(const Declaration &declaration);
  void define(const Procedure &procedure);
  void open(ArrayRef<Clause> clauses, StringRef opener);
  void globals(const Procedure &procedure);
  void contents(const Block &block);

  // Clauses.cpp

  bool needsBraces(const Clause &clause) const;
  bool isInBraces(const Clause &clause) const;
  void formulaInBraces(const Clause &clause, StringRef sign);
  void braces(const Clause &clause);
  void wordClause(const Clause &clause);
  void contractClause(const Clause &clause);
  void assertions(ArrayRef<Clause> clauses);
  void headClauses(ArrayRef<Clause> clauses);

  // Statements.cpp

  bool isRead(const Stmt &stmt) const;
  uint32_t dividerAfter(SourceRange range) const;
  uint32_t endOfBody(StmtId body, uint32_t end) const;
  uint32_t endOfBodyBefore(StmtId body, uint32_t next) const;
  void indented(uint32_t end, llvm::function_ref<void()> writeLines);
  void block(StmtId body, uint32_t end);
  void blockContents(StmtId body, uint32_t end);
  void statement(StmtId id, StringRef separator);
  void items(ArrayRef<StmtId> list);
  void start(StmtId id, const llvm::Twine &text);
  llvm::SmallVector<StringRef> variablesRead(const Sequence &sequence) const;
  uint32_t branchBeforeElse(StmtId body);
  void alternatives(const If &choice, StmtId id);
  void firstBlock(const Block &local, StmtId id);
  void loopBody(const While &loop, StmtId id);
  void write(const OneOf<Skip, Abort, Assign, Test, Print, Invoke, Return, Jump, Throw> auto &,
             StmtId id) {
    start(id, code(id));
  }
  void write(const Invalid &, StmtId id) { start(id, code(id)); }
  void write(const Sequence &sequence, StmtId id);
  void write(const If &outermost, StmtId id);
  void write(const While &loop, StmtId id);
  void write(const Repeat &repeat, StmtId id);
  void write(const For &loop, StmtId id);
  void write(const Block &local, StmtId id);
  void write(const Try &attempt, StmtId id);

  const Program &program;
  Overlay tree;
  StringRef source;
  const Trivia &trivia;
  Style style;
  Scope scope;
  syntax::SourceWriter out;
  llvm::DenseMap<ExprId, const Clause *> conclusions; ///< By their premises.
  size_t endOfChain = 0;                              ///< In the output.
  unsigned depth = 0;
  bool assigns = false;
  bool hasBegun = false; ///< A statement or an assertion has been written.
  bool hasStatement = false;
  bool endsInAssertion = false;
};

} // namespace imp::formatting
