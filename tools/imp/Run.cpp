#include "Command.h"

void imp::tool::defineRun(Command &) {}
