#include "imp/Core/Printer.h"

#include "imp/Core/Walk.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/JSON.h"

namespace imp::core {
namespace {

/// Loosest first.
enum class Precedence : uint8_t { Quantifier, Iff, Or, And, Compare, Sum, Product, Negate, Atom };

struct Text {
  std::string text;
  Precedence precedence = Precedence::Atom;

  /// In brackets if it binds less tightly than `least`.
  std::string within(Precedence least) && {
    return precedence < least ? "(" + text + ")" : std::move(text);
  }
};

Precedence tighter(Precedence precedence) {
  return Precedence(static_cast<uint8_t>(precedence) + 1);
}

Text infix(Text left, const Text &op, Text right) {
  std::string text = std::move(left).within(op.precedence);
  text += " " + op.text + " " + std::move(right).within(tighter(op.precedence));
  return {std::move(text), op.precedence};
}

Text apply(ArithmeticOp op, Text left, Text right) {
  auto binary = [&](const char *sign, Precedence precedence) {
    return infix(std::move(left), {sign, precedence}, std::move(right));
  };
  auto function = [&](const std::string &name) {
    return Text{name + "(" + left.text + ", " + right.text + ")"};
  };
  switch (op) {
  case ArithmeticOp::Add:
    return binary("+", Precedence::Sum);
  case ArithmeticOp::Sub:
    return binary("-", Precedence::Sum);
  case ArithmeticOp::Mul:
    return binary("*", Precedence::Product);
  case ArithmeticOp::Div:
    return binary("/", Precedence::Product);
  case ArithmeticOp::Mod:
    return binary("%", Precedence::Product);
  case ArithmeticOp::Pow:
    return {std::move(left).within(Precedence::Atom) + " ^ " +
                std::move(right).within(Precedence::Atom),
            Precedence::Negate};
  case ArithmeticOp::Min:
    return function("min");
  case ArithmeticOp::Max:
    return function("max");
  case ArithmeticOp::Gcd:
    return function("gcd");
  }
  llvm_unreachable("unknown operator");
}

template <class Enum, size_t Count>
std::string nameOf(Enum value, const char *const (&names)[Count]) {
  assert(static_cast<size_t>(value) < Count);
  return names[static_cast<size_t>(value)];
}

std::string nameOf(Claim claim) {
  return nameOf(claim,
                {"assume", "assert", "requires", "ensures", "invariant", "decreases", "assertion"});
}

class Printer {
public:
  /// A line of a statement, and whether it is the first.
  using Sink = llvm::function_ref<void(unsigned depth, const std::string &, const Stmt *first)>;

  explicit Printer(const Program &program, Sink sink = {}) : program(program), sink(sink) {}

  Text text(const Expr &expr) const {
    std::vector<Text> stack;
    auto pop = [&] {
      Text top = std::move(stack.back());
      stack.pop_back();
      return top;
    };
    auto indexed = [&](const Node &node) {
      std::string indices;
      for (unsigned i = node.indexCount; i-- > 0;)
        indices.insert(0, (node.checksIndex(i) ? "[" : "[safe ") + pop().text + "]");
      return name(node.variable) + indices;
    };
    auto textOf = [&](const Node &node) -> Text {
      switch (node.kind) {
      case Node::Kind::Word:
      case Node::Kind::Large:
        return {node.numeral().get_str(),
                node.numeral() < 0 ? Precedence::Negate : Precedence::Atom};
      case Node::Kind::Variable:
        return {node.checksSet ? "set(" + name(node.variable) + ")" : name(node.variable)};
      case Node::Kind::Read:
        return {"read()"};
      case Node::Kind::Negate:
        return {"-" + pop().within(Precedence::Atom), Precedence::Negate};
      case Node::Kind::Abs:
        return {"abs(" + pop().text + ")"};
      case Node::Kind::Factorial:
        return {pop().within(Precedence::Atom) + "!", Precedence::Negate};
      case Node::Kind::Element:
        return {indexed(node)};
      case Node::Kind::Length:
        return {"len(" + indexed(node) +
                (node.word == node.indexCount ? "" : ", " + std::to_string(node.word)) + ")"};
      case Node::Kind::Binary:
        Text right = pop();
        return apply(node.op, pop(), std::move(right));
      }
      llvm_unreachable("unknown node");
    };
    for (const Node &node : expr.nodes)
      stack.push_back(textOf(node));
    if (expr.isExact() || expr.nodes.size() == 1)
      return pop();
    return {nameOf(expr.intMode, {"exact", "checked", "wrap"}) + "(" + pop().text + ")"};
  }

  Text text(const Condition &condition) const {
    auto chain = [&](const Text &op) {
      Text result = text(condition.parts[0]);
      for (const Condition &part : ArrayRef(condition.parts).drop_front())
        result = infix(std::move(result), op, text(part));
      return result;
    };
    auto quantified = [&](const char *word) -> Text {
      return {word + name(condition.variable) + ". " + text(condition.parts[0]).text,
              Precedence::Quantifier};
    };
    switch (condition.kind) {
    case Condition::Kind::Constant:
      return {condition.truth ? "true" : "false"};
    case Condition::Kind::Compare:
      return infix(text(condition.left),
                   {nameOf(condition.op, {"<", "<=", "=", "!=", ">=", ">"}), Precedence::Compare},
                   text(condition.right));
    case Condition::Kind::And:
      return chain({condition.isEager ? "&" : "and", Precedence::And});
    case Condition::Kind::Or:
      return chain({condition.isEager ? "|" : "or", Precedence::Or});
    case Condition::Kind::Iff:
      return chain({"<->", Precedence::Iff});
    case Condition::Kind::Forall:
      return quantified("forall ");
    case Condition::Kind::Exists:
      return quantified("exists ");
    }
    llvm_unreachable("unknown condition");
  }

  void print(ArrayRef<Stmt> statements) {
    for (const Stmt &stmt : statements) {
      opening = &stmt;
      std::visit([&](const auto &node) { print(node); }, stmt.node);
    }
  }

  std::string names(ArrayRef<VarId> variables) const {
    return llvm::join(llvm::map_range(variables, [&](VarId id) { return name(id); }), ", ");
  }

private:
  std::string name(VarId variable) const {
    auto found = program.compounds.find(variable);
    return found == program.compounds.end() ? program[variable].name : text(found->second);
  }

  std::string texts(ArrayRef<Expr> values) const {
    return llvm::join(llvm::map_range(values, [&](const Expr &it) { return text(it).text; }), ", ");
  }

  std::string text(const Call &call) const {
    std::string arguments = texts(call.arguments);
    for (VarId reference : call.references)
      arguments += (arguments.empty() ? "ref " : ", ref ") + name(reference);
    return program[call.callee].name + "(" + arguments + ")";
  }

  std::string text(const Compound &compound) const {
    return std::visit<std::string>(
        Overloaded{
            [&](const Conditional &it) {
              return "(" + text(it.guard).text + " ? " + text(it.ifTrue).text + " : " +
                     text(it.ifFalse).text + ")";
            },
            [&](const Application &it) { return text(it.call); },
            [&](const ArrayEquality &it) {
              return "sameArrays(" + names({it.left, it.right}) + ")";
            },
            [&](const ArrayValue &it) {
              return "array(" + texts(it.lengths) + "; " + texts(it.elements) + ")";
            },
            [](const Choice &) { return "choose()"; },
        },
        compound);
  }

  void line(const std::string &text) { sink(depth, text, std::exchange(opening, nullptr)); }

  void nested(const std::string &heading, const Block &body) {
    line(heading);
    ++depth;
    print(body);
    --depth;
  }

  void print(const Charge &) { line("charge"); }
  void print(const Abort &) { line("abort"); }

  void print(const Assign &assign) {
    std::vector<VarId> targets;
    std::vector<std::string> values;
    for (const Binding &binding : assign.bindings) {
      targets.push_back(binding.variable);
      values.push_back(text(binding.value).text);
    }
    line(targets.empty() ? "skip" : names(targets) + " := " + llvm::join(values, ", "));
  }

  void print(const Test &test) {
    line((test.isKnown ? "known " : "test " + nameOf(test.claim) + " ") +
         text(test.condition).text);
  }

  void print(const Print &output) {
    std::vector<std::string> items;
    for (auto [index, piece] : llvm::enumerate(output.texts)) {
      if (!piece.empty())
        items.push_back(llvm::formatv("{0}", llvm::json::Value(piece)));
      if (index < output.values.size())
        items.push_back(text(output.values[index]).text);
    }
    line("write " + llvm::join(items, ", "));
  }

  void print(const If &choice) {
    for (const Arm &arm : choice.arms)
      nested((&arm == choice.arms.data() ? "if " : "elif ") + text(arm.guard).text + " then",
             arm.body);
    if (!choice.otherwise.empty())
      nested("else", choice.otherwise);
    line("fi");
  }

  std::string after(const Block &prelude) const {
    return prelude.empty() ? "" : "{" + toString(program, prelude) + "} ";
  }

  std::string clause(const Specification &claim) const {
    return nameOf(claim.claim) + " " + after(claim.prelude) +
           (claim.premise ? text(*claim.premise).text + " |= " : "") + text(claim.condition).text;
  }

  void print(const Loop &loop) {
    std::string head = "while " + after(loop.prelude) + text(loop.guard).text;
    for (const Specification &invariant : loop.invariants)
      head += " " + clause(invariant);
    for (const Measure &measure : loop.measures)
      head += " decreases " + after(measure.prelude) + text(measure.value).text;
    nested(loop.startsInBody ? "do" : head + " do", loop.body);
    line(loop.startsInBody ? "od " + head : "od");
  }

  void print(const Specification &claim) { line(clause(claim)); }

  void print(const Fail &fail) {
    line("fail " + nameOf(fail.reason, {"no-result", "too-deep", "uncaught"}) +
         (fail.reason == Fail::Reason::Uncaught ? " " + text(fail.value).text : ""));
  }

  void print(const Store &store) {
    line(text(store.element).text + " := " + text(store.value).text);
  }

  void print(const Scope &scope) {
    nested("scope L" + std::to_string(indexOf(scope.label)), scope.body);
    line("end");
  }

  void print(const Exit &exit) { line("exit L" + std::to_string(indexOf(exit.label))); }

  void print(const Call &call) {
    line((call.results.empty() ? "" : names(call.results) + " := ") + "call " + text(call));
  }

  void print(const BuiltinCall &call) {
    line((call.results.empty() ? "" : names(call.results) + " := ") +
         nameOf(call.callee, {"gasLeft", "charge", "allSet", "recurrence", "product", "makeArray",
                              "createArray", "copyArray", "moveArray", "sameArrays", "printArray",
                              "chooseNumber", "chooseTruth"}) +
         "(" + names(call.arguments) + ")");
  }

  const Program &program;
  Sink sink;
  unsigned depth = 0;
  const Stmt *opening = nullptr;
};

} // namespace

std::string toString(const Program &program, const Expr &expr) {
  return Printer(program).text(expr).text;
}

std::string toString(const Program &program, const Condition &condition) {
  return Printer(program).text(condition).text;
}

std::string toString(const Program &program, ArrayRef<Stmt> statements) {
  std::string result;
  unsigned lastDepth = 0;
  auto append = [&](unsigned depth, const std::string &text, const Stmt *first) {
    result += result.empty() ? "" : first && depth == lastDepth ? "; " : " ";
    result += text;
    lastDepth = depth;
  };
  Printer(program, append).print(statements);
  return result;
}

static void printVariable(const Variable &variable, llvm::raw_ostream &out) {
  out << nameOf(variable.role,
                {"var", "local", "ghost", "bound", "old", "temporary", "scratch", "compound"})
      << ' ' << variable.name << ": " << (variable.isPartial ? "partial " : "")
      << (variable.shape.isTruth ? "truth" : nameOf(variable.type, {"integer", "word"}));
  if (variable.bounds && !variable.shape.isTruth)
    out << " from " << variable.bounds->first << " to " << variable.bounds->second;
  for (unsigned i = 0; i < variable.shape.rank; ++i)
    out << (variable.shape.isTotal ? "{}" : "[]");
  out << '\n';
}

void print(const Program &program, const SourceFile &source, llvm::raw_ostream &out) {
  std::vector<std::vector<const Variable *>> locals(program.procedures.size());
  for (const Variable &variable : program.variables)
    if (variable.owner)
      locals[indexOf(*variable.owner)].push_back(&variable);
    else
      printVariable(variable, out);
  std::optional<DivMode> rounding;
  walk(program, [&](const Stmt &stmt) {
    forEachOwnExpr(stmt, [&](const Expr &expr) {
      if (llvm::any_of(expr.nodes, [](const Node &node) { return node.divides(); }))
        rounding = expr.divMode;
    });
  });
  if (rounding)
    out << "division " << nameOf(*rounding, {"trunc", "floor", "euclid"}) << '\n';
  printBlock(program, program.body, source, out);
  for (auto [procedure, variables] : llvm::zip(program.procedures, locals)) {
    Printer printer(program);
    out << "\nprocedure " << procedure.name << '(' << printer.names(procedure.parameters) << "; "
        << printer.names(procedure.references) << "; " << printer.names(procedure.results) << ")\n";
    for (const Variable *variable : variables)
      printVariable(*variable, out);
    printBlock(program, procedure.body, source, out);
  }
}

void printBlock(const Program &program, const Block &block, const SourceFile &source,
                llvm::raw_ostream &out, Annotator annotate) {
  auto write = [&](unsigned depth, const std::string &text, const Stmt *first) {
    out.indent(2 * depth) << text;
    if (first) {
      Position place = source.position(first->range.begin);
      std::string note = annotate ? annotate(*first) : "";
      out << "  // " << place.line << ':' << place.column << (note.empty() ? "" : " ") << note;
    }
    out << '\n';
  };
  Printer(program, write).print(block);
}

} // namespace imp::core
