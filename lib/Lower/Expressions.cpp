// Scalar values and conditions.
#include "Lowerer.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::lowering {

bool Lowerer::needsStatements(ExprId id) {
  std::optional<bool> &needs = statementNeeds[indexOf(id)];
  if (!needs) {
    const Expr &expr = program[id];
    auto inOperand = [&](ExprId operand) { return needsStatements(operand); };
    needs = needsStatementsItself(id) || (expr.hasFirst() && inOperand(expr.first)) ||
            llvm::any_of(expr.operands, inOperand) ||
            llvm::any_of(expr.links, [&](const Link &link) { return inOperand(link.operand); });
  }
  return *needs;
}

core::Expr Lowerer::number(const Integer &value, SourceRange place) const {
  return {{core::numeralNode(value, place)}, meaning.intMode, meaning.divMode};
}

core::Expr Lowerer::read(VarId variable, SourceRange place) const {
  return {{{.kind = Node::Kind::Variable,
            .checksSet = meaning.strict && result[variable].isPartial,
            .variable = variable,
            .place = place}},
          meaning.intMode,
          meaning.divMode};
}

Condition Lowerer::isNotZero(core::Expr value) const {
  SourceRange place = value.root().place;
  return compare(std::move(value), Comparison::Neq, number(0, place));
}

std::vector<core::Expr> Lowerer::pop(size_t count) {
  std::vector<core::Expr> values(
      std::make_move_iterator(pending.end() - static_cast<ptrdiff_t>(count)),
      std::make_move_iterator(pending.end()));
  pending.resize(pending.size() - count);
  settledCount = std::min(settledCount, pending.size());
  return values;
}

core::Expr Lowerer::pop() { return std::move(pop(1)[0]); }

core::Expr Lowerer::value(ExprId id) {
  push(id);
  return pop();
}

void Lowerer::apply(Node node) {
  if (node.arity() == 0)
    pending.push_back({.intMode = meaning.intMode, .divMode = meaning.divMode});
  size_t first = pending.size() - std::max(node.arity(), 1U);
  for (const core::Expr &operand : ArrayRef(pending).drop_front(first + 1))
    llvm::append_range(pending[first].nodes, operand.nodes);
  pending.resize(first + 1);
  pending[first].push(std::move(node));
  settledCount = std::min(settledCount, first);
}

void Lowerer::settle(bool beforeAssigning) {
  auto isStable = [&](const Node &node) {
    if (node.kind != Node::Kind::Variable || node.checksSet)
      return node.kind == Node::Kind::Word;
    uint32_t index = indexOf(node.variable);
    return result[node.variable].role == core::Role::Scratch ||
           (!beforeAssigning && index < isChangedByCalls.size() && !isChangedByCalls[index]);
  };
  for (settledCount = beforeAssigning ? 0 : settledCount; settledCount < pending.size();
       ++settledCount) {
    core::Expr &value = pending[settledCount];
    const Node &root = value.root();
    if (isStable(root))
      continue;
    VarId holder = addTemporary();
    SourceRange place = root.place;
    assign(holder, std::exchange(value, read(holder, place)), place);
  }
}

/// For a node that takes the expression's `first` or its `operands`.
void Lowerer::push(const Expr &expr, Node node) {
  if (expr.hasFirst())
    push(expr.first);
  for (ExprId operand : expr.operands)
    push(operand);
  if (expr.hasVariable()) {
    node.variable = expr.isOld ? oldValueOf(expr.variable) : variableOf(expr.variable);
    node.indexCount = expr.operands.size();
  }
  node.place = expr.range;
  apply(std::move(node));
}

void Lowerer::push(ExprId id) {
  const Expr &expr = program[id];
  SourceRange range = expr.range;
  auto stopAtZero = [&](SourceRange place) {
    if (!meaning.naturals)
      return;
    pending.push_back(number(0, place));
    apply({.kind = Node::Kind::Binary, .op = ArithmeticOp::Max, .place = place});
  };
  auto byStatements = [&](llvm::function_ref<void(VarId)> compute) {
    settle();
    VarId holder = addTemporary({.isTruth = expr.isFormula()});
    compute(holder);
    pending.push_back(read(holder, range));
  };
  auto pushCompound = [&](core::Compound compound) {
    pending.push_back(read(addCompound(std::move(compound), {.isTruth = expr.isFormula()}), range));
  };
  auto choose = [&](ExprId guard, auto ifTrue, auto ifFalse) {
    if (isCompound(id))
      return pushCompound(core::Conditional{condition(guard), ifTrue(), ifFalse()});
    byStatements([&](VarId holder) {
      Condition test = condition(guard);
      core::Block taken = collect([&] { assign(holder, ifTrue(), range); });
      emit(core::If{{{std::move(test), std::move(taken)}},
                    collect([&] { assign(holder, ifFalse(), range); })},
           range);
    });
  };
  switch (expr.kind) {
  case ExprKind::Numeral:
    pending.push_back(number(program.valueOf(expr), range));
    return program.valueOf(expr) < 0 ? stopAtZero(range) : void();
  case ExprKind::True:
  case ExprKind::False:
    return pending.push_back(number(expr.kind == ExprKind::True, range));
  case ExprKind::Variable:
    return pending.push_back(read(variableOf(expr.variable), range));
  case ExprKind::Old:
    return pending.push_back(read(oldValueOf(expr.variable), range));
  case ExprKind::Read:
    return push(expr, {.kind = Node::Kind::Read});
  case ExprKind::Negate:
    push(expr, {.kind = Node::Kind::Negate});
    return stopAtZero(range);
  case ExprKind::Abs:
    return push(expr, {.kind = Node::Kind::Abs});
  case ExprKind::Factorial:
    return push(expr, {.kind = Node::Kind::Factorial});
  case ExprKind::Element:
    return push(expr, {.kind = Node::Kind::Element});
  case ExprKind::Length:
    return push(expr,
                {.kind = Node::Kind::Length, .word = static_cast<int64_t>(expr.operands.size())});
  case ExprKind::Arithmetic:
    push(expr.first);
    for (const Link &link : expr.links) {
      push(link.operand);
      apply({.kind = Node::Kind::Binary, .op = link.op.arithmetic(), .place = link.opRange});
      if (link.op == ArithmeticOp::Sub)
        stopAtZero(link.opRange);
    }
    return;
  case ExprKind::Conditional:
    return choose(
        expr.operands[0], [&] { return value(expr.operands[1]); },
        [&] { return value(expr.operands[2]); });
  case ExprKind::Compare:
  case ExprKind::Not:
  case ExprKind::Logic:
  case ExprKind::Forall:
  case ExprKind::Exists:
    return choose(id, [&] { return number(1, range); }, [&] { return number(0, range); });
  case ExprKind::Call:
    return pending.push_back(read(isCompound(id) ? applicationOf(id) : call(expr, true)[0], range));
  case ExprKind::Choice:
    if (isCompound(id))
      return pushCompound(core::Choice{});
    return byStatements([&](VarId holder) {
      // A builtin gives an Integer, and a choice fits the mode.
      VarId chosen = addTemporary(expr.shape);
      result[chosen].type = core::Type::Integer;
      emit(core::BuiltinCall{expr.isFormula() ? core::Builtin::ChooseTruth
                                              : core::Builtin::ChooseNumber,
                             {chosen}},
           range);
      assign(holder, core::ExprFactory{meaning.divMode, range}.variable(chosen), range);
    });
  case ExprKind::NewArray:
  case ExprKind::List:
  case ExprKind::Invalid:
    break;
  }
  llvm::report_fatal_error("something else stands where a scalar is due");
}

Condition Lowerer::comparison(const Expr &expr) {
  const Link &link = expr.links[0];
  Comparison op = link.op.comparison();
  const Expr &left = program[expr.first];
  if (left.shape.isArray() && isCompound(expr.first) && isCompound(link.operand)) {
    core::ArrayEquality same{compoundArrayOf(expr.first), compoundArrayOf(link.operand)};
    return compare(read(addCompound(same, {.isTruth = true}), expr.range), op,
                   number(1, expr.range));
  }
  if (left.shape.isArray()) {
    settle();
    VarId first = arrayOf(expr.first, !program[link.operand].hasVariable());
    VarId second = arrayOf(link.operand);
    VarId same = addTemporary({.isTruth = true});
    emit(core::BuiltinCall{core::Builtin::SameArrays, {same}, {first, second}}, expr.range);
    return compare(read(same, expr.range), op, number(1, expr.range));
  }
  if (left.isFormula() && !needsStatements(link.operand)) {
    Condition same{.kind = Condition::Kind::Iff, .isEager = true};
    same.parts.push_back(condition(expr.first));
    same.parts.push_back(condition(link.operand));
    return op == Comparison::Eq ? same : negation(std::move(same));
  }
  push(expr.first);
  core::Expr right = value(link.operand);
  return compare(pop(), op, std::move(right));
}

/// `a -> b -> c` is `not a or not b or c`.
Condition Lowerer::connect(const Expr &chain) {
  Connective op = chain.links[0].op.connective();
  Condition joined{.kind = op == Connective::Iff   ? Condition::Kind::Iff
                           : op == Connective::And ? Condition::Kind::And
                                                   : Condition::Kind::Or,
                   .isEager = meaning.strict || op == Connective::Iff};
  auto forEachPart = [&](auto lowerOperand, auto visit) {
    for (size_t i = 0; i <= chain.links.size(); ++i) {
      Condition part = lowerOperand(i == 0 ? chain.first : chain.links[i - 1].operand);
      visit(op == Connective::Implies && i < chain.links.size() ? negation(std::move(part))
                                                                : std::move(part));
    }
  };
  auto asCondition = [&](ExprId operand) { return condition(operand); };
  auto addPart = [&](Condition part) { joined.parts.push_back(std::move(part)); };
  if (llvm::none_of(chain.links, [&](const Link &link) { return needsStatements(link.operand); })) {
    forEachPart(asCondition, addPart);
    return joined;
  }
  if (joined.isEager) {
    auto settled = [&](ExprId operand) {
      push(operand);
      settle();
      return isNotZero(pop());
    };
    forEachPart(settled, addPart);
    return joined;
  }
  // The first part that decides leaves the scope.
  bool isAnd = op == Connective::And;
  SourceRange range = chain.range;
  settle();
  VarId truth = addTemporary({.isTruth = true});
  assign(truth, number(!isAnd, range), range);
  scope(range, [&](Target &decided) {
    forEachPart(asCondition, [&](Condition part) {
      when(isAnd ? negation(std::move(part)) : std::move(part), range,
           [&] { exitTo(decided, range); });
    });
    assign(truth, number(isAnd, range), range);
  });
  return isNotZero(read(truth, range));
}

Condition Lowerer::condition(ExprId id) {
  const Expr &expr = program[id];
  switch (expr.kind) {
  case ExprKind::True:
  case ExprKind::False:
    return {.truth = expr.kind == ExprKind::True};
  case ExprKind::Compare:
    return comparison(expr);
  case ExprKind::Not:
    return negation(condition(expr.first));
  case ExprKind::Logic:
    return connect(expr);
  case ExprKind::Forall:
  case ExprKind::Exists: {
    Condition quantified{.kind = expr.kind == ExprKind::Forall ? Condition::Kind::Forall
                                                               : Condition::Kind::Exists,
                         .variable = expr.variable};
    // A bound variable ranges over Z, so all that is computed from it does.
    llvm::SaveAndRestore overZ(meaning, {.divMode = meaning.divMode, .strict = meaning.strict});
    llvm::SaveAndRestore logic(isLogic, true);
    quantified.parts.push_back(condition(expr.first));
    return quantified;
  }
  case ExprKind::Variable:
  case ExprKind::Old:
  case ExprKind::Element:
  case ExprKind::Conditional:
  case ExprKind::Call:
  case ExprKind::Choice:
    return isNotZero(value(id));
  case ExprKind::Numeral:
  case ExprKind::Read:
  case ExprKind::Negate:
  case ExprKind::Arithmetic:
  case ExprKind::Abs:
  case ExprKind::Factorial:
  case ExprKind::Length:
  case ExprKind::NewArray:
  case ExprKind::List:
  case ExprKind::Invalid:
    break;
  }
  llvm::report_fatal_error("something else stands where a formula is due");
}

} // namespace imp::lowering
