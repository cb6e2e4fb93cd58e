// The pass pipeline. Core's passes have inlined, and the code has no pointers but those of arrays.
// So most of LLVM's usual pipeline would find nothing to do, and a JIT user would wait for it.
#include "Compiler.h"

#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Target/TargetMachine.h"
#include "llvm/Transforms/InstCombine/InstCombine.h"
#include "llvm/Transforms/Scalar/ADCE.h"
#include "llvm/Transforms/Scalar/ConstraintElimination.h"
#include "llvm/Transforms/Scalar/DivRemPairs.h"
#include "llvm/Transforms/Scalar/EarlyCSE.h"
#include "llvm/Transforms/Scalar/GVN.h"
#include "llvm/Transforms/Scalar/IndVarSimplify.h"
#include "llvm/Transforms/Scalar/JumpThreading.h"
#include "llvm/Transforms/Scalar/LICM.h"
#include "llvm/Transforms/Scalar/LoopDeletion.h"
#include "llvm/Transforms/Scalar/LoopRotation.h"
#include "llvm/Transforms/Scalar/LoopUnrollPass.h"
#include "llvm/Transforms/Scalar/Reassociate.h"
#include "llvm/Transforms/Scalar/SimpleLoopUnswitch.h"
#include "llvm/Transforms/Scalar/SimplifyCFG.h"
#include "llvm/Transforms/Scalar/TailRecursionElimination.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/Mem2Reg.h"
#include "llvm/Transforms/Vectorize/LoopVectorize.h"

namespace imp::native {

using namespace llvm;

static void addCleanUp(FunctionPassManager &passes) {
  passes.addPass(PromotePass());
  passes.addPass(EarlyCSEPass());
  passes.addPass(SimplifyCFGPass());
}

namespace {
/// Inlines a small recursive function into itself, level by level, while it stays of modest size.
/// Its calls cost more than all else that it does.
struct UnrollRecursionPass : PassInfoMixin<UnrollRecursionPass> {
  static PreservedAnalyses run(Function &function, FunctionAnalysisManager &analyses) {
    constexpr unsigned smallSize = 160;
    auto findCalls = [&] {
      std::vector<CallInst *> calls;
      for (Instruction &instruction : instructions(function))
        if (auto *call = dyn_cast<CallInst>(&instruction);
            call && call->getCalledFunction() == &function)
          calls.push_back(call);
      return calls;
    };
    unsigned size = function.getInstructionCount();
    std::vector<CallInst *> calls = findCalls();
    // A single call outside a loop would only be unrolled as a loop is, which gains little.
    const LoopInfo &loops = analyses.getResult<LoopAnalysis>(function);
    bool isInLoop = calls.size() == 1 && loops.getLoopFor(calls[0]->getParent());
    const unsigned mostInstructions = isInLoop ? 400 : 900;
    if (size > smallSize || (calls.size() < 2 && !isInLoop))
      return PreservedAnalyses::all();
    ValueToValueMapTy unused;
    Function *original = CloneFunction(&function, unused);
    for (;
         !calls.empty() && function.getInstructionCount() + calls.size() * size <= mostInstructions;
         calls = findCalls())
      for (CallInst *call : calls) {
        call->setCalledFunction(original);
        InlineFunctionInfo info;
        if (!InlineFunction(*call, info).isSuccess())
          report_fatal_error("a word version cannot be inlined");
      }
    original->eraseFromParent();
    analyses.invalidate(function, PreservedAnalyses::none());
    FunctionPassManager tidying;
    tidying.addPass(InstCombinePass());
    tidying.addPass(JumpThreadingPass());
    tidying.run(function, analyses);
    return PreservedAnalyses::none();
  }
};
} // namespace

static void addLoopPasses(FunctionPassManager &passes, unsigned optLevel) {
  // GVN alone sees that a checked product and an unchecked one are the same.
  passes.addPass(GVNPass());
  // It relates an index to those that have been tested, which intervals cannot.
  passes.addPass(ConstraintEliminationPass());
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

void runPasses(Module &module, TargetMachine &machine, unsigned optLevel) {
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
  word.addPass(TailCallElimPass());
  if (optLevel >= 2)
    word.addPass(UnrollRecursionPass());
  addLoopPasses(word, optLevel);
  // Lanes are written as they should run. InstCombine would turn their masks back into bits.
  FunctionPassManager lanes;
  lanes.addPass(PromotePass());
  lanes.addPass(EarlyCSEPass());
  lanes.addPass(ADCEPass());
  lanes.addPass(createFunctionToLoopPassAdaptor(LICMPass(LICMOptions()), /*UseMemorySSA=*/true));
  lanes.addPass(EarlyCSEPass());

  for (Function &function : module) {
    if (function.isDeclaration())
      continue;
    function.addFnAttr(Attribute::NoInline);
    if (tierOf(function) == Tier::Cold)
      function.addFnAttr(Attribute::OptimizeNone);
    else
      (tierOf(function) == Tier::Word    ? word
       : tierOf(function) == Tier::Lanes ? lanes
                                         : warm)
          .run(function, functions);
    functions.clear();
  }
}

} // namespace imp::native
