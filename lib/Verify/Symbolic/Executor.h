// The symbolic executor behind Execution.h. Loops and calls have files of their own.
#pragma once

#include "Symbolic/Execution.h"

namespace imp::verify {

class Executor {
public:
  Executor(const Lowered &program, Terms &terms, const ExecutionOptions &options);
  Execution run(InitialState &state) &&;
  Execution run(ProcedureId routine, std::vector<Term> start) &&;
  Execution runTurn(const Site &site, std::vector<Term> start) &&;
  Execution runTurn(ProcedureId procedure, std::vector<Term> start) &&;

private:
  /// What a piece of code did, from the state before it.
  struct Branch {
    Term ends;
    std::map<size_t, Term> changes;
  };
  using Action = llvm::function_ref<void()>;

  struct OpenScope {
    core::Label label;
    size_t trailSize;
    /// The path to it from the start of the scope around it.
    Term approach;
    std::vector<Branch> exits;
  };

  /// A call in progress.
  struct Frame {
    ProcedureId callee;
    std::vector<Term> entryValues;
    std::vector<Term> measures;
    Term reach;
    /// How many calls of it, up to this one, depend on a condition.
    unsigned openCalls;
  };

  Term reach() const { return enclosing && (outer && local); }
  void giveUp(SourceRange range);
  void setUp(InitialState &state);
  Execution finish();
  void assume(Term formula) { local = local && formula; }
  /// Assumes what a run needs in order to go on, unless it has been cut off.
  void require(Term condition);
  void demand(ObligationKind kind, SourceRange range, Term claim);
  void store(size_t slot, Term value);
  /// A variable and its lengths. It has a value from then on.
  void set(VarId variable, ArrayRef<Term> parts);
  Term rangeOf(VarId variable, Term symbol) const {
    return verify::rangeOf(program, variable, symbol, options.meaning);
  }
  Term arbitrary(VarId variable);
  bool isPartial() const { return values.size() > program.variables.size(); }

  size_t slotOf(Stream stream) const { return indexOf(variableOf(program, stream)); }
  /// Those that such code moves on, if streams are followed.
  std::vector<Stream> streamsOf(const Footprint &footprint) const;
  Term isCutOff() const;

  Translator translator() const;
  void noteReadings(const Translator &translation);
  void demandSafety(const Translator &translation);
  /// Demands that an expression or a condition has a value, and gives it.
  Term evaluate(const auto &...code) {
    Translator translation = translator();
    Term value = translation.translate(code...);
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
  Term decided(Term guard);
  void endPath(std::optional<ObligationKind> failure, SourceRange range, bool isGivenUp = false);
  void execute(const core::Scope &scope);
  void exit(core::Label label);
  void execute(ArrayRef<core::Stmt> statements);
  void assign(const core::Assign &assignment);
  void test(const core::Test &test, SourceRange range);
  void print(const core::Stmt &stmt, const std::vector<Term> &printed);
  void callBuiltin(const core::Stmt &stmt);

  // In Calls.cpp.
  void call(const core::Call &call, SourceRange range);
  std::vector<std::vector<Term>> inputsOf(const core::Call &call);
  void enter(ProcedureId id, ArrayRef<std::vector<Term>> inputs);
  void nameEntryValues(ProcedureId id);
  void checkRecursion();
  bool usesContract(ProcedureId id) const;
  void runBody(SourceRange range);
  void assumeContract();
  void runUnknownBody();
  core::Routine routine() const { return frames.empty() ? core::Routine() : frames.back().callee; }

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

  const Lowered &program;
  Terms &terms;
  const ExecutionOptions &options;
  Execution result;
  std::vector<Term> initial;
  /// By slot: a variable's index, or that plus their number for its flag.
  std::vector<Term> values;
  std::vector<std::pair<size_t, Term>> trail;
  std::vector<OpenScope> scopes;
  std::vector<Frame> frames;
  /// The path to the start of the innermost scope, from there to that of the innermost branch, and
  /// within that.
  Term enclosing;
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
  size_t inlinedCalls = 0;
  /// In a turn of a recursion: the procedure whose call ends the turn.
  core::Routine recurring;
  size_t decisionCount = 0;
};

} // namespace imp::verify
