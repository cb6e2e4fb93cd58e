// Specifications become tests, or go, so that no later pass meets one.
#include "imp/Transforms/Passes.h"

#include "imp/Core/Walk.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"

#include <map>

namespace imp::transforms {
namespace {

using namespace core;

class Checker {
public:
  Checker(Program &program, DivMode divMode) : program(program), divMode(divMode) {}

  void run() {
    std::map<Routine, Block> prologues;
    for (uint32_t i = 0; i < program.variables.size(); ++i)
      if (program.variables[i].role == Role::Old)
        copyOriginal(VarId(i), prologues[program.variables[i].owner]);
    for (GhostDefault &binding : program.ghostDefaults)
      bindGhost(binding, prologues[std::nullopt]);
    forEachRoutine(program, [&](Routine next, Block &body) {
      routine = next;
      // The routine's arrays must be made first.
      auto isMaking = [](const Stmt &stmt) {
        return stmt.as<BuiltinCall>() && stmt.as<BuiltinCall>()->callee == Builtin::MakeArray;
      };
      body.insert(llvm::find_if_not(body, isMaking), prologues[routine].begin(),
                  prologues[routine].end());
      rewrite(std::exchange(body, {}), body);
    });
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
                        .role = Role::Temporary,
                        .owner = routine});
  }

  void readHolders(Expr &expr) const {
    for (Node &node : expr.nodes)
      if (node.kind == Node::Kind::Variable && holders.contains(node.variable))
        node.variable = holders.lookup(node.variable);
  }

  void runPrelude(Block prelude, Block &out) const {
    renameVariables(prelude, [&](VarId variable) {
      return holders.contains(variable) ? holders.lookup(variable) : variable;
    });
    walk(prelude, [](Stmt &stmt) { stmt.isSynthetic = true; });
    llvm::append_range(out, prelude);
  }

  void copyOriginal(VarId old, Block &out) const {
    VarId original = *program[old].original;
    if (!program[old].shape.isArray())
      return out.push_back(assign(old, at({}).variable(original), {}));
    out.insert(out.begin(), {BuiltinCall{Builtin::MakeArray, {old}}, {}, true});
    out.push_back({BuiltinCall{Builtin::CopyArray, {old}, {original}}, {}, true});
  }

  /// The default goes to a copy, since the final state shows the ghost only as it was given.
  void bindGhost(GhostDefault binding, Block &out) {
    SourceRange range = binding.value.root().place;
    Block unset;
    runPrelude(binding.prelude, unset);
    readHolders(binding.value);
    VarId holder = program.add({.name = "old." + program[binding.ghost].name,
                                .role = Role::Old,
                                .original = binding.ghost});
    holders[binding.ghost] = holder;
    out.push_back(assign(holder, at(range).variable(binding.ghost), range));
    unset.push_back(assign(holder, binding.value, range));
    out.push_back(when(isZero(holder, range), unset, range));
  }

  void test(Specification claim, Block &out) const {
    if (hasQuantifier(claim.condition))
      return;
    runPrelude(claim.prelude, out);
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
    for (auto &[value, place, prelude] : loop.measures) {
      runPrelude(prelude, starting);
      runPrelude(prelude, ending);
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
  Routine routine;
  /// For each ghost that has a default.
  llvm::DenseMap<VarId, VarId> holders;
};

/// The loop becomes an endless one, which its guard leaves.
void absorbPrelude(Program &program, Stmt &stmt, Loop &loop) {
  Label end = program.addLabel();
  Block test = std::exchange(loop.prelude, {});
  Arm leaving{negation(std::exchange(loop.guard, {})),
              {{Exit{end}, loop.guardRange, true}},
              loop.guardRange};
  test.push_back({If{{std::move(leaving)}}, loop.guardRange});
  loop.body.insert(std::exchange(loop.startsInBody, false) ? loop.body.end() : loop.body.begin(),
                   test.begin(), test.end());
  Scope scope{end};
  scope.body.push_back(std::move(stmt));
  SourceRange range = scope.body[0].range;
  stmt = {std::move(scope), range, true};
}

void dropFrom(Program &program, Block &block) {
  llvm::erase_if(block, [](const Stmt &stmt) { return stmt.as<Specification>(); });
  for (Stmt &stmt : block) {
    forEachBlock(stmt, [&](Block &inner) { dropFrom(program, inner); });
    if (auto *loop = stmt.as<Loop>()) {
      loop->invariants.clear();
      loop->measures.clear();
      if (!loop->prelude.empty())
        absorbPrelude(program, stmt, *loop);
    }
  }
}

} // namespace

void checkSpecifications(Program &program, DivMode divMode) { Checker(program, divMode).run(); }

void dropSpecifications(Program &program) {
  forEachRoutine(program, [&](Routine, Block &body) { dropFrom(program, body); });
  program.ghostDefaults.clear();
}

} // namespace imp::transforms
