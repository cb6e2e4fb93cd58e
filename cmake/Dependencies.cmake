# Finds every dependency, and names the Debian package of one that is missing.

function(imp_require found what package)
  if(NOT ${found})
    message(FATAL_ERROR "${what} was not found. On Debian, install the package ${package}.")
  endif()
endfunction()

find_package(ZLIB QUIET)
imp_require(ZLIB_FOUND "zlib" zlib1g-dev)
find_path(ZSTD_INCLUDE_DIR zstd.h)
imp_require(ZSTD_INCLUDE_DIR "zstd" libzstd-dev)

# LLVM's version file matches one release only, and the default one may be too old.
foreach(major 22 21 20 19)
  if(NOT LLVM_DIR AND EXISTS /usr/lib/llvm-${major}/lib/cmake/llvm/LLVMConfig.cmake)
    set(LLVM_DIR /usr/lib/llvm-${major}/lib/cmake/llvm CACHE PATH "LLVM's CMake folder" FORCE)
  endif()
endforeach()
find_package(LLVM CONFIG QUIET)
if(LLVM_FOUND AND LLVM_VERSION_MAJOR LESS 19)
  set(LLVM_FOUND FALSE)
  unset(LLVM_DIR CACHE)
endif()
imp_require(LLVM_FOUND "LLVM 19 or later" llvm-22-dev)

find_path(GMP_INCLUDE_DIR gmpxx.h)
find_library(GMP_ARCHIVE libgmp.a)
find_library(GMPXX_ARCHIVE libgmpxx.a)
imp_require(GMP_INCLUDE_DIR "GMP" libgmp-dev)
imp_require(GMP_ARCHIVE "GMP's static library" libgmp-dev)
imp_require(GMPXX_ARCHIVE "GMP's static C++ library" libgmp-dev)

find_path(Z3_INCLUDE_DIR z3++.h PATH_SUFFIXES z3)
find_library(Z3_LIBRARY z3)
imp_require(Z3_INCLUDE_DIR "Z3" libz3-dev)
imp_require(Z3_LIBRARY "Z3" libz3-dev)

if(IMP_BUILD_TESTS)
  find_package(GTest QUIET)
  imp_require(GTest_FOUND "GoogleTest" libgtest-dev)
  find_package(Python3 QUIET COMPONENTS Interpreter)
  imp_require(Python3_FOUND "Python 3" python3)
  find_file(IMP_LIT NAMES lit.py lit llvm-lit
            HINTS ${LLVM_TOOLS_BINARY_DIR}/../build/utils/lit ${LLVM_TOOLS_BINARY_DIR})
  imp_require(IMP_LIT "lit" llvm-${LLVM_VERSION_MAJOR}-tools)
endif()
