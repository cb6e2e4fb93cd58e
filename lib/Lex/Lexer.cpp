#include "imp/Lex/Lexer.h"

#include "Context.h"
#include "Words.h"

#include "imp/Lex/Spellings.h"
#include "imp/Source/Characters.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::syntax {
namespace {

/// Enough to fill the report; a file of nothing but bad strings must not fill the memory.
constexpr size_t maxLexicalErrors = 32;
/// Far past the nesting limit. The parser stops long before, so the rest needs no tokens.
constexpr int maxOpenBrackets = 100000;

/// Word processors curl the quotes of a string.
bool isQuote(char32_t code) { return code == '"' || code == U'“' || code == U'”' || code == U'„'; }

/// Whether Pascal's braces hold a comment. No statement or formula starts with two plain words.
bool isProse(StringRef inside) {
  for (int count = 0; count < 2; ++count) {
    inside = inside.ltrim();
    StringRef word = inside.take_while([](char c) { return llvm::isAlnum(c) || c == '\''; });
    inside = inside.drop_front(word.size());
    Tok kind = keywordKind(word);
    bool isCode = count == 0 ? kind != Tok::Name || wordOf(word) != Word::None : isBinary(kind);
    if (word.empty() || isCode || (count == 0 && llvm::isDigit(word.front())))
      return false;
  }
  return inside.find_first_of("=<>;{") == StringRef::npos;
}

class Lexer {
public:
  Lexer(StringRef text, const LexOptions &options, Tokens &out, bool hasDashComments = false)
      : text(text), options(options), out(out), hasDashComments(hasDashComments) {
    if (options.isExpression)
      context.beginCondition();
  }

  void run() {
    while (skipSpace() && openBrackets < maxOpenBrackets) {
      Token token{.range = {at, at}, .column = columnHere(), .startsLine = atLineStart};
      if (options.isExtended && !hasDashComments && showsDashComments()) {
        out.list.clear();
        out.comments.clear();
        out.errors.clear();
        return Lexer(text, options, out, true).run();
      }
      if (skipComment() || (options.isExtended && skipOtherComment()))
        continue;
      scan(token);
      token.range.end = at;
      // The mark of total correctness is a part of its brace.
      if (previousKind() == Tok::LBrace && text.slice(token.range.begin, at) == "⇓") {
        out.list.back().range.end = at;
        continue;
      }
      if (options.isExtended)
        extend(token);
      token.kind = context.classify(token);
      if (token.kind == Tok::Hash) {
        skipLineComment(token.range.begin);
        continue;
      }
      token.isOperand = context.expectsOperand();
      context.advance(token);
      out.list.push_back(token);
      openBrackets += (token.kind == Tok::LParen || token.kind == Tok::LBrace) -
                      (token.kind == Tok::RParen || token.kind == Tok::RBrace);
      atLineStart = false;
      if (options.stopsAtFirstToken)
        break;
    }
    uint32_t end = out.list.empty() ? 0 : out.list.back().range.end;
    out.list.push_back({.range = {end, end}, .kind = Tok::Eof, .startsLine = true});
  }

private:
  char peek(uint32_t ahead = 0) const {
    return at + ahead < text.size() ? text.data()[at + ahead] : '\0';
  }
  Character character() const { return firstCharacter(text.substr(at)); }

  void error(DiagnosticName name, SourceRange range, const char *message, const char *hint) {
    if (out.errors.size() < maxLexicalErrors)
      out.errors.push_back({Severity::Error, range, message, hint, name.text});
  }

  void endLine() {
    atLineStart = true;
    context.endLine();
  }

  bool skipSpace() {
    for (char c = peek(); c == ' ' || c == '\n' || c == '\t' || c == '\f'; c = peek()) {
      if (c == '\n')
        endLine();
      ++at;
    }
    return at < text.size();
  }

  uint16_t columnHere() {
    for (const char *bytes = text.data(); counted < at; ++counted) {
      char c = bytes[counted];
      if (c == '\n' || c == '\f')
        column = 0;
      else
        column += c == '\t' ? 8 - column % 8 : !isContinuationByte(c);
    }
    return column < UINT16_MAX ? column : UINT16_MAX;
  }

  void skipLineComment(uint32_t begin) {
    at = std::min(text.find('\n', at), text.size());
    out.comments.push_back({{begin, at}, context.followsOperand() && !atLineStart});
  }

  Tok previousKind() const { return out.list.empty() ? Tok::Semicolon : out.list.back().kind; }

  /// `-- ` where a statement is due.
  bool showsDashComments() const {
    if (peek() != '-' || peek(1) != '-' || !StringRef(" \t\n-\0", 5).contains(peek(2)))
      return false;
    Tok before = previousKind();
    bool isDue = !context.expectsOperand() && (atLineStart || !context.followsOperand());
    return isDue || before == Tok::Semicolon;
  }

  bool skipOtherComment() {
    uint32_t begin = at;
    if (hasDashComments && peek() == '-' && peek(1) == '-') {
      skipLineComment(begin);
      return true;
    }
    bool hasDashes = peek(1) == '-';
    if (peek() != '{' || context.expectsOperand() || !(hasDashes || isPascal))
      return false;
    if (nextBrace <= at)
      nextBrace = text.find('}', at);
    if (nextBrace == StringRef::npos || nextBrace < at + 3 ||
        !(hasDashes ? text[nextBrace - 1] == '-' : isProse(text.slice(at + 1, nextBrace))))
      return false;
    at = nextBrace + 1;
    if (text.slice(begin, at).contains('\n'))
      endLine();
    out.comments.push_back({{begin, at}});
    return true;
  }

  /// As much as decides what a `#` is; markWords does the rest.
  void extend(Token &token) const {
    if (token.kind == Tok::Foreign)
      token.kind = extendedKind(text.slice(token.range.begin, at));
    token.isInner = token.kind == Tok::LParen && previousKind() == Tok::Name &&
                    out.list.back().range.end == token.range.begin;
  }

  bool skipComment() {
    uint32_t begin = at;
    char first = peek();
    if (first == '/' && peek(1) == '/') {
      skipLineComment(begin);
      return true;
    }
    if ((first != '/' && first != '(') || peek(1) != '*')
      return false;
    bool nests = first == '(';
    if (nests && peek(2) == ')' && options.isExtended && context.expectsOperand())
      return false; // The guard of `while (*)`.
    at += 2;
    for (size_t depth = 1; depth > 0; ++at) {
      if (at >= text.size()) {
        error("unclosed-comment", {begin, begin + 2}, "this comment is never closed",
              nests ? "end it with '*)'; each '(*' inside it needs one too" : "end it with '*/'");
        out.list.push_back({.range = {begin, at}, .kind = Tok::Broken, .startsLine = atLineStart});
        return true;
      }
      if (peek() == '\n') {
        endLine();
      } else if (peek() == '*' && peek(1) == (nests ? ')' : '/')) {
        --depth;
        ++at;
      } else if (nests && peek() == '(' && peek(1) == '*') {
        ++depth;
        ++at;
      }
    }
    out.comments.push_back({{begin, at}});
    return true;
  }

  void scan(Token &token) {
    Character first = character();
    if (llvm::isDigit(peek())) {
      token.kind = scanNumeral();
    } else if (isQuote(first.code) || startsPascalString()) {
      token.kind = scanString();
    } else if (peek() == '*' && peek(1) == '/' && peek(2) == '*') {
      ++at;
      token.kind = Tok::Times;
    } else if (const Spelling *symbol =
                   llvm::isAlpha(peek()) ? nullptr : matchSymbol(text.substr(at))) {
      at += symbol->text.size();
      token.kind = symbol->kind;
    } else if (startsName(first.code)) {
      skipName();
      StringRef word = text.slice(token.range.begin, at);
      token.isWord = true;
      token.kind = keywordKind(word);
      token.isReserved = token.kind != Tok::Name && isReservedWord(word);
      bool isTitle = out.list.size() == 1 && out.list.front().kind == Tok::Program &&
                     token.kind != Tok::Is && !token.startsLine;
      if (token.kind != Tok::Name && (isTitle || options.variables.contains(word)))
        token.kind = Tok::Name;
    } else {
      at += first.size;
      token.kind = Tok::Foreign;
    }
  }

  void skipName() {
    while (llvm::isAlnum(peek()))
      ++at;
    if (peek() == ' ' || peek() == ';')
      return;
    for (Character next = character(); continuesName(next.code); next = character())
      at += next.size;
  }

  /// `2.5` and `2x` are one foreign token, but `0do` is a numeral and a keyword.
  Tok scanNumeral() {
    while (llvm::isDigit(peek()))
      ++at;
    bool isReal = peek() == '.' && llvm::isDigit(peek(1));
    at += isReal;
    uint32_t end = at;
    skipName();
    if (isReal || (at != end && keywordKind(text.slice(end, at)) == Tok::Name))
      return Tok::Foreign;
    at = end;
    return Tok::Numeral;
  }

  bool startsPascalString() const {
    Tok before = previousKind();
    return peek() == '\'' && options.isExtended && (before == Tok::LParen || before == Tok::Comma);
  }

  Tok scanString() {
    uint32_t begin = at;
    char32_t opener = character().code;
    bool isStraight = opener == '"' || opener == '\'';
    at += character().size;
    while (at < text.size() && peek() != '\n') {
      Character next = character();
      at += next.size;
      if (isStraight ? next.code == opener : isQuote(next.code))
        return Tok::String;
      if (next.code == '\\' && peek() != '\n')
        at += character().size;
    }
    error("unclosed-string", {begin, at}, "this string is never closed",
          "end it with '\"' on the same line; '\\n' stands for a line break");
    return Tok::Broken;
  }

  StringRef text;
  const LexOptions &options;
  Tokens &out;
  bool hasDashComments;
  bool isPascal = text.rtrim().ends_with(".");

  Context context;
  size_t nextBrace = 0; ///< Where the latest search for a `}` ended.
  uint32_t at = 0;
  uint32_t counted = 0; ///< The offset that `column` belongs to.
  uint32_t column = 0;
  int openBrackets = 0;
  bool atLineStart = true;
};

} // namespace

static void lex(StringRef text, bool hasPastedCharacters, const LexOptions &options, Tokens &out) {
  if (!hasPastedCharacters) {
    Lexer(text, options, out).run();
    return;
  }
  // A zero-width character may stand inside a word or a symbol, so a plain copy is read.
  std::vector<uint32_t> origins;
  std::string plain = plainText(text, &origins);
  Lexer(plain, options, out).run();
  auto restore = [&](auto &items) {
    for (auto &item : items)
      item.range = {origins[item.range.begin], origins[item.range.end]};
  };
  restore(out.list);
  restore(out.comments);
  restore(out.errors);
}

Tokens::Tokens(StringRef text, const LexOptions &options)
    : text(text), isExtended(options.isExtended), hasPastedCharacters(!isPlain(text)) {
  lex(text, hasPastedCharacters, options, *this);
  if (isExtended) {
    if (options.bracketsAssert)
      braceAssertions(*this);
    dropDecorations(*this);
    markWords(*this, options);
  }
}

StringRef Tokens::spelling(const Token &token) const {
  StringRef raw(text.data() + token.range.begin, token.range.end - token.range.begin);
  if (!hasPastedCharacters || isPlain(raw))
    return raw;
  return plainSpellings.insert(plainText(raw)).first->getKey();
}

std::string Tokens::stringValue(const Token &token, Diagnostics &diagnostics) const {
  uint32_t at = token.range.begin + firstCharacter(text.substr(token.range.begin)).size;
  uint32_t end = token.range.end - 1;
  while (isContinuationByte(text[end]) ||
         (isQuote(firstCharacter(text.substr(token.range.begin)).code) &&
          !isQuote(firstCharacter(text.substr(end)).code)))
    --end;
  std::string value;
  for (; at < end; ++at) {
    if (text[at] != '\\') {
      value += text[at];
      continue;
    }
    size_t escape = StringRef("nt\"\\").find(text[++at]);
    if (escape == StringRef::npos) {
      diagnostics.error("unknown-escape", {at - 1, at + firstCharacter(text.substr(at)).size},
                        "unknown escape in a string", R"(the escapes are \n, \t, \" and \\)");
      break;
    }
    value += "\n\t\"\\"[escape];
  }
  return value;
}

size_t Tokens::skipWordList(size_t index) const {
  for (;; ++index) {
    for (++index; kind(index) == Tok::LBracket && (*this)[index].isInner;)
      index = skipBrackets(index);
    if (kind(index) != Tok::Comma || !(*this)[index + 1].isWord)
      return index;
  }
}

size_t Tokens::skipBrackets(size_t open) const {
  size_t index = open + 1;
  for (size_t depth = 1; depth > 0 && (*this)[index].isInExpression(); ++index) {
    Tok next = kind(index);
    depth += (next == Tok::LParen || next == Tok::LBracket) -
             (next == Tok::RParen || next == Tok::RBracket);
  }
  return index;
}

Word Tokens::word(size_t index) const {
  return (*this)[index].isWord ? wordOf(spelling((*this)[index])) : Word::None;
}

bool Tokens::spells(size_t index, std::initializer_list<StringRef> choices) const {
  StringRef own = spelling((*this)[index]);
  return llvm::any_of(choices, [&](StringRef choice) { return own.equals_insensitive(choice); });
}

void Tokens::compact() {
  for (size_t i = 0; i + 1 < list.size(); ++i) {
    if (list[i].kind == Tok::Dropped && list[i].startsLine && !list[i + 1].startsLine) {
      list[i + 1].startsLine = true;
      list[i + 1].column = list[i].column;
    }
  }
  llvm::erase_if(list, [](const Token &token) { return token.kind == Tok::Dropped; });
}

} // namespace imp::syntax
