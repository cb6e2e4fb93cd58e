// Declarations of variables, and written types.
#include "Grammar.h"

namespace imp::syntax {

static const Integer *valueOfNumeral(ParseContext &in, ExprId id) {
  return in.program[id].kind == ExprKind::Numeral ? &in.program.valueOf(in.program[id]) : nullptr;
}

// bound ::= expr | NUMERAL `..` expr
// An array from 1 to n gets an element 0 too, so that its indices stay as they are written.
static ExprId parseBound(ParseContext &in) {
  ExprId low = parseNumber(in);
  SourceRange dots = in.peek().range;
  if (in.lost || !in.spells({".."}))
    return low;
  if (const Integer *value = valueOfNumeral(in, low); !value || *value < 0)
    in.error("array-shape", in.program[low].range,
             "an array's first index is a numeral that is not negative",
             "an array that is only indexed, and never declared, takes any index");
  in.take();
  ExprId high = parseNumber(in);
  SourceRange range = in.program[high].range;
  if (const Integer *value = valueOfNumeral(in, high))
    return in.program.addNumeral(*value + 1, range);
  return addBinary(in, high, {ArithmeticOp::Add, in.program.addNumeral(1, dots), dots}, range);
}

// dimensions ::= (`[` [bound] (`,` [bound])* `]`)*
static unsigned parseDimensions(ParseContext &in, WrittenType &type) {
  unsigned rank = 0;
  while (!in.lost && in.peek().isInner && in.accept(Tok::LBracket)) {
    Level level(in, in.nesting);
    do {
      ++rank;
      if (!in.at(Tok::RBracket) && !in.at(Tok::Comma))
        type.lengths.push_back(parseBound(in));
    } while (!in.lost && in.accept(Tok::Comma));
    if (!in.accept(Tok::RBracket))
      expected(in, "']'", "", "unclosed-construct");
  }
  return rank;
}

static void addRank(ParseContext &in, WrittenType &type, unsigned rank, uint32_t begin) {
  if (rank == 0)
    return;
  Shape shape = type.shape.value_or(Shape{});
  rank += shape.rank;
  if (rank > Shape::mostDimensions)
    in.fail("array-shape", in.from(begin),
            "an array has at most " + Twine(Shape::mostDimensions) + " dimensions",
            "compute one index from several");
  else if (!type.lengths.empty() && type.lengths.size() != rank)
    in.fail("array-shape", in.from(begin), "only some of this array's lengths are given",
            "give them all, as in 'int a[n][m]'");
  shape.rank = std::min(rank, Shape::mostDimensions);
  type.shape = shape;
}

// type ::= (`int` | `bool` | `void`) dimensions | `array` dimensions [`of` type | `<` type `>`]
WrittenType parseType(ParseContext &in) {
  uint32_t begin = in.peek().range.begin;
  WrittenType type;
  unsigned rank = 0;
  size_t angles = 0;
  for (bool goesOn = true; goesOn && !in.lost;) {
    Word word = in.tokens.word(in.pos);
    if (word == Word::ForeignType)
      refuseType(in);
    else if (!isType(word))
      expected(in, "a type", "the types are 'int', 'bool' and arrays of them, as 'int[]'");
    if (in.lost)
      return {};
    char last = in.tokens.spelling(in.take()).back();
    unsigned own = parseDimensions(in, type);
    goesOn = word == Word::Array && in.peek().isInner && in.spells({"of", "<"});
    rank += word != Word::Array || own > 0 ? own : last == '2' ? 2 : last == '3' ? 3 : 1;
    if (goesOn)
      angles += in.take().kind == Tok::Less;
    else if (word != Word::Void)
      type.shape = Shape{.isTruth = word == Word::Truth};
    type.hasElement = word != Word::Array;
  }
  while (angles > 0 && in.spells({">", ">>"}))
    angles -= std::min(angles, in.tokens.spelling(in.take()).size());
  if (angles > 0)
    expected(in, "'>'", "", "unclosed-construct");
  addRank(in, type, rank, begin);
  return type;
}

/// The `[n]` or `[]` after a name.
void parseDimensionsOfName(ParseContext &in, WrittenType &type) {
  uint32_t begin = in.previous().range.begin;
  addRank(in, type, parseDimensions(in, type), begin);
}

bool atDeclaration(ParseContext &in) { return in.at(Tok::Declare) || in.startsTypedNames(in.pos); }

namespace {

class DeclarationReader {
public:
  explicit DeclarationReader(ParseContext &in) : in(in) {}

  // declaration ::= [`var` | `let` | ...] [type] [declarator (`,` declarator)*]
  void run() {
    if (in.at(Tok::Declare) || in.at(Tok::Global))
      parseLeadingWords();
    if (in.lost || in.at(Tok::Semicolon))
      return;
    do
      parseDeclarator();
    while (!in.lost && (in.accept(Tok::Comma) || acceptNextConstant()));
  }

  Items read; ///< The names and their initialisers.

private:
  void parseLeadingWords() {
    isConstant = in.spells({"const"});
    if (!in.isExtended()) {
      leading.shape = in.spells({"int"}) ? std::optional(Shape{}) : std::nullopt;
      in.take();
      return;
    }
    if (!isType(in.tokens.word(in.pos))) {
      takesLists = true;
      in.take();
      if (in.peek().isInner)
        in.acceptSpelling({"mut", "var"});
      if (!in.peek().isInner)
        return;
    }
    isBareArray = in.spells({"array"}) && !in.peek(1).isInner;
    leading = parseType(in);
  }

  /// Pascal's `const n = 3; m = 4`.
  bool acceptNextConstant() {
    return isConstant && in.notation.assignmentSign && in.at(Tok::Semicolon) &&
           in.peek(1).kind == Tok::Name && in.peek(2).kind == Tok::Eq && in.accept(Tok::Semicolon);
  }

  // declarator ::= NAME dimensions [`:` type] [(`=` | `:=`) expr]
  void parseDeclarator() {
    if (!in.at(Tok::Name))
      return expected(in, "a variable to declare");
    if (in.peek(1).kind == Tok::LParen && refuseCall(in))
      return;
    SourceRange name = in.takeName();
    WrittenType type = isBareArray && in.at(Tok::LBracket) ? WrittenType() : leading;
    parseDimensionsOfName(in, type);
    read.names.push_back({.range = name, .type = declaredShape(type)});
    size_t first = read.names.size() - 1;
    if (in.accept(Tok::Colon)) {
      type = parseWrittenType();
      // It is also that of the names before, as in `var a, b: integer`.
      while (first > firstOpen && !read.names[first - 1].type)
        --first;
      for (Declared &each : llvm::drop_begin(read.names, first))
        each.type = declaredShape(type);
    }
    if (in.lost)
      return;
    if (in.at(Tok::Eq) || in.at(Tok::Assign) || in.at(Tok::Arrow)) {
      parseInitialiser(type);
    } else if (!type.lengths.empty()) {
      if (first + 1 < read.names.size() || !leading.lengths.empty())
        requireRepeatable(type);
      for (const Declared &each : llvm::drop_begin(read.names, first))
        initialise(Binding{{}, create(type, each.range), each.range});
    }
    for (Declared &each : llvm::drop_begin(read.names, std::min(first, firstUnplaced)))
      each.visibleFrom = in.previous().range.end;
    firstUnplaced = read.names.size();
  }

  WrittenType parseWrittenType() {
    if (in.isExtended())
      return parseType(in);
    if (!in.at(Tok::Declare) && !in.spells({"integer"}))
      expected(in, "'int'", "every variable of IMP is an integer");
    else
      in.take();
    return {Shape{}};
  }

  void requireRepeatable(const WrittenType &type) {
    for (ExprId length : type.lengths)
      if (mayHaveEffects(in, length))
        in.error(
            "repeated-call", in.program[length].range,
            "this length is evaluated for each name, so it cannot call a procedure, read or choose",
            "assign it to a variable first");
  }

  ExprId create(const WrittenType &type, SourceRange name) {
    ExprId id =
        addNewArray(in, type.shape && type.shape->isTruth, type.lengths, in.from(name.begin));
    if (!type.hasElement)
      in.program[id].shape = {};
    return id;
  }

  static std::optional<Shape> declaredShape(const WrittenType &type) {
    return type.hasElement || type.lengths.empty() ? type.shape : std::nullopt;
  }

  void initialise(ArrayRef<Binding> bindings) {
    in.sawStatement = true;
    firstOpen = read.names.size();
    read.items.push_back(addAssign(in, bindings, bindings.front().nameRange.begin));
  }

  /// After a comma, a name that has not been seen is one more to declare.
  bool atNextValue() {
    return in.at(Tok::Comma) &&
           (in.peek(1).kind != Tok::Name || in.tokens.startsCall(in.pos + 1) ||
            (in.seenNames.contains(in.tokens.spelling(in.peek(1))) &&
             !in.startsAssignment(in.pos + 1) && !in.startsTypedNames(in.pos + 1)));
  }

  void parseInitialiser(const WrittenType &type) {
    bool mayShare = in.take().kind != Tok::Eq && takesLists;
    SourceRange name = read.names.back().range;
    llvm::SmallVector<ExprId, 2> values{parseValue(in)};
    size_t count = mayShare ? read.names.size() - firstOpen : 1;
    while (values.size() < count && !in.lost && atNextValue() && in.accept(Tok::Comma))
      values.push_back(parseValue(in));
    bool isCall = in.program[values.front()].kind == ExprKind::Call;
    if (values.size() == 1 && (count == 1 || !isCall))
      return initialise(Binding{
          {}, type.lengths.empty() ? values.front() : fit(type, values.front(), name), name});

    // Dafny's `var x, y := 1, 2` and `var q, r := divide(a, b)`.
    firstUnplaced = firstOpen;
    llvm::SmallVector<Binding, 2> bindings;
    for (const Declared &each : llvm::drop_begin(read.names, firstOpen))
      bindings.push_back({{}, values[std::min(bindings.size(), values.size() - 1)], each.range});
    if (values.size() > 1 && values.size() < count)
      in.error("assignment-arity", in.from(bindings.front().nameRange.begin),
               "this declaration has more variables than values");
    initialise(bindings);
    if (values.size() == 1)
      in.program[read.items.back()].node =
          Invoke{values.front(), in.program.keep<Binding>(bindings)};
  }

  /// `int a[3] = {1, 2, 3}` and `int a[n] = {0}`.
  ExprId fit(const WrittenType &type, ExprId value, SourceRange name) {
    const Expr &list = in.program[value];
    auto isZero = [&](ExprId id) {
      const Integer *numeral = valueOfNumeral(in, id);
      return numeral ? *numeral == 0 : in.program[id].kind == ExprKind::False;
    };
    if (list.kind == ExprKind::List && llvm::all_of(list.operands, isZero))
      return create(type, name);
    ExprId row = value;
    for (ExprId length : type.lengths) {
      const Integer *wanted = valueOfNumeral(in, length);
      const Expr &given = in.program[row];
      if (given.kind != ExprKind::List || given.operands.empty() || !wanted ||
          *wanted != given.operands.size()) {
        in.error("array-shape", list.range,
                 "this is not a list of as many elements as the declaration says",
                 "leave the length out, as in 'int a[] = [1, 2, 3]'");
        break;
      }
      row = given.operands.front();
    }
    return value;
  }

  ParseContext &in;
  WrittenType leading;
  bool isConstant = false;
  bool isBareArray = false;
  bool takesLists = false;
  size_t firstOpen = 0;     ///< The first name after the latest initialiser.
  size_t firstUnplaced = 0; ///< The first name whose scope has not begun.
};

} // namespace

/// With no `end`, what follows the first statement of the body may seem to be in it.
static void checkReach(ParseContext &in, size_t body) {
  const Token &next = followingStatement(in);
  if (in.bodies == Bodies::Checked && !opensGroup(in.tokens.kind(body)) &&
      startsStatement(next.kind) && (!next.startsLine || next.column >= in.tokens[body].column) &&
      !std::exchange(in.following.reported, true))
    in.error("ambiguous-body", next.range,
             "this statement reads two ways: as within the scope of the 'in', or as following it",
             "write 'end' where the scope ends, or put brackets round the body");
}

// local ::= declaration `in` (items `end` | body)
static StmtId parseScope(ParseContext &in, Items &scope, Head head) {
  bool isClosed = in.take().isClosed;
  in.noteStatement();
  size_t body = in.pos;
  scope.items.push_back(isClosed ? parseLongBody(in) : parseShortBody(in, head));
  if (isClosed)
    expectClosing(in, Tok::End, "'end'", head);
  else
    checkReach(in, body);
  StmtId result = finish(in, scope);
  in.program[result].range = in.from(in.tokens[head.token].range.begin);
  return result;
}

void parseDeclaration(ParseContext &in, Items &block, bool isLocal) {
  Head head = in.here();
  SourceRange word = in.peek().range;
  isLocal |= in.nesting > in.wrapperNesting;
  if (isLocal && !in.isExtended())
    refuseLocal(in, word);
  DeclarationReader reader(in);
  reader.run();
  Items &read = reader.read;
  if (in.at(Tok::In) && !in.lost)
    return append(in, block, parseChoice(in, parseScope(in, read, head)));
  if (!in.isExtended() && in.spells({"in"}) && !in.startsAssignment(in.pos)) {
    refuseLocal(in, in.from(word.begin));
    in.take();
    in.unbalanced = in.lost = true;
  }
  for (StmtId initialiser : read.items)
    append(in, block, initialiser);
  if (isLocal)
    llvm::append_range(block.names, read.names);
  else if (!read.names.empty())
    in.program.declarations.push_back(
        {in.from(word.begin), {read.names.begin(), read.names.end()}});
}

} // namespace imp::syntax
