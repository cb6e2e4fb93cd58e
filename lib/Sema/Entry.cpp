#include "imp/Sema/Entry.h"

#include "Analysis.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/SetVector.h"

namespace imp {
namespace {

class EntryBuilder {
public:
  EntryBuilder(Program &program, ProcedureId entry)
      : program(program), entry(entry), range(program[entry].nameRange) {
    reached.insert(entry);
    for (size_t next = 0; next < reached.size(); ++next)
      survey(program[reached[next]]);
  }

  bool run() {
    for (uint32_t i = 0; i < program.variableCount(); ++i)
      if (Variable &variable = program[VarId(i)];
          !used.contains(VarId(i)) && (variable.role == Role::Code || variable.role == Role::Ghost))
        variable.role = Role::Local;
    if (!passOuterLocals())
      return false;
    addCall();
    // The others may use variables that are no longer what they were.
    for (auto [index, procedure] : llvm::enumerate(program.procedures))
      if (!reached.contains(ProcedureId(index))) {
        procedure.isDefinition = false;
        procedure.body = program.add(Stmt{Skip{}, procedure.range});
        procedure.contract.clear();
      }
    program.body = statements.size() == 1
                       ? statements[0]
                       : program.add(Stmt{Sequence{program.keep<StmtId>(statements)}, range});
    program.contract.clear();
    program.declarations.clear();
    program.main.reset();
    return true;
  }

private:
  void survey(const Procedure &procedure) {
    sema::walkProcedure(program, procedure, [&](const Expr &expr) {
      if (expr.hasVariable())
        used.insert(expr.variable);
      if (expr.kind == ExprKind::Call)
        reached.insert(expr.callee);
    });
    walk(program, procedure.body, [&](StmtId id) {
      for (const Binding &binding : bindingsOf(program[id]))
        used.insert(binding.variable);
    });
  }

  /// A variable of the state with the name and the shape of `like`, as far as that name is free.
  VarId addInput(VarId like) {
    Variable original = program[like];
    std::string name = original.name == program[entry].name ? "result" : original.name;
    for (std::optional<VarId> taken; (taken = program.find(name)) && used.contains(*taken);)
      name += "'";
    VarId input = program.intern(name);
    program[input] = {.name = name, .declared = true, .assigned = true, .shape = original.shape};
    used.insert(input);
    return input;
  }

  ExprId read(VarId variable) {
    return program.add(Expr{.kind = ExprKind::Variable,
                            .range = range,
                            .variable = variable,
                            .nameRange = range,
                            .shape = program[variable].shape});
  }

  /// Whether the variable belongs to a block round the entry.
  bool isOuter(VarId variable) const {
    std::optional<ProcedureId> owner = program[variable].owner;
    if (program[variable].role != Role::Local || !program[entry].isNested)
      return false;
    SourceRange around = owner ? program[*owner].range : SourceRange{0, UINT32_MAX};
    return owner != entry && around.begin <= range.begin && range.end <= around.end;
  }

  bool passOuterLocals() {
    for (VarId variable : llvm::to_vector(used)) {
      if (!isOuter(variable))
        continue;
      if (std::optional<ProcedureId> owner = std::exchange(program[variable].owner, std::nullopt)) {
        if (reached.contains(*owner))
          return false;
        Procedure &outer = program[*owner];
        llvm::erase(outer.variables, variable);
        llvm::erase_if(outer.parameters,
                       [&](const Parameter &it) { return it.variable == variable; });
        llvm::erase(outer.results, variable);
      }
      Binding binding{variable, read(addInput(variable)), range};
      statements.push_back(program.add(Stmt{Assign{program.keep<Binding>(binding)}, range}));
    }
    return true;
  }

  void addCall() {
    const Procedure &callee = program[entry];
    std::vector<ExprId> arguments;
    arguments.reserve(callee.parameters.size());
    for (const Parameter &parameter : callee.parameters)
      arguments.push_back(read(addInput(parameter.variable)));
    ExprId call = program.add(Expr{.kind = ExprKind::Call,
                                   .range = range,
                                   .nameRange = range,
                                   .operands = program.keep<ExprId>(arguments),
                                   .callee = entry});
    std::vector<Binding> targets;
    targets.reserve(callee.results.size());
    for (VarId result : callee.results)
      targets.push_back({addInput(result), call, range});
    statements.push_back(program.add(Stmt{Invoke{call, program.keep<Binding>(targets)}, range}));
  }

  Program &program;
  ProcedureId entry;
  SourceRange range;
  llvm::SetVector<ProcedureId> reached;
  llvm::SetVector<VarId> used;
  std::vector<StmtId> statements;
};

} // namespace

std::optional<Program> programCalling(Program program, ProcedureId entry) {
  return EntryBuilder(program, entry).run() ? std::optional(std::move(program)) : std::nullopt;
}

std::optional<ProcedureId> findProcedure(const Program &program, StringRef name) {
  for (bool isNested : {false, true})
    for (auto [index, procedure] : llvm::enumerate(program.procedures))
      if (procedure.name == name && procedure.isNested == isNested)
        return ProcedureId(index);
  return std::nullopt;
}

} // namespace imp
