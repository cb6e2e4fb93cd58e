imp_add_library(ServerCommands DEPENDS Backend Editor LINK LLVMSupportLSP)
