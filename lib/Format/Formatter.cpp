// Laying out a file: its declarations and procedures, each where it stood among the statements.
#include "imp/Format/Formatter.h"

#include "Layout.h"

#include "imp/Source/Characters.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::formatting {

Layout::Layout(const Program &program, StringRef source, const Trivia &trivia, Style style)
    : program(program), tree(program), source(source), trivia(trivia), style(style),
      out(source, trivia.comments) {
  // A counting loop holds two assignments, and may be written with no `:=`.
  int64_t signs = 0;
  walk(program, [&](StmtId id) {
    const auto *assign = program[id].as<Assign>();
    const auto *loop = program[id].as<For>();
    if (assign && !isRead(program[id]) &&
        program[assign->bindings.front().value].kind != ExprKind::Choice)
      ++signs;
    else if (loop && loop->form != For::Form::General)
      signs -= 2;
  });
  assigns = signs > 0;
  forEachClause(program, [&](const Clause &clause) {
    if (clause.premise)
      conclusions[*clause.premise] = &clause;
  });
}

std::string Layout::run() {
  if (program.heading && !source.empty()) {
    SourceRange range = program.heading->range;
    llvm::SmallVector<StringRef> words;
    llvm::SplitString(source.slice(range.begin, range.end), words);
    out.lineAt(range.begin, "// " + llvm::join(words, " "));
    out.endLine();
  }
  std::vector<ProcedureId> outermost;
  for (auto [index, procedure] : llvm::enumerate(program.procedures))
    if (!procedure.isNested)
      outermost.push_back(ProcedureId(index));
  std::ranges::sort(outermost, {},
                    [&](ProcedureId id) { return std::pair(program[id].range.begin, id); });
  if (program.main) {
    aroundMain(outermost);
  } else {
    scope = {{{}, outermost}, program.declarations};
    programText(program.body);
  }
  return out.finish();
}

/// The statements of the main program, between its clauses.
void Layout::programText(ArrayRef<StmtId> statements) {
  if (source.empty())
    declarationsBefore(UINT32_MAX);
  const Stmt &first = program[statements.front()];
  auto comesFirst = [&](const Clause &clause) {
    return clause.claim == Claim::Requires ||
           (!isInBraces(clause) && (source.empty() || clause.range.begin < first.range.begin));
  };
  auto contract = [&](bool isFirst) {
    for (const Clause &clause : program.contract)
      if (comesFirst(clause) == isFirst && (!program.main || isInBraces(clause)))
        contractClause(clause);
  };
  contract(true);
  // The conclusions of a precondition were written with it, and need no repeating before the body.
  endOfChain = out.size();
  if (statements.size() > 1 || !isEmpty(first) || source.empty())
    items(statements);
  contract(false);
  declarationsBefore(UINT32_MAX);
  if (endsInAssertion)
    out.line("{ " + keyword("true") + " }");
}

bool Layout::isInMain(SourceRange range) const {
  return program.main && program.main->begin <= range.begin && range.begin < program.main->end;
}

/// The top level may have no statement here, so its initialisers stay in their declarations.
void Layout::aroundMain(ArrayRef<ProcedureId> outermost) {
  std::vector<Declared> names;
  for (const Declaration &each : program.declarations)
    if (each.place == Declaration::Place::TopLevel)
      llvm::append_range(names, each.names);

  const Stmt &body = program[program.body];
  ArrayRef<StmtId> all =
      body.as<Sequence>() && !hasAssertions(body) ? body.as<Sequence>()->items : program.body;
  ArrayRef<StmtId> initialisers = all.take_while(
      [&](StmtId id) { return !bindingsOf(program[id]).empty() && !isInMain(program[id].range); });
  ArrayRef<StmtId> early = initialisers.take_while(
      [&](StmtId id) { return program[id].range.begin < program.main->begin; });

  scope = {{names, outermost}};
  for (StmtId id : early)
    statement(id, ";");
  declarationsBefore(program.main->begin);
  mainProcedure(all.drop_front(initialisers.size()));
  for (StmtId id : initialisers.drop_front(early.size()))
    statement(id, ";");
  declarationsBefore(UINT32_MAX);
}

void Layout::mainProcedure(ArrayRef<StmtId> statements) {
  std::vector<Declaration> own;
  std::vector<std::string> parameters;
  for (const Declaration &each : program.declarations) {
    if (each.place == Declaration::Place::MainBody)
      own.push_back(each);
    if (each.place == Declaration::Place::MainParameters)
      for (const Declared &name : each.names)
        parameters.push_back(program[name.variable].name +
                             (name.type ? ": " + spellType(program, *name.type) : ""));
  }
  std::vector<Clause> clauses;
  llvm::copy_if(program.contract, std::back_inserter(clauses),
                [&](const Clause &clause) { return !isInBraces(clause); });
  out.lineAt(program.main->begin,
             keyword("procedure") + " main(" + llvm::join(parameters, ", ") + ")");
  open(clauses, keyword("begin"));
  llvm::SaveAndRestore inside(scope, {{}, own, depth + 1});
  hasBegun = false;
  hasStatement = true;
  indented(program.main->end,
           [&] { statements.empty() ? declarationsBefore(UINT32_MAX) : programText(statements); });
  out.line(keyword("end"));
}

void Layout::declarationsBefore(uint32_t offset) {
  if (depth != scope.depth)
    return;
  while (true) {
    bool isStateNext = !scope.ofState.empty() && scope.ofState.front().range.begin < offset;
    auto item =
        scope.pending.takeBefore(program, isStateNext ? scope.ofState.front().range.begin : offset);
    if (!item && !isStateNext)
      return;
    if (!item)
      declare(scope.ofState.consume_front());
    else if (const auto *names = std::get_if<ArrayRef<Declared>>(&*item))
      out.lineAt(names->front().range.begin, declaration(*names, std::nullopt) + ";");
    else
      define(program[std::get<ProcedureId>(*item)]);
  }
}

/// Variables of the state get the types that were found for them.
void Layout::declare(const Declaration &declaration) {
  auto typeOf = [&](const Declared &name) {
    return spellType(program, program[name.variable].shape);
  };
  ArrayRef<Declared> rest = declaration.names;
  out.startAt(declaration.range.begin);
  while (!rest.empty()) {
    std::string type = typeOf(rest.front());
    std::vector<StringRef> names;
    while (!rest.empty() && typeOf(rest.front()) == type)
      names.emplace_back(program[rest.consume_front().variable].name);
    out.line(type + " " + llvm::join(names, ", ") + ";");
  }
  endsInAssertion = false;
}

void Layout::contents(const Block &block) {
  std::vector<Declared> names =
      block.names.empty() ? declarationsOf(program, block.locals) : block.names.vec();
  llvm::SaveAndRestore inside(scope, {{names, block.procedures}, {}, depth});
  if (!isEmpty(program[block.body]))
    statement(block.body, "");
  declarationsBefore(UINT32_MAX);
}

/// Ends a head with its clauses and the word that opens its body.
void Layout::open(ArrayRef<Clause> clauses, StringRef opener) {
  if (clauses.empty())
    return out.append(" " + opener.str());
  out.indent();
  headClauses(clauses);
  out.commentsBefore(out.pastComments(clauses.back().range.end));
  out.dedent();
  out.line(opener);
}

void Layout::globals(const Procedure &procedure) {
  std::vector<std::string> names;
  if (source.empty())
    for (VarId variable : findGlobals(program, procedure))
      names.push_back(program[variable].name);
  else
    for (SourceRange name : procedure.globals)
      names.push_back(syntax::plainText(source.slice(name.begin, name.end)));
  if (names.empty())
    return;
  uint32_t place = procedure.globals.empty() ? 0 : procedure.globals.front().begin;
  out.commentsBefore(std::min(place, program[procedure.body].range.begin));
  out.line(keyword("global") + " " + llvm::join(names, ", ") + ";");
}

void Layout::define(const Procedure &procedure) {
  // Its assertions are neither the first of the program nor the last.
  llvm::SaveAndRestore begun(hasBegun, true);
  llvm::SaveAndRestore started(hasStatement, true);
  llvm::SaveAndRestore ends(endsInAssertion);
  out.lineAt(procedure.range.begin, head(procedure));
  if (procedure.isDefinition) {
    std::string value = code(program[procedure.body].as<Return>()->values.front());
    // An `=` would go on with the last clause.
    return open(procedure.contract,
                procedure.contract.empty() ? "= " + value + ";" : "{ " + value + " }");
  }
  open(procedure.contract, keyword("begin"));
  uint32_t end = procedure.range.end;
  indented(end, [&] {
    globals(procedure);
    blockContents(procedure.body, end);
  });
  out.line(keyword("end"));
}

} // namespace imp::formatting

namespace imp {

std::string formatProgram(const Program &program, Style style) {
  return formatting::Layout(program, "", {}, style).run();
}

std::string formatOutline(const Program &program, Style style) {
  Trivia none;
  formatting::Layout layout(program, "", none, style);
  layout.isOutline = true;
  return layout.run();
}

std::string formatSource(const Program &program, const SourceFile &source, Style style) {
  return source.text().empty()
             ? ""
             : formatting::Layout(program, source.text(), program.trivia, style).run();
}

} // namespace imp
