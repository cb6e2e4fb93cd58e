#include "Command.h"

void imp::tool::defineVerify(Command &) {}
