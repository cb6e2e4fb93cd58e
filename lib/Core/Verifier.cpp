#include "imp/Core/Verifier.h"

#include "imp/Core/Walk.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

namespace imp::core {
namespace {

class Verifier {
public:
  explicit Verifier(const Program &program) : program(program) { check(program.body); }

  std::string problem;

private:
  bool require(bool holds, const char *rule) {
    if (!holds && problem.empty())
      problem = rule;
    return holds;
  }

  bool exists(VarId variable) {
    return require(indexOf(variable) < program.variables.size(), "a variable is not declared");
  }

  void checkRead(const Expr &expr, const Node &node) {
    const Variable &variable = program[node.variable];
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
      if (node.kind == Node::Kind::Variable && exists(node.variable))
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
    check(claim.condition);
    if (claim.premise)
      check(*claim.premise);
  }

  void check(const Assign &assign) {
    llvm::SmallDenseSet<VarId, 4> targets;
    for (const auto &[variable, value] : assign.bindings)
      if (exists(variable)) {
        require(targets.insert(variable).second, "a variable is assigned twice at once");
        require(value.isExact() || program[variable].type == Type::Word,
                "a word is assigned to an integer");
      }
  }

  void check(const Loop &loop, const Stmt *before) {
    require(!loop.hasShortcut || (before && before->as<If>() && !loop.startsInBody),
            "a loop has lost its shortcut");
    for (const Specification &invariant : loop.invariants)
      check(invariant);
    for (const Measure &measure : loop.measures)
      check(measure.value);
  }

  void check(const Block &block) {
    auto checkPart = [&](const auto &part) { check(part); };
    for (const Stmt &stmt : block) {
      std::visit(
          Overloaded{
              [](const Charge &) {},
              [](const Abort &) {},
              [&](const Assign &assign) { check(assign); },
              [](const Test &) {},
              [&](const Print &print) {
                require(print.texts.size() == print.values.size() + 1,
                        "a print's texts do not surround its values");
              },
              [&](const If &choice) { require(!choice.arms.empty(), "an if has no arm"); },
              [&](const Loop &loop) { check(loop, &stmt == block.data() ? nullptr : &stmt - 1); },
              [&](const Specification &claim) { check(claim); },
              [&](const BuiltinCall &call) {
                for (VarId variable : llvm::concat<const VarId>(call.results, call.arguments))
                  exists(variable);
              },
          },
          stmt.node);
      forEachPart(stmt, checkPart, checkPart, checkPart);
    }
  }

  const Program &program;
  std::vector<VarId> bound;
};

} // namespace

std::string findMalformation(const Program &program) { return Verifier(program).problem; }

} // namespace imp::core
