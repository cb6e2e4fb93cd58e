// The verifier must name each way of breaking a sound program.
#include "../Lowered.h"

#include "imp/Core/Verifier.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

class Verifier : public testing::Test {
protected:
  core::Program program =
      lowered("x, y := x + 1, 2; while x < y do skip od", {{.intMode = IntMode::Checked}});
  std::vector<core::Binding> &bindings = program.body[0].as<core::Assign>()->bindings;
  core::Expr &sum = bindings[0].value;
};

TEST_F(Verifier, AcceptsWhatIsLowered) { EXPECT_EQ(findMalformation(program), ""); }

TEST_F(Verifier, FindsAMissingOperand) {
  sum.nodes.erase(sum.nodes.begin());
  EXPECT_EQ(findMalformation(program), "an operator lacks an operand");
}

TEST_F(Verifier, FindsAnUnknownVariable) {
  sum.nodes[0].variable = VarId(7);
  EXPECT_EQ(findMalformation(program), "a variable is not declared");
}

TEST_F(Verifier, FindsAClashOfTypes) {
  program.variables[1].type = core::Type::Integer;
  EXPECT_EQ(findMalformation(program), "a word is assigned to an integer");
}

TEST_F(Verifier, FindsARepeatedTarget) {
  bindings[1].variable = bindings[0].variable;
  EXPECT_EQ(findMalformation(program), "a variable is assigned twice at once");
}

TEST_F(Verifier, FindsALostShortcut) {
  program.body[1].as<core::Loop>()->hasShortcut = true;
  EXPECT_EQ(findMalformation(program), "a loop has lost its shortcut");
}

} // namespace
} // namespace imp::test
