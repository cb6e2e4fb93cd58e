// Core: the one form that analysis, the transforms, code generation and the prover read.
//
// It is structured, like the source, but has no sugar and no flags of meaning. Gas is a statement,
// and each expression says how it overflows, rounds and reads. A program is a plain value: a pass
// changes it in place, and may copy any part.
#pragma once

#include "imp/Core/Expr.h"

#include <map>
#include <optional>
#include <variant>

namespace imp::core {

enum class Type : uint8_t { Integer, Word };

enum class Role : uint8_t {
  Code,      ///< Part of the state.
  Local,     ///< Of a block or a procedure of the source.
  Ghost,     ///< Free in specifications only.
  Bound,     ///< Of one quantifier.
  Old,       ///< The value that `original` has when the program or its procedure starts.
  Temporary, ///< A pass's own.
  /// A temporary whose value never matters at the head of a loop that assigns it, nor once it has
  /// been an argument of a call.
  Scratch,
  Compound, ///< Has no value of its own: reading it evaluates its entry of Program::compounds.
};

struct Variable {
  std::string name;
  /// Of its value, or of each element.
  Type type = Type::Integer;
  Role role = Role::Code;
  /// It may have no value, so assignments record that it has one.
  bool isPartial = false;
  /// Also what a procedure's copy of a variable of the source stands for.
  std::optional<VarId> original;
  Shape shape;
  /// Each call of this procedure has its own. It starts as 0, unless it is a parameter.
  std::optional<ProcedureId> owner;
  /// The least and the greatest that its value or its elements can be, where that is known.
  std::optional<std::pair<int64_t, int64_t>> bounds;
};

struct Stmt;
using Block = std::vector<Stmt>;

/// Uses one unit of gas, or stops the run if there is none left.
struct Charge {};

struct Abort {};

/// Stops the run with an error.
struct Fail {
  enum class Reason : uint8_t { NoResult, TooDeep, Uncaught };
  Reason reason;
  Expr value; ///< Exact; the message of Uncaught shows it.
};

struct Binding {
  VarId variable;
  Expr value; ///< An exact value goes to a Word only where it is known to fit.
};

/// Evaluates every value, then stores them all. With no bindings it is `skip`.
struct Assign {
  std::vector<Binding> bindings;
};

/// Evaluates the indices of `element`, then `value`, and then checks the indices.
struct Store {
  Expr element; ///< Its root is an Element.
  Expr value;
  /// Nothing reads that element again before the innermost loop has ended.
  bool isFinal = false;

  VarId array() const { return element.root().variable; }
};

/// Stops the run unless the condition holds.
struct Test {
  Claim claim;
  Condition condition;
  /// It is sure to hold, and stands there only to tell range analysis.
  bool isKnown = false;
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
  /// Computes the temporaries that the condition reads, for what no expression can say.
  Block prelude;
};

struct Measure {
  Expr value;
  SourceRange range;
  Block prelude;
};

/// `while guard do body`, after one more run of the body if it `startsInBody`.
struct Loop {
  Condition guard;
  Block body;
  SourceRange guardRange;
  bool startsInBody = false;
  /// The statement before it is an If that may take any number of its iterations at once.
  bool hasShortcut = false;
  /// That shortcut knows every path through the body, so only short runs are left to the loop.
  bool isSummarised = false;
  /// The `while` at whose head the interpreter stands when this loop is about to test its guard.
  std::optional<StmtId> origin;
  std::vector<Specification> invariants;
  std::vector<Measure> measures;
  /// Runs before each test of the guard, and computes the temporaries that it reads.
  Block prelude;
};

enum class Label : uint32_t {};

/// Runs its body, unless an Exit with its label cuts that short.
struct Scope {
  Label label;
  Block body;
};

/// Goes on after the innermost Scope that has this label, in the same procedure.
struct Exit {
  Label label;
};

/// No variable that the callee may assign has another name there.
struct Call {
  ProcedureId callee;
  std::vector<Expr> arguments;
  /// An array is shared with the callee. A scalar is copied in, and then out like a result.
  std::vector<VarId> references;
  /// They are assigned however the call ends, even if it stops the run.
  std::vector<VarId> results;
};

enum class Builtin : uint8_t {
  // For closed forms.
  GasLeft,    ///< One result: the gas that remains, or -1 where there is no bound.
  Charge,     ///< One argument: gas to use up, at most what remains.
  AllSet,     ///< One result: 1 if each argument has a value, else 0.
  Recurrence, ///< See runtime/Recurrence.h.
  Product,    ///< See runtime/Product.h.
  // Each of these has an array as its one result.
  MakeArray,   ///< An empty one. It must precede any other use of an array that is no input.
  CreateArray, ///< Zeros, with the arguments as lengths. A total array takes none.
  CopyArray,
  MoveArray, ///< Also leaves its argument empty.
  // The rest.
  SameArrays,   ///< One result: 1 if its two arguments have the same contents, else 0.
  PrintArray,   ///< Writes its argument as a state shows it.
  ChooseNumber, ///< One result: the run's next choice.
  ChooseTruth,
};

/// A call of the runtime. But for AllSet's arguments, its scalars are Integers.
struct BuiltinCall {
  Builtin callee;
  std::vector<VarId> results;
  std::vector<VarId> arguments;
};

struct Stmt {
  std::variant<Charge, Abort, Fail, Assign, Store, Test, Print, If, Loop, Scope, Exit, Call,
               Specification, BuiltinCall>
      node;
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

struct Procedure {
  std::string name;
  SourceRange range;
  /// These match the lists of a Call.
  std::vector<VarId> parameters, references, results;
  /// It begins with the preconditions, and ends with the postconditions.
  Block body;
  /// A call of it may lead to a recursion.
  bool mayRecurse = false;
  // The rest is for the prover, whose `body` lacks the contract.
  ProcedureId source{};
  bool isDefinition = false;
  /// A call of it may end with the signal set.
  bool maySignal = false;
  std::vector<Specification> preconditions, postconditions;
  std::vector<Measure> measures;
};

struct Conditional {
  Condition guard;
  Expr ifTrue, ifFalse;
};

/// A call of a definition. It has no `results`.
struct Application {
  Call call;
  SourceRange range;
};

struct ArrayEquality {
  VarId left, right;
};

/// An array with these elements, in the order of rows, or else with zeros.
struct ArrayValue {
  std::vector<Expr> lengths, elements;
  SourceRange range;
};

struct Choice {};

/// An operand that no Node can express. Only a program for the prover has these, since no statement
/// can stand under a quantifier. In any other, statements compute a temporary.
using Compound = std::variant<Conditional, Application, ArrayEquality, ArrayValue, Choice>;

/// The top level, or a procedure.
using Routine = std::optional<ProcedureId>;

struct GhostDefault {
  VarId ghost;
  Expr value;
  Block prelude;
};

struct Program {
  /// Those of the source come first.
  std::vector<Variable> variables;
  /// It begins with the preconditions, and ends with the postconditions.
  Block body;
  std::vector<Procedure> procedures;
  /// What a test of the specifications takes each ghost to be, in order, where no input gives it.
  std::vector<GhostDefault> ghostDefaults;
  uint32_t labelCount = 0;
  std::map<VarId, Compound> compounds;
  /// It is 0 unless a `throw` or a `halt` is under way.
  std::optional<VarId> signal;

  const Variable &operator[](VarId id) const { return variables[indexOf(id)]; }
  Variable &operator[](VarId id) { return variables[indexOf(id)]; }
  const Procedure &operator[](ProcedureId id) const { return procedures[indexOf(id)]; }
  Procedure &operator[](ProcedureId id) { return procedures[indexOf(id)]; }

  VarId add(Variable variable) {
    variables.push_back(std::move(variable));
    return VarId(variables.size() - 1);
  }
  Label addLabel() { return Label(labelCount++); }
  /// Gives each statement its id, in the order of forEachRoutine.
  void number();
};

/// What a call takes.
std::vector<VarId> inputsOf(const Procedure &procedure);
/// What it gives: the scalars among `references`, then `results`.
std::vector<VarId> outputsOf(const Program &program, ArrayRef<VarId> references,
                             ArrayRef<VarId> results);

} // namespace imp::core
