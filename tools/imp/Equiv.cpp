#include "Command.h"

void imp::tool::defineEquiv(Command &) {}
