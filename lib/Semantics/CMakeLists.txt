imp_add_library(Semantics DEPENDS Sema)
