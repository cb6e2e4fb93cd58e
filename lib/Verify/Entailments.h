// Entailments between assertions. Each is a claim about all states, so no run bears on it.
#pragma once

#include "Breakdown.h"

namespace imp::verify {

class EntailmentProof {
public:
  EntailmentProof(const Subject &subject, const Entailment &entailment);

  /// Spends at most this much processor time, unless it is settled.
  void decide(double seconds);

  /// A state in which the premise holds and the conclusion does not.
  Term failure;
  EntailmentReport report;

private:
  Term holds(ExprId formula);
  void confirm(const Model &model);

  const Subject &subject;
  Entailment entailment;
  /// By the variable, and whether it is read under `old`.
  std::map<std::pair<VarId, bool>, InitialState::Entry> symbols;
  TermMap<Term> ranges;
};

} // namespace imp::verify
