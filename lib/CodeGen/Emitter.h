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
using transforms::WordCode;
using transforms::WordVersion;

enum class Runtime : uint8_t {
#define IMP_FUNCTION(result, name, parameters) name,
#include "Functions.def"
};

// What a word version gives: that it has finished, or where general code is to take over.
inline constexpr uint32_t wordsFinished = 0;
inline constexpr uint32_t resumeAtStart = 1, resumeAtEnd = 2; ///< Of a procedure.
/// Of a loop on double words, which has stopped to let narrower code try again.
inline constexpr uint32_t resumeAtHead = 1;
inline uint32_t resumeBefore(const Stmt &stmt) { return 2 * stmt.id + 3; }
/// At the guard of a loop, or where a call has returned.
inline uint32_t resumeInside(const Stmt &stmt) { return 2 * stmt.id + 4; }

/// That of an ImpCode.
llvm::FunctionType *codeType(llvm::LLVMContext &context);
/// A procedure's word versions take the run and its inputs. They give its outputs, and then whether
/// general code had to take over, in which case the outputs are in the temporaries instead.
llvm::FunctionType *wordProcedureType(llvm::LLVMContext &context, const core::Program &program,
                                      ProcedureId procedure);

class Emitter : public llvm::IRBuilder<> {
public:
  /// Begins the body of a function whose first argument is the run. `routine` owns its code.
  Emitter(const CodeGenerator &generator, llvm::Function *function, core::Routine routine,
          Tier tier);

  /// Blocks are placed in the order in which `enter` reaches them.
  BasicBlock *block(const llvm::Twine &name) { return BasicBlock::Create(getContext(), name); }
  /// Continues in `next`, falling into it from the present block if that is still open.
  void enter(BasicBlock *next);
  /// Goes to `target` unless the present block has ended.
  void jump(BasicBlock *target);
  void branchIfRare(Value *condition, BasicBlock *rare, BasicBlock *usual);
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
  llvm::Constant *constant(llvm::Type *type, Wide value);
  Value *loadWord(Value *address) { return CreateLoad(getInt64Ty(), address); }
  Value *wordAddress(Value *base, uint32_t index) {
    return CreateConstInBoundsGEP1_64(getInt64Ty(), base, index);
  }
  /// Of a slot of the top level.
  Value *slotAddress(uint32_t slot) { return wordAddress(state, slot); }
  Value *temporaryAddress(uint32_t depth) { return slotAddress(generator.layout.temporary(depth)); }
  Value *temporarySlot(uint32_t depth) { return getInt32(generator.layout.temporary(depth)); }
  /// Where a variable is kept in its frame.
  Value *home(VarId variable);
  /// By which the runtime knows it.
  Value *slot(VarId variable);
  Value *setFlag(VarId variable);
  Value *isUnset(VarId variable);
  /// An array's ImpArray, from the value of its variable.
  Value *asArray(Value *value) { return CreateIntToPtr(value, getPtrTy()); }
  Value *field(Value *base, size_t offset) {
    return CreateConstInBoundsGEP1_64(getInt8Ty(), base, offset);
  }
  Value *runField(size_t offset) { return field(run, offset); }
  Value *lengthAddress(Value *array, size_t dimension) {
    return field(array, offsetof(ImpArray, lengths) + dimension * sizeof(int64_t));
  }
  /// Whether `value`, which lies in `known`, is outside `wanted`.
  Value *isOutside(Value *value, Interval wanted, Interval known = Interval::words());
  Value *isNoPlainWord(Value *value) { return isOutside(value, Interval::plainWords()); }
  Value *text(StringRef bytes);
  /// Goes to `misfit` unless the variables, whose values `load` gives, suit the version. `known`
  /// gives what need not be tested.
  void testEntry(const WordCode &code, const WordVersion &version, BasicBlock *misfit,
                 llvm::function_ref<Value *(VarId)> load,
                 llvm::function_ref<Interval(VarId)> known);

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

  const CodeGenerator &generator;
  llvm::Module &module;
  llvm::Function *function;
  Value *run;
  /// That of the routine, and that of the top level.
  Value *frame = nullptr, *state = nullptr;

private:
  Value *truthOf(const Condition &condition, Comparer compare);

  std::vector<BasicBlock *> coldBlocks;
  llvm::AllocaInst *lastLocal = nullptr;
};

/// How word arithmetic reaches its surroundings.
struct WordContext {
  /// The value of a Variable, a Read, an Element or a Length.
  llvm::function_ref<Value *(const NodeFacts &, ArrayRef<Value *> indices)> read;
  /// Must keep the code that follows from taking effect if `failed` holds.
  llvm::function_ref<void(Value *failed, ImpStopKind, const Node &)> check;
  /// `(2^64 - 1) / divisor`, for a node that has a reciprocal.
  llvm::function_ref<Value *(VarId divisor)> reciprocal;
  /// A failed check is not an error, since other code takes over; so checks may be too wary.
  bool mayLeave = false;
};

/// Computes an analysed expression on machine words.
Value *emitWords(Emitter &emit, const ExprFacts &expr, const WordContext &context);

/// Likewise on double words, which `context.read` gives too.
Value *emitDoubleWords(Emitter &emit, const ExprFacts &expr, const WordContext &context);

/// On half words, modulo 2^32, for one that needs no check. `context.read` gives an i32 too.
Value *emitHalfWords(Emitter &emit, const ExprFacts &expr, const WordContext &context);

/// The quotient or the remainder of `a` and `b`, the operands of `node`; `b` is not 0.
Value *emitDivision(Emitter &emit, const ExprFacts &expr, const NodeFacts &node, Value *a, Value *b,
                    const WordContext &context);

/// For integers or vectors of them, of any width, whose quotient fits.
Value *emitSignedDivision(Emitter &emit, ArithmeticOp op, Value *a, Value *b, DivMode mode);

/// As emitDivision for 128-bit operands, with a result of that width.
Value *emitWideDivision(Emitter &emit, const NodeFacts &node, Value *a, Value *b, DivMode mode);

} // namespace imp::native
