// imp eval of a formula with quantifiers. imp has already checked the text and the inputs, and
// given its warnings (see decideWithProver).
#include "NamedProgram.h"
#include "Reporting.h"

#include "imp/Sema/Sema.h"
#include "imp/Verify/Formula.h"
#include "imp/Verify/Provable.h"

namespace imp::driver {
namespace {

struct DecideOptions {
  std::string name = "<stdin>";
  std::vector<std::string> inputs;
  Meaning meaning;
  double timeout = defaultTimeout;
};

llvm::Expected<ParsedExpression> parseFormula(const SourceFile &source, const Meaning &meaning,
                                              const Streams &io) {
  Diagnostics diagnostics;
  std::optional<ParsedExpression> parsed = analyzeExpression(source, diagnostics);
  if (parsed)
    refuseReading(parsed->program, parsed->root, diagnostics,
                  "use a variable, and give it as NAME=INTEGER");
  if (auto extension =
          parsed ? findUnprovable(parsed->program, parsed->root, meaning) : std::nullopt)
    refuse(*extension, diagnostics);
  if (!diagnostics.hasErrors())
    return std::move(*parsed);
  diagnostics.print(source, io.err);
  return alreadyReported(ExitCode::BadInput);
}

llvm::Expected<ExitCode> runDecide(const DecideOptions &options, const Streams &io) {
  llvm::Expected<SourceFile> source = loadSource("-");
  if (source)
    source = SourceFile::fromBytes(options.name, source->text());
  if (!source)
    return source.takeError();
  llvm::Expected<ParsedExpression> parsed = parseFormula(*source, options.meaning, io);
  if (!parsed)
    return parsed.takeError();
  const Program &program = parsed->program;
  State state(program.variableCount());
  for (StringRef input : options.inputs) {
    auto [name, digits] = input.split('=');
    if (std::optional<VarId> id = program.find(name))
      if (state[indexOf(*id)].emplace().set_str(digits.str(), 10) != 0)
        return fail(ExitCode::BadInput, "'" + input + "' is not NAME=INTEGER");
  }

  Deadline deadline(options.timeout);
  FormulaReport report = [&] {
    Watchdog watchdog(deadline.secondsLeft(), Watchdog::Stream::Output, "unknown\n");
    return decideFormula(program, parsed->root, state, options.meaning, deadline);
  }();
  ExitCode code = report.verdict == Verdict::Unknown ? ExitCode::Undecided : ExitCode::Success;
  if (report.stop)
    code = reportStop(program, *source, *report.stop, {state}, {options.meaning}, io);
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
  addMeaningOptions(command, options.meaning);
  command.seconds("--timeout", options.timeout, "Answer 'unknown' after this many seconds");
  command.action = [&options](const Streams &io) { return runDecide(options, io); };
}

} // namespace imp::driver
