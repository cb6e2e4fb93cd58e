// The recursive-descent parser: what its files call in each other. Each production stands above
// its function. Whatever may be long is read by a loop, so the nesting limit bounds the recursion.
// A `refuse` function gives true if it found its construct at the next token.
#pragma once

#include "ParseContext.h"

namespace imp::syntax {

using Clauses = llvm::SmallVector<Clause, 0>;

/// A list of statements while it is being read.
struct Block {
  llvm::SmallVector<StmtId, 4> items;
  Clauses pending; ///< Assertions that wait for the next statement.
};

/// Why the last body of a loop or a conditional may seem to be more than one statement.
struct Reach {
  bool opensGroup = false;    ///< `(while b do S1; S2)`
  bool hasLongBranch = false; ///< `if b then S1; S2 else S3; S4`
};

/// The operator of a binary token or of a compound assignment.
BinaryOp operatorOf(Tok kind);

// Expressions.cpp
ExprId parseNumber(ParseContext &in);
ExprId parseFormula(ParseContext &in);
ExprId parseExpr(ParseContext &in, Precedence loosest = Precedence::Iff);

// Statements.cpp
void parseItems(ParseContext &in, Block &block);
void parseItem(ParseContext &in, Block &block);
void append(ParseContext &in, Block &block, StmtId stmt);
StmtId finish(ParseContext &in, Block &block);
StmtId addSkip(ParseContext &in);
StmtId parseGroup(ParseContext &in);

// ControlFlow.cpp
StmtId parseIf(ParseContext &in);
StmtId parseWhile(ParseContext &in);
StmtId parseRepeat(ParseContext &in);

// Specifications.cpp
void parseContractClause(ParseContext &in);
void parseLoopClauses(ParseContext &in, Clauses &clauses);
ExprId parseClaimed(ParseContext &in, Claim claim);
void parseAssertions(ParseContext &in, Block &block, unsigned leastIndent = 0);
void reportAssertionAsBody(ParseContext &in, size_t open);

// Closers.cpp
bool parseBodyWord(ParseContext &in, Tok word);
void parseCloser(ParseContext &in, const Closers &closers, Head opener, bool inChain);
bool expectClosing(ParseContext &in, Tok kind, const Twine &spelling, Head opener,
                   const Twine &hint = "");
void expectBracket(ParseContext &in, size_t opener);
void reportStray(ParseContext &in);

// Layout.cpp
const Token &followingStatement(ParseContext &in);
void parseIndented(ParseContext &in, Block &block, Head head);
void checkLayout(ParseContext &in, Head head, size_t body);
void checkApparentBody(ParseContext &in, size_t first, Reach reach);

// SyntaxErrors.cpp
void expected(ParseContext &in, const Twine &what, const Twine &hint = "",
              DiagnosticName name = "expected-token");
ExprId expectedOperand(ParseContext &in);
void expectedSeparator(ParseContext &in);
void reportBadStart(ParseContext &in);
bool correctKeyword(ParseContext &in, ArrayRef<Tok> wanted);
bool correctStatementWord(ParseContext &in);
void recover(ParseContext &in, size_t start);
bool refuseAssignmentSign(ParseContext &in);
ExprId requireNumber(ParseContext &in, ExprId expr);
ExprId requireFormula(ParseContext &in, ExprId expr);

// Unsupported.cpp
bool refuseToken(ParseContext &in);
bool isForeignWord(ParseContext &in);
bool refuseWord(ParseContext &in);
bool refuseParallel(ParseContext &in);
bool refuseOperand(ParseContext &in);
bool refuseNot(ParseContext &in);
bool refuseAfterOperand(ParseContext &in);
bool refuseCall(ParseContext &in);
bool refuseBraceComment(ParseContext &in);
void refuseLocal(ParseContext &in, SourceRange range);

} // namespace imp::syntax
