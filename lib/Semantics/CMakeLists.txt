imp_add_library(Semantics DEPENDS Sema)

# Instrumented and not optimised, the frames of a million calls would take many gigabytes.
if(IMP_SANITIZE)
  file(GLOB recursive BigStep/*.cpp)
  set_source_files_properties(${recursive} PROPERTIES COMPILE_OPTIONS -O1 SKIP_PRECOMPILE_HEADERS ON)
endif()
