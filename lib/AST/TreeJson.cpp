#include "imp/AST/TreeJson.h"

#include "imp/AST/PrinterParts.h"

#include "llvm/Support/JSON.h"

namespace imp {
namespace {

class TreeWriter {
public:
  TreeWriter(const Program &program, llvm::raw_ostream &out) : program(program), json(out) {}

  void writeProgram() {
    std::vector<VarId> variables;
    for (uint32_t i = 0; i < program.variableCount(); ++i)
      if (program[VarId(i)].role == Role::Code)
        variables.push_back(VarId(i));
    std::ranges::sort(variables, {}, [&](VarId id) { return StringRef(program[id].name); });
    json.object([&] {
      names("variables", variables);
      types(variables);
      member("body", program.body);
      if (!program.procedures.empty())
        list("procedures", program.procedures, [&](const Procedure &each) { write(each); });
    });
  }

private:
  template <class Id>
  void member(StringRef key, Id id) {
    json.attributeBegin(key);
    write(id);
    json.attributeEnd();
  }

  template <class Items, class Write>
  void list(StringRef key, const Items &items, Write writeItem) {
    json.attributeArray(key, [&] { llvm::for_each(items, writeItem); });
  }

  void kind(StringRef name) { json.attribute("kind", name); }

  /// A local has its number after its name, so that equal names are the same variable.
  std::string nameOf(VarId id) const {
    const Variable &variable = program[id];
    bool isTopLevel = variable.role == Role::Code || variable.role == Role::Ghost;
    return isTopLevel ? variable.name : variable.name + "#" + std::to_string(indexOf(id));
  }

  void names(StringRef key, ArrayRef<VarId> variables) {
    list(key, variables, [&](VarId id) { json.value(nameOf(id)); });
  }

  static std::string typeOf(Shape shape) {
    std::string text = shape.isTruth ? "bool" : "int";
    for (unsigned dimension = 0; dimension < shape.rank; ++dimension)
      text += shape.isTotal ? "{}" : "[]";
    return text;
  }

  /// Of those that are no integers, if there are any.
  void types(ArrayRef<VarId> variables) {
    auto others =
        llvm::make_filter_range(variables, [&](VarId id) { return program[id].shape != Shape{}; });
    if (!others.empty())
      json.attributeObject("types", [&] {
        for (VarId id : others)
          json.attribute(nameOf(id), typeOf(program[id].shape));
      });
  }

  void locals(ArrayRef<VarId> variables) {
    names("locals", variables);
    types(variables);
  }

  void expressions(StringRef key, ArrayRef<ExprId> items) {
    list(key, items, [&](ExprId item) { write(item); });
  }

  static StringRef nameOf(Parameter::Mode mode) {
    switch (mode) {
    case Parameter::Mode::Value:
      return "value";
    case Parameter::Mode::Reference:
      return "reference";
    case Parameter::Mode::Result:
      return "result";
    }
    llvm_unreachable("unknown mode");
  }

  void write(const Procedure &procedure) {
    json.object([&] {
      kind(procedure.isDefinition ? "definition" : "procedure");
      json.attribute("name", procedure.name);
      list("parameters", procedure.parameters, [&](const Parameter &parameter) {
        json.object([&] {
          json.attribute("name", nameOf(parameter.variable));
          json.attribute("mode", nameOf(parameter.mode));
        });
      });
      names("results", procedure.results);
      json.attribute("needsReturn", procedure.needsReturn);
      locals(procedure.variables);
      member("body", procedure.body);
    });
  }

  void write(ExprId id) {
    json.object([&] { fill(program[id]); });
  }

  void write(StmtId id) {
    json.object([&] { std::visit([&](const auto &node) { fill(node); }, program[id].node); });
  }

  void fill(const Expr &expr) {
    switch (expr.kind) {
    case ExprKind::Numeral:
      kind("numeral");
      return json.attribute("value", program.valueOf(expr).get_str());
    case ExprKind::Variable:
      kind("variable");
      return json.attribute("name", nameOf(expr.variable));
    case ExprKind::Read:
      return kind("read");
    case ExprKind::True:
    case ExprKind::False:
      return kind(expr.kind == ExprKind::True ? "true" : "false");
    case ExprKind::Negate:
    case ExprKind::Not:
      kind(expr.kind == ExprKind::Not ? "not" : "negate");
      return member("operand", expr.first);
    case ExprKind::Arithmetic:
    case ExprKind::Compare:
    case ExprKind::Logic:
      kind("operation");
      list("operators", expr.links,
           [&](const Link &link) { json.value(StringRef(infoOf(link.op).ascii)); });
      return json.attributeArray("operands", [&] {
        write(expr.first);
        for (const Link &link : expr.links)
          write(link.operand);
      });
    case ExprKind::Abs:
    case ExprKind::Factorial:
      kind(expr.kind == ExprKind::Abs ? "abs" : "factorial");
      return member("operand", expr.first);
    case ExprKind::Conditional:
      kind("conditional");
      member("guard", expr.operands[0]);
      member("then", expr.operands[1]);
      return member("else", expr.operands[2]);
    case ExprKind::Element:
    case ExprKind::Length:
      kind(expr.kind == ExprKind::Element ? "element" : "length");
      json.attribute("name", nameOf(expr.variable));
      return expressions("indices", expr.operands);
    case ExprKind::NewArray:
      kind("new");
      json.attribute("type", typeOf(expr.shape));
      return expressions("lengths", expr.operands);
    case ExprKind::List:
      kind("list");
      return expressions("items", expr.operands);
    case ExprKind::Call:
      kind("call");
      json.attribute("name", program[expr.callee].name);
      json.attribute("procedure", indexOf(expr.callee));
      return expressions("arguments", expr.operands);
    case ExprKind::Choice:
      kind("choice");
      return json.attribute("type", typeOf(expr.shape));
    // A definition that only specifications call may have these.
    case ExprKind::Forall:
    case ExprKind::Exists:
      kind(expr.kind == ExprKind::Forall ? "forall" : "exists");
      json.attribute("name", nameOf(expr.variable));
      return member("operand", expr.first);
    case ExprKind::Old:
    case ExprKind::Invalid:
      llvm::report_fatal_error("the program cannot run");
    }
  }

  void fill(const Skip &) { kind("skip"); }
  void fill(const Abort &) { kind("abort"); }
  void fill(const Invalid &) { llvm::report_fatal_error("the program cannot run"); }

  void targets(ArrayRef<Binding> bindings) {
    list("variables", bindings, [&](const Binding &each) { json.value(nameOf(each.variable)); });
  }

  void fill(const Assign &assign) {
    kind("assign");
    targets(assign.bindings);
    if (llvm::any_of(assign.bindings, [](const Binding &each) { return each.element.has_value(); }))
      list("indices", assign.bindings, [&](const Binding &binding) {
        json.array([&] {
          if (binding.element)
            for (ExprId index : program[*binding.element].operands)
              write(index);
        });
      });
    list("values", assign.bindings, [&](Binding binding) { write(binding.value); });
  }

  void fill(const Test &test) {
    kind(test.claim == Claim::Assume ? "assume" : "assert");
    member("condition", test.condition);
  }

  void fill(const Sequence &sequence) {
    kind("sequence");
    list("items", sequence.items, [&](StmtId item) { write(item); });
  }

  void fill(const If &choice) {
    kind("if");
    list("arms", choice.arms, [&](Arm arm) {
      json.object([&] {
        member("guard", arm.guard);
        member("body", arm.body);
      });
    });
    member("else", choice.otherwise);
  }

  void fill(const While &loop) {
    kind("while");
    member("guard", loop.guard);
    member("body", loop.body);
  }

  void fill(const Repeat &repeat) {
    ExprId guard = program[repeat.loop].as<While>()->guard;
    kind(repeat.isDoWhile ? "do" : "repeat");
    member("body", repeat.body);
    repeat.isDoWhile ? member("guard", guard) : member("until", program[guard].first);
  }

  void fill(const For &loop) {
    const While &turns = *program[loop.loop].as<While>();
    kind("for");
    locals(loop.locals);
    member("start", loop.start);
    member("guard", turns.guard);
    member("step", turns.step.value());
    member("body", turns.body);
  }

  void fill(const Block &block) {
    kind("block");
    locals(block.locals);
    member("body", block.body);
  }

  void fill(const Invoke &invoke) {
    kind("invoke");
    targets(invoke.targets);
    member("call", invoke.call);
  }

  void fill(const Return &exit) {
    kind("return");
    expressions("values", exit.values);
  }

  void fill(const Jump &jump) { kind(wordOf(jump.kind)); }

  void fill(const Throw &raise) {
    kind("throw");
    if (raise.value)
      member("value", *raise.value);
  }

  void fill(const Try &attempt) {
    kind("try");
    member("body", attempt.body);
    if (attempt.caught)
      json.attribute("name", nameOf(*attempt.caught));
    member("handler", attempt.handler);
  }

  void fill(const Print &print) {
    kind("print");
    list("items", print.items,
         [&](const PrintItem &item) { item.value ? write(*item.value) : json.value(item.text); });
  }

  const Program &program;
  llvm::json::OStream json;
};

} // namespace

std::string toJson(const Program &program) {
  std::string text;
  llvm::raw_string_ostream out(text);
  TreeWriter(program, out).writeProgram();
  return text + "\n";
}

} // namespace imp
