// The words of a document: their colours, what may be typed, and what a name is.
#include "imp/Editor/Assistance.h"
#include "imp/Editor/Ranges.h"
#include "imp/Lex/Lexer.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace imp::editor {

using syntax::Tok;
using Colour = Highlight::Kind;

/// In the notation of `imp fmt`.
static constexpr StringRef offeredKeywords =
    "abort and assert assume begin break call catch continue decreases do downto elif else end "
    "ensures exists false fi for forall function halt havoc if invariant not od old or print "
    "procedure read repeat requires return skip then throw true try until upto var while";
static constexpr StringRef builtInFunctions = "abs gcd len max min";

static Colour colourOf(const Symbol &symbol) {
  return symbol.procedure                         ? Colour::Function
         : symbol.kind == Symbol::Kind::Parameter ? Colour::Parameter
                                                  : Colour::Variable;
}

static std::optional<Colour> colourOf(const syntax::Tokens &tokens, size_t index) {
  const syntax::Token &token = tokens[index];
  if (token.kind == Tok::Numeral)
    return Colour::Number;
  if (token.kind == Tok::String)
    return Colour::String;
  if (token.kind == Tok::Name)
    return tokens.startsCall(index)             ? Colour::Function
           : syntax::isType(tokens.word(index)) ? Colour::Keyword
                                                : Colour::Variable;
  if (token.isWord || syntax::isQuantifier(token.kind))
    return Colour::Keyword;
  if (syntax::isBinary(token.kind) || syntax::isAssignmentSign(token.kind) ||
      token.kind == Tok::Not)
    return Colour::Operator;
  return std::nullopt;
}

std::vector<Highlight> highlight(const Document &document) {
  std::vector<Highlight> all;
  all.reserve(document.occurrences.size());
  for (const Occurrence &it : document.occurrences)
    all.push_back(
        {it.range, colourOf(document.symbols[it.symbol]), it.use == Occurrence::Use::Declare});
  // Only the parser knows where a keyword is a variable.
  syntax::Tokens tokens(document.source.text(), {.isExtended = !document.program.isCore});
  for (auto [index, token] : llvm::enumerate(tokens.list))
    if (const Occurrence *name = document.occurrenceAt(token.range.begin);
        token.range.begin < token.range.end && (!name || name->range.end == token.range.begin))
      if (std::optional<Colour> colour = colourOf(tokens, index))
        all.push_back({token.range, *colour});
  for (const syntax::Comment &comment : tokens.comments)
    all.push_back({comment.range, Colour::Comment});
  std::ranges::sort(all, {}, [](const Highlight &it) { return it.range.begin; });
  uint32_t end = 0;
  llvm::erase_if(all, [&](const Highlight &it) {
    bool overlaps = it.range.begin < end;
    end = overlaps ? end : it.range.end;
    return overlaps;
  });
  return all;
}

std::vector<Completion> complete(const Document &document, uint32_t offset) {
  std::vector<Completion> all;
  llvm::StringSet<> offered;
  auto offer = [&](StringRef text, Colour kind, std::string detail) {
    if (offered.insert(text).second)
      all.push_back({text.str(), kind, std::move(detail)});
  };
  // A name that only the cursor touches is the one being typed.
  for (const Occurrence &occurrence : document.occurrences)
    if (const Symbol &symbol = document.symbols[occurrence.symbol];
        covers(symbol.scope, offset) && !covers(occurrence.range, offset) &&
        !offered.contains(symbol.name))
      offer(symbol.name, colourOf(symbol), typeOf(document, symbol));
  for (StringRef name : llvm::split(builtInFunctions, ' '))
    offer(name, Colour::Function, "built in");
  for (StringRef word : llvm::split(offeredKeywords, ' '))
    offer(word, Colour::Keyword, "");
  return all;
}

static std::string typeOf(const Program &program, VarId variable) {
  Shape shape = program[variable].shape;
  std::string type = shape.isTruth ? "bool" : "int";
  for (unsigned i = 0; i < shape.rank; ++i)
    type += "[]";
  return type;
}

std::string typeOf(const Document &document, const Symbol &symbol) {
  const Program &program = document.program;
  // Types are worked out only for a text without errors.
  if (!document.isValid)
    return "";
  if (symbol.variable)
    return typeOf(program, *symbol.variable);
  const Procedure &procedure = program[*symbol.procedure];
  auto parameter = [&](const Parameter &it) {
    bool isVar = it.mode == Parameter::Mode::Reference && !program[it.variable].shape.isArray();
    StringRef mode = isVar ? "var " : it.mode == Parameter::Mode::Result ? "res " : "";
    return mode.str() + program[it.variable].name + ": " + typeOf(program, it.variable);
  };
  auto result = [&](VarId it) { return typeOf(program, it); };
  return "(" + llvm::join(llvm::map_range(procedure.parameters, parameter), ", ") +
         (procedure.results.empty() ? ")" : "): ") +
         llvm::join(llvm::map_range(procedure.results, result), ", ");
}

static std::string roleOf(const Program &program, const Symbol &symbol) {
  if (symbol.procedure)
    return symbol.kind == Symbol::Kind::Definition ? "A definition." : "A procedure.";
  const Variable &variable = program[*symbol.variable];
  std::string owner = variable.owner ? " of `" + program[*variable.owner].name + "`." : ".";
  switch (variable.role) {
  case Role::Code:
    return variable.assigned ? "A variable of the state." : "An input: nothing assigns it.";
  case Role::Local:
    return (symbol.kind == Symbol::Kind::Parameter ? "A parameter" : "A local variable") + owner;
  case Role::Ghost:
    return "A logical variable: only specifications have it.";
  case Role::Bound:
    return "A bound variable.";
  }
  llvm_unreachable("unknown role");
}

static std::string boundsOf(StringRef name, analysis::Interval range) {
  // A bound beyond a word is left out, which is on the safe side.
  auto isShown = [](analysis::Wide bound) { return analysis::Interval::words().has(bound); };
  auto text = [](analysis::Wide bound) { return std::to_string(static_cast<int64_t>(bound)); };
  if (isShown(range.low) && isShown(range.high))
    return range.isConstant() ? name.str() + " = " + text(range.low)
                              : text(range.low) + " <= " + name.str() + " <= " + text(range.high);
  return isShown(range.low)    ? name.str() + " >= " + text(range.low)
         : isShown(range.high) ? name.str() + " <= " + text(range.high)
                               : "";
}

std::string describe(const Document &document, const Occurrence &occurrence) {
  const Symbol &symbol = document.symbols[occurrence.symbol];
  std::string type = typeOf(document, symbol);
  std::string text =
      "```imp\n" + symbol.name + (symbol.variable && !type.empty() ? ": " : "") + type + "\n```\n";
  if (!document.isValid)
    return text;
  text += roleOf(document.program, symbol);
  Ranges ranges = findRanges(document.program, document.options.meaning);
  auto add = [&](StringRef when, const Ranges::ByOffset &known) {
    auto found = known.find(occurrence.range.begin);
    if (std::string bounds = found == known.end() ? "" : boundsOf(symbol.name, found->second);
        !bounds.empty())
      text += "\n\n" + when.str() + " `" + bounds + "`.";
  };
  add("Here", ranges.read);
  add("After this", ranges.written);
  return text;
}

} // namespace imp::editor
