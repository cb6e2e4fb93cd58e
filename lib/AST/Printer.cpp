// Printing with minimal brackets. Each node is told how loose it may be where it stands, and
// brackets itself if it is looser. `else` is always printed, so none can dangle.
#include "imp/AST/Printer.h"

#include "llvm/ADT/StringExtras.h"

namespace imp {
namespace {

/// Where an expression stands.
struct Place {
  Precedence loosest = Precedence::Iff;
  /// No operator follows, so a quantifier's body may run to the right.
  bool isLast = true;
  bool followsOperator = false;
};

class Printer {
public:
  Printer(const Overlay &tree, PrintSink &sink, const PrintOptions &options)
      : tree(tree), sink(sink), options(options) {}

  void expression(ExprId id, Place place = {}) {
    if (sink.abbreviate(id))
      return;
    const Expr &expr = tree[id];
    bool bracketed = needsBrackets(expr, place);
    if (bracketed) {
      symbol("(");
      place = {};
    }
    sink.enter(id);
    unbracketed(expr, place);
    sink.leave(id);
    if (bracketed)
      symbol(")");
  }

  /// A statement where a sequence may stand bare.
  void statement(StmtId id) {
    if (!sink.abbreviate(id))
      inFull(id);
  }

private:
  bool isUnicode() const { return options.style == Style::Unicode; }
  void space() { sink.write(Piece::Space, " "); }
  void symbol(StringRef text) { sink.write(Piece::Symbol, text); }
  void keyword(StringRef word) { sink.write(Piece::Keyword, spellKeyword(tree.program, word)); }
  void variable(VarId id) { sink.write(Piece::Variable, tree.program[id].name); }

  void opening(StringRef word) {
    keyword(word);
    space();
  }

  void infix(StringRef text) {
    space();
    if (llvm::isAlpha(text.front()))
      keyword(text);
    else
      symbol(text);
    space();
  }

  template <class Item, class PrintOne>
  void commaSeparated(ArrayRef<Item> items, PrintOne printOne) {
    for (size_t i = 0; i < items.size() && !sink.isFull(); ++i) {
      if (i > 0) {
        symbol(",");
        space();
      }
      printOne(items[i]);
    }
  }

  bool needsBrackets(const Expr &expr, Place place) const {
    bool isUnclear = options.textbookBrackets && place.followsOperator;
    switch (expr.kind) {
    case ExprKind::Numeral:
      // Bare, it would merge with the minus sign before it.
      return place.loosest == Precedence::Atom || (isUnclear && sgn(tree.valueOf(expr)) < 0);
    case ExprKind::Negate:
      return place.loosest > Precedence::Negate || isUnclear;
    case ExprKind::Not:
      return place.loosest > Precedence::Not;
    case ExprKind::Compare:
      return isUnclear;
    case ExprKind::Arithmetic:
    case ExprKind::Logic:
      return !expr.links.empty() && (place.loosest > infoOf(expr.links.front().op).precedence ||
                                     (isUnclear && expr.isFormula()));
    case ExprKind::Forall:
    case ExprKind::Exists:
      return !place.isLast;
    case ExprKind::Variable:
    case ExprKind::Old:
    case ExprKind::Read:
    case ExprKind::True:
    case ExprKind::False:
    case ExprKind::Invalid:
      return false;
    }
    llvm_unreachable("unknown expression");
  }

  void unbracketed(const Expr &expr, Place place) {
    switch (expr.kind) {
    case ExprKind::Numeral:
      return sink.writeNumeral(tree.valueOf(expr));
    case ExprKind::Variable:
      return variable(expr.variable);
    case ExprKind::Old:
      keyword("old");
      symbol("(");
      variable(expr.variable);
      return symbol(")");
    case ExprKind::Read:
      keyword("read");
      symbol("(");
      return symbol(")");
    case ExprKind::Negate:
      symbol(isUnicode() ? "−" : "-");
      return expression(expr.first, {Precedence::Atom, place.isLast, true});
    case ExprKind::True:
      return keyword("true");
    case ExprKind::False:
      return keyword("false");
    case ExprKind::Not:
      if (isUnicode())
        symbol("¬");
      else
        opening("not");
      return expression(expr.first, {Precedence::Not, place.isLast, true});
    case ExprKind::Arithmetic:
    case ExprKind::Compare:
    case ExprKind::Logic:
      return chain(expr, place);
    case ExprKind::Forall:
    case ExprKind::Exists:
      return quantifier(expr);
    case ExprKind::Invalid:
      return symbol("<error>");
    }
  }

  void chain(const Expr &expr, Place place) {
    if (expr.links.empty())
      return expression(expr.first, place);
    Precedence own = infoOf(expr.links.front().op).precedence;
    Precedence tighter = tighterThan(own);
    bool groupsRight = own == Precedence::Implies;
    bool isArithmetic = expr.kind == ExprKind::Arithmetic;
    expression(expr.first,
               {groupsRight ? tighter : own, false, isArithmetic && place.followsOperator});
    for (size_t i = 0; i < expr.links.size() && !sink.isFull(); ++i) {
      const OperatorInfo &info = infoOf(expr.links[i].op);
      infix(isUnicode() ? info.unicode : info.ascii);
      bool isLast = i + 1 == expr.links.size();
      expression(expr.links[i].operand,
                 {groupsRight && isLast ? own : tighter, isLast && place.isLast, isArithmetic});
    }
  }

  void quantifier(const Expr &expr) {
    bool isForall = expr.kind == ExprKind::Forall;
    if (isUnicode())
      symbol(isForall ? "∀" : "∃");
    else
      opening(isForall ? "forall" : "exists");
    variable(expr.variable);
    symbol(".");
    space();
    expression(expr.first);
  }

  void inFull(StmtId id) {
    sink.enter(id);
    std::visit([this](const auto &node) { write(node); }, tree[id].node);
    sink.leave(id);
  }

  /// A statement where a sequence needs brackets.
  void single(StmtId id) {
    if (!sink.abbreviate(id))
      tree[id].as<Sequence>() ? bracketed(id) : inFull(id);
  }

  /// A statement before a `;`, which a reader might take to be inside its body.
  void leading(StmtId id) {
    if (!options.textbookBrackets || (!tree[id].as<If>() && !tree[id].as<While>()))
      single(id);
    else if (!sink.abbreviate(id))
      bracketed(id);
  }

  void bracketed(StmtId id) {
    symbol("(");
    inFull(id);
    symbol(")");
  }

  void write(const Skip & /*skip*/) { keyword("skip"); }
  void write(const Abort & /*abort*/) { keyword("abort"); }
  void write(const Invalid & /*invalid*/) { symbol("<error>"); }

  void write(const Assign &assign) {
    if (assign.bindings.size() == 1 && tree[assign.bindings[0].value].kind == ExprKind::Read) {
      opening("read");
      return variable(assign.bindings[0].variable);
    }
    commaSeparated(assign.bindings, [&](const Binding &binding) { variable(binding.variable); });
    infix(":=");
    commaSeparated(assign.bindings, [&](const Binding &binding) { expression(binding.value); });
  }

  void write(const Test &test) {
    if (test.claim == Claim::Assume)
      symbol("?");
    else
      opening("assert");
    expression(test.condition, {Precedence::Iff, true, test.claim == Claim::Assume});
  }

  void write(const Sequence &sequence) {
    for (StmtId item : sequence.items.drop_back()) {
      if (sink.isFull())
        return;
      leading(item);
      symbol(";");
      space();
    }
    statement(sequence.items.back());
  }

  void write(const If &conditional) {
    for (const Arm &arm : conditional.arms) {
      if (sink.isFull())
        return;
      opening("if");
      expression(arm.guard);
      infix("then");
      single(arm.body);
      infix("else");
    }
    single(conditional.otherwise);
  }

  void write(const While &loop) {
    opening("while");
    expression(loop.guard);
    infix("do");
    single(loop.body);
  }

  void write(const Repeat &repeat) {
    opening("repeat");
    statement(repeat.body);
    infix("until");
    ExprId guard = std::get<While>(tree[repeat.loop].node).guard;
    if (tree[guard].kind == ExprKind::Not)
      return expression(tree[guard].first);
    opening("not");
    expression(guard, {Precedence::Not, true, true});
  }

  void write(const Print &print) {
    keyword("print");
    symbol("(");
    commaSeparated(print.items, [&](const PrintItem &item) {
      if (item.value)
        expression(*item.value);
      else
        sink.write(Piece::String, quoteString(item.text));
    });
    symbol(")");
  }

  const Overlay &tree;
  PrintSink &sink;
  const PrintOptions &options;
};

class StringSink : public PrintSink {
public:
  void write(Piece /*piece*/, StringRef piece) override { text += piece; }
  std::string text;
};

template <class Id>
std::string printToString(const Program &program, Id id, Style style) {
  StringSink sink;
  print(Overlay(program), id, sink, {style});
  return std::move(sink.text);
}

} // namespace

std::string quoteString(StringRef text) {
  std::string quoted = "\"";
  for (char c : text) {
    if (c == '\n')
      quoted += "\\n";
    else if (c == '\t')
      quoted += "\\t";
    else if (c == '"' || c == '\\')
      quoted += {'\\', c};
    else
      quoted += c;
  }
  return quoted + '"';
}

std::string spellKeyword(const Program &program, StringRef word) {
  std::string spelling = word.str();
  // Counts through the spellings in binary, a capital letter being a one.
  while (program.find(spelling) && spelling != word.upper()) {
    for (char &letter : spelling) {
      bool carries = letter == llvm::toUpper(letter);
      letter = carries ? llvm::toLower(letter) : llvm::toUpper(letter);
      if (!carries)
        break;
    }
  }
  return spelling;
}

void print(const Overlay &tree, ExprId expr, PrintSink &sink, const PrintOptions &options) {
  Printer(tree, sink, options).expression(expr);
}

void print(const Overlay &tree, StmtId stmt, PrintSink &sink, const PrintOptions &options) {
  Printer(tree, sink, options).statement(stmt);
}

std::string toString(const Program &program, ExprId expr, Style style) {
  return printToString(program, expr, style);
}

std::string toString(const Program &program, StmtId stmt, Style style) {
  return printToString(program, stmt, style);
}

} // namespace imp
