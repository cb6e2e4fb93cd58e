// The passes behind resolveNames, in the order in which they run.
#pragma once

#include "imp/AST/Walk.h"
#include "imp/Source/Diagnostics.h"

#include "llvm/ADT/MapVector.h"

#include <deque>

namespace imp::sema {

/// What every pass works on.
struct Analysis {
  Program &program;
  const SourceFile &source;
  Diagnostics &diagnostics;
  std::optional<ExprId> root;
  /// Such as `a=[1]`. They settle the types that `root` leaves open.
  ArrayRef<std::string> inputs;

  /// A name as the lexer reads it.
  StringRef spelling(SourceRange range) const;
  /// The text of a range, for a message.
  std::string quoted(SourceRange range) const;
};

/// What declares a Local or a Bound.
struct Binder {
  StringRef name;
  Role role = Role::Local;
  std::optional<ProcedureId> owner;
  bool isParameter = false;
  std::optional<VarId> variable; ///< Made where the source first mentions it.
};

enum class Use : uint8_t { Declare, Assign, Read, InSpecification };

/// A name that stands for a variable.
struct Occurrence {
  SourceRange range;
  Use use;
  VarId *variable; ///< The place in the tree to fill in.
  Binder *binder = nullptr;
  bool saysGlobal = false;
  std::optional<ProcedureId> procedure; ///< The innermost round it.
};

struct Scoping {
  std::deque<Binder> binders;
  std::vector<Occurrence> occurrences;
  /// For each procedure, the one that it is nested in.
  std::vector<std::optional<ProcedureId>> parents;
  /// For each procedure, the one that owns its undeclared names; none if the main program does.
  std::vector<std::optional<ProcedureId>> homes;
};

/// Finds the binder of each name, and the callee of each call.
Scoping findScopes(const Analysis &analysis);

/// Makes `call`, which names no procedure, the built-in function of that name, or Invalid if its
/// arguments do not fit. Gives false if there is no such function.
bool makeBuiltIn(const Analysis &analysis, Expr &call);

/// Makes the variables, in the order of the source, and fills in every VarId.
void makeVariables(const Analysis &analysis, Scoping &scoping);

/// Checks the numbers of arguments and results, and that specifications and definitions are pure.
void checkCalls(const Analysis &analysis);

/// Reports each undeclared local that may as well be meant as the outer variable of its name.
void checkUndeclaredLocals(const Analysis &analysis, const Scoping &scoping);

/// Fills in every Shape, and makes array parameters references.
void inferShapes(const Analysis &analysis);

/// Checks the arguments that go by reference, and marks those that a call may assign.
void checkReferences(const Analysis &analysis);

/// Warns of undeclared variables, and of locals that are never assigned.
void warnOfNames(const Analysis &analysis, const Scoping &scoping);

/// Visits each expression that the main program or a procedure evaluates, definitions apart.
void forEachExprOfCode(const Program &program, llvm::function_ref<void(ExprId)> visit);

/// Each definition that code can reach, with a call in code that leads to it.
llvm::MapVector<ProcedureId, const Expr *> findDefinitionsInCode(const Program &program);

/// Visits each expression in a procedure, its specifications included, parents first.
void walkProcedure(const Program &program, const Procedure &procedure,
                   llvm::function_ref<void(const Expr &)> visit);

inline bool isEmpty(SourceRange range) { return range.begin == range.end; }

} // namespace imp::sema
