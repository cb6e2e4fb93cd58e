// Fitting a program to an implementation that has fewer operators or smaller integers.
#pragma once

#include "imp/Testing/Generator.h"

namespace imp::difftest {

/// `value`, or a smaller one of its sign that is within the options' valueBits.
Integer restrictValue(const Integer &value, const GeneratorOptions &options);

/// Rewrites the program to use only the allowed operators and numerals. False if it cannot.
bool restrictProgram(Program &program, const GeneratorOptions &options);

} // namespace imp::difftest
