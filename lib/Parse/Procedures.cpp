// Procedures, functions and definitions, in the forms of every course.
#include "Grammar.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::syntax {

using Mode = Parameter::Mode;

// mode ::= `val` | `res` | `var` | `ref` | `in` `out` | ..., before a name or a type
static std::optional<Mode> parseMode(ParseContext &in) {
  if (!in.peek(1).isWord)
    return std::nullopt;
  if (in.spells({"in", "val", "value"}) && in.tokens.spells(in.pos + 1, {"out", "res", "result"}) &&
      in.peek(2).isWord) {
    in.take();
    in.take();
    return Mode::Reference;
  }
  if (in.acceptSpelling({"val", "value", "in", "const"}))
    return Mode::Value;
  if (in.acceptSpelling({"res", "result", "out"}))
    return Mode::Result;
  if (in.acceptSpelling({"var", "ref", "inout", "valres"}))
    return Mode::Reference;
  return std::nullopt;
}

namespace {

/// Parameters, or named results.
struct ParameterList {
  std::vector<Parameter> parameters;
  std::vector<size_t> dividers; ///< How many stand before each `;`.
  bool hasTypes = false;
  bool hasModes = false;
};

class ParameterReader {
public:
  explicit ParameterReader(ParseContext &in) : in(in) {}

  // parameters ::= [parameter] ((`,` | `;`) [parameter])*
  ParameterList run() && {
    do {
      if (in.previous().kind == Tok::Semicolon) {
        endGroup();
        list.dividers.push_back(list.parameters.size());
      }
      if (in.spells({"void"}) && in.peek(1).kind == Tok::RParen)
        in.take();
      else if (in.previous().kind == Tok::Comma || (!in.at(Tok::RParen) && !in.at(Tok::Semicolon)))
        parseParameter();
    } while (!in.lost && in.peek().isInner && (in.accept(Tok::Comma) || in.accept(Tok::Semicolon)));
    endGroup();
    return std::move(list);
  }

private:
  // parameter ::= [mode] [type] [`&`] NAME dimensions [`:` [mode] type]
  void parseParameter() {
    bool isListed = in.spells({"val", "value", "res", "result"});
    if (std::optional<Mode> written = parseMode(in)) {
      endGroup();
      mode = *written;
      modeIsListed = isListed;
      list.hasModes = true;
    }
    Tok after = in.peek(1).kind;
    bool hasType = isType(in.tokens.word(in.pos)) && after != Tok::Comma && after != Tok::RParen &&
                   after != Tok::Colon && after != Tok::Semicolon;
    WrittenType type = hasType ? parseType(in) : WrittenType();
    bool isReference = in.acceptSpelling({"&"});
    if (in.lost || refusePointer(in))
      return;
    if (!in.at(Tok::Name))
      return expected(in, "the name of a parameter");
    SourceRange name = in.takeName();
    parseDimensionsOfName(in, type);
    list.parameters.push_back({{}, isReference ? Mode::Reference : mode, name, type.shape});
    if (in.peek().isInner && in.accept(Tok::Colon)) {
      hasType = true;
      std::optional<Mode> late = parseMode(in);
      type = parseType(in);
      for (Parameter &each : llvm::drop_begin(list.parameters, firstOfGroup)) {
        each.type = type.shape;
        each.mode = late.value_or(each.mode);
      }
    }
    if (hasType) {
      list.hasTypes = modeIsListed = true;
      endGroup();
    }
  }

  /// A mode holds for the names up to a type, a `;` or another mode.
  void endGroup() {
    if (mode != Mode::Value && !modeIsListed && list.parameters.size() > firstOfGroup + 1)
      in.error("ambiguous-parameter", list.parameters[firstOfGroup + 1].nameRange,
               "this parameter reads two ways: as passed like the one before it, or by value",
               "write its own 'var', 'res' or 'val' before it");
    firstOfGroup = list.parameters.size();
    mode = Mode::Value;
  }

  ParseContext &in;
  ParameterList list;
  size_t firstOfGroup = 0;
  Mode mode = Mode::Value;
  bool modeIsListed = false; ///< It is known to hold for a list of names.
};

} // namespace

static ParameterList parseBracketedParameters(ParseContext &in) {
  in.take();
  ParameterList list = ParameterReader(in).run();
  if (!in.lost && !in.accept(Tok::RParen))
    expected(in, "',' or ')' after the parameter", "", "unclosed-construct");
  return list;
}

static void makeResults(Procedure &procedure, size_t first) {
  for (Parameter &parameter : llvm::drop_begin(procedure.parameters, first))
    parameter.mode = Mode::Result;
}

/// In `p(x: int; y: int)` the `;` is Pascal's, unless a call has one there too.
void settleDividers(ParseContext &in) {
  llvm::StringSet<> divided;
  for (const Divider &divider : in.callDividers)
    divided.insert(divider.procedure);
  for (auto [id, position] : in.typedDividers)
    if (divided.contains(in.program[id].name))
      makeResults(in.program[id], position);

  llvm::StringMap<llvm::SmallSetVector<size_t, 1>> positions;
  for (const Procedure &procedure : in.program.procedures) {
    auto isValue = [](const Parameter &parameter) { return parameter.mode == Mode::Value; };
    positions[procedure.name].insert(llvm::find_if_not(procedure.parameters, isValue) -
                                     procedure.parameters.begin());
  }
  for (const Divider &divider : in.callDividers)
    if (auto found = positions.find(divider.procedure);
        found != positions.end() && !found->second.contains(divider.position))
      in.error("misplaced-results", divider.range,
               "the results of " + quoteForMessage(divider.procedure) + " do not start at this ';'",
               "put it where the definition has it, after the arguments that go by value");
}

// results ::= (`:` | `->` | `returns`) (type | `(` types `)` | parameters | `(` parameters `)`)
static void parseResults(ParseContext &in, Procedure &procedure) {
  in.take();
  if (in.acceptSpelling({"none", "unit"}))
    return;
  bool isBracketed = in.at(Tok::LParen);
  size_t first = in.pos + isBracketed;
  bool isNamed =
      !isType(in.tokens.word(first)) || (isBracketed && in.tokens.kind(first + 1) == Tok::Name &&
                                         !in.tokens.spells(first + 1, {"of"}));
  if (isNamed) {
    ParameterList list = isBracketed ? parseBracketedParameters(in) : ParameterReader(in).run();
    for (const Parameter &result : list.parameters)
      procedure.resultNames.push_back({.range = result.nameRange, .type = result.type});
    return;
  }
  in.accept(Tok::LParen);
  do {
    if (std::optional<Shape> type = parseType(in).shape)
      procedure.resultNames.push_back({.type = type});
  } while (!in.lost && isBracketed && in.accept(Tok::Comma));
  if (isBracketed && !in.accept(Tok::RParen))
    expected(in, "')'", "", "unclosed-construct");
  procedure.needsReturn = !procedure.resultNames.empty();
}

// signature ::= [`proc` | `function` | ...] [type] NAME [`(` parameters `)`] [results]
static void parseSignature(ParseContext &in, OpenProcedure &open, ProcedureId id) {
  Procedure &procedure = open.procedure;
  if (in.peek().isWord) {
    Word word = in.tokens.word(in.pos);
    if (!isType(word))
      in.take();
    std::optional<Shape> type =
        word == Word::Predicate ? std::optional(Shape{.isTruth = true}) : std::nullopt;
    if (isType(word) || (isType(in.tokens.word(in.pos)) && in.peek(1).isInner &&
                         in.peek(1).kind != Tok::LParen && in.peek(1).kind != Tok::Colon))
      type = parseType(in).shape;
    if (type)
      procedure.resultNames.push_back({.type = type});
    procedure.needsReturn = type.has_value();
  }
  procedure.nameRange = in.takeName();
  open.name = in.spelling(procedure.nameRange);
  procedure.name = open.name;
  if (in.peek().isInner && in.at(Tok::LParen)) {
    ParameterList list = parseBracketedParameters(in);
    procedure.parameters = std::move(list.parameters);
    if (list.dividers.size() == 1 && !list.hasModes && list.hasTypes)
      in.typedDividers.emplace_back(id, list.dividers.front());
    else if (list.dividers.size() == 1 && !list.hasModes)
      makeResults(procedure, list.dividers.front());
  }
  if (!in.lost && in.peek().isInner) {
    procedure.resultNames.clear();
    procedure.needsReturn = false;
    parseResults(in, procedure);
  }
  while (in.peek().isInner) {
    expected(in, "the body of " + quoteForMessage(open.name));
    in.take();
  }
  in.lost = in.gaveUp;
}

// contract ::= ([`;`] (`requires` | `ensures` | `decreases`) expr)*
static void parseContract(ParseContext &in, Procedure &procedure) {
  while (!in.lost && !in.peek().opensBody) {
    if (in.accept(Tok::Semicolon))
      continue;
    if (!in.at(Tok::Requires) && !in.at(Tok::Ensures) && !in.at(Tok::Decreases))
      return;
    Claim claim = in.at(Tok::Requires)  ? Claim::Requires
                  : in.at(Tok::Ensures) ? Claim::Ensures
                                        : Claim::Decreases;
    procedure.contract.push_back(parseClause(in, claim));
  }
}

// definition ::= (`=` | `≜`) expr [`decreases` expr] | `{` expr `}`
static void parseDefinition(ParseContext &in, Procedure &procedure) {
  bool isBraced = !in.accept(Tok::Defines);
  Head open = in.here();
  if (isBraced)
    in.take();
  uint32_t begin = in.peek().range.begin;
  ExprId value = parseExpr(in);
  procedure.body = in.program.add(Stmt{Return{in.program.keep<ExprId>(value)}, in.from(begin)});
  if (isBraced)
    expectClosing(in, Tok::RParen, "'}'", open);
  if (!in.lost && in.at(Tok::Decreases))
    procedure.contract.push_back(parseClause(in, Claim::Decreases));
}

// body ::= [`is` | `;` | `do`] (items closer | (declaration | global | procedure)* statement)
static StmtId parseBody(ParseContext &in, Head head, Items &block) {
  bool isClosed = in.tokens[head.token].isClosed;
  bool isPascal = in.procedure->isPascal;
  bool hasSign = in.accept(Tok::Defines) || in.accept(Tok::Semicolon) || in.accept(Tok::Do);
  if (isClosed) {
    Body body(in);
    parseItems(in, block);
    StmtId result = finish(in, block);
    expectClosing(in, in.at(Tok::EndLoop) ? Tok::EndLoop : Tok::End, "'end'", head);
    return result;
  }
  size_t first = in.pos;
  {
    Body body(in);
    while (!in.lost && !in.procedure->sawStatement &&
           (atDeclaration(in) || in.at(Tok::Global) || (isPascal && in.at(Tok::Procedure)))) {
      parseItem(in, block);
      if (!in.procedure->sawStatement)
        in.skipSemicolons();
    }
    in.bodyStart = in.pos;
    if (in.procedure->sawStatement)
      return finish(in, block);
    if (in.at(Tok::Begin) || in.at(Tok::LBrace))
      return parseGroup(in, block);
  }
  if (!hasSign && in.pos == first && !in.at(Tok::LParen)) {
    expected(in, "the body of " + quoteForMessage(in.procedure->name),
             "write it in braces, or after 'is', or close it with 'end'");
    in.unbalanced = true;
    return addInvalidStatement(in, in.peek().range.begin);
  }
  append(in, block, parseShortBody(in, head));
  return finish(in, block);
}

/// A function without named results gives what it returns, or what it assigns to its own name.
static void settleResults(OpenProcedure &open, Word word) {
  Procedure &procedure = open.procedure;
  std::vector<Declared> &results = procedure.resultNames;
  if (!results.empty() && !procedure.needsReturn)
    return;
  bool isTyped = !results.empty();
  bool isOwnName = open.assignsOwnName && (isTyped || word == Word::Function);
  if (open.valueCount == 0 && results.size() <= 1 &&
      (isOwnName || (isTyped && open.resultTarget))) {
    results.resize(1);
    results.front().range =
        isOwnName ? procedure.nameRange : open.resultTarget.value_or(SourceRange());
    procedure.needsReturn = false;
  } else if (!isTyped && word != Word::Void) {
    results.resize(procedure.isDefinition ? 1 : open.valueCount);
    procedure.needsReturn = !results.empty();
  }
}

// procedure ::= signature contract (definition | body [NAME] | `;` [`forward`])
void parseProcedure(ParseContext &in, Items &block) {
  Head head = in.here();
  Word word = in.peek().isWord ? in.tokens.word(in.pos) : Word::Function;
  OpenProcedure open;
  Procedure &procedure = open.procedure;
  procedure.isDefinition = in.at(Tok::Definition);
  procedure.isNested = in.nesting > in.wrapperNesting;
  auto id = ProcedureId(in.program.procedures.size());
  size_t dividerCount = in.typedDividers.size();
  llvm::SaveAndRestore owner(in.procedure, &open);
  llvm::SaveAndRestore loops(in.loopDepth, 0U);
  llvm::SaveAndRestore statements(in.sawStatement, true);
  llvm::SaveAndRestore assertions(in.sawAssertion, true);
  parseSignature(in, open, id);
  parseContract(in, procedure);

  open.isPascal = in.at(Tok::Semicolon);
  if (open.isPascal && (isType(word) || in.tokens.spells(in.pos + 1, {"forward"}))) {
    // Definitions stand in any order, so one that only announces another says nothing.
    in.take();
    in.acceptSpelling({"forward"});
    in.typedDividers.resize(dividerCount);
    return;
  }
  in.program.procedures.emplace_back();
  Items body;
  if (in.lost)
    procedure.body = addInvalidStatement(in, in.peek().range.begin);
  else if (procedure.isDefinition)
    parseDefinition(in, procedure);
  else
    procedure.body = parseBody(in, head, body);
  if (in.previous().kind == Tok::End && !in.peek().startsLine &&
      in.tokens.spelling(in.peek()) == open.name && !in.tokens.startsCall(in.pos))
    in.take();
  settleResults(open, word);
  procedure.range = in.from(in.tokens[head.token].range.begin);
  if (procedure.isNested) {
    block.procedures.push_back(id);
  } else if (open.name.equals_insensitive("main") && !procedure.isDefinition && !in.main) {
    in.main = id;
    in.mainHasBlock = !body.names.empty();
  }
  in.program[id] = std::move(procedure);
}

// global ::= `global` NAME (`,` NAME)*, in a procedure; elsewhere it is a declaration
void parseGlobal(ParseContext &in, Items &block) {
  if (!in.procedure)
    return parseDeclaration(in, block);
  in.take();
  do {
    if (!in.at(Tok::Name) || in.peek().isInner)
      return expected(in, "the name of a variable", "write it as in 'global x, y'");
    in.procedure->procedure.globals.push_back(in.takeName());
  } while (in.accept(Tok::Comma));
}

} // namespace imp::syntax
