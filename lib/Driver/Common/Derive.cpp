// imp derive: the big-step derivation of a run.
#include "Explaining.h"

#include "imp/Explain/Dafny.h"

namespace imp::driver {
namespace {

struct DeriveOptions : ExplainingOptions {
  bool isExpression = false;
  PruneOptions prune;
  std::optional<DafnyVersion> dafnyVersion;

  bool isDafny() const { return format == "dafny"; }
};

llvm::Error checkMeaning(const DeriveOptions &options) {
  if (options.isDafny() && options.source.meaning.intMode != IntMode::Exact)
    return fail(ExitCode::BadInput, "64-bit integers (--int) cannot be expressed in the Dafny "
                                    "encoding, whose integers are unbounded");
  if (options.isDafny() && options.source.meaning.naturals)
    return fail(ExitCode::BadInput,
                "natural numbers (--int=nat) cannot be expressed in the Dafny encoding");
  return llvm::Error::success();
}

llvm::Error checkOptions(DeriveOptions &options) {
  if (llvm::Error error = settleFormat(options))
    return error;
  if (options.dafnyVersion && !options.isDafny())
    return fail(ExitCode::BadInput, "--dafny-version needs --format=dafny");
  if (options.isDafny() && (options.prune.hideExpressions || options.prune.levels != UINT64_MAX))
    return fail(ExitCode::BadInput,
                "a Dafny proof needs the whole tree: leave out --depth and --hide-expressions");
  return llvm::Error::success();
}

/// With --expr, a first operand that names no file is the expression itself.
llvm::Expected<Subject> loadSubject(DeriveOptions &options, const Streams &io) {
  if (!options.isExpression)
    return loadProgramSubject(options.source, io);
  SourceOptions source = options.source;
  if (!source.text && !source.operands.empty()) {
    const std::string &first = source.operands.front();
    bool hasFile = llvm::any_of(source.operands, [](const std::string &operand) {
      return operand == "-" || operand.ends_with(".imp") || fileExists(operand);
    });
    if (!hasFile) {
      source.text = first;
      source.operands.erase(source.operands.begin());
    }
  }
  return loadExpressionSubject(loadOnlySource(source), splitOperands(source).inputs, source.meaning,
                               io);
}

llvm::Error encodeSubject(Subject &subject, const Streams &io) {
  Diagnostics diagnostics;
  std::optional<DafnyProgram> encoded = encodeForDafny(subject.program, subject.expr, diagnostics);
  diagnostics.print(subject.source, io.err);
  if (!encoded)
    return alreadyReported(ExitCode::BadInput);
  subject.program = std::move(encoded->program);
  subject.expr = encoded->expr;
  return llvm::Error::success();
}

llvm::Expected<ExitCode> runDerive(DeriveOptions &options, const Streams &io) {
  if (llvm::Error error = checkOptions(options))
    return error;
  llvm::Expected<Subject> subject = loadSubject(options, io);
  if (!subject)
    return subject.takeError();
  // The file may have set flags of its own.
  if (llvm::Error error = checkMeaning(options))
    return error;
  if (llvm::Error error = options.isDafny() ? encodeSubject(*subject, io) : llvm::Error::success())
    return error;

  StandardInputConsole console(io.out);
  std::unique_ptr<Derivation> derivation =
      derive(subject->program, subject->expr, std::move(subject->initial), console, options.run());
  prune(*derivation, options.prune);
  const std::optional<Stop> &stop = derivation->stop;
  llvm::Error error = streamOutput(options.output, io, [&](llvm::raw_ostream &out) {
    if (!options.isDafny())
      writeDerivation(*derivation, subject->source, console.output, options.explain, out);
    else if (!stop)
      writeDafny(*derivation, options.dafnyVersion.value_or(DafnyVersion::Four), out);
  });
  if (error)
    return error;
  if (stop && stop->kind == StopKind::Halted && !derivation->cycle)
    return fail(ExitCode::Undecided, "the derivation takes more than " +
                                         llvm::Twine(derivationBudget >> 20) +
                                         " MiB; 'imp trace' shows a run in bounded memory");
  return reportEnding(subject->program, subject->source, endingOf(*derivation),
                      derivation->configuration, options.run(), io);
}

} // namespace

void defineDerive(Command &command) {
  auto &options = command.make<DeriveOptions>();
  addExplainingOptions(command, options, {"dafny"});
  command.flag("--expr", options.isExpression, "Derive an expression or a formula");
  command.number("--depth", options.prune.levels, 1, UINT32_MAX,
                 "Show only this many levels of the tree");
  command.flag("--hide-expressions", options.prune.hideExpressions,
               "Leave out the premises that evaluate expressions");
  command.choice<std::optional<DafnyVersion>>(
      "--dafny-version", options.dafnyVersion,
      {{"2", DafnyVersion::Two}, {"3", DafnyVersion::Two}, {"4", DafnyVersion::Four}},
      "The syntax to write (default 4)");
  command.examples(R"(imp derive -e 'while 0 < x do x := x - 1' x=2
                      imp derive --expr '(x + 5) + (8 + 10)' x=0
                      imp derive gcd.imp a=12 b=18 --format=latex -o gcd.tex)");
  command.action = [&options](const Streams &io) { return runDerive(options, io); };
}

} // namespace imp::driver
