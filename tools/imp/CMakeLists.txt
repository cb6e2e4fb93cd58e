# The shared parts of the command line are a library, so that the prover's program has them too.
set(shared Command.cpp Loading.cpp Process.cpp)
add_library(ImpTool STATIC ${shared})
target_include_directories(ImpTool PUBLIC .)
target_link_libraries(ImpTool PUBLIC ImpHost ImpParse PRIVATE CLI11::CLI11)
target_compile_definitions(ImpTool PRIVATE IMP_VERSION="${PROJECT_VERSION}")

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(REMOVE_ITEM sources ${shared})
get_property(libraries GLOBAL PROPERTY IMP_LIBRARIES)
list(REMOVE_ITEM libraries ImpVerify)
add_executable(imp ${sources})
target_link_libraries(imp PRIVATE ImpTool ${libraries})
# Relocating LLVM's tables at each start would take longer than running a small program.
target_link_options(imp PRIVATE -no-pie -static-libstdc++ -static-libgcc)
