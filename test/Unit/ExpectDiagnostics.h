// Checks each diagnostic of a text, with its place and its hint. All must be listed, so a cascade
// from an earlier error fails the test.
#pragma once

#include "Parsed.h"

#include <gtest/gtest.h>

namespace imp::test {

struct Case {
  const char *text;
  /// For each diagnostic in order, `LINE:COLUMN: ` and parts of what follows, split by ` ... `.
  std::vector<StringRef> wanted;
};

inline void expectDiagnostics(std::initializer_list<Case> cases, const ParseOptions &options = {}) {
  for (const Case &each : cases) {
    std::string report = Parsed(each.text, options).report();
    SCOPED_TRACE(each.text + ("\n" + report));
    llvm::SmallVector<StringRef> found;
    StringRef(report).split(found, "a.imp:", -1, false);
    EXPECT_EQ(found.size(), each.wanted.size());
    for (auto [got, wanted] : llvm::zip(found, each.wanted)) {
      llvm::SmallVector<StringRef> parts;
      wanted.split(parts, " ... ");
      EXPECT_TRUE(got.starts_with(parts.front())) << wanted.str();
      for (StringRef part : parts)
        EXPECT_TRUE(got.contains(part)) << wanted.str();
    }
    // The parser gives up at its 25th error, which may be any of these.
    std::string crowded;
    for (int i = 0; i < 24; ++i)
      crowded += "x := ;\n";
    EXPECT_FALSE(Parsed(crowded + each.text, options).program);
  }
}

} // namespace imp::test
