// The shell commands that show a counterexample.
#pragma once

#include "NamedProgram.h"

#include "imp/Verify/Verify.h"

namespace imp::driver {

/// A run of the prover's, as `imp run` can repeat it.
///
/// That command takes no quantifier in code, so each gives way to what the solver said of it:
/// a constant, or a `read` if the answers differ.
class Replay {
public:
  Replay(const NamedProgram &subject, const SourceOptions &options, const Counterexample &start);

  std::string command(ArrayRef<std::string> flags) const;

  /// Whether the command stops at this place of the program, within this much gas.
  bool stopsAt(SourceRange place, const Integer &gas, bool checkSpecs) const;

  /// The flag that ends the run soon after its state has come back.
  std::string flagForCycle(const Integer &gasAtRepeat) const;

  /// Whether the command has a text of its own for the program.
  bool replacesQuantifiers() const { return !growth.empty(); }

  /// No input can have the name of a keyword that the program uses.
  bool givesWholeStart() const { return wholeStart; }

private:
  void replaceQuantifiers(const Counterexample &start);

  const NamedProgram &subject;
  const SourceOptions &options;
  std::vector<std::string> arguments;
  NamedState state;
  std::vector<Integer> input, choices;
  std::optional<ProcedureId> entry;
  bool wholeStart = true;
  bool readsAnswers = false;
  /// Where each quantifier ended, and by how many bytes its replacement is longer.
  std::vector<std::pair<uint32_t, int64_t>> growth;
};

std::string evalCommand(const Evaluation &evaluation, const NamedProgram &subject,
                        const SourceOptions &options);

} // namespace imp::driver
