// The abstract syntax that every notation is read into.
//
// Whatever may be long is a list: a sequence, a chain of operators, the arms of an else-if.
// The depth of the tree is therefore bounded by the nesting limit, and a consumer may recurse
// into children as long as it loops over lists. The price is that the rules' binary nodes are
// implicit: `a + b - c` is one node that stands for `(a + b) - c`.
//
// Nodes are only ever appended, and references to them stay valid. They may be shared.
//
// The parser gives each name its range only; Sema then fills in every VarId, ProcedureId and Shape,
// and the table of variables. A tree has Invalid nodes only if an error was reported, and then goes
// no further.
#pragma once

#include "imp/AST/Operators.h"
#include "imp/Source/SourceFile.h"
#include "imp/Support/Ids.h"

#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Allocator.h"

#include <deque>
#include <optional>
#include <variant>

namespace imp {

enum class ExprId : uint32_t {};

enum class Role : uint8_t {
  Code,  ///< Mentioned or declared by the code, so part of the state.
  Local, ///< Of one block, handler, loop or procedure; distinct from every other of its name.
  Ghost, ///< Free in specifications only, as X in `{x = X}`.
  Bound, ///< Of one quantifier; distinct from every other variable of its name.
};

/// What Sema has found out about a variable.
struct Variable {
  std::string name;
  Role role = Role::Code;
  bool declared = false;
  bool assigned = false;
  /// The first place where code reads it.
  std::optional<SourceRange> firstRead;
  Shape shape;
  /// For a Local or a Bound inside a procedure: the innermost one. Each call has its own.
  std::optional<ProcedureId> owner;
};

enum class ExprKind : uint8_t {
  Numeral,    ///< Program::valueOf gives its value, which may be negative.
  Variable,   ///< `variable`
  Old,        ///< `variable` in the initial state; in specifications only.
  Read,       ///< The next integer of standard input.
  Negate,     ///< `first`
  Arithmetic, ///< `first`, then `links` of one precedence, grouped to the left.
  True,
  False,
  Compare, ///< `first` and exactly one link. `=` and `!=` take any two of one shape.
  Not,     ///< `first`
  Logic,   ///< `first`, then `links` of one operator; `->` groups to the right, the rest left.
  Forall,  ///< `variable`, `first`
  Exists,  ///< `variable`, `first`
  // Beyond the core. A chain of `^` has one link, and `min(a, b, c)` is a chain too.
  Abs,         ///< `first`
  Factorial,   ///< `first`
  Conditional, ///< `operands` are the guard and two scalars, of which one is evaluated.
  /// `variable` at `operands`, one for each dimension. They are all evaluated, then all checked.
  Element,
  Length,   ///< Of `variable`, or of its row at `operands`, which are checked likewise.
  NewArray, ///< Zeros or `false`, with `operands` as its lengths. The parser gives its `shape`.
  List,     ///< An array of `operands`: scalars, or Lists of equal lengths.
  /// Of `callee`, with an operand for each parameter. The parser reads every `f(...)` so, and Sema
  /// makes a built-in function (`len`, `length` and `nondet` too) of one that names no procedure.
  /// Sema also makes a Call of a Variable that names a function with no parameters, as `big`.
  Call,
  Choice,  ///< The run's next choice: an integer or a truth value, as `shape` says.
  Invalid, ///< Text with an error. The operands of `links` are what could be read of it.
};

struct ExprForm {
  /// Its syntax alone makes it a truth value.
  bool isFormula = false;
  bool hasFirst = false;
  bool hasVariable = false;
};

constexpr ExprForm formOf(ExprKind kind) {
  using enum ExprKind;
  // clang-format off
  switch (kind) {
  case Numeral: case Read: case Invalid:
  case Conditional: case NewArray: case List:
  case Call: case Choice:                             return {};
  case Variable: case Old: case Element: case Length: return {.hasVariable = true};
  case Negate: case Arithmetic:
  case Abs: case Factorial:                           return {.hasFirst = true};
  case True: case False:                              return {.isFormula = true};
  case Compare: case Not: case Logic:                 return {.isFormula = true, .hasFirst = true};
  case Forall: case Exists:                           return {true, true, true};
  }
  // clang-format on
  llvm_unreachable("unknown expression");
}

/// The kind of a chain of such operators.
inline ExprKind chainOf(BinaryOp op) {
  return std::visit(Overloaded{[](ArithmeticOp) { return ExprKind::Arithmetic; },
                               [](Comparison) { return ExprKind::Compare; },
                               [](Connective) { return ExprKind::Logic; }},
                    op.value);
}

/// An operator and the operand to its right.
struct Link {
  BinaryOp op;
  ExprId operand;
  SourceRange opRange;
};

struct Expr {
  ExprKind kind;
  /// For Negate, Not and the quantifiers it begins at the operator.
  SourceRange range;
  ExprId first{};
  VarId variable{};
  uint32_t numeral = 0;
  ArrayRef<Link> links;
  SourceRange nameRange; ///< Of `variable` or `callee`.
  ArrayRef<ExprId> operands;
  ProcedureId callee{};
  /// An Element or a Length of the array as it was at first, as for Old.
  bool isOld = false;
  Shape shape;

  /// Whether it gives one truth value.
  bool isFormula() const { return formOf(kind).isFormula || shape == Shape{.isTruth = true}; }
  bool hasFirst() const { return formOf(kind).hasFirst; }
  bool hasVariable() const { return formOf(kind).hasVariable; }
  bool isQuantifier() const { return kind == ExprKind::Forall || kind == ExprKind::Exists; }
};

struct Clause {
  Claim claim;
  ExprId expr; ///< A formula, or the measure of Decreases.
  SourceRange range;
  /// The assertion that is written to entail this one, as P in `{P} |= {Q}`.
  std::optional<ExprId> premise;
  /// Written `{⇓ Q}` or `[Q]`, which asks for total correctness.
  bool isTotal = false;
};

/// A name where it is declared.
struct Declared {
  VarId variable{};
  SourceRange range;
  /// As written, if it is; `isTotal` is left to inference. `int a[n]` is `int[] a := new int[n]`.
  std::optional<Shape> type;
  /// In a Block or a For, the name means this variable at `range`, which is also the target of its
  /// initialiser, and from this offset on, which is past the initialiser.
  uint32_t visibleFrom = 0;
};

struct Skip {};
struct Abort {};
/// Text with an error.
struct Invalid {};

struct Binding {
  VarId variable;
  ExprId value;
  SourceRange nameRange;
  /// Where the target is an element: an Element of `variable`.
  std::optional<ExprId> element;
};

/// Evaluates the indices of every target, then every value, each from the left. Then it checks the
/// indices, and stores the values from the left. Whole variables among the targets are distinct,
/// and none is also indexed. `read x`, `x += a`, `x++` and `havoc x` are assignments too.
/// The two Elements of `a[i] += e` share their operands, which have no effects.
struct Assign {
  ArrayRef<Binding> bindings;
};

struct Test {
  Claim claim;
  ExprId condition;
};

/// Two or more statements, standing for `S1; (S2; ...)`.
struct Sequence {
  ArrayRef<StmtId> items;
};

struct Arm {
  ExprId guard;
  StmtId body;
};

/// One or more arms, standing for `if b1 then S1 else (if b2 then S2 else ...)`.
struct If {
  ArrayRef<Arm> arms;
  StmtId otherwise;      ///< A Skip where the source has no `else`.
  bool isChoice = false; ///< Written `S1 [] S2 [] S3`; every guard is a Choice.
};

struct While {
  ExprId guard;
  StmtId body;
  ArrayRef<Clause> clauses; ///< Invariant and Decreases.
  /// Of a For: runs after the body, also after `continue`.
  std::optional<StmtId> step;
};

/// `repeat S until b`, standing for `S; while not b do S`, or `do S while b`. Both share the one S,
/// so a walk that visits `body` and `loop` takes time exponential in the nesting. A jump in the
/// first S belongs to the loop too.
struct Repeat {
  StmtId body;
  StmtId loop;            ///< The While.
  bool isDoWhile = false; ///< Then the loop's guard is b as written, and else a Not.
};

struct PrintItem {
  std::optional<ExprId> value;
  StringRef text; ///< With escapes resolved; used where there is no value.
};

/// Evaluates every item before it writes any.
struct Print {
  ArrayRef<PrintItem> items;
};

/// Runs `start`, then `loop`. A counting loop begins with one assignment, which sets its counter
/// and then, unless the bound is a numeral, a hidden variable to that.
/// In `start`, the guard and the step, an empty `nameRange` names the hidden variable.
struct For {
  enum class Form : uint8_t {
    General, ///< `for (S1; b; S2)`; a missing part is a Skip or True.
    /// The guard is `i <= B` (upto), `i < B` (..<), `i >= B` (downto) or `i > B` (a `range` with a
    /// negative step), and the step is `i := i + c` or `i := i - c` for a positive numeral.
    Counting,
    CountingTo, ///< The same, written with `to` or `..`, so that --for chose `<=` or `<`.
    Times,      ///< `h := n; while h > 0 do (S; h := h - 1)`, where h is the hidden variable.
  };
  StmtId start;
  StmtId loop;              ///< A While with a step.
  ArrayRef<VarId> locals;   ///< Hidden ones, and any that its head declares; as for a Block.
  ArrayRef<Declared> names; ///< What its head declares.
  Form form = Form::General;
};

/// Sets its locals to 0, `false` or the empty array, at no cost, and runs its body. An
/// initialiser is an assignment in the body.
struct Block {
  StmtId body;
  ArrayRef<VarId> locals;           ///< Sema fills it in.
  ArrayRef<Declared> names;         ///< In source order.
  ArrayRef<ProcedureId> procedures; ///< Defined here, and visible in all of it.
};

/// A call whose value, if it has one, is not used; or `u, v := m(a)`, which costs one gas more.
/// The targets are distinct whole variables, one for each result; their `value` is `call`.
struct Invoke {
  ExprId call;
  ArrayRef<Binding> targets;
};

/// Evaluates its values, assigns them to the procedure's results, and leaves it. There is one for
/// each result, or none. The parser makes one in a procedure only, and Sema checks the count.
struct Return {
  ArrayRef<ExprId> values;
};

/// The parser sees to it that a Break or a Continue is in a loop of its own procedure.
struct Jump {
  enum class Kind : uint8_t { Break, Continue, Halt };
  Kind kind;
};

struct Throw {
  std::optional<ExprId> value; ///< An integer; 0 where there is none.
};

struct Try {
  StmtId body;
  StmtId handler;
  /// The handler's Local, which is given what was thrown. Empty where it names none.
  SourceRange nameRange;
  std::optional<VarId> caught;
};

struct Stmt {
  std::variant<Skip, Abort, Assign, Test, Sequence, If, While, Repeat, Print, For, Block, Invoke,
               Return, Jump, Throw, Try, Invalid>
      node;
  SourceRange range;
  /// Hoare assertions that hold before and after it.
  ArrayRef<Clause> before;
  ArrayRef<Clause> after;

  template <class Node>
  const Node *as() const {
    return std::get_if<Node>(&node);
  }
};

struct Parameter {
  enum class Mode : uint8_t {
    Value,
    /// Its argument is a variable or an element, which is copied in after all arguments have been
    /// evaluated, and copied back however the call ends. If the run stops, an element is not.
    /// An array is always passed so, and one that is no variable is a value of its own.
    Reference,
    /// Starts as 0. It is copied to its argument, a variable or an element, on return only.
    Result,
  };
  VarId variable;
  Mode mode = Mode::Value; ///< The parser gives what is written; Sema sees to arrays.
  SourceRange nameRange;
  std::optional<Shape> type; ///< As for a Declared.
};

/// A call evaluates its arguments, or their indices, from the left, and checks those indices. It
/// then costs one gas, is held against --max-depth, and runs the body. Sema sees to it that no
/// variable which the call may assign has two names in it.
struct Procedure {
  std::string name;
  SourceRange range, nameRange;
  std::vector<Parameter> parameters;
  /// The Locals that hold what a call gives. They start as 0. `result` reads the only one.
  std::vector<VarId> results;
  /// Its results have no names, so a call that ends without a value in `return` gives none.
  bool needsReturn = false;
  /// A pure definition, whose body is one Return. Nothing in a call of it costs gas, and in a
  /// specification it computes over Z.
  bool isDefinition = false;
  StmtId body{};
  /// Requires, Ensures and Decreases. There `old` is the state in which the call began.
  std::vector<Clause> contract;
  /// Every variable whose owner it is.
  std::vector<VarId> variables;
  /// One for each result, from which Sema makes `results`. The range is empty under `needsReturn`.
  /// That of a Pascal function is `nameRange`: there `f` is the result, and `f(...)` a call.
  std::vector<Declared> resultNames;
  std::vector<SourceRange> globals; ///< The names in its `global x, y`, which hold in all its body.
  bool isNested = false; ///< Some Block lists it. Its own declarations make its body a Block.
};

/// `int x, y` at the top level. An initialiser is an assignment in the body.
struct Declaration {
  using Name = Declared;
  /// What `main` declares is part of the state, but no global of other procedures. A name that the
  /// top level declares too is left to a Block round main's statements.
  enum class Place : uint8_t { TopLevel, MainParameters, MainBody };
  SourceRange range;
  std::vector<Name> names;
  Place place = Place::TopLevel;
};

/// `program name(parameters)`
struct Heading {
  SourceRange range;
  std::vector<SourceRange> parameters; ///< Every word in the brackets.
};

/// What the formatter needs beside the tree. Each list is in source order.
struct Trivia {
  std::vector<SourceRange> comments;
  /// The offsets of the `else`, `elif` and `until` that end a body, and the `do` that ends clauses.
  std::vector<uint32_t> dividers;
  /// The offsets of the words that close conditionals.
  std::vector<uint32_t> closers;
};

/// Owns the lists and texts that nodes point to.
class Arena {
public:
  template <class T>
  ArrayRef<T> keep(ArrayRef<T> items) {
    return items.empty() ? ArrayRef<T>() : ArrayRef<T>(items.copy(*memory));
  }
  StringRef keep(StringRef text) { return text.copy(*memory); }

  /// For a kept list that no copy of the program shares yet.
  template <class T>
  static llvm::MutableArrayRef<T> edit(ArrayRef<T> kept) {
    return {const_cast<T *>(kept.data()), kept.size()};
  }

private:
  /// Shared, so that a copy of a program can be extended on its own.
  std::shared_ptr<llvm::BumpPtrAllocator> memory = std::make_shared<llvm::BumpPtrAllocator>();
};

class Program : public Arena {
public:
  const Expr &operator[](ExprId id) const { return exprs[indexOf(id)]; }
  const Stmt &operator[](StmtId id) const { return stmts[indexOf(id)]; }
  const Variable &operator[](VarId id) const { return vars[indexOf(id)]; }
  Expr &operator[](ExprId id) { return exprs[indexOf(id)]; }
  Stmt &operator[](StmtId id) { return stmts[indexOf(id)]; }
  Variable &operator[](VarId id) { return vars[indexOf(id)]; }
  const Procedure &operator[](ProcedureId id) const { return procedures[indexOf(id)]; }
  Procedure &operator[](ProcedureId id) { return procedures[indexOf(id)]; }
  const Integer &valueOf(const Expr &numeral) const { return numerals[numeral.numeral]; }

  uint32_t exprCount() const { return exprs.size(); }
  uint32_t stmtCount() const { return stmts.size(); }
  uint32_t variableCount() const { return vars.size(); }

  /// The Code or Ghost variable of this name.
  std::optional<VarId> find(StringRef name) const;
  /// Finds or adds a Code or Ghost variable. A mention in code makes a Ghost Code.
  VarId intern(StringRef name, Role role = Role::Code);
  /// Adds a variable that no name finds.
  VarId addFresh(StringRef name, Role role);

  ExprId add(const Expr &expr);
  StmtId add(const Stmt &stmt);
  ExprId addNumeral(const Integer &value, SourceRange range = {});

  StmtId body{};
  /// Requires and Ensures, from clauses and from the first and last Hoare assertions.
  std::vector<Clause> contract;
  /// Nested ones too. Their bodies are no children of any statement.
  std::vector<Procedure> procedures;
  /// Words that this file uses as keywords, as it spells them; no input may have such a name.
  std::vector<std::string> keywords;
  /// What Locals and procedures are called, so that the printer can keep clear of those words.
  llvm::StringSet<> localNames, procedureNames;
  std::optional<Heading> heading;
  /// The definition of a `main` that is the program, and so is no Procedure. `body` is the top
  /// level's initialisers, then the statements in this range; a `return` there is a Halt.
  std::optional<SourceRange> main;
  std::vector<Declaration> declarations;
  Trivia trivia;
  /// The grammar of the core has read it. So it has no call, and all its variables are integers.
  bool isCore = false;

private:
  std::deque<Expr> exprs;
  std::deque<Stmt> stmts;
  std::deque<Variable> vars;
  std::deque<Integer> numerals;
  llvm::StringMap<VarId> names;
};

} // namespace imp
