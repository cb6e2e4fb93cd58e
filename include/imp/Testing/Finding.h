// A disagreement: making it small, and writing it as a test.
#pragma once

#include "imp/Testing/Trial.h"

namespace imp::difftest {

struct Finding {
  std::string origin; ///< Where the test case came from.
  TestCase test;
  Budget budget;
  Trial trial;
  Verdict verdict;
};

/// The lines of a lit test before its program. A shrunk program begins with as many empty
/// lines, so that the places in its verdict hold in the test.
inline constexpr unsigned litHeaderLines = 4;

/// Edits the program and its inputs for as long as the engine goes wrong in the same way. The
/// number of tries is bounded, and slow ones count for more.
llvm::Error shrink(Finding &finding, Harness &harness, const LayoutOptions &layout);

/// A lit test that fails for as long as the engine has the fault.
std::string toLitTest(const Finding &finding, const HarnessOptions &options);

/// The flags of `imp run` that give `test` its meaning and inputs.
std::vector<std::string> flagsOf(const TestCase &test);

} // namespace imp::difftest
