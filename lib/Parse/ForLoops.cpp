// The loops that count. Each becomes a start, and a `while` with a step.
#include "Grammar.h"

namespace imp::syntax {
namespace {

struct Header {
  Items start; ///< With what it declares.
  ExprId guard{};
  StmtId step{};
  For::Form form = For::Form::General;
};

/// From where to where a counter goes.
struct Count {
  ExprId first{};
  ExprId bound{};
  Comparison test = Comparison::Leq;
  std::optional<ExprId> stride;
  SourceRange word;
};

} // namespace

static ExprId addHidden(ParseContext &in, SourceRange range) {
  return in.program.add(
      Expr{.kind = ExprKind::Variable, .range = range, .nameRange = {range.begin, range.begin}});
}

static StmtId addStep(ParseContext &in, ExprId counter, Link link, SourceRange range) {
  Binding binding{{}, addBinary(in, counter, link, range), in.program[counter].nameRange};
  return in.program.add(Stmt{Assign{in.program.keep<Binding>(binding)}, range});
}

// times ::= expr [`times`]
static void parseTimes(ParseContext &in, Header &header, uint32_t begin) {
  ExprId count = parseNumber(in);
  SourceRange range = in.program[count].range;
  in.acceptSpelling({"times"});
  header.form = For::Form::Times;
  header.start.items.push_back(
      addAssign(in, Binding{{}, count, {range.begin, range.begin}}, begin));
  header.guard = addBinary(in, addHidden(in, range),
                           {Comparison::Greater, in.program.addNumeral(0, range), range}, range);
  header.step = addStep(in, addHidden(in, range),
                        {ArithmeticOp::Sub, in.program.addNumeral(1, range), range}, range);
}

/// Gives the stride's size. Only `range` takes a negative one.
static ExprId checkStride(ParseContext &in, ExprId stride, Count &count, bool mayFall) {
  const Expr &expr = in.program[stride];
  int sign = expr.kind == ExprKind::Numeral ? sgn(in.program.valueOf(expr)) : 0;
  if (sign < 0 && mayFall) {
    count.test = Comparison::Greater;
    return in.program.addNumeral(-in.program.valueOf(expr), expr.range);
  }
  if (sign <= 0)
    in.error("for-step", expr.range,
             mayFall ? "the step of a 'range' is a numeral other than 0"
                     : "the step of a 'for' is a positive numeral",
             sign < 0 ? "write 'downto' to count down"
                      : "write 'for (i := a; i <= b; i += c)' for any other step");
  return stride;
}

// range ::= `range` `(` [expr `,`] expr [`,` NUMERAL] `)`
static void parseRange(ParseContext &in, Count &count) {
  count.word = in.peek().range;
  count.test = Comparison::Less;
  const Expr &call = in.program[parseCall(in)];
  ArrayRef<ExprId> parts = call.operands;
  if (parts.empty() || parts.size() > 3)
    in.fail("expected-token", call.range, "'range' takes one, two or three numbers",
            "write it as in 'range(0, n)'");
  if (in.lost)
    return;
  count.first =
      parts.size() > 1 ? requireNumber(in, parts[0]) : in.program.addNumeral(0, count.word);
  count.bound = requireNumber(in, parts[parts.size() > 1]);
  if (parts.size() == 3)
    count.stride = checkStride(in, parts[2], count, true);
}

// limit ::= (`to` | `upto` | `downto` | `..` | `..=` | `..<`) expr [(`step` | `by`) NUMERAL]
static void parseLimit(ParseContext &in, Count &count, Header &header) {
  if (!in.at(Tok::Range) || in.spells({"from", "in", "step", "by", "times"}))
    return expected(in, "'to' and the last value of the counter",
                    "write it as in 'for i := 1 upto n', or 'for i in 0 ..< len(a)' for an array");
  StringRef word = in.tokens.spelling(in.peek());
  if (in.spells({"to", ".."})) {
    header.form = For::Form::CountingTo;
    if (in.forBound == ForBound::Unsaid) {
      in.diagnostics.warning(
          "for-bound", in.peek().range,
          "courses disagree on whether " + quoteForMessage(word) +
              " includes the last value; here it does",
          "say which with --for=inclusive or --for=exclusive, or write 'upto' or '..<'");
      in.forBound = ForBound::Inclusive;
    }
    count.test = in.forBound == ForBound::Exclusive ? Comparison::Less : Comparison::Leq;
  } else {
    count.test = word.starts_with_insensitive("down") ? Comparison::Geq
                 : word.ends_with("<")                ? Comparison::Less
                                                      : Comparison::Leq;
  }
  count.word = in.take().range;
  count.bound = parseNumber(in);
  if (!in.lost && in.at(Tok::Range) && in.acceptSpelling({"step", "by"}))
    count.stride = checkStride(in, parseNumber(in), count, false);
}

// counting ::= [`var` | type] NAME [`:` type] ((`:=` | `=` | `from` | `in`) expr limit | `in`
// range)
static void parseCounting(ParseContext &in, Header &header) {
  uint32_t begin = in.peek().range.begin;
  bool declares = in.at(Tok::Declare);
  std::optional<Shape> type;
  if (declares && isType(in.tokens.word(in.pos)))
    type = parseType(in).shape;
  else if (declares)
    in.take();
  if (!in.at(Tok::Name))
    return expected(in, "the counter of the 'for'", "write it as in 'for i := 1 upto n'");
  SourceRange name = in.takeName();
  if (in.accept(Tok::Colon))
    type = parseType(in).shape;
  bool isIn = in.spells({"in"});
  if (in.lost || !(in.accept(Tok::Assign) || in.accept(Tok::Arrow) || in.accept(Tok::Eq) ||
                   in.acceptSpelling({"from", "in"})))
    return expected(in, "':=', 'from' or 'in' after the counter",
                    "write it as in 'for i := 1 upto n'");

  Count count;
  header.form = For::Form::Counting;
  if (isIn && in.spells({"range"}) && in.tokens.startsCall(in.pos)) {
    parseRange(in, count);
  } else {
    count.first = parseNumber(in);
    parseLimit(in, count, header);
  }
  if (in.lost)
    return;
  if (declares || type)
    header.start.names.push_back(
        {.range = name, .type = type, .visibleFrom = in.previous().range.end});

  SourceRange range = in.from(begin);
  llvm::SmallVector<Binding, 2> bindings{{{}, count.first, name}};
  ExprId bound = count.bound;
  if (SourceRange place = in.program[bound].range; in.program[bound].kind != ExprKind::Numeral) {
    bindings.push_back({{}, bound, {place.begin, place.begin}});
    bound = addHidden(in, place);
  }
  header.start.items.push_back(addAssign(in, bindings, begin));
  header.guard = addBinary(in, addVariable(in, name), {count.test, bound, count.word}, range);
  bool falls = count.test == Comparison::Geq || count.test == Comparison::Greater;
  ExprId stride = count.stride ? *count.stride : in.program.addNumeral(1, count.word);
  header.step = addStep(in, addVariable(in, name),
                        {falls ? ArithmeticOp::Sub : ArithmeticOp::Add, stride, count.word}, range);
}

// simple ::= [(assignment | call) (`,` (assignment | call))*]
static void parseSimple(ParseContext &in, Items &block) {
  if (in.at(Tok::Semicolon) || in.at(Tok::RParen) || in.accept(Tok::Skip))
    return;
  do {
    if (in.at(Tok::Step) || in.startsAssignment(in.pos))
      block.items.push_back(parseAssignment(in));
    else if (in.startsCall(in.pos))
      block.items.push_back(parseCallStatement(in));
    else
      expected(in, "an assignment", "write the loop as in 'for (i := 0; i < n; i++)'");
  } while (!in.lost && in.accept(Tok::Comma));
}

// general ::= (declaration | simple) `;` [expr] `;` simple
static void parseGeneral(ParseContext &in, Header &header) {
  auto parseSemicolon = [&] {
    if (!in.lost && !in.accept(Tok::Semicolon))
      expected(in, "';'", "write the loop as in 'for (i := 0; i < n; i++)'");
    return !in.lost;
  };
  if (atDeclaration(in))
    parseDeclaration(in, header.start, true);
  else
    parseSimple(in, header.start);
  if (header.start.items.empty())
    header.start.items.push_back(addSkip(in));
  if (!parseSemicolon())
    return;
  header.guard = in.at(Tok::Semicolon)
                     ? in.program.add(Expr{.kind = ExprKind::True, .range = in.peek().range})
                     : parseGuard(in);
  if (!parseSemicolon())
    return;
  Items step;
  parseSimple(in, step);
  header.step = finish(in, step);
}

/// Whether a `;` comes before any `to` or the like.
static bool isGeneral(ParseContext &in) {
  for (size_t next = in.pos;; ++next) {
    const Token &token = in.tokens[next];
    if (token.isInner)
      continue;
    if (token.kind == Tok::Semicolon)
      return true;
    if (token.kind == Tok::Range || token.kind == Tok::Do || token.kind == Tok::Eof ||
        token.opensBody)
      return false;
  }
}

static void parseHeader(ParseContext &in, Header &header) {
  bool isFor = in.tokens.word(in.pos) == Word::For;
  SourceRange word = in.take().range;
  if (!isFor && in.peek().opensBody) {
    header.start.items.push_back(addSkip(in));
    header.guard = in.program.add(Expr{.kind = ExprKind::True, .range = word});
    header.step = addSkip(in);
    return;
  }
  if (!isFor)
    return parseTimes(in, header, word.begin);
  size_t open = in.pos;
  bool isBracketed = in.accept(Tok::LParen);
  if (isGeneral(in))
    parseGeneral(in, header);
  else
    parseCounting(in, header);
  if (isBracketed && !in.lost && !in.accept(Tok::RParen))
    expectBracket(in, open);
}

// for ::= (`for` (counting | general | `(` (counting | general) `)`) | (`repeat` | `do` | `loop`)
// times)
//         loop-body
StmtId parseFor(ParseContext &in) {
  Head head = in.here();
  uint32_t begin = in.peek().range.begin;
  Header header;
  parseHeader(in, header);
  bool isSound = !in.lost;
  if (in.lost) {
    while (!in.peek().opensBody && !in.at(Tok::Do) && !in.peek().startsLine)
      in.take();
    in.unbalanced = true;
  }
  Clauses clauses;
  StmtId body = parseLoopBody(in, head, clauses);
  if (!isSound)
    return body;
  SourceRange range = in.from(begin);
  ArrayRef<Declared> names = in.program.keep<Declared>(std::exchange(header.start.names, {}));
  StmtId start = finish(in, header.start);
  StmtId loop = in.program.add(
      Stmt{While{header.guard, body, in.program.keep<Clause>(clauses), header.step}, range});
  return in.program.add(
      Stmt{For{.start = start, .loop = loop, .names = names, .form = header.form}, range});
}

} // namespace imp::syntax
