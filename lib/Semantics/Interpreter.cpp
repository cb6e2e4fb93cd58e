// The big-step rules, each above the code that applies it. Lists are walked by loops, and the
// observer is told of the binary rule instances that they stand for.
#include "imp/Semantics/Interpreter.h"

#include "Arithmetic.h"

#include "imp/AST/Walk.h"
#include "imp/Sema/Specifications.h"
#include "imp/Semantics/Observer.h"
#include "imp/Support/Int64.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/Support/ErrorHandling.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp {
namespace {

/// Stands in for a RuleObserver in a plain run, and compiles to nothing.
struct NoObserver {
  void begin(ExprId) {}
  void begin(StmtId) {}
  void beginRest() {}
  void concludeNumber(const Integer &) {}
  void concludeTruth(bool) {}
  void conclude() {}
  void assign(VarId, const Integer &) {}
  size_t mark() { return 0; }
  void rewind(size_t) {}
};

/// Each `evaluate` and `execute` gives false when no rule applies, and `stop` then says why.
template <class Observer>
class Interpreter {
public:
  Interpreter(const Program &program, Configuration &configuration, Console &console,
              const InterpreterOptions &options, Observer &observer)
      : program(program), configuration(configuration), console(console), options(options),
        observer(observer), meaning(options.meaning) {
    configuration.state.resize(program.variableCount());
  }

  bool evaluate(ExprId id, Integer &result) {
    const Expr &expr = program[id];
    observer.begin(id);
    switch (expr.kind) {
    // Const:  <n,σ> ⇓ n
    case ExprKind::Numeral:
      result = program.valueOf(expr);
      return fit(result, expr.range) && conclude(result);

    // Lookup:  <x,σ> ⇓ σ(x)
    case ExprKind::Variable:
    case ExprKind::Old: {
      bool isInitial = options.checksSpecs &&
                       (expr.kind == ExprKind::Old || program[expr.variable].role == Role::Ghost);
      const std::optional<Integer> &value =
          (isInitial ? configuration.initial : configuration.state)[indexOf(expr.variable)];
      if (!value && meaning.strict)
        return stuck({StopKind::UnsetVariable, expr.range, expr.variable});
      if (value)
        result = *value;
      else
        result = 0;
      return conclude(result);
    }

    case ExprKind::Read: {
      if (isSpeculating)
        return false;
      std::variant<Integer, StopKind> next = console.read();
      if (const auto *failure = std::get_if<StopKind>(&next))
        return stuck({*failure, expr.range});
      result = std::get<Integer>(std::move(next));
      if (meaning.intMode != IntMode::Exact && !fitsInt64(result))
        return stuck({StopKind::BadInput, expr.range});
      return fit(result, expr.range) && conclude(result);
    }

    // Neg:  <a,σ> ⇓ n  ⟹  <-a,σ> ⇓ -n
    case ExprKind::Negate:
      if (!evaluate(expr.first, result))
        return false;
      result = -result;
      return fit(result, expr.range) && conclude(result);

    // Add, Sub, Mul, Div, Mod:  <a1,σ> ⇓ n1,  <a2,σ> ⇓ n2  ⟹  <a1 op a2,σ> ⇓ n1 op n2
    case ExprKind::Arithmetic: {
      if (!evaluate(expr.first, result))
        return false;
      Integer right;
      for (const Link &link : expr.links)
        if (!evaluate(link.operand, right) || !apply(link, result, right) || !conclude(result))
          return false;
      return true;
    }

    case ExprKind::True:
    case ExprKind::False:
    case ExprKind::Compare:
    case ExprKind::Not:
    case ExprKind::Logic:
    case ExprKind::Forall:
    case ExprKind::Exists:
    case ExprKind::Invalid:
      break;
    }
    llvm::report_fatal_error("the interpreter was given no integer expression");
  }

  bool evaluate(ExprId id, bool &result) {
    const Expr &expr = program[id];
    observer.begin(id);
    switch (expr.kind) {
    // BTrue, BFalse:  <t,σ> ⇓ t
    case ExprKind::True:
    case ExprKind::False:
      result = expr.kind == ExprKind::True;
      return conclude(result);

    // Less, Leq, Eq, Neq, Geq, Greater:  <a1,σ> ⇓ n1,  <a2,σ> ⇓ n2  ⟹  <a1 op a2,σ> ⇓ n1 op n2
    case ExprKind::Compare: {
      Integer left;
      Integer right;
      if (!evaluate(expr.first, left) || !evaluate(expr.links[0].operand, right))
        return false;
      result = holds(expr.links[0].op.comparison(), cmp(left, right));
      return conclude(result);
    }

    // Not:  <b,σ> ⇓ t  ⟹  <not b,σ> ⇓ ¬t
    case ExprKind::Not:
      if (!evaluate(expr.first, result))
        return false;
      result = !result;
      return conclude(result);

    case ExprKind::Logic:
      switch (expr.links[0].op.connective()) {
      case Connective::And:
      case Connective::Or:
      case Connective::Iff:
        return connect(expr, result);
      case Connective::Implies:
        return imply(expr, result);
      }
      break;

    case ExprKind::Forall:
    case ExprKind::Exists: {
      if (!options.oracle)
        break;
      return take(options.oracle->decide(id, configuration.state), result) && conclude(result);
    }

    case ExprKind::Numeral:
    case ExprKind::Variable:
    case ExprKind::Old:
    case ExprKind::Read:
    case ExprKind::Negate:
    case ExprKind::Arithmetic:
    case ExprKind::Invalid:
      break;
    }
    llvm::report_fatal_error("the interpreter was given no quantifier-free formula");
  }

  bool executeWithContract() {
    configuration.initial = configuration.state;
    for (const Binding &binding : findGhostDefaults(program)) {
      std::optional<Integer> &ghost = configuration.initial[indexOf(binding.variable)];
      if (options.defaultsGhosts && ghost.value_or(0) == 0 &&
          !specify(binding.value, ghost.emplace()))
        return false;
    }
    return check(program.contract, Claim::Requires) && execute(program.body) &&
           check(program.contract, Claim::Ensures);
  }

  bool execute(StmtId id) {
    const Stmt &stmt = program[id];
    ++work;
    observer.begin(id);
    if (!check(stmt.before, Claim::Assertion) ||
        !std::visit([&](const auto &node) { return execute(stmt, id, node); }, stmt.node) ||
        !check(stmt.after, Claim::Assertion))
      return false;
    observer.conclude();
    return true;
  }

  std::optional<Stop> stop;

private:
  bool stuck(const Stop &why) {
    stop = why;
    return false;
  }
  bool conclude(const Integer &value) {
    observer.concludeNumber(value);
    return true;
  }
  bool conclude(bool truth) {
    observer.concludeTruth(truth);
    return true;
  }
  bool take(const std::variant<bool, Stop> &answer, bool &result) {
    if (const auto *why = std::get_if<Stop>(&answer))
      return stuck(*why);
    result = std::get<bool>(answer);
    return true;
  }
  bool require(std::optional<StopKind> problem, SourceRange where) {
    return !problem || stuck({*problem, where});
  }
  bool fit(Integer &value, SourceRange where) { return require(confine(value, meaning), where); }
  bool apply(const Link &link, Integer &left, const Integer &right) {
    return require(calculate(link.op.arithmetic(), left, right, meaning), link.opRange);
  }

  bool execute(const Stmt &, StmtId, const Invalid &) {
    llvm_unreachable("the program has errors");
  }

  /// Evaluates an operand that the run skips, for an observer to see. Gives false, and leaves no
  /// trace, if there is no observer or if the operand has no value or would read input.
  bool speculate(ExprId skipped, bool &result) {
    if constexpr (std::is_same_v<Observer, NoObserver>) {
      return false;
    } else {
      size_t mark = observer.mark();
      llvm::SaveAndRestore speculating(isSpeculating, true);
      if (evaluate(skipped, result))
        return true;
      observer.rewind(mark);
      stop.reset();
      return false;
    }
  }

  // And, Or, Iff:  <b1,σ> ⇓ t1,  <b2,σ> ⇓ t2  ⟹  <b1 op b2,σ> ⇓ t1 op t2
  // Where t1 decides, b2 is left out, except under --strict.
  bool connect(const Expr &chain, bool &result) {
    if (!evaluate(chain.first, result))
      return false;
    for (const Link &link : chain.links) {
      bool decided =
          (link.op == Connective::And && !result) || (link.op == Connective::Or && result);
      bool right = false;
      if (decided && !meaning.strict)
        speculate(link.operand, right);
      else if (!evaluate(link.operand, right))
        return false;
      if (!decided)
        result = link.op == Connective::Iff ? result == right : right;
      conclude(result);
    }
    return true;
  }

  // Implies:  <b1,σ> ⇓ t1,  <b2,σ> ⇓ t2  ⟹  <b1 -> b2,σ> ⇓ t1 → t2
  // It groups to the right, so b2 is the whole rest of the chain, and a false t1 leaves that out.
  bool imply(const Expr &chain, bool &result) {
    llvm::SmallVector<bool> lefts;
    size_t deciding = 0; // How many of `lefts` there are up to the last one that decides.
    size_t mark = 0;
    if (!evaluate(chain.first, result))
      return false;
    for (const Link &link : chain.links) {
      lefts.push_back(result);
      if (!result && !meaning.strict) {
        deciding = lefts.size();
        mark = observer.mark();
      }
      if (&link != &chain.links.back())
        observer.beginRest();
      if (deciding == 0 && !evaluate(link.operand, result))
        return false;
      if (deciding > 0 && !speculate(link.operand, result)) {
        observer.rewind(mark);
        lefts.truncate(deciding);
        break;
      }
    }
    for (bool left : llvm::reverse(lefts)) {
      result = !left || result;
      conclude(result);
    }
    return true;
  }

  bool charge(const Stmt &stmt) {
    if (options.gas && configuration.gasUsed >= *options.gas)
      return stuck({StopKind::OutOfGas, stmt.range});
    ++configuration.gasUsed;
    return true;
  }

  /// Specifications are evaluated over Z, and read an unset variable as 0.
  template <class Value>
  bool specify(ExprId id, Value &result) {
    llvm::SaveAndRestore overZ(meaning, {.divMode = meaning.divMode, .maxBits = meaning.maxBits});
    return evaluate(id, result);
  }

  bool fail(const Clause &clause, bool endsIteration) {
    return stuck({StopKind::FailedTest, clause.range, {}, clause.claim, endsIteration});
  }

  bool check(ArrayRef<Clause> clauses, Claim claim, bool endsIteration = false) {
    return !options.checksSpecs || llvm::all_of(clauses, [&](const Clause &clause) {
      if (clause.claim != claim)
        return true;
      auto [entry, isNew] = quantified.try_emplace(clause.expr);
      if (isNew)
        entry->second = isQuantified(program, clause.expr);
      bool holds = true;
      bool hasValue = entry->second ? !options.oracle ||
                                          take(options.oracle->passes(clause, configuration), holds)
                                    : specify(clause.expr, holds);
      return hasValue && (holds || fail(clause, endsIteration));
    });
  }

  /// A measure is not negative when an iteration starts, and is smaller when it ends.
  bool checkMeasures(const While &loop, llvm::SmallVectorImpl<Integer> &earlier, bool atStart) {
    if (!options.checksSpecs || !options.checksMeasures)
      return true;
    earlier.resize(loop.clauses.size());
    for (auto [clause, before] : llvm::zip(loop.clauses, earlier)) {
      if (clause.claim != Claim::Decreases)
        continue;
      Integer now;
      if (!specify(clause.expr, now))
        return false;
      if (atStart ? now < 0 : now >= before)
        return fail(clause, !atStart);
      before = std::move(now);
    }
    return true;
  }

  // Skip:  <skip,σ> ⇓ σ
  bool execute(const Stmt &stmt, StmtId, const Skip &) { return charge(stmt); }

  // No rule concludes `abort`.
  bool execute(const Stmt &stmt, StmtId, const Abort &) {
    return charge(stmt) && stuck({StopKind::Abort, stmt.range});
  }

  // Assign:  <a,σ> ⇓ n  ⟹  <x := a,σ> ⇓ σ[x↦n]
  bool execute(const Stmt &stmt, StmtId, const Assign &assign) {
    if (!charge(stmt))
      return false;
    llvm::SmallVector<Integer, 1> values(assign.bindings.size());
    for (size_t i = 0; i < values.size(); ++i)
      if (!evaluate(assign.bindings[i].value, values[i]))
        return false;
    for (size_t i = 0; i < values.size(); ++i) {
      observer.assign(assign.bindings[i].variable, values[i]);
      configuration.state[indexOf(assign.bindings[i].variable)] = std::move(values[i]);
    }
    return true;
  }

  // Test:  <b,σ> ⇓ true  ⟹  <?b,σ> ⇓ σ
  bool execute(const Stmt &stmt, StmtId, const Test &test) {
    bool holds = false;
    return charge(stmt) && evaluate(test.condition, holds) &&
           (holds ||
            stuck({.kind = StopKind::FailedTest, .range = stmt.range, .claim = test.claim}));
  }

  // Seq:  <S1,σ> ⇓ σ'',  <S2,σ''> ⇓ σ'  ⟹  <S1; S2,σ> ⇓ σ'
  bool execute(const Stmt &, StmtId, const Sequence &sequence) {
    for (size_t i = 0; i < sequence.items.size(); ++i) {
      if (i > 0 && i + 1 < sequence.items.size())
        observer.beginRest();
      if (!execute(sequence.items[i]))
        return false;
    }
    return true;
  }

  // If-True:   <b,σ> ⇓ true,   <S1,σ> ⇓ σ'  ⟹  <if b then S1 else S2,σ> ⇓ σ'
  // If-False:  <b,σ> ⇓ false,  <S2,σ> ⇓ σ'  ⟹  <if b then S1 else S2,σ> ⇓ σ'
  bool execute(const Stmt &, StmtId, const If &choice) {
    for (const Arm &arm : choice.arms) {
      if (&arm != &choice.arms.front())
        observer.beginRest();
      bool holds = false;
      if (!evaluate(arm.guard, holds))
        return false;
      if (holds)
        return execute(arm.body);
    }
    return execute(choice.otherwise);
  }

  // While-False:  <b,σ> ⇓ false  ⟹  <while b do S,σ> ⇓ σ
  // While-True:   <b,σ> ⇓ true,  <S,σ> ⇓ σ'',  <while b do S,σ''> ⇓ σ'  ⟹  <while b do S,σ> ⇓ σ'
  bool execute(const Stmt &stmt, StmtId id, const While &loop) {
    if (!check(loop.clauses, Claim::Invariant))
      return false;
    llvm::SmallVector<Integer, 0> measures;
    for (uint64_t start = work;; observer.beginRest()) {
      if (options.watcher) {
        LoopWatcher::Action action = options.watcher->atHead(id, work - start, configuration);
        if (action != LoopWatcher::Action::Continue)
          return action == LoopWatcher::Action::LoopDone ? charge(stmt)
                                                         : stuck({StopKind::Halted, stmt.range});
      }
      bool holds = false;
      if (!evaluate(loop.guard, holds))
        return false;
      if (!holds)
        return charge(stmt);
      if (!checkMeasures(loop, measures, /*atStart=*/true) || !execute(loop.body) ||
          !check(loop.clauses, Claim::Invariant, /*endsIteration=*/true) ||
          !checkMeasures(loop, measures, /*atStart=*/false))
        return false;
    }
  }

  bool execute(const Stmt &, StmtId, const Repeat &repeat) {
    return execute(repeat.body) && execute(repeat.loop);
  }

  bool execute(const Stmt &stmt, StmtId, const Print &print) {
    if (!charge(stmt))
      return false;
    std::string line;
    for (const PrintItem &item : print.items) {
      Integer value;
      if (item.value && !evaluate(*item.value, value))
        return false;
      line += item.value ? value.get_str() : item.text.str();
    }
    if (!line.ends_with('\n'))
      line += '\n';
    console.write(line);
    return true;
  }

  const Program &program;
  Configuration &configuration;
  Console &console;
  const InterpreterOptions &options;
  Observer &observer;
  /// That of the code, or of the specification being tested.
  Meaning meaning;
  uint64_t work = 0;
  bool isSpeculating = false;
  llvm::DenseMap<ExprId, bool> quantified;
};

template <class Observer>
std::optional<Stop> run(const Program &program, StmtId stmt, Configuration &configuration,
                        Console &console, const InterpreterOptions &options, Observer &&observer) {
  Interpreter interpreter(program, configuration, console, options, observer);
  options.checksSpecs ? interpreter.executeWithContract() : interpreter.execute(stmt);
  return interpreter.stop;
}

template <class Observer>
std::variant<Integer, bool, Stop> run(const Program &program, ExprId expr, const State &state,
                                      Console &console, const InterpreterOptions &options,
                                      Observer &&observer) {
  Configuration configuration{.state = state};
  Interpreter interpreter(program, configuration, console, options, observer);
  if (bool truth = false; program[expr].isFormula()) {
    if (interpreter.evaluate(expr, truth))
      return truth;
  } else if (Integer value; interpreter.evaluate(expr, value)) {
    return value;
  }
  return *interpreter.stop;
}

} // namespace

std::variant<Integer, StopKind> MemoryConsole::read() {
  if (consumed == input.size())
    return StopKind::NoInput;
  return input[consumed++];
}

std::optional<Stop> interpret(const Program &program, StmtId stmt, Configuration &configuration,
                              Console &console, const InterpreterOptions &options) {
  return run(program, stmt, configuration, console, options, NoObserver());
}

std::optional<Stop> interpret(const Program &program, StmtId stmt, Configuration &configuration,
                              Console &console, const InterpreterOptions &options,
                              RuleObserver &observer) {
  return run(program, stmt, configuration, console, options, observer);
}

std::variant<Integer, bool, Stop> evaluate(const Program &program, ExprId expr, const State &state,
                                           Console &console, const Meaning &meaning,
                                           QuantifierOracle *oracle) {
  return run(program, expr, state, console, {.meaning = meaning, .oracle = oracle}, NoObserver());
}

std::variant<Integer, bool, Stop> evaluate(const Program &program, ExprId expr, const State &state,
                                           Console &console, const Meaning &meaning,
                                           RuleObserver &observer) {
  return run(program, expr, state, console, {.meaning = meaning}, observer);
}

} // namespace imp
