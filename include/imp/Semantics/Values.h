// The values of expressions: what the rules do with arrays and choices, and how `print` writes
// them.
#pragma once

#include "imp/Semantics/Interpreter.h"

#include "llvm/ADT/PointerUnion.h"
#include "llvm/ADT/STLFunctionalExtras.h"

namespace imp {

/// A scalar or an array. Its Shape says what it stands for.
using Value = std::variant<Integer, Array>;
using ValueRef = llvm::PointerUnion<const Integer *, const Array *>;

inline ValueRef refer(const Value &value) {
  return std::visit([](const auto &it) { return ValueRef(&it); }, value);
}

/// The value of an expression that has no `old`.
std::variant<Value, Stop> evaluate(const Program &program, ExprId expr,
                                   Configuration &configuration, Console &console,
                                   const InterpreterOptions &options);

uint64_t lengthOf(const Array &array, size_t dimension);
/// Those of a total array that are not 0, or all of a sized one with an empty dimension as 1.
uint64_t countElements(const Array &array);
Integer entryAt(const Array &array, const Integer &position);
bool areEqual(const Array &left, const Array &right);

/// An array of zeros, or why `creation` has none.
std::variant<Array, Stop> makeArray(const Expr &creation, ArrayRef<Integer> sizes);
/// The array of these scalars, or of these rows.
Array makeList(ArrayRef<Value> items);
/// The position of an element or the number of a row, or why `access` has none.
std::variant<Integer, Stop> locate(const Program &program, const Expr &access, const Array &array,
                                   ArrayRef<Integer> indices);

/// The next choice: 0 or 1 if `shape` is that of a truth value.
Integer choose(Choices &choices, Shape shape, const Meaning &meaning);

/// What `expr` gives, also where its syntax alone says so.
inline Shape shapeOf(const Expr &expr) {
  return expr.isFormula() ? Shape{.isTruth = true} : expr.shape;
}

/// Receives the text of a value piece by piece.
struct ValueWriter {
  /// A bracket, `,`, `:`, or `…` for the elements past `mostElements`.
  llvm::function_ref<void(StringRef)> punctuation;
  llvm::function_ref<void(const Integer &)> number;
  llvm::function_ref<void(bool)> truth;
  uint64_t mostElements = UINT64_MAX;

  void write(ValueRef value, Shape shape) const;
};

/// As `print` writes it.
std::string toString(const Value &value, Shape shape);

} // namespace imp
