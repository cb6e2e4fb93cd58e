// What --check-specs says before the run.
#include "Parsed.h"

#include "imp/Sema/Sema.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

TEST(Instrument, AsksOnlyForTheInputsThatAreNotGiven) {
  Parsed parsed("requires A < x and x < B  x := x + 1");
  if (!parsed.program)
    FAIL() << parsed.report();
  instrumentSpecifications(*parsed.program, parsed.diagnostics, {"x=1", "B=5"});
  ASSERT_EQ(parsed.diagnostics.all().size(), 1U);
  EXPECT_EQ(parsed.diagnostics.all().front().hint, "give it as an input, such as A=5");
}

} // namespace
} // namespace imp::test
