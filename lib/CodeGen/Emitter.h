// One function under construction, with the few forms that both kinds of code use.
#pragma once

#include "imp/CodeGen/CodeGenerator.h"

#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/Module.h"

namespace imp::native {

using analysis::ExprFacts;
using analysis::Interval;
using analysis::NodeFacts;
using analysis::Wide;
using core::Condition;
using core::Node;
using core::Stmt;
using llvm::BasicBlock;
using llvm::Value;
using transforms::WordLoop;
using transforms::WordVersion;

enum class Runtime : uint8_t {
#define IMP_FUNCTION(result, name, parameters) name,
#include "Functions.def"
};

// What a word version gives: that its loop has ended, or where general code is to take over.
inline constexpr uint32_t wordsFinished = 0;
inline uint32_t resumeBefore(const Stmt &stmt) { return 2 * stmt.id + 1; }
inline uint32_t resumeAtGuard(const Stmt &loop) { return 2 * loop.id + 2; }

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
  Value *merge(Value *first, BasicBlock *fromFirst, Value *second, BasicBlock *fromSecond);
  /// A block, placed at the end of the function, that `fill` writes.
  BasicBlock *coldBlock(const llvm::Twine &name, llvm::function_ref<void()> fill);
  /// Places the blocks made by `coldBlock`.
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

  /// The first argument, which is the run, is left out.
  Value *call(Runtime callee, ArrayRef<Value *> arguments);
  /// Writes a print statement's line, given how to write its nth integer.
  void print(const core::Print &print, llvm::function_ref<void(size_t)> printValue);
  /// Costs nothing, but LLVM must keep the block: it makes no select of it, and does not delete
  /// an endless loop around it, as it otherwise may (llvm-project issue 183906).
  void markEffect();
  /// Records the loop that Ctrl-C is to name.
  void nameRunningLoop(uint32_t site);

  using Comparer = llvm::function_ref<Value *(const Condition &)>;
  /// `compare` gives the truth of one comparison.
  void branchOn(const Condition &condition, BasicBlock *ifTrue, BasicBlock *ifFalse,
                Comparer compare);
  Value *compareWords(Comparison op, Value *left, Value *right);

  llvm::Module &module;
  llvm::Function *function;
  Value *run;
  Value *state;

private:
  Value *truthOf(const Condition &condition, Comparer compare);

  std::vector<BasicBlock *> coldBlocks;
  llvm::AllocaInst *lastLocal = nullptr;
};

/// How word arithmetic reaches its surroundings.
struct WordContext {
  /// The value of a Variable or a Read.
  llvm::function_ref<Value *(const Node &)> leaf;
  /// Must keep the code that follows from taking effect if `failed` holds.
  llvm::function_ref<void(Value *failed, ImpStopKind, const Node &)> check;
  /// `(2^64 - 1) / divisor`, for a node that has a reciprocal.
  llvm::function_ref<Value *(VarId divisor)> reciprocal;
  /// A failed check is not an error, since other code takes over; so checks may be too wary.
  bool mayLeave = false;
};

/// Computes an analysed expression on machine words.
Value *emitWords(Emitter &emit, const ExprFacts &expr, const WordContext &context);

/// Likewise modulo 2^32, for one that needs no check. `context.leaf` gives an i32 too.
Value *emitHalfWords(Emitter &emit, const ExprFacts &expr, const WordContext &context);

/// The quotient or the remainder of `a` and `b`, the operands of `node`; `b` is not 0.
Value *emitDivision(Emitter &emit, const ExprFacts &expr, const NodeFacts &node, Value *a, Value *b,
                    const WordContext &context);

/// Likewise for 128-bit operands, with a result of that width.
Value *emitWideDivision(Emitter &emit, const NodeFacts &node, Value *a, Value *b, DivMode mode);

llvm::Function *emitWordFunction(Image &image, llvm::Module &module, const WordLoop &loop,
                                 const WordVersion &version, const llvm::Twine &name);

} // namespace imp::native
