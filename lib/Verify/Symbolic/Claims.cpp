#include "Symbolic/Claims.h"

#include "imp/Core/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

std::optional<ObligationKind> obligationOf(Claim claim, bool endsIteration) {
  switch (claim) {
  case Claim::Assume:
  case Claim::Requires:
    return std::nullopt;
  case Claim::Assert:
    return ObligationKind::Assert;
  case Claim::Ensures:
    return ObligationKind::Ensures;
  case Claim::Assertion:
    return ObligationKind::Assertion;
  case Claim::Invariant:
    return endsIteration ? ObligationKind::InvariantPreserved : ObligationKind::InvariantEntry;
  case Claim::Decreases:
    return endsIteration ? ObligationKind::MeasureDecreases : ObligationKind::MeasureBounded;
  }
  llvm_unreachable("unknown claim");
}

static auto claims(Claim claim) {
  return [claim](const core::Stmt &stmt) {
    const auto *specification = stmt.as<core::Specification>();
    return specification && specification->claim == claim;
  };
}

ArrayRef<core::Stmt> preconditionsOf(const core::Program &program) {
  return ArrayRef(program.body).take_while(claims(Claim::Requires));
}

ArrayRef<core::Stmt> postconditionsOf(const core::Program &program) {
  auto last = llvm::find_if_not(llvm::reverse(program.body), claims(Claim::Ensures));
  return ArrayRef(program.body).take_back(last - program.body.rbegin());
}

void forEachSpecification(const core::Program &program,
                          llvm::function_ref<void(const core::Specification &)> visit) {
  for (const core::Procedure &procedure : program.procedures) {
    llvm::for_each(procedure.preconditions, visit);
    llvm::for_each(procedure.postconditions, visit);
  }
  core::walk(program, [&](const core::Stmt &stmt) {
    if (const auto *specification = stmt.as<core::Specification>())
      visit(*specification);
    else if (const auto *loop = stmt.as<core::Loop>())
      llvm::for_each(loop->invariants, visit);
  });
}

} // namespace imp::verify
