imp_add_library(Sema DEPENDS Parse)
