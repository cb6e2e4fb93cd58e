#include "StmtBuilder.h"

namespace imp {

VarId Scratch::get(const std::string &purpose) {
  auto [place, isNew] = variables.try_emplace(purpose);
  if (isNew) {
    std::string name = purpose;
    while (program.find(name))
      name += '\'';
    place->second = program.addFresh(name, Role::Hidden);
  }
  return place->second;
}

StmtBuilder::StmtBuilder(Program &program, const Algebra &algebra, Scratch &scratch,
                         SourceRange range)
    : ExprBuilder(program, algebra, range), scratch(scratch), turns(scratch.get("k")) {
  bind(turnsSymbol, turns);
}

StmtId StmtBuilder::add(decltype(Stmt::node) node) {
  return program.add(Stmt{.node = node, .range = range, .synthetic = true});
}

StmtId StmtBuilder::assign(ArrayRef<Binding> bindings) {
  return bindings.empty() ? add(Skip{}) : add(Assign{program.keep(bindings)});
}

StmtId StmtBuilder::sequence(const Block &items) {
  Block flat;
  for (StmtId item : items)
    if (const auto *inner = program[item].as<Sequence>())
      flat.insert(flat.end(), inner->items.begin(), inner->items.end());
    else if (!program[item].as<Skip>())
      flat.push_back(item);
  if (flat.size() < 2)
    return flat.empty() ? add(Skip{}) : flat[0];
  return add(Sequence{program.keep(ArrayRef(flat))});
}

StmtId StmtBuilder::choose(ArrayRef<Arm> arms, const Block &otherwise) {
  if (program[arms[0].guard].kind == ExprKind::True)
    return arms[0].body;
  return add(If{program.keep(arms), sequence(otherwise)});
}

StmtId StmtBuilder::when(ExprId guard, const Block &body, const Block &otherwise) {
  return choose(Arm{guard, sequence(body)}, otherwise);
}

StmtId StmtBuilder::loop(ExprId guard, const Block &body) {
  return add(While{guard, sequence(body), {}});
}

StmtId StmtBuilder::call(Builtin callee, ArrayRef<VarId> results, ArrayRef<VarId> arguments) {
  return add(Call{callee, program.keep(results), program.keep(arguments)});
}

ExprId StmtBuilder::compare(VarId left, Operator op, int right) {
  ExprId first = variable(left);
  return binary(first, op, number(right));
}

ExprId StmtBuilder::compare(VarId left, Operator op, VarId right) {
  ExprId first = variable(left);
  return binary(first, op, variable(right));
}

ExprId StmtBuilder::anyOf(ArrayRef<Conditions> cases) {
  std::vector<ExprId> operands;
  for (const Conditions &conditions : cases) {
    if (conditions == Conditions())
      return formula(conditions);
    operands.push_back(formula(conditions));
  }
  return join(Operator::Or, operands);
}

Block StmtBuilder::countTurns(ArrayRef<TurnCount> counts) {
  bool isCounted = !counts.empty() && counts[0].applies == Conditions();
  Block block{assign(turns, isCounted ? value(counts[0].turns) : number(0))};
  for (const TurnCount &count : counts.drop_front(isCounted ? 1 : 0)) {
    ExprId candidate = value(count.turns);
    Block lower{assign(turns, candidate)};
    if (&count != counts.begin()) {
      VarId other = scratch.get("m");
      ExprId isLess = compare(other, Operator::Less, turns);
      if (!isCounted)
        isLess = join(Operator::Or, {compare(turns, Operator::Eq, 0), isLess});
      lower = {assign(other, candidate), when(isLess, {assign(turns, variable(other))})};
    }
    block.push_back(when(formula(count.applies), lower));
  }
  return block;
}

} // namespace imp
