# find_package(imp) defines the program imp::imp, the library imp::runtime, and imp_add_program.
cmake_policy(PUSH)
cmake_policy(VERSION 3.20)

if(NOT TARGET imp::imp)
  # The real path, since /lib may be a link to /usr/lib.
  get_filename_component(_imp_prefix "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
  get_filename_component(_imp_prefix "${_imp_prefix}/../../.." ABSOLUTE)
  add_executable(imp::imp IMPORTED)
  set_target_properties(imp::imp PROPERTIES IMPORTED_LOCATION "${_imp_prefix}/bin/imp")
  add_library(imp::runtime STATIC IMPORTED)
  set_target_properties(imp::runtime PROPERTIES
                        IMPORTED_LOCATION "${_imp_prefix}/lib/imp/libimp.a"
                        IMPORTED_LINK_INTERFACE_LANGUAGES C
                        INTERFACE_INCLUDE_DIRECTORIES "${_imp_prefix}/include")
  # Distributions build GMP's archive for executables only.
  set(_imp_type "$<TARGET_PROPERTY:TYPE>")
  set(_imp_shared "$<IN_LIST:${_imp_type},SHARED_LIBRARY$<SEMICOLON>MODULE_LIBRARY>")
  target_link_libraries(imp::runtime INTERFACE
                        "$<IF:${_imp_shared},gmp,${_imp_prefix}/lib/imp/libimpgmp.a>" -pthread)
  unset(_imp_prefix)
  unset(_imp_shared)
  unset(_imp_type)
endif()

# imp_add_program(target file.imp [ENTRY name] [OPTIONS flag...])
# Compiles the file into the target as the C function `name`, declared in "name.h". The name is
# the file's by default. Call it in the folder that defines the target.
function(imp_add_program target source)
  cmake_parse_arguments(PARSE_ARGV 2 ARG "" ENTRY OPTIONS)
  if(DEFINED ARG_UNPARSED_ARGUMENTS OR "ENTRY" IN_LIST ARG_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR "usage: imp_add_program(target file.imp [ENTRY name] [OPTIONS flag...])")
  endif()
  get_filename_component(source "${source}" ABSOLUTE)
  if(NOT DEFINED ARG_ENTRY)
    get_filename_component(ARG_ENTRY "${source}" NAME_WLE)
    string(MAKE_C_IDENTIFIER "${ARG_ENTRY}" ARG_ENTRY)
  endif()
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/imp-programs/${target}/$<CONFIG>")
  set(stem "${folder}/${ARG_ENTRY}")
  set(build imp::imp build "${source}" --entry=${ARG_ENTRY} ${ARG_OPTIONS})
  add_custom_command(OUTPUT "${stem}.o" "${stem}.h"
                     COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}"
                     COMMAND ${build} --emit=obj -o "${stem}.o"
                     COMMAND ${build} --emit=header -o "${stem}.h"
                     DEPENDS "${source}" "$<TARGET_FILE:imp::imp>"
                     COMMENT "Building IMP program ${ARG_ENTRY}" COMMAND_EXPAND_LISTS VERBATIM)
  target_sources(${target} PRIVATE "${stem}.o" "${stem}.h")
  target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${folder}>")
  # target_link_libraries would force one of its two signatures on the caller.
  set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES imp::runtime)
  set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_LIBRARIES imp::runtime)
endfunction()

cmake_policy(POP)
