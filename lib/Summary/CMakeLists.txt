imp_add_library(Summary DEPENDS Core)
