# imp_add_library(Name [DEPENDS Other...] [LLVM component...] [LINK library...])
# Makes the library ImpName from every C++ file below the current folder.
function(imp_add_library name)
  cmake_parse_arguments(ARG "" "" "DEPENDS;LLVM;LINK" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(Imp${name} STATIC ${sources})
  target_include_directories(Imp${name} PUBLIC ${PROJECT_SOURCE_DIR}/include)
  target_include_directories(Imp${name} SYSTEM PUBLIC ${LLVM_INCLUDE_DIRS} ${GMP_INCLUDE_DIR})
  list(TRANSFORM ARG_DEPENDS PREPEND Imp)
  if(ARG_LLVM)
    llvm_map_components_to_libnames(llvm ${ARG_LLVM})
  endif()
  target_link_libraries(Imp${name} PUBLIC ${ARG_DEPENDS} ${llvm} ${ARG_LINK})
  set_property(GLOBAL APPEND PROPERTY IMP_LIBRARIES Imp${name})
endfunction()

# imp_add_unit_test(Name library...)
# Makes one GoogleTest program from the C++ files of the current folder; lit runs it.
function(imp_add_unit_test name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}Tests ${sources})
  set_target_properties(${name}Tests PROPERTIES
                        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/Unit/${name})
  # Test code is large and runs once, so optimising it costs more than it saves.
  target_compile_options(${name}Tests PRIVATE -O0)
  target_link_libraries(${name}Tests PRIVATE ${ARGN} GTest::gtest_main)
  set_property(GLOBAL APPEND PROPERTY IMP_UNIT_TESTS ${name}Tests)
endfunction()

# Adds each folder below the current one that has a CMakeLists.txt.
function(imp_add_subdirectories)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list ${lists})
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endfunction()

# LLVM's support library names Z3 for a solver API that imp never calls; linking it would
# make every start load Z3.
get_target_property(support_links LLVMSupport INTERFACE_LINK_LIBRARIES)
list(FILTER support_links EXCLUDE REGEX "z3")
set_target_properties(LLVMSupport PROPERTIES INTERFACE_LINK_LIBRARIES "${support_links}")
add_link_options(LINKER:--as-needed LINKER:--gc-sections)
