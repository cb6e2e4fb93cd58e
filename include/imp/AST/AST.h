// The abstract syntax that every notation is read into.
//
// Whatever may be long is a list: a sequence, a chain of operators, the arms of an else-if.
// The depth of the tree is therefore bounded by the nesting limit, and a consumer may recurse
// into children as long as it loops over lists. The price is that the rules' binary nodes are
// implicit: `a + b - c` is one node that stands for `(a + b) - c`.
//
// Nodes are only ever appended, and references to them stay valid. They may be shared.
//
// The parser gives each name its range only; Sema then fills in every VarId and the table of
// variables. A tree has Invalid nodes only if an error was reported, and then goes no further.
#pragma once

#include "imp/AST/Operators.h"
#include "imp/Source/SourceFile.h"
#include "imp/Support/Ids.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/Support/Allocator.h"

#include <deque>
#include <optional>
#include <variant>

namespace imp {

enum class ExprId : uint32_t {};

enum class Role : uint8_t {
  Code,  ///< Mentioned or declared by the code, so part of the state.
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
  Compare, ///< `first` and exactly one link.
  Not,     ///< `first`
  Logic,   ///< `first`, then `links` of one operator; `->` groups to the right, the rest left.
  Forall,  ///< `variable`, `first`
  Exists,  ///< `variable`, `first`
  Invalid, ///< Text with an error. The operands of `links` are what could be read of it.
};

struct ExprShape {
  bool isFormula = false;
  bool hasFirst = false;
  bool hasVariable = false;
};

constexpr ExprShape shapeOf(ExprKind kind) {
  using enum ExprKind;
  // clang-format off
  switch (kind) {
  case Numeral: case Read: case Invalid: return {};
  case Variable: case Old:               return {.hasVariable = true};
  case Negate: case Arithmetic:          return {.hasFirst = true};
  case True: case False:                 return {.isFormula = true};
  case Compare: case Not: case Logic:    return {.isFormula = true, .hasFirst = true};
  case Forall: case Exists:              return {true, true, true};
  }
  // clang-format on
  llvm_unreachable("unknown expression");
}

/// An operator and the operand to its right.
struct Link {
  Operator op;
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
  SourceRange nameRange; ///< Of `variable`.

  bool isFormula() const { return shapeOf(kind).isFormula; }
  bool hasFirst() const { return shapeOf(kind).hasFirst; }
  bool hasVariable() const { return shapeOf(kind).hasVariable; }
  bool isQuantifier() const { return kind == ExprKind::Forall || kind == ExprKind::Exists; }
};

struct Clause {
  Claim claim;
  ExprId expr; ///< A formula, or the measure of Decreases.
  SourceRange range;
  /// The assertion that is written to entail this one, as P in `{P} |= {Q}`.
  std::optional<ExprId> premise;
};

struct Skip {};
struct Abort {};
/// Text with an error.
struct Invalid {};

struct Binding {
  VarId variable;
  ExprId value;
  SourceRange nameRange;
};

/// Evaluates every value from the left, then stores them all; the variables are distinct.
/// `read x` and `x += a` are assignments too.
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
  StmtId otherwise; ///< A Skip where the source has no `else`.
};

struct While {
  ExprId guard;
  StmtId body;
  ArrayRef<Clause> clauses; ///< Invariant and Decreases.
};

/// `repeat S until b`, standing for `S; while not b do S`. Both share the one S, so a walk
/// that visits `body` and `loop` takes time exponential in the nesting.
struct Repeat {
  StmtId body;
  StmtId loop; ///< The While.
};

struct PrintItem {
  std::optional<ExprId> value;
  StringRef text; ///< With escapes resolved; used where there is no value.
};

/// Evaluates every item before it writes any.
struct Print {
  ArrayRef<PrintItem> items;
};

struct Stmt {
  std::variant<Skip, Abort, Assign, Test, Sequence, If, While, Repeat, Print, Invalid> node;
  SourceRange range;
  /// Hoare assertions that hold before and after it.
  ArrayRef<Clause> before;
  ArrayRef<Clause> after;

  template <class Node>
  const Node *as() const {
    return std::get_if<Node>(&node);
  }
};

/// `int x, y`. An initialiser is an assignment in the body.
struct Declaration {
  struct Name {
    VarId variable;
    SourceRange range;
  };
  SourceRange range;
  std::vector<Name> names;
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
  const Integer &valueOf(const Expr &numeral) const { return numerals[numeral.numeral]; }

  uint32_t exprCount() const { return exprs.size(); }
  uint32_t stmtCount() const { return stmts.size(); }
  uint32_t variableCount() const { return vars.size(); }

  /// The Code or Ghost variable of this name.
  std::optional<VarId> find(StringRef name) const;
  /// Finds or adds a Code or Ghost variable. A mention in code makes a Ghost Code.
  VarId intern(StringRef name, Role role = Role::Code);
  /// Adds a Bound variable.
  VarId addFresh(StringRef name, Role role);

  ExprId add(const Expr &expr);
  StmtId add(const Stmt &stmt);
  ExprId addNumeral(const Integer &value, SourceRange range = {});

  StmtId body{};
  /// Requires and Ensures, from clauses and from the first and last Hoare assertions.
  std::vector<Clause> contract;
  /// Words that this file uses as keywords, as it spells them; no input may have such a name.
  std::vector<std::string> keywords;
  std::optional<Heading> heading;
  std::vector<Declaration> declarations;
  Trivia trivia;

private:
  std::deque<Expr> exprs;
  std::deque<Stmt> stmts;
  std::deque<Variable> vars;
  std::deque<Integer> numerals;
  llvm::StringMap<VarId> names;
};

} // namespace imp
