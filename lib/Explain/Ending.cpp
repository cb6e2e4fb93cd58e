// How a run ended, in words.
#include "Phrase.h"

#include "imp/Explain/Explain.h"
#include "imp/Support/Plural.h"

namespace imp {

std::string reasonFor(const Program &program, const Ending &ending) {
  if (ending.cycle)
    return "the loop never ends, since its state comes back after " +
           counted(ending.cycle->iterations, "turn");
  const Stop &stop = *ending.stop;
  switch (stop.kind) {
  case StopKind::Abort:
    return "no rule applies to abort";
  case StopKind::FailedTest:
    return "no rule applies to a test that fails";
  case StopKind::DivisionByZero:
    return "no rule applies to a division by zero";
  case StopKind::Overflow:
    return "no rule applies to an overflow of 64 bits";
  case StopKind::UnsetVariable:
    return "no rule applies to the unset variable '" + program[stop.variable].name + "'";
  case StopKind::NoInput:
    return "there is no integer left to read";
  case StopKind::BadInput:
    return "the input has no fitting integer";
  case StopKind::OutOfGas:
    return "out of gas";
  case StopKind::TooLarge:
    return "an integer outgrows the limit";
  case StopKind::Halted:
    return "the derivation is too large to hold";
  }
  llvm_unreachable("unknown stop");
}

std::string describeState(const Program &program, const State &state) {

  return explain::mappingPhrase(program, stateVariables(program), explain::valuesIn(state),
                                {.columns = 200, .digits = 40})
      .text();
}

std::string describeStop(const Program &program, const SourceFile &source, const Ending &ending) {
  Position at = source.position(ending.stop->range.begin);
  const char *what = ending.cycle ? "Cycle" : ending.isCutShort() ? "Stopped" : "Stuck";
  return what + (" at line " + std::to_string(at.line)) + ", column " + std::to_string(at.column) +
         ": " + reasonFor(program, ending) + ".";
}

} // namespace imp
