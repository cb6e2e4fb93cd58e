// Writes synthetic statements.
#pragma once

#include "Plan.h"

#include "imp/Summary/ExprBuilder.h"

namespace imp {

/// The Hidden variables, which all loops share: none is live while a loop's own code runs.
class Scratch {
public:
  explicit Scratch(Program &program) : program(program) {}
  /// The variable for a purpose. Its name is that of no variable of the program.
  VarId get(const std::string &purpose);

private:
  Program &program;
  llvm::StringMap<VarId> variables;
};

using Block = std::vector<StmtId>;

class StmtBuilder : public ExprBuilder {
public:
  StmtBuilder(Program &program, const Algebra &algebra, Scratch &scratch, SourceRange range);

  StmtId assign(ArrayRef<Binding> bindings);
  StmtId assign(VarId variable, ExprId value) { return assign(Binding{variable, value}); }
  StmtId sequence(const Block &items);
  StmtId choose(ArrayRef<Arm> arms, const Block &otherwise = {});
  /// Just the body, if the guard is `true`.
  StmtId when(ExprId guard, const Block &body, const Block &otherwise = {});
  StmtId loop(ExprId guard, const Block &body);
  StmtId call(Builtin callee, ArrayRef<VarId> results, ArrayRef<VarId> arguments);

  ExprId compare(VarId left, Operator op, int right);
  ExprId compare(VarId left, Operator op, VarId right);
  ExprId anyOf(ArrayRef<Conditions> cases);

  /// Sets `turns` to the least of the counts that apply, or to 0 if none does.
  Block countTurns(ArrayRef<TurnCount> counts);

  Scratch &scratch;
  /// Holds turnsSymbol.
  const VarId turns;

private:
  StmtId add(decltype(Stmt::node) node);
};

/// The statement that replaces `loop`: the plan's jumps, and then the loop.
StmtId writeReplacement(Summarizer &summarizer, StmtBuilder &builder, const Plan &plan,
                        StmtId loop);

/// The plan's jumps in IMP notation.
std::string describe(Summarizer &summarizer, StmtBuilder &builder, const Plan &plan);

} // namespace imp
