// What the `end`s of a file close. Those that `begin` and `program` leave over go to local
// variables, procedures and handlers, then to loops, and then to conditionals. Constructs of one
// class are all closed or none is, so there are few ways to share them out, and the first under
// which every `end` has an opener is taken.
#include "Notation.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::syntax {
namespace {

/// Which constructs of a class are closed, in the order of preference.
enum class Share : uint8_t { Bare, All, WithParameters, None };

struct Opener {
  size_t token;
  bool isBare; ///< Its body has no brackets of its own.
  bool hasParameters = false;

  bool isClosedUnder(Share share) const {
    return share == Share::All || (share == Share::Bare && isBare) ||
           (share == Share::WithParameters && hasParameters);
  }
};

bool isOwnGroup(Tok kind) { return kind == Tok::Begin || kind == Tok::LBrace; }

class EndCounter {
public:
  EndCounter(Tokens &tokens, Notation &notation) : tokens(tokens), notation(notation) {}

  void run() {
    for (size_t i = 0; i < tokens.list.size(); ++i)
      count(i);
    spare -= notation.hasWrapper;
    notation.closesValues = conditionalClosers == conditionals + values;
    closeDoBodies();
    bool hasOpeners = llvm::any_of(classes, [](const auto &each) { return !each.empty(); });
    bool mayWrap = tokens.isExtended && tokens.kind(0) == Tok::Program && !notation.hasWrapper;
    if (spare <= 0 || !(hasOpeners || mayWrap)) {
      leaveToLoops(spare);
      return;
    }
    if (findShares(0, spare))
      return;
    notation.hasWrapper |= mayWrap;
    if (mayWrap && findShares(0, spare - 1))
      return;
    // The text has an error. The likeliest intent gives the best message.
    notation.hasWrapper &= !mayWrap;
    for (const std::vector<Opener> &openers : classes)
      spare -=
          close(openers, spare > 0 && &openers != &classes[Handlers] ? Share::Bare : Share::None);
    leaveToLoops(spare);
  }

private:
  enum Class : uint8_t { Locals, Procedures, Handlers };

  void count(size_t index) {
    const Token &token = tokens[index];
    Tok kind = token.kind;
    spare += (kind == Tok::End) - (kind == Tok::Begin);
    loops += kind == Tok::While || kind == Tok::For;
    conditionals += kind == Tok::If;
    loopClosers += kind == Tok::EndLoop;
    values += kind == Tok::IfValue;
    conditionalClosers += kind == Tok::EndIf;
    notation.hasWrapper |= kind == Tok::Is;
    if (kind == Tok::EndLoop && !notation.loops.word)
      notation.loops.word = token;
    else if (kind == Tok::EndIf && !notation.conditionals.word)
      notation.conditionals.word = token;
    else if ((kind == Tok::Assign || kind == Tok::Arrow) && !notation.assignmentSign &&
             !token.isInner)
      notation.assignmentSign = token;
    else if (kind == Tok::In || kind == Tok::Catch)
      classes[kind == Tok::In ? Locals : Handlers].push_back({index, isBare(findBody(index))});
    else if (kind == Tok::Procedure)
      addProcedure(index);
  }

  size_t findBody(size_t index) const {
    do
      ++index;
    while (!tokens[index].opensBody && tokens.kind(index) != Tok::Eof &&
           tokens.kind(index) != Tok::Procedure);
    return index;
  }

  /// A `begin` after declarations is the body's own.
  bool isBare(size_t body) const {
    bool isPascal = tokens.kind(body) == Tok::Semicolon;
    body += isPascal || tokens.kind(body) == Tok::Defines;
    bool declares = tokens.kind(body) == Tok::Declare;
    if (declares)
      while (tokens.kind(body) != Tok::Eof && tokens.kind(body) != Tok::In &&
             tokens.kind(body) != Tok::End && tokens.kind(body) != Tok::Catch &&
             (tokens.kind(body) == Tok::Declare || !isStatementWord(tokens.kind(body))))
        ++body;
    Tok kind = tokens.kind(body);
    return !(declares ? kind == Tok::Begin : isOwnGroup(kind)) &&
           (!isPascal || (kind != Tok::Procedure && !tokens.spells(body, {"forward"})));
  }

  void addProcedure(size_t index) {
    size_t body = findBody(index);
    Tok kind = tokens.kind(body);
    if (isOwnGroup(kind) || (kind == Tok::Semicolon && isType(tokens.word(index))))
      return;
    if (kind == Tok::Do)
      doBodies.push_back(index);
    bool hasParameters =
        tokens.kind(index + 1) == Tok::LParen || tokens.kind(index + 2) == Tok::LParen;
    classes[Procedures].push_back({index, isBare(body), hasParameters});
  }

  /// `fun f(x) do ... od`, whose `od` says nothing of how loops end.
  void closeDoBodies() {
    auto count = static_cast<int64_t>(doBodies.size());
    if (count == 0 || loopClosers < count || (spare >= count && loopClosers != count + loops))
      return;
    hasOdBodies = true;
    for (size_t index : doBodies)
      tokens.list[index].isClosed = true;
    llvm::erase_if(classes[Procedures],
                   [&](const Opener &each) { return tokens[each.token].isClosed; });
    if (loopClosers == count)
      notation.loops.word.reset();
  }

  int64_t close(ArrayRef<Opener> openers, Share share) {
    int64_t count = 0;
    for (const Opener &opener : openers) {
      tokens.list[opener.token].isClosed = opener.isClosedUnder(share);
      count += opener.isClosedUnder(share);
    }
    return count;
  }

  /// Gives whether the loops and conditionals need just so many.
  bool leaveToLoops(int64_t left) {
    notation.loops.byEnd = left > 0 && !notation.loops.word;
    left -= notation.loops.byEnd ? loops : 0;
    notation.conditionals.byEnd = left > 0;
    return left == (notation.conditionals.byEnd ? conditionals : 0);
  }

  bool findShares(size_t first, int64_t left) {
    if (first == classes.size())
      return left >= 0 && leaveToLoops(left) && isBalanced();
    if (classes[first].empty())
      return findShares(first + 1, left);
    return llvm::any_of(
        std::array{Share::Bare, Share::All, Share::WithParameters, Share::None},
        [&](Share share) { return findShares(first + 1, left - close(classes[first], share)); });
  }

  /// Whether each `end` has an opener within the same brackets.
  bool isBalanced() const {
    std::vector<int64_t> open{notation.hasWrapper};
    for (auto [index, token] : llvm::enumerate(tokens.list)) {
      Tok kind = token.kind;
      if (kind == Tok::RParen || kind == Tok::RBrace || kind == Tok::Until || kind == Tok::Catch) {
        if (open.size() == 1 || open.back() != 0)
          return false;
        open.pop_back();
      }
      if (kind == Tok::LParen || kind == Tok::LBrace || kind == Tok::OpenAssertion ||
          kind == Tok::Repeat || kind == Tok::Try)
        open.push_back(0);
      bool closesByOd = hasOdBodies && std::ranges::binary_search(doBodies, index);
      open.back() += kind == Tok::Begin || (token.isClosed && !closesByOd) ||
                     (notation.loops.byEnd && (kind == Tok::While || kind == Tok::For)) ||
                     (notation.conditionals.byEnd && kind == Tok::If);
      if (kind == Tok::End && --open.back() < 0)
        return false;
    }
    return true;
  }

  Tokens &tokens;
  Notation &notation;
  std::array<std::vector<Opener>, 3> classes;
  std::vector<size_t> doBodies;
  bool hasOdBodies = false;
  int64_t spare = 0;
  int64_t loops = 0;
  int64_t conditionals = 0;
  int64_t loopClosers = 0;
  int64_t values = 0; ///< The conditional expressions.
  int64_t conditionalClosers = 0;
};

} // namespace

void countClosers(Tokens &tokens, Notation &notation) { EndCounter(tokens, notation).run(); }

} // namespace imp::syntax
