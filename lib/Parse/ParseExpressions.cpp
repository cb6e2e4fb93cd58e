// Numbers and formulas share one grammar, since a `(` may start either. Each operator then
// checks the sort of its operands.
#include "Grammar.h"

#include "imp/AST/Walk.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::syntax {
namespace {

Precedence precedenceOf(Tok kind) { return infoOf(operatorOf(kind)).precedence; }

} // namespace

ExprId Parser::parseNumber() {
  ExprId expr = parseExpr();
  if (at(Tok::Assume) && !peek().startsLine && program[expr].isFormula())
    refuseSequel();
  return requireNumber(expr);
}

ExprId Parser::parseFormula() { return requireFormula(parseExpr()); }

// expr ::= operand (operator operand)*
ExprId Parser::parseExpr(Precedence loosest) {
  uint32_t begin = peek().range.begin;
  ExprId left = parseOperand();
  while (!lost && isBinary(peek().kind) && precedenceOf(peek().kind) >= loosest &&
         !refuseParallel())
    left = parseChain(left, begin, precedenceOf(peek().kind));
  // What follows may be why the expression seems to end here, so it is reported first.
  if (at(Tok::Foreign) && !peek().startsLine)
    refuseToken();
  else if (at(Tok::Not) && !peek().startsLine && !lost)
    refuseSequel();
  return lost ? placeholder : left;
}

/// Reads every operator of one level, with its right operand.
ExprId Parser::parseChain(ExprId first, uint32_t begin, Precedence level) {
  bool isLogic = level < Precedence::Not;
  auto tighter = static_cast<Precedence>(static_cast<int>(level) + 1);
  size_t base = linkStack.size();
  bool wellSorted = true;
  auto check = [&](ExprId operand) {
    if (wellSorted)
      wellSorted = (isLogic ? requireFormula(operand) : requireNumber(operand)) != placeholder;
  };
  check(first);
  while (!lost && isBinary(peek().kind) && precedenceOf(peek().kind) == level) {
    Link link{operatorOf(peek().kind), {}, peek().range};
    if (at(Tok::LessMinus)) {
      Token &rest = tokens.list[pos];
      rest.kind = Tok::Minus;
      link.opRange.end = rest.range.begin = rest.range.end - 1;
    } else {
      checkDoubleMinus();
      take();
    }
    link.operand = parseExpr(tighter);
    check(link.operand);
    linkStack.push_back(link);
  }
  ArrayRef<Link> links = program.keep(ArrayRef(linkStack).drop_front(base));
  linkStack.resize(base);
  if (!wellSorted)
    return placeholder;
  if (level == Precedence::Compare)
    return joinComparisons(first, links, from(begin));
  return program.add(Expr{.kind = isLogic ? ExprKind::Logic : ExprKind::Arithmetic,
                          .range = from(begin),
                          .first = first,
                          .links = links});
}

/// `a <= k < b` is `a <= k and k < b`.
ExprId Parser::joinComparisons(ExprId first, ArrayRef<Link> links, SourceRange range) {
  if (links.size() == 1)
    return program.add(
        Expr{.kind = ExprKind::Compare, .range = range, .first = first, .links = links});
  llvm::SmallVector<Link, 2> parts;
  for (const Link &link : links) {
    if (!parts.empty() && contains(program, first, ExprKind::Read))
      complain(program[first].range, "the middle of a chain of comparisons cannot read input",
               "it is compared twice; read into a variable first");
    SourceRange part{program[first].range.begin, program[link.operand].range.end};
    parts.push_back({Operator::And, joinComparisons(first, link, part), link.opRange});
    first = link.operand;
  }
  return program.add(Expr{.kind = ExprKind::Logic,
                          .range = range,
                          .first = parts.front().operand,
                          .links = program.keep(ArrayRef(parts).drop_front())});
}

// operand ::= [`-`] NUMERAL | NAME | `true` | `false` | prefix | quantifier | old | read
//           | `(` expr `)`
ExprId Parser::parseOperand() {
  switch (peek().kind) {
  case Tok::Numeral:
    return parseNumeral(peek().range.begin);
  case Tok::Name:
    return parseVariable();
  case Tok::True:
    return program.add(Expr{.kind = ExprKind::True, .range = take().range});
  case Tok::False:
    return program.add(Expr{.kind = ExprKind::False, .range = take().range});
  case Tok::Minus:
    return peek(1).kind == Tok::Numeral ? parseNumeral(take().range.begin) : parsePrefix();
  case Tok::Not:
    return parsePrefix();
  case Tok::Forall:
  case Tok::Exists:
    return parseQuantifier();
  case Tok::Old:
    return parseOld();
  case Tok::Read:
    return parseRead();
  case Tok::LParen:
    return parseBracketed();
  default:
    expectedOperand();
    return placeholder;
  }
}

/// `begin` is that of the minus sign, if there is one.
ExprId Parser::parseNumeral(uint32_t begin) {
  bool negative = begin != peek().range.begin;
  StringRef digits = tokens.spelling(take());
  unsigned long word = 0;
  bool fitsWord = digits.size() < 19 && !digits.getAsInteger(10, word);
  bool isSmall = fitsWord && !negative && word < smallNumerals.size();
  if (isSmall && smallNumerals[word])
    return program.add(
        Expr{.kind = ExprKind::Numeral, .range = from(begin), .numeral = *smallNumerals[word]});
  Integer value = fitsWord ? Integer(word) : Integer(digits.str(), 10);
  if (negative)
    value = -value;
  ExprId id = program.addNumeral(value, from(begin));
  if (isSmall)
    smallNumerals[word] = program[id].numeral;
  return id;
}

ExprId Parser::parseVariable() {
  // In `x :=` and a line break before `y := 1`, the fault is the missing value.
  if (peek().startsLine && pos > 0 && isAssignmentSign(peek(1).kind)) {
    expectedOperand();
    return placeholder;
  }
  if (peek(1).kind == Tok::LParen && refuseCall())
    return placeholder;
  const Token &name = take();
  for (VarId bound : llvm::reverse(boundVariables))
    if (program[bound].name == tokens.spelling(name))
      return program.add(Expr{.kind = ExprKind::Variable, .range = name.range, .variable = bound});
  VarId id = mention(name);
  if (!inSpecification && !program[id].firstRead)
    program[id].firstRead = name.range;
  return program.add(Expr{
      .kind = inOld ? ExprKind::Old : ExprKind::Variable, .range = name.range, .variable = id});
}

// prefix ::= `-` operand | `not` comparison
ExprId Parser::parsePrefix() {
  Level level(*this, prefixNesting);
  bool isNot = at(Tok::Not);
  if (isNot && refuseNot())
    return placeholder;
  const Token &sign = take();
  ExprId operand =
      isNot ? requireFormula(parseExpr(Precedence::Not)) : requireNumber(parseOperand());
  if (operand == placeholder)
    return placeholder;
  return program.add(Expr{.kind = isNot ? ExprKind::Not : ExprKind::Negate,
                          .range = from(sign.range.begin),
                          .first = operand});
}

// quantifier ::= (`forall` | `exists`) NAME ([`,`] NAME)* (`.` | `::` | `,`) expr
ExprId Parser::parseQuantifier() {
  const Token &word = take();
  size_t base = boundVariables.size();
  if (!at(Tok::Name))
    expected("a variable after " + tokens.quoted(word));
  while (at(Tok::Name) && boundVariables.size() - base <= maxNesting) {
    boundVariables.push_back(program.addFresh(tokens.spelling(take()), Role::Bound));
    if (at(Tok::Colon) && peek(1).kind == Tok::Declare) {
      take();
      take();
    }
    // After a comma comes another name, or else a body that starts with one.
    Tok after = peek(2).kind;
    if (at(Tok::Comma) && peek(1).kind == Tok::Name &&
        (after == Tok::Comma || after == Tok::Dot || after == Tok::ColonColon ||
         after == Tok::Colon || after == Tok::Name))
      take();
  }
  Level level(*this, prefixNesting, boundVariables.size() - base);
  if (!accept(Tok::Dot) && !accept(Tok::ColonColon) && !accept(Tok::Comma))
    expected("'.' after the quantified variables", "write it as in 'forall x. x * x >= 0'");
  ExprId body = lost ? placeholder : parseFormula();
  for (; boundVariables.size() > base; boundVariables.pop_back())
    body = program.add(Expr{.kind = word.kind == Tok::Forall ? ExprKind::Forall : ExprKind::Exists,
                            .range = from(word.range.begin),
                            .first = body,
                            .variable = boundVariables.back()});
  return body;
}

ExprId Parser::parseBracketed() {
  Level level(*this, nesting);
  size_t open = pos;
  take();
  ExprId inner = parseExpr();
  if (lost || !at(Tok::RParen)) {
    expectBracket(open);
    return placeholder;
  }
  take();
  return inner;
}

// old ::= `old` `(` expr `)`
ExprId Parser::parseOld() {
  const Token &word = take();
  if (!inSpecification)
    complain(word.range, tokens.quoted(word) + " belongs in specifications only",
             "in code, copy the value to a variable before it changes");
  llvm::SaveAndRestore initial(inOld, true);
  ExprId inner = parseBracketed();
  if (program[inner].kind == ExprKind::Old)
    program[inner].range = from(word.range.begin);
  return inner;
}

// read ::= `read` [`(` `)`]
ExprId Parser::parseRead() {
  const Token &word = take();
  if (inSpecification)
    complain(word.range, "a specification cannot read input");
  if (at(Tok::LParen) && peek(1).kind == Tok::RParen && !peek().startsLine) {
    take();
    take();
  } else if (at(Tok::LParen) && tokens.touchesPrevious(pos) && !startsAssignment(pos + 1)) {
    error(peek(1).range, tokens.quoted(word) + " takes nothing in its brackets here",
          "write 'x := read()' or 'read(x)', and print a prompt before it");
  }
  return program.add(Expr{.kind = ExprKind::Read, .range = from(word.range.begin)});
}

} // namespace imp::syntax
