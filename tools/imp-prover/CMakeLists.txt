add_executable(imp-prover Main.cpp)
set_target_properties(imp-prover PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/imp)
target_link_libraries(imp-prover PRIVATE ImpProverCommands)
