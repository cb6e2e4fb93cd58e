imp_add_library(Hoare DEPENDS AST Summary)
target_include_directories(ImpHoare PRIVATE .)
