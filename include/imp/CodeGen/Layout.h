// Where each value lives. All of it is settled before any code is made, since the top level's frame
// cannot grow while code is running, and the JIT makes more code then.
#pragma once

#include "imp/Core/Program.h"

#include "llvm/ADT/StringMap.h"

namespace imp::native {

class Layout {
public:
  explicit Layout(const core::Program &program);

  /// Its index in the frame of its owner. At the top level that is its own number.
  uint32_t positionOf(VarId variable) const { return positions[indexOf(variable)]; }
  ArrayRef<VarId> variablesOf(ProcedureId procedure) const { return owned[indexOf(procedure)]; }
  uint32_t frameSize(ProcedureId procedure) const;

  // These are slots of the top level, which all frames use.
  /// Temporaries are consecutive. They also carry a call's arguments and what it gives back.
  uint32_t temporary(uint32_t depth) const { return positions.size() + depth; }
  uint32_t slotOfNumeral(StringRef hexDigits) const { return numerals.at(hexDigits); }
  uint32_t slotCount() const { return temporary(temporaryCount) + numerals.size(); }

private:
  std::vector<uint32_t> positions;
  std::vector<std::vector<VarId>> owned;
  uint32_t temporaryCount = 0;
  llvm::StringMap<uint32_t> numerals;
};

/// The bytes of each of an array's elements.
unsigned widthOf(const core::Variable &array);

} // namespace imp::native
