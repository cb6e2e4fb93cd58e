#include "imp/Platform/Child.h"

#include <gtest/gtest.h>

#include <csignal>
#include <unistd.h>

namespace imp {
namespace {

using End = ChildResult::End;

TEST(Child, GetsItsInputAndGivesItsStreams) {
  ChildResult cat = llvm::cantFail(runCommand({"cat", "-", "/no/such/file"}, "text", std::nullopt));
  EXPECT_TRUE(cat.exitedWith(1));
  EXPECT_EQ(cat.out, "text");
  EXPECT_TRUE(StringRef(cat.err).contains("/no/such/file"));
}

TEST(Child, TellsACrashFromEachLimit) {
  auto endOf = [](llvm::function_ref<int(const Streams &)> body, const ChildLimits &limits) {
    return llvm::cantFail(runChild(body, "", limits)).end;
  };
  auto spin = [](const Streams &) {
    while (getpid() > 0) {
    }
    return 0;
  };
  EXPECT_EQ(endOf([](const Streams &) { return raise(SIGSEGV); }, {60, 60, 60, 2048}),
            End::Signalled);
  EXPECT_EQ(endOf(spin, {0.01, 60, 60, 2048}), End::RunTimeout);
  EXPECT_EQ(endOf(spin, {0.01, 0.05, 60, 2048, [] { return false; }}), End::TotalTimeout);
  EXPECT_EQ(endOf([](const Streams &) { return pause(); }, {60, 60, 0.05, 2048}), End::WallTimeout);
}

TEST(Worker, SendsWholeTextsInOrder) {
  const std::string large(1 << 20, 'x');
  Worker worker = llvm::cantFail(Worker::start([&](Worker::Send send) {
    send(large);
    send("");
    send("last");
  }));
  EXPECT_TRUE(worker.receive() == large);
  EXPECT_EQ(worker.receive(), "");
  EXPECT_EQ(worker.receive(), "last");
  EXPECT_EQ(worker.receive(), std::nullopt);
}

TEST(Worker, IsNotWaitedForPastTheTime) {
  Worker worker = llvm::cantFail(Worker::start([](Worker::Send send) {
    send("alive");
    pause();
  }));
  EXPECT_EQ(worker.receive(), "alive");
  EXPECT_EQ(worker.receive(0.02), std::nullopt);
}

} // namespace
} // namespace imp
