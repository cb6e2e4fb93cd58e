// Drives the small-step machine and hands each configuration to a writer. Nothing is kept from
// one step to the next, so a trace of any length takes constant memory.
#include "Ending.h"
#include "TraceWriter.h"

#include "imp/Syntax/Walk.h"

namespace imp {
namespace explain {

TraceWriter::TraceWriter(const TraceJob &job, PrintOptions printing, Limits limits)
    : job(job), program(job.setup.program), out(job.out), notation(printing, limits),
      variables(stateVariables(program)) {}

void TraceWriter::nameLongStatements(size_t loopWidth) {
  constexpr size_t bodyWidth = 48;
  // A step takes apart the outermost statement and the items of a sequence, so their names
  // would hardly be used. Loops come back whole on every turn.
  std::vector<StmtId> candidates;
  auto consider = [&](StmtId id) {
    if (program[id].as<Sequence>())
      candidates.push_back(id);
  };
  walk(program, program.body, [&](StmtId id) {
    if (program[id].as<While>())
      candidates.push_back(id);
    if (program[id].as<While>() || program[id].as<If>())
      forEachChild(program[id], consider);
  });
  std::reverse(candidates.begin(), candidates.end());
  notation.nameLongTerms(Draft(program), {}, candidates, {loopWidth, bodyWidth});
}

Phrase TraceWriter::mapping(ArrayRef<VarId> listed, StringRef opening, StringRef closing) const {
  auto valueOf = [&](VarId variable) {
    const std::optional<Integer> &value = job.configuration.state[indexOf(variable)];
    return value ? &*value : nullptr;
  };
  return mappingPhrase(program, listed, valueOf, {2000, notation.limits.digits}, opening, closing);
}

Phrase TraceWriter::state() const { return mapping(variables, "{", "}"); }

Phrase TraceWriter::changes(const TraceRow &row, StringRef opening, StringRef closing) const {
  return mapping(row.changed, opening, closing);
}

Phrase TraceWriter::configuration(const TraceRow &row) const {
  if (!row.term)
    return state();
  return configurationPhrase(notation.phrase(row.draft, *row.term),
                             hasFewVariables() ? state() : nameToken("σ"));
}

std::string TraceWriter::summary(uint64_t steps, const std::optional<Stop> &stop) const {
  return (stop ? describeStop(program, job.setup.source, *stop) + "\n" : "") +
         "steps: " + std::to_string(steps) + ", gas: " + job.configuration.gasUsed.get_str();
}

} // namespace explain

static std::string rulesOf(const Step &step) {
  if (step.expressionRule && step.statementRule)
    return (nameOf(*step.expressionRule) + ", " + nameOf(*step.statementRule)).str();
  return nameOf(step.expressionRule ? *step.expressionRule : *step.statementRule).str();
}

std::optional<Stop> writeTrace(const TraceSetup &setup, Configuration &configuration,
                               MemoryConsole &console, const ExplainOptions &options,
                               llvm::raw_ostream &out) {
  configuration.state = completeState(setup.program, configuration.state, setup.run.meaning);
  State previous = configuration.state;
  auto writer = explain::makeTraceWriter({setup, configuration, options, out});
  SmallStepMachine machine(setup.program, setup.program.body, configuration, console, setup.run);

  std::optional<Stop> stop;
  std::string rule;
  std::vector<VarId> changed;
  uint64_t steps = 0;
  for (;; ++steps) {
    Draft draft(setup.program);
    std::optional<Term> term;
    if (!machine.isFinal())
      term = machine.term(draft, setup.size, writer->lookahead());
    writer->write({steps, rule, changed, console.output, draft, term});
    console.output.clear();
    if (!term)
      break;

    std::variant<Step, Stop> result = machine.step(setup.size);
    const auto *step = std::get_if<Step>(&result);
    if (!step) {
      stop = std::get<Stop>(result);
      break;
    }
    rule = rulesOf(*step);
    changed.clear();
    for (const Binding &binding : step->stored) {
      const std::optional<Integer> &value = configuration.state[indexOf(binding.variable)];
      if (std::exchange(previous[indexOf(binding.variable)], value) != value)
        changed.push_back(binding.variable);
    }
  }
  writer->finish(steps, stop);
  return stop;
}

} // namespace imp
