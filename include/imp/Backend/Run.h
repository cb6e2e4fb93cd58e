// Running a program as `imp run` does.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Backend/Options.h"

#include <atomic>

namespace imp {

enum class Engine : uint8_t { Auto, Jit, Interpreter };

/// What a run did. It is plain data, so another process can watch it in shared memory.
struct RunStatistics {
  std::atomic<bool> started = false;   ///< The program has begun to run.
  std::atomic<bool> compiling = false; ///< The compiler is at work.
  // These are filled in when the run ends.
  uint64_t wordEntries = 0;   ///< Times that a loop went onto the word path.
  uint64_t wordExits = 0;     ///< Times that it left before its end.
  uint64_t wordReentries = 0; ///< Entries after the first such exit.
  uint64_t closedForms = 0;   ///< Loops that were compiled with a closed form.
  /// Of batches. Those on threads are among the others.
  uint64_t turnsInLanes = 0, turnsOneByOne = 0, turnsOnThreads = 0;
};

struct RunOptions {
  CompileOptions compile;
  Engine engine = Engine::Auto;
  /// What an executable would take: `x=5`, `--json`, `--state`.
  std::vector<std::string> arguments;
  /// Statements that Auto interprets in one run of a loop before it compiles the loop.
  uint64_t hotLoopWork = 10000;
  RunStatistics *statistics = nullptr;
};

/// Runs on the process's standard streams, reports as an executable does, and gives the exit
/// code. The compiler may still be at work on another thread, so the process must then end without
/// running destructors. With `--json` the report is one object:
///
///     {"status": "ok" | "stuck" | "limit" | "error", "state": {"x": "5"},
///      "output": "...",   if the program has a print
///      "gas": "3",        under showGas
///      "error": {"kind": K, "message": "...", "line": 1, "column": 9}}
///
/// docs/commands.md lists the kinds. Too-large and out-of-memory leave the state empty.
llvm::Expected<ExitCode> runProgram(const Program &program, const SourceFile &source,
                                    const RunOptions &options);

} // namespace imp
