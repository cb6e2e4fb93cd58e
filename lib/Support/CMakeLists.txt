imp_add_library(Support LLVM support LINK ${GMPXX_ARCHIVE} ${GMP_ARCHIVE})
