// What `imp verify` says of the claim that it has refuted.
#pragma once

#include "Replay.h"

namespace imp::driver {

class Refutation {
public:
  Refutation(const NamedProgram &subject, const SourceOptions &options, const VerifyReport &report);

  void writeText(llvm::raw_ostream &out) const;

  /// It stops with the failure, or prints `false`.
  std::string command;
  /// Where `command` only evaluates the claim: the run that gets to that state, if any.
  std::string run;

private:
  bool isEndless() const {
    return violated.kind == ObligationKind::Termination ||
           violated.kind == ObligationKind::Recursion;
  }

  const NamedProgram &subject;
  const VerifyReport &report;
  const Obligation &violated;
  bool evaluates = false;
  bool replacesQuantifiers = false;
};

} // namespace imp::driver
