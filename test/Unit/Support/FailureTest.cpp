#include "imp/Support/Failure.h"

#include <gtest/gtest.h>

namespace imp {
namespace {

TEST(Failure, IsReportedOnceWithItsExitCode) {
  std::string text;
  llvm::raw_string_ostream out(text);
  EXPECT_EQ(report(fail(ExitCode::Undecided, "no time"), out), ExitCode::Undecided);
  EXPECT_EQ(report(alreadyReported(ExitCode::BadInput), out), ExitCode::BadInput);
  EXPECT_EQ(report(llvm::Error::success(), out), ExitCode::Success);
  EXPECT_EQ(text, "imp: error: no time\n");
}

TEST(Failure, TakesAnyOtherErrorForAFault) {
  std::string text;
  llvm::raw_string_ostream out(text);
  EXPECT_EQ(report(llvm::createStringError("odd"), out), ExitCode::Fault);
  EXPECT_TRUE(text.starts_with("imp: internal error: odd\n"));
}

} // namespace
} // namespace imp
