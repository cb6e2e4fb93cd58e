#include "../Lowered.h"

#include "imp/Core/Effects.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

TEST(Effects, ListsVariablesButNotThoseOfSpecifications) {
  core::Program program = lowered("while a < b invariant c = 0 do if d = 0 then e := a fi od");
  auto names = [&](const llvm::SetVector<VarId> &variables) {
    std::string text;
    for (VarId variable : variables)
      text += program[variable].name;
    return text;
  };
  core::Effects effects = effectsOf(program.body);
  EXPECT_EQ(names(effects.read), "abd");
  EXPECT_EQ(names(effects.assigned), "e");
  EXPECT_EQ(names(effects.mentioned), "abde");
  EXPECT_TRUE(effects.hasLoop);
  EXPECT_FALSE(effects.readsInput || effects.prints || effects.mayFail || effects.usesGas);
}

TEST(Effects, SeesInputOutputFailureAndGas) {
  core::Effects effects =
      effectsOf(lowered("if read > 0 then print 1 else abort", {.countsGas = true}).body);
  EXPECT_TRUE(effects.readsInput && effects.prints && effects.mayFail && effects.usesGas);
  EXPECT_FALSE(effects.hasLoop);
}

} // namespace
} // namespace imp::test
