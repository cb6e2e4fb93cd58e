// Written entailments, `{P} |= {Q}`. Each is a claim about all states, so no run bears on it.
#pragma once

#include "Breakdown.h"
#include "Logic/Notation.h"

namespace imp::verify {

class Entailments {
public:
  Entailments(const Program &program, const core::Program &lowered, const Meaning &meaning,
              Terms &terms, Solver &solver);

  struct Refutation {
    SourceRange range;
    NamedState state;
    Breakdown breakdown;
  };
  /// Gives each open one this much processor time, and stops at the first that is false.
  std::optional<Refutation> decide(double seconds);

  bool areProved() const;
  std::vector<Obligation> obligations() const;
  std::vector<LabelledFormula> conditions(const SourceFile &source) const;

private:
  struct Task {
    const core::Specification *claim;
    Term failure;
    bool proved = false;
  };
  std::vector<VarId> freeVariablesOf(const core::Specification &claim) const;
  bool holdsWords(VarId variable) const;
  Term failureOf(const core::Specification &claim) const;
  std::optional<Refutation> confirm(const core::Specification &claim, const Model &model) const;

  const Program &program;
  const core::Program &lowered;
  Meaning meaning;
  Terms &terms;
  Solver &solver;
  /// By variable index.
  std::vector<Term> symbols;
  std::vector<Task> tasks;
};

} // namespace imp::verify
