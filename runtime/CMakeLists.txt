file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(ImpRuntime STATIC ${sources})
set_target_properties(ImpRuntime PROPERTIES
                      OUTPUT_NAME imp
                      POSITION_INDEPENDENT_CODE ON
                      ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/imp)
target_include_directories(ImpRuntime PUBLIC . include)
target_include_directories(ImpRuntime SYSTEM PUBLIC ${GMP_INCLUDE_DIR})
target_link_libraries(ImpRuntime PUBLIC ${GMP_ARCHIVE} -pthread)
# An exception from a host's callback crosses the runtime, which must clean up.
target_compile_options(ImpRuntime PRIVATE -fexceptions)

# `imp build` links this copy, so that executables need no GMP where they run.
configure_file(${GMP_ARCHIVE} ${PROJECT_BINARY_DIR}/lib/imp/libimpgmp.a COPYONLY)
configure_file(include/imp.h ${PROJECT_BINARY_DIR}/include/imp.h COPYONLY)
