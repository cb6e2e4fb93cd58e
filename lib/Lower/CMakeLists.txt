imp_add_library(Lower DEPENDS Core Sema)
