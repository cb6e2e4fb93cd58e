// What a user chooses about compiling and running.
#pragma once

#include "imp/Support/Basics.h"
#include "imp/Support/Meaning.h"

#include <optional>

namespace imp {

struct CompileOptions {
  Meaning meaning;
  unsigned optLevel = 2;
  std::optional<Integer> gas;
  bool showGas = false;
  bool closedForms = true;

  bool remarks = false;
  bool timeReport = false;
  double secondsToRead = 0; ///< For that report: what came before the compiler.

  bool countsGas() const { return gas || showGas; }
};

} // namespace imp
