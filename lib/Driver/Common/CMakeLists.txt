imp_add_library(Driver DEPENDS Explain Format Host Parse Platform)
target_compile_definitions(ImpDriver PRIVATE IMP_VERSION="${PROJECT_VERSION}")
