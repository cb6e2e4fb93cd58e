// A caller can bound what the interpreter does, whatever costs gas.
#include "Runs.h"

namespace imp::test {
namespace {

TEST(WorkLimit, CountsStatementsCallsAndElements) {
  auto stopOf = [](StringRef text) {
    Program program = parseOrDie(text);
    Configuration configuration;
    MemoryConsole console;
    std::optional<Stop> stop =
        interpret(program, program.body, configuration, console, {.workLimit = 100});
    return stop ? std::optional(stop->kind) : std::nullopt;
  };
  EXPECT_EQ(stopOf("a := new int[90]"), std::nullopt);
  for (const char *text :
       {"while true do skip", "a := new int[110]", "function f(n) = f(n); x := f(0)"})
    EXPECT_EQ(stopOf(text), StopKind::OutOfWork) << text;
}

} // namespace
} // namespace imp::test
