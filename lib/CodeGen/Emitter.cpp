#include "Emitter.h"

#include "llvm/IR/MDBuilder.h"

namespace imp::native {

static constexpr const char *tierKey = "imp-tier";
static constexpr StringRef tierNames[] = {"", "warm", "word", "lanes"};

Tier tierOf(const llvm::Function &function) {
  StringRef name = function.getFnAttribute(tierKey).getValueAsString();
  return Tier(llvm::find(tierNames, name) - std::begin(tierNames));
}

llvm::FunctionType *codeType(llvm::LLVMContext &context) {
  llvm::Type *pointer = llvm::PointerType::getUnqual(context);
  return llvm::FunctionType::get(llvm::Type::getInt32Ty(context), {pointer, pointer}, false);
}

llvm::FunctionType *wordProcedureType(llvm::LLVMContext &context, const core::Program &program,
                                      ProcedureId id) {
  const core::Procedure &procedure = program[id];
  llvm::Type *word = llvm::Type::getInt64Ty(context);
  std::vector<llvm::Type *> inputs(inputsOf(procedure).size(), word);
  inputs.insert(inputs.begin(), llvm::PointerType::getUnqual(context));
  std::vector<llvm::Type *> outputs(
      outputsOf(program, procedure.references, procedure.results).size(), word);
  outputs.push_back(llvm::Type::getInt1Ty(context));
  return llvm::FunctionType::get(llvm::StructType::get(context, outputs), inputs, false);
}

Emitter::Emitter(const CodeGenerator &generator, llvm::Function *function, core::Routine routine,
                 Tier tier)
    : IRBuilder(function->getContext()), generator(generator), module(*function->getParent()),
      function(function), run(function->getArg(0)) {
  function->setDoesNotThrow();
  if (tier != Tier::Cold)
    function->addFnAttr(tierKey, tierNames[static_cast<size_t>(tier)]);
  // No IMP name has a dot, so the user's variables keep their own names.
  run->setName("imp.run");
  SetInsertPoint(BasicBlock::Create(getContext(), "imp.entry", function));
  if (function->getFunctionType() == codeType(getContext())) {
    frame = function->getArg(1);
    frame->setName("imp.frame");
  }
  state = routine ? CreateLoad(getPtrTy(), runField(offsetof(ImpRun, state))) : frame;
  state->setName("imp.state");
}

Value *Emitter::home(VarId variable) {
  return wordAddress(generator.program[variable].owner ? frame : state,
                     generator.layout.positionOf(variable));
}

Value *Emitter::slot(VarId variable) {
  Value *position = getInt32(generator.layout.positionOf(variable));
  if (!generator.program[variable].owner)
    return position;
  return CreateAdd(CreateTrunc(loadWord(wordAddress(frame, ImpFirstSlot)), getInt32Ty()), position);
}

Value *Emitter::setFlag(VarId variable) {
  Value *flags = CreateLoad(getPtrTy(), runField(offsetof(ImpRun, isSet)));
  return CreateConstInBoundsGEP1_64(getInt8Ty(), flags, indexOf(variable));
}

Value *Emitter::isUnset(VarId variable) {
  return CreateIsNull(CreateLoad(getInt8Ty(), setFlag(variable)));
}

void Emitter::testEntry(const WordCode &code, const WordVersion &version, BasicBlock *misfit,
                        llvm::function_ref<Value *(VarId)> load,
                        llvm::function_ref<Interval(VarId)> known) {
  Value *anyOutside = nullptr;
  for (VarId variable : version.entry.variables()) {
    if (code.code[variable].shape.isArray() || known(variable).within(version.entry[variable]))
      continue;
    Value *outside = isOutside(load(variable), version.entry[variable], known(variable));
    anyOutside = anyOutside ? CreateOr(anyOutside, outside) : outside;
  }
  if (anyOutside)
    leaveIf(anyOutside, misfit, "words.fit");
  for (VarId variable : version.entry.variables())
    if (code.assumesNarrow(version, variable))
      leaveIf(CreateIsNull(call(Runtime::impIsNarrow, {asArray(load(variable))})), misfit,
              "words.narrow");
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

void Emitter::branchIfRare(Value *condition, BasicBlock *rare, BasicBlock *usual) {
  CreateCondBr(condition, rare, usual, llvm::MDBuilder(getContext()).createUnlikelyBranchWeights());
}

void Emitter::leaveIf(Value *condition, BasicBlock *rare, const llvm::Twine &name) {
  BasicBlock *next = block(name + ".");
  branchIfRare(condition, rare, next);
  enter(next);
}

Value *Emitter::merge(Value *first, BasicBlock *fromFirst, Value *second, BasicBlock *fromSecond) {
  llvm::PHINode *result = CreatePHI(first->getType(), 2);
  result->addIncoming(first, fromFirst);
  result->addIncoming(second, fromSecond);
  return result;
}

BasicBlock *Emitter::coldBlock(const llvm::Twine &name, llvm::function_ref<void()> fill) {
  BasicBlock *here = GetInsertBlock();
  BasicBlock *result = BasicBlock::Create(getContext(), name, function);
  coldBlocks.push_back(result);
  SetInsertPoint(result);
  fill();
  SetInsertPoint(here);
  return result;
}

void Emitter::finish() {
  for (BasicBlock *rare : coldBlocks)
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
  auto number = [&](Wide end) { return constant(value->getType(), end); };
  if (wanted.low <= known.low)
    return CreateICmpSGT(value, number(wanted.high));
  if (wanted.high >= known.high)
    return CreateICmpSLT(value, number(wanted.low));
  return CreateICmpUGT(wanted.low == 0 ? value : CreateSub(value, number(wanted.low)),
                       number(wanted.high - wanted.low));
}

llvm::Constant *Emitter::constant(llvm::Type *type, Wide value) {
  llvm::APInt bits(128, {static_cast<uint64_t>(value), static_cast<uint64_t>(value >> 64)});
  return llvm::ConstantInt::get(type, bits.sextOrTrunc(type->getIntegerBitWidth()));
}

Value *Emitter::text(StringRef bytes) { return CreateGlobalString(bytes, "imp.text", 0, &module); }

template <class Type>
static llvm::Type *typeOf(llvm::LLVMContext &context) {
  if constexpr (std::is_void_v<Type>)
    return llvm::Type::getVoidTy(context);
  else if constexpr (std::is_pointer_v<Type>)
    return llvm::PointerType::getUnqual(context);
  else if constexpr (std::is_same_v<Type, ImpWordResult>)
    return llvm::StructType::get(typeOf<int64_t>(context), typeOf<int64_t>(context));
  else
    return llvm::Type::getIntNTy(context, 8 * sizeof(Type));
}

template <class Result, class... Parameters>
static llvm::FunctionCallee declare(llvm::Module &module, StringRef name,
                                    Result (*)(Parameters...)) {
  llvm::LLVMContext &context = module.getContext();
  return module.getOrInsertFunction(
      name,
      llvm::FunctionType::get(typeOf<Result>(context), {typeOf<Parameters>(context)...}, false));
}

static llvm::FunctionCallee declare(llvm::Module &module, Runtime callee) {
  switch (callee) {
#define IMP_FUNCTION(result, name, parameters)                                                     \
  case Runtime::name:                                                                              \
    return declare(module, #name, name);
#include "Functions.def"
  }
  llvm_unreachable("unknown function");
}

Value *Emitter::call(Runtime callee, ArrayRef<Value *> arguments) {
  llvm::FunctionCallee declared = declare(module, callee);
  auto *declaration = llvm::cast<llvm::Function>(declared.getCallee());
  declaration->setDoesNotThrow();
  if (declaration->getReturnType() == typeOf<ImpWordResult>(getContext())) {
    declaration->setDoesNotAccessMemory();
    declaration->setWillReturn();
  }
  llvm::SmallVector<Value *, 6> all{run};
  llvm::append_range(all, arguments);
  return CreateCall(declared, all);
}

void Emitter::print(const core::Print &print, llvm::function_ref<void(size_t)> printValue) {
  for (auto [index, piece] : llvm::enumerate(print.texts)) {
    if (!piece.empty())
      call(Runtime::impPrintText, {text(piece), getInt64(piece.size())});
    if (index < print.values.size())
      printValue(index);
  }
}

void Emitter::markEffect() { CreateIntrinsic(getVoidTy(), llvm::Intrinsic::sideeffect, {}); }

void Emitter::nameRunningLoop(uint32_t site) {
  CreateStore(getInt32(site), runField(offsetof(ImpRun, loopSite)), /*isVolatile=*/true);
}

Value *Emitter::compareWords(Comparison op, Value *left, Value *right) {
  switch (op) {
  case Comparison::Less:
    return CreateICmpSLT(left, right);
  case Comparison::Leq:
    return CreateICmpSLE(left, right);
  case Comparison::Eq:
    return CreateICmpEQ(left, right);
  case Comparison::Neq:
    return CreateICmpNE(left, right);
  case Comparison::Geq:
    return CreateICmpSGE(left, right);
  case Comparison::Greater:
    return CreateICmpSGT(left, right);
  }
  llvm_unreachable("unknown comparison");
}

Value *Emitter::truthOf(const Condition &condition, Comparer compare) {
  auto eagerly = [&](auto combine) {
    Value *truth = truthOf(condition.parts[0], compare);
    for (const Condition &part : ArrayRef(condition.parts).drop_front())
      truth = combine(truth, truthOf(part, compare));
    return truth;
  };
  switch (condition.kind) {
  case Condition::Kind::Constant:
    return getInt1(condition.truth);
  case Condition::Kind::Compare:
    return compare(condition);
  case Condition::Kind::Iff:
    return eagerly([&](Value *a, Value *b) { return CreateICmpEQ(a, b); });
  case Condition::Kind::And:
    if (condition.isEager)
      return eagerly([&](Value *a, Value *b) { return CreateAnd(a, b); });
    break;
  case Condition::Kind::Or:
    if (condition.isEager)
      return eagerly([&](Value *a, Value *b) { return CreateOr(a, b); });
    break;
  case Condition::Kind::Forall:
  case Condition::Kind::Exists:
    llvm::report_fatal_error("a quantifier is about to run");
  }
  BasicBlock *ifTrue = block("is.true");
  BasicBlock *ifFalse = block("is.false");
  BasicBlock *end = block("is.end");
  branchOn(condition, ifTrue, ifFalse, compare);
  enter(ifTrue);
  jump(end);
  enter(ifFalse);
  enter(end);
  return merge(getTrue(), ifTrue, getFalse(), ifFalse);
}

void Emitter::branchOn(const Condition &condition, BasicBlock *ifTrue, BasicBlock *ifFalse,
                       Comparer compare) {
  bool isAnd = condition.kind == Condition::Kind::And;
  if (condition.isEager || (!isAnd && condition.kind != Condition::Kind::Or)) {
    CreateCondBr(truthOf(condition, compare), ifTrue, ifFalse);
    return;
  }
  for (const Condition &part : ArrayRef(condition.parts).drop_back()) {
    BasicBlock *next = block(isAnd ? "and.right" : "or.right");
    branchOn(part, isAnd ? next : ifTrue, isAnd ? ifFalse : next, compare);
    enter(next);
  }
  branchOn(condition.parts.back(), ifTrue, ifFalse, compare);
}

} // namespace imp::native
