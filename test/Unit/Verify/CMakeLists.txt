imp_add_unit_test(Verify ImpVerify ImpGenerator)
target_include_directories(VerifyTests PRIVATE ${PROJECT_SOURCE_DIR}/lib/Verify)
