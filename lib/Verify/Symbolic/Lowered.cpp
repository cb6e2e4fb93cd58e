#include "Symbolic/Lowered.h"

#include "imp/Core/Walk.h"

#include "llvm/ADT/STLExtras.h"

#include <numeric>

namespace imp::verify {

struct FootprintFinder {
  const Lowered &program;
  Footprint found;

  void assign(VarId variable) {
    for (VarId part : program.partsOf(variable)) {
      found.mentioned.insert(part);
      found.assigned.insert(part);
    }
  }

  void mention(VarId variable) {
    auto compound = program.compounds.find(variable);
    if (compound == program.compounds.end())
      return found.mentioned.insert_range(program.partsOf(variable));
    std::visit(Overloaded{
                   [&](const core::Conditional &it) {
                     add(it.guard);
                     add(it.ifTrue);
                     add(it.ifFalse);
                   },
                   [&](const core::Application &it) {
                     addAll(it.call.arguments);
                     add(it.call);
                   },
                   [&](const core::ArrayEquality &it) {
                     mention(it.left);
                     mention(it.right);
                   },
                   [&](const core::ArrayValue &it) {
                     addAll(it.lengths);
                     addAll(it.elements);
                   },
                   [&](const core::Choice &) { found.chooses = true; },
               },
               compound->second);
  }

  void add(const core::Expr &expr) {
    for (const core::Node &node : expr.nodes) {
      found.reads |= node.kind == core::Node::Kind::Read;
      if (node.hasVariable())
        mention(node.variable);
    }
  }

  void add(const core::Condition &condition) {
    forEachExpr(condition, [&](const core::Expr &expr) { add(expr); });
  }

  void addAll(const auto &list) {
    for (const auto &each : list)
      add(each);
  }

  void add(const core::Specification &claim) { add(claim.condition); }
  void add(const core::Measure &measure) { add(measure.value); }

  void add(const core::Call &call) {
    const Footprint &callee = program.footprintOf(call.callee);
    for (auto [argument, parameter] : llvm::zip(call.references, program[call.callee].references)) {
      mention(argument);
      for (auto [outer, inner] : llvm::zip(program.partsOf(argument), program.partsOf(parameter)))
        // Passing a variable gives it a value, if it had none.
        if (callee.assigned.contains(inner) ||
            (program[outer].isPartial && !program[call.callee].isDefinition))
          found.assigned.insert(outer);
    }
    for (VarId variable : call.results)
      assign(variable);
    for (VarId variable : callee.mentioned)
      if (!program[variable].owner && program[variable].role != core::Role::Bound) {
        found.mentioned.insert(variable);
        if (callee.assigned.contains(variable))
          found.assigned.insert(variable);
      }
    found.callees.insert(call.callee);
    found.callees.insert_range(callee.callees);
    for (bool Footprint::*flag : {&Footprint::reads, &Footprint::chooses, &Footprint::prints,
                                  &Footprint::hasLoop, &Footprint::mayBlock})
      found.*flag |= callee.*flag;
  }

  void add(const core::BuiltinCall &call) {
    for (VarId variable : call.arguments)
      mention(variable);
    for (VarId variable : call.results)
      assign(variable);
    found.prints |= call.callee == core::Builtin::PrintArray;
  }

  void add(const core::Stmt &root) {
    core::walk(root, [&](const core::Stmt &stmt) {
      forEachOwnExpr(stmt, [&](const core::Expr &expr) { add(expr); });
      std::visit(Overloaded{
                     [&](const core::Assign &it) {
                       for (const core::Binding &binding : it.bindings)
                         assign(binding.variable);
                     },
                     [&](const core::Store &it) { found.assigned.insert(it.array()); },
                     [&](const OneOf<core::Call, core::BuiltinCall> auto &it) { add(it); },
                     [&](const core::Print &) { found.prints = true; },
                     [&](const core::Loop &) { found.hasLoop = true; },
                     [&](const core::Abort &) { found.mayBlock = true; },
                     [&](const core::Test &it) { found.mayBlock |= it.claim == Claim::Assume; },
                     [](const OneOf<core::Charge, core::Fail, core::If, core::Scope, core::Exit,
                                    core::Specification> auto &) {},
                 },
                 stmt.node);
    });
  }
};

Lowered::Lowered(core::Program program)
    : core::Program(std::move(program)), owned(procedures.size()), footprints(procedures.size()) {
  addLengths();
  for (auto [index, variable] : llvm::enumerate(variables))
    if (variable.owner)
      owned[indexOf(*variable.owner)].push_back(VarId(index));
  findFootprints();
}

void Lowered::addLengths() {
  for (uint32_t i = 0, count = variables.size(); i < count; ++i) {
    core::Variable array = variables[i];
    for (unsigned dimension = 0;
         dimension < array.shape.rank && !array.shape.isTotal && array.role != core::Role::Compound;
         ++dimension) {
      VarId length = add({.name = "len(" + array.name + std::string(dimension, '\'') + ")",
                          .role = array.role,
                          .owner = array.owner});
      if (array.original)
        (*this)[length].original = partsOf(*array.original)[1 + dimension];
      firstLength.try_emplace(VarId(i), length);
      arrayOfLength[length] = VarId(i);
    }
  }
}

void Lowered::findFootprints() {
  // Callees are mostly defined first, so few passes are needed. Going back and forth serves the
  // rest.
  std::vector<uint32_t> order(procedures.size());
  std::iota(order.begin(), order.end(), 0);
  for (bool grows = true; std::exchange(grows, false); std::ranges::reverse(order))
    for (uint32_t i : order) {
      FootprintFinder finder{*this, footprints[i]};
      finder.addAll(procedures[i].body);
      finder.addAll(procedures[i].preconditions);
      // A postcondition that names a definition does not run it as a part of the body.
      FootprintFinder claims{*this};
      claims.addAll(procedures[i].postconditions);
      claims.addAll(procedures[i].measures);
      for (VarId variable :
           procedures[i].isDefinition ? ArrayRef<VarId>() : claims.found.mentioned.getArrayRef())
        finder.found.mentioned.insert(variable);
      grows |= finder.found != footprints[i];
      footprints[i] = std::move(finder.found);
    }
}

llvm::SmallVector<VarId, 3> Lowered::partsOf(VarId variable) const {
  llvm::SmallVector<VarId, 3> parts = {variable};
  if (auto first = firstLength.find(variable); first != firstLength.end())
    for (unsigned dimension = 0; dimension < (*this)[variable].shape.rank; ++dimension)
      parts.push_back(VarId(indexOf(first->second) + dimension));
  return parts;
}

std::optional<std::pair<VarId, unsigned>> Lowered::measuredBy(VarId variable) const {
  auto array = arrayOfLength.find(variable);
  if (array == arrayOfLength.end())
    return std::nullopt;
  return std::pair(array->second, indexOf(variable) - indexOf(firstLength.lookup(array->second)));
}

Name Lowered::nameOf(VarId variable) const {
  Name name;
  if (auto measured = measuredBy(variable))
    std::tie(variable, name.dimension) = *measured;
  for (; (*this)[variable].original; variable = *(*this)[variable].original)
    name.isOld |= (*this)[variable].role == core::Role::Old;
  name.text = (*this)[variable].name;
  name.variable = variable;
  return name;
}

Footprint Lowered::footprintOf(ArrayRef<core::Stmt> statements) const {
  FootprintFinder finder{*this};
  finder.addAll(statements);
  return std::move(finder.found);
}

std::vector<VarId> Lowered::variablesIn(const core::Condition &condition) const {
  FootprintFinder finder{*this};
  finder.add(condition);
  return {finder.found.mentioned.begin(), finder.found.mentioned.end()};
}

std::vector<VarId> Lowered::variablesIn(const core::Expr &expr) const {
  return variablesIn(core::compare(expr, Comparison::Eq, {}));
}

} // namespace imp::verify
