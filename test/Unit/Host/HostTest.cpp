#include "imp/Host/HostedRun.h"
#include "imp/Sema/Sema.h"

#include <gtest/gtest.h>

namespace imp {
namespace {

struct Host : testing::Test {
  SourceFile source = llvm::cantFail(SourceFile::fromBytes("test.imp", "z := 1;\nb := z + a"));
  Diagnostics diagnostics;
  Program program = analyzeProgram(source, {}, diagnostics).value();
};

TEST_F(Host, ListsVariablesByNameWithTheirSlots) {
  Image image(program, source, {});
  std::string names;
  for (const ImpVariable &variable : image.variables) {
    std::string name = &image.strings[variable.name];
    EXPECT_EQ(program[VarId(variable.slot)].name, name);
    names += name;
  }
  EXPECT_EQ(names, "abz");
}

TEST_F(Host, StoresEachPlaceAndTextOnce) {
  Image image(program, source, {});
  uint32_t site = image.site({13, 14});
  EXPECT_EQ(image.site({13, 14}), site);
  EXPECT_NE(image.site({13, 18}), site);
  EXPECT_EQ(image.sites[site].line, 2U);
  EXPECT_EQ(image.sites[site].column, 6U);
  EXPECT_EQ(image.intern("text"), image.intern("text"));
}

TEST_F(Host, CopiesStatesOnBothSidesOfAWord) {
  HostedRun host(program, source, {});
  const Integer half = Integer(1) << 63;
  for (const State &state : {State{0, Integer(half - 1), half},
                             State{Integer(-half), Integer(-half - 1), Integer(half * half)}}) {
    host.storeAll({state});
    EXPECT_TRUE(host.loadAll().state == state);
  }
}

} // namespace
} // namespace imp
