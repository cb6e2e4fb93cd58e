#include "Command.h"

void imp::tool::defineBuild(Command &) {}
