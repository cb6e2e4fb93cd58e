# The options IMP_SANITIZE and IMP_FUZZ. docs/testing.md has the commands.
if(NOT IMP_SANITIZE AND NOT IMP_FUZZ)
  return()
endif()

add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                    -fno-omit-frame-pointer -g1)
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_link_options(-fsanitize=address,undefined)
# Optimising instrumented code takes longer than the tests that it would speed up.
set(CMAKE_C_FLAGS_RELEASE -O1)
set(CMAKE_CXX_FLAGS_RELEASE -O0)

if(IMP_FUZZ)
  if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    message(FATAL_ERROR "IMP_FUZZ needs Clang. On Debian, install clang-22 and "
                        "libclang-rt-22-dev, and configure with CC=clang-22 CXX=clang++-22.")
  endif()
  add_compile_options(-fsanitize=fuzzer-no-link)
  set(CMAKE_CXX_FLAGS_RELEASE -O1)
endif()

# Builds and runs the unit tests of the parts that need neither LLVM's code generators nor Z3.
function(imp_add_sanitized_check)
  set(commands)
  foreach(name Support Source AST Parse Format Sema Semantics Editor Runtime Testing)
    if(TARGET ${name}Tests)
      list(APPEND commands COMMAND ${name}Tests --gtest_brief=1)
    endif()
  endforeach()
  add_custom_target(check-sanitized ${commands} USES_TERMINAL)
endfunction()

if(IMP_SANITIZE AND IMP_BUILD_TESTS)
  cmake_language(DEFER CALL imp_add_sanitized_check)
endif()
