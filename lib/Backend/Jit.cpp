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
  host.run.findWordCode = findWordCode;
  host.run.jit = this;
}

ImpCode Jit::compile(Emit emit) {
  statistics.compiling = true;
  std::string name = "imp.code." + std::to_string(objectCount++);
  std::string object = compiler->emit(
      *compiler->makeModule(name, [&](llvm::Module &module) { emit(module, name); }),
      Compiler::Format::Object);
  ImpCode code = times.time("linking", [&] { return demand(loader->load(object, name)); });
  statistics.compiling = false;
  return code;
}

ImpCode Jit::findWordCode(void *self, uint32_t index) {
  Jit &jit = *static_cast<Jit *>(self);
  jit.wordVersions.resize(std::max<size_t>(jit.wordVersions.size(), index + 1));
  if (!jit.wordVersions[index])
    jit.wordVersions[index] = jit.compile([&](llvm::Module &module, StringRef name) {
      jit.generator.emitWordVersion(module, index, name);
    });
  return jit.wordVersions[index];
}

/// General code may need new slots, texts and places.
ImpCode Jit::compileGeneral(Emit emit) {
  ImpCode code = compile(emit);
  host.run.program = host.image.view();
  impReserveSlots(&host.run, host.image.settings.slotCount);
  return code;
}

ImpCode Jit::compileBody() {
  return compileGeneral([&](llvm::Module &module, StringRef name) { generator.emitBody(module, name); });
}

ImpCode Jit::compileLoop(const core::Stmt &loop, bool expectsLargeValues) {
  generator.expectsLargeValues = expectsLargeValues;
  return compileGeneral(
      [&](llvm::Module &module, StringRef name) { generator.emitLoop(module, loop, name); });
}

} // namespace imp::native
