imp_add_library(Verify DEPENDS Analysis Hoare Lower Parse Platform Semantics Summary LINK ${Z3_LIBRARY})
target_include_directories(ImpVerify PRIVATE .)
target_include_directories(ImpVerify SYSTEM PRIVATE ${Z3_INCLUDE_DIR})
