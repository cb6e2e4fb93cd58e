#include "Compiling.h"

#include "imp/Backend/Run.h"

namespace imp::driver {

void defineRun(Command &command) {
  struct Options {
    SourceOptions source;
    RunOptions run;
    bool json = false;
    bool state = false;
  };
  auto &options = command.make<Options>();
  addSourceOptions(command, options.source, "FILE [x=5 ...]",
                   "The program, or - for standard input; then inputs such as x=5");
  addCompileOptions(command, options.source, options.run.compile);
  command.choice<Engine>(
      "--engine", options.run.engine,
      {{"auto", Engine::Auto}, {"jit", Engine::Jit}, {"interp", Engine::Interpreter}},
      "Compile hot loops (default), compile everything, or use the reference interpreter");
  addCallOption(command, options.source);
  addChoiceOptions(command, options.run.arguments);
  command.option("--threads", "N",
                 "Use at most this many threads (default: one for each processor)",
                 [&options](const std::string &value) {
                   options.run.arguments.push_back("--threads=" + value);
                   return "";
                 });
  command.flag("--state", options.state, "Print the final state even if the program prints");
  command.flag("--json", options.json, "Print one JSON object in place of the text");
  command.examples(R"(imp run fibonacci.imp n=100
                      imp run -e 'while 0 < x do x := x - 1' x=2 --show-gas
                      imp run gcd.imp a=-84 b=36 --div=floor --json)");

  command.action = [&options](const Streams &io) -> llvm::Expected<ExitCode> {
    llvm::Expected<LoadedProgram> loaded =
        loadForCompiling(options.source, options.run.compile, io);
    if (!loaded)
      return loaded.takeError();
    llvm::append_range(options.run.arguments, splitOperands(options.source).inputs);
    if (options.json)
      options.run.arguments.emplace_back("--json");
    if (options.state)
      options.run.arguments.emplace_back("--state");
    return runProgram(loaded->program, loaded->source, options.run);
  };
}

} // namespace imp::driver
