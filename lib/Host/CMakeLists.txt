imp_add_library(Host DEPENDS Semantics Runtime)
