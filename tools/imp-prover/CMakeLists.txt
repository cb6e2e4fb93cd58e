# The commands that need Z3. imp hands over to this program, so that imp never loads the solver.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(imp-prover ${sources} ../imp/ProverOptions.cpp)
set_target_properties(imp-prover PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/imp)
target_link_libraries(imp-prover PRIVATE ImpTool ImpVerify)
# This folder may be read before the one that defines imp.
cmake_language(DEFER DIRECTORY ${PROJECT_SOURCE_DIR} CALL add_dependencies imp imp-prover)
