#include "StmtBuilder.h"

namespace imp::transforms {

ScratchVariables::ScratchVariables(core::Program &program) : program(program) {
  for (const core::Variable &variable : program.variables)
    takenNames.insert(variable.name);
}

VarId ScratchVariables::get(const std::string &purpose) {
  auto [place, isNew] = variables.try_emplace({routine, purpose});
  if (isNew) {
    std::string name = purpose;
    while (takenNames.contains(name))
      name += '\'';
    place->second = program.add({.name = name, .role = core::Role::Scratch, .owner = routine});
  }
  return place->second;
}

Block sequence(std::initializer_list<Block> parts) {
  Block all;
  for (const Block &part : parts)
    llvm::append_range(all, part);
  return all;
}

StmtBuilder::StmtBuilder(const Algebra &algebra, core::ExprFactory factory,
                         ScratchVariables &scratch)
    : ExprBuilder(algebra, factory), scratch(scratch), iterations(scratch.get("k")) {
  bind(iterationsSymbol, iterations);
}

Block StmtBuilder::only(decltype(core::Stmt::node) node) const {
  Block block;
  block.push_back({.node = std::move(node), .range = place, .isSynthetic = true});
  return block;
}

Block StmtBuilder::assign(std::vector<Binding> bindings) const {
  return bindings.empty() ? Block() : only(core::Assign{std::move(bindings)});
}

Block StmtBuilder::choose(std::vector<core::Arm> arms, Block otherwise) const {
  return only(core::If{std::move(arms), std::move(otherwise)});
}

Block StmtBuilder::when(Condition guard, Block body, Block otherwise) const {
  if (guard.isConstant(true))
    return body;
  return choose({{std::move(guard), std::move(body)}}, std::move(otherwise));
}

Block StmtBuilder::loop(Condition guard, Block body) const {
  return only(core::Loop{std::move(guard), std::move(body)});
}

Block StmtBuilder::call(core::Builtin callee, ArrayRef<VarId> results,
                        ArrayRef<VarId> arguments) const {
  return only(core::BuiltinCall{callee, results, arguments});
}

Condition StmtBuilder::compare(VarId left, Comparison op, int right) const {
  return core::compare(variable(left), op, number(right));
}

Condition StmtBuilder::compare(VarId left, Comparison op, VarId right) const {
  return core::compare(variable(left), op, variable(right));
}

Condition StmtBuilder::anyCase(ArrayRef<Constraints> cases) const {
  std::vector<Condition> operands;
  for (const Constraints &conditions : cases) {
    if (conditions == Constraints())
      return {.truth = true};
    operands.push_back(formula(conditions));
  }
  return anyOf(std::move(operands));
}

Block StmtBuilder::countIterations(ArrayRef<IterationCount> counts) const {
  bool isCounted = !counts.empty() && counts[0].applies == Constraints();
  Block block = assign(iterations, isCounted ? value(counts[0].iterations) : number(0));
  for (const IterationCount &count : counts.drop_front(isCounted ? 1 : 0)) {
    Expr candidate = value(count.iterations);
    Block lower = assign(iterations, candidate);
    if (&count != counts.begin()) {
      VarId other = scratch.get("m");
      Condition isLess = compare(other, Comparison::Less, iterations);
      if (!isCounted)
        isLess = core::anyOf({compare(iterations, Comparison::Eq, 0), isLess});
      lower =
          sequence({assign(other, candidate), when(isLess, assign(iterations, variable(other)))});
    }
    llvm::append_range(block, when(formula(count.applies), lower));
  }
  return block;
}

} // namespace imp::transforms
