#include "Ending.h"

#include "Phrase.h"

#include "imp/Support/Plural.h"

namespace imp {

std::string reasonFor(const Program &program, const Ending &ending) {
  if (ending.cycle)
    return "the loop never ends, since its state comes back after " +
           counted(ending.cycle->turns, "turn");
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
  auto valueOf = [&](VarId variable) {
    const std::optional<Integer> &value = state[indexOf(variable)];
    return value ? &*value : nullptr;
  };
  return explain::mappingPhrase(program, stateVariables(program), valueOf,
                                {.columns = 200, .digits = 40})
      .text();
}

namespace explain {

std::string describeStop(const Program &program, const SourceFile &source, const Ending &ending) {
  Position at = source.position(ending.stop->range.begin);
  const char *what = ending.cycle ? "Cycle" : ending.isCutShort() ? "Stopped" : "Stuck";
  return what + (" at line " + std::to_string(at.line)) + ", column " + std::to_string(at.column) +
         ": " + reasonFor(program, ending) + ".";
}

void writeStatus(llvm::json::OStream &json, const Program &program, const SourceFile &source,
                 const Ending &ending) {
  const std::optional<Stop> &stop = ending.stop;
  if (!stop)
    return json.attribute("status", "ok");
  bool isLimit = stop->kind >= StopKind::OutOfGas;
  json.attribute("status", isLimit ? "limit" : ending.isCutShort() ? "error" : "stuck");
  json.attributeObject("error", [&] {
    Position at = source.position(stop->range.begin);
    json.attribute("message", reasonFor(program, ending));
    json.attribute("line", at.line);
    json.attribute("column", at.column);
  });
}

void writeState(llvm::json::OStream &json, const Program &program, ArrayRef<VarId> variables,
                const State &state) {
  json.object([&] {
    for (VarId variable : variables)
      if (const std::optional<Integer> &value = state[indexOf(variable)])
        json.attribute(program[variable].name, value->get_str());
  });
}

void writeCount(llvm::json::OStream &json, StringRef key, const Integer &count) {
  json.attributeBegin(key);
  json.rawValue(count.get_str());
  json.attributeEnd();
}

} // namespace explain

void writeValueAsJson(const Program &program, const SourceFile &source,
                      const std::variant<Integer, bool, Stop> &result, llvm::raw_ostream &out) {
  llvm::json::OStream json(out);
  json.object([&] {
    const auto *stop = std::get_if<Stop>(&result);
    explain::writeStatus(json, program, source, stop ? Ending{*stop} : Ending{});
    if (const auto *number = std::get_if<Integer>(&result))
      json.attribute("value", number->get_str());
    if (const auto *truth = std::get_if<bool>(&result))
      json.attribute("value", *truth);
  });
  out << '\n';
}

} // namespace imp
