// What the formats of a trace share. A writer sees each configuration once, as it is reached.
#pragma once

#include "TermPrinter.h"

#include "imp/Explain/Explain.h"

namespace imp::explain {

struct TraceRow {
  uint64_t index;
  /// What the step to this configuration used, changed and printed; empty in the first row.
  std::string rule;
  ArrayRef<VarId> changed;
  /// The scope before that step, if it was another.
  std::optional<ScopeId> leftScope;
  StringRef output;
  const Overlay &tree;
  /// Nothing once the run has reached its final state.
  std::optional<Residual> term;

  /// The output as a string of the language.
  Phrase printed() const { return Token{Piece::String, quoteString(trimmed(output))}; }
};

struct TraceJob {
  const TraceSetup &setup;
  const Scopes &scopes;
  /// These two follow the run.
  const StateView &view;
  const Configuration &configuration;
  const ExplainOptions &options;
  llvm::raw_ostream &out;
};

class TraceWriter {
public:
  TraceWriter(const TraceJob &job, PrintOptions printing, Limits limits);
  virtual ~TraceWriter() = default;

  virtual void write(const TraceRow &row) = 0;
  virtual void finish(uint64_t steps, const Ending &ending) = 0;

  /// No more operands than this can show.
  size_t lookahead() const { return printer.limits.columns; }

protected:
  /// Names loops wider than `loopWidth`, and long branches and bodies.
  void nameLongStatements(size_t loopWidth);
  auto values() const {
    return [this](VarId variable) { return job.view.valueOf(variable); };
  }
  /// The values that these variables have now, between two brackets.
  Phrase mapping(ArrayRef<VarId> listed, StringRef opening, StringRef closing) const;
  std::vector<VarId> variables() const { return job.scopes.variablesOf(job.view.scope()); }
  Phrase state() const { return mapping(variables(), "{", "}"); }
  /// With the state in full if it is short, and else as σ.
  Phrase configuration(const TraceRow &row) const;
  bool hasFewVariables() const { return job.scopes.countVariables(job.view.scope()) <= 6; }
  /// The number of steps and the gas, after the reason for a stop.
  std::string summary(uint64_t steps, const Ending &ending) const;

  TraceJob job;
  const Program &program;
  llvm::raw_ostream &out;
  TermPrinter printer;
};

std::unique_ptr<TraceWriter> makeTextTrace(const TraceJob &job);
std::unique_ptr<TraceWriter> makeLatexTrace(const TraceJob &job);
std::unique_ptr<TraceWriter> makeHtmlTrace(const TraceJob &job);
std::unique_ptr<TraceWriter> makeJsonTrace(const TraceJob &job);

} // namespace imp::explain
