#include "Command.h"

void imp::tool::defineDifftest(Command &) {}
