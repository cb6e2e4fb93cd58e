// imp eval of a formula with quantifiers, which imp hands over on standard input.
#include "Reporting.h"

#include "imp/Driver/Question.h"
#include "imp/Verify/Formula.h"
#include "imp/Verify/Provable.h"

namespace imp::driver {
namespace {

struct DecideOptions {
  std::string name = "<stdin>";
  std::optional<std::string> with;
  uint64_t withSize = 0;
  std::vector<std::string> inputs;
  SourceOptions source;
  double timeout = defaultTimeout;
};

llvm::Expected<Question> loadQuestion(DecideOptions &options, const Streams &io) {
  llvm::Expected<SourceFile> texts = loadSource("-");
  if (!texts)
    return texts.takeError();
  llvm::Expected<SourceFile> expression =
      SourceFile::fromBytes(options.name, texts->text().substr(options.withSize));
  if (!expression)
    return expression.takeError();
  std::optional<SourceFile> file;
  if (llvm::Error error =
          options.with
              ? SourceFile::fromBytes(*options.with, texts->text().take_front(options.withSize))
                    .moveInto(file)
              : llvm::Error::success())
    return error;
  llvm::Expected<Question> question =
      Question::read(std::move(*expression), std::move(file), options.source, options.inputs, io);
  if (!question)
    return question;
  checkDecidable(question->program, question->root, question->diagnostics,
                 "use a variable, and give it as NAME=INTEGER");
  question->print(question->diagnostics, io);
  if (question->diagnostics.hasErrors())
    return alreadyReported(ExitCode::BadInput);
  return question;
}

ExitCode reportError(const Question &question, Stop stop, const Configuration &state,
                     const Meaning &meaning, const Streams &io) {
  // The runtime's words for any other would name a value, which the solver does not give.
  if (stop.kind != StopKind::DivisionByZero && stop.kind != StopKind::UnsetVariable) {
    Diagnostics diagnostics;
    diagnostics.error(stop.range,
                      stop.kind == StopKind::IndexOutOfRange ? "this index can be out of range"
                                                             : "this operand can be negative",
                      "guard it, as in 'forall k. 0 <= k < len(a) -> ...'");
    question.print(diagnostics, io);
    return ExitCode::NoFinalState;
  }
  auto [source, place] = question.locate(stop.range);
  stop.range = place;
  return reportStop(question.program, source, stop, state, {meaning}, io);
}

llvm::Expected<ExitCode> runDecide(DecideOptions &options, const Streams &io) {
  llvm::Expected<Question> question = loadQuestion(options, io);
  if (!question)
    return question.takeError();
  const Meaning &meaning = options.source.meaning;
  llvm::Expected<Configuration> state = question->loadState(options.inputs, meaning);
  if (!state)
    return state.takeError();

  Deadline deadline(options.timeout);
  FormulaReport report = [&] {
    Watchdog watchdog(deadline.secondsLeft(), Watchdog::Stream::Output, "unknown\n");
    return decideFormula(question->program, question->root, *state, meaning, deadline);
  }();
  ExitCode code = report.verdict == Verdict::Unknown ? ExitCode::Undecided : ExitCode::Success;
  if (report.stop)
    code = reportError(*question, *report.stop, *state, meaning, io);
  else if (report.verdict == Verdict::Unknown)
    io.out << "unknown\n";
  else
    io.out << (report.verdict == Verdict::Proved ? "true\n" : "false\n");
  io.out.flush();
  if (!report.witness.empty())
    io.err << "witness: " << toString(report.witness) << '\n';
  return code;
}

} // namespace

void defineDecide(Command &command) {
  auto &options = command.make<DecideOptions>();
  command.examples("echo 'exists b. 2 * b = a' | imp-prover decide a=10");
  command.operands("x=5 ...", options.inputs, "The state");
  command.text("--name", "NAME", options.name, "What messages call the text");
  command.text("--with", "NAME", options.with, "What they call the program that comes before it");
  command.number("--with-size", options.withSize, 0, UINT32_MAX, "The bytes of that program");
  options.source.command = &command;
  addNotationOptions(command, options.source.parse);
  addMeaningOptions(command, options.source.meaning);
  addChoiceOptions(command, options.inputs);
  command.seconds("--timeout", options.timeout, "Answer 'unknown' after this many seconds");
  command.action = [&options](const Streams &io) { return runDecide(options, io); };
}

} // namespace imp::driver
