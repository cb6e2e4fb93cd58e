// imp equiv: imp declares the options, and imp-prover does the work.
#include "ProverOptions.h"

void imp::tool::defineEquiv(Command &command) {
  addEquivOptions(command);
  command.action = handOverToProver;
}
