// Work in a child process gives its whole reply, or none.
#include "Solver/Isolation.h"

#include <gtest/gtest.h>
#include <unistd.h>

namespace imp::verify {
namespace {

TEST(Isolation, CarriesEveryPartOfAReply) {
  Terms terms;
  Term x = terms.symbol("x");
  // The value is longer than a pipe holds.
  Reply sent{Outcome::Sat, {}, {3, 0}, {x + -1 <= x * x, terms.truth(true)}};
  sent.model[x.key()] = -(Integer(1) << 700000);
  std::optional<Reply> reply = runIsolated(terms, 10, Deadline(3600), [&] { return sent; });
  ASSERT_TRUE(reply);
  EXPECT_EQ(reply->outcome, sent.outcome);
  EXPECT_TRUE(reply->model == sent.model);
  EXPECT_EQ(reply->places, sent.places);
  EXPECT_TRUE(reply->formulas == sent.formulas);
}

TEST(Isolation, SurvivesWorkThatNeverEndsOrCrashes) {
  Terms terms;
  Deadline deadline(3600);
  EXPECT_FALSE(runIsolated(terms, 10, deadline, []() -> Reply { abort(); }));
  EXPECT_FALSE(runIsolated(terms, 0.02, deadline, []() -> Reply {
    for (;;)
      getpid();
  }));
  EXPECT_FALSE(runIsolated(terms, 10, Deadline(0.02), []() -> Reply {
    for (;;)
      pause();
  }));
}

} // namespace
} // namespace imp::verify
