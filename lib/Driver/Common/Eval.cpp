// imp eval: the value of an expression, or the truth of a formula.
#include "Explaining.h"

#include "imp/AST/Walk.h"
#include "imp/Driver/Question.h"
#include "imp/Sema/Sema.h"
#include "imp/Semantics/Values.h"
#include "imp/Support/MeaningFlags.h"

namespace imp::driver {
namespace {

struct EvalOptions {
  std::vector<std::string> operands;
  std::vector<std::string> choices;
  std::optional<std::string> text;
  std::optional<std::string> with;
  SourceOptions source;
  double timeout = defaultTimeout;
  bool json = false;
};

llvm::Expected<Question> loadQuestion(EvalOptions &options, std::vector<std::string> &inputs,
                                      const Streams &io) {
  if (!options.text && options.operands.empty())
    return fail(ExitCode::BadInput, "no expression: give one, or - for standard input");
  // A formula may hold `=`, so only its place tells it from an input.
  const std::string &text = options.text ? *options.text : options.operands.front();
  inputs = ArrayRef(options.operands).drop_front(options.text ? 0 : 1);
  llvm::append_range(inputs, options.choices);
  if (text == "-" && options.with == "-")
    return fail(ExitCode::BadInput, "only one text can come from standard input");
  llvm::Expected<SourceFile> expression =
      text == "-" ? loadSource(text) : SourceFile::fromBytes("<text>", text);
  if (!expression)
    return expression.takeError();
  std::optional<SourceFile> file;
  if (llvm::Error error =
          options.with ? loadSource(*options.with).moveInto(file) : llvm::Error::success())
    return error;
  return Question::read(std::move(*expression), std::move(file), options.source, inputs, io);
}

/// The prover answers and exits for us, so this returns only if it cannot start.
llvm::Error decideWithProver(const Question &question, ArrayRef<std::string> inputs,
                             const EvalOptions &options) {
  std::vector<std::string> words = {"decide", "--name=" + question.expression.name().str(),
                                    "--timeout=" + std::to_string(std::max(options.timeout, 1e-6)),
                                    "--int=exact", "--strict=false"};
  llvm::append_range(words, meaningFlags(options.source.meaning));
  llvm::append_range(words, notationFlags(options.source.parse));
  llvm::append_range(words, inputs);
  // The texts may have come from standard input, and may be too long for an argument.
  std::string texts = question.file ? question.file->text().str() : "";
  if (question.file)
    words.insert(words.end(), {"--with=" + question.file->name().str(),
                               "--with-size=" + std::to_string(texts.size())});
  return becomeProver(std::move(words), texts + question.expression.text().str());
}

llvm::Expected<ExitCode> runEval(EvalOptions &options, const Streams &io) {
  std::vector<std::string> inputs;
  llvm::Expected<Question> question = loadQuestion(options, inputs, io);
  if (!question)
    return question.takeError();
  const Meaning &meaning = options.source.meaning;
  Program &program = question->program;
  if (isQuantified(program, question->root))
    return options.json ? fail(ExitCode::BadInput, "--json is for formulas without quantifiers")
                        : decideWithProver(*question, inputs, options);
  checkRunnable(program, question->root, meaning, question->diagnostics);
  question->print(question->diagnostics, io);
  if (question->diagnostics.hasErrors())
    return alreadyReported(ExitCode::BadInput);
  llvm::Expected<Configuration> configuration = question->loadState(inputs, meaning);
  if (!configuration)
    return configuration.takeError();

  StandardInputConsole console(io.out);
  std::variant<Value, Stop> result =
      evaluate(program, question->root, *configuration, console, {meaning});
  auto *stop = std::get_if<Stop>(&result);
  auto [source, place] = question->locate(stop ? stop->range : program[question->root].range);
  if (stop)
    stop->range = place;
  Shape shape = shapeOf(program[question->root]);
  if (options.json)
    writeValueAsJson(program, source, result, shape, io.out);
  else if (!stop)
    io.out << toString(std::get<Value>(result), shape) << '\n';
  return stop ? reportStop(program, source, *stop, *configuration, {meaning}, io)
              : ExitCode::Success;
}

} // namespace

void defineEval(Command &command) {
  auto &options = command.make<EvalOptions>();
  command.takesExpressions = true;
  command.operands("EXPR [x=5 ...]", options.operands, "The expression, and the state");
  command.text("-e", "TEXT", options.text, "Take this text as the expression");
  command.text("--with", "FILE", options.with, "Use the definitions of this program");
  options.source.command = &command;
  addNotationOptions(command, options.source.parse);
  addMeaningOptions(command, options.source.meaning);
  addChoiceOptions(command, options.choices);
  command.seconds("--timeout", options.timeout,
                  "How long the solver may take over quantifiers (default 10)");
  command.flag("--json", options.json, "Print one JSON object");
  command.examples(R"(imp eval '(x + 5) + (8 + 10)' x=0
                      imp eval '0 < x and not x = 3' x=2
                      imp eval 'a[0] ^ len(a)' 'a=[2,0,1]'
                      imp eval 'exists b. 2 * b = a' a=10
                      imp eval --with=fibonacci.imp 'fib(10)')");
  command.action = [&options](const Streams &io) { return runEval(options, io); };
}

} // namespace imp::driver
