#include "Emitter.h"

#include "llvm/IR/MDBuilder.h"

namespace imp::native {

static constexpr const char *tierKey = "imp-tier";

Tier tierOf(const llvm::Function &function) {
  StringRef name = function.getFnAttribute(tierKey).getValueAsString();
  return name == "word" ? Tier::Word : name == "warm" ? Tier::Warm : Tier::Cold;
}

Emitter::Emitter(llvm::Module &module, const llvm::Twine &name, Tier tier)
    : IRBuilder(module.getContext()), module(module) {
  auto *type = llvm::FunctionType::get(getInt32Ty(), {getPtrTy(), getPtrTy()}, false);
  function = llvm::Function::Create(type, llvm::Function::InternalLinkage, name, module);
  function->setDoesNotThrow();
  if (tier != Tier::Cold)
    function->addFnAttr(tierKey, tier == Tier::Word ? "word" : "warm");
  run = function->getArg(0);
  state = function->getArg(1);
  // No IMP name has a dot, so the user's variables keep their own names.
  run->setName("imp.run");
  state->setName("imp.state");
  SetInsertPoint(BasicBlock::Create(getContext(), "imp.entry", function));
}

void Emitter::jump(BasicBlock *target) {
  if (GetInsertBlock()->empty() || !GetInsertBlock()->back().isTerminator())
    CreateBr(target);
}

void Emitter::enter(BasicBlock *next) {
  jump(next);
  next->insertInto(function);
  SetInsertPoint(next);
}

void Emitter::leaveIf(Value *condition, BasicBlock *rare, const llvm::Twine &name) {
  BasicBlock *next = block(name + ".");
  CreateCondBr(condition, rare, next, llvm::MDBuilder(getContext()).createUnlikelyBranchWeights());
  enter(next);
}

Value *Emitter::either(Value *first, BasicBlock *fromFirst, Value *second, BasicBlock *fromSecond) {
  llvm::PHINode *result = CreatePHI(first->getType(), 2);
  result->addIncoming(first, fromFirst);
  result->addIncoming(second, fromSecond);
  return result;
}

BasicBlock *Emitter::aside(const llvm::Twine &name, llvm::function_ref<void()> fill) {
  BasicBlock *here = GetInsertBlock();
  BasicBlock *result = BasicBlock::Create(getContext(), name, function);
  asides.push_back(result);
  SetInsertPoint(result);
  fill();
  SetInsertPoint(here);
  return result;
}

void Emitter::finish() {
  for (BasicBlock *rare : asides)
    if (rare != &function->back())
      rare->moveAfter(&function->back());
}

llvm::AllocaInst *Emitter::local(llvm::Type *type, const llvm::Twine &name) {
  BasicBlock &entry = function->getEntryBlock();
  llvm::IRBuilder<> top(&entry, lastLocal ? std::next(lastLocal->getIterator()) : entry.begin());
  return lastLocal = top.CreateAlloca(type, nullptr, name);
}

Value *Emitter::isOutside(Value *value, Interval wanted, Interval known) {
  if (meet(wanted, known).isEmpty() || known.within(wanted))
    return getInt1(!known.within(wanted));
  if (wanted.low <= known.low)
    return CreateICmpSGT(value, word(wanted.high));
  if (wanted.high >= known.high)
    return CreateICmpSLT(value, word(wanted.low));
  return CreateICmpUGT(wanted.low == 0 ? value : CreateSub(value, word(wanted.low)),
                       word(wanted.high - wanted.low));
}

Value *Emitter::text(StringRef bytes) { return CreateGlobalString(bytes, "imp.text", 0, &module); }

Value *Emitter::callRuntime(StringRef name, llvm::Type *result, ArrayRef<Value *> arguments) {
  llvm::SmallVector<Value *, 6> all{run};
  all.append(arguments.begin(), arguments.end());
  llvm::Function *callee = module.getFunction(name);
  if (!callee) {
    llvm::SmallVector<llvm::Type *, 6> types;
    for (Value *argument : all)
      types.push_back(argument->getType());
    callee = llvm::Function::Create(llvm::FunctionType::get(result, types, false),
                                    llvm::Function::ExternalLinkage, name, module);
    callee->setDoesNotThrow();
  }
  return CreateCall(callee, all);
}

void Emitter::print(const Print &print, llvm::function_ref<void(size_t)> printValue) {
  std::string pending;
  auto flush = [&] {
    if (!pending.empty())
      callRuntime("impPrintText", getVoidTy(), {text(pending), getInt64(pending.size())});
    pending.clear();
  };
  size_t count = 0;
  for (const PrintItem &item : print.items) {
    if (item.value) {
      flush();
      printValue(count++);
    } else {
      pending += item.text;
    }
  }
  if (!pending.ends_with('\n'))
    pending += '\n';
  flush();
}

void Emitter::markEffect() { CreateIntrinsic(getVoidTy(), llvm::Intrinsic::sideeffect, {}); }

void Emitter::nameRunningLoop(uint32_t site) {
  CreateStore(getInt32(site), runField(offsetof(ImpRun, loopSite)), /*isVolatile=*/true);
}

Value *Emitter::compareWords(Operator op, Value *left, Value *right) {
  switch (op) {
  case Operator::Less:
    return CreateICmpSLT(left, right);
  case Operator::Leq:
    return CreateICmpSLE(left, right);
  case Operator::Eq:
    return CreateICmpEQ(left, right);
  case Operator::Neq:
    return CreateICmpNE(left, right);
  case Operator::Geq:
    return CreateICmpSGE(left, right);
  case Operator::Greater:
    return CreateICmpSGT(left, right);
  default:
    llvm_unreachable("no comparison");
  }
}

Value *Emitter::truthOf(const Condition &condition, Comparer compare) {
  if (condition.kind == Condition::Kind::Constant)
    return getInt1(condition.truth);
  if (condition.kind == Condition::Kind::Compare)
    return compare(condition);
  if (condition.isEager) {
    Value *truth = truthOf(condition.parts[0], compare);
    for (const Condition &part : ArrayRef(condition.parts).drop_front()) {
      Value *next = truthOf(part, compare);
      truth = condition.kind == Condition::Kind::All   ? CreateAnd(truth, next)
              : condition.kind == Condition::Kind::Any ? CreateOr(truth, next)
                                                       : CreateICmpEQ(truth, next);
    }
    return truth;
  }
  BasicBlock *ifTrue = block("is.true");
  BasicBlock *ifFalse = block("is.false");
  BasicBlock *merge = block("is.end");
  branchOn(condition, ifTrue, ifFalse, compare);
  enter(ifTrue);
  jump(merge);
  enter(ifFalse);
  enter(merge);
  return either(getTrue(), ifTrue, getFalse(), ifFalse);
}

void Emitter::branchOn(const Condition &condition, BasicBlock *ifTrue, BasicBlock *ifFalse,
                       Comparer compare) {
  if (condition.parts.empty() || condition.isEager) {
    CreateCondBr(truthOf(condition, compare), ifTrue, ifFalse);
    return;
  }
  bool isAll = condition.kind == Condition::Kind::All;
  for (const Condition &part : ArrayRef(condition.parts).drop_back()) {
    BasicBlock *next = block(isAll ? "and.right" : "or.right");
    branchOn(part, isAll ? next : ifTrue, isAll ? ifFalse : next, compare);
    enter(next);
  }
  branchOn(condition.parts.back(), ifTrue, ifFalse, compare);
}

} // namespace imp::native
