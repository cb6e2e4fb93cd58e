// Fitting a program to an implementation that has fewer operators or smaller integers.
#pragma once

#include "imp/Testing/Generator.h"

namespace imp::difftest {

/// `value`, or a smaller one of its sign that is within the options' valueBits.
Integer restrictValue(const Integer &value, const GeneratorOptions &options);

/// Says what it can with the allowed operators and numerals, and tells whether that was all.
bool restrictProgram(Program &program, const GeneratorOptions &options);

} // namespace imp::difftest
