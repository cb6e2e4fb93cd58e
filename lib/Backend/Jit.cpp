#include "Jit.h"

#include "llvm/IR/Module.h"

namespace imp::native {

/// The JIT is called from running code, which has no way to pass an error on.
template <class Result>
static Result demand(llvm::Expected<Result> result) {
  if (result)
    return std::move(*result);
  std::string cause = llvm::toString(result.takeError());
  if (StringRef(cause).contains(std::make_error_code(std::errc::not_enough_memory).message()))
    impNoMemory();
  llvm::report_fatal_error(StringRef(cause));
}

Jit::Jit(Program input, const SourceFile &source, HostedRun &host, const RunOptions &options,
         RunStatistics &statistics, TimeReport &times)
    : program(std::move(input)), host(host), statistics(statistics), times(times) {
  statistics.compiling = true;
  Preparation preparation = prepare(program, options.compile, times);
  statistics.closedForms = preparation.closedForms;
  preparation.lowering.lazy = true;
  times.time("lowering",
             [&] { lowering.emplace(program, source, host.image, preparation.lowering); });
  times.time("starting LLVM", [&] {
    compiler = demand(Compiler::create("native", options.compile.optLevel, times));
    loader.emplace(demand(Loader::create(findWordCode)));
  });
  host.run.jit = this;
}

ImpCode Jit::compile(llvm::function_ref<void(llvm::Module &, StringRef)> lower) {
  statistics.compiling = true;
  std::string name = "imp.code." + std::to_string(objectCount++);
  std::string object = compiler->emit(
      *compiler->makeModule(name, [&](llvm::Module &module) { lower(module, name); }),
      Compiler::Format::Object);
  ImpCode code = times.time("linking", [&] { return demand(loader->load(object, name)); });
  statistics.compiling = false;
  return code;
}

ImpCode Jit::findWordCode(ImpRun *run, uint32_t index) {
  Jit &jit = *static_cast<Jit *>(run->jit);
  if (!jit.wordVersions[index])
    jit.wordVersions[index] = jit.compile([&](llvm::Module &module, StringRef name) {
      jit.lowering->emitWordVersion(module, index, name);
    });
  return jit.wordVersions[index];
}

ImpCode Jit::codeFor(StmtId stmt) {
  ImpCode &code = statements[stmt];
  if (!code) {
    code = compile(
        [&](llvm::Module &module, StringRef name) { lowering->emitCode(module, stmt, name); });
    wordVersions.resize(lowering->plans.size());
    host.run.program = host.image.view();
    impReserveSlots(&host.run, host.image.settings.slotCount);
  }
  return code;
}

} // namespace imp::native
