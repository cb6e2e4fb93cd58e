// The pass pipeline. Core's passes have inlined, and the code has no pointers but those of arrays. So
// most of LLVM's usual pipeline would find nothing to do, and a JIT user would wait for it.
#include "Compiler.h"

#include "llvm/IR/Module.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Target/TargetMachine.h"
#include "llvm/Transforms/InstCombine/InstCombine.h"
#include "llvm/Transforms/Scalar/DivRemPairs.h"
#include "llvm/Transforms/Scalar/EarlyCSE.h"
#include "llvm/Transforms/Scalar/GVN.h"
#include "llvm/Transforms/Scalar/IndVarSimplify.h"
#include "llvm/Transforms/Scalar/LICM.h"
#include "llvm/Transforms/Scalar/LoopDeletion.h"
#include "llvm/Transforms/Scalar/LoopRotation.h"
#include "llvm/Transforms/Scalar/LoopUnrollPass.h"
#include "llvm/Transforms/Scalar/Reassociate.h"
#include "llvm/Transforms/Scalar/SimpleLoopUnswitch.h"
#include "llvm/Transforms/Scalar/SimplifyCFG.h"
#include "llvm/Transforms/Scalar/TailRecursionElimination.h"
#include "llvm/Transforms/Utils/Mem2Reg.h"
#include "llvm/Transforms/Vectorize/LoopVectorize.h"

namespace imp::native {

using namespace llvm;

static void addCleanUp(FunctionPassManager &passes) {
  passes.addPass(PromotePass());
  passes.addPass(EarlyCSEPass());
  passes.addPass(SimplifyCFGPass());
}

static void addLoopPasses(FunctionPassManager &passes, unsigned optLevel) {
  passes.addPass(TailCallElimPass());
  // GVN alone sees that a checked product and an unchecked one are the same.
  passes.addPass(GVNPass());
  passes.addPass(InstCombinePass());
  passes.addPass(SimplifyCFGPass(SimplifyCFGOptions().hoistCommonInsts(true)));
  passes.addPass(ReassociatePass());

  LoopPassManager shaping;
  shaping.addPass(LoopRotatePass());
  shaping.addPass(LICMPass(LICMOptions()));
  shaping.addPass(SimpleLoopUnswitchPass(/*NonTrivial=*/optLevel >= 2));
  passes.addPass(createFunctionToLoopPassAdaptor(std::move(shaping), /*UseMemorySSA=*/true));
  passes.addPass(SimplifyCFGPass());
  passes.addPass(InstCombinePass());
  if (optLevel < 2)
    return;

  LoopPassManager counting;
  counting.addPass(IndVarSimplifyPass());
  counting.addPass(LoopDeletionPass());
  counting.addPass(LoopFullUnrollPass(static_cast<int>(optLevel)));
  passes.addPass(createFunctionToLoopPassAdaptor(std::move(counting)));
  passes.addPass(EarlyCSEPass());
  passes.addPass(LoopVectorizePass());
  passes.addPass(InstCombinePass());
  passes.addPass(LoopUnrollPass(LoopUnrollOptions(static_cast<int>(optLevel))
                                    .setRuntime(optLevel >= 3)
                                    .setPartial(optLevel >= 3)));
  passes.addPass(DivRemPairsPass());
  passes.addPass(SimplifyCFGPass());
}

void optimise(Module &module, TargetMachine &machine, unsigned optLevel) {
  LoopAnalysisManager loops;
  FunctionAnalysisManager functions;
  CGSCCAnalysisManager callGraphs;
  ModuleAnalysisManager modules;
  PassBuilder builder(&machine);
  builder.registerModuleAnalyses(modules);
  builder.registerCGSCCAnalyses(callGraphs);
  builder.registerFunctionAnalyses(functions);
  builder.registerLoopAnalyses(loops);
  builder.crossRegisterProxies(loops, functions, callGraphs, modules);

  FunctionPassManager warm;
  addCleanUp(warm);
  FunctionPassManager word;
  addCleanUp(word);
  addLoopPasses(word, optLevel);

  for (Function &function : module) {
    if (function.isDeclaration())
      continue;
    function.addFnAttr(Attribute::NoInline);
    if (tierOf(function) == Tier::Cold)
      function.addFnAttr(Attribute::OptimizeNone);
    else
      (tierOf(function) == Tier::Word ? word : warm).run(function, functions);
    functions.clear();
  }
}

} // namespace imp::native
