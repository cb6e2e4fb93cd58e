#include "Command.h"

void imp::tool::defineEval(Command &) {}
