// Bounds on the elements of arrays, which let them be stored in fewer bytes.
//
// The analysis ignores the order of statements: a variable's range covers every value that it is
// ever given. Arrays that are copied or passed to one another share a range, and so a width.
#include "imp/Transforms/Passes.h"

#include "imp/Analysis/Interval.h"
#include "imp/Core/Effects.h"
#include "imp/Core/Walk.h"

#include "llvm/ADT/IntEqClasses.h"

namespace imp::transforms {
namespace {

using namespace core;
using analysis::Interval;

constexpr Interval anything{-Interval::far, Interval::far};

/// An end beyond a word is taken to be unbounded, so a bounded range is exact in every mode.
Interval loosen(Interval range, IntMode mode) {
  if (mode == IntMode::Wrap && !range.within(Interval::words()))
    return anything;
  return {range.low < INT64_MIN ? -Interval::far : std::min<analysis::Wide>(range.low, INT64_MAX),
          range.high > INT64_MAX ? Interval::far : std::max<analysis::Wide>(range.high, INT64_MIN)};
}

class Bounder {
public:
  explicit Bounder(Program &program)
      : program(program), classes(program.variables.size()),
        ranges(program.variables.size(), Interval::only(0)) {}

  void run() {
    walk(program, [&](const Stmt &stmt) { joinArrays(stmt); });
    for (VarId input : findInputs())
      rangeOf(input) = anything;
    // A range that still grows after this many passes is widened, to the next size of element. The
    // limit keeps the time linear.
    constexpr int plainPasses = 4;
    constexpr int mostPasses = 30;
    for (int pass = 0; std::exchange(changed, false); ++pass) {
      if (pass == mostPasses)
        return;
      widens = pass >= plainPasses;
      walk(program, [&](const Stmt &stmt) { flow(stmt); });
    }
    for (auto [index, variable] : llvm::enumerate(program.variables))
      if (Interval range = rangeOf(VarId(index)); variable.shape.isArray() &&
                                                  !variable.shape.isTotal && !variable.bounds &&
                                                  range.within(Interval::signedBits(32)))
        variable.bounds = {range.low, range.high};
  }

private:
  Interval &rangeOf(VarId variable) { return ranges[classes.findLeader(indexOf(variable))]; }

  void joinArrays(const Stmt &stmt) {
    auto join = [&](VarId a, VarId b) {
      if (program[a].shape.isArray() && program[b].shape.isArray())
        classes.join(indexOf(a), indexOf(b));
    };
    if (const auto *call = stmt.as<Call>())
      for (auto [actual, formal] : llvm::zip(call->references, program[call->callee].references))
        join(actual, formal);
    if (const auto *call = stmt.as<BuiltinCall>();
        call && !call->results.empty() && !call->arguments.empty())
      join(call->results[0], call->arguments[0]);
  }

  /// The variables whose values on the command line may be read. One is not, if the first
  /// statement of the top level to mention it gives it a whole new value.
  std::vector<VarId> findInputs() const {
    llvm::SetVector<VarId> inProcedures;
    for (const Procedure &procedure : program.procedures)
      inProcedures.set_union(effectsOf(procedure.body).mentioned);
    std::vector<bool> isSeen(program.variables.size());
    std::vector<VarId> inputs;
    auto see = [&](VarId variable, bool isReplaced) {
      Role role = program[variable].role;
      if (!isSeen[indexOf(variable)] && !isReplaced && (role == Role::Code || role == Role::Ghost))
        inputs.push_back(variable);
      isSeen[indexOf(variable)] = true;
    };
    for (const Stmt &stmt : program.body) {
      Effects effects = effectsOf(stmt);
      bool replaces = stmt.as<Assign>() || stmt.as<BuiltinCall>();
      for (VarId variable : effects.mentioned)
        see(variable, replaces && !effects.read.contains(variable));
      if (!effects.callees.empty())
        for (VarId variable : inProcedures.takeVector())
          see(variable, false);
    }
    return inputs;
  }

  Interval valueOf(const Node &node, ArrayRef<Interval> operands, const Expr &expr) {
    switch (node.kind) {
    case Node::Kind::Word:
      return Interval::only(node.word);
    case Node::Kind::Variable:
    case Node::Kind::Element:
      return rangeOf(node.variable);
    case Node::Kind::Length:
      return {0, Shape::mostElements};
    case Node::Kind::Negate:
      return -operands[0];
    case Node::Kind::Abs:
      return abs(operands[0]);
    case Node::Kind::Binary: {
      Interval result = apply(node.op, operands[0], operands[1], expr.divMode);
      // Interval arithmetic takes an unbounded end for a number, which a quotient would shrink.
      bool isBounded = hull(operands[0], operands[1]).within(Interval::words());
      if (!isBounded && (node.is(ArithmeticOp::Div) ||
                         (node.is(ArithmeticOp::Mod) && !operands[1].within(Interval::words()))))
        return operands[0].low >= 0 && operands[1].low >= 0 ? Interval{0, operands[0].high}
                                                            : anything;
      return result.isEmpty() ? Interval::only(0) : result;
    }
    case Node::Kind::Large:
    case Node::Kind::Read:
    case Node::Kind::Factorial:
      return anything;
    }
    llvm_unreachable("unknown node");
  }

  Interval valueOf(const Expr &expr) {
    std::vector<Interval> stack;
    for (const Node &node : expr.nodes) {
      Interval value = valueOf(node, ArrayRef(stack).take_back(node.arity()), expr);
      stack.resize(stack.size() - node.arity());
      stack.push_back(loosen(value, expr.intMode));
    }
    return stack.back();
  }

  void give(VarId variable, Interval value) {
    Interval &range = rangeOf(variable);
    if (value.within(range))
      return;
    if (widens) {
      Interval size = anything;
      for (unsigned bits : {32, 16, 8})
        size = value.within(Interval::signedBits(bits)) ? Interval::signedBits(bits) : size;
      value = {value.low < range.low ? size.low : range.low,
               value.high > range.high ? size.high : range.high};
    }
    range = hull(range, value);
    changed = true;
  }

  void flow(const Call &call) {
    const Procedure &callee = program[call.callee];
    for (auto [argument, parameter] : llvm::zip(call.arguments, callee.parameters))
      give(parameter, valueOf(argument));
    for (auto [actual, formal] : llvm::zip(call.references, callee.references)) {
      give(formal, rangeOf(actual));
      give(actual, rangeOf(formal));
    }
    for (auto [actual, formal] : llvm::zip(call.results, callee.results))
      give(actual, rangeOf(formal));
  }

  void flow(const Stmt &stmt) {
    std::visit(Overloaded{
                   [&](const Assign &assign) {
                     for (const Binding &binding : assign.bindings)
                       give(binding.variable, valueOf(binding.value));
                   },
                   [&](const Store &store) { give(store.array(), valueOf(store.value)); },
                   [&](const Call &call) { flow(call); },
                   [&](const BuiltinCall &call) {
                     for (VarId result : call.results)
                       if (!program[result].shape.isArray())
                         give(result, anything);
                   },
                   [](const OneOf<Charge, Abort, Fail, Test, Print, If, Loop, Scope, Exit,
                                  Specification> auto &) {},
               },
               stmt.node);
  }

  Program &program;
  llvm::IntEqClasses classes;
  std::vector<Interval> ranges;
  bool changed = true;
  bool widens = false;
};

} // namespace

void boundElements(Program &program) {
  if (llvm::any_of(program.variables, [](const Variable &it) { return it.shape.isArray(); }))
    Bounder(program).run();
}

} // namespace imp::transforms
