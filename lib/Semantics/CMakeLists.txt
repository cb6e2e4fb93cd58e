imp_add_library(Semantics DEPENDS Syntax)
