imp_add_library(Source DEPENDS Support)
