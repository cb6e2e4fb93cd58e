add_executable(imp Main.cpp)
target_link_libraries(imp PRIVATE ImpNativeCommands ImpServerCommands)
# Relocating LLVM's tables at each start would take longer than running a small program.
target_link_options(imp PRIVATE -no-pie -static-libstdc++ -static-libgcc)
add_dependencies(imp imp-prover)
