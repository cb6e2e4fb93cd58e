// One verdict for all the conditions of a proof.
#pragma once

#include "imp/Hoare/Hoare.h"
#include "imp/Verify/Entailment.h"

namespace imp::test {

inline constexpr double seconds = 2;

inline Verdict decide(const Program &program, ArrayRef<Entailment> entailments,
                      const Meaning &meaning) {
  Verdict verdict = Verdict::Proved;
  for (const EntailmentReport &report :
       decideEntailments(program, entailments, meaning, Deadline(seconds)))
    if (verdict != Verdict::Refuted && report.verdict != Verdict::Proved)
      verdict = report.verdict;
  return verdict;
}

inline Verdict decide(const hoare::Proof &proof) {
  std::vector<Entailment> entailments;
  for (const hoare::Condition &condition : proof.conditions())
    if (!condition.isTrivial)
      entailments.push_back({condition.premise, condition.conclusion});
  return decide(proof.program, entailments, proof.options.meaning);
}

inline Verdict checkOutline(const Program &program, const Meaning &meaning) {
  Diagnostics diagnostics;
  auto proof = llvm::expectedToOptional(hoare::applyRules(program, {meaning}, diagnostics));
  return proof ? decide(*proof) : Verdict::Unknown;
}

} // namespace imp::test
