imp_add_library(Format DEPENDS AST)
