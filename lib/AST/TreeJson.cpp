#include "imp/AST/TreeJson.h"

#include "llvm/Support/JSON.h"

namespace imp {
namespace {

class TreeWriter {
public:
  TreeWriter(const Program &program, llvm::raw_ostream &out) : program(program), json(out) {}

  void writeProgram() {
    std::vector<StringRef> names;
    for (uint32_t i = 0; i < program.variableCount(); ++i)
      if (program[VarId(i)].role == Role::Code)
        names.emplace_back(program[VarId(i)].name);
    llvm::sort(names);
    json.object([&] {
      list("variables", names, [&](StringRef name) { json.value(name); });
      member("body", program.body);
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
      return json.attribute("name", program[expr.variable].name);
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
    case ExprKind::Old:
    case ExprKind::Forall:
    case ExprKind::Exists:
    case ExprKind::Invalid:
      llvm::report_fatal_error("the program cannot run");
    }
  }

  void fill(const Skip &) { kind("skip"); }
  void fill(const Abort &) { kind("abort"); }
  void fill(const Invalid &) { llvm::report_fatal_error("the program cannot run"); }

  void fill(const Assign &assign) {
    kind("assign");
    list("variables", assign.bindings,
         [&](Binding binding) { json.value(program[binding.variable].name); });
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
    kind("repeat");
    member("body", repeat.body);
    member("until", program[program[repeat.loop].as<While>()->guard].first);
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
