// What the formats of a trace share. A writer sees each configuration once, as it is reached.
#pragma once

#include "Notation.h"

#include "imp/Explain/Explain.h"

namespace imp::explain {

struct TraceRow {
  uint64_t index;
  /// What the step to this configuration used, changed and printed; empty in the first row.
  std::string rule;
  ArrayRef<VarId> changed;
  StringRef output;
  const Draft &draft;
  /// Nothing once the run has reached its final state.
  std::optional<Term> term;
};

struct TraceJob {
  const TraceSetup &setup;
  /// Follows the run.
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
  size_t lookahead() const { return notation.limits.columns; }

protected:
  /// Names loops wider than `loopWidth`, and long branches and bodies.
  void nameLongStatements(size_t loopWidth);
  Phrase state() const;
  /// The new values, between two brackets.
  Phrase changes(const TraceRow &row, StringRef opening, StringRef closing) const;
  /// With the state in full if it is short, and else as σ.
  Phrase configuration(const TraceRow &row) const;
  bool hasFewVariables() const { return variables.size() <= 6; }
  /// The number of steps and the gas, after the reason for a stop.
  std::string summary(uint64_t steps, const Ending &ending) const;

  TraceJob job;
  const Program &program;
  llvm::raw_ostream &out;
  Notation notation;
  std::vector<VarId> variables;

private:
  Phrase mapping(ArrayRef<VarId> listed, StringRef opening, StringRef closing) const;
};

std::unique_ptr<TraceWriter> makeTraceWriter(const TraceJob &job);

} // namespace imp::explain
