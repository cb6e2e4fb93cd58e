#include "Pipeline.h"

#include "imp/Core/Printer.h"
#include "imp/Core/Verifier.h"
#include "imp/Lower/Lower.h"

namespace imp::native {

using namespace transforms;

Pipeline::Pipeline(const Program &tree, const SourceFile &source, const CompileOptions &options,
                   VectorUnits units, TimeReport &times)
    : vectorUnits(std::move(units)) {
  auto pass = [&](Stage stage, bool isOn, auto action) {
    if (isOn) {
      times.time(stage == Stage::ClosedForms ? "closed forms" : "lowering", action);
      if (std::string problem = findMalformation(program); !problem.empty())
        llvm::report_fatal_error("after " + nameOf(stage) + ", " + problem);
    }
    if (options.printsAfter(stage))
      print(program, source, options.beginDump(stage));
  };
  const Meaning &meaning = options.meaning;
  bool countsGas = options.countsGas();

  pass(Stage::Lower, true, [&] { program = lower(tree, {meaning, countsGas}); });
  pass(Stage::CheckSpecs, options.checkSpecs,
       [&] { checkSpecifications(program, meaning.divMode); });
  pass(Stage::DropSpecs, true, [&] { dropSpecifications(program); });
  pass(Stage::TailCalls, options.optLevel >= 2, [&] { loopTailCalls(program, meaning.divMode); });
  pass(Stage::Inline, options.optLevel >= 2, [&] { inlineCalls(program, meaning.divMode); });
  pass(Stage::FoldConstants, true, [&] { foldConstants(program); });
  pass(Stage::BoundElements, options.optLevel >= 2, [&] { boundElements(program); });
  pass(Stage::ClosedForms, options.optLevel >= 2 && options.closedForms,
       [&] { closedForms = addClosedForms(program, {meaning, countsGas, options.remarks}); });

  // Word versions are made one by one, as code generation asks for them.
  program.number();
  sizes.emplace(program);
  sharing.emplace(program);
  if (options.optLevel >= 1)
    words.emplace(
        program, *sizes, *sharing,
        VersionOptions{.meaning = meaning,
                       .vectorBits = vectorUnits.used.empty() ? 0 : bitsOf(vectorUnits.used.back()),
                       .narrows = options.optLevel >= 2,
                       .forcesBatches = options.forcesBatches});
  if (words && options.printsAfter(Stage::WordVersions))
    words->print(source, options.beginDump(Stage::WordVersions));
}

ImageOptions imageOptionsOf(const CompileOptions &options) {
  return {options.meaning, options.gas, options.showGas, options.checkSpecs, options.forcesBatches};
}

} // namespace imp::native
