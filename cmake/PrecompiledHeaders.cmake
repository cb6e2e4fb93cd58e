# Most of the time that a small file takes to compile, or to lint, goes to other people's headers.
# Each set below is compiled once, and shared by the targets that would read it.

# imp_precompile(Name HEADERS header... FOR target...)
function(imp_precompile name)
  cmake_parse_arguments(ARG "" "" "HEADERS;FOR" ${ARGN})
  file(CONFIGURE OUTPUT Empty.cpp CONTENT "")
  add_library(${name} OBJECT EXCLUDE_FROM_ALL ${PROJECT_BINARY_DIR}/Empty.cpp)
  target_include_directories(${name} SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS} ${GMP_INCLUDE_DIR})
  list(TRANSFORM ARG_HEADERS REPLACE ".+" "<\\0>")
  target_precompile_headers(${name} PRIVATE ${ARG_HEADERS})
  foreach(target ${ARG_FOR})
    target_precompile_headers(${target} REUSE_FROM ${name})
  endforeach()
endfunction()

set(common algorithm chrono functional map memory optional set string variant vector gmpxx.h
    llvm/ADT/ArrayRef.h llvm/ADT/DenseMap.h llvm/ADT/STLExtras.h llvm/ADT/StringExtras.h
    llvm/ADT/StringMap.h llvm/Support/Error.h llvm/Support/raw_ostream.h)
set(generators ImpBackend ImpCodeGen)
get_property(libraries GLOBAL PROPERTY IMP_LIBRARIES)
list(REMOVE_ITEM libraries ${generators})

imp_precompile(CommonHeaders HEADERS ${common} FOR ${libraries} imp imp-prover)
imp_precompile(IRHeaders HEADERS ${common} llvm/IR/IRBuilder.h llvm/IR/Module.h FOR ${generators})
if(IMP_BUILD_TESTS)
  get_property(tests GLOBAL PROPERTY IMP_UNIT_TESTS)
  imp_precompile(TestHeaders HEADERS ${common} gtest/gtest.h FOR ${tests})
  target_compile_options(TestHeaders PRIVATE -O0)
  target_link_libraries(TestHeaders PRIVATE GTest::gtest)
endif()
