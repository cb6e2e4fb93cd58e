// The words for rules and purposes.
#include "imp/Hoare/Hoare.h"

#include <array>

namespace imp::hoare {

PurposeInfo infoOf(Purpose purpose) {
  switch (purpose) {
  case Purpose::Ensures:
    return {"ensures", "the postcondition follows", "the postcondition does not follow"};
  case Purpose::Assertion:
    return {"assertion", "the assertion follows", "the assertion does not follow"};
  case Purpose::Assert:
    return {"assert", "the 'assert' holds", "the 'assert' may fail"};
  case Purpose::InvariantEntry:
    return {"invariant-entry", "the invariant holds on entry",
            "the invariant need not hold on entry"};
  case Purpose::InvariantPreserved:
    return {"invariant-preserved", "the invariant is preserved", "the invariant is not preserved"};
  case Purpose::Requires:
    return {"requires", "the call meets the precondition", "the call may break the precondition"};
  case Purpose::Divisor:
    return {"divisor", "the divisor is not zero", "the divisor may be zero"};
  case Purpose::Overflow:
    return {"overflow", "the result fits 64 bits", "the result may overflow"};
  case Purpose::Index:
    return {"index", "the index is in range", "the index may be out of range"};
  case Purpose::Size:
    return {"size", "the length is not negative", "the length may be negative"};
  case Purpose::Exponent:
    return {"exponent", "the exponent is not negative", "the exponent may be negative"};
  case Purpose::Factorial:
    return {"factorial", "the factorial has a value", "the factorial may be of a negative number"};
  case Purpose::Definition:
    return {"defined", "the expression has a value", "the expression may have no value"};
  case Purpose::Result:
    return {"result", "the call returns a value", "the call may return no value"};
  case Purpose::Uncaught:
    return {"uncaught", "nothing uncaught is thrown", "what is thrown may go uncaught"};
  case Purpose::Abort:
    return {"abort", "'abort' is not reached", "'abort' may be reached"};
  case Purpose::MeasureBounded:
    return {"measure-bounded", "the measure is not negative", "the measure may be negative"};
  case Purpose::MeasureDecreases:
    return {"measure-decreases", "the measure decreases", "the measure need not decrease"};
  case Purpose::Termination:
    return {"termination", "it ends, as it never repeats", "no measure shows that it ends"};
  }
  llvm_unreachable("unknown purpose");
}

StringRef nameOf(Rule rule) {
  static constexpr std::array names = {
      "Consequence", "Skip",   "Abort",  "Assign",   "Assume", "Assert", "Print",
      "Seq",         "If",     "Choice", "While",    "Repeat", "For",    "Block",
      "Call",        "Return", "Break",  "Continue", "Halt",   "Throw",  "Try"};
  static_assert(names.size() == static_cast<size_t>(Rule::Try) + 1);
  return names[static_cast<size_t>(rule)];
}

static Rule ruleOf(const Jump &jump) {
  switch (jump.kind) {
  case Jump::Kind::Break:
    return Rule::Break;
  case Jump::Kind::Continue:
    return Rule::Continue;
  case Jump::Kind::Halt:
    return Rule::Halt;
  }
  llvm_unreachable("unknown jump");
}

Rule ruleOf(const Program &program, const Stmt &stmt) {
  return std::visit(Overloaded{
                        [](const OneOf<Skip, Invalid> auto &) { return Rule::Skip; },
                        [](const Abort &) { return Rule::Abort; },
                        [&](const Assign &assign) {
                          const Expr &value = program[assign.bindings.front().value];
                          bool calls =
                              value.kind == ExprKind::Call && !program[value.callee].isDefinition;
                          return calls ? Rule::Call : Rule::Assign;
                        },
                        [](const Test &test) {
                          return test.claim == Claim::Assume ? Rule::Assume : Rule::Assert;
                        },
                        [](const Sequence &) { return Rule::Seq; },
                        [&](const If &choice) {
                          bool chooses =
                              program[choice.arms.front().guard].kind == ExprKind::Choice;
                          return chooses ? Rule::Choice : Rule::If;
                        },
                        [](const While &) { return Rule::While; },
                        [](const Repeat &) { return Rule::Repeat; },
                        [](const Print &) { return Rule::Print; },
                        [](const For &) { return Rule::For; },
                        [](const Block &) { return Rule::Block; },
                        [](const Invoke &) { return Rule::Call; },
                        [](const Return &) { return Rule::Return; },
                        [](const Jump &jump) { return ruleOf(jump); },
                        [](const Throw &) { return Rule::Throw; },
                        [](const Try &) { return Rule::Try; },
                    },
                    stmt.node);
}

} // namespace imp::hoare
