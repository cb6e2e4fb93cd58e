// Emits a WordPlan as a function: it loads the loop's variables, runs on plain words, and on
// every way out stores those that it assigns.
#include "Emitter.h"

#include "llvm/IR/MDBuilder.h"

namespace imp::native {
namespace {

class VersionEmitter {
public:
  VersionEmitter(Lowering &lowering, llvm::Module &module, const WordPlan &plan,
                 const llvm::Twine &name)
      : program(lowering.program), image(lowering.image), plan(plan),
        emit(module, name, Tier::Word), countsGas(lowering.options.plan.countsGas),
        reciprocals(plan.variables.size()) {}

  llvm::Function *emitFunction() {
    for (const WordVariable &variable : plan.variables) {
      variables.push_back(emit.local(emit.getInt64Ty(), program[variable.id].name));
      emit.CreateStore(variable.isScratch ? emit.word(0) : loadWithin(variable), variables.back());
    }
    if (countsGas) {
      fuel = emit.local(emit.getInt64Ty(), "imp.fuel");
      emit.CreateStore(emit.loadWord(emit.runField(offsetof(ImpRun, fuel))), fuel);
    }
    exit = emit.aside("imp.exit", [&] {
      outcome = emit.CreatePHI(emit.getInt32Ty(), 4);
      for (auto [variable, address] : llvm::zip(plan.variables, variables))
        if (variable.isAssigned)
          emit.CreateStore(emit.loadWord(address), emit.slotAddress(indexOf(variable.id)));
      if (countsGas)
        emit.CreateStore(emit.loadWord(fuel), emit.runField(offsetof(ImpRun, fuel)));
      emit.CreateRet(outcome);
    });
    emitStep(plan.loop);
    leave(wordFinished);
    emit.finish();
    return emit.function;
  }

private:
  /// Tells LLVM what the caller has tested.
  Value *loadWithin(const WordVariable &variable) {
    if (variable.entry.isConstant())
      return emit.word(variable.entry.low);
    auto *load = emit.CreateLoad(emit.getInt64Ty(), emit.slotAddress(indexOf(variable.id)));
    auto bound = [](Wide value) { return llvm::APInt(64, static_cast<uint64_t>(value)); };
    if (variable.entry != Interval::words())
      load->setMetadata(
          llvm::LLVMContext::MD_range,
          llvm::MDBuilder(emit.getContext())
              .createRange(bound(variable.entry.low), bound(variable.entry.high + 1)));
    return load;
  }

  void leave(uint32_t code) {
    outcome->addIncoming(emit.getInt32(code), emit.GetInsertBlock());
    emit.CreateBr(exit);
  }

  BasicBlock *handOver(const Step &step) {
    BasicBlock *&block = handOvers[indexOf(step.origin)];
    if (!block)
      block = emit.aside("imp.leave", [&] { leave(wordResume + indexOf(step.origin)); });
    return block;
  }

  Value *evaluate(const Terms &terms, const Step &step, llvm::function_ref<Value *(uint32_t)> read,
                  llvm::function_ref<void(Value *)> check) {
    auto leaf = [&](const Term &term) { return read(term.local); };
    auto onCheck = [&](Value *failed, ImpStopKind, const Term &) { check(failed); };
    auto reciprocal = [&](const Term &divisor) { return reciprocals[divisor.local]; };
    return emitWords(emit, terms, {step.meaning, leaf, onCheck, reciprocal, true});
  }

  Value *evaluate(const Terms &terms, const Step &step) {
    return evaluate(
        terms, step, [&](uint32_t local) { return emit.loadWord(variables[local]); },
        [&](Value *failed) { emit.leaveIf(failed, handOver(step)); });
  }

  Value *evaluateOnHalfWords(const Terms &terms, const Step &step) {
    auto leaf = [&](const Term &term) {
      llvm::AllocaInst *address = variables[term.local];
      return emit.CreateTrunc(emit.CreateLoad(address->getAllocatedType(), address),
                              emit.getInt32Ty());
    };
    return emitHalfWords(emit, terms, {.meaning = step.meaning, .leaf = leaf});
  }

  Value *compare(const Condition &comparison, const Step &step) {
    auto side = [&](const Terms &terms) {
      return onHalfWords ? evaluateOnHalfWords(terms, step) : evaluate(terms, step);
    };
    Value *left = side(comparison.left);
    return emit.compareWords(comparison.op, left, side(comparison.right));
  }

  Value *valueOf(const Step &step, size_t index) {
    const Terms &terms = step.values[index];
    if (!onHalfWords)
      return evaluate(terms, step);
    // A counter stays a word, as the loop's guard has it.
    llvm::Type *type = variables[step.targets[index]]->getAllocatedType();
    if (type->isIntegerTy(64) &&
        llvm::any_of(terms, [&](const Term &term) { return term.reads(step.targets[index]); }))
      return evaluate(terms, step);
    return emit.CreateSExt(evaluateOnHalfWords(terms, step), type);
  }

  void branchOn(const Step &step, BasicBlock *ifTrue, BasicBlock *ifFalse) {
    emit.branchOn(step.condition, ifTrue, ifFalse,
                  [&](const Condition &comparison) { return compare(comparison, step); });
  }

  /// Must be the last thing that can leave before the step takes effect.
  void charge(const Step &step) {
    if (!step.costsGas)
      return;
    Value *left = emit.loadWord(fuel);
    emit.leaveIf(emit.CreateIsNull(left), handOver(step));
    emit.CreateStore(emit.CreateSub(left, emit.word(1)), fuel);
  }

  void emitStep(const Step &step) {
    if (!step.isReached || step.kind == Step::Kind::Leave) {
      // A `repeat` has no place to be taken over before its first turn but its body.
      emit.jump(handOver(step.startsInBody ? step.steps[0] : step));
      return emit.enter(emit.block("imp.unreached"));
    }
    switch (step.kind) {
    case Step::Kind::Sequence:
      for (const Step &item : step.steps)
        emitStep(item);
      return;
    case Step::Kind::Branch:
      return step.selects ? emitSelect(step) : emitBranch(step);
    case Step::Kind::Loop:
      return emitLoop(step);
    default:
      return emitSimple(step);
    }
  }

  void emitSimple(const Step &step) {
    llvm::SmallVector<Value *, 2> values;
    for (size_t i = 0; i < step.values.size(); ++i)
      values.push_back(valueOf(step, i));
    if (step.kind == Step::Kind::Test) {
      BasicBlock *holds = emit.block("test.holds");
      branchOn(step, holds, handOver(step));
      emit.enter(holds);
    }
    charge(step);
    for (auto [target, value] : llvm::zip(step.targets, values))
      emit.CreateStore(value, variables[target]);
    if (step.kind == Step::Kind::Print)
      emit.print(*program[step.origin].as<Print>(), [&](size_t i) {
        emit.callRuntime("impPrintWord", emit.getVoidTy(), {values[i]});
      });
  }

  void emitBranch(const Step &step) {
    BasicBlock *sides[] = {emit.block("if.then"), emit.block("if.else")};
    BasicBlock *merge = emit.block("if.end");
    branchOn(step, sides[0], sides[1]);
    if (llvm::MDBuilder weights(emit.getContext()); step.likely)
      emit.GetInsertBlock()->back().setMetadata(
          llvm::LLVMContext::MD_prof, *step.likely ? weights.createLikelyBranchWeights()
                                                   : weights.createUnlikelyBranchWeights());
    for (size_t i = 0; i < 2; ++i) {
      emit.enter(sides[i]);
      if (step.likely == (i == 1))
        emit.markEffect();
      emitStep(step.steps[i]);
      emit.jump(merge);
    }
    emit.enter(merge);
  }

  /// One side of a branch, worked out whether or not it is taken. Its ranges hold only if it
  /// is, so its values may be poison otherwise, and likewise after its first failed check.
  struct Side {
    std::map<uint32_t, Value *> values;
    Value *failed;
  };

  Value *valueOn(const Side &side, uint32_t local) {
    auto found = side.values.find(local);
    return found == side.values.end() ? emit.loadWord(variables[local]) : found->second;
  }

  Side speculate(const Step &body) {
    Side side{.failed = emit.getFalse()};
    forEachStep(body, [&](const Step &step) {
      llvm::SmallVector<Value *, 2> values;
      for (const Terms &terms : step.values)
        values.push_back(evaluate(
            terms, step, [&](uint32_t local) { return valueOn(side, local); },
            [&](Value *failed) { side.failed = emit.CreateLogicalOr(side.failed, failed); }));
      for (auto [target, value] : llvm::zip(step.targets, values))
        side.values[target] = value;
    });
    return side;
  }

  void emitSelect(const Step &step) {
    Value *truth = compare(step.condition, step);
    Side sides[] = {speculate(step.steps[0]), speculate(step.steps[1])};
    // The guard, which may be unpredictable, is asked only once either side has failed.
    BasicBlock *doubt = emit.block("select.doubt");
    BasicBlock *sure = emit.block("select.sure");
    Value *first = emit.CreateFreeze(sides[0].failed);
    Value *second = emit.CreateFreeze(sides[1].failed);
    llvm::MDBuilder metadata(emit.getContext());
    emit.CreateCondBr(emit.CreateOr(first, second), doubt, sure,
                      metadata.createUnlikelyBranchWeights());
    emit.enter(doubt);
    emit.CreateCondBr(emit.CreateSelect(truth, first, second), handOver(step), sure);
    emit.enter(sure);

    std::map<uint32_t, Value *> assigned = sides[0].values;
    assigned.insert(sides[1].values.begin(), sides[1].values.end());
    for (auto &[local, value] : assigned) {
      Value *ifTrue = valueOn(sides[0], local);
      value = emit.CreateSelect(truth, ifTrue, valueOn(sides[1], local));
      if (auto *select = llvm::dyn_cast<llvm::SelectInst>(value))
        select->setMetadata(llvm::LLVMContext::MD_unpredictable, metadata.createUnpredictable());
    }
    for (auto [local, value] : assigned)
      emit.CreateStore(value, variables[local]);
  }

  /// A closed form's temporaries mean nothing at the head of a loop that holds it. Saying so
  /// spares the registers that would carry them round for the ways out.
  void forgetScratch(const Step &loop) {
    for (uint32_t target : loop.targets)
      if (plan.variables[target].isScratch)
        emit.CreateStore(emit.word(0), variables[target]);
  }

  void name(const Step &loop) {
    named = &loop;
    emit.nameRunningLoop(image.site(program[loop.origin].range));
  }

  void emitLoop(const Step &loop) {
    for (const RangeTest &test : loop.tests)
      emit.leaveIf(emit.isOutside(emit.loadWord(variables[test.local]), test.range),
                   handOver(loop));
    // A zero divisor fails its own check before the reciprocal matters.
    for (uint32_t local : loop.divisors)
      reciprocals[local] = emit.CreateUDiv(
          emit.word(-1), emit.CreateBinaryIntrinsic(llvm::Intrinsic::umax,
                                                    emit.loadWord(variables[local]), emit.word(1)));
    std::vector<llvm::AllocaInst *> wholeSums;
    for (uint32_t local : loop.halfWordSums) {
      wholeSums.push_back(
          std::exchange(variables[local], emit.local(emit.getInt32Ty(), "imp.added")));
      emit.CreateStore(emit.getInt32(0), variables[local]);
    }
    BasicBlock *top = emit.block("while.top");
    BasicBlock *again = emit.block("while.again");
    BasicBlock *end = emit.block("while.end");
    // The caller has named the outermost loop, and one that surely ends is not worth the stores.
    bool isNamed = &loop != &plan.loop && !loop.mostTurns;
    const Step *outerNamed = named;
    if (isNamed)
      name(loop);
    emit.enter(top);
    forgetScratch(loop);
    if (!loop.mostTurns)
      emit.markEffect();
    if (loop.startsInBody) {
      emitStep(loop.steps[0]);
      branchOn(loop, again, end);
    } else {
      BasicBlock *body = emit.block("while.body");
      branchOn(loop, body, end);
      emit.enter(body);
      onHalfWords = !loop.halfWordSums.empty();
      emitStep(loop.steps[0]);
      onHalfWords = false;
    }
    emit.enter(again);
    emit.CreateBr(top)->setMetadata(llvm::LLVMContext::MD_loop, identify(loop));
    emit.enter(end);
    if (isNamed)
      name(*outerNamed);
    for (auto [local, whole] : llvm::zip(loop.halfWordSums, wholeSums)) {
      Value *added = emit.CreateLoad(emit.getInt32Ty(), std::exchange(variables[local], whole));
      added = emit.CreateSExt(added, emit.getInt64Ty());
      emit.CreateStore(emit.CreateAdd(emit.loadWord(whole), added), whole);
    }
    charge(loop);
  }

  llvm::MDNode *identify(const Step &loop) {
    llvm::LLVMContext &context = emit.getContext();
    auto property = [&](StringRef name, uint32_t value) {
      return llvm::MDNode::get(context, {llvm::MDString::get(context, name),
                                         llvm::ConstantAsMetadata::get(emit.getInt32(value))});
    };
    // A tight loop that straddles two cache lines can take a fifth longer.
    llvm::MDNode *node = llvm::MDNode::getDistinct(
        context, {nullptr, property(loopTag, indexOf(loop.origin)),
                  property("llvm.loop.align", isInnermost(loop) ? 64 : 16)});
    node->replaceOperandWith(0, node);
    return node;
  }

  const Program &program;
  Image &image;
  const WordPlan &plan;
  Emitter emit;
  bool countsGas;
  bool onHalfWords = false;
  const Step *named = &plan.loop;
  std::vector<llvm::AllocaInst *> variables;
  std::vector<Value *> reciprocals;
  Value *fuel = nullptr;
  BasicBlock *exit = nullptr;
  llvm::PHINode *outcome = nullptr;
  std::map<uint32_t, BasicBlock *> handOvers;
};

} // namespace

llvm::Function *emitWordVersion(Lowering &lowering, llvm::Module &module, const WordPlan &plan,
                                const llvm::Twine &name) {
  return VersionEmitter(lowering, module, plan, name).emitFunction();
}

} // namespace imp::native
