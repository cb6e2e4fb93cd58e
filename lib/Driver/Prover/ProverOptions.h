// The options of `imp verify` and `imp equiv`.
#pragma once

#include "imp/Driver/Loading.h"

namespace imp::driver {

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

} // namespace imp::driver
