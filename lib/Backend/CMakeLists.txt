imp_add_library(Backend DEPENDS CodeGen Lower
                LLVM bitwriter instcombine native orcjit passes scalaropts vectorize)
