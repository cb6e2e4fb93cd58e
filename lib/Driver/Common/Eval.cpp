// imp eval: the value of an expression, or the truth of a formula.
#include "Explaining.h"
#include "Prover.h"

namespace imp::tool {
namespace {

struct EvalOptions {
  std::vector<std::string> operands;
  std::optional<std::string> text;
  Meaning meaning;
  double timeout = defaultTimeout;
  bool json = false;
};

llvm::Expected<Subject> loadSubject(const EvalOptions &options) {
  ArrayRef<std::string> inputs = options.operands;
  if (!options.text && inputs.empty())
    return fail(ExitCode::BadInput, "no expression: give one, or - for standard input");
  // A formula may hold `=`, so only its place tells it from an input.
  const std::string &text = options.text ? *options.text : inputs.front();
  return loadExpressionSubject(
      text == "-" ? SourceFile::load(text) : SourceFile::fromBytes("<text>", text),
      inputs.drop_front(options.text ? 0 : 1), options.meaning, Quantifiers::Allowed);
}

llvm::Expected<ExitCode> runEval(const EvalOptions &options) {
  llvm::Expected<Subject> subject = loadSubject(options);
  if (!subject)
    return subject.takeError();
  const auto &[source, program, expr, state] = *subject;
  if (isQuantified(*subject) && options.json)
    return fail(ExitCode::BadInput, "--json is for formulas without quantifiers");
  if (isQuantified(*subject))
    return decideWithProver(source, program, state, options.meaning, options.timeout);

  StandardInputConsole console;
  std::variant<Integer, bool, Stop> result =
      evaluate(program, *expr, state, console, options.meaning);
  if (options.json)
    writeValueAsJson(program, source, result, llvm::outs());
  else if (const auto *number = std::get_if<Integer>(&result))
    llvm::outs() << number->get_str() << '\n';
  else if (const auto *truth = std::get_if<bool>(&result))
    llvm::outs() << (*truth ? "true\n" : "false\n");
  if (const auto *stop = std::get_if<Stop>(&result))
    return reportStop(program, source, *stop, state, {options.meaning});
  return ExitCode::Success;
}

} // namespace

void defineEval(Command &command) {
  auto &options = command.make<EvalOptions>();
  command.operands("EXPR [x=5 ...]", options.operands, "The expression, and the state");
  command.text("-e", "TEXT", options.text, "Take this text as the expression");
  addMeaningOptions(command, options.meaning);
  command.seconds("--timeout", options.timeout,
                  "How long the solver may take over quantifiers (default 10)");
  command.flag("--json", options.json, "Print one JSON object");
  command.examples(R"(imp eval '(x + 5) + (8 + 10)' x=0
                      imp eval '0 < x and not x = 3' x=2
                      imp eval 'exists b. 2 * b = a' a=10)");
  command.action = [&options] { return runEval(options); };
}

} // namespace imp::tool
