// The passes from Core to Core. Backend/Pipeline.cpp lists them in their order.
#pragma once

#include "imp/Core/Program.h"

namespace imp::transforms {

/// Makes a Test of each specification that has no quantifier, and assigns the Old variables.
void checkSpecifications(core::Program &program, DivMode divMode);

/// Leaves no specification, invariant, measure or prelude. The later passes need that.
void dropSpecifications(core::Program &program);

/// Computes each operator on numerals whose result is a word, and multiplies small powers out.
void foldConstants(core::Program &program);

/// Makes a loop of each procedure that ends by calling itself, and calls no other.
void loopTailCalls(core::Program &program, DivMode divMode);

/// Puts the body of each small procedure that makes no call in the place of its calls. Procedures
/// that are then never called are left empty.
void inlineCalls(core::Program &program, DivMode divMode);

/// Sets the `bounds` of each array whose elements all fit 32 bits or fewer.
void boundElements(core::Program &program);

struct ClosedFormOptions {
  Meaning meaning;
  bool countsGas = false;
  bool wantsRemarks = false;
  /// Jumps however few the iterations are. That is slower, but lets short tests reach every jump.
  bool eager = false;
};

struct ClosedForms {
  struct Remark {
    SourceRange loop;
    std::string text; ///< The summary in IMP notation, or the reason for none.
  };
  size_t count = 0;
  /// One for each loop, outer before inner.
  std::vector<Remark> remarks;
};

/// Gives each loop that has a summary a shortcut, which jumps over some of its iterations: usually
/// all or none. The loop takes whatever iterations remain.
ClosedForms addClosedForms(core::Program &program, const ClosedFormOptions &options);

} // namespace imp::transforms
