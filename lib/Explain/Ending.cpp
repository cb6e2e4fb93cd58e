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
  std::string value = explain::numberToken(stop.value, 40).text;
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
  case StopKind::IndexOutOfRange:
    return "no rule applies to the index " + value + ", since the length is " +
           std::to_string(stop.length);
  case StopKind::NegativeSize:
    return "no rule applies to an array of size " + value;
  case StopKind::NegativeExponent:
    return "no rule applies to a negative exponent";
  case StopKind::NegativeFactorial:
    return "no rule applies to the factorial of a negative number";
  case StopKind::NoResult:
    return "no rule applies to a call whose value is used, if it returns none";
  case StopKind::Uncaught:
    return "nothing catches the exception " + value;
  case StopKind::NoInput:
    return "there is no integer left to read";
  case StopKind::BadInput:
    return "the input has no fitting integer";
  case StopKind::OutOfGas:
    return "out of gas";
  case StopKind::TooLarge:
    return "an integer outgrows the limit";
  case StopKind::TooDeep:
    return "the calls nest deeper than the limit";
  case StopKind::OutOfMemory:
    return "out of memory";
  case StopKind::Halted:
  case StopKind::OutOfWork:
    return "the derivation is too large to hold";
  }
  llvm_unreachable("unknown stop");
}

std::string describeState(const Program &program, const Configuration &configuration) {
  return explain::mappingPhrase(program, stateVariables(program),
                                explain::valuesIn(program, configuration),
                                {.columns = 200, .digits = 40})
      .text();
}

std::string describeStop(const Program &program, const SourceFile &source, const Ending &ending) {
  Position at = source.position(ending.stop->range.begin);
  const char *what = ending.cycle                                                     ? "Cycle"
                     : ending.isCutShort() || ending.stop->kind == StopKind::Uncaught ? "Stopped"
                                                                                      : "Stuck";
  return what + (" at line " + std::to_string(at.line)) + ", column " + std::to_string(at.column) +
         ": " + reasonFor(program, ending) + ".";
}

} // namespace imp
