imp_add_unit_test(Sema ImpFormat ImpSema)
target_compile_definitions(SemaTests PRIVATE MANUAL="${PROJECT_SOURCE_DIR}/docs/diagnostics.md")
