// A run of the runtime inside imp. Inputs, streams and the final report go through the code
// that executables use, whichever engine computes, so all of them answer in the same words.
#pragma once

#include "imp/Host/Image.h"
#include "imp/Semantics/Interpreter.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace imp {

class HostedRun : public Console {
public:
  HostedRun(const Program &program, const SourceFile &source, const ImageOptions &options);
  HostedRun(const HostedRun &) = delete;
  ~HostedRun() override;

  /// Takes an executable's arguments. Fails, having said why, if the run must not start.
  llvm::Error readArguments(ArrayRef<std::string> arguments);

  /// Runs `action`, in which the runtime may be used. If memory runs out, an integer outgrows
  /// the limit or a write fails, this returns at once, without running destructors, and
  /// `stopped` holds; the process should then end soon.
  void protect(llvm::function_ref<void()> action);
  bool stopped() const { return run.stop != ImpRunning; }

  /// Copies a variable between the runtime and an interpreter's state.
  void load(VarId variable, State &state);
  void store(VarId variable, const State &state);
  /// Likewise for every variable that has a name.
  State loadAll();
  void storeAll(const State &state);

  void stopAt(const Stop &stop);
  /// Prints the final state or the error.
  ExitCode report();

  std::variant<Integer, StopKind> read() override;
  void write(StringRef text) override;

  Image image;
  ImpRun run;

private:
  std::vector<bool> isHidden;
};

} // namespace imp
