#include "ExprPrinter.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::printing {

std::string spellApart(StringRef word, llvm::function_ref<bool(StringRef)> isTaken) {
  std::string spelling = word.str();
  // Counts through the spellings in binary, a capital letter being a one.
  while (isTaken(spelling) && spelling != word.upper()) {
    for (char &letter : spelling) {
      bool carries = letter == llvm::toUpper(letter);
      letter = carries ? llvm::toLower(letter) : llvm::toUpper(letter);
      if (!carries)
        break;
    }
  }
  return spelling;
}

void ExprPrinter::opening(StringRef word) {
  keyword(word);
  space();
}

void ExprPrinter::infix(StringRef text) {
  space();
  if (llvm::isAlpha(text.front()))
    keyword(text);
  else
    symbol(text);
  space();
}

void ExprPrinter::list(ArrayRef<ExprId> items) {
  commaSeparated(items, [&](ExprId item) { expression(item); });
}

void ExprPrinter::expression(ExprId id, Place place) {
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

void ExprPrinter::guard(ExprId id) {
  if (tree[id].kind != ExprKind::Choice)
    return inHead(id);
  sink.enter(id);
  symbol("*");
  sink.leave(id);
}

bool ExprPrinter::needsBrackets(const Expr &expr, Place place) const {
  bool isUnclear = options.textbookBrackets && place.followsOperator;
  switch (expr.kind) {
  case ExprKind::Numeral:
    // Bare, it would merge with the minus sign before it.
    return place.followsMinus ||
           ((isUnclear || place.loosest > Precedence::Negate) && sgn(tree.valueOf(expr)) < 0);
  case ExprKind::Negate:
    return place.loosest > Precedence::Negate || isUnclear;
  case ExprKind::Not:
    return place.loosest > Precedence::Not;
  case ExprKind::Factorial:
    return place.loosest > Precedence::Power;
  case ExprKind::Arithmetic:
  case ExprKind::Compare:
  case ExprKind::Logic:
    return !expr.links.empty() && (place.loosest > infoOf(expr.links.front().op).precedence ||
                                   (isUnclear && expr.isFormula()));
  case ExprKind::Forall:
  case ExprKind::Exists:
    return !place.isLast || place.loosest > Precedence::Compare;
  case ExprKind::Conditional:
    return !place.isLast || place.loosest > Precedence::Iff || place.followsOperator ||
           place.isInHead;
  case ExprKind::Variable:
  case ExprKind::Old:
  case ExprKind::Read:
  case ExprKind::True:
  case ExprKind::False:
  case ExprKind::Abs:
  case ExprKind::Element:
  case ExprKind::Length:
  case ExprKind::NewArray:
  case ExprKind::List:
  case ExprKind::Call:
  case ExprKind::Choice:
  case ExprKind::Invalid:
    return false;
  }
  llvm_unreachable("unknown expression");
}

void ExprPrinter::unbracketed(const Expr &expr, Place place) {
  switch (expr.kind) {
  case ExprKind::Numeral:
    return sink.writeNumeral(tree.valueOf(expr));
  case ExprKind::Variable:
  case ExprKind::Old:
  case ExprKind::Element:
    return access(expr);
  case ExprKind::Read:
    keyword("read");
    symbol("(");
    return symbol(")");
  case ExprKind::Negate:
    symbol(isUnicode() ? "−" : "-");
    return expression(expr.first, {Precedence::Atom, place.isLast, true, true});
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
  case ExprKind::Abs:
    openBuiltIn("abs");
    expression(expr.first);
    return symbol(")");
  case ExprKind::Factorial:
    expression(expr.first, {Precedence::Atom, false});
    return symbol("!");
  case ExprKind::Conditional:
    opening("if");
    inHead(expr.operands[0]);
    infix("then");
    inHead(expr.operands[1]);
    infix("else");
    return expression(expr.operands[2]);
  case ExprKind::Length:
    openBuiltIn("len");
    access(expr);
    return symbol(")");
  case ExprKind::NewArray:
    opening("new");
    keyword(expr.shape.isTruth ? "bool" : "int");
    return indices(expr.operands);
  case ExprKind::List:
    symbol("[");
    list(expr.operands);
    return symbol("]");
  case ExprKind::Call:
    return call(expr);
  case ExprKind::Choice:
    openBuiltIn("nondet");
    return symbol(")");
  case ExprKind::Invalid:
    return symbol("<error>");
  }
}

void ExprPrinter::chain(const Expr &expr, Place place) {
  if (expr.links.empty())
    return expression(expr.first, place);
  Precedence own = infoOf(expr.links.front().op).precedence;
  if (own == Precedence::Atom) {
    openBuiltIn(infoOf(expr.links.front().op).ascii);
    expression(expr.first);
    symbol(",");
    space();
    commaSeparated(expr.links, [&](const Link &link) { expression(link.operand); });
    return symbol(")");
  }
  Precedence tighter = tighterThan(own);
  bool groupsRight = own == Precedence::Implies || own == Precedence::Power;
  bool groupsLeft = !groupsRight && own != Precedence::Compare;
  bool isArithmetic = expr.kind == ExprKind::Arithmetic;
  expression(expr.first,
             {groupsLeft ? own : tighter, false, isArithmetic && place.followsOperator});
  for (size_t i = 0; i < expr.links.size() && !sink.isFull(); ++i) {
    const OperatorInfo &info = infoOf(expr.links[i].op);
    infix(isUnicode() ? info.unicode : info.ascii);
    bool isLast = i + 1 == expr.links.size();
    expression(expr.links[i].operand,
               {groupsRight && isLast ? own : tighter, isLast && place.isLast, isArithmetic});
  }
}

void ExprPrinter::quantifier(const Expr &expr) {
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

/// A procedure of the same name would come first.
void ExprPrinter::openBuiltIn(StringRef name) {
  sink.write(Piece::Keyword, spellApart(name, [&](StringRef spelling) {
               return tree.program.procedureNames.contains(spelling);
             }));
  symbol("(");
}

void ExprPrinter::indices(ArrayRef<ExprId> operands) {
  for (ExprId index : operands) {
    symbol("[");
    expression(index);
    symbol("]");
  }
}

void ExprPrinter::access(const Expr &expr) {
  bool isOld = expr.kind == ExprKind::Old || expr.isOld;
  if (isOld) {
    keyword("old");
    symbol("(");
  }
  variable(expr.variable);
  if (isOld)
    symbol(")");
  indices(expr.operands);
}

void ExprPrinter::call(const Expr &expr) {
  const Procedure &callee = tree.program[expr.callee];
  sink.write(Piece::Variable, callee.name);
  bool wasBare = expr.range == expr.nameRange && expr.range.begin < expr.range.end;
  if (callee.isDefinition && wasBare)
    return;
  symbol("(");
  list(expr.operands);
  symbol(")");
}

} // namespace imp::printing
