cmake_minimum_required(VERSION 3.20)
project(imp VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Exact compiler and prover for the IMP while-language")

option(IMP_WERROR "Treat warnings as errors" OFF)
option(IMP_PRECOMPILE_HEADERS "Build faster, at the price of hiding a missing #include" OFF)
option(IMP_BUILD_TESTS "Build the tests" ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_C_STANDARD 11)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Assertions stay on: a fault must stop the run rather than give a wrong answer.
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers -ffunction-sections
                    $<$<BOOL:${IMP_WERROR}>:-Werror>)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(Dependencies)
include(AddImp)

add_subdirectory(runtime)
add_subdirectory(lib)
add_subdirectory(tools)
if(IMP_BUILD_TESTS)
  add_subdirectory(test)
endif()
if(IMP_PRECOMPILE_HEADERS)
  include(PrecompiledHeaders)
endif()
