imp_add_library(Generator DEPENDS Parse Semantics)
