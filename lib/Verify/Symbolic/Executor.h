// The symbolic executor behind Execution.h. Loops have a file of their own.
#pragma once

#include "Symbolic/Execution.h"

namespace imp::verify {

class Executor {
public:
  Executor(const core::Program &program, InitialState &initial, const ExecutionOptions &options);
  Execution run() &&;

private:
  /// What a piece of code did, from the state before it.
  struct Branch {
    Term ends;
    std::map<size_t, Term> changes;
  };
  using Action = llvm::function_ref<void()>;

  Term reach() const { return outer && local; }
  void assume(Term formula) { local = local && formula; }
  /// Assumes what a run needs in order to go on, unless it has been cut off.
  void require(Term condition) { assume(isCutOff() || condition); }
  void demand(ObligationKind kind, SourceRange range, Term claim);
  void store(size_t slot, Term value);
  Term arbitraryWord(Term symbol);

  size_t slotOf(Stream stream) const { return indexOf(variableOf(program, stream)); }
  Term isCutOff() const;

  Translator translator() const;
  void noteReadings(const Translator &translation);
  void demandSafety(const Translator &translation);
  /// Demands that an expression or a condition has a value, and gives it.
  Term evaluate(const auto &expr) {
    Translator translation = translator();
    Term value = translation.translate(expr);
    noteReadings(translation);
    demandSafety(translation);
    return value;
  }
  void check(const core::Specification &specification, bool endsIteration = false);
  void assumePreconditions();

  /// Runs `action` where `condition` holds, then takes back all that it did.
  Branch inBranch(Term condition, Action action);
  /// Runs the first of `count` arms whose guard holds, or else arm number `count`.
  void choose(size_t count, llvm::function_ref<Term(size_t)> guard,
              llvm::function_ref<void(size_t)> arm);
  void branchOn(Term condition, Action then, Action otherwise);
  void execute(ArrayRef<core::Stmt> statements);
  void assign(const core::Assign &assignment);
  void test(const core::Test &test, SourceRange range);
  void print(const core::Print &output);

  // In Loops.cpp. Each statement is a Loop.
  void executeLoop(const core::Stmt &stmt);
  void executeFromGuard(const core::Stmt &stmt);
  void cut(const core::Stmt &stmt);
  void checkInvariants(const core::Loop &loop, bool endsIteration);
  std::vector<LoopVariable> variablesOf(const core::Stmt &stmt);
  size_t slotOf(const LoopVariable &variable) const;
  std::vector<Term> startIteration(const core::Loop &loop);
  void endIteration(const core::Loop &loop, ArrayRef<Term> measures);
  void unroll(const core::Stmt &stmt);
  Site &openSite(const core::Stmt &stmt);
  void record(Site &site, Moment moment);
  Term havoc(Site &site, Moment moment);
  std::vector<Term> enterAnyIteration(Site &site);
  void cutWhile(Site &site);
  void cutRepeat(Site &site);
  void leave(Site &site, size_t place);
  void stateUnfolding(const Site &site, const Branch &unfolded);

  const core::Program &program;
  Terms &terms;
  const ExecutionOptions &options;
  Execution result;
  std::vector<Term> initial;
  /// By slot: a variable's index, or that plus their number for its flag.
  std::vector<Term> values;
  std::vector<std::pair<size_t, Term>> trail;
  /// The path to the start of the innermost branch, and within it.
  Term outer;
  Term local;
  /// The run may have been cut off; see Streams.h.
  bool watching;
  unsigned branchDepth = 0;
  unsigned loopDepth = 0;
  unsigned unfolded = 0;
  std::optional<size_t> nearestSite;
  /// Statements that may still be executed, since unrolling and `repeat` multiply them.
  int64_t fuel;
};

} // namespace imp::verify
