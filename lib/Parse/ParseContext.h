// What the parser's functions share: the cursor, the tree so far, and the state of error recovery.
//
// Recovery is in panic mode. After `fail` the parser is `lost`: it reports nothing more and builds
// Invalid nodes, until a statement list or a guard finds a place to resume.
#pragma once

#include "Cursor.h"
#include "Notation.h"

#include "llvm/ADT/SetVector.h"

namespace imp::syntax {

using llvm::Twine;

/// A procedure while it is being read.
struct OpenProcedure {
  Procedure procedure;
  StringRef name;
  bool isPascal = false;
  bool sawStatement = false;
  size_t valueCount = 0; ///< Of its first `return` that has any.
  bool assignsOwnName = false;
  std::optional<SourceRange> resultTarget; ///< Where it first assigns to `result`.
};

/// A `;` among parameters or arguments, which has this many before it.
struct Divider {
  StringRef procedure;
  size_t position;
  SourceRange range;
};

struct ParseContext : Cursor {
  ParseContext(Tokens &tokens, const Notation &notation, const ParseOptions &options,
               Diagnostics &diagnostics);

  /// An error after which the parser still knows its place. False if it only follows from an
  /// earlier one, and so was not reported.
  bool error(DiagnosticName name, SourceRange range, const Twine &message, const Twine &hint = "");
  /// An error after which it is lost.
  bool fail(DiagnosticName name, SourceRange range, const Twine &message, const Twine &hint = "");
  /// Moves to the end of the text.
  void giveUp();
  void exceedNesting(SourceRange range);

  void noteStatement() {
    sawStatement = true;
    (procedure ? procedure->sawStatement : hasOwnStatements) = true;
  }
  SourceRange takeName();
  /// `part` is what could be read of the expression.
  ExprId addInvalid(SourceRange range, std::optional<ExprId> part = std::nullopt);
  bool isInvalid(ExprId id) const { return program[id].kind == ExprKind::Invalid; }
  /// Whether its syntax alone shows that it is no truth value.
  bool isNumber(ExprId id) const;
  bool isExtended() const { return tokens.isExtended; }
  StringRef spelling(SourceRange range) const { return tokens.spelling({.range = range}); }

  const Notation &notation;
  Bodies bodies;
  ForBound forBound; ///< It is Unsaid only until the warning has been given.
  Diagnostics &diagnostics;
  Program program;

  // Nesting.
  unsigned nesting = 0;
  unsigned deepest = 0; ///< The greatest `nesting` within the conditional that is being read.
  unsigned prefixNesting = 0;
  unsigned bodyNesting = 0;
  unsigned wrapperNesting = 0; ///< Of the `begin`s that start the program.
  size_t bodyStart = SIZE_MAX; ///< A bracket here is a body, and the two count as one level.

  // Expressions and specifications.
  std::vector<Link> linkStack; ///< The links of the chains that are being read.
  std::array<std::optional<uint32_t>, 100> smallNumerals; ///< Their values are stored once.
  std::optional<ExprId> premise;                          ///< Of the assertion that is read next.
  bool inSpecification = false;
  bool inOld = false;
  bool sawStatement = false;
  bool sawAssertion = false;

  std::optional<SourceRange> bareCaret; ///< The latest `^` within the present brackets.

  llvm::SmallVector<Clause, 0> nextClauses; ///< They stood before the loop that is read next.
  /// The bracket that opens the body of the innermost loop, and that loop's clauses.
  struct LoopBody {
    size_t token = 0;
    llvm::SmallVector<Clause, 0> *clauses = nullptr;
  } loopBody;

  // Procedures and loops.
  OpenProcedure *procedure = nullptr;
  unsigned loopDepth = 0;        ///< Within the innermost procedure.
  bool hasOwnStatements = false; ///< The top level has more than declarations and definitions.
  std::optional<ProcedureId> main;
  bool mainHasBlock = false; ///< Its body is a Block of its outermost declarations.
  bool callsMain = false;
  std::vector<Divider> callDividers;
  std::vector<std::pair<ProcedureId, size_t>> typedDividers; ///< As in `p(x: int; y: int)`.

  // Layout.
  size_t groupStart = SIZE_MAX; ///< The first token in the latest `(` or `{` that is no body.
  size_t bareList = SIZE_MAX;   ///< The start of the latest body of several with no brackets.
  /// The latest body that was one statement with no brackets, and the token after it.
  struct {
    Head head{};
    size_t end = 0;
  } bareBody;
  /// The statement that follows the bodies that end at token `from`.
  struct {
    size_t from = 0;
    size_t token = 0;
    bool reported = false;
    bool warned = false; ///< Of an assertion before it.
  } following;

  // Recovery.
  bool lost = false;
  bool gaveUp = false;
  /// Brackets or closers have gone wrong once, so more errors about them would be a cascade.
  bool unbalanced = false;
  unsigned errorCount = 0;
  uint32_t lastError = UINT32_MAX;
  size_t faultyAssertion = SIZE_MAX; ///< The `{` of the latest one that had an error.
  std::optional<Head> suspect;       ///< A construct whose closer is indented like that of another.
  llvm::DenseSet<StringRef> seenNames; ///< These are not taken for misspelled keywords.
  bool refusedArrays = false;
  llvm::SmallSetVector<const char *, 4> refused; ///< The messages of unsupported constructs so far.
};

/// Counts levels of nesting while it lives.
class Level {
public:
  Level(ParseContext &in, unsigned &counter, unsigned step = 1);
  Level(const Level &) = delete;
  ~Level() { counter -= step; }

private:
  unsigned &counter;
  unsigned step;
};

/// Counts a body that starts at the next token.
struct Body {
  explicit Body(ParseContext &in) : level(in, in.nesting), bodyLevel(in, in.bodyNesting) {
    in.bodyStart = in.pos;
  }
  Level level;
  Level bodyLevel;
};

} // namespace imp::syntax
