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

Jit::Jit(const Program &tree, HostedRun &host, const CompileOptions &options,
         RunStatistics &statistics, TimeReport &times)
    : host(host), statistics(statistics), times(times),
      pipeline(tree, host.image.source, options, times),
      generator(pipeline.makeGenerator(host.image, {.lazy = true})) {
  statistics.closedForms = pipeline.closedForms.count;
  times.time("starting LLVM", [&] {
    compiler = demand(Compiler::create("native", options, times));
    loader.emplace(demand(Loader::create()));
  });
  impReserveSlots(&host.run, host.image.settings.slotCount);
  host.run.findCode = findCode;
  host.run.jit = this;
}

ImpCode Jit::compile(const std::string &name, llvm::function_ref<void(llvm::Module &)> emit) {
  statistics.compiling = true;
  std::string object = compiler->emit(*compiler->makeModule(name, emit), Compiler::Format::Object);
  // The code may need new texts and places.
  host.run.program = host.image.view();
  ImpCode code = times.time("linking", [&] { return demand(loader->load(object, name)); });
  statistics.compiling = false;
  return code;
}

ImpCode Jit::findCode(void *self, uint32_t index) {
  Jit &jit = *static_cast<Jit *>(self);
  jit.wordVersions.resize(std::max<size_t>(jit.wordVersions.size(), index + 1));
  ImpCode &code = jit.wordVersions[index];
  if (!code) {
    std::string name = jit.generator.nameOfVersion(index);
    code = jit.generator.isDefined(index) ? demand(jit.loader->find(name))
                                          : jit.compile(name, [&](llvm::Module &module) {
                                              jit.generator.emitVersion(module, index);
                                            });
  }
  return code;
}

ImpCode Jit::compileBody() {
  const char *name = "imp.program";
  return compile(name, [&](llvm::Module &module) { generator.emitBody(module, name); });
}

ImpCode Jit::compileLoop(const core::Stmt &loop, bool expectsLargeValues) {
  generator.expectsLargeValues = expectsLargeValues;
  std::string name = "imp.loop." + std::to_string(loopCount++);
  return compile(name, [&](llvm::Module &module) { generator.emitLoop(module, loop, name); });
}

} // namespace imp::native
