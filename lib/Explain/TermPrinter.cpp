#include "TermPrinter.h"

namespace imp::explain {

class TermPrinter::Sink : public PrintSink {
public:
  Sink(const TermPrinter &printer, const Overlay &tree, const Residual *residual = nullptr)
      : printer(printer), tree(tree), residual(residual) {}

  void write(Piece piece, StringRef text) override { add({piece, text.str()}); }
  void writeNumeral(const Integer &value) override {
    add(numberToken(value, printer.limits.digits));
  }

  void enter(ExprId id) override { enter(keyOf(id)); }
  void enter(StmtId id) override { enter(keyOf(id)); }
  void leave(ExprId id) override { leave(keyOf(id)); }
  void leave(StmtId id) override { leave(keyOf(id)); }
  bool abbreviate(ExprId id) override { return abbreviate(keyOf(id)) || writeRunTimeTerm(id); }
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
    if (width > printer.limits.columns) {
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
    auto name = key == defined ? printer.names.end() : printer.names.find(key);
    if (name == printer.names.end() && !isCutOff && level < printer.maxLevels)
      return false;
    enter(key);
    add(name == printer.names.end() ? Token{Piece::Symbol, "…"} : name->second);
    leave(key);
    return true;
  }

  /// An array, or `p{S}` for a call that is under way.
  bool writeRunTimeTerm(ExprId id) {
    if (!residual || !residual->runTimeTerms.contains(id))
      return false;
    auto writeArray = [&](const Array *array) {
      for (Token &token : valuePhrase(array, tree[id].shape, printer.limits.digits).tokens)
        add(std::move(token));
    };
    auto writeCall = [&](StmtId body) {
      write(Piece::Variable, tree.program[tree[id].callee].name);
      write(Piece::Symbol, "{");
      print(tree, body, *this, printer.printing);
      write(Piece::Symbol, "}");
    };
    enter(id);
    std::visit(Overloaded{writeArray, writeCall}, residual->runTimeTerms.at(id));
    leave(id);
    return true;
  }

  const TermPrinter &printer;
  const Overlay &tree;
  const Residual *residual;
  size_t width = 0;
  size_t level = 0;
  bool isMarking = false;
  bool isCutOff = false;
};

Phrase TermPrinter::phrase(const Overlay &tree, ExprId expr) const {
  auto name = names.find(keyOf(expr));
  return name == names.end() ? spellOut(tree, expr) : Phrase(name->second);
}

Phrase TermPrinter::phrase(const Overlay &tree, StmtId stmt) const {
  auto name = names.find(keyOf(stmt));
  return name == names.end() ? spellOut(tree, stmt) : Phrase(name->second);
}

Phrase TermPrinter::phrase(const Overlay &tree, const Residual &term) const {
  Sink sink(*this, tree, &term);
  sink.redex = term.expression ? keyOf(*term.expression) : keyOf(term.statement);
  if (term.isInner) {
    sink.write(Piece::Symbol, "…");
    sink.write(Piece::Symbol, "{");
  }
  print(tree, term.whole, sink, printing);
  if (term.isInner) {
    sink.write(Piece::Symbol, "}");
    sink.write(Piece::Symbol, "…");
  }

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
Phrase TermPrinter::spellOut(const Overlay &tree, Id id) const {
  Sink sink(*this, tree);
  sink.defined = keyOf(id);
  print(tree, id, sink, printing);
  return std::move(sink.phrase);
}

/// Numbers one family of names in the order of the source, outer terms first.
template <class Id>
void TermPrinter::number(const Overlay &tree, StringRef letter, std::vector<Id> &ids) {
  llvm::sort(ids, [&](Id a, Id b) {
    return std::tuple(tree[a].range.begin, b) < std::tuple(tree[b].range.begin, a);
  });
  for (size_t i = 0; i < ids.size(); ++i)
    names[keyOf(ids[i])] = unusedName(tree, letter, i, ids.size());
}

Token TermPrinter::unusedName(const Overlay &tree, StringRef letter, size_t index, size_t count) {
  Token name = nameToken(letter, count > 1 ? std::optional(index + 1) : std::nullopt);
  while (tree.program.find(name.text + name.subscript) ||
         tree.program.localNames.contains(name.text + name.subscript))
    name.text += '\'';
  return name;
}

void TermPrinter::nameLongAssertions(const Overlay &tree, ArrayRef<ExprId> assertions,
                                     size_t width) {
  std::vector<std::pair<ExprId, Phrase>> found;
  for (ExprId id : assertions)
    if (Phrase text = spellOut(tree, id); text.width() > width)
      found.emplace_back(id, std::move(text));
  for (auto [index, assertion] : llvm::enumerate(found)) {
    Token name = names[keyOf(assertion.first)] = unusedName(tree, "P", index, found.size());
    definitions.push_back({name, std::move(assertion.second), "≡"});
  }
}

void TermPrinter::nameLongTerms(const Overlay &tree, ArrayRef<ExprId> exprs, ArrayRef<StmtId> stmts,
                                NamingWidths widths) {
  auto nameIfWider = [&](auto id, size_t width, auto &family) {
    if (spellOut(tree, id).width() > width &&
        names.try_emplace(keyOf(id), nameToken("S", 1)).second)
      family.push_back(id);
  };
  std::vector<ExprId> expressions;
  std::vector<StmtId> loops;
  std::vector<StmtId> others;
  for (ExprId id : exprs)
    if (tree[id].hasFirst() || tree[id].kind == ExprKind::Conditional ||
        tree[id].kind == ExprKind::List)
      nameIfWider(id, widths.other, expressions);
  for (StmtId id : stmts) {
    bool isLoop = tree[id].as<While>();
    nameIfWider(id, isLoop ? widths.loop : widths.other, isLoop ? loops : others);
  }

  number(tree, "S", others);
  number(tree, "W", loops);
  number(tree, "E", expressions);
  auto define = [&](const auto &family) {
    for (auto id : family)
      definitions.push_back({names[keyOf(id)], spellOut(tree, id)});
  };
  define(others);
  define(loops);
  define(expressions);
}

} // namespace imp::explain
