#include "Command.h"

void imp::tool::defineFmt(Command &) {}
