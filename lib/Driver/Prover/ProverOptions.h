// The options of the commands that imp-prover carries out. Both programs declare them from here:
// imp to check the line and to show the help, the prover to use them.
#pragma once

#include "Prover.h"

#include "imp/Support/MeaningFlags.h"

namespace imp::tool {

struct ProverOptions {
  SourceOptions source;
  double timeout = defaultTimeout;
  bool json = false;
};

struct VerifyCommandOptions : ProverOptions {
  bool total = false;
  bool infer = false;
  bool emitSmt2 = false;
  std::string output = "-";
};

struct EquivCommandOptions : ProverOptions {
  std::optional<std::vector<std::string>> observe;
  bool ignoreState = false;
  bool usePreconditions = false;
};

VerifyCommandOptions &addVerifyOptions(Command &command);
EquivCommandOptions &addEquivOptions(Command &command);

/// This process's arguments, its own name first.
llvm::Expected<std::vector<std::string>> commandLine();

/// The text of each -e, where `options.text` has only the last.
llvm::Expected<std::vector<std::string>> allTexts(Command &command, SourceOptions &options);

} // namespace imp::tool
