// In a file that only defines things, the body of `main` is the program. That is known only at
// the end of the text, so `main` is read as any procedure is, and then taken apart.
#include "Grammar.h"

#include "imp/AST/Walk.h"

namespace imp::syntax {

static StmtId addSequence(ParseContext &in, ArrayRef<StmtId> items) {
  Items block;
  for (StmtId item : items) {
    const Stmt &stmt = in.program[item];
    bool isPlain = stmt.before.empty() && stmt.after.empty();
    if (const auto *inner = stmt.as<Sequence>(); inner && isPlain)
      llvm::append_range(block.items, inner->items);
    else if (stmt.range.begin != stmt.range.end || !isPlain)
      block.items.push_back(item);
  }
  return finish(in, block);
}

/// What it returns goes to its named results. Else it is only evaluated, into a local variable.
static void makeHalt(ParseContext &in, StmtId id, const Procedure &main) {
  ArrayRef<ExprId> values = std::get<Return>(in.program[id].node).values;
  SourceRange range = in.program[id].range;
  Jump halt{Jump::Kind::Halt};
  auto isAtom = [&](ExprId value) {
    return in.program[value].kind == ExprKind::Numeral ||
           in.program[value].kind == ExprKind::Variable;
  };
  bool isNamed = !main.needsReturn && values.size() == main.resultNames.size();
  if (values.empty() || (!isNamed && llvm::all_of(values, isAtom))) {
    in.program[id].node = halt;
    return;
  }
  SourceRange word = llvm::partition_point(in.tokens.list, [&](const Token &token) {
                       return token.range.end <= range.begin;
                     })->range;
  llvm::SmallVector<StmtId, 2> items;
  llvm::SmallVector<Binding, 1> bindings;
  for (auto [index, value] : llvm::enumerate(values))
    bindings.push_back({{}, value, isNamed ? main.resultNames[index].range : word});
  items.push_back(in.program.add(Stmt{Assign{in.program.keep<Binding>(bindings)}, range}));
  items.push_back(in.program.add(Stmt{halt, {range.end, range.end}}));
  Sequence sequence{in.program.keep<StmtId>(items)};
  if (isNamed)
    in.program[id].node = sequence;
  else
    in.program[id].node = Block{
        .body = in.program.add(Stmt{sequence, range}),
        .names = in.program.keep<Declared>(Declared{.range = word, .visibleFrom = range.end})};
}

static void removeProcedure(Program &program, ProcedureId removed) {
  program.procedures.erase(program.procedures.begin() + indexOf(removed));
  for (uint32_t index = 0; index < program.stmtCount(); ++index)
    if (const auto *block = program[StmtId(index)].as<Block>())
      for (ProcedureId &id : Arena::edit(block->procedures))
        id = ProcedureId(indexOf(id) - (id > removed));
}

/// Makes the outermost variables of `main` top-level, except those that would hide a global.
static StmtId hoistDeclarations(ParseContext &in, StmtId body, llvm::StringSet<> &taken) {
  auto &block = std::get<Block>(in.program[body].node);
  llvm::SmallVector<Declared> kept;
  for (const Declared &name : block.names) {
    if (taken.insert(in.spelling(name.range)).second)
      in.program.declarations.push_back({name.range, {name}, Declaration::Place::MainBody});
    else
      kept.push_back(name);
  }
  block.names = in.program.keep<Declared>(kept);
  return kept.empty() && block.procedures.empty() ? block.body : body;
}

/// Where `main` must stay a procedure, the program is a call of it.
static StmtId addCall(ParseContext &in, const Procedure &main) {
  llvm::SmallVector<ExprId> arguments;
  for (const Parameter &parameter : main.parameters)
    arguments.push_back(addVariable(in, parameter.nameRange));
  SourceRange end{in.tokens.list.back().range};
  ExprId call = in.program.add(Expr{.kind = ExprKind::Call,
                                    .range = main.nameRange,
                                    .nameRange = main.nameRange,
                                    .operands = in.program.keep<ExprId>(arguments)});
  return in.program.add(Stmt{Invoke{call}, {end.begin - 1, end.end}});
}

void makeMainTheProgram(ParseContext &in) {
  if (!in.main || in.hasOwnStatements || in.errorCount > 0 || in.gaveUp)
    return;
  Program &program = in.program;
  Procedure main = program[*in.main];
  llvm::StringSet<> taken;
  for (const Declaration &declaration : program.declarations)
    for (const Declared &name : declaration.names)
      taken.insert(in.spelling(name.range));
  auto isTaken = [&](const Parameter &parameter) {
    return !taken.insert(in.spelling(parameter.nameRange)).second;
  };
  if (in.callsMain || (main.needsReturn && main.resultNames.size() > 1) ||
      llvm::any_of(main.parameters, isTaken)) {
    program.body = addSequence(in, {program.body, addCall(in, main)});
    return;
  }

  Declaration inputs{main.nameRange, {}, Declaration::Place::MainParameters};
  for (const Parameter &parameter : main.parameters)
    inputs.names.push_back({.range = parameter.nameRange, .type = parameter.type});
  if (!inputs.names.empty())
    program.declarations.push_back(inputs);
  if (!main.needsReturn)
    for (const Declared &result : main.resultNames)
      program.declarations.push_back({result.range, {result}, Declaration::Place::MainBody});
  std::vector<StmtId> returns;
  walk(program, main.body, [&](StmtId id) {
    if (program[id].as<Return>())
      returns.push_back(id);
  });
  for (StmtId id : returns)
    makeHalt(in, id, main);
  StmtId body = in.mainHasBlock ? hoistDeclarations(in, main.body, taken) : main.body;
  llvm::copy_if(main.contract, std::back_inserter(program.contract),
                [](const Clause &clause) { return clause.claim != Claim::Decreases; });
  program.main = main.range;
  program.body = addSequence(in, {program.body, body});
  removeProcedure(program, *in.main);
}

} // namespace imp::syntax
