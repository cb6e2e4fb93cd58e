#include "imp/Core/Verifier.h"

#include "imp/Core/Walk.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

namespace imp::core {
namespace {

class Verifier {
public:
  explicit Verifier(const Program &program) : program(program) {
    forEachRoutine(program, [&](Routine next, const Block &body) {
      routine = next;
      check(body);
    });
  }

  std::string problem;

private:
  bool require(bool holds, const char *rule) {
    if (!holds && problem.empty())
      problem = rule;
    return holds;
  }

  bool exists(VarId variable) {
    return require(indexOf(variable) < program.variables.size(), "a variable is not declared") &&
           require(!program[variable].owner || program[variable].owner == routine ||
                       program[variable].role == Role::Bound,
                   "a variable is outside its procedure");
  }

  void checkRead(const Expr &expr, const Node &node) {
    const Variable &variable = program[node.variable];
    require(node.kind == Node::Kind::Length ? node.word < variable.shape.rank
                                            : node.indexCount == variable.shape.rank,
            "a variable has the wrong number of indices");
    require(expr.isExact() || variable.type == Type::Word, "word arithmetic reads an integer");
    require(!node.checksSet || variable.isPartial, "a total variable is checked for a value");
    require(variable.role != Role::Bound || llvm::is_contained(bound, node.variable),
            "a bound variable is outside its quantifier");
  }

  void check(const Expr &expr) {
    std::vector<uint32_t> sizes;
    for (const Node &node : expr.nodes) {
      if (!require(sizes.size() >= node.arity(), "an operator lacks an operand"))
        return;
      uint32_t size = 1;
      for (unsigned i = 0; i < node.arity(); ++i, sizes.pop_back())
        size += sizes.back();
      sizes.push_back(size);
      require(node.size == size, "a node has the wrong size");
      if (node.hasVariable() && exists(node.variable))
        checkRead(expr, node);
    }
    require(sizes.size() == 1, "an expression has not one value");
  }

  void check(const Condition &condition) {
    size_t outer = bound.size();
    switch (condition.kind) {
    case Condition::Kind::Constant:
      break;
    case Condition::Kind::Compare:
      check(condition.left);
      check(condition.right);
      require(condition.left.intMode == condition.right.intMode, "a comparison mixes two types");
      break;
    case Condition::Kind::Iff:
      require(condition.isEager, "an equivalence skips an operand");
      [[fallthrough]];
    case Condition::Kind::And:
    case Condition::Kind::Or:
      require(condition.parts.size() >= 2, "a connective lacks an operand");
      break;
    case Condition::Kind::Forall:
    case Condition::Kind::Exists:
      require(condition.parts.size() == 1, "a quantifier has not one body");
      bound.push_back(condition.variable);
      break;
    }
    for (const Condition &part : condition.parts)
      check(part);
    bound.resize(outer);
  }

  void check(const Specification &claim) {
    check(claim.prelude);
    check(claim.condition);
    if (claim.premise)
      check(*claim.premise);
  }

  void check(const Assign &assign) {
    llvm::SmallDenseSet<VarId, 4> targets;
    for (const auto &[variable, value] : assign.bindings)
      if (exists(variable)) {
        require(targets.insert(variable).second, "a variable is assigned twice at once");
        require(!program[variable].shape.isArray(), "an array is assigned as a scalar");
        require(value.isExact() || program[variable].type == Type::Word,
                "a word is assigned to an integer");
      }
  }

  void check(const Loop &loop, const Stmt *before) {
    require(!loop.hasShortcut || (before && before->as<If>() && !loop.startsInBody),
            "a loop has lost its shortcut");
    for (const Specification &invariant : loop.invariants)
      check(invariant);
    for (const Measure &measure : loop.measures) {
      check(measure.prelude);
      check(measure.value);
    }
  }

  void check(const Call &call) {
    if (!require(indexOf(call.callee) < program.procedures.size(), "a procedure is not declared"))
      return;
    const Procedure &callee = program[call.callee];
    auto isLike = [&](VarId a, VarId b) {
      return exists(a) && program[a].type == program[b].type &&
             program[a].shape == program[b].shape;
    };
    auto suits = [&](const Expr &argument, VarId parameter) {
      return argument.isExact() == (program[parameter].type == Type::Integer);
    };
    require(std::ranges::equal(call.arguments, callee.parameters, suits) &&
                std::ranges::equal(call.references, callee.references, isLike) &&
                std::ranges::equal(call.results, callee.results, isLike),
            "a call does not match its procedure");
  }

  void check(const Block &block) {
    auto checkPart = [&](const auto &part) { check(part); };
    auto checkName = [&](VarId variable) { exists(variable); };
    for (const Stmt &stmt : block) {
      std::visit(
          Overloaded{
              [](const OneOf<Charge, Abort, Fail, Test, BuiltinCall> auto &) {},
              [&](const Assign &assign) { check(assign); },
              [&](const Store &store) {
                require(!store.element.nodes.empty() &&
                            store.element.root().kind == Node::Kind::Element,
                        "a store has no element");
              },
              [&](const Print &print) {
                require(print.texts.size() == print.values.size() + 1,
                        "a print's texts do not surround its values");
              },
              [&](const If &choice) { require(!choice.arms.empty(), "an if has no arm"); },
              [&](const Loop &loop) { check(loop, &stmt == block.data() ? nullptr : &stmt - 1); },
              [&](const Specification &claim) { check(claim); },
              [&](const Scope &scope) { scopes.push_back(scope.label); },
              [&](const Exit &exit) {
                require(llvm::is_contained(scopes, exit.label), "an exit is outside its scope");
              },
              [&](const Call &call) { check(call); },
          },
          stmt.node);
      forEachNamedVariable(stmt, checkName, checkName);
      forEachPart(stmt, checkPart, checkPart, checkPart);
      if (stmt.as<Scope>())
        scopes.pop_back();
    }
  }

  const Program &program;
  Routine routine;
  std::vector<VarId> bound;
  std::vector<Label> scopes;
};

} // namespace

std::string findMalformation(const Program &program) { return Verifier(program).problem; }

} // namespace imp::core
