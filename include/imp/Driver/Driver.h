// The commands of imp, and choosing one from a command line.
//
// A program lists the commands that it links. They are in four libraries, by what they need:
// Common needs neither LLVM's back end nor Z3, Native needs the former and Prover the latter.
// Server is the language server.
#pragma once

#include "imp/Driver/Command.h"

namespace imp::driver {

struct CommandInfo {
  StringRef name;
  StringRef summary;
  StringRef synonyms; ///< What a user may type for it, for a hint.
  /// Null for a command that is left to imp-prover.
  void (*define)(Command &);
};

void defineCheck(Command &command);
void defineDerive(Command &command);
void defineEval(Command &command);
void defineFmt(Command &command);
void defineTrace(Command &command);
void defineWp(Command &command);
inline constexpr CommandInfo checkInfo{"check", "Report errors and warnings without running",
                                       "lint parse", defineCheck};
inline constexpr CommandInfo deriveInfo{"derive", "Show the big-step derivation of a run",
                                        "derivation explain tree", defineDerive};
inline constexpr CommandInfo evalInfo{"eval",
                                      "Give the value of an expression or the truth of a formula",
                                      "evaluate calc", defineEval};
inline constexpr CommandInfo fmtInfo{"fmt", "Print programs in one notation", "format indent",
                                     defineFmt};
inline constexpr CommandInfo traceInfo{"trace", "Show the small steps of a run", "step steps debug",
                                       defineTrace};
inline constexpr CommandInfo wpInfo{"wp",
                                    "Print the weakest precondition or the strongest postcondition",
                                    "weakest precondition sp wlp", defineWp};

void defineBuild(Command &command);
void defineDifftest(Command &command);
void defineRun(Command &command);
inline constexpr CommandInfo buildInfo{"build",
                                       "Compile a program to an executable, an object or LLVM IR",
                                       "compile make", defineBuild};
inline constexpr CommandInfo difftestInfo{
    "difftest", "Hold every engine against the reference interpreter", "fuzz", defineDifftest};
inline constexpr CommandInfo runInfo{"run", "Run a program and print its final state",
                                     "execute exec interpret", defineRun};

void defineLsp(Command &command);
inline constexpr CommandInfo lspInfo{"lsp", "Serve an editor, by the Language Server Protocol",
                                     "server language-server", defineLsp};

void defineDecide(Command &command);
void defineEquiv(Command &command);
void defineSymbolicTrace(Command &command);
void defineVerify(Command &command);
inline constexpr CommandInfo decideInfo{
    "decide", "Decide the formula on standard input, for 'imp eval'", "eval", defineDecide};
inline constexpr CommandInfo equivInfo{"equiv", "Prove or refute that two programs are equivalent",
                                       "equivalent compare", defineEquiv};
inline constexpr CommandInfo symbolicTraceInfo{
    "trace", "Show the paths through a program, for 'imp trace --symbolic'", "",
    defineSymbolicTrace};
inline constexpr CommandInfo verifyInfo{"verify", "Prove or refute a program's specification",
                                        "prove proof hoare", defineVerify};

/// Lists a command without linking it. Loading Z3 takes longer than a small program runs, so imp
/// replaces itself by imp-prover for the commands that need it.
constexpr CommandInfo inProver(CommandInfo info) {
  info.define = nullptr;
  return info;
}

/// Replaces this process by the prover, and returns only if that cannot start. `input`, if given,
/// becomes its standard input.
llvm::Error becomeProver(std::vector<std::string> words, std::optional<StringRef> input = {});

/// Runs the command that `words` name, and reports its failure.
ExitCode runCommandLine(ArrayRef<CommandInfo> commands, ArrayRef<std::string> words,
                        const Streams &io);

/// The same for a `main`. It also reports a failure to write `out`.
int runMain(ArrayRef<CommandInfo> commands, int argc, char **argv, llvm::raw_fd_ostream &out,
            llvm::raw_fd_ostream &err);

} // namespace imp::driver
