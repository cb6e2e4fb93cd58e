// Building formulas in a program, and asking about them.
//
// Parts are shared, so a formula may be far larger than its nodes. Past a limit the builder has
// failed: what it gives from then on means nothing, and each caller returns as soon as it can.
#pragma once

#include "Effects.h"

#include "imp/Source/Diagnostics.h"
#include "imp/Support/Failure.h"
#include "imp/Support/Meaning.h"

#include "llvm/ADT/DenseMap.h"

namespace imp::hoare {

/// A variable, or its `old` value.
struct Name {
  VarId variable;
  bool isOld = false;
  auto operator<=>(const Name &) const = default;
};

class Formulas {
public:
  /// Symbols in one formula. It is printed and given to the solver as a tree.
  static constexpr uint64_t maxSize = 50'000;
  /// Below the parser's limit on nesting, so that a printed formula reads back.
  static constexpr unsigned maxDepth = 900;
  /// Nodes made or visited in all, which bounds memory and time.
  static constexpr uint64_t maxWork = 4'000'000;

  Formulas(Program &program, DivMode divMode)
      : program(program), divMode(divMode), effects(program) {}

  const Expr &operator[](ExprId id) const { return program[id]; }

  ExprId add(const Expr &expr);
  ExprId truth(bool value);
  ExprId number(const Integer &value) { return program.addNumeral(value); }
  ExprId variable(Name name);
  ExprId variable(VarId id) { return variable(Name{id}); }
  ExprId element(Name array, ArrayRef<ExprId> indices);
  ExprId length(Name array, ArrayRef<ExprId> indices = {});
  ExprId unary(ExprKind kind, ExprId operand);
  ExprId binary(ExprId left, BinaryOp op, ExprId right);
  ExprId chain(ExprId first, ArrayRef<Link> links);
  ExprId quantify(ExprKind kind, VarId bound, ExprId body);
  /// What a local starts as. That of a total array has no notation, and is never left in a formula.
  ExprId zero(Shape shape);
  /// `0 <= index and index < length`
  ExprId within(ExprId index, ExprId length);

  // These leave out a `true` or `false` that has no effect.
  ExprId join(Connective op, ArrayRef<ExprId> parts);
  ExprId all(ArrayRef<ExprId> parts) { return join(Connective::And, parts); }
  ExprId any(ArrayRef<ExprId> parts) { return join(Connective::Or, parts); }
  ExprId implies(ExprId premise, ExprId conclusion);
  ExprId negation(ExprId formula);
  ExprId conditional(ExprId guard, ExprId then, ExprId otherwise);
  /// `value` where `condition` is true, and else no value.
  ExprId onlyIf(ExprId condition, ExprId value);

  /// `id` with each operand replaced.
  ExprId mapOperands(ExprId id, llvm::function_ref<ExprId(ExprId)> map);
  /// The operands of nested chains of `op`, or else `id` alone.
  std::vector<ExprId> split(ExprId id, Connective op) const;
  VarId fresh(const std::string &name, Role role, Shape shape);

  bool isTrue(ExprId id) const { return program[id].kind == ExprKind::True; }
  bool isFalse(ExprId id) const { return program[id].kind == ExprKind::False; }
  const Integer *constant(ExprId id) const;
  Shape shapeOf(ExprId id) const;
  Name nameIn(const Expr &expr) const;
  uint64_t sizeOf(ExprId id) { return measure(id).size; }
  /// A number that two expressions share exactly if they are written alike.
  uint32_t keyOf(ExprId id);
  bool same(ExprId left, ExprId right) { return left == right || keyOf(left) == keyOf(right); }

  /// Visits each node once.
  void forEachNode(ExprId root, llvm::function_ref<void(const Expr &)> visit);
  /// The free variables that are written in it.
  std::vector<Name> namesIn(ExprId root);
  /// Also through a definition that reads it by itself.
  bool mentions(ExprId root, VarId variable);

  /// Counts work, and gives whether to go on.
  bool spend(uint64_t work = 1);
  void refuse(SourceRange range, const llvm::Twine &message, const llvm::Twine &hint);
  void exceed();
  bool failed() const { return problem.has_value(); }
  llvm::Error report(Diagnostics &diagnostics) const;

  Program &program;
  const DivMode divMode;
  Effects effects;
  /// The statement in hand, which is blamed for a formula that is too large.
  SourceRange place;

private:
  struct Extent {
    uint64_t size = 1;
    unsigned depth = 1;
  };
  Extent measure(ExprId id);

  llvm::DenseMap<ExprId, Extent> extents;
  llvm::DenseMap<ExprId, uint32_t> keys;
  std::map<std::string, uint32_t> spellings;
  uint64_t spent = 0;
  std::optional<Diagnostic> problem;
  ExitCode exitCode = ExitCode::BadInput;
};

} // namespace imp::hoare
