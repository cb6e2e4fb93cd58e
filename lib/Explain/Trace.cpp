// Drives the small-step machine and hands each configuration to a writer. No step is kept, so
// a trace of any length takes bounded memory.

#include "TraceWriter.h"

#include "imp/AST/Walk.h"

#include "llvm/Support/FormatVariadic.h"

namespace imp {
namespace explain {

TraceWriter::TraceWriter(const TraceJob &job, PrintOptions printing, Limits limits)
    : job(job), program(job.setup.program), out(job.out), printer(printing, limits) {}

void TraceWriter::nameLongStatements(size_t loopWidth) {
  constexpr size_t bodyWidth = 48;
  // A step takes apart the outermost statement and the items of a sequence, so their names
  // would hardly be used. Loops come back whole on every iteration.
  std::vector<StmtId> candidates;
  auto consider = [&](StmtId id) {
    if (program[id].as<Sequence>())
      candidates.push_back(id);
  };
  walk(program, [&](StmtId id) {
    if (program[id].as<While>())
      candidates.push_back(id);
    if (program[id].as<While>() || program[id].as<If>())
      forEachChild(program[id], consider);
  });
  std::reverse(candidates.begin(), candidates.end());
  printer.nameLongTerms(Overlay(program), {}, candidates, {loopWidth, bodyWidth});
}

Phrase TraceWriter::mapping(ArrayRef<VarId> listed, StringRef opening, StringRef closing) const {
  return mappingPhrase(program, listed, values(), {2000, printer.limits.digits}, opening, closing);
}

Phrase TraceWriter::configuration(const TraceRow &row) const {
  if (!row.term)
    return state();
  return configurationPhrase(printer.phrase(row.tree, *row.term),
                             hasFewVariables() ? state() : nameToken("σ"));
}

std::string TraceWriter::summary(uint64_t steps, const Ending &ending) const {
  std::string text;
  if (ending.stop)
    text = describeStop(program, job.setup.source, ending) + "\n";
  if (ending.cycle)
    text += llvm::formatv("Row {0} is row {1} again, so steps {2} to {0} repeat for ever.\n", steps,
                          ending.cycle->start, ending.cycle->start + 1);
  return text + "steps: " + std::to_string(steps) + ", gas: " + job.configuration.gasUsed.get_str();
}

static std::unique_ptr<TraceWriter> makeTraceWriter(const TraceJob &job) {
  switch (job.options.format) {
  case Format::Text:
    return makeTextTrace(job);
  case Format::Latex:
    return makeLatexTrace(job);
  case Format::Html:
    return makeHtmlTrace(job);
  case Format::Json:
    return makeJsonTrace(job);
  }
  llvm_unreachable("unknown format");
}

} // namespace explain

static std::string rulesOf(const Step &step) {
  if (step.expressionRule && step.statementRule)
    return (nameOf(*step.expressionRule) + ", " + nameOf(*step.statementRule)).str();
  return nameOf(step.expressionRule ? *step.expressionRule : *step.statementRule).str();
}

Ending writeTrace(const TraceSetup &setup, Configuration &configuration, MemoryConsole &console,
                  const ExplainOptions &options, llvm::raw_ostream &out) {
  configuration.state = completeState(setup.program, configuration.state, setup.run.meaning);
  Journal journal;
  Store store(setup.program, configuration, &journal);
  Scopes scopes(setup.program);
  StateView view(scopes, store, journal);
  auto writer = explain::makeTraceWriter({setup, scopes, view, configuration, options, out});
  CycleFinder cycles(journal, configuration.choices, console);
  SmallStepMachine machine(store, setup.program.body, cycles, setup.run);

  Ending ending;
  std::string rule;
  std::vector<VarId> changed;
  std::optional<ScopeId> leftScope;
  uint64_t steps = 0;
  for (;; ++steps) {
    Overlay tree(setup.program);
    std::optional<Residual> term;
    if (!machine.isFinal())
      term = machine.residual(tree, setup.size, writer->lookahead());
    writer->write({steps, rule, changed, leftScope, console.output, tree, term});
    console.output.clear();
    if (!term)
      break;
    if (setup.isCancelled && setup.isCancelled())
      return {Stop{StopKind::Halted}};
    if (std::optional<LoopHead> head = machine.loopHead()) {
      if (std::optional<Cycle> cycle = cycles.arrive(*head, steps)) {
        ending = {Stop{StopKind::Halted, setup.program[machine.current()].range}, cycle};
        machine.abandon();
        break;
      }
    }

    std::variant<Step, Stop> result = machine.step(setup.size);
    const auto *step = std::get_if<Step>(&result);
    if (!step) {
      ending.stop = std::get<Stop>(result);
      break;
    }
    rule = rulesOf(*step);
    ScopeId scope = machine.isFinal() ? ScopeId::TopLevel : scopes.of(machine.current());
    leftScope = scope == view.scope() ? std::nullopt : std::optional(view.scope());
    changed = view.update(scope);
  }
  writer->finish(steps, ending);
  return ending;
}

} // namespace imp
