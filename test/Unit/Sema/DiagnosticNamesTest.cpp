// Every name in the table has a row in the manual, and that row's example triggers it.
#include "../Parsed.h"

#include "imp/Sema/Specifications.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/MemoryBuffer.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

TEST(DiagnosticNames, EachIsDocumentedAndTriggered) {
  auto manual = llvm::MemoryBuffer::getFile(MANUAL);
  ASSERT_TRUE(manual);
  StringRef page = (*manual)->getBuffer();
  EXPECT_EQ(page.count("` | error |") + page.count("` | warning |"), std::size(diagnosticNames));
  for (StringRef name : diagnosticNames) {
    // | `name` | severity | meaning | `example` |
    StringRef row = page.split(("\n| `" + name + "` | ").str()).second.split("` |\n").first;
    llvm::SmallVector<StringRef> lines;
    row.rsplit("| `").second.split(lines, "⏎");
    if (name == "file-flag")
      continue; // It is the driver's, and Driver/file-flags.test has its example.
    Parsed parsed(llvm::join(lines, "\n"), {.coreOnly = row.contains("Under `--core`")});
    if (name == "nesting-limit")
      parsed = Parsed(std::string(maxNesting + 1, '('));
    if (parsed.program) {
      Meaning meaning{.intMode = IntMode::Checked};
      checkRunnable(*parsed.program, meaning, parsed.diagnostics);
      warnOfUnsetVariables(*parsed.program, {}, meaning, parsed.diagnostics);
      warnOfUntestedSpecifications(*parsed.program, parsed.diagnostics);
    }
    Severity severity = row.starts_with("error") ? Severity::Error : Severity::Warning;
    EXPECT_TRUE(llvm::any_of(
        parsed.diagnostics.all(),
        [&](const Diagnostic &each) { return each.name == name && each.severity == severity; }))
        << name.str() << '\n'
        << parsed.report();
  }
}

} // namespace
} // namespace imp::test
