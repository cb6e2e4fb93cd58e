// A random program with its run, for the property tests. --gtest_repeat=N gives N sets of them.
#pragma once

#include "imp/Hoare/Hoare.h"
#include "imp/Semantics/Values.h"
#include "imp/Testing/Generator.h"

namespace imp::test {

class Subject {
public:
  /// Every other one has all of `features`, and the rest are of the core.
  Subject(uint64_t seed, uint64_t index, difftest::Features features);

  /// Small programs with every extension, and no loop, input or choice.
  static difftest::Features loopFree();

  /// That each variable of the code is as in `configuration`, one equation for each scalar.
  std::vector<ExprId> describe(const Configuration &configuration);
  ExprId all(ArrayRef<ExprId> parts);
  ExprId negation(ExprId formula);

  /// The value of a specification. Quantifiers range over the choices of the run and a few others.
  std::optional<Integer> valueOf(const Program &owner, ExprId expr, Configuration state) const;

  /// Nothing if the rules do not take the program.
  std::optional<hoare::Proof> prove(ExprId pre, ExprId post, hoare::Options options = {}) const;

  /// Whether the run has ended in a state, or with an error that a proof rules out.
  bool isDecided() const { return !stop || stop->kind < StopKind::NoInput; }
  bool failsAssumption() const {
    return stop && stop->kind == StopKind::FailedTest && stop->claim == Claim::Assume;
  }

  difftest::TestCase test;
  Program program;
  Configuration start, end;
  std::optional<Stop> stop;
  /// Some evaluation has met a limit of the interpreter.
  mutable bool isCutShort = false;

private:
  ExprId equation(const Expr &left, const Integer &value);
};

} // namespace imp::test
