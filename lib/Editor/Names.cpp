// Finding each place where a document names a variable or a procedure.
#include "imp/AST/Walk.h"
#include "imp/Editor/Document.h"
#include "imp/Source/Characters.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::editor {
namespace {

using Kind = Symbol::Kind;
using Use = Occurrence::Use;

/// The symbols are the program's variables and then its procedures, by their numbers.
class NameFinder {
public:
  explicit NameFinder(Document &document)
      : document(document), program(document.program), symbols(document.symbols) {
    SourceRange everywhere{0, static_cast<uint32_t>(document.source.text().size())};
    for (uint32_t i = 0; i < program.variableCount(); ++i) {
      const Variable &variable = program[VarId(i)];
      bool isLogical = variable.role == Role::Ghost || variable.role == Role::Bound;
      symbols.push_back({.kind = isLogical ? Kind::Logical : Kind::Variable,
                         .name = variable.name,
                         .variable = VarId(i),
                         .scope = variable.owner ? program[*variable.owner].range : everywhere});
    }
    for (auto [index, procedure] : llvm::enumerate(program.procedures))
      symbols.push_back({.kind = procedure.isDefinition ? Kind::Definition : Kind::Procedure,
                         .name = procedure.name,
                         .procedure = ProcedureId(index),
                         .scope = everywhere});
  }

  void run() {
    for (const Declaration &declaration : program.declarations)
      declare(declaration.names);
    if (program.heading)
      addGlobals(program.heading->parameters);
    for (auto [index, procedure] : llvm::enumerate(program.procedures))
      visit(ProcedureId(index), procedure);
    walk(program, [&](StmtId id) { visit(program[id]); });
    forEachClause(program, [&](const Clause &clause) {
      visit(clause.expr);
      if (clause.premise)
        visit(*clause.premise);
    });
  }

private:
  /// What was not written so is hidden, or was left unresolved by an error.
  void add(SourceRange range, size_t symbol, Use use) {
    if (symbol < symbols.size() && range.begin < range.end &&
        syntax::plainText(document.textOf(range)) == symbols[symbol].name)
      document.occurrences.push_back({range, symbol, use});
  }

  void add(SourceRange range, ProcedureId procedure, Use use) {
    add(range, program.variableCount() + indexOf(procedure), use);
  }

  void add(SourceRange range, VarId variable, Use use) {
    if (indexOf(variable) >= program.variableCount())
      return;
    // A function of Pascal assigns to its own name.
    std::optional<ProcedureId> owner = program[variable].owner;
    if (owner && llvm::is_contained(program[*owner].results, variable) &&
        document.textOf(range) == program[*owner].name)
      add(range, *owner, use);
    else
      add(range, indexOf(variable), use);
  }

  void confine(VarId variable, SourceRange scope) {
    if (indexOf(variable) < program.variableCount() && program[variable].role >= Role::Local &&
        program[variable].role != Role::Ghost)
      symbols[indexOf(variable)].scope = scope;
  }

  void declare(ArrayRef<Declared> names) {
    for (const Declared &name : names)
      add(name.range, name.variable, Use::Declare);
  }

  void addGlobals(ArrayRef<SourceRange> names) {
    for (SourceRange range : names)
      if (std::optional<VarId> variable = program.find(document.textOf(range)))
        add(range, *variable, Use::Read);
  }

  void visit(ProcedureId id, const Procedure &procedure) {
    add(procedure.nameRange, id, Use::Declare);
    for (const Parameter &parameter : procedure.parameters) {
      add(parameter.nameRange, parameter.variable, Use::Declare);
      if (indexOf(parameter.variable) < program.variableCount())
        symbols[indexOf(parameter.variable)].kind = Kind::Parameter;
    }
    declare(procedure.resultNames);
    addGlobals(procedure.globals);
  }

  void visit(const Stmt &stmt) {
    for (VarId local : declaredBy(stmt))
      confine(local, stmt.range);
    if (const auto *block = stmt.as<Block>())
      declare(block->names);
    if (const auto *loop = stmt.as<For>())
      declare(loop->names);
    if (const auto *attempt = stmt.as<Try>(); attempt && attempt->caught)
      add(attempt->nameRange, *attempt->caught, Use::Declare);
    for (const Binding &binding : bindingsOf(stmt))
      add(binding.nameRange, binding.variable, Use::Write);
    forEachOwnExpr(stmt, [&](ExprId id) { visit(id); });
  }

  void visit(ExprId root) {
    walk(program, root, [&](const Expr &expr) {
      if (expr.isQuantifier())
        confine(expr.variable, expr.range);
      if (expr.hasVariable())
        add(expr.nameRange, expr.variable, expr.isQuantifier() ? Use::Declare : Use::Read);
      else if (expr.kind == ExprKind::Call)
        add(expr.nameRange, expr.callee, Use::Read);
    });
  }

  Document &document;
  const Program &program;
  std::vector<Symbol> &symbols;
};

} // namespace

void Document::findNames() {
  NameFinder(*this).run();
  // Sugar such as `x += 1` uses one place twice, and the stronger use counts.
  std::ranges::sort(occurrences, [](const Occurrence &a, const Occurrence &b) {
    return std::pair(a.range.begin, b.use) < std::pair(b.range.begin, a.use);
  });
  auto repeats =
      std::ranges::unique(occurrences, {}, [](const Occurrence &it) { return it.range.begin; });
  occurrences.erase(repeats.begin(), repeats.end());
  for (Use use : {Use::Declare, Use::Write, Use::Read})
    for (const Occurrence &occurrence : occurrences)
      if (SourceRange &home = symbols[occurrence.symbol].home;
          occurrence.use == use && home.end == 0)
        home = occurrence.range;
}

} // namespace imp::editor
