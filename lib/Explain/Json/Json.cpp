#include "Json/Json.h"

namespace imp {
namespace explain {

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

void writeValue(llvm::json::OStream &json, ValueRef value, Shape shape) {
  json.rawValue([&](llvm::raw_ostream &out) {
    ValueWriter{[&](StringRef mark) { out << mark; },
                [&](const Integer &number) { out << '"' << number.get_str() << '"'; },
                [&](bool truth) { out << (truth ? "true" : "false"); }}
        .write(value, shape);
  });
}

void writeState(llvm::json::OStream &json, const Program &program, ArrayRef<VarId> variables,
                ValueOf valueOf) {
  json.object([&] {
    for (VarId variable : variables)
      if (ValueRef value = valueOf(variable)) {
        json.attributeBegin(program[variable].name);
        writeValue(json, value, program[variable].shape);
        json.attributeEnd();
      }
  });
}

void writeCount(llvm::json::OStream &json, StringRef key, const Integer &count) {
  json.attributeBegin(key);
  json.rawValue(count.get_str());
  json.attributeEnd();
}

} // namespace explain

void writeValueAsJson(const Program &program, const SourceFile &source,
                      const std::variant<Value, Stop> &result, Shape shape,
                      llvm::raw_ostream &out) {
  llvm::json::OStream json(out);
  json.object([&] {
    const auto *stop = std::get_if<Stop>(&result);
    explain::writeStatus(json, program, source, stop ? Ending{*stop} : Ending{});
    if (!stop) {
      json.attributeBegin("value");
      explain::writeValue(json, refer(std::get<Value>(result)), shape);
      json.attributeEnd();
    }
  });
  out << '\n';
}

} // namespace imp
