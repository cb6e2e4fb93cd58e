#include "Harness.h"

#include "Product.h"

#include "imp/Parse/Parser.h"
#include "imp/Sema/Sema.h"

#include "llvm/Support/raw_ostream.h"

namespace imp::test {
namespace {

/// Follows control flow, and leaves simple statements and guards to the interpreter.
class Runner {
public:
  Runner(const Trial &trial, uint64_t maxTurns)
      : trial(trial), program(parse(trial.source)), maxTurns(maxTurns) {
    Diagnostics diagnostics;
    if (trial.checksSpecs)
      instrumentSpecifications(program, diagnostics);
  }

  void findJumps() {
    ClosedFormOptions options = trial.options;
    options.countsGas = options.countsGas || trial.gas;
    forms = findClosedForms(program, options);
  }

  Outcome run() {
    now.state.resize(program.variableCount());
    for (const auto &[name, value] : trial.inputs)
      if (std::optional<VarId> variable = program.find(name))
        slot(*variable) = value;
    execute(program.body);
    for (const ClosedFormRemark &remark : forms.remarks)
      outcome.remarks.push_back(remark.text);
    if (outcome.turns <= maxTurns)
      describe();
    return outcome;
  }

private:
  std::optional<Integer> &slot(VarId variable) { return now.state[indexOf(variable)]; }

  void describe() {
    for (uint32_t i = 0; i < program.variableCount(); ++i)
      if (program[VarId{i}].role == Role::Code && (now.state[i] || !trial.options.meaning.strict))
        outcome.state[program[VarId{i}].name] = now.state[i].value_or(0);
    for (const auto &[name, value] : outcome.state)
      outcome.text += name + "=" + value.get_str() + " ";
    outcome.gas = now.gasUsed;
    if (trial.options.countsGas || trial.gas)
      outcome.text += "gas " + now.gasUsed.get_str();
    if (stop) {
      outcome.stop = stop->kind;
      outcome.text += " stop " + std::to_string(static_cast<int>(stop->kind)) + " at " +
                      std::to_string(stop->range.begin);
    }
    outcome.text += "\n" + console.output;
  }

  bool holds(const Stmt &owner, ExprId guard) {
    Meaning meaning = trial.options.meaning;
    if (owner.synthetic)
      std::tie(meaning.intMode, meaning.strict) = std::pair(IntMode::Exact, false);
    auto result = evaluate(program, guard, now.state, console, meaning);
    if (const auto *failure = std::get_if<Stop>(&result))
      stop = *failure;
    return !stop && std::get<bool>(result);
  }

  void call(const Stmt &stmt, const Call &call) {
    if (call.callee == Builtin::GasLeft) {
      slot(call.results[0]) = trial.gas ? Integer(*trial.gas - now.gasUsed) : Integer(-1);
    } else if (call.callee == Builtin::Charge) {
      now.gasUsed += *slot(call.arguments[0]);
    } else if (call.callee == Builtin::AllSet) {
      slot(call.results[0]) =
          std::ranges::all_of(call.arguments, [&](VarId id) { return slot(id).has_value(); });
    } else {
      std::vector<mpz_ptr> results;
      std::vector<mpz_srcptr> arguments;
      for (VarId id : call.results)
        results.push_back(slot(id).emplace().get_mpz_t());
      for (VarId id : call.arguments)
        arguments.push_back(slot(id).value().get_mpz_t());
      auto *callee = call.callee == Builtin::Product ? impProduct : impRecurrence;
      if (!callee(results.data(), results.size(), arguments.data(), arguments.size(),
                  trial.options.meaning.maxBits))
        stop = Stop{StopKind::TooLarge, stmt.range};
    }
  }

  void loop(const Stmt &stmt, const While &loop) {
    while (isRunning() && holds(stmt, loop.guard)) {
      outcome.turns += stmt.synthetic ? 0 : 1;
      execute(loop.body);
    }
    if (!isRunning() || stmt.synthetic)
      return;
    if (trial.gas && now.gasUsed >= *trial.gas)
      stop = Stop{StopKind::OutOfGas, stmt.range};
    else
      ++now.gasUsed;
  }

  bool isRunning() const { return !stop && outcome.turns <= maxTurns; }

  void execute(StmtId id) {
    if (!isRunning())
      return;
    if (auto found = forms.replacements.find(id); found != forms.replacements.end())
      id = found->second;
    const Stmt &stmt = program[id];
    std::visit(Overloaded{
                   [&](const Sequence &sequence) {
                     for (StmtId item : sequence.items)
                       execute(item);
                   },
                   [&](const If &choice) {
                     for (const Arm &arm : choice.arms)
                       if (isRunning() && holds(stmt, arm.guard))
                         return execute(arm.body);
                     execute(choice.otherwise);
                   },
                   [&](const Repeat &repeat) {
                     execute(repeat.body);
                     execute(repeat.loop);
                   },
                   [&](const While &node) { loop(stmt, node); },
                   [&](const Call &node) { call(stmt, node); },
                   [&](const auto &) {
                     stop =
                         interpret(program, id, now, console, {trial.options.meaning, trial.gas});
                   },
               },
               stmt.node);
  }

  const Trial &trial;
  Program program;
  uint64_t maxTurns;
  ClosedForms forms;
  Configuration now;
  MemoryConsole console;
  std::optional<Stop> stop;
  Outcome outcome;
};

} // namespace

Program parse(const std::string &source) {
  SourceFile file = llvm::cantFail(SourceFile::fromBytes("test.imp", source));
  Diagnostics diagnostics;
  std::optional<Program> program = parseProgram(file, {}, diagnostics);
  if (!program) {
    diagnostics.print(file, llvm::errs());
    llvm::report_fatal_error("a test's program does not parse");
  }
  return std::move(*program);
}

Outcome runPlain(const Trial &trial, uint64_t turns) { return Runner(trial, turns).run(); }

Outcome runWithJumps(const Trial &trial, uint64_t turns) {
  Runner runner(trial, turns);
  runner.findJumps();
  return runner.run();
}

} // namespace imp::test
