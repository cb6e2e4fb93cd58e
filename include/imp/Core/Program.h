// Core: the one form that analysis, the transforms, code generation and the prover read.
//
// It is structured, like the source, but has no sugar and no flags of meaning. Gas is a statement,
// and each expression says how it overflows, rounds and reads. A program is a plain value: a pass
// changes it in place, and may copy any part.
#pragma once

#include "imp/Core/Expr.h"

#include <optional>
#include <variant>

namespace imp::core {

enum class Type : uint8_t { Integer, Word };

enum class Role : uint8_t {
  Code,      ///< Part of the state.
  Ghost,     ///< Free in specifications only.
  Bound,     ///< Of one quantifier.
  Old,       ///< The value that `original` has at the start.
  Temporary, ///< A pass's own.
  Scratch,   ///< A temporary whose value never matters at the head of a loop of the source.
};

struct Variable {
  std::string name;
  Type type = Type::Integer;
  Role role = Role::Code;
  /// It may have no value, so assignments record that it has one.
  bool isPartial = false;
  VarId original{};
};

struct Stmt;
using Block = std::vector<Stmt>;

/// Uses one unit of gas, or stops the run if there is none left.
struct Charge {};

struct Abort {};

struct Binding {
  VarId variable;
  Expr value; ///< An exact value goes to a Word only where it is known to fit.
};

/// Evaluates every value, then stores them all. With no bindings it is `skip`.
struct Assign {
  std::vector<Binding> bindings;
};

/// Stops the run unless the condition holds.
struct Test {
  Claim claim;
  Condition condition;
};

/// Evaluates every value, then writes texts[0], values[0], texts[1] and so on.
struct Print {
  std::vector<Expr> values;
  std::vector<std::string> texts;
};

struct Arm {
  Condition guard;
  Block body;
  SourceRange guardRange;
};

/// Runs the first arm whose guard holds, or else `otherwise`.
struct If {
  std::vector<Arm> arms;
  Block otherwise;
};

/// A claim about the state, which a run ignores.
struct Specification {
  Claim claim;
  Condition condition;
  SourceRange range;
  /// An assertion that is written to entail this one.
  std::optional<Condition> premise;
};

struct Measure {
  Expr value;
  SourceRange range;
};

/// `while guard do body`, after one more run of the body if it `startsInBody`.
struct Loop {
  Condition guard;
  Block body;
  SourceRange guardRange;
  bool startsInBody = false;
  /// The statement before it is an If that may take any number of its iterations at once.
  bool hasShortcut = false;
  /// The `while` at whose head the interpreter stands when this loop is about to test its guard.
  std::optional<StmtId> origin;
  std::vector<Specification> invariants;
  std::vector<Measure> measures;
};

enum class Builtin : uint8_t {
  GasLeft,    ///< One result: the gas that remains, or -1 where there is no bound.
  Charge,     ///< One argument: gas to use up, at most what remains.
  AllSet,     ///< One result: 1 if each argument has a value, else 0.
  Recurrence, ///< See runtime/Recurrence.h.
  Product,    ///< See runtime/Product.h.
};

/// A call of the runtime by a closed form. But for AllSet's arguments, the variables are Integers.
struct BuiltinCall {
  Builtin callee;
  std::vector<VarId> results;
  std::vector<VarId> arguments;
};

struct Stmt {
  std::variant<Charge, Abort, Assign, Test, Print, If, Loop, Specification, BuiltinCall> node;
  SourceRange range;
  /// A pass made it. That changes nothing of its meaning, only what is shown and optimised.
  bool isSynthetic = false;
  /// Its place in pre-order, once Program::number has run.
  uint32_t id = 0;

  template <class Kind>
  const Kind *as() const {
    return std::get_if<Kind>(&node);
  }
  template <class Kind>
  Kind *as() {
    return std::get_if<Kind>(&node);
  }
};

struct Program {
  /// Those of the source come first.
  std::vector<Variable> variables;
  /// It begins with the preconditions, and ends with the postconditions.
  Block body;
  /// What a test of the specifications takes each ghost to be, in order, where no input gives it.
  std::vector<Binding> ghostDefaults;

  const Variable &operator[](VarId id) const { return variables[indexOf(id)]; }
  VarId add(Variable variable) {
    variables.push_back(std::move(variable));
    return VarId(variables.size() - 1);
  }
  /// Gives each statement its id, and returns their count.
  uint32_t number();
};

} // namespace imp::core
