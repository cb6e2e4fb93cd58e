// DWARF for general code. A debugger cannot follow an ImpValue to its cell, so each exact
// variable is mirrored, after every assignment, in a very wide integer that it can print.
#pragma once

#include "Emitter.h"

namespace llvm {
class DIBuilder;
} // namespace llvm

namespace imp::native {

class DebugInfo {
public:
  DebugInfo(const Lowering &lowering, llvm::Module &module);
  ~DebugInfo();

  void beginFunction(Emitter &emit, SourceRange range);
  /// The code that follows belongs to this place.
  void at(Emitter &emit, SourceRange range);
  /// The code that follows comes after the last statement.
  void atEnd(Emitter &emit);

  void declare(Emitter &emit, VarId variable, Value *address, Value *initial);
  /// To follow each assignment.
  void show(Emitter &emit, VarId variable, Value *value);

private:
  struct Mirror {
    Value *pointer; ///< An alloca: `room`, or null if the value does not fit there.
    Value *room;
  };
  Mirror &mirrorOf(Emitter &emit, VarId variable);
  void atPosition(Emitter &emit, Position position);

  const Lowering &lowering;
  std::unique_ptr<llvm::DIBuilder> builder;
  llvm::DIFile *file;
  llvm::DISubprogram *scope = nullptr;
  std::map<VarId, Mirror> mirrors;
};

} // namespace imp::native
