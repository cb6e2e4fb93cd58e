add_subdirectory(Unit)
configure_file(lit.site.cfg.py.in lit.site.cfg.py @ONLY)
configure_file(Unit/lit.site.cfg.py.in Unit/lit.site.cfg.py @ONLY)

# build/bin/imp-lit [OPTION...] build/test[/FOLDER] runs the tests, or some of them.
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/bin/imp-lit
     CONTENT "#!/bin/sh\nexec '${Python3_EXECUTABLE}' '${IMP_LIT}' \"$@\"\n"
     FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
                      WORLD_READ WORLD_EXECUTE)
add_custom_target(check COMMAND ${PROJECT_BINARY_DIR}/bin/imp-lit -sv ${CMAKE_CURRENT_BINARY_DIR}
                  USES_TERMINAL)
