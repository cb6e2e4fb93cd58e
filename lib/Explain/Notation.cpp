#include "Notation.h"

namespace imp::explain {

class Notation::Sink : public PrintSink {
public:
  explicit Sink(const Notation &notation) : notation(notation) {}

  void write(Piece piece, StringRef text) override { add({piece, text.str()}); }
  void writeNumeral(const Integer &value) override {
    add(numberToken(value, notation.limits.digits));
  }

  void enter(ExprId id) override { enter(keyOf(id)); }
  void enter(StmtId id) override { enter(keyOf(id)); }
  void leave(ExprId id) override { leave(keyOf(id)); }
  void leave(StmtId id) override { leave(keyOf(id)); }
  bool abbreviate(ExprId id) override { return abbreviate(keyOf(id)); }
  bool abbreviate(StmtId id) override { return abbreviate(keyOf(id)); }
  bool isFull() const override { return isCutOff; }

  Phrase phrase;
  /// The term to write in full although it has a name.
  std::optional<uint64_t> defined;
  /// The term to mark, until its first occurrence ends.
  std::optional<uint64_t> redex;

private:
  void add(Token token) {
    if (isCutOff)
      return;
    if (width > notation.limits.columns) {
      token = {Piece::Symbol, "…"};
      isCutOff = true;
    }
    token.isMarked = isMarking;
    if (isMarking || !redex)
      width += widthOf(token.text) + token.subscript.size();
    phrase.tokens.push_back(std::move(token));
  }

  void enter(uint64_t key) {
    ++level;
    isMarking |= key == redex;
  }

  void leave(uint64_t key) {
    --level;
    if (key == redex) {
      isMarking = false;
      redex.reset();
    }
  }

  bool abbreviate(uint64_t key) {
    auto name = key == defined ? notation.names.end() : notation.names.find(key);
    if (name == notation.names.end() && !isCutOff && level < notation.mostLevels)
      return false;
    enter(key);
    add(name == notation.names.end() ? Token{Piece::Symbol, "…"} : name->second);
    leave(key);
    return true;
  }

  const Notation &notation;
  size_t width = 0;
  size_t level = 0;
  bool isMarking = false;
  bool isCutOff = false;
};

Phrase Notation::phrase(const Draft &draft, ExprId expr) const {
  auto name = names.find(keyOf(expr));
  return name == names.end() ? spellOut(draft, expr) : Phrase(name->second);
}

Phrase Notation::phrase(const Draft &draft, StmtId stmt) const {
  auto name = names.find(keyOf(stmt));
  return name == names.end() ? spellOut(draft, stmt) : Phrase(name->second);
}

Phrase Notation::phrase(const Draft &draft, const Term &term) const {
  Sink sink(*this);
  sink.redex = term.expression ? keyOf(*term.expression) : keyOf(term.statement);
  print(draft, term.whole, sink, printing);

  std::vector<Token> &tokens = sink.phrase.tokens;
  auto first = llvm::find_if(tokens, [](const Token &token) { return token.isMarked; });
  for (size_t width = 0; first != tokens.begin() && width < limits.columns;)
    width += widthOf((--first)->text);
  if (first != tokens.begin()) {
    *--first = {Piece::Symbol, "…"};
    tokens.erase(tokens.begin(), first);
  }
  return std::move(sink.phrase);
}

template <class Id>
Phrase Notation::spellOut(const Draft &draft, Id id) const {
  Sink sink(*this);
  sink.defined = keyOf(id);
  print(draft, id, sink, printing);
  return std::move(sink.phrase);
}

/// Numbers one family of names in the order of the source, outer terms first.
template <class Id>
void Notation::number(const Draft &draft, StringRef letter, std::vector<Id> &ids) {
  llvm::sort(ids, [&](Id a, Id b) {
    return std::tuple(draft[a].range.begin, b) < std::tuple(draft[b].range.begin, a);
  });
  for (size_t i = 0; i < ids.size(); ++i) {
    Token name = nameToken(letter, ids.size() > 1 ? std::optional(i + 1) : std::nullopt);
    while (draft.program.find(name.text + name.subscript))
      name.text += '\'';
    names[keyOf(ids[i])] = name;
  }
}

void Notation::nameLongTerms(const Draft &draft, ArrayRef<ExprId> exprs, ArrayRef<StmtId> stmts,
                             NamingWidths widths) {
  auto nameIfWider = [&](auto id, size_t width, auto &family) {
    if (spellOut(draft, id).width() > width &&
        names.try_emplace(keyOf(id), nameToken("S", 1)).second)
      family.push_back(id);
  };
  std::vector<ExprId> expressions;
  std::vector<StmtId> loops;
  std::vector<StmtId> others;
  for (ExprId id : exprs)
    if (draft[id].hasFirst())
      nameIfWider(id, widths.other, expressions);
  for (StmtId id : stmts) {
    bool isLoop = draft[id].as<While>();
    nameIfWider(id, isLoop ? widths.loop : widths.other, isLoop ? loops : others);
  }

  number(draft, "S", others);
  number(draft, "W", loops);
  number(draft, "E", expressions);
  auto define = [&](const auto &family) {
    for (auto id : family)
      definitions.push_back({names[keyOf(id)], spellOut(draft, id)});
  };
  define(others);
  define(loops);
  define(expressions);
}

} // namespace imp::explain
