imp_add_library(Transforms DEPENDS Analysis Summary)
