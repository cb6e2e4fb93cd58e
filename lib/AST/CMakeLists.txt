imp_add_library(AST DEPENDS Source)
