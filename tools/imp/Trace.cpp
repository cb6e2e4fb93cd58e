#include "Command.h"

void imp::tool::defineTrace(Command &) {}
