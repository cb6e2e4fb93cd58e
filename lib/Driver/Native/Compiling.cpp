#include "Compiling.h"

#include <chrono>

namespace imp::driver {

void addBatchOptions(Command &command, unsigned &vectorBits, bool &forcesBatches) {
  command.choice<unsigned>("--vectors", vectorBits, {{"none", 0}, {"avx2", 256}, {"avx512", 512}},
                           "The widest vectors that lanes may use (default avx512)");
  command.flag("--force-batches", forcesBatches,
               "For tests: run even short loops in lanes and on threads");
}

void addCompileOptions(Command &command, SourceOptions &source, CompileOptions &options) {
  addMeaningOptions(command, source.meaning);
  command.natural("--gas", options.gas, "Stop, with exit code 3, rather than use more gas");
  command.flag("--show-gas", options.showGas, "Print the gas used on standard error");
  command.flag("--check-specs", source.checkSpecs,
               "Test the quantifier-free specifications on the way");
  command.choice<unsigned>("-O", options.optLevel, {{"0", 0}, {"1", 1}, {"2", 2}, {"3", 3}},
                           "The optimisation level (default 2)");
  command.flag("--no-closed-forms", options.closedForms, "Run every turn of every loop", false);
  addBatchOptions(command, options.vectorBits, options.forcesBatches);
  command.flag("--remarks", options.remarks, "Say what was done with each loop, and why");
  command.choose("--print-after", {std::begin(stageNames), std::end(stageNames)},
                 "Print the program on standard error after this stage",
                 [&options](size_t index) { options.printAfter = Stage(index); });
  command.flag("--time-report", options.timeReport, "Say how long each phase took");
}

llvm::Expected<LoadedProgram> loadForCompiling(SourceOptions &source, CompileOptions &options,
                                               const Streams &io) {
  auto start = std::chrono::steady_clock::now();
  llvm::Expected<LoadedProgram> loaded = loadProgram(loadOnlySource(source), source, io);
  options.secondsToRead =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  options.log = &io.err;
  options.meaning = source.meaning;
  options.checkSpecs = source.checkSpecs;
  return loaded;
}

} // namespace imp::driver
