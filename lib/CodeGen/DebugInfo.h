// DWARF for general code. A debugger cannot follow an ImpValue to its cell, so each exact
// variable is mirrored, after every assignment, in a very wide integer that it can print. gdb 13
// calculates with 64 bits at most, so a counter is described as the word that it is, which lets
// it stand in a breakpoint's condition. A value that outgrows its description shows as unreadable.
// The variables of a recursive procedure are described as words too, since each call has its own.
#pragma once

#include "Emitter.h"

#include "llvm/ADT/SetVector.h"

namespace llvm {
class DIBuilder;
} // namespace llvm

namespace imp::native {

class DebugInfo {
public:
  DebugInfo(const CodeGenerator &generator, llvm::Module &module);
  ~DebugInfo();

  void beginFunction(Emitter &emit, core::Routine routine, ArrayRef<Stmt> statements);
  /// The code that follows belongs to this place, and begins with somewhere to stop.
  void at(Emitter &emit, SourceRange range);
  /// The code that follows only joins statements, so it belongs to no line.
  void between(Emitter &emit);
  /// The code that follows comes after the last statement.
  void atEnd(Emitter &emit);

  /// The variables that the present function shows.
  ArrayRef<VarId> variables() const { return shown.getArrayRef(); }
  void declare(Emitter &emit, VarId variable, Value *address);
  /// To follow each assignment.
  void show(Emitter &emit, VarId variable, Value *address);

private:
  struct Mirror {
    Value *pointer = nullptr; ///< An alloca: where the value is, or null if it does not fit there.
    Value *room = nullptr;    ///< Only a wide one has this.
  };
  bool isWide(VarId variable) const;
  llvm::DIType *typeOf(VarId variable);
  Mirror &mirrorOf(Emitter &emit, VarId variable);
  void setPosition(Emitter &emit, Position position);
  void stopAt(Emitter &emit, Position position);

  const core::Program &program;
  const SourceFile &source;
  const std::vector<bool> isCounter;
  std::unique_ptr<llvm::DIBuilder> builder;
  llvm::DIFile *file;
  llvm::DISubprogram *scope = nullptr;
  Value *marker = nullptr;
  uint32_t lastLine = 0;
  std::map<VarId, Mirror> mirrors;
  const core::Procedure *procedure = nullptr;
  llvm::SetVector<VarId> shown;
  /// How many of the function's variables have had each name.
  llvm::StringMap<unsigned> nameCounts;
};

} // namespace imp::native
