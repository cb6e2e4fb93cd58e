imp_add_library(CodeGen DEPENDS Analysis Host LLVM core)
