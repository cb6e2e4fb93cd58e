#include "Command.h"

void imp::tool::defineDerive(Command &) {}
