# The installed tree and the Debian package. The folders are fixed, because imp finds its parts in
# ../lib/imp and nothing records the prefix. The build folder has the same layout.

include(CMakePackageConfigHelpers)
set(tree ${PROJECT_BINARY_DIR})
configure_file(impConfig.cmake ${tree}/lib/cmake/imp/impConfig.cmake COPYONLY)
write_basic_package_version_file(${tree}/lib/cmake/imp/impConfigVersion.cmake
                                 COMPATIBILITY SameMinorVersion)
configure_file(imp.pc.in ${tree}/lib/pkgconfig/imp.pc @ONLY)

add_custom_command(OUTPUT imp.1
                   COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/manual.sh $<TARGET_FILE:imp> imp.1
                   DEPENDS imp manual.sh VERBATIM)
add_custom_target(manual ALL DEPENDS imp.1)

set(documents share/doc/imp)
# The licences of the libraries that are linked in demand their notices. These come first, so
# that nothing is installed without them.
function(imp_install_notice library package)
  set(IMP_${library}_NOTICE /usr/share/doc/${package}/copyright
      CACHE FILEPATH "The licence notice of ${library}")
  set(notice ${IMP_${library}_NOTICE})
  install(CODE "if(NOT EXISTS [[${notice}]])
    message(FATAL_ERROR [[The licence notice of ${library} is not at ${notice}. ]]
                        [[Configure with -DIMP_${library}_NOTICE=FILE.]])
  endif()")
  # The notice may be a link to that of another package.
  get_filename_component(notice ${notice} REALPATH)
  install(FILES ${notice} DESTINATION ${documents}/third-party RENAME ${package})
endfunction()
imp_install_notice(GMP libgmp-dev)
imp_install_notice(LLVM llvm-${LLVM_VERSION_MAJOR}-dev)

install(TARGETS imp DESTINATION bin)
install(TARGETS imp-prover ImpRuntime DESTINATION lib/imp)
install(FILES ${tree}/lib/imp/libimpgmp.a DESTINATION lib/imp)
install(FILES ${tree}/include/imp.h DESTINATION include)
install(DIRECTORY ${tree}/lib/cmake ${tree}/lib/pkgconfig DESTINATION lib)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/imp.1 DESTINATION share/man/man1)
install(FILES imp.bash DESTINATION share/bash-completion/completions RENAME imp)
# Under /usr, Debian's zsh looks only in the second.
install(FILES imp.zsh DESTINATION share/zsh/site-functions RENAME _imp)
install(FILES imp.zsh DESTINATION share/zsh/vendor-completions RENAME _imp)

file(READ ../LICENSE IMP_LICENSE)
configure_file(copyright.in copyright @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/copyright DESTINATION ${documents})
install(FILES ../README.md ../LICENSE DESTINATION ${documents})
install(DIRECTORY ../docs ../examples DESTINATION ${documents})
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The imp authors" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION
    "imp runs programs on integers of any size, compiles them to native executables
and objects, shows their derivations, and proves their specifications.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE
    GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# `imp build` links through cc.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc | clang, libc6-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gdb, texlive-science")
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
