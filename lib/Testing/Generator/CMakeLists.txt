imp_add_library(Generator DEPENDS Semantics)
