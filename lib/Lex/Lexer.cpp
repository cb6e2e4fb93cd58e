#include "imp/Lex/Lexer.h"

#include "Context.h"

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

class Lexer {
public:
  Lexer(StringRef text, const LexOptions &options, Tokens &out)
      : text(text), options(options), out(out) {
    if (options.isExpression)
      context.beginCondition();
  }

  void run() {
    while (skipSpace() && openBrackets < maxOpenBrackets) {
      Token token{.range = {at, at}, .column = columnHere(), .startsLine = atLineStart};
      if (skipComment())
        continue;
      scan(token);
      token.range.end = at;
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
    } else if (isQuote(first.code)) {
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

  Tok scanString() {
    uint32_t begin = at;
    bool isStraight = peek() == '"';
    at += character().size;
    while (at < text.size() && peek() != '\n') {
      Character next = character();
      at += next.size;
      if (isStraight ? next.code == '"' : isQuote(next.code))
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
  Context context;
  uint32_t at = 0;
  uint32_t counted = 0; ///< The offset that `column` belongs to.
  uint32_t column = 0;
  int openBrackets = 0;
  bool atLineStart = true;
};

} // namespace

Tokens::Tokens(StringRef text, const LexOptions &options)
    : text(text), hasPastedCharacters(!isPlain(text)) {
  if (!hasPastedCharacters) {
    Lexer(text, options, *this).run();
    return;
  }
  // A zero-width character may stand inside a word or a symbol, so a plain copy is read.
  std::vector<uint32_t> origins;
  std::string plain = plainText(text, &origins);
  Lexer(plain, options, *this).run();
  auto restore = [&](auto &items) {
    for (auto &item : items)
      item.range = {origins[item.range.begin], origins[item.range.end]};
  };
  restore(list);
  restore(comments);
  restore(errors);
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
  while (!isQuote(firstCharacter(text.substr(end)).code))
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
  while (kind(index + 1) == Tok::Comma && (*this)[index + 2].isWord)
    index += 2;
  return index + 1;
}

} // namespace imp::syntax
