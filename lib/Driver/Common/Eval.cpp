// imp eval: the value of an expression, or the truth of a formula.
#include "Explaining.h"

#include "imp/Semantics/Values.h"
#include "imp/Support/MeaningFlags.h"

namespace imp::driver {
namespace {

struct EvalOptions {
  std::vector<std::string> operands;
  std::vector<std::string> choices;
  std::optional<std::string> text;
  Meaning meaning;
  double timeout = defaultTimeout;
  bool json = false;
};

llvm::Expected<Subject> loadSubject(const EvalOptions &options, const Streams &io) {
  ArrayRef<std::string> inputs = options.operands;
  if (!options.text && inputs.empty())
    return fail(ExitCode::BadInput, "no expression: give one, or - for standard input");
  // A formula may hold `=`, so only its place tells it from an input.
  const std::string &text = options.text ? *options.text : inputs.front();
  std::vector<std::string> arguments = inputs.drop_front(options.text ? 0 : 1);
  llvm::append_range(arguments, options.choices);
  return loadExpressionSubject(text == "-" ? loadSource(text)
                                           : SourceFile::fromBytes("<text>", text),
                               arguments, options.meaning, Quantifiers::Allowed, io);
}

/// The prover answers and exits for us, so this returns only if it cannot start.
llvm::Error decideWithProver(const Subject &subject, const EvalOptions &options) {
  std::vector<std::string> words = {"decide", "--name=" + subject.source.name().str(),
                                    "--timeout=" + std::to_string(std::max(options.timeout, 1e-6))};
  llvm::append_range(words, meaningFlags(options.meaning));
  for (auto [index, value] : llvm::enumerate(subject.initial.state))
    if (value)
      words.push_back(subject.program[VarId(index)].name + "=" + value->get_str());
  // The text may have come from standard input, and may be too long for an argument.
  return becomeProver(std::move(words), subject.source.text());
}

llvm::Expected<ExitCode> runEval(const EvalOptions &options, const Streams &io) {
  llvm::Expected<Subject> subject = loadSubject(options, io);
  if (!subject)
    return subject.takeError();
  auto &[source, program, expr, configuration] = *subject;
  if (isQuantified(*subject) && options.json)
    return fail(ExitCode::BadInput, "--json is for formulas without quantifiers");
  if (isQuantified(*subject))
    return decideWithProver(*subject, options);

  StandardInputConsole console(io.out);
  std::variant<Value, Stop> result =
      evaluate(program, *expr, configuration, console, {options.meaning});
  Shape shape = shapeOf(program[*expr]);
  if (options.json)
    writeValueAsJson(program, source, result, shape, io.out);
  else if (const auto *value = std::get_if<Value>(&result))
    io.out << toString(*value, shape) << '\n';
  if (const auto *stop = std::get_if<Stop>(&result))
    return reportStop(program, source, *stop, configuration, {options.meaning}, io);
  return ExitCode::Success;
}

} // namespace

void defineEval(Command &command) {
  auto &options = command.make<EvalOptions>();
  command.takesExpressions = true;
  command.operands("EXPR [x=5 ...]", options.operands, "The expression, and the state");
  command.text("-e", "TEXT", options.text, "Take this text as the expression");
  addMeaningOptions(command, options.meaning);
  addChoiceOptions(command, options.choices);
  command.seconds("--timeout", options.timeout,
                  "How long the solver may take over quantifiers (default 10)");
  command.flag("--json", options.json, "Print one JSON object");
  command.examples(R"(imp eval '(x + 5) + (8 + 10)' x=0
                      imp eval '0 < x and not x = 3' x=2
                      imp eval 'a[0] ^ len(a)' 'a=[2,0,1]'
                      imp eval 'exists b. 2 * b = a' a=10)");
  command.action = [&options](const Streams &io) { return runEval(options, io); };
}

} // namespace imp::driver
