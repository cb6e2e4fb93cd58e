imp_add_library(Syntax DEPENDS Support)
