# Two libraries, so that a property test can generate programs without linking LLVM's back end.
imp_add_subdirectories()
