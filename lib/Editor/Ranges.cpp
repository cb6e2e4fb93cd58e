// Abstract interpretation of the tree over intervals, with widening and one step of narrowing.
#include "imp/Editor/Ranges.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::editor {
namespace {

using analysis::Interval;

/// Statements times variables. Each loop of a nest multiplies the work by about four.
constexpr int64_t maxWork = 20'000'000;

/// A range for each variable, or nothing where no run gets.
using Box = std::optional<std::vector<Interval>>;

void join(Box &box, const Box &other) {
  if (!box || !other) {
    box = box ? box : other;
    return;
  }
  for (auto [range, more] : llvm::zip_equal(*box, *other))
    range = hull(range, more);
}

/// The values of `a` for which some value in `b` makes `a op b` true.
Interval restrict(Interval a, Comparison op, Interval b) {
  Interval strict = b + Interval::only(op == Comparison::Less ? -1 : 1);
  switch (op) {
  case Comparison::Less:
    return meet(a, Interval::atMost(strict.high));
  case Comparison::Leq:
    return meet(a, Interval::atMost(b.high));
  case Comparison::Eq:
    return meet(a, b);
  case Comparison::Geq:
    return meet(a, Interval::atLeast(b.low));
  case Comparison::Greater:
    return meet(a, Interval::atLeast(strict.low));
  case Comparison::Neq:
    break;
  }
  return b.isConstant() ? Interval{a.low + (a.low == b.low), a.high - (a.high == b.low)} : a;
}

class RangeFinder {
public:
  RangeFinder(const Program &program, const Meaning &meaning)
      : program(program), meaning(meaning),
        any(meaning.naturals                    ? Interval::atLeast(0)
            : meaning.intMode == IntMode::Exact ? Interval::all()
                                                : Interval::words()) {}

  Ranges run() {
    analyse(program.contract, program.body);
    for (const Procedure &procedure : program.procedures)
      // A definition may be called from a specification, which computes over Z.
      if (!procedure.isDefinition)
        analyse(procedure.contract, procedure.body);
    return work > maxWork ? Ranges() : std::move(ranges);
  }

private:
  struct Jumps {
    Box breaks;
    Box continues;
  };

  Box anything() const { return std::vector(program.variableCount(), any); }

  void analyse(ArrayRef<Clause> contract, StmtId body) {
    box = anything();
    // In other modes the code computes otherwise than a specification.
    for (const Clause &clause : contract)
      if (clause.claim == Claim::Requires && any == Interval::all())
        assume(clause.expr, true);
    execute(body);
  }

  void note(Ranges::ByOffset &table, SourceRange name, VarId variable) {
    if (!isNoting || !box || name.begin == name.end || program[variable].shape != Shape())
      return;
    Interval &known = table.try_emplace(name.begin, Interval::none()).first->second;
    known = hull(known, (*box)[indexOf(variable)]);
  }

  void set(VarId variable, Interval range) {
    if (range.isEmpty())
      box.reset();
    if (box)
      (*box)[indexOf(variable)] = range;
  }

  Interval inMode(Interval exact) const {
    if (meaning.naturals && !exact.isEmpty())
      return {std::max<analysis::Wide>(exact.low, 0), std::max<analysis::Wide>(exact.high, 0)};
    return !exact.isEmpty() && exact.within(any) ? exact : any;
  }

  /// The locals of a procedure are safe from its callees, unless it passes them or has its own.
  void forgetAtCall(const Expr &call) {
    const Procedure &callee = program[call.callee];
    for (uint32_t i = 0; i < program.variableCount() && !callee.isDefinition; ++i)
      if (const Variable &variable = program[VarId(i)];
          variable.assigned && (!variable.owner || hasNested))
        set(VarId(i), any);
    for (auto [parameter, operand] : llvm::zip(callee.parameters, call.operands))
      if (parameter.mode != Parameter::Mode::Value && program[operand].hasVariable())
        set(program[operand].variable, any);
  }

  /// Takes each operand for evaluated, though a run may skip it.
  Interval evaluate(ExprId id) {
    const Expr &expr = program[id];
    std::vector<Interval> operands;
    if (!expr.isQuantifier())
      forEachOperand(expr, [&](ExprId operand) { operands.push_back(evaluate(operand)); });
    switch (box ? expr.kind : ExprKind::Invalid) {
    case ExprKind::Numeral:
      return program.valueOf(expr).fits_slong_p() ? Interval::only(program.valueOf(expr).get_si())
                                                  : any;
    case ExprKind::Variable:
      note(ranges.read, expr.nameRange, expr.variable);
      return (*box)[indexOf(expr.variable)];
    case ExprKind::Negate:
      return inMode(-operands[0]);
    case ExprKind::Abs:
      return inMode(abs(operands[0]));
    case ExprKind::Arithmetic:
      for (auto [link, operand] : llvm::zip_equal(expr.links, ArrayRef(operands).drop_front()))
        operands[0] = inMode(apply(link.op.arithmetic(), operands[0], operand, meaning.divMode));
      return operands[0];
    case ExprKind::Conditional:
      return hull(operands[1], operands[2]);
    case ExprKind::Length:
      return {0, Shape::mostElements};
    case ExprKind::Call:
      forgetAtCall(expr);
      break;
    case ExprKind::Old:
    case ExprKind::Read:
    case ExprKind::True:
    case ExprKind::False:
    case ExprKind::Compare:
    case ExprKind::Not:
    case ExprKind::Logic:
    case ExprKind::Forall:
    case ExprKind::Exists:
    case ExprKind::Factorial:
    case ExprKind::Element:
    case ExprKind::NewArray:
    case ExprKind::List:
    case ExprKind::Choice:
    case ExprKind::Invalid:
      break;
    }
    return any;
  }

  /// Keeps the states in which the formula has this truth value.
  void assume(ExprId id, bool truth) {
    const Expr &formula = program[id];
    llvm::SaveAndRestore quietly(isNoting, false);
    if (!box || contains(program, id, ExprKind::Call))
      return;
    if (formula.kind == (truth ? ExprKind::False : ExprKind::True))
      box.reset();
    else if (formula.kind == ExprKind::Not)
      assume(formula.first, !truth);
    else if (formula.kind == ExprKind::Logic)
      assumeChain(formula, truth);
    else if (formula.kind == ExprKind::Compare && program[formula.first].shape == Shape())
      assumeComparison(formula, truth);
  }

  void assumeChain(const Expr &chain, bool truth) {
    Connective op = chain.links.front().op.connective();
    if (op == (truth ? Connective::And : Connective::Or)) {
      forEachOperand(chain, [&](ExprId operand) { assume(operand, truth); });
    } else if (op == Connective::And || op == Connective::Or) {
      Box before = box;
      Box some;
      forEachOperand(chain, [&](ExprId operand) {
        box = before;
        assume(operand, truth);
        join(some, box);
      });
      box = some;
    }
  }

  void assumeComparison(const Expr &comparison, bool truth) {
    const Link &link = comparison.links.front();
    Comparison op = truth ? link.op.comparison() : negated(link.op.comparison());
    Interval left = evaluate(comparison.first);
    Interval right = evaluate(link.operand);
    auto narrow = [&](ExprId side, Interval range) {
      if (range.isEmpty())
        box.reset();
      else if (program[side].kind == ExprKind::Variable)
        set(program[side].variable, range);
    };
    narrow(comparison.first, restrict(left, op, right));
    narrow(link.operand, restrict(right, mirrored(op), left));
  }

  /// Leaves the states in which the guard holds, and gives the others.
  Box split(ExprId guard) {
    evaluate(guard);
    Box before = box;
    assume(guard, false);
    std::swap(box, before);
    assume(guard, true);
    return before;
  }

  /// Goes from the start of a body to its end or a `continue`, and gives the states at a `break`.
  Box executeBody(StmtId body) {
    llvm::SaveAndRestore own(jumps, Jumps());
    execute(body);
    join(box, jumps.continues);
    return jumps.breaks;
  }

  /// Goes once round from the head, and gives the states that leave.
  Box turn(const While &loop) {
    Box exits = split(loop.guard);
    join(exits, executeBody(loop.body));
    if (loop.step)
      execute(*loop.step);
    return exits;
  }

  Box findHead(const While &loop) {
    llvm::SaveAndRestore quietly(isNoting, false);
    const Box entry = box;
    for (Box head = entry;; box = head) {
      turn(loop);
      join(box, entry);
      bool isStable = true;
      for (auto [range, next] : llvm::zip_equal(*head, *box)) {
        isStable &= next.within(range);
        range = {next.low < range.low ? std::min(any.low, next.low) : range.low,
                 next.high > range.high ? std::max(any.high, next.high) : range.high};
      }
      if (isStable || work > maxWork)
        return box;
    }
  }

  void assign(const Stmt &stmt) {
    ArrayRef<Binding> bindings = bindingsOf(stmt);
    llvm::SmallDenseMap<uint32_t, Interval> values;
    forEachOwnExpr(stmt, [&](ExprId id) { values[indexOf(id)] = evaluate(id); });
    for (const Binding &binding : bindings)
      set(binding.variable, binding.element ? any : values.lookup_or(indexOf(binding.value), any));
    for (const Binding &binding : bindings)
      note(ranges.written, binding.nameRange, binding.variable);
  }

  void execute(StmtId id) {
    const Stmt &stmt = program[id];
    work += program.variableCount() + 10;
    if (!box || work > maxWork)
      return;
    for (VarId local : declaredBy(stmt))
      set(local, Interval::only(0));
    auto inOrder = [&] { forEachChild(stmt, [&](StmtId child) { execute(child); }); };
    auto leave = [&] {
      assign(stmt);
      box.reset();
    };
    std::visit(
        Overloaded{[&](const Skip &) {}, [&](const Invalid &) {},
                   [&](const Assign &) { assign(stmt); }, [&](const Invoke &) { assign(stmt); },
                   [&](const Print &) { assign(stmt); }, [&](const Abort &) { leave(); },
                   [&](const Return &) { leave(); }, [&](const Throw &) { leave(); },
                   [&](const Sequence &) { inOrder(); }, [&](const For &) { inOrder(); },
                   [&](const Block &) { inOrder(); },
                   [&](const Test &test) { split(test.condition); },
                   [&](const Jump &jump) {
                     if (jump.kind != Jump::Kind::Halt)
                       join(jump.kind == Jump::Kind::Break ? jumps.breaks : jumps.continues, box);
                     box.reset();
                   },
                   [&](const If &branch) {
                     Box ends;
                     for (const Arm &arm : branch.arms) {
                       Box others = split(arm.guard);
                       execute(arm.body);
                       join(ends, std::exchange(box, others));
                     }
                     execute(branch.otherwise);
                     join(box, ends);
                   },
                   [&](const While &loop) {
                     box = findHead(loop);
                     box = turn(loop);
                   },
                   [&](const Repeat &loop) {
                     Box breaks = executeBody(loop.body);
                     execute(loop.loop);
                     join(box, breaks);
                   },
                   [&](const Try &attempt) {
                     execute(attempt.body);
                     Box ends = std::exchange(box, anything());
                     execute(attempt.handler);
                     join(box, ends);
                   }},
        stmt.node);
  }

  const Program &program;
  const Meaning &meaning;
  const Interval any;
  const bool hasNested = llvm::any_of(program.procedures, std::mem_fn(&Procedure::isNested));
  Box box;
  Jumps jumps;
  /// False while a loop's ranges are still growing.
  bool isNoting = true;
  int64_t work = 0;
  Ranges ranges;
};

} // namespace

Ranges findRanges(const Program &program, const Meaning &meaning) {
  return RangeFinder(program, meaning).run();
}

} // namespace imp::editor
