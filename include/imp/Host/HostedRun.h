// A run of the runtime inside imp. Inputs, streams and the final report go through the code
// that executables use, whichever engine computes, so all of them answer in the same words.
// If memory runs out, an integer outgrows the limit or a write fails inside the runtime, the
// process reports that and exits.
#pragma once

#include "imp/Host/Image.h"
#include "imp/Semantics/Interpreter.h"

#include <functional>

namespace imp {

class HostedRun : public Console {
public:
  HostedRun(const Program &program, const SourceFile &source, const ImageOptions &options);
  HostedRun(const HostedRun &) = delete;
  ~HostedRun() override;

  /// Takes an executable's arguments. Fails, having said why, if the run must not start.
  llvm::Error readArguments(ArrayRef<std::string> arguments);

  bool stopped() const { return run.stop != ImpRunning; }

  /// Copies a scalar from the runtime to an interpreter's state.
  void load(VarId variable, State &state);
  /// Both copy every variable that has a name. The first takes the choices too.
  Configuration loadAll();
  void storeAll(const Configuration &configuration);

  /// Answers the signal that set `run.pollIsDue`, at the head of `loop`.
  void poll(SourceRange loop, const Configuration &configuration);

  void stopAt(const Stop &stop);
  /// Prints the final state or the error.
  ExitCode report();

  std::variant<Integer, StopKind> read() override;
  void write(StringRef text) override;

  Image image;
  ImpRun run;
  /// Called after the report, where the process is about to exit.
  std::function<void()> beforeExit;

private:
  [[noreturn]] static void abandon(ImpRun *run);

  ImpArray *arrayIn(uint32_t slot);

  std::vector<bool> isExact;
};

} // namespace imp
