// imp verify: imp declares the options, and imp-prover does the work.
#include "ProverOptions.h"

void imp::tool::defineVerify(Command &command) {
  addVerifyOptions(command);
  command.action = handOverToProver;
}
