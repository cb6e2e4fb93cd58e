// Braces that start as a formula and then go wrong. They are marked as assertions, since as
// blocks they would get misleading errors about statements.
#include "Braces.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

namespace imp::syntax {
namespace {

bool opensBrace(Tok kind) { return kind == Tok::LBrace || kind == Tok::OpenAssertion; }

bool isLogic(Tok kind) {
  return isComparison(kind) || isConnective(kind) || isQuantifier(kind) || isTruthValue(kind);
}

class AssertionMarker {
public:
  AssertionMarker(Tokens &tokens, const Notation &notation)
      : tokens(tokens), equalsAssigns(!notation.assignmentSign) {
    for (size_t i = 0; i < tokens.list.size(); ++i) {
      if (opensBrace(tokens.kind(i)))
        unclosed.push_back(i);
      else if (tokens.kind(i) == Tok::RBrace && unclosed.empty())
        strayEnd = i + 1;
      else if (tokens.kind(i) == Tok::RBrace)
        unclosed.pop_back();
    }
  }

  void run() {
    for (size_t i = 0; i < tokens.list.size(); ++i) {
      Tok kind = tokens.kind(i);
      if (kind == Tok::OpenAssertion || (kind == Tok::LBrace && startsFormula(i)))
        i = mark(i);
      else if (kind == Tok::RBrace && i < strayEnd)
        supplyOpening(i);
    }
    insertMissing();
  }

private:
  /// What follows a `{`, as far as it reads as expressions with commas between them.
  struct Start {
    size_t end;
    size_t logicCount = 0;
    bool hasComma = false;
  };

  Start scan(size_t open) const {
    Start start{open + 1};
    for (size_t &i = start.end;; ++i) {
      Tok kind = tokens.kind(i);
      Tok before = tokens.kind(i - 1);
      if (tokens[i].isInner)
        continue;
      bool isDue = tokens[i].isOperand || i == open + 1 || before == Tok::LParen ||
                   before == Tok::Comma ||
                   (kind == Tok::LParen && tokens[i - 1].isWord && tokens.touchesPrevious(i));
      bool isOperand = isDue && startsExpression(kind) && !isAssignmentSign(tokens.kind(i + 1));
      bool binds = (kind == Tok::Dot || kind == Tok::ColonColon) && tokens[i + 1].isOperand;
      if (!isOperand && !binds && !isBinary(kind) && kind != Tok::RParen && kind != Tok::Comma)
        return start;
      start.logicCount += isLogic(kind);
      start.hasComma |= kind == Tok::Comma;
    }
  }

  bool mayBeUnclosed(size_t open) const { return !unclosed.empty() && unclosed.front() <= open; }

  /// The `}` that ends the braces, or 0. If some `{` is left open, a `}` that comes after a
  /// statement is taken to close a block.
  size_t findClose(size_t open) const {
    for (size_t i = open + 1;; ++i) {
      Tok kind = tokens.kind(i);
      if (kind == Tok::RBrace)
        return i;
      if (kind == Tok::Eof || opensBrace(kind) ||
          (mayBeUnclosed(open) && (isAssignmentSign(kind) || isStatementWord(kind))))
        return 0;
    }
  }

  /// Whether `x =` or `x, y =` starts here, after any brackets.
  bool mayAssign(size_t index) const {
    while (tokens.kind(index) == Tok::LParen)
      ++index;
    return tokens.kind(index) == Tok::Name && tokens.kind(tokens.skipWordList(index)) == Tok::Eq;
  }

  bool startsStatementBeyondCore(size_t index) const {
    while (tokens.kind(index) == Tok::LParen)
      ++index;
    Tok sign = tokens.kind(tokens.skipWordList(index));
    return isCallStatement(tokens, index) ||
           (tokens.kind(index) == Tok::Name && (isAssignmentSign(sign) || sign == Tok::Step));
  }

  bool startsFormula(size_t open) const {
    if (tokens.opensTotal(open) || (open > 0 && startsClaim(tokens.kind(open - 1))))
      return true;
    if (tokens.isExtended && startsStatementBeyondCore(open + 1))
      return false;
    Start start = scan(open);
    const Token &stop = tokens[start.end];
    bool isBody = startsBody(tokens, open);
    if (start.logicCount == 0)
      return stop.kind == Tok::RBrace && isBinary(tokens.kind(open + 2)) && !isBody;
    if (!mayAssign(open + 1))
      return tokens.kind(open + 1) != Tok::Read;

    size_t close = findClose(open);
    if (close == 0) {
      bool seemsBlock = stop.kind == Tok::Semicolon
                            ? isBody || equalsAssigns
                            : isBody && equalsAssigns && start.logicCount == 1;
      return mayBeUnclosed(open) && !seemsBlock;
    }
    if (equalsAssigns)
      return start.hasComma && start.logicCount > 1 && start.end == close && !isBody;
    // With `:=` elsewhere, this may be a block that has `=` for it.
    bool hasStatement = llvm::any_of(llvm::seq(start.end, close), [&](size_t i) {
      return isAssignmentSign(tokens.kind(i)) || isStatementWord(tokens.kind(i));
    });
    bool isSeparated = stop.kind == Tok::Semicolon || stop.kind == Tok::Name;
    return start.hasComma || (isSeparated ? !isBody && !hasStatement : start.logicCount > 1);
  }

  /// Gives the index of the assertion's last token.
  size_t mark(size_t open) {
    bool isDoubled = tokens.kind(open) == Tok::OpenAssertion &&
                     tokens.kind(open + 1) == Tok::OpenAssertion &&
                     tokens.touchesPrevious(open + 1);
    if (isDoubled)
      return findClose(open + 1) + 1;
    size_t close = findClose(open);
    tokens.list[open].kind = Tok::OpenAssertion;
    size_t last = close != 0 ? close : scan(open).end - 1;
    if (close == 0)
      missing.emplace_back(last + 1, Tok::RBrace);
    if (!tokens.touchesPrevious(open) || tokens.kind(open - 1) != Tok::LBrace)
      return last;
    if (tokens.kind(last + 1) == Tok::RBrace)
      ++last;
    else if (std::ranges::binary_search(unclosed, open - 1))
      missing.emplace_back(last + 1, Tok::RBrace);
    else
      return last;
    tokens.list[open - 1].kind = Tok::OpenAssertion;
    return last;
  }

  /// `x > 0}`, in a file that has a `}` too many.
  void supplyOpening(size_t close) {
    size_t first = close;
    size_t logicCount = 0;
    for (bool goesOn = true; goesOn && first > 0;) {
      const Token &token = tokens[--first];
      logicCount += isLogic(token.kind);
      if (!token.isInExpression())
        return;
      goesOn = token.isOperand || !startsExpression(token.kind) ||
               (first > 0 && tokens.kind(first - 1) == Tok::LParen);
    }
    bool isOpened = first > 0 && tokens.kind(first - 1) == Tok::LBrace;
    if (!isOpened && logicCount > (equalsAssigns && mayAssign(first) ? 1 : 0))
      missing.emplace_back(first, Tok::OpenAssertion);
  }

  void insertMissing() {
    size_t end = tokens.list.size();
    tokens.list.resize(end + missing.size());
    Token *list = tokens.list.data();
    for (size_t count = missing.size(); count > 0; --count) {
      auto [index, kind] = missing[count - 1];
      Token brace{.kind = kind};
      if (kind == Tok::RBrace) {
        brace.range.begin = brace.range.end = list[index - 1].range.end;
      } else {
        brace.range.begin = brace.range.end = list[index].range.begin;
        brace.column = list[index].column;
        brace.startsLine = list[index].startsLine;
      }
      std::move_backward(list + index, list + end, list + end + count);
      list[index + count - 1] = brace;
      end = index;
    }
  }

  Tokens &tokens;
  bool equalsAssigns;
  /// The `{`s left over when braces are matched. The culprit may be an assertion inside one.
  std::vector<size_t> unclosed;
  size_t strayEnd = 0; ///< Past the last `}` that closes nothing.
  /// Each brace to add, with the token that it goes before, in ascending order.
  std::vector<std::pair<size_t, Tok>> missing;
};

} // namespace

void markFaultyAssertions(Tokens &tokens, const Notation &notation) {
  AssertionMarker(tokens, notation).run();
}

} // namespace imp::syntax
