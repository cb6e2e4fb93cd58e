imp_add_library(Backend DEPENDS CodeGen Lower Platform
                LLVM bitwriter instcombine native orcjit passes scalaropts vectorize)
