// Functions in terms: the built-in ones, the user's, and those of which nothing is known.
//
// In the logic every function is total. Outside its domain it has some value of which nothing can
// be proved, and the program's obligations show that no claim looks there.
#pragma once

#include "Logic/Evaluator.h"

namespace imp::verify {

struct Function {
  enum class Kind : uint8_t {
    Unknown,
    Power,
    Factorial,
    Gcd,
    Macro,     ///< Stands for its body.
    Recursive, ///< Equals its body wherever that can be worked out in finitely many steps.
  };

  /// How a call is written. The array's lengths and the variables that a definition reads by itself
  /// are arguments here, but not there.
  struct Notation {
    ProcedureId procedure;
    bool isDefinition;
    std::vector<size_t> arguments;
    /// Each with the variable that it must be.
    std::vector<std::pair<size_t, VarId>> implicit;
    /// Each with the argument whose length it must be.
    std::vector<std::pair<size_t, size_t>> lengths;
  };

  /// The body applies the function itself to `arguments`, at least where `condition` holds.
  struct Recursion {
    Term condition;
    std::vector<Term> arguments;
  };

  Function(std::string name, uint32_t id, Term result)
      : name(std::move(name)), id(id), result(result) {}

  std::string name;
  uint32_t id;
  /// Some term of the sort of its values.
  Term result;
  Kind kind = Kind::Unknown;
  std::optional<Notation> notation;

  // These are over the parameters, which are ordinary symbols.
  std::vector<Term> parameters;
  Term body;
  /// Where a Recursive one is proved to end. Until there is such a proof, only evaluation reads the
  /// body.
  Term domain;
  /// Proved of the whole domain.
  std::vector<Term> lemmas;
  /// Proved to be well-founded on the domain.
  std::vector<Recursion> recursions;

  /// Only so that neither is worked out twice.
  mutable TermMap<Term> expansions;
  mutable std::map<std::vector<Datum>, std::optional<Datum>> values;
};

Term applyTo(const Function &function, ArrayRef<Term> arguments);
Term power(Term base, Term exponent);
Term factorial(Term a);
Term gcd(Term a, Term b);

/// Of a built-in function. Nothing outside its domain, or for a huge result.
std::optional<Integer> compute(Function::Kind kind, ArrayRef<Integer> arguments);

/// Terms over the function's parameters, with the arguments in their places. Those may be open.
std::vector<Term> atArguments(const Function &function, ArrayRef<Term> arguments,
                              ArrayRef<Term> terms);

/// With the body of each macro in place of its application.
Term expandMacros(Term term);

/// What its function's definition says of one application.
Term lawOf(Term application);

} // namespace imp::verify
