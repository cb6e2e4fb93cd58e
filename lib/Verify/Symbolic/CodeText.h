// A text for a piece of code that says all that it does, whichever program it is in.
#pragma once

#include "Symbolic/Lowered.h"

namespace imp::verify {

/// Two pieces with the same text do the same to the variables of their footprints, taken in order.
class CodeText {
public:
  explicit CodeText(const Lowered &program) : program(program), renamed(program) {}

  std::string of(const core::Stmt &stmt);
  /// The footprint is that of the procedure.
  std::string of(ProcedureId id);

private:
  std::string textOf(core::Block code, const Footprint &footprint);

  const Lowered &program;
  core::Program renamed;
};

} // namespace imp::verify
