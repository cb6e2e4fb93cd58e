// A program with all that the prover derives from it once.
#pragma once

#include "Definitions.h"

#include "imp/Lower/Lower.h"

namespace imp::verify {

class Subject {
public:
  /// With an `entry`, the source is what programCalling gave for that.
  Subject(const Program &source, const Meaning &meaning, Terms &terms, Solver &solver,
          core::Routine entry = {});
  /// For a comparison, which ignores the specifications of procedures and needs closed loops. Each
  /// procedure of the `schema` may use all the variables of the state.
  Subject(const Program &source, const Meaning &meaning, Terms &terms, Solver &solver,
          ArrayRef<std::string> schema);
  Subject(const Subject &) = delete;

  struct Formula {
    Lowered program;
    core::Condition condition;
  };
  /// `program` is the source, or a copy with more expressions and variables.
  Formula lower(const Program &program, ExprId formula, FormulaPlace place) const;

  const Program &source;
  const Meaning meaning;
  Terms &terms;
  Solver &solver;
  Lowered lowered;

private:
  Subject(const Program &source, const Meaning &meaning, Terms &terms, Solver &solver,
          core::Program program);

  Definitions definitions;
};

} // namespace imp::verify
