imp_add_library(Editor DEPENDS Analysis Driver)
