// Emits a word version as a function: it loads the loop's variables, runs on plain words, and on
// every way out stores those that it assigns.
#include "Emitter.h"

#include "imp/Core/Effects.h"
#include "imp/Core/Walk.h"

#include "llvm/IR/MDBuilder.h"

namespace imp::native {
namespace {

class VersionEmitter {
public:
  VersionEmitter(Image &image, llvm::Module &module, const WordLoop &loop,
                 const WordVersion &version, const llvm::Twine &name)
      : image(image), root(loop), version(version), facts(version.facts),
        emit(module, name, Tier::Word) {}

  llvm::Function *emitFunction() {
    core::Effects effects = effectsOf(root.code.body);
    for (VarId variable : version.entry.variables()) {
      addresses.push_back(emit.local(emit.getInt64Ty(), root.code[variable].name));
      store(variable, isScratch(variable) ? emit.word(0) : loadOnEntry(variable));
    }
    if (effects.usesGas) {
      fuel = emit.local(emit.getInt64Ty(), "imp.fuel");
      emit.CreateStore(emit.loadWord(emit.runField(offsetof(ImpRun, fuel))), fuel);
    }
    exit = emit.coldBlock("imp.exit", [&] {
      outcome = emit.CreatePHI(emit.getInt32Ty(), 4);
      for (VarId variable : effects.assigned)
        emit.CreateStore(load(variable), slotAddress(variable));
      if (fuel)
        emit.CreateStore(emit.loadWord(fuel), emit.runField(offsetof(ImpRun, fuel)));
      emit.CreateRet(outcome);
    });
    emitBlock(root.code.body);
    leave(wordsFinished);
    emit.finish();
    return emit.function;
  }

private:
  llvm::AllocaInst *&address(VarId variable) { return addresses[indexOf(variable)]; }
  Value *load(VarId variable) {
    return emit.CreateLoad(address(variable)->getAllocatedType(), address(variable));
  }
  void store(VarId variable, Value *value) { emit.CreateStore(value, address(variable)); }
  Value *slotAddress(VarId variable) { return emit.slotAddress(indexOf(root.outerOf(variable))); }
  bool isScratch(VarId variable) const { return root.code[variable].role == core::Role::Scratch; }

  /// Tells LLVM what the caller has tested.
  Value *loadOnEntry(VarId variable) {
    Interval range = version.entry[variable];
    if (range.isConstant())
      return emit.word(range.low);
    auto *value = emit.CreateLoad(emit.getInt64Ty(), slotAddress(variable));
    auto bound = [](Wide end) { return llvm::APInt(64, static_cast<uint64_t>(end)); };
    if (range != Interval::words())
      value->setMetadata(
          llvm::LLVMContext::MD_range,
          llvm::MDBuilder(emit.getContext()).createRange(bound(range.low), bound(range.high + 1)));
    return value;
  }

  void leave(uint32_t code) {
    outcome->addIncoming(emit.getInt32(code), emit.GetInsertBlock());
    emit.CreateBr(exit);
  }

  BasicBlock *handOver() {
    BasicBlock *&block = handOvers[resumePoint];
    if (!block)
      block = emit.coldBlock("imp.leave", [&] { leave(resumePoint); });
    return block;
  }

  void handOverNow() {
    emit.jump(handOver());
    emit.enter(emit.block("imp.unreached"));
  }

  Value *evaluate(const core::Expr &expr, llvm::function_ref<Value *(VarId)> read,
                  llvm::function_ref<void(Value *)> check) {
    auto leaf = [&](const Node &node) { return read(node.variable); };
    auto onCheck = [&](Value *failed, ImpStopKind, const Node &) { check(failed); };
    auto reciprocal = [&](VarId divisor) { return reciprocals.lookup(divisor); };
    return emitWords(emit, facts[expr], {leaf, onCheck, reciprocal, true});
  }

  Value *evaluate(const core::Expr &expr) {
    return evaluate(
        expr, [&](VarId variable) { return load(variable); },
        [&](Value *failed) { emit.leaveIf(failed, handOver()); });
  }

  Value *evaluateOnHalfWords(const core::Expr &expr) {
    auto leaf = [&](const Node &node) {
      return emit.CreateTrunc(load(node.variable), emit.getInt32Ty());
    };
    return emitHalfWords(emit, facts[expr], {.leaf = leaf});
  }

  Value *compare(const Condition &comparison) {
    auto side = [&](const core::Expr &expr) {
      return onHalfWords ? evaluateOnHalfWords(expr) : evaluate(expr);
    };
    Value *left = side(comparison.left);
    return emit.compareWords(comparison.op, left, side(comparison.right));
  }

  Value *valueOf(const core::Binding &binding) {
    llvm::Type *type = address(binding.variable)->getAllocatedType();
    // A counter stays a word, as the loop's guard has it.
    bool isCounter = type->isIntegerTy(64) && llvm::any_of(binding.value.nodes, [&](const Node &node) {
                       return node.reads(binding.variable);
                     });
    return !onHalfWords || isCounter ? evaluate(binding.value)
                                     : emit.CreateSExt(evaluateOnHalfWords(binding.value), type);
  }

  void branchOn(const Condition &condition, BasicBlock *ifTrue, BasicBlock *ifFalse) {
    emit.branchOn(condition, ifTrue, ifFalse,
                  [&](const Condition &comparison) { return compare(comparison); });
  }

  void emitBlock(const core::Block &block) {
    for (const Stmt &stmt : block) {
      resumePoint = resumeBefore(stmt);
      if (!facts[stmt].isReached)
        return handOverNow();
      std::visit([&](const auto &node) { emitNode(stmt, node); }, stmt.node);
    }
  }

  void emitNode(const Stmt &, const OneOf<core::Abort, core::Specification, core::BuiltinCall> auto &) {
    handOverNow();
  }

  void emitNode(const Stmt &, const core::Charge &) {
    Value *left = emit.loadWord(fuel);
    emit.leaveIf(emit.CreateIsNull(left), handOver());
    emit.CreateStore(emit.CreateSub(left, emit.word(1)), fuel);
  }

  void emitNode(const Stmt &, const core::Assign &assign) {
    llvm::SmallVector<Value *, 2> values;
    for (const core::Binding &binding : assign.bindings)
      values.push_back(valueOf(binding));
    for (auto [binding, value] : llvm::zip(assign.bindings, values))
      store(binding.variable, value);
  }

  void emitNode(const Stmt &, const core::Test &test) {
    BasicBlock *holds = emit.block("test.holds");
    branchOn(test.condition, holds, handOver());
    emit.enter(holds);
  }

  void emitNode(const Stmt &, const core::Print &print) {
    llvm::SmallVector<Value *, 2> values;
    for (const core::Expr &value : print.values)
      values.push_back(evaluate(value));
    emit.print(print, [&](size_t i) { emit.call(Runtime::impPrintWord, {values[i]}); });
  }

  void emitNode(const Stmt &stmt, const core::If &choice) {
    assert(choice.arms.size() == 1);
    if (facts[stmt].selects)
      return emitSelect(choice);
    std::optional<bool> likely = facts[stmt].likely;
    BasicBlock *ifTrue = emit.block("if.then");
    BasicBlock *ifFalse = emit.block("if.else");
    BasicBlock *end = emit.block("if.end");
    branchOn(choice.arms[0].guard, ifTrue, ifFalse);
    if (llvm::MDBuilder weights(emit.getContext()); likely)
      emit.GetInsertBlock()->back().setMetadata(llvm::LLVMContext::MD_prof,
                                                *likely ? weights.createLikelyBranchWeights()
                                                        : weights.createUnlikelyBranchWeights());
    for (bool side : {true, false}) {
      emit.enter(side ? ifTrue : ifFalse);
      if (likely == !side)
        emit.markEffect();
      emitBlock(side ? choice.arms[0].body : choice.otherwise);
      emit.jump(end);
    }
    emit.enter(end);
  }

  /// One side of a branch, computed whether or not it is taken. Its ranges hold only if it is, so
  /// its values may be poison otherwise, and likewise after its first failed check.
  struct Side {
    std::map<VarId, Value *> values;
    Value *failed;
  };

  Value *valueOn(const Side &side, VarId variable) {
    auto found = side.values.find(variable);
    return found == side.values.end() ? load(variable) : found->second;
  }

  Side speculate(const core::Block &assignments) {
    Side side{.failed = emit.getFalse()};
    for (const Stmt &stmt : assignments) {
      llvm::SmallVector<Value *, 2> values;
      for (const core::Binding &binding : bindingsOf(stmt))
        values.push_back(evaluate(
            binding.value, [&](VarId variable) { return valueOn(side, variable); },
            [&](Value *failed) { side.failed = emit.CreateLogicalOr(side.failed, failed); }));
      for (auto [binding, value] : llvm::zip(bindingsOf(stmt), values))
        side.values[binding.variable] = value;
    }
    return side;
  }

  void emitSelect(const core::If &choice) {
    Value *truth = compare(choice.arms[0].guard);
    Side sides[] = {speculate(choice.arms[0].body), speculate(choice.otherwise)};
    // The guard, which may be unpredictable, is asked only once either side has failed.
    BasicBlock *doubt = emit.block("select.doubt");
    BasicBlock *sure = emit.block("select.sure");
    Value *first = emit.CreateFreeze(sides[0].failed);
    Value *second = emit.CreateFreeze(sides[1].failed);
    llvm::MDBuilder metadata(emit.getContext());
    emit.CreateCondBr(emit.CreateOr(first, second), doubt, sure,
                      metadata.createUnlikelyBranchWeights());
    emit.enter(doubt);
    emit.CreateCondBr(emit.CreateSelect(truth, first, second), handOver(), sure);
    emit.enter(sure);

    std::map<VarId, Value *> assigned = sides[0].values;
    assigned.insert(sides[1].values.begin(), sides[1].values.end());
    for (auto &[variable, value] : assigned) {
      Value *ifTrue = valueOn(sides[0], variable);
      value = emit.CreateSelect(truth, ifTrue, valueOn(sides[1], variable));
      if (auto *select = llvm::dyn_cast<llvm::SelectInst>(value))
        select->setMetadata(llvm::LLVMContext::MD_unpredictable, metadata.createUnpredictable());
    }
    for (auto [variable, value] : assigned)
      store(variable, value);
  }

  void nameLoop(const Stmt &loop) {
    namedLoop = &loop;
    emit.nameRunningLoop(image.site(loop.range));
  }

  void emitNode(const Stmt &stmt, const core::Loop &loop) {
    const analysis::StmtFacts &own = facts[stmt];
    resumePoint = resumeAtGuard(stmt);
    for (const analysis::RangeTest &test : own.tests)
      emit.leaveIf(emit.isOutside(load(test.variable), test.range), handOver());
    // A zero divisor fails its own check before the reciprocal matters.
    for (VarId divisor : own.divisors)
      reciprocals[divisor] = emit.CreateUDiv(
          emit.word(-1), emit.CreateBinaryIntrinsic(llvm::Intrinsic::umax, load(divisor), emit.word(1)));
    std::vector<llvm::AllocaInst *> wholeSums;
    for (VarId sum : own.halfWordSums) {
      wholeSums.push_back(std::exchange(address(sum), emit.local(emit.getInt32Ty(), "imp.added")));
      store(sum, emit.getInt32(0));
    }
    // The caller has named the outermost loop, and one that surely ends is not worth the stores.
    const Stmt *outer = namedLoop;
    if (&stmt != outer && !own.mostIterations)
      nameLoop(stmt);
    emitIterations(stmt, loop);
    if (namedLoop != outer)
      nameLoop(*outer);
    for (auto [sum, whole] : llvm::zip(own.halfWordSums, wholeSums)) {
      Value *added = emit.CreateSExt(load(sum), emit.getInt64Ty());
      address(sum) = whole;
      store(sum, emit.CreateAdd(load(sum), added));
    }
  }

  void emitIterations(const Stmt &stmt, const core::Loop &loop) {
    const analysis::StmtFacts &own = facts[stmt];
    BasicBlock *top = emit.block("while.top");
    BasicBlock *again = emit.block("while.again");
    BasicBlock *end = emit.block("while.end");
    emit.enter(top);
    // Scratch variables are dead here. Saying so spares the registers that would carry them round.
    for (VarId variable : own.assigned)
      if (isScratch(variable))
        store(variable, emit.word(0));
    if (!own.mostIterations)
      emit.markEffect();
    if (loop.startsInBody) {
      emitBlock(loop.body);
      resumePoint = resumeAtGuard(stmt);
      branchOn(loop.guard, again, end);
    } else {
      BasicBlock *body = emit.block("while.body");
      branchOn(loop.guard, body, end);
      emit.enter(body);
      onHalfWords = !own.halfWordSums.empty();
      emitBlock(loop.body);
      onHalfWords = false;
    }
    emit.enter(again);
    emit.CreateBr(top)->setMetadata(llvm::LLVMContext::MD_loop, loopMetadata(stmt));
    emit.enter(end);
  }

  llvm::MDNode *loopMetadata(const Stmt &loop) {
    llvm::LLVMContext &context = emit.getContext();
    auto property = [&](StringRef name, uint32_t value) {
      return llvm::MDNode::get(context, {llvm::MDString::get(context, name),
                                         llvm::ConstantAsMetadata::get(emit.getInt32(value))});
    };
    // A tight loop that straddles two cache lines can take a fifth longer.
    llvm::MDNode *node = llvm::MDNode::getDistinct(
        context, {nullptr, property(loopTag, loop.id),
                  property("llvm.loop.align", facts[loop].isInnermost ? 64 : 16)});
    node->replaceOperandWith(0, node);
    return node;
  }

  Image &image;
  const WordLoop &root;
  const WordVersion &version;
  const analysis::LoopFacts &facts;
  Emitter emit;
  /// Where general code takes over if the code being emitted cannot go on.
  uint32_t resumePoint = wordsFinished;
  bool onHalfWords = false;
  const Stmt *namedLoop = &root.loop();
  std::vector<llvm::AllocaInst *> addresses;
  llvm::DenseMap<VarId, Value *> reciprocals;
  Value *fuel = nullptr;
  BasicBlock *exit = nullptr;
  llvm::PHINode *outcome = nullptr;
  std::map<uint32_t, BasicBlock *> handOvers;
};

} // namespace

llvm::Function *emitWordFunction(Image &image, llvm::Module &module, const WordLoop &loop,
                                 const WordVersion &version, const llvm::Twine &name) {
  return VersionEmitter(image, module, loop, version, name).emitFunction();
}

} // namespace imp::native
