imp_add_library(Analysis DEPENDS AST)
