#include "Definitions.h"

#include "Inference/Domains.h"
#include "Subject.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

bool Definitions::computesOnly(ProcedureId id) const {
  const Lowered &program = subject.lowered;
  const Footprint &footprint = program.footprintOf(id);
  auto hasNoPostcondition = [&](ProcedureId callee) {
    return program[callee].isDefinition ||
           (program[callee].postconditions.empty() && program[callee].measures.empty() &&
            !program.schematic.contains(callee));
  };
  auto staysInside = [&](VarId variable) {
    auto measured = program.measuredBy(variable);
    return program[variable].owner &&
           !llvm::is_contained(program[id].references, measured ? measured->first : variable);
  };
  return program[id].results.size() == 1 && !footprint.hasLoop && !footprint.reads &&
         !footprint.chooses && !footprint.prints && !footprint.mayBlock &&
         llvm::all_of(footprint.callees, hasNoPostcondition) &&
         llvm::all_of(footprint.assigned, staysInside);
}

/// Gives `values` the parameters, by variable index.
Function &Definitions::declare(ProcedureId id, std::vector<Term> &values) {
  const Lowered &program = subject.lowered;
  const core::Procedure &procedure = program[id];
  Terms &terms = subject.terms;
  for (const core::Variable &variable : program.variables)
    values.push_back(terms.zero(variable.shape));
  // A schematic condition is the same function in both programs.
  Term result = values[indexOf(procedure.results.front())];
  Function &function = program.schematic.contains(id) ? terms.sharedFunction(procedure.name, result)
                                                      : terms.addFunction(procedure.name, result);
  function.parameters.clear();
  Definition &definition = known[id].emplace(&function);
  for (VarId variable : program.footprintOf(id).mentioned)
    if (!program[variable].owner && program[variable].role != core::Role::Bound &&
        !program.measuredBy(variable))
      definition.globals.push_back(variable);

  Function::Notation &notation =
      function.notation.emplace(procedure.source, procedure.isDefinition);
  const Procedure &source = subject.source[procedure.source];
  notation.arguments.resize(source.parameters.size());
  std::vector<VarId> inputs = core::inputsOf(procedure);
  for (VarId input : llvm::concat<VarId>(inputs, definition.globals)) {
    size_t place = function.parameters.size();
    VarId original = *program.nameOf(input).variable;
    if (auto written = std::ranges::find(source.parameters, original, &Parameter::variable);
        written != source.parameters.end())
      notation.arguments[written - source.parameters.begin()] = place;
    else
      notation.implicit.emplace_back(place, original);
    for (VarId part : program.partsOf(input)) {
      if (part != input)
        notation.lengths.emplace_back(function.parameters.size(), place);
      values[indexOf(part)] =
          function.parameters.emplace_back(terms.symbol(program[part].name, program[part].shape));
    }
  }
  return function;
}

static void demandPrecondition(Definition &definition, const Execution &body) {
  if (!body.assumptions.front().is(Op::True))
    definition.hazards.push_back({ObligationKind::Requires, {}, body.assumptions.front()});
}

void Definitions::defineMacro(ProcedureId id) {
  std::vector<Term> values;
  Function &function = declare(id, values);
  if (subject.lowered.schematic.contains(id))
    return;
  Execution body = executeRoutine(subject.lowered, id, values, subject.meaning);
  function.kind = Function::Kind::Macro;
  function.body = body.values[indexOf(subject.lowered[id].results.front())];
  std::vector<Hazard> &hazards = known[id]->hazards;
  demandPrecondition(*known[id], body);
  // One for each place, or definitions that call each other twice would double them.
  for (const Goal &goal : body.goals) {
    auto same = llvm::find_if(
        hazards, [&](const Hazard &it) { return it.kind == goal.kind && it.range == goal.range; });
    Term safe = implies(goal.reach, goal.claim);
    if (same == hazards.end())
      hazards.push_back({goal.kind, goal.range, safe});
    else
      same->safe = same->safe && safe;
  }
}

void Definitions::defineCycle(ArrayRef<ProcedureId> cycle) {
  const Lowered &program = subject.lowered;
  Terms &terms = subject.terms;
  std::vector<RecursiveFunction> members;
  std::vector<std::vector<Term>> starts(cycle.size());
  for (auto [id, values] : llvm::zip(cycle, starts)) {
    Function &function = declare(id, values);
    Function &hasValue = terms.addFunction(function.name + ".defined", terms.truth(true));
    function.kind = hasValue.kind = Function::Kind::Recursive;
    hasValue.parameters = function.parameters;
    known[id]->hazards = {{ObligationKind::Defined, {}, applyTo(hasValue, function.parameters)}};
    members.push_back({&function, &hasValue});
  }
  for (auto [id, values, member] : llvm::zip(cycle, starts, members)) {
    member.body = executeRoutine(program, id, values, subject.meaning);
    size_t result = indexOf(program[id].results.front());
    member.value = member.body.values[result];
    values = member.body.values;
    values[result] = applyTo(*member.function, member.function->parameters);
    Translator translator(terms, program, {values});
    for (const core::Specification &claim : program[id].postconditions)
      member.claims.push_back(translator.translate(claim.condition));
    for (const core::Measure &measure : program[id].measures)
      member.measures.push_back(translator.translate(measure.value));
  }

  bool ends = findDomains(members, subject.solver);
  for (auto [id, member] : llvm::zip(cycle, members)) {
    Definition &definition = *known[id];
    Hazard hasValue = definition.hazards.front();
    definition.hazards.clear();
    demandPrecondition(definition, member.body);
    if (ends)
      hasValue.safe = member.function->domain || hasValue.safe;
    definition.hazards.push_back(hasValue);
    // Its calls can still be taken by the contract that says nothing.
    if (!ends && !program[id].isDefinition)
      known[id].reset();
  }
}

const Definition *Definitions::of(ProcedureId id) {
  const Lowered &program = subject.lowered;
  if (!known.contains(id) && program.isRecursive(id)) {
    std::vector<ProcedureId> cycle;
    bool areFunctions = true;
    for (ProcedureId callee : program.footprintOf(id).callees)
      if (program.areInOneCycle(id, callee)) {
        cycle.push_back(callee);
        areFunctions &= program[callee].isDefinition || computesOnly(callee);
      } else if (program.isRecursive(callee)) {
        areFunctions &= of(callee) != nullptr;
      }
    if (areFunctions)
      defineCycle(cycle);
  } else if (!known.contains(id) && program[id].isDefinition) {
    defineMacro(id);
  }
  const std::optional<Definition> &definition = known[id];
  return definition ? &*definition : nullptr;
}

} // namespace imp::verify
