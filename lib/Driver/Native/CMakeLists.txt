imp_add_library(NativeCommands DEPENDS Backend Driver Testing)
