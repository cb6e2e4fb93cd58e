// Finds the `if` of each `else` in a file without conditional closers, as one would match
// brackets. The parser must know at `then` whether the branch is one statement or runs to an
// `else`, and looking ahead from each `then` would take quadratic time.
#include "Notation.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/DenseMap.h"

namespace imp::syntax {
namespace {

/// An `if` that could still take an `else`, or a fence: a bracket or closed loop that hides the
/// `if`s before it.
struct Open {
  uint32_t token;
  uint32_t fence;  ///< The token of the innermost fence around it, plus one; or 0.
  uint16_t indent; ///< Of its line.
  /// The column of the `if` that starts its else-if chain.
  uint16_t headColumn;
  bool isConditional;
  bool inGuard = false;
  bool isThenBracket = false; ///< The first bracket of `if b (S1) (S2)`.
};

class Matcher {
public:
  Matcher(Tokens &tokens, const Notation &notation, Bodies bodies, Diagnostics &diagnostics)
      : tokens(tokens), notation(notation), bodies(bodies), diagnostics(diagnostics),
        closedFences(tokens.list.size() + 1) {}

  void run() {
    for (uint32_t i = 0; i < tokens.list.size(); ++i) {
      const Token &token = tokens.list[i];
      Tok kind = token.kind;
      if (token.startsLine) {
        indent = token.column;
        if (startsStatement(kind) && !opensGroup(kind) && !token.isOperand)
          byColumn.erase(indent);
      }
      bool endsGuard = !stack.empty() && stack.back().inGuard && !continuesExpression(i);
      if (endsGuard)
        stack.back().inGuard = false;

      if (kind == Tok::Else || kind == Tok::Elif)
        matchElse(i);
      if (kind == Tok::If || kind == Tok::Elif) {
        openConditional(i);
      } else if (opensGroup(kind) || kind == Tok::OpenAssertion || kind == Tok::Repeat ||
                 kind == Tok::Try || (token.isClosed && kind != Tok::Catch) ||
                 ((kind == Tok::While || kind == Tok::For) && notation.loops.any())) {
        stack.push_back({i, fence(), indent, token.column, false});
        stack.back().isThenBracket = endsGuard && kind == Tok::LParen;
      } else if (isCloser(kind) || kind == Tok::Until || kind == Tok::Catch) {
        closeFence(i);
        if (token.isClosed)
          stack.push_back({i, fence(), indent, token.column, false});
      }
    }
  }

private:
  bool continuesExpression(uint32_t index) const {
    Tok kind = tokens.kind(index);
    bool opensRead = tokens.kind(index - 1) == Tok::Read && kind == Tok::LParen &&
                     tokens.kind(index + 1) == Tok::RParen;
    return tokens[index].isOperand || tokens[index].isInner || isBinary(kind) ||
           kind == Tok::RParen || opensRead;
  }

  uint32_t fence() const {
    if (stack.empty())
      return 0;
    return stack.back().isConditional ? stack.back().fence : stack.back().token + 1;
  }

  bool conditionalAt(size_t fromTop) const {
    return stack.size() > fromTop && stack[stack.size() - 1 - fromTop].isConditional;
  }

  void openConditional(uint32_t index) {
    const Token &token = tokens[index];
    bool chained = token.kind == Tok::Elif ||
                   (index > 0 && tokens.kind(index - 1) == Tok::Else && !token.startsLine);
    stack.push_back({index, fence(), indent, chained ? lastHeadColumn : token.column, true, true});
    byColumn[token.column] = byColumn[stack.back().headColumn] = stack.back();
  }

  void matchElse(uint32_t index) {
    const Token &token = tokens[index];
    if (bodies == Bodies::Indent)
      while (conditionalAt(0) && conditionalAt(1) && stack.back().indent > indent)
        stack.pop_back();
    if (!conditionalAt(0))
      return;
    Open joined = stack.back();
    stack.pop_back();
    tokens.list[joined.token].hasElse = true;
    lastHeadColumn = joined.headColumn;
    const Open *other = alignedConditional(token, joined);
    if (other && !tokens[other->token].hasElse)
      reportAlignment(token, *other, joined,
                      "put brackets round the inner 'if', or choose --bodies=indent (the 'if' in "
                      "its column) or --bodies=tight (the nearest)");
  }

  void closeFence(uint32_t index) {
    while (conditionalAt(0))
      stack.pop_back();
    if (stack.empty())
      return;
    Open closed = stack.back();
    stack.pop_back();
    if (closed.isThenBracket && tokens.kind(index + 1) == Tok::LParen)
      stack.pop_back();
    const Token &token = tokens[index];
    bool endsLoop = token.kind == Tok::End && (tokens.kind(closed.token) == Tok::While ||
                                               tokens.kind(closed.token) == Tok::For);
    if (const Open *other = endsLoop ? alignedConditional(token, closed) : nullptr)
      reportAlignment(token, *other, closed,
                      "this file has too few 'end's to close its conditionals as well as its "
                      "loops: add the missing 'end', or choose --bodies=tight");
    else if (endsLoop && endsLineOfLaterIf(token, closed))
      diagnostics.warning("misleading-layout", token.range,
                          "this " + tokens.quoted(token) +
                              " closes an earlier loop, and not the 'if' on its line",
                          "give each loop and each conditional an 'end', or none of them");
    closedFences.set(closed.token + 1);
  }

  bool endsLineOfLaterIf(const Token &token, const Open &loop) const {
    auto found = byColumn.find(indent);
    return bodies == Bodies::Checked && !token.startsLine && indent <= loop.indent &&
           found != byColumn.end() && found->second.fence == loop.token + 1;
  }

  /// The open conditional that `token` lines up with, if not with `joined`.
  const Open *alignedConditional(const Token &token, const Open &joined) const {
    auto found = byColumn.find(token.column);
    if (bodies != Bodies::Checked || !token.startsLine || found == byColumn.end() ||
        closedFences[found->second.fence])
      return nullptr;
    // Where a loop and a later `if` share the column, the `if` is the nearer.
    bool suitsBoth =
        token.column == joined.headColumn || token.column == tokens[joined.token].column;
    bool isNearer = !joined.isConditional && found->second.token > joined.token;
    return !suitsBoth || isNearer ? &found->second : nullptr;
  }

  void reportAlignment(const Token &token, const Open &aligned, const Open &joined,
                       const char *hint) {
    diagnostics.error("ambiguous-else", token.range,
                      "this " + tokens.quoted(token) + " reads two ways: it lines up with an " +
                          "'if' that it does not belong to",
                      hint);
    diagnostics.note(tokens[aligned.token].range, "it lines up with this");
    diagnostics.note(tokens[joined.token].range, "but by the grammar it belongs to this");
  }

  Tokens &tokens;
  const Notation &notation;
  Bodies bodies;
  Diagnostics &diagnostics;
  std::vector<Open> stack;
  llvm::BitVector closedFences;
  /// The latest conditional in each column, until another statement starts a line there.
  llvm::DenseMap<uint32_t, Open> byColumn;
  uint16_t indent = 0;
  uint16_t lastHeadColumn = 0;
};

} // namespace

void matchElses(Tokens &tokens, const Notation &notation, Bodies bodies, Diagnostics &diagnostics) {
  auto isConditional = [](const Token &token) { return token.kind == Tok::If; };
  if (!notation.conditionals.any() && llvm::any_of(tokens.list, isConditional))
    Matcher(tokens, notation, bodies, diagnostics).run();
}

} // namespace imp::syntax
