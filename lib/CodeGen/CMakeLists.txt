imp_add_library(CodeGen DEPENDS Host Transforms LLVM core)
