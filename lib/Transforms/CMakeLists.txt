imp_add_library(Transforms DEPENDS Analysis Runtime Summary)
