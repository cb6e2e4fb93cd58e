// Numbers and formulas share one grammar, since a `(` may start either. Each operator then
// checks the sort of its operands.
#include "Grammar.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/SmallPtrSet.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::syntax {

BinaryOp operatorOf(Tok kind) {
  static_assert(allOperators.size() == indexOf(Tok::LessMinus), "each operator needs its token");
  if (kind == Tok::LessMinus)
    return Comparison::Less;
  if (kind == Tok::Power)
    return ArithmeticOp::Pow;
  return allOperators[indexOf(kind) - (isCompoundSign(kind) ? indexOf(Tok::AddAssign) : 0)];
}

static Precedence precedenceOf(Tok kind) { return infoOf(operatorOf(kind)).precedence; }

ExprId addBinary(ParseContext &in, ExprId left, Link link, SourceRange range) {
  return in.program.add(Expr{.kind = chainOf(link.op),
                             .range = range,
                             .first = left,
                             .links = in.program.keep<Link>(link)});
}

ExprId addVariable(ParseContext &in, SourceRange name) {
  return in.program.add(Expr{.kind = ExprKind::Variable, .range = name, .nameRange = name});
}

/// Whatever a variable may hold.
ExprId parseValue(ParseContext &in) { return in.isExtended() ? parseExpr(in) : parseNumber(in); }

ExprId parseNumber(ParseContext &in) {
  ExprId expr = parseExpr(in);
  if (in.at(Tok::Assume) && !in.peek().startsLine && !in.isNumber(expr))
    refuseAfterOperand(in);
  return requireNumber(in, expr);
}

ExprId parseFormula(ParseContext &in) { return requireFormula(in, parseExpr(in)); }

// numeral ::= [`-`] NUMERAL, where the caller has taken the sign at `begin`
static ExprId parseNumeral(ParseContext &in, uint32_t begin) {
  bool negative = begin != in.peek().range.begin;
  StringRef digits = in.tokens.spelling(in.take());
  uint32_t word = 0;
  bool fitsWord = digits.size() < 10 && !digits.getAsInteger(10, word);
  bool isSmall = fitsWord && !negative && word < in.smallNumerals.size();
  if (isSmall && in.smallNumerals[word])
    return in.program.add(Expr{
        .kind = ExprKind::Numeral, .range = in.from(begin), .numeral = *in.smallNumerals[word]});
  Integer value = fitsWord ? Integer(word) : Integer(digits.str(), 10);
  if (negative)
    value = -value;
  ExprId id = in.program.addNumeral(value, in.from(begin));
  if (isSmall)
    in.smallNumerals[word] = in.program[id].numeral;
  return id;
}

// variable ::= NAME
static ExprId parseVariable(ParseContext &in) {
  // In `x :=` and a line break before `y := 1`, the fault is the missing value.
  if (in.peek().startsLine && in.pos > 0 && isAssignmentSign(in.peek(1).kind))
    return expectedOperand(in);
  if (in.tokens.startsCall(in.pos))
    return parseCall(in);
  if (in.peek(1).kind == Tok::Name && in.peek(1).isInner)
    return parseNewArray(in);
  if (in.peek(1).kind == Tok::LParen && refuseCall(in))
    return in.addInvalid(in.peek().range);
  SourceRange name = in.takeName();
  return parseSelectors(in,
                        in.program.add(Expr{.kind = in.inOld ? ExprKind::Old : ExprKind::Variable,
                                            .range = name,
                                            .nameRange = name}));
}

// prefix ::= `-` operand | `not` comparison
static ExprId parsePrefix(ParseContext &in) {
  Level level(in, in.prefixNesting);
  bool isNot = in.at(Tok::Not);
  if (isNot && refuseNot(in))
    return in.addInvalid(in.peek().range);
  const Token &sign = in.take();
  ExprId operand = isNot ? requireFormula(in, parseExpr(in, Precedence::Not))
                         : requireNumber(in, parseOperand(in));
  if (in.isInvalid(operand))
    return in.addInvalid(in.from(sign.range.begin), operand);
  return in.program.add(Expr{.kind = isNot ? ExprKind::Not : ExprKind::Negate,
                             .range = in.from(sign.range.begin),
                             .first = operand});
}

// quantifier ::= (`forall` | `exists`) NAME ([`,`] NAME)* (`.` | `::` | `,`) expr
static ExprId parseQuantifier(ParseContext &in) {
  const Token &word = in.take();
  llvm::SmallVector<SourceRange, 2> bound;
  if (!in.at(Tok::Name))
    expected(in, "a variable after " + in.tokens.quoted(word));
  while (in.at(Tok::Name) && bound.size() <= maxNesting) {
    bound.push_back(in.take().range);
    if (in.at(Tok::Colon) && in.peek(1).kind == Tok::Declare) {
      in.take();
      in.take();
    } else if (in.peek().isInner && in.accept(Tok::Colon)) {
      SourceRange type = in.peek().range;
      if (in.spells({"nat"}) || parseType(in).shape != Shape{})
        in.fail("unsupported-type", type, "a quantifier ranges over all the integers",
                "write 'int', and say the rest in its body");
    }
    // After a comma comes another name, or else a body that starts with one.
    Tok after = in.peek(2).kind;
    if (in.at(Tok::Comma) && in.peek(1).kind == Tok::Name &&
        (after == Tok::Comma || after == Tok::Dot || after == Tok::ColonColon ||
         after == Tok::Colon || after == Tok::Name))
      in.take();
  }
  Level level(in, in.prefixNesting, bound.size());
  if (!in.accept(Tok::Dot) && !in.accept(Tok::ColonColon) && !in.accept(Tok::Comma))
    expected(in, "'.' after the quantified variables", "write it as in 'forall x. x * x >= 0'");
  ExprId body = in.lost ? in.addInvalid(in.from(word.range.begin)) : parseFormula(in);
  for (SourceRange name : llvm::reverse(bound))
    body =
        in.program.add(Expr{.kind = word.kind == Tok::Forall ? ExprKind::Forall : ExprKind::Exists,
                            .range = in.from(word.range.begin),
                            .first = body,
                            .nameRange = name});
  return body;
}

// bracketed ::= `(` expr `)`
static ExprId parseBracketed(ParseContext &in) {
  Level level(in, in.nesting);
  llvm::SaveAndRestore caret(in.bareCaret);
  size_t open = in.pos;
  in.take();
  ExprId inner = parseExpr(in);
  if (in.lost || !in.at(Tok::RParen)) {
    expectBracket(in, open);
    return in.addInvalid(in.from(in.tokens[open].range.begin), inner);
  }
  in.take();
  return inner;
}

// old ::= `old` bracketed
static ExprId parseOld(ParseContext &in) {
  const Token &word = in.take();
  if (!in.inSpecification)
    in.error("misplaced-old", word.range,
             in.tokens.quoted(word) + " belongs in specifications only",
             "in code, copy the value to a variable before it changes");
  bool wasInOld = std::exchange(in.inOld, true);
  ExprId inner = parseBracketed(in);
  in.inOld = wasInOld;
  if (in.program[inner].kind != ExprKind::Old)
    return inner;
  in.program[inner].range = in.from(word.range.begin);
  return parseSelectors(in, inner);
}

// read ::= `read` [`(` `)`]
static ExprId parseRead(ParseContext &in) {
  const Token &word = in.take();
  if (in.inSpecification)
    in.error("misplaced-read", word.range, "a specification cannot read input");
  if (in.at(Tok::LParen) && in.peek(1).kind == Tok::RParen && !in.peek().startsLine) {
    in.take();
    in.take();
  } else if (in.at(Tok::LParen) && in.tokens.touchesPrevious(in.pos) &&
             !in.startsAssignment(in.pos + 1)) {
    in.fail("misplaced-read", in.peek(1).range,
            in.tokens.quoted(word) + " takes nothing in its brackets here",
            "write 'x := read()' or 'read(x)', and print a prompt before it");
  }
  return in.program.add(Expr{.kind = ExprKind::Read, .range = in.from(word.range.begin)});
}

// primary ::= numeral | variable | `true` | `false` | prefix | quantifier | old | read | bracketed
//           | `*` | list | conditional
static ExprId parsePrimary(ParseContext &in) {
  switch (in.peek().kind) {
  case Tok::Numeral:
    return parseNumeral(in, in.peek().range.begin);
  case Tok::Name:
    return parseVariable(in);
  case Tok::True:
    return in.program.add(Expr{.kind = ExprKind::True, .range = in.take().range});
  case Tok::False:
    return in.program.add(Expr{.kind = ExprKind::False, .range = in.take().range});
  case Tok::Minus:
    return in.peek(1).kind == Tok::Numeral && in.peek(2).kind != Tok::Power &&
                   in.peek(2).kind != Tok::Factorial
               ? parseNumeral(in, in.take().range.begin)
               : parsePrefix(in);
  case Tok::Not:
    return parsePrefix(in);
  case Tok::Forall:
  case Tok::Exists:
    return parseQuantifier(in);
  case Tok::Old:
    return parseOld(in);
  case Tok::Read:
    return parseRead(in);
  case Tok::LParen:
    return parseBracketed(in);
  case Tok::Star:
    return in.program.add(Expr{.kind = ExprKind::Choice, .range = in.take().range});
  case Tok::LBracket:
    return parseList(in);
  case Tok::IfValue:
    return parseConditional(in);
  default:
    return expectedOperand(in);
  }
}

// operand ::= primary postfix
ExprId parseOperand(ParseContext &in) {
  uint32_t begin = in.peek().range.begin;
  return parsePostfix(in, parsePrimary(in), begin);
}

/// `x := 1 -- one`, from the habit of Haskell and Ada.
static void checkDoubleMinus(ParseContext &in) {
  if (in.at(Tok::Minus) && in.peek(1).kind == Tok::Minus && in.tokens.touchesPrevious(in.pos + 1) &&
      !in.tokens.touchesPrevious(in.pos + 2) && startsExpression(in.peek(2).kind))
    in.diagnostics.warning("minus-not-comment", {in.peek().range.begin, in.peek(1).range.end},
                           "'--' subtracts a negated value, and does not start a comment",
                           "write '//' for a comment, or '- -' to subtract");
}

/// Chains in the middles of chains would double the work of every pass at each level.
static bool hasSharedMiddle(const Program &program, ExprId root) {
  llvm::SmallPtrSet<const Expr *, 8> seen;
  bool found = false;
  walk(program, root, [&](const Expr &expr) { found |= !seen.insert(&expr).second; });
  return found;
}

/// `a <= k < b` is `a <= k and k < b`.
static ExprId joinComparisons(ParseContext &in, ExprId first, ArrayRef<Link> links,
                              SourceRange range) {
  if (links.size() == 1)
    return in.program.add(
        Expr{.kind = ExprKind::Compare, .range = range, .first = first, .links = links});
  llvm::SmallVector<Link, 2> parts;
  for (const Link &link : links) {
    if (!parts.empty() && hasSharedMiddle(in.program, first)) {
      in.error("nesting-limit", in.program[first].range,
               "the middle of a chain of comparisons cannot hold another chain",
               "it is compared twice; write the two comparisons with 'and'");
      return in.addInvalid(range);
    }
    if (!parts.empty() && contains(in.program, first, ExprKind::Read))
      in.error("misplaced-read", in.program[first].range,
               "the middle of a chain of comparisons cannot read input",
               "it is compared twice; read into a variable first");
    else if (!parts.empty() && !in.inSpecification && mayHaveEffects(in, first))
      in.error("repeated-call", in.program[first].range,
               "the middle of a chain of comparisons cannot call a procedure or choose",
               "it is compared twice; assign it to a variable first");
    SourceRange part{in.program[first].range.begin, in.program[link.operand].range.end};
    parts.push_back({Connective::And, joinComparisons(in, first, link, part), link.opRange});
    first = link.operand;
  }
  return in.program.add(Expr{.kind = ExprKind::Logic,
                             .range = range,
                             .first = parts.front().operand,
                             .links = in.program.keep(ArrayRef(parts).drop_front())});
}

// chain ::= expr (OPERATOR expr)+, with operators of one level
static ExprId parseChain(ParseContext &in, ExprId first, uint32_t begin, Precedence level) {
  bool isLogic = level < Precedence::Not;

  size_t base = in.linkStack.size();
  bool isValid = true;
  bool takesAny = in.isExtended() && (in.at(Tok::Eq) || in.at(Tok::Neq));
  auto check = [&](ExprId operand) {
    isValid = isValid && !in.isInvalid(takesAny  ? operand
                                       : isLogic ? requireFormula(in, operand)
                                                 : requireNumber(in, operand));
  };
  check(first);
  while (!in.lost && isBinary(in.peek().kind) && precedenceOf(in.peek().kind) == level) {
    Link link{operatorOf(in.peek().kind), {}, in.peek().range};
    if (in.at(Tok::LessMinus)) {
      Token &rest = in.tokens.list[in.pos];
      rest.kind = Tok::Minus;
      link.opRange.end = rest.range.begin = rest.range.end - 1;
    } else {
      checkDoubleMinus(in);
      in.take();
    }
    if (level == Precedence::Compare)
      in.bareCaret.reset();
    link.operand = parseExpr(in, tighterThan(level));
    if (level == Precedence::Compare && in.bareCaret && isComparison(in.peek().kind))
      reportCaret(in, *in.bareCaret);
    check(link.operand);
    in.linkStack.push_back(link);
  }
  if (!isValid)
    in.linkStack.insert(in.linkStack.begin() + base, Link{.operand = first});
  ArrayRef<Link> links = in.program.keep(ArrayRef(in.linkStack).drop_front(base));
  in.linkStack.resize(base);
  if (!isValid)
    return in.program.add(Expr{.kind = ExprKind::Invalid, .range = in.from(begin), .links = links});
  if (level == Precedence::Compare)
    return joinComparisons(in, first, links, in.from(begin));
  return in.program.add(Expr{.kind = isLogic ? ExprKind::Logic : ExprKind::Arithmetic,
                             .range = in.from(begin),
                             .first = first,
                             .links = links});
}

// expr ::= operand (operator operand)* [`?` expr `:` expr]
ExprId parseExpr(ParseContext &in, Precedence loosest) {
  uint32_t begin = in.peek().range.begin;
  ExprId left = parseOperand(in);
  while (!in.lost && isBinary(in.peek().kind) && precedenceOf(in.peek().kind) >= loosest &&
         !in.at(Tok::Power) && !refuseParallel(in))
    left = parseChain(in, left, begin, precedenceOf(in.peek().kind));
  if (!in.lost && in.at(Tok::Query) && loosest == Precedence::Iff)
    left = parseQuery(in, left, begin);
  // A foreign operator cuts the expression short. Report that, and not what results from it.
  if (in.at(Tok::Foreign) && !in.peek().startsLine)
    refuseToken(in);
  else if (in.at(Tok::Not) && !in.peek().startsLine && !in.lost)
    refuseAfterOperand(in);
  return in.lost ? in.addInvalid(in.from(begin), left) : left;
}

} // namespace imp::syntax
