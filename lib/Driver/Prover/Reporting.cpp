#include "Reporting.h"

namespace imp::driver {

void addProverOptions(Command &command, ProverOptions &options) {
  addMeaningOptions(command, options.source.meaning);
  command.seconds("--timeout", options.timeout,
                  "Answer 'unknown' after this many seconds in all (default 10)");
  command.flag("--json", options.json, "Print the verdict as one JSON object");
}

StringRef nameOf(Verdict verdict) {
  return verdict == Verdict::Proved    ? "proved"
         : verdict == Verdict::Refuted ? "refuted"
                                       : "unknown";
}

ExitCode exitCodeOf(Verdict verdict) {
  return verdict == Verdict::Proved    ? ExitCode::Success
         : verdict == Verdict::Refuted ? ExitCode::NoFinalState
                                       : ExitCode::Undecided;
}

Watchdog guardVerdict(const Deadline &deadline, const ProverOptions &options) {
  return {deadline.secondsLeft(), Watchdog::Stream::Output,
          options.json ? "{\"status\":\"unknown\",\"timedOut\":true,\"obligations\":[]}\n"
                       : "unknown: the time ran out; --timeout gives more\n"};
}

std::string placeOf(const SourceFile &source, SourceRange range) {
  Position at = source.position(range.begin);
  return (source.name() + ":" + llvm::Twine(at.line) + ":" + llvm::Twine(at.column)).str();
}

void warn(const SourceFile &source, SourceRange range, const llvm::Twine &message,
          const llvm::Twine &hint, const Streams &io) {
  Diagnostics diagnostics;
  diagnostics.warning(range, message, hint);
  diagnostics.print(source, io.err);
}

void writePlace(llvm::json::OStream &json, const SourceFile &source, SourceRange range) {
  Position at = source.position(range.begin);
  json.attribute("line", at.line);
  json.attribute("column", at.column);
}

void writeState(llvm::json::OStream &json, StringRef key, const NamedState &state) {
  json.attributeObject(key, [&] {
    for (const auto &[name, value] : state) {
      json.attributeBegin(name);
      json.rawValue([&](llvm::raw_ostream &out) {
        ValueWriter{[&](StringRef mark) { out << mark; },
                    [&](const Integer &number) { out << '"' << number.get_str() << '"'; },
                    [&](bool truth) { out << (truth ? "true" : "false"); }}
            .write(refer(value.value), value.shape);
      });
      json.attributeEnd();
    }
  });
}

static void writeIntegers(llvm::json::OStream &json, StringRef key, ArrayRef<Integer> list) {
  if (!list.empty())
    json.attributeArray(key, [&] {
      for (const Integer &value : list)
        json.value(value.get_str());
    });
}

void writeVerdict(llvm::json::OStream &json, Verdict verdict,
                  const std::optional<Counterexample> &counterexample,
                  std::optional<unsigned> searchedIterations) {
  json.attribute("status", nameOf(verdict));
  if (counterexample) {
    writeState(json, "counterexample", counterexample->state);
    writeIntegers(json, "input", counterexample->input);
    writeIntegers(json, "choices", counterexample->choices);
  }
  if (searchedIterations)
    json.attribute("bound", *searchedIterations);
}

} // namespace imp::driver
