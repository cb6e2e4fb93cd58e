#include "imp/Driver/Driver.h"

#include <gtest/gtest.h>

namespace imp::driver {
namespace {

TEST(Driver, WritesToTheStreamsThatItIsGiven) {
  std::string output;
  std::string errors;
  auto run = [&](const std::vector<std::string> &words) {
    output = errors = "";
    llvm::raw_string_ostream out(output);
    llvm::raw_string_ostream err(errors);
    return runCommandLine({checkInfo, fmtInfo, evalInfo, deriveInfo, traceInfo}, words, {out, err});
  };
  EXPECT_EQ(run({"eval", "x * 7", "x=6"}), ExitCode::Success);
  EXPECT_EQ(output, "42\n");
  for (const char *command : {"fmt", "derive", "trace"}) {
    EXPECT_EQ(run({command, "-e", "x:=1"}), ExitCode::Success);
    EXPECT_TRUE(StringRef(output).contains("x := 1")) << output;
    EXPECT_EQ(errors, "");
  }
  EXPECT_EQ(run({"check", "-e", "x :="}), ExitCode::BadInput);
  EXPECT_TRUE(StringRef(errors).starts_with("<text>:1:")) << errors;
  EXPECT_EQ(output, "");
}

} // namespace
} // namespace imp::driver
