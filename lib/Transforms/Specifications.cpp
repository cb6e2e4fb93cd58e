// Specifications become tests, or go, so that no later pass meets one.
#include "imp/Transforms/Passes.h"

#include "imp/Core/Walk.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"

namespace imp::transforms {
namespace {

using namespace core;

class Checker {
public:
  Checker(Program &program, DivMode divMode) : program(program), divMode(divMode) {}

  void run() {
    Block body;
    for (auto [index, variable] : llvm::enumerate(program.variables))
      if (variable.role == Role::Old)
        body.push_back(assign(VarId(index), at({}).variable(variable.original), {}));
    for (Binding &binding : program.ghostDefaults)
      bindGhost(binding, body);
    rewrite(std::move(program.body), body);
    program.body = std::move(body);
  }

private:
  ExprFactory at(SourceRange place) const { return {divMode, place}; }

  static Stmt assign(VarId target, Expr value, SourceRange range) {
    return {Assign{{{target, std::move(value)}}}, range, true};
  }

  static Stmt when(Condition guard, Block body, SourceRange range) {
    return {If{{{std::move(guard), std::move(body)}}}, range, true};
  }

  Condition isZero(VarId variable, SourceRange range) const {
    return compare(at(range).variable(variable), Comparison::Eq, at(range).number(0));
  }

  VarId addTemporary(const std::string &purpose) {
    return program.add({.name = purpose + "." + std::to_string(program.variables.size()),
                        .role = Role::Temporary});
  }

  void readHolders(Expr &expr) const {
    for (Node &node : expr.nodes)
      if (node.kind == Node::Kind::Variable && holders.contains(node.variable))
        node.variable = holders.lookup(node.variable);
  }

  /// The default goes to a copy, since the final state shows the ghost only as it was given.
  void bindGhost(Binding binding, Block &out) {
    SourceRange range = binding.value.root().place;
    readHolders(binding.value);
    VarId holder = program.add({.name = "old." + program[binding.variable].name,
                                .role = Role::Old,
                                .original = binding.variable});
    holders[binding.variable] = holder;
    out.push_back(assign(holder, at(range).variable(binding.variable), range));
    out.push_back(when(isZero(holder, range), {assign(holder, binding.value, range)}, range));
  }

  void test(Specification claim, Block &out) const {
    if (hasQuantifier(claim.condition))
      return;
    forEachExpr(claim.condition, [&](Expr &expr) { readHolders(expr); });
    out.push_back({Test{claim.claim, std::move(claim.condition)}, claim.range, true});
  }

  /// Invariants are tested before each test of the guard. A measure must not be negative when an
  /// iteration starts, and must be smaller when it ends.
  void addTests(Loop &loop, SourceRange range, Block &before) {
    Block invariants;
    for (const Specification &invariant : loop.invariants)
      test(invariant, invariants);
    Block starting;
    Block ending;
    for (auto &[value, place] : loop.measures) {
      readHolders(value);
      VarId holder = addTemporary("measure");
      Expr earlier = at(place).variable(holder);
      starting.push_back(assign(holder, value, place));
      test({Claim::Decreases, compare(earlier, Comparison::Geq, at(place).number(0)), place},
           starting);
      test({Claim::Decreases, compare(value, Comparison::Less, earlier), place}, ending);
    }
    if (!loop.startsInBody) {
      llvm::append_range(before, invariants);
    } else if (!loop.measures.empty()) {
      // The run of the body before the first guard is no iteration, and has no measure.
      VarId isFirst = addTemporary("first");
      before.push_back(assign(isFirst, at(range).number(1), range));
      starting = {when(isZero(isFirst, range), starting, range)};
      ending = {when(isZero(isFirst, range), ending, range),
                assign(isFirst, at(range).number(0), range)};
    }
    loop.body.insert(loop.body.begin(), starting.begin(), starting.end());
    llvm::append_range(loop.body, invariants);
    llvm::append_range(loop.body, ending);
  }

  void rewrite(Block statements, Block &out) {
    for (Stmt &stmt : statements) {
      forEachBlock(stmt, [&](Block &inner) { rewrite(std::exchange(inner, {}), inner); });
      if (const auto *claim = stmt.as<Specification>())
        test(*claim, out);
      else if (auto *loop = stmt.as<Loop>())
        addTests(*loop, stmt.range, out);
      out.push_back(std::move(stmt));
    }
  }

  Program &program;
  DivMode divMode;
  /// For each ghost that has a default.
  llvm::DenseMap<VarId, VarId> holders;
};

void dropFrom(Block &block) {
  llvm::erase_if(block, [](const Stmt &stmt) { return stmt.as<Specification>(); });
  for (Stmt &stmt : block) {
    forEachBlock(stmt, dropFrom);
    if (auto *loop = stmt.as<Loop>()) {
      loop->invariants.clear();
      loop->measures.clear();
    }
  }
}

} // namespace

void checkSpecifications(Program &program, DivMode divMode) { Checker(program, divMode).run(); }

void dropSpecifications(Program &program) {
  dropFrom(program.body);
  program.ghostDefaults.clear();
}

} // namespace imp::transforms
