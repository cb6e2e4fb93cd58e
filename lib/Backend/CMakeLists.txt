imp_add_library(Backend DEPENDS CodeGen Summary
                LLVM bitwriter instcombine native orcjit passes scalaropts vectorize)
