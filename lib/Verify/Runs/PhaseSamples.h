// States from every phase of a loop and from the borders between them, seen in runs that leap.
#pragma once

#include "Runs/Samples.h"

namespace imp::verify {

/// The flags and comparisons that steer a loop and that it changes, over its site's symbols.
struct Switches {
  std::vector<Term> branches;
  std::vector<Term> guards;
};

/// By site, as `switches` is. Nothing if the runs show no phases: all branches turn often or never.
std::vector<std::vector<Sample>> collectPhaseSamples(const Execution &execution, Runner &runner,
                                                     InputGenerator generator,
                                                     ArrayRef<Switches> switches,
                                                     const Deadline &deadline);

} // namespace imp::verify
