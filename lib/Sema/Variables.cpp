// The table of variables. They are made in the order of the source, which is not that of the tree.
// A name without a binder is a top-level variable, or else an undeclared local of a procedure.
#include "Analysis.h"

#include "imp/Support/Typos.h"

#include "llvm/ADT/DenseMap.h"

namespace imp::sema {
namespace {

class VariableMaker : Analysis {
public:
  VariableMaker(const Analysis &analysis, Scoping &scoping)
      : Analysis(analysis), scoping(scoping), definitionsInCode(findDefinitionsInCode(program)) {
    for (const Declaration &declaration : program.declarations)
      for (const Declared &name : declaration.names)
        (declaration.place == Declaration::Place::TopLevel ? globals : namesOfMain)
            .insert(spelling(name.range));
  }

  void run() {
    auto place = [](const Occurrence &each) { return each.range.begin; };
    if (!std::ranges::is_sorted(scoping.occurrences, {}, place))
      std::ranges::sort(scoping.occurrences, {}, place);
    // Code decides which locals there are. Specifications and definitions only see them.
    for (const Occurrence &each : scoping.occurrences)
      if (auto home = homeOf(each);
          home && each.use != Use::InSpecification && !isInDefinition(each))
        undeclared.try_emplace({*home, spelling(each.range)});
    for (Occurrence &each : scoping.occurrences) {
      if (isInDefinition(each) && each.use == Use::Read &&
          !definitionsInCode.contains(*each.procedure))
        each.use = Use::InSpecification;
      *each.variable = variableOf(each);
      Variable &variable = program[*each.variable];
      variable.declared |= each.use == Use::Declare && variable.role != Role::Bound;
      variable.assigned |= each.use == Use::Assign;
      if (each.use == Use::Read && !variable.firstRead && variable.role != Role::Bound)
        variable.firstRead = each.range;
    }
  }

private:
  bool isInDefinition(const Occurrence &each) const {
    return each.procedure && program[*each.procedure].isDefinition;
  }

  /// The procedure whose undeclared local the name would be.
  std::optional<ProcedureId> homeOf(const Occurrence &each) const {
    if (each.binder || each.saysGlobal || !each.procedure)
      return std::nullopt;
    StringRef name = spelling(each.range);
    bool isOfMain = namesOfMain.contains(name);
    bool isInMain = program.main && program.main->begin <= each.range.begin &&
                    each.range.begin < program.main->end;
    if (globals.contains(name) || (isOfMain && isInMain))
      return std::nullopt;
    std::optional<ProcedureId> home = scoping.homes[indexOf(*each.procedure)];
    return !home && isOfMain ? each.procedure : home;
  }

  VarId make(StringRef name, Role role, std::optional<ProcedureId> owner) {
    VarId id = program.addFresh(name, role);
    program[id].owner = owner;
    if (owner)
      program[*owner].variables.push_back(id);
    return id;
  }

  VarId variableOf(const Occurrence &each) {
    if (Binder *binder = each.binder) {
      if (!binder->variable)
        binder->variable = make(binder->name, binder->role, binder->owner);
      return *binder->variable;
    }
    StringRef name = spelling(each.range);
    for (auto home = homeOf(each); home; home = scoping.parents[indexOf(*home)]) {
      auto local = undeclared.find({*home, name});
      if (local == undeclared.end())
        continue;
      std::optional<VarId> &variable = local->second;
      if (!variable)
        variable = make(name, Role::Local, home);
      return *variable;
    }
    return program.intern(name, each.use == Use::InSpecification ? Role::Ghost : Role::Code);
  }

  Scoping &scoping;
  llvm::MapVector<ProcedureId, const Expr *> definitionsInCode;
  llvm::StringSet<> globals, namesOfMain;
  llvm::DenseMap<std::pair<ProcedureId, StringRef>, std::optional<VarId>> undeclared;
};

void warnOfUndeclared(const Analysis &analysis, const Scoping &scoping) {
  const Program &program = analysis.program;
  llvm::StringSet<> accounted;
  if (program.heading)
    for (SourceRange parameter : program.heading->parameters)
      accounted.insert(analysis.spelling(parameter));
  // Each guess looks at every declared name, and only the first warnings are shown.
  int guessesLeft = 32;
  for (const Occurrence &each : scoping.occurrences) {
    const Variable &variable = program[*each.variable];
    if (each.use == Use::InSpecification || variable.role != Role::Code || variable.declared ||
        !accounted.insert(variable.name).second)
      continue;
    std::string hint = "add it to a declaration";
    for (uint32_t other = 0; guessesLeft > 0 && other < program.variableCount(); ++other) {
      const Variable &known = program[VarId(other)];
      if (known.declared && known.role == Role::Code &&
          (isTypoOf(variable.name, known.name) ||
           StringRef(variable.name).equals_insensitive(known.name)))
        hint = "did you mean '" + known.name + "'?";
    }
    --guessesLeft;
    analysis.diagnostics.warning("undeclared-variable", each.range,
                                 quoteForMessage(variable.name) + " is not declared", hint);
  }
}

} // namespace

void makeVariables(const Analysis &analysis, Scoping &scoping) {
  VariableMaker(analysis, scoping).run();
}

void warnOfNames(const Analysis &analysis, const Scoping &scoping) {
  const Program &program = analysis.program;
  if (llvm::any_of(program.declarations, [](const Declaration &declaration) {
        return declaration.place != Declaration::Place::MainParameters;
      }))
    warnOfUndeclared(analysis, scoping);
  for (const Procedure &procedure : program.procedures)
    for (VarId id : procedure.variables)
      if (const Variable &local = program[id];
          local.firstRead && !local.declared && !local.assigned)
        analysis.diagnostics.warning(
            "unset-variable", *local.firstRead,
            quoteForMessage(local.name) + " is local to " + quoteForMessage(procedure.name) +
                ", and is read but never assigned",
            "pass it as a parameter, or write 'global " + local.name + "' to read an input");
}

} // namespace imp::sema
