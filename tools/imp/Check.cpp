#include "Command.h"

void imp::tool::defineCheck(Command &) {}
