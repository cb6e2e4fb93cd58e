// The recursive-descent parser: what its files call in each other. Each production stands above
// its function. Whatever may be long is read by a loop, so the nesting limit bounds the recursion.
// A `refuse` function gives true if it found its construct at the next token.
#pragma once

#include "ParseContext.h"

namespace imp::syntax {

using Clauses = llvm::SmallVector<Clause, 0>;

/// A list of statements while it is being read.
struct Items {
  llvm::SmallVector<StmtId, 4> items;
  Clauses pending; ///< Assertions that wait for the next statement.
  // What makes it a Block.
  llvm::SmallVector<Declared, 0> names;
  llvm::SmallVector<ProcedureId, 0> procedures;
};

/// A type as it is written. Pascal's and C's give an array's lengths too.
struct WrittenType {
  std::optional<Shape> shape; ///< None for `void`.
  llvm::SmallVector<ExprId, 1> lengths;
  bool hasElement = false; ///< Not so in `array a[n]`, which leaves that to inference.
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
ExprId parseValue(ParseContext &in);
ExprId parseOperand(ParseContext &in);
ExprId addBinary(ParseContext &in, ExprId left, Link link, SourceRange range);
ExprId addVariable(ParseContext &in, SourceRange name);

// Operands.cpp
void parseIndices(ParseContext &in, llvm::SmallVectorImpl<ExprId> &indices);
ExprId parseSelectors(ParseContext &in, ExprId variable);
ExprId parsePostfix(ParseContext &in, ExprId operand, uint32_t begin);
ExprId parseCall(ParseContext &in);
ExprId parseList(ParseContext &in);
ExprId parseNewArray(ParseContext &in);
ExprId addNewArray(ParseContext &in, bool isTruth, ArrayRef<ExprId> lengths, SourceRange range);
ExprId parseConditional(ParseContext &in);
ExprId parseQuery(ParseContext &in, ExprId guard, uint32_t begin);
bool mayHaveEffects(ParseContext &in, ExprId root);
void reportCaret(ParseContext &in, SourceRange caret);

// Assignments.cpp
StmtId parseAssignment(ParseContext &in);
StmtId parseTargets(ParseContext &in);
StmtId parseCallStatement(ParseContext &in);
StmtId addAssign(ParseContext &in, ArrayRef<Binding> bindings, uint32_t begin);

// Declarations.cpp
WrittenType parseType(ParseContext &in);
void parseDimensionsOfName(ParseContext &in, WrittenType &type);
bool atDeclaration(ParseContext &in);
void parseDeclaration(ParseContext &in, Items &block, bool isLocal = false);

// Procedures.cpp
void parseProcedure(ParseContext &in, Items &block);
void parseGlobal(ParseContext &in, Items &block);
void settleDividers(ParseContext &in);

// Main.cpp
void makeMainTheProgram(ParseContext &in);

// ForLoops.cpp
StmtId parseFor(ParseContext &in);

// Jumps.cpp
StmtId parseJump(ParseContext &in);
StmtId parseTry(ParseContext &in);
StmtId parseChoice(ParseContext &in, StmtId first);

// Statements.cpp
void parseItems(ParseContext &in, Items &block);
void parseItem(ParseContext &in, Items &block);
void append(ParseContext &in, Items &block, StmtId stmt);
StmtId finish(ParseContext &in, Items &block);
StmtId addSkip(ParseContext &in);
StmtId addInvalidStatement(ParseContext &in, uint32_t begin);
StmtId parseStatement(ParseContext &in);
StmtId parseGroup(ParseContext &in);
StmtId parseGroup(ParseContext &in, Items &block);

// ControlFlow.cpp
StmtId parseIf(ParseContext &in);
StmtId parseWhile(ParseContext &in);
StmtId parseRepeat(ParseContext &in);
ExprId parseGuard(ParseContext &in);
StmtId parseLongBody(ParseContext &in);
StmtId parseShortBody(ParseContext &in, Head head);
StmtId parseLoopBody(ParseContext &in, Head head, Clauses &clauses);

// Specifications.cpp
Clause parseClause(ParseContext &in, Claim claim);
void parseContractClause(ParseContext &in);
void parseLoopClauses(ParseContext &in, Clauses &clauses);
bool parseLooseClauses(ParseContext &in);
ExprId parseClaimed(ParseContext &in, Claim claim);
void parseAssertions(ParseContext &in, Items &block, unsigned leastIndent = 0);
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
void parseIndented(ParseContext &in, Items &block, Head head);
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
bool refusePointer(ParseContext &in);
void refuseType(ParseContext &in);
bool refuseCall(ParseContext &in);
bool refuseBraceComment(ParseContext &in);
void refuseLocal(ParseContext &in, SourceRange range);

} // namespace imp::syntax
