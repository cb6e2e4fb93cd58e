imp_add_library(Parse DEPENDS AST Lex)
