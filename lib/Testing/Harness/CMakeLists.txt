imp_add_library(Testing DEPENDS Generator Backend)
