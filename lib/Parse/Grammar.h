// The recursive-descent parser. Each production stands above its function.
//
// Whatever may be long is read by a loop, so the recursion is bounded by the nesting limit.
// After an error the parser is `lost`: it reports nothing more, and each function returns a
// placeholder, until a statement list or a guard finds a place to go on from.
#pragma once

#include "Notation.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/SmallVector.h"

namespace imp::syntax {

using llvm::Twine;

class Parser {
public:
  Parser(Tokens &tokens, const Notation &notation, const ParseOptions &options,
         Diagnostics &diagnostics);

  Program parseFile();
  ParsedExpression parseLoneExpression();

private:
  using Clauses = llvm::SmallVector<Clause, 0>;

  /// A list of statements while it is being read.
  struct Block {
    llvm::SmallVector<StmtId, 4> items;
    Clauses pending; ///< Assertions that wait for the next statement.
  };

  /// A word that a body hangs from.
  struct Head {
    size_t token;
    unsigned indent; ///< Of its line.
    Tok leader{};    ///< The first token of its line.
  };

  /// An `else if` that is being read as one more arm.
  struct ChainedIf {
    Head elseWord;
    Head ifWord;
    size_t firstArm;
  };

  /// Why the last body of a loop or a conditional may seem to be more than one statement.
  struct Reach {
    bool opensGroup = false;    ///< `(while b do S1; S2)`
    bool hasLongBranch = false; ///< `if b then S1; S2 else S3; S4`
  };

  /// Counts one level of nesting while it lives.
  class Level {
  public:
    Level(Parser &parser, unsigned &counter, unsigned step = 1);
    Level(const Level &) = delete;
    ~Level() { counter -= step; }

  private:
    unsigned &counter;
    unsigned step;
  };

  /// Counts a body that starts at the next token.
  struct Body {
    explicit Body(Parser &parser);
    Level level;
    Level bodyLevel;
  };

  // Parser.cpp
  const Token &peek(size_t ahead = 0) const { return tokens[pos + ahead]; }
  const Token &previous() const { return tokens[pos ? pos - 1 : 0]; }
  bool at(Tok kind) const { return peek().kind == kind; }
  const Token &take();
  bool accept(Tok kind);
  void skipSemicolons();
  SourceRange from(uint32_t begin) const { return {begin, std::max(begin, previous().range.end)}; }
  Head here() const { return {pos, lineIndent, lineLeader}; }
  VarId mention(const Token &name);
  Tok firstStatementWord() const;
  void parseHeader();

  // ParseExpressions.cpp
  ExprId parseNumber();
  ExprId parseFormula();
  ExprId parseExpr(Precedence loosest = Precedence::Iff);
  ExprId parseChain(ExprId first, uint32_t begin, Precedence level);
  ExprId joinComparisons(ExprId first, ArrayRef<Link> links, SourceRange range);
  ExprId parseOperand();
  ExprId parseNumeral(uint32_t begin);
  ExprId parseVariable();
  ExprId parsePrefix();
  ExprId parseQuantifier();
  ExprId parseBracketed();
  ExprId parseOld();
  ExprId parseRead();

  // ParseStatements.cpp
  StmtId parseList();
  void parseItems(Block &block);
  void parseItem(Block &block);
  void append(Block &block, StmtId stmt);
  StmtId finish(Block &block);
  StmtId addSkip();
  StmtId parseStatement();
  StmtId parseGroup();
  StmtId parseAssignment();
  StmtId addAssign(ArrayRef<Binding> bindings, uint32_t begin);
  std::optional<VarId> parseTarget();
  StmtId parseReadStatement();
  StmtId parsePrint();
  void parseDeclaration(Block &block);
  bool startsAssignment(size_t index) const;

  // ParseControl.cpp
  ExprId parseGuard();
  StmtId parseIf();
  std::optional<StmtId> parseBracketedBranches(ExprId guard, llvm::SmallVectorImpl<Arm> &arms,
                                               bool mayGoOn);
  StmtId closeChain(llvm::SmallVectorImpl<Arm> &arms, ArrayRef<ChainedIf> chain, StmtId otherwise);
  StmtId parseWhile();
  StmtId parseRepeat();
  StmtId parseLongBody();
  StmtId parseShortBody(Head head);

  // Layout.cpp
  const Token &followingStatement();
  void parseIndented(Block &block, Head head);
  void checkLayout(Head head, size_t body);
  void warnOfFollower(Head head);
  void checkSeemingReach(size_t first, Reach reach);

  // ParseSpecifications.cpp
  Clause parseClause(Claim claim);
  void parseContractClause();
  void parseLoopClauses(Clauses &clauses);
  bool isEntailmentSign(size_t index) const;
  size_t skipAssertions(size_t index) const;
  ExprId parseBraced(Claim claim);
  ExprId parseClaimed(Claim claim);
  Clause parseAssertion();
  void parseAssertions(Block &block, unsigned leastIndent = 0);
  bool atProgramEnd() const;

  // Mistakes.cpp
  bool error(SourceRange range, const Twine &message, const Twine &hint = "");
  bool complain(SourceRange range, const Twine &message, const Twine &hint = "");
  void giveUp();
  void refuseNesting(SourceRange range);
  void expected(const Twine &what, const Twine &hint = "");
  void expectedOperand();
  void expectedSeparator();

  void reportBadStart();
  bool mendKeyword(ArrayRef<Tok> wanted);
  bool mendStatementWord();
  void checkSign(const Token &sign, size_t targets);
  void reportValueCount(SourceRange range, size_t targets, size_t values);
  void checkPrintEnd();
  void recover(size_t start);
  bool refuseAssignmentSign();
  ExprId requireNumber(ExprId expr);
  ExprId requireFormula(ExprId expr);

  // Closers.cpp
  bool parseBodyWord(Tok word);
  void parseCloser(const Closers &closers, Head opener, bool inChain);
  bool expectClosing(Tok kind, const Twine &spelling, Head opener, const Twine &hint = "");
  void expectBracket(size_t opener);
  void reportStray();
  void checkEmptyBody(Head head);
  void expectedAssertionEnd();
  void reportAssertionAsBody(size_t open);

  // Refusals.cpp
  bool refuseToken();
  bool isForeignWord() const;
  bool refuseWord();
  bool refuseOperand();
  bool refuseNot();
  bool refuseSequel();
  bool refuseParallel();
  void refuseChoice();
  bool refuseCall();
  bool refuseBraceComment();
  void refuseLocal(SourceRange range);
  void skipForeignConstruct();

  // Warnings.cpp
  void warnOfDivisionComments();
  void warnOfUndeclared();
  void checkDoubleMinus();
  void warnOfSecondBlock(Head head);

  Tokens &tokens;
  const Notation &notation;
  const ParseOptions &options;
  Diagnostics &diagnostics;
  Program program;
  SourceNotes notes;

  size_t pos = 0;
  unsigned lineIndent = 0; ///< Of the line of the next token.
  Tok lineLeader;          ///< The first token of that line.

  unsigned nesting = 0;
  unsigned deepest = 0; ///< The greatest `nesting` within the conditional that is being read.
  unsigned prefixNesting = 0;
  unsigned bodyNesting = 0;
  unsigned wrapperNesting = 0;  ///< Of the `begin`s that start the program.
  size_t bodyStart = SIZE_MAX;  ///< A bracket here is a body, and the two count as one level.
  size_t groupStart = SIZE_MAX; ///< The first token in the latest `(` or `{` that is no body.

  /// The latest body that was one statement with no brackets, and the token after it.
  struct {
    Head head{};
    size_t end = 0;
  } bareBody;
  size_t bareList = SIZE_MAX; ///< The start of the latest body of several with no brackets.

  /// The latest list of words with commas, by its tokens, so that a long one is scanned once.
  mutable std::pair<size_t, size_t> wordList;

  /// The statement that follows the bodies that end at token `from`.
  struct {
    size_t from = 0;
    size_t token = 0;
    bool reported = false;
    bool warned = false; ///< Of an assertion before it.
  } following;

  bool sawStatement = false;
  bool sawAssertion = false;
  bool inSpecification = false;
  bool inOld = false;
  std::optional<ExprId> premise; ///< Of the assertion that is read next.
  llvm::StringSet<> parameters;  ///< The words in the brackets of the header.
  std::vector<VarId> boundVariables;
  std::vector<SourceRange> firstMentions; ///< In code, by variable.
  std::vector<Link> linkStack;            ///< The links of the chains that are being read.
  std::array<std::optional<uint32_t>, 100> smallNumerals;

  ExprId placeholder; ///< Passes for a number and for a formula.
  bool lost = false;
  bool gaveUp = false;
  /// Brackets or closers have gone wrong once, so more errors about them would be echoes.
  bool unbalanced = false;
  unsigned errorCount = 0;
  bool refusedArrays = false;
  llvm::SmallSetVector<const char *, 4> refused; ///< The messages of the refusals so far.
  uint32_t lastError = UINT32_MAX;
  size_t faultyAssertion = SIZE_MAX; ///< The `{` of the latest one that had an error.
  /// A construct whose closer was indented as if it belonged to another.
  std::optional<Head> suspect;
};

} // namespace imp::syntax
