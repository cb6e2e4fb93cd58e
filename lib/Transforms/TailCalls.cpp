// A procedure that calls only itself, and last, becomes a loop. It can then be inlined, and run in
// lanes. So does one that only adds to the result of that call, or multiplies it. Its depth is an
// argument like any other, so --max-depth still holds.
#include "imp/Transforms/Passes.h"

#include "imp/Core/Effects.h"
#include "imp/Core/Walk.h"

namespace imp::transforms {
namespace {

using namespace core;

class Looper {
public:
  Looper(Program &program, ProcedureId id, DivMode divMode)
      : program(program), id(id), procedure(program[id]), make{divMode, procedure.range} {}

  void run() {
    Effects effects = effectsOf(procedure.body);
    if (effects.callees.size() != 1 || effects.callees[0] != id)
      return;
    std::vector<VarId> inputs = inputsOf(procedure);
    for (VarId variable : effects.mentioned) {
      if (program[variable].owner != id || llvm::is_contained(inputs, variable))
        continue;
      // It would have to be freed.
      if (program[variable].shape.isArray())
        return;
      if (program[variable].role != Role::Scratch)
        locals.push_back(variable);
    }
    Block body = procedure.body;
    Label done = program.addLabel();
    again = program.addLabel();
    mayAccumulate = procedure.results.size() == 1 && procedure.references.empty() &&
                    program[procedure.results[0]].type == Type::Integer && setsResultLast();
    forEachLast(body, true, [&](Block &block, size_t last) { replaceCall(block, last); });
    if (!effectsOf(body).callees.empty() && !pending)
      return;
    SourceRange range = procedure.range;
    body.push_back({Exit{done}, range, true});
    Loop loop{.body = {{Scope{again, std::move(body)}, range, true}}, .guardRange = range};
    procedure.body = {{Scope{done, {{std::move(loop), range}}}, range, true}};
    if (pending) {
      VarId result = procedure.results[0];
      procedure.body.insert(
          procedure.body.begin(),
          {Assign{{{*pending, make.number(op == ArithmeticOp::Mul)}}}, range, true});
      procedure.body.push_back(
          {Assign{{{result, make.binary(make.variable(*pending), op, make.variable(result))}}},
           range, true});
    }
    procedure.mayRecurse = !effectsOf(procedure.body).callees.empty();
  }

private:
  /// Visits the statements with which the procedure may end, in a block with which it does if
  /// `isLast`. The visitor may cut the block short.
  void forEachLast(Block &block, bool isLast, llvm::function_ref<void(Block &, size_t)> visit) {
    for (size_t i = 0; i < block.size(); ++i) {
      const auto *exit = i + 1 < block.size() ? block[i + 1].as<Exit>() : nullptr;
      bool ends =
          exit ? llvm::is_contained(lastScopes, exit->label) : isLast && i + 1 == block.size();
      if (const auto *scope = block[i].as<Scope>(); scope && ends)
        lastScopes.push_back(scope->label);
      forEachBlock(block[i],
                   [&](Block &inner) { forEachLast(inner, ends && !block[i].as<Loop>(), visit); });
      if (ends)
        visit(block, i);
    }
  }

  /// If so, a stop finds the result as 0, however deep it comes.
  bool setsResultLast() {
    auto sets = [&](const Stmt &stmt) {
      bool found = false;
      forEachNamedVariable(
          stmt, [](VarId) {}, [&](VarId variable) { found |= variable == procedure.results[0]; });
      return found;
    };
    int others = 0;
    walk(procedure.body, [&](const Stmt &stmt) { others += sets(stmt); });
    forEachLast(procedure.body, true, [&](Block &block, size_t i) { others -= sets(block[i]); });
    return others == 0;
  }

  /// The `e` of `t := call; result := e + t`, if it may as well be computed before the call.
  std::optional<Expr> findOperand(const Call &call, const Stmt &last) const {
    if (!mayAccumulate || bindingsOf(last).size() != 1 ||
        bindingsOf(last)[0].variable != procedure.results[0])
      return std::nullopt;
    const Expr &value = bindingsOf(last)[0].value;
    const Node &root = value.root();
    VarId held = call.results[0];
    if (!(root.is(ArithmeticOp::Add) || root.is(ArithmeticOp::Mul)) || (pending && root.op != op) ||
        root.left().reads(held) == root.right().reads(held))
      return std::nullopt;
    Expr operand = value.part(root.left().reads(held) ? root.right() : root.left());
    auto isSafe = [&](const Node &node) {
      return node.kind == Node::Kind::Word || node.is(ArithmeticOp::Add) ||
             node.is(ArithmeticOp::Sub) || node.is(ArithmeticOp::Mul) ||
             (node.is(ArithmeticOp::Mod) && node.right().kind == Node::Kind::Word &&
              node.right().word != 0) ||
             (node.kind == Node::Kind::Variable && !node.checksSet && node.variable != held &&
              program[node.variable].owner == id);
    };
    return llvm::all_of(operand.nodes, isSafe) && program[held].role == Role::Scratch
               ? std::optional(operand)
               : std::nullopt;
  }

  void replaceCall(Block &block, size_t last) {
    bool accumulates = last > 0 && block[last - 1].as<Call>() && !block[last].as<Call>();
    Stmt &stmt = block[last - accumulates];
    auto *call = stmt.as<Call>();
    if (!call || call->references != procedure.references)
      return;
    std::optional<Expr> operand = accumulates ? findOperand(*call, block[last]) : std::nullopt;
    if (accumulates ? !operand : call->results != procedure.results)
      return;
    Assign entering;
    for (auto [parameter, argument] : llvm::zip(procedure.parameters, call->arguments))
      entering.bindings.push_back({parameter, std::move(argument)});
    for (VarId local : locals) {
      entering.bindings.push_back({local, make.number(0)});
      entering.bindings.back().value.intMode =
          program[local].type == Type::Word ? IntMode::Wrap : IntMode::Exact;
    }
    if (operand) {
      op = bindingsOf(block[last])[0].value.root().op;
      if (!pending)
        pending = program.add(
            {.name = procedure.name + ".pending", .role = Role::Temporary, .owner = id});
      entering.bindings.push_back({*pending, make.binary(make.variable(*pending), op, *operand)});
    }
    stmt.node = std::move(entering);
    Stmt exit{Exit{again}, stmt.range, true};
    block.resize(last - accumulates + 1);
    block.push_back(std::move(exit));
  }

  Program &program;
  const ProcedureId id;
  Procedure &procedure;
  const ExprFactory make;
  /// A call would begin with these as 0.
  std::vector<VarId> locals;
  std::vector<Label> lastScopes;
  Label again{};
  bool mayAccumulate = false;
  /// What the calls in progress have yet to add to the result, or to multiply it by.
  std::optional<VarId> pending;
  ArithmeticOp op{};
};

} // namespace

void loopTailCalls(Program &program, DivMode divMode) {
  for (uint32_t id = 0; id < program.procedures.size(); ++id)
    Looper(program, ProcedureId(id), divMode).run();
}

} // namespace imp::transforms
