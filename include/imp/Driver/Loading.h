// What most commands begin with: the shared options, the program and its inputs.
#pragma once

#include "imp/Driver/Driver.h"
#include "imp/Parse/Parser.h"
#include "imp/Platform/Files.h"
#include "imp/Semantics/Interpreter.h"

namespace imp::driver {

/// Seconds for the solver, where --timeout is not given.
inline constexpr double defaultTimeout = 10;

struct SourceOptions {
  std::vector<std::string> choices;  ///< --choices and --seed, which go with the inputs.
  std::vector<std::string> operands; ///< Files, and inputs such as `x=5`.
  std::optional<std::string> text;   ///< From the last -e.
  std::vector<std::string> texts;    ///< From every -e.
  ParseOptions parse;
  bool checkSpecs = false;
  /// The procedure that is to be the program.
  std::optional<std::string> call;
  Meaning meaning;
  const Command *command = nullptr; ///< Whose options override those of a file.
};

/// Declares the operands, -e and the flags of notation.
void addSourceOptions(Command &command, SourceOptions &options, StringRef operandName,
                      StringRef operandHelp);

/// Declares --symbolic, --turns and --paths, which `imp trace` hands on to the prover.
void addSymbolicOptions(Command &command, bool &isSymbolic, uint64_t &turns, uint64_t &paths);
/// Declares --call.
void addCallOption(Command &command, SourceOptions &options);
/// Declares --bodies, --for and --core.
void addNotationOptions(Command &command, ParseOptions &options);

/// Declares --int, --div, --strict, --no-newline and the limits.
void addMeaningOptions(Command &command, Meaning &meaning);

/// Sets in `options` the flags of the file's `// imp:` comments.
void applyFileFlags(const SourceFile &source, SourceOptions &options, Diagnostics &diagnostics);

/// Does that, and then reads the file.
std::optional<Program> analyzeFile(const SourceFile &source, SourceOptions &options,
                                   Diagnostics &diagnostics);

struct Operands {
  std::vector<std::string> files;
  std::vector<std::string> inputs;
};

/// An operand such as `x=5` is an input, unless a file has that name.
Operands splitOperands(const SourceOptions &options);

/// The text of -e, or else the one file among the operands.
llvm::Expected<SourceFile> loadOnlySource(const SourceOptions &options);

/// Visits the text of -e and each file, reports each failure, and gives the worst exit code.
llvm::Expected<ExitCode> forEachSource(const std::optional<std::string> &text,
                                       ArrayRef<std::string> files, const Streams &io,
                                       llvm::function_ref<llvm::Error(const SourceFile &)> visit);

/// Writes the file whole or not at all; `-` is standard output.
llvm::Error writeOutput(StringRef path, StringRef contents, const Streams &io,
                        FileKind kind = FileKind::Data);

struct LoadedProgram {
  SourceFile source;
  Program program;
};

using ProgramCheck = void (*)(const Program &, const Meaning &, Diagnostics &);

/// Parses `source`, checks that it can run or else applies `check`, and prints the diagnostics.
/// `options` gets the file's own flags.
llvm::Expected<LoadedProgram> loadProgram(llvm::Expected<SourceFile> source, SourceOptions &options,
                                          const Streams &io, ProgramCheck check = nullptr);

/// Declares --choices and --seed, which are added to `arguments` as a run takes them.
void addChoiceOptions(Command &command, std::vector<std::string> &arguments);

/// Reads `x=5` inputs and the choices, with the errors and warnings of `imp run`. An input that the
/// program never mentions is added to it as a variable.
llvm::Expected<Configuration> loadInputs(Program &program, const SourceFile &source,
                                         ArrayRef<std::string> inputs, const Meaning &meaning);

/// A console that reads standard input as `imp run` does, and collects what is printed.
class StandardInputConsole : public MemoryConsole {
public:
  /// `out` is flushed before each read.
  explicit StandardInputConsole(llvm::raw_ostream &out) : out(out) {}
  std::variant<Integer, StopKind> read() override;

private:
  llvm::raw_ostream &out;
};

/// Prints why a run stopped, and its state, in the words of `imp run`, and gives the exit code.
ExitCode reportStop(const Program &program, const SourceFile &source, const Stop &stop,
                    const Configuration &configuration, const InterpreterOptions &options,
                    const Streams &io);

} // namespace imp::driver
