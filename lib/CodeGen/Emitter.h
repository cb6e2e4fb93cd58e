// One function under construction, with the few forms that both kinds of code use.
#pragma once

#include "imp/CodeGen/Lowering.h"

#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/Module.h"

namespace imp::native {

using llvm::BasicBlock;
using llvm::Value;

/// What a word version gives. To have general code take over a statement, it gives
/// `wordResume + index` of that statement.
enum : uint32_t { wordFinished, wordResume };

class Emitter : public llvm::IRBuilder<> {
public:
  /// Begins a function of the type ImpCode.
  Emitter(llvm::Module &module, const llvm::Twine &name, Tier tier);

  /// Blocks are placed in the order in which `enter` reaches them.
  BasicBlock *block(const llvm::Twine &name) { return BasicBlock::Create(getContext(), name); }
  /// Continues in `next`, falling into it from the present block if that is still open.
  void enter(BasicBlock *next);
  /// Goes to `target` unless the present block has ended.
  void jump(BasicBlock *target);
  /// Goes to `rare` if `condition` holds, and else continues in a new block.
  void leaveIf(Value *condition, BasicBlock *rare, const llvm::Twine &name = "ok");
  /// The value that came by whichever of two blocks led to the present one.
  Value *either(Value *first, BasicBlock *fromFirst, Value *second, BasicBlock *fromSecond);
  /// A block, placed at the end of the function, that `fill` writes.
  BasicBlock *aside(const llvm::Twine &name, llvm::function_ref<void()> fill);
  /// Places the blocks made by `aside`.
  void finish();

  /// An alloca in the entry block.
  llvm::AllocaInst *local(llvm::Type *type, const llvm::Twine &name);
  Value *word(Wide value) { return getInt64(static_cast<uint64_t>(value)); }
  Value *loadWord(Value *address) { return CreateLoad(getInt64Ty(), address); }
  Value *slotAddress(uint32_t slot) {
    return CreateConstInBoundsGEP1_64(getInt64Ty(), state, slot);
  }
  Value *runField(size_t offset) { return CreateConstInBoundsGEP1_64(getInt8Ty(), run, offset); }
  /// Whether `value`, which lies in `known`, is outside `wanted`.
  Value *isOutside(Value *value, Interval wanted, Interval known = Interval::words());
  Value *text(StringRef bytes);

  /// Calls a function of Runtime.h, whose first argument is the run.
  Value *callRuntime(StringRef name, llvm::Type *result, ArrayRef<Value *> arguments);
  /// Writes a print statement's line, given how to write its nth integer.
  void print(const Print &print, llvm::function_ref<void(size_t)> printValue);
  /// Costs nothing, but LLVM must keep the block: it makes no select of it, and does not delete
  /// an endless loop around it, as it otherwise may (llvm-project issue 183906).
  void markEffect();
  /// Records the loop that Ctrl-C is to name.
  void nameRunningLoop(uint32_t site);

  using Comparer = llvm::function_ref<Value *(const Condition &)>;
  /// `compare` gives the truth of one comparison.
  void branchOn(const Condition &condition, BasicBlock *ifTrue, BasicBlock *ifFalse,
                Comparer compare);
  Value *compareWords(Operator op, Value *left, Value *right);

  llvm::Module &module;
  llvm::Function *function;
  Value *run;
  Value *state;

private:
  Value *truthOf(const Condition &condition, Comparer compare);

  std::vector<BasicBlock *> asides;
  llvm::AllocaInst *lastLocal = nullptr;
};

/// How word arithmetic reaches its surroundings.
struct WordContext {
  Meaning meaning;
  /// The value of a Variable or a Read.
  llvm::function_ref<Value *(const Term &)> leaf;
  /// Must keep the code that follows from taking effect if `failed` holds.
  llvm::function_ref<void(Value *failed, ImpStopKind, const Term &)> check;
  /// `(2^64 - 1) / divisor`, for a term that has a reciprocal.
  llvm::function_ref<Value *(const Term &divisor)> reciprocal;
  /// A failed check is not an error, since other code takes over; so checks may be too wary.
  bool mayLeave = false;
};

/// Works out analysed terms on machine words.
Value *emitWords(Emitter &emit, const Terms &terms, const WordContext &context);

/// Likewise modulo 2^32, for terms that need no check. `context.leaf` gives an i32 too.
Value *emitHalfWords(Emitter &emit, const Terms &terms, const WordContext &context);

/// The quotient or the remainder of `a` and `b`, the operands of `term`; `b` is not 0.
Value *emitDivision(Emitter &emit, const Terms &terms, const Term &term, Value *a, Value *b,
                    const WordContext &context);

/// Likewise for 128-bit operands, with a result of that width.
Value *emitWideDivision(Emitter &emit, const Terms &terms, const Term &term, Value *a, Value *b,
                        DivMode mode);

llvm::Function *emitWordVersion(Lowering &lowering, llvm::Module &module, const WordPlan &plan,
                                const llvm::Twine &name);

} // namespace imp::native
