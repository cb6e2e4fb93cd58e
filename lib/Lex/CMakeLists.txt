imp_add_library(Lex DEPENDS Source)
