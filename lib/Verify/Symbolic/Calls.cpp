// The executor's ways with a call: by the callee's body, by its contract, or as a function.
#include "Symbolic/CodeText.h"
#include "Symbolic/Executor.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// The stack forces it.
static constexpr size_t maxFrames = 500;
/// Bodies that call each other twice would make a formula of any size. Later calls are left to
/// the contracts.
static constexpr size_t maxInlinedCalls = 5000;

std::vector<std::vector<Term>> Executor::inputsOf(const core::Call &call) {
  std::vector<std::vector<Term>> inputs;
  inputs.reserve(call.arguments.size() + call.references.size());
  for (const core::Expr &argument : call.arguments)
    inputs.push_back({evaluate(argument)});
  for (VarId reference : call.references) {
    inputs.push_back(translator().partsOf(reference));
    // A variable without a value is passed as 0.
    if (isPartial() && program[reference].isPartial) {
      Term &value = inputs.back().front();
      value = ite(isZero(values[program.variables.size() + indexOf(reference)]),
                  terms.zero(program[reference].shape), value);
    }
  }
  return inputs;
}

/// An invariant says `old(x)` with a symbol, so what the callee starts from needs one.
void Executor::nameEntryValues(ProcedureId id) {
  std::vector<VarId> inputs;
  for (VarId input : core::inputsOf(program[id]))
    llvm::append_range(inputs, program.partsOf(input));
  for (VarId variable : program.footprintOf(id).mentioned)
    if (!program[variable].owner && program[variable].role <= core::Role::Local)
      inputs.push_back(variable);
  for (VarId variable : inputs) {
    Term symbol = arbitrary(variable);
    assume(equal(symbol, values[indexOf(variable)]));
    store(indexOf(variable), symbol);
  }
}

void Executor::enter(ProcedureId id, ArrayRef<std::vector<Term>> inputs) {
  for (VarId variable : program.variablesOf(id))
    store(indexOf(variable), terms.zero(program[variable].shape));
  for (auto [parameter, parts] : llvm::zip_equal(core::inputsOf(program[id]), inputs))
    set(parameter, parts);
  bool isEntry = frames.empty() && program.entry == id;
  if (options.verifying && !options.iterations && !isEntry && program.footprintOf(id).hasLoop &&
      !usesContract(id))
    nameEntryValues(id);
  for (VarId variable : program.variablesOf(id))
    if (program[variable].role == core::Role::Old)
      store(indexOf(variable), values[indexOf(*program[variable].original)]);

  auto earlier =
      llvm::find_if(llvm::reverse(frames), [&](const Frame &it) { return it.callee == id; });
  unsigned openCalls =
      earlier == frames.rend() ? 0 : earlier->openCalls + (earlier->reach != reach());
  frames.push_back({id, values, {}, reach(), openCalls});
}

bool Executor::usesContract(ProcedureId id) const {
  const core::Procedure &callee = program[id];
  if (options.iterations || (frames.empty() && program.entry == id))
    return false;
  if (!options.verifying)
    return program.isRecursive(id);
  if (result.escapes)
    return inlinedCalls > maxInlinedCalls ||
           llvm::any_of(frames, [&](const Frame &frame) { return frame.callee == id; });
  if (!program.isRecursive(id))
    // No clause speaks of a call that throws or halts.
    return (!callee.postconditions.empty() && !callee.maySignal) ||
           inlinedCalls > maxInlinedCalls || frames.size() >= maxFrames;
  // The entry's own recursion may pass through other bodies.
  return hasContract(callee) || !program.entry || !program.areInOneCycle(*program.entry, id) ||
         llvm::any_of(frames, [&](const Frame &frame) { return frame.callee == id; });
}

/// The measure of the call in progress is not negative, and that of the new one is smaller.
void Executor::checkRecursion() {
  Frame &frame = frames.back();
  for (const core::Measure &measure : program[frame.callee].measures)
    frame.measures.push_back(evaluate(measure.value));
  auto callers = llvm::drop_begin(llvm::reverse(frames));
  auto caller = llvm::find_if(callers, [](const Frame &it) { return !it.measures.empty(); });
  if (frame.measures.empty() || caller == callers.end() ||
      !program.areInOneCycle(caller->callee, frame.callee))
    return;
  SourceRange range = program[caller->callee].measures.front().range;
  demand(ObligationKind::MeasureBounded, range, isNatural(caller->measures.front()));
  demand(ObligationKind::MeasureDecreases, range,
         frame.measures.front() < caller->measures.front());
}

void Executor::runBody(SourceRange range) {
  const core::Procedure &callee = program[frames.back().callee];
  if (frames.size() > maxFrames ||
      (options.iterations && frames.back().openCalls > *options.iterations)) {
    // Without unrolling, a run that is given up leaves no trace in the result.
    fuel = options.iterations ? fuel : -1;
    return giveUp(range);
  }
  ++inlinedCalls;
  execute(callee.body);
  auto checkAll = [&] {
    for (const core::Specification &claim : callee.postconditions)
      check(claim);
  };
  callee.maySignal ? branchOn(isZero(values[indexOf(*program.signal)]), checkAll, [] {})
                   : checkAll();
}

void Executor::assumeContract() {
  ProcedureId id = frames.back().callee;
  const core::Procedure &callee = program[id];
  if (id == recurring) {
    result.recursions.push_back({id, reach(), values});
    return assume(terms.truth(false));
  }
  // A contract does not say that the call gets through.
  if (result.escapes)
    return require(terms.truth(false));
  result.summarised.insert(id);
  if (options.total && program.entry && program.areInOneCycle(*program.entry, id) &&
      (callee.measures.empty() || program[*program.entry].measures.empty()))
    result.recursions.push_back({id, reach(), values});

  for (VarId variable : program.footprintOf(id).assigned) {
    if (variable == program.signal && !callee.maySignal)
      continue;
    Term symbol = arbitrary(variable);
    result.facts[symbol.key()] = rangeOf(variable, symbol);
    store(indexOf(variable), symbol);
  }
  Translator translation = translator();
  Term known = terms.truth(true);
  for (const core::Specification &claim : callee.postconditions)
    known = known && translation.translate(claim.condition);
  // Its own proof shows that it gives a value.
  if (!callee.results.empty() && program[callee.results.back()].role == core::Role::Temporary)
    known = known && negation(isZero(values[indexOf(callee.results.back())]));
  assume(implies(callee.maySignal ? isZero(values[indexOf(*program.signal)]) : terms.truth(true),
                 translation.allSafe() && known));
}

/// What the body does is some function of what it starts from, and the same for the same text.
void Executor::runUnknownBody() {
  ProcedureId id = frames.back().callee;
  const Footprint &footprint = program.footprintOf(id);
  bool isSchematic = program.schematic.contains(id);
  auto slotsOf = [&](VarId variable) {
    llvm::SmallVector<size_t, 2> slots = {indexOf(variable)};
    if (isPartial())
      slots.push_back(program.variables.size() + indexOf(variable));
    return slots;
  };
  std::vector<VarId> variables(footprint.mentioned.begin(), footprint.mentioned.end());
  for (Stream stream : streamsOf(footprint))
    variables.push_back(variableOf(program, stream));
  std::vector<Term> arguments;
  for (VarId variable : variables)
    for (size_t slot : slotsOf(variable))
      arguments.push_back(values[slot]);

  std::string name = (isSchematic ? program[id].name : CodeText(program).of(id)) + "#" +
                     std::to_string(arguments.size()) + "#";
  auto outcome = [&](const llvm::Twine &part, Term like) {
    return applyTo(terms.sharedFunction((name + part).str(), like), arguments);
  };
  for (auto [place, variable] : llvm::enumerate(variables))
    if (place >= footprint.mentioned.size() || footprint.assigned.contains(variable))
      for (auto [part, slot] : llvm::enumerate(slotsOf(variable)))
        store(slot, outcome(llvm::Twine(place) + "." + llvm::Twine(part), values[slot]));
  require(outcome("ends", terms.truth(true)));
}

void Executor::call(const core::Call &call, SourceRange range) {
  ProcedureId id = call.callee;
  const core::Procedure &callee = program[id];
  bool isEntry = frames.empty() && program.entry == id;
  bool isFollowed = options.iterations || (recurring && program.areInOneCycle(*recurring, id));
  if (!isEntry && (callee.isDefinition || !isFollowed) && program.definitionOf(id))
    return set(call.results.front(), evaluate(call, range));

  std::vector<std::vector<Term>> inputs = inputsOf(call);
  std::vector<Term> covered;
  for (VarId variable : program.variablesOf(id))
    covered.push_back(values[indexOf(variable)]);
  bool isSummarised = usesContract(id) || program.schematic.contains(id);
  enter(id, inputs);
  if (isEntry)
    result.entryValues = values;
  for (const core::Specification &claim :
       options.verifying ? ArrayRef(callee.preconditions) : ArrayRef<core::Specification>()) {
    Term holds = evaluate(claim.condition);
    isEntry ? assume(result.assumptions.emplace_back(holds))
            : demand(ObligationKind::Requires, range, holds);
  }
  if (options.total)
    checkRecursion();
  if (!isSummarised)
    runBody(range);
  else if (options.verifying)
    assumeContract();
  else
    branchOn(negation(isCutOff()), [&] { runUnknownBody(); }, [] {});
  frames.pop_back();

  std::vector<std::vector<Term>> outputs;
  for (VarId variable : llvm::concat<const VarId>(callee.references, callee.results))
    outputs.push_back(translator().partsOf(variable));
  for (auto [variable, value] : llvm::zip(program.variablesOf(id), covered))
    store(indexOf(variable), value);
  const Footprint &footprint = program.footprintOf(id);
  for (auto [index, variable] : llvm::enumerate(call.references)) {
    // One that the callee leaves alone keeps its term, and so all that is known of it.
    for (auto [outside, inside, value] : llvm::zip(
             program.partsOf(variable), program.partsOf(callee.references[index]), outputs[index]))
      if (footprint.assigned.contains(inside))
        store(indexOf(outside), value);
    if (isPartial() && program[variable].isPartial)
      set(variable, outputs[index]);
  }
  for (auto [variable, parts] :
       llvm::zip(call.results, ArrayRef(outputs).drop_front(call.references.size())))
    set(variable, parts);
}

Execution Executor::run(ProcedureId routine, std::vector<Term> start) && {
  initial = values = std::move(start);
  for (VarId variable : program.variablesOf(routine))
    if (program[variable].role == core::Role::Old)
      values[indexOf(variable)] = values[indexOf(*program[variable].original)];
  frames.push_back({routine, values, {}, reach(), 0});
  Translator translation = translator();
  Term precondition = terms.truth(true);
  for (const core::Specification &claim : program[routine].preconditions)
    precondition = precondition && translation.translate(claim.condition);
  result.assumptions = {translation.allSafe() && precondition};
  execute(program[routine].body);
  return finish();
}

} // namespace imp::verify
