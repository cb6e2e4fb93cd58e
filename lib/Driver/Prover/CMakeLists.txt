imp_add_library(ProverCommands DEPENDS Driver Verify)
