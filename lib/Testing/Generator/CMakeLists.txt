imp_add_library(Generator DEPENDS Format Parse Semantics)
