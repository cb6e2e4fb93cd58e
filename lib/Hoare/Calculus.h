// The weakest precondition of each statement, given one postcondition for each way that it may end.
#pragma once

#include "Goals.h"

namespace imp::hoare {

/// What an assertion or an invariant does.
enum class Reading : uint8_t {
  /// It is all that is known from there on, so it starts conditions of its own.
  Cut,
  /// It is shown, and a loop forgets only what it assigns. This is for the body of a call, which
  /// cannot speak of its caller's variables.
  Check,
  /// It is assumed, having been shown by another pass. This is for a measure.
  Trust,
};

/// What a statement stands in.
struct Frame {
  Reading reading = Reading::Cut;
  Goals broken, continued, returned, halted;
  /// What a handler needs, in terms of its variable. With none, nothing may be thrown.
  std::optional<Goals> thrown;
  std::optional<VarId> caught;

  const Procedure *procedure = nullptr;
  /// The place to blame if the procedure must return a value and does not.
  std::optional<SourceRange> needsValue;
  Updates olds; ///< As for Enter.
  bool records = false;

  void updateExits(Formulas &formulas, const Updates &updates);
};

/// The assertions that stand just before a statement.
using Preceding = ArrayRef<Clause>;

/// Those of an item of a sequence, other than its own.
Preceding precedingItem(const Program &program, const Sequence &sequence, size_t index,
                        Preceding ofSequence);

/// Its clauses, or else what precedes it.
std::vector<Clause> invariantsOf(const While &loop, Preceding preceding);

class Calculus {
public:
  Calculus(Proof &proof, Formulas &formulas)
      : proof(proof), f(formulas), program(proof.program), options(proof.options),
        translator(formulas, options.meaning) {}

  void proveProgram();
  void proveProcedure(ProcedureId id);

private:
  /// Statements and calls inside each other. Each level takes a few frames of the stack.
  static constexpr unsigned maxNesting = 1200;

  struct Loop;

  // Calculus.cpp
  Goals before(StmtId id, Goals goals, const Frame &frame, Preceding preceding = {});
  Goals applyRule(StmtId id, Goals goals, const Frame &frame, Preceding preceding);
  Goals before(const Steps &steps, Goals goals, const Frame &frame);
  Goals before(const When &when, Goals goals, const Frame &frame);
  Goals before(const Enter &enter, Goals goals, const Frame &frame);
  Goals before(const If &choice, const Goals &goals, const Frame &frame);
  Goals before(const Try &attempt, const Goals &goals, const Frame &frame, Preceding preceding);
  Goals before(ArrayRef<Clause> assertions, Goals goals, const Frame &frame);
  Goals need(const Need &need, Goals goals, const Frame &frame);
  Goals returning(const Frame &frame, bool hasValue);
  Goals throwing(ExprId value, SourceRange range, const Frame &frame);
  Goals test(ExprId guard, Goals then, Goals otherwise, const Frame &frame, Rule rule);
  Goals goalsOf(ArrayRef<Clause> clauses, Purpose purpose, const Frame &frame);
  std::vector<Condition> cut(ExprId premise, SourceRange from, const Goals &goals);
  Goals proveTriple(std::optional<ProcedureId> id, Frame &frame, Updates start,
                    std::vector<Condition> &conditions);

  // Loops.cpp
  Goals before(const For &loop, Goals goals, const Frame &frame, Preceding preceding);
  Goals beforeLoop(Loop loop, const Frame &frame, Preceding preceding);
  Goals beforeLoop(StmtId id, Goals goals, const Frame &frame, Preceding preceding);
  void findMeasure(Loop &loop, const Frame &frame);
  Goals turn(const Loop &loop, Goals goals, Frame frame);
  Goals bindLogicals(const Loop &loop, Goals goals);
  Goals ending(const Loop &loop, const Frame &frame);
  void record(const Loop &loop, ArrayRef<Condition> conditions);

  Proof &proof;
  Formulas &f;
  Program &program;
  const Options &options;
  Translator translator;
  std::optional<VarId> ownLogical;
  unsigned nesting = 0;
};

} // namespace imp::hoare
