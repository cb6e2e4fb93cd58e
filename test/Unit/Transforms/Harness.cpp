#include "Harness.h"

#include "../Lowered.h"
#include "Product.h"

#include "imp/Core/Verifier.h"
#include "imp/Support/Division.h"

namespace imp::test {
namespace {

using core::Condition;
using core::Node;

struct OutOfPatience {};

/// Leaves by throwing a Stop, or OutOfPatience.
class CoreInterpreter {
public:
  CoreInterpreter(const Trial &trial, const core::Program &program, uint64_t mostIterations)
      : trial(trial), program(program), mostIterations(mostIterations),
        state(program.variables.size()) {
    for (auto [variable, value] : llvm::zip(program.variables, state))
      if (variable.role == core::Role::Code && trial.inputs.contains(variable.name))
        value = trial.inputs.at(variable.name);
  }

  Outcome run() {
    std::string ending;
    try {
      execute(program.body);
    } catch (const Stop &stop) {
      outcome.stop = stop.kind;
      ending = " stop " + std::to_string(static_cast<int>(stop.kind)) + " at " +
               std::to_string(stop.range.begin);
    } catch (const OutOfPatience &) {
      return {.iterations = outcome.iterations};
    }
    for (auto [variable, value] : llvm::zip(program.variables, state))
      if (variable.role == core::Role::Code && (value || !variable.isPartial))
        outcome.state[variable.name] = value.value_or(0);
    for (const auto &[name, value] : outcome.state)
      outcome.text += name + "=" + value.get_str() + " ";
    if (trial.options.countsGas || trial.gas)
      outcome.text += "gas " + outcome.gas.get_str();
    outcome.text += ending + "\n" + output;
    return outcome;
  }

private:
  std::optional<Integer> &slot(VarId variable) { return state[indexOf(variable)]; }

  static Integer apply(const Node &node, const Integer &a, const Integer &b, DivMode mode) {
    if (node.divides() && b == 0)
      throw Stop{StopKind::DivisionByZero, node.place};
    switch (node.op) {
    case ArithmeticOp::Add:
      return a + b;
    case ArithmeticOp::Sub:
      return a - b;
    case ArithmeticOp::Mul:
      return a * b;
    case ArithmeticOp::Div:
      return quotient(a, b, mode);
    case ArithmeticOp::Mod:
      return a - quotient(a, b, mode) * b;
    case ArithmeticOp::Min:
      return std::min(a, b);
    case ArithmeticOp::Max:
      return std::max(a, b);
    case ArithmeticOp::Pow:
    case ArithmeticOp::Gcd:
      break;
    }
    llvm::report_fatal_error("a trial is in the core language");
  }

  Integer exactValue(const core::Expr &expr, const Node &node) {
    switch (node.kind) {
    case Node::Kind::Word:
    case Node::Kind::Large:
      return node.numeral();
    case Node::Kind::Variable:
      if (node.checksSet && !slot(node.variable))
        throw Stop{StopKind::UnsetVariable, node.place};
      return slot(node.variable).value_or(0);
    case Node::Kind::Read:
      throw Stop{StopKind::NoInput, node.place};
    case Node::Kind::Negate:
      return -value(expr, node.operand());
    case Node::Kind::Abs:
      return abs(value(expr, node.operand()));
    case Node::Kind::Factorial:
    case Node::Kind::Element:
    case Node::Kind::Length:
      llvm::report_fatal_error("a trial is in the core language");
    case Node::Kind::Binary:
      Integer left = value(expr, node.left());
      return apply(node, left, value(expr, node.right()), expr.divMode);
    }
    llvm_unreachable("unknown node");
  }

  Integer value(const core::Expr &expr, const Node &node) {
    Integer result = exactValue(expr, node);
    if (mpz_sizeinbase(result.get_mpz_t(), 2) > trial.options.meaning.maxBits)
      throw Stop{StopKind::TooLarge, node.place};
    if (expr.isExact() || result.fits_slong_p())
      return result;
    if (expr.intMode == IntMode::Checked)
      throw Stop{StopKind::Overflow, node.place};
    Integer half = Integer(1) << 63;
    return result - 2 * half * quotient<Integer>(result + half, 2 * half, DivMode::Floor);
  }

  Integer value(const core::Expr &expr) { return value(expr, expr.root()); }

  bool holds(const Condition &condition) {
    if (condition.kind == Condition::Kind::Constant)
      return condition.truth;
    if (condition.kind == Condition::Kind::Compare) {
      Integer left = value(condition.left);
      return imp::holds(condition.op, cmp(left, value(condition.right)));
    }
    bool result = condition.kind != Condition::Kind::Or;
    for (const Condition &part : condition.parts) {
      bool decided = result == (condition.kind == Condition::Kind::Or);
      if (condition.kind == Condition::Kind::Iff)
        result = result == holds(part);
      else if (!decided)
        result = holds(part);
      else if (condition.isEager)
        holds(part);
    }
    return result;
  }

  void execute(const core::Stmt &stmt, const core::Charge &) {
    if (trial.gas && outcome.gas >= *trial.gas)
      throw Stop{StopKind::OutOfGas, stmt.range};
    ++outcome.gas;
  }

  void execute(const core::Stmt &stmt, const core::Abort &) {
    throw Stop{StopKind::Abort, stmt.range};
  }

  void execute(const core::Stmt &, const core::Specification &) {}

  void execute(const core::Stmt &,
               const OneOf<core::Fail, core::Store, core::Scope, core::Exit, core::Call> auto &) {
    llvm::report_fatal_error("a trial is in the core language");
  }

  void execute(const core::Stmt &, const core::Assign &assign) {
    std::vector<Integer> values;
    values.reserve(assign.bindings.size());
    for (const core::Binding &binding : assign.bindings)
      values.push_back(value(binding.value));
    for (auto [binding, result] : llvm::zip(assign.bindings, values))
      slot(binding.variable) = result;
  }

  void execute(const core::Stmt &stmt, const core::Test &test) {
    if (!holds(test.condition))
      throw Stop{StopKind::FailedTest, stmt.range};
  }

  void execute(const core::Stmt &, const core::Print &print) {
    for (const core::Expr &item : print.values)
      output += value(item).get_str() + "\n";
  }

  void execute(const core::Stmt &, const core::If &choice) {
    for (const core::Arm &arm : choice.arms)
      if (holds(arm.guard))
        return execute(arm.body);
    execute(choice.otherwise);
  }

  void execute(const core::Stmt &stmt, const core::Loop &loop) {
    if (loop.startsInBody)
      execute(loop.body);
    while (holds(loop.guard)) {
      if (!stmt.isSynthetic && ++outcome.iterations > mostIterations)
        throw OutOfPatience();
      execute(loop.body);
    }
  }

  void execute(const core::Stmt &stmt, const core::BuiltinCall &call) {
    if (call.callee == core::Builtin::GasLeft) {
      slot(call.results[0]) = trial.gas ? Integer(*trial.gas - outcome.gas) : Integer(-1);
    } else if (call.callee == core::Builtin::Charge) {
      outcome.gas += *slot(call.arguments[0]);
    } else if (call.callee == core::Builtin::AllSet) {
      slot(call.results[0]) =
          std::ranges::all_of(call.arguments, [&](VarId id) { return slot(id).has_value(); });
    } else {
      llvm::SmallVector<mpz_ptr> results;
      llvm::SmallVector<mpz_srcptr> arguments;
      for (VarId id : call.results)
        results.push_back(slot(id).emplace().get_mpz_t());
      for (VarId id : call.arguments)
        arguments.push_back(slot(id).value().get_mpz_t());
      auto *callee = call.callee == core::Builtin::Product ? impProduct : impRecurrence;
      if (!callee(results.data(), results.size(), arguments.data(), arguments.size(),
                  trial.options.meaning.maxBits))
        throw Stop{StopKind::TooLarge, stmt.range};
    }
  }

  void execute(const core::Block &block) {
    for (const core::Stmt &stmt : block)
      std::visit([&](const auto &node) { execute(stmt, node); }, stmt.node);
  }

  const Trial &trial;
  const core::Program &program;
  const uint64_t mostIterations;
  State state;
  std::string output;
  Outcome outcome;
};

Outcome run(const Trial &trial, uint64_t iterations, bool jumps) {
  transforms::ClosedFormOptions options = trial.options;
  options.countsGas = options.countsGas || trial.gas;
  core::Program program = lowered(trial.source, {options.meaning, options.countsGas});
  if (trial.checksSpecs)
    transforms::checkSpecifications(program, options.meaning.divMode);
  transforms::dropSpecifications(program);
  transforms::ClosedForms forms;
  if (jumps)
    forms = transforms::addClosedForms(program, options);
  if (std::string problem = findMalformation(program); !problem.empty())
    llvm::report_fatal_error(StringRef(problem));
  Outcome outcome = CoreInterpreter(trial, program, iterations).run();
  for (const auto &remark : forms.remarks)
    outcome.remarks.push_back(remark.text);
  return outcome;
}

} // namespace

Outcome runPlain(const Trial &trial, uint64_t iterations) { return run(trial, iterations, false); }

Outcome runWithJumps(const Trial &trial, uint64_t iterations) {
  return run(trial, iterations, true);
}

} // namespace imp::test
