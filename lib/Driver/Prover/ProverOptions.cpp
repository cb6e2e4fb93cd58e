#include "ProverOptions.h"

namespace imp::driver {

static void addProverOptions(Command &command, ProverOptions &options) {
  addMeaningOptions(command, options.source.meaning);
  command.seconds("--timeout", options.timeout,
                  "Answer 'unknown' after this many seconds in all (default 10)");
  command.flag("--json", options.json, "Print the verdict as one JSON object");
}

VerifyCommandOptions &addVerifyOptions(Command &command) {
  auto &options = command.make<VerifyCommandOptions>();
  addSourceOptions(command, options.source, "FILE", "The program, or - for standard input");
  command.flag("--total", options.total, "Also prove that every loop ends and no abort is reached");
  command.flag("--infer", options.infer, "Look for invariants also for loops that have some");
  command.choice<bool>("--emit", options.emitSmt2, {{"smt2", true}},
                       "Write the obligations as SMT-LIB instead of deciding them");
  command.text("-o,--output", "FILE", options.output,
               "Where --emit writes (default: standard output)");
  addProverOptions(command, options);
  command.examples("imp verify square.imp --total\n"
                   "imp verify -e '{x = a} x := x + 1 {x > a}' --int=wrap");
  return options;
}

EquivCommandOptions &addEquivOptions(Command &command) {
  auto &options = command.make<EquivCommandOptions>();
  addSourceOptions(
      command, options.source, "FILE FILE",
      "The two programs; - is standard input, and -e stands in for the second or for both");
  command.option("--observe", "X,Y", "Compare only these variables of the final states",
                 [&options](const std::string &list) -> std::string {
                   llvm::SmallVector<StringRef> names;
                   StringRef(list).split(names, ',');
                   if (!options.observe)
                     options.observe.emplace();
                   for (StringRef name : names) {
                     if (name.trim().empty())
                       return "expected names with commas between them, as in x,y";
                     options.observe->push_back(name.trim().str());
                   }
                   return "";
                 });
  command.flag("--ignore-state", options.ignoreState, "Compare no variables of the final states");
  command.flag("--requires", options.usePreconditions,
               "Compare only from states that meet both preconditions");
  addProverOptions(command, options);
  command.examples("imp equiv slow.imp fast.imp\n"
                   "imp equiv swap.imp -e 't := x; x := y; y := t' --observe=x,y\n"
                   "imp equiv -e 'read x; print x + x' -e 'read x; print 2 * x'");
  return options;
}

} // namespace imp::driver
