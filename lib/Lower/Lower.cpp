#include "imp/Lower/Lower.h"

#include "imp/Sema/Specifications.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"

namespace imp {
namespace {

#define Block core::Block
using core::Condition;
using core::Node;

core::Role roleOf(Role role) {
  switch (role) {
  case Role::Code:
    return core::Role::Code;
  case Role::Ghost:
    return core::Role::Ghost;
  case Role::Bound:
    return core::Role::Bound;
  }
  llvm_unreachable("unknown role");
}

class Lowerer {
public:
  Lowerer(const Program &program, const LowerOptions &options)
      : program(program), options(options), code(options.meaning),
        logic{.divMode = options.meaning.divMode} {
    for (uint32_t i = 0; i < program.variableCount(); ++i) {
      const Variable &variable = program[VarId(i)];
      bool inCode = variable.role == Role::Code;
      result.add({.name = variable.name,
                  .type = inCode && code.intMode != IntMode::Exact ? core::Type::Word
                                                                   : core::Type::Integer,
                  .role = roleOf(variable.role),
                  .isPartial = inCode && code.strict});
    }
  }

  core::Program lowerProgram() && {
    for (const Binding &binding : findGhostDefaults(program)) {
      core::Expr lowered = value(binding.value, logic);
      result.ghostDefaults.push_back({binding.variable, std::move(lowered)});
    }
    Block body;
    specify(program.contract, Claim::Requires, body);
    lower(program.body, body);
    specify(program.contract, Claim::Ensures, body);
    result.body = std::move(body);
    return std::move(result);
  }

  LoweredFormula lowerFormula(ExprId formula, bool isEager) && {
    logic.strict = isEager;
    Condition lowered = condition(formula, logic);
    return {std::move(result), std::move(lowered)};
  }

private:
  VarId oldValueOf(VarId variable) {
    auto [entry, isNew] = oldValues.try_emplace(variable);
    if (isNew)
      entry->second = result.add(
          {.name = "old." + program[variable].name, .role = core::Role::Old, .original = variable});
    return entry->second;
  }

  void append(ExprId id, const Meaning &meaning, core::Expr &out) {
    const Expr &expr = program[id];
    auto read = [&](VarId variable) {
      out.push({.kind = Node::Kind::Variable,
                .checksSet = meaning.strict && result[variable].isPartial,
                .variable = variable,
                .place = expr.range});
    };
    switch (expr.kind) {
    case ExprKind::Numeral:
      return out.push(core::numeralNode(program.valueOf(expr), expr.range));
    case ExprKind::Variable:
      return read(expr.variable);
    case ExprKind::Old:
      return read(program[expr.variable].role == Role::Code ? oldValueOf(expr.variable)
                                                            : expr.variable);
    case ExprKind::Read:
      return out.push({.kind = Node::Kind::Read, .place = expr.range});
    case ExprKind::Negate:
      append(expr.first, meaning, out);
      return out.push({.kind = Node::Kind::Negate, .place = expr.range});
    case ExprKind::Arithmetic:
      append(expr.first, meaning, out);
      for (const Link &link : expr.links) {
        append(link.operand, meaning, out);
        out.push({.kind = Node::Kind::Binary, .op = link.op.arithmetic(), .place = link.opRange});
      }
      return;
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
    llvm::report_fatal_error("a formula stands where an integer is due");
  }

  core::Expr value(ExprId id, const Meaning &meaning) {
    core::Expr out{.intMode = meaning.intMode, .divMode = meaning.divMode};
    append(id, meaning, out);
    return out;
  }

  /// `a -> b -> c` is `not a or not b or c`.
  Condition connect(const Expr &chain, const Meaning &meaning) {
    Connective op = chain.links[0].op.connective();
    Condition joined{.kind = op == Connective::Iff   ? Condition::Kind::Iff
                             : op == Connective::And ? Condition::Kind::And
                                                     : Condition::Kind::Or,
                     .isEager = meaning.strict || op == Connective::Iff};
    joined.parts.push_back(condition(chain.first, meaning));
    for (const Link &link : chain.links) {
      if (op == Connective::Implies)
        joined.parts.back() = negation(std::move(joined.parts.back()));
      joined.parts.push_back(condition(link.operand, meaning));
    }
    return joined;
  }

  Condition condition(ExprId id, const Meaning &meaning) {
    const Expr &expr = program[id];
    switch (expr.kind) {
    case ExprKind::True:
    case ExprKind::False:
      return {.truth = expr.kind == ExprKind::True};
    case ExprKind::Compare: {
      core::Expr left = value(expr.first, meaning);
      return compare(std::move(left), expr.links[0].op.comparison(),
                     value(expr.links[0].operand, meaning));
    }
    case ExprKind::Not:
      return negation(condition(expr.first, meaning));
    case ExprKind::Logic:
      return connect(expr, meaning);
    case ExprKind::Forall:
    case ExprKind::Exists: {
      Condition quantified{.kind = expr.kind == ExprKind::Forall ? Condition::Kind::Forall
                                                                 : Condition::Kind::Exists,
                           .variable = expr.variable};
      // A bound variable ranges over Z, so all that is computed from it does.
      quantified.parts.push_back(
          condition(expr.first, {.divMode = meaning.divMode, .strict = meaning.strict}));
      return quantified;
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
    llvm::report_fatal_error("an integer stands where a formula is due");
  }

  core::Specification specification(const Clause &clause) {
    core::Specification lowered{clause.claim, condition(clause.expr, logic), clause.range};
    if (clause.premise)
      lowered.premise = condition(*clause.premise, logic);
    return lowered;
  }

  void specify(ArrayRef<Clause> clauses, Claim claim, Block &out) {
    for (const Clause &clause : clauses)
      if (clause.claim == claim)
        out.push_back({specification(clause), clause.range});
  }

  Block block(StmtId id) {
    Block out;
    lower(id, out);
    return out;
  }

  void lower(StmtId id, Block &out) {
    const Stmt &stmt = program[id];
    specify(stmt.before, Claim::Assertion, out);
    std::visit([&](const auto &node) { lower(id, node, out); }, stmt.node);
    specify(stmt.after, Claim::Assertion, out);
  }

  void charge(StmtId id, Block &out) const {
    if (options.countsGas)
      out.push_back({core::Charge{}, program[id].range});
  }

  /// A simple statement is charged before it runs.
  void addSimple(StmtId id, decltype(core::Stmt::node) node, Block &out) const {
    charge(id, out);
    out.push_back({std::move(node), program[id].range});
  }

  // A `skip` that is written stays, for a debugger to stop at.
  void lower(StmtId id, const Skip &, Block &out) {
    SourceRange range = program[id].range;
    range.begin == range.end ? charge(id, out) : addSimple(id, core::Assign{}, out);
  }

  void lower(StmtId id, const Abort &, Block &out) { addSimple(id, core::Abort{}, out); }

  void lower(StmtId id, const Assign &assign, Block &out) {
    core::Assign lowered;
    for (const Binding &binding : assign.bindings)
      lowered.bindings.push_back({binding.variable, value(binding.value, code)});
    addSimple(id, std::move(lowered), out);
  }

  void lower(StmtId id, const Test &test, Block &out) {
    addSimple(id, core::Test{test.claim, condition(test.condition, code)}, out);
  }

  void lower(StmtId id, const Print &print, Block &out) {
    core::Print lowered{.texts = {""}};
    for (const PrintItem &item : print.items) {
      if (!item.value) {
        lowered.texts.back() += item.text;
        continue;
      }
      lowered.values.push_back(value(*item.value, code));
      lowered.texts.emplace_back();
    }
    if (!lowered.texts.back().ends_with('\n'))
      lowered.texts.back() += '\n';
    addSimple(id, std::move(lowered), out);
  }

  void lower(StmtId, const Sequence &sequence, Block &out) {
    for (StmtId item : sequence.items)
      lower(item, out);
  }

  void lower(StmtId id, const If &choice, Block &out) {
    core::If lowered;
    for (const Arm &arm : choice.arms)
      lowered.arms.push_back(
          {condition(arm.guard, code), block(arm.body), program[arm.guard].range});
    lowered.otherwise = block(choice.otherwise);
    out.push_back({std::move(lowered), program[id].range});
  }

  // While-False is charged after its guard.
  void lower(StmtId id, const While &loop, Block &out, bool startsInBody = false) {
    core::Loop lowered{.guard = condition(loop.guard, code),
                       .body = block(loop.body),
                       .guardRange = program[loop.guard].range,
                       .startsInBody = startsInBody,
                       .origin = id};
    for (const Clause &clause : loop.clauses)
      if (clause.claim == Claim::Decreases)
        lowered.measures.push_back({value(clause.expr, logic), clause.range});
      else
        lowered.invariants.push_back(specification(clause));
    out.push_back({std::move(lowered), program[id].range});
    if (options.countsGas)
      out.push_back({core::Charge{}, program[id].range, /*isSynthetic=*/true});
  }

  void lower(StmtId, const Repeat &repeat, Block &out) {
    lower(repeat.loop, *program[repeat.loop].as<While>(), out, /*startsInBody=*/true);
  }

  void lower(StmtId, const Invalid &, Block &) { llvm_unreachable("the program has errors"); }

  const Program &program;
  const LowerOptions options;
  /// The meaning of code, and that of specifications.
  Meaning code, logic;
  core::Program result;
  llvm::DenseMap<VarId, VarId> oldValues;
};

} // namespace

core::Program lower(const Program &program, const LowerOptions &options) {
  return Lowerer(program, options).lowerProgram();
}

LoweredFormula lowerFormula(const Program &program, ExprId formula, const Meaning &meaning) {
  return Lowerer(program, {{.divMode = meaning.divMode, .strict = meaning.strict}})
      .lowerFormula(formula, meaning.strict);
}

} // namespace imp
