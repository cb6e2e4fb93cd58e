// The operands beyond the core: elements, calls, arrays, powers and conditional expressions.
#include "Grammar.h"

#include "imp/AST/Walk.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::syntax {

/// Reads the `]` or `)` of the bracket at token `open`.
static void parseClosing(ParseContext &in, size_t open) {
  if (in.tokens.kind(open) == Tok::LParen) {
    if (in.lost || !in.accept(Tok::RParen))
      expectBracket(in, open);
  } else if (!in.lost && !in.accept(Tok::RBracket)) {
    size_t before = in.diagnostics.all().size();
    expected(in, "']'", "", "unclosed-construct");
    if (in.diagnostics.all().size() > before)
      in.diagnostics.note(in.tokens[open].range, "this '[' is still open");
  }
}

static ExprId addNode(ParseContext &in, Expr expr, ArrayRef<ExprId> operands) {
  if (in.lost)
    return in.addInvalid(expr.range);
  expr.operands = in.program.keep(operands);
  return in.program.add(expr);
}

/// Whether evaluating it twice could differ from evaluating it once.
bool mayHaveEffects(ParseContext &in, ExprId root) {
  bool found = false;
  walk(in.program, root, [&](const Expr &expr) {
    StringRef name = expr.kind == ExprKind::Call ? in.spelling(expr.nameRange) : "";
    found |= expr.kind == ExprKind::Read || expr.kind == ExprKind::Choice || name == "nondet" ||
             (in.tokens.procedures.contains(name) && !in.tokens.definitions.contains(name));
  });
  return found;
}

// indices ::= (`[` expr (`,` expr)* `]`)*
void parseIndices(ParseContext &in, llvm::SmallVectorImpl<ExprId> &indices) {
  while (!in.lost && in.at(Tok::LBracket) && in.peek().isInner) {
    Level level(in, in.nesting);
    llvm::SaveAndRestore caret(in.bareCaret);
    size_t open = in.pos;
    in.take();
    do
      indices.push_back(parseNumber(in));
    while (!in.lost && in.accept(Tok::Comma));
    parseClosing(in, open);
  }
}

// selectors ::= indices [`.` `length` [`(` `)`]]
ExprId parseSelectors(ParseContext &in, ExprId variable) {
  if (!in.peek().isInner || (!in.at(Tok::LBracket) && !in.at(Tok::Dot)))
    return variable;
  Expr expr = in.program[variable];
  llvm::SmallVector<ExprId, 2> indices;
  parseIndices(in, indices);
  expr.isOld = expr.kind == ExprKind::Old;
  expr.kind = ExprKind::Element;
  if (in.peek().isInner && in.accept(Tok::Dot)) {
    expr.kind = ExprKind::Length;
    in.take();
    if (in.peek().isInner && in.accept(Tok::LParen))
      in.take();
  }
  expr.range = in.from(expr.range.begin);
  return addNode(in, expr, indices);
}

void reportCaret(ParseContext &in, SourceRange caret) {
  in.fail("ambiguous-operator", caret, "this '^' reads two ways: as a power, or as 'and'",
          "write 'and' between conditions, or '**' for the power");
}

// postfix ::= [`!`] [(`^` | `**`) operand]
ExprId parsePostfix(ParseContext &in, ExprId operand, uint32_t begin) {
  if (!in.lost && in.accept(Tok::Factorial)) {
    if (in.at(Tok::Factorial))
      in.fail("ambiguous-operator", in.peek().range,
              "'!!' reads two ways: as the double factorial, or as two factorials",
              "write '(n!)!' for the factorial of a factorial");
    operand = in.program.add(Expr{
        .kind = ExprKind::Factorial, .range = in.from(begin), .first = requireNumber(in, operand)});
  }
  if (in.lost || !in.at(Tok::Power))
    return operand;
  bool isCaret = in.spells({"^"});
  if (isCaret && in.program[operand].isFormula()) {
    in.tokens.list[in.pos].kind = Tok::And;
    return operand;
  }
  Level level(in, in.prefixNesting);
  SourceRange sign = in.take().range;
  ExprId exponent = parseOperand(in);
  if (isCaret && in.program[exponent].isFormula())
    reportCaret(in, sign);
  if (isCaret)
    in.bareCaret = sign;
  operand = requireNumber(in, operand);
  return addBinary(in, operand, {ArithmeticOp::Pow, requireNumber(in, exponent), sign},
                   in.from(begin));
}

// call ::= NAME [`(` [expr (`,` expr)*] [`;` [expr (`,` expr)*]] `)`]
ExprId parseCall(ParseContext &in) {
  bool hasBrackets = in.tokens.startsCall(in.pos);
  if (!in.tokens.procedures.contains(in.tokens.spelling(in.peek())) && refusePointer(in))
    return in.addInvalid(in.previous().range);
  SourceRange name = in.takeName();
  in.callsMain |= in.spelling(name).equals_insensitive("main");
  llvm::SmallVector<ExprId, 4> arguments;
  if (hasBrackets) {
    Level level(in, in.nesting);
    llvm::SaveAndRestore caret(in.bareCaret);
    size_t open = in.pos;
    in.take();
    auto parseArguments = [&] {
      if (in.at(Tok::RParen) || in.at(Tok::Semicolon))
        return;
      do {
        arguments.push_back(parseExpr(in));
      } while (!in.lost && in.accept(Tok::Comma));
    };
    parseArguments();
    if (!in.lost && in.peek().isInner && in.at(Tok::Semicolon)) {
      in.callDividers.push_back({in.spelling(name), arguments.size(), in.take().range});
      parseArguments();
    }
    parseClosing(in, open);
  }
  return addNode(
      in,
      {.kind = ExprKind::Call, .range = in.from(name.begin), .nameRange = name, .isOld = in.inOld},
      arguments);
}

ExprId addNewArray(ParseContext &in, bool isTruth, ArrayRef<ExprId> lengths, SourceRange range) {
  if (lengths.size() > Shape::mostDimensions)
    in.fail("array-shape", range,
            "an array has at most " + Twine(Shape::mostDimensions) + " dimensions",
            "compute one index from several");
  Shape shape{.isTruth = isTruth, .rank = static_cast<uint8_t>(lengths.size())};
  return addNode(in, {.kind = ExprKind::NewArray, .range = range, .shape = shape}, lengths);
}

// list ::= `[` [expr (`,` expr)* [`,`]] `]` | `[` (`0` | `false`) `]` `*` operand
ExprId parseList(ParseContext &in) {
  Level level(in, in.nesting);
  llvm::SaveAndRestore caret(in.bareCaret);
  size_t open = in.pos;
  uint32_t begin = in.take().range.begin;
  bool isBlank = (in.spells({"0"}) || in.at(Tok::False)) && in.peek(1).kind == Tok::RBracket;
  if (isBlank && in.peek(2).kind == Tok::Times) {
    bool isTruth = in.take().kind == Tok::False;
    in.take();
    in.take();
    ExprId length = requireNumber(in, parseOperand(in));
    return addNewArray(in, isTruth, length, in.from(begin));
  }
  llvm::SmallVector<ExprId, 8> elements;
  while (!in.lost && !in.at(Tok::RBracket)) {
    elements.push_back(parseExpr(in));
    if (!in.accept(Tok::Comma))
      break;
  }
  parseClosing(in, open);
  return addNode(in, {.kind = ExprKind::List, .range = in.from(begin)}, elements);
}

// new ::= `new` TYPE indices
ExprId parseNewArray(ParseContext &in) {
  uint32_t begin = in.take().range.begin;
  Word word = in.tokens.word(in.pos);
  if (word == Word::ForeignType)
    refuseType(in);
  in.take();
  llvm::SmallVector<ExprId, 2> lengths;
  parseIndices(in, lengths);
  if (lengths.empty())
    expected(in, "the array's length", "write it as in 'new int[n]'");
  return addNewArray(in, word == Word::Truth, lengths, in.from(begin));
}

static ExprId addConditional(ParseContext &in, ArrayRef<ExprId> parts, uint32_t begin) {
  return addNode(in, {.kind = ExprKind::Conditional, .range = in.from(begin)}, parts);
}

// conditional ::= `if` expr `then` expr (`elif` expr `then` expr)* `else` expr [`fi`]
ExprId parseConditional(ParseContext &in) {
  Level level(in, in.prefixNesting);
  bool isFirstArm = in.at(Tok::IfValue);
  uint32_t begin = in.take().range.begin;
  const char *hint = "as a value it is written 'if b then 1 else 2', with both branches";
  ExprId guard = parseFormula(in);
  if (!in.accept(Tok::ThenValue))
    expected(in, "'then'", hint);
  ExprId first = in.lost ? guard : parseExpr(in);
  if (!in.at(Tok::ElseValue))
    expected(in, "'else'", hint);
  if (in.lost)
    return in.addInvalid(in.from(begin));
  ExprId second = in.acceptSpelling({"else"}) ? parseExpr(in) : parseConditional(in);
  if (isFirstArm && in.notation.closesValues && !in.lost && !in.accept(Tok::EndIf))
    expected(in, "'fi'", "this file closes its conditional expressions too", "unclosed-construct");
  return addConditional(in, {guard, first, second}, begin);
}

// query ::= `?` expr `:` expr, after its guard
ExprId parseQuery(ParseContext &in, ExprId guard, uint32_t begin) {
  Level level(in, in.prefixNesting);
  guard = requireFormula(in, guard);
  in.take();
  ExprId first = parseExpr(in);
  if (!in.accept(Tok::Colon))
    expected(in, "':'", "a conditional expression is written 'b ? 1 : 2'");
  ExprId second = in.lost ? first : parseExpr(in);
  return addConditional(in, {guard, first, second}, begin);
}

} // namespace imp::syntax
