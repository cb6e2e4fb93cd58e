// Printing statements on one line. `else` is always printed, so none can dangle.
#include "ExprPrinter.h"

#include "imp/AST/PrinterParts.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp {
namespace {

class Printer : public printing::ExprPrinter {
public:
  using ExprPrinter::ExprPrinter;

  /// A statement where a sequence may stand bare.
  void statement(StmtId id) {
    if (!sink.abbreviate(id))
      inFull(id);
  }

  void declaration(ArrayRef<Declared> names, std::optional<StmtId> initialiser) {
    opening("var");
    declarators(names, initialiser, ":=");
  }

  void declarators(ArrayRef<Declared> names, std::optional<StmtId> initialiser, StringRef sign) {
    if (initialiser)
      sink.enter(*initialiser);
    commaSeparated(names, [&](const Declared &name) { typed(name.variable, name.type); });
    if (!initialiser)
      return;
    infix(sign);
    if (const auto *invoke = tree[*initialiser].as<Invoke>())
      expression(invoke->call);
    else
      values(std::get<Assign>(tree[*initialiser].node).bindings);
    sink.leave(*initialiser);
  }

  void head(const For &loop) {
    const While &turns = std::get<While>(tree[loop.loop].node);
    const auto *start = tree[loop.start].as<Assign>();
    if (loop.form == For::Form::General || !start)
      return generalHead(loop.names, loop.start, turns);
    if (loop.form != For::Form::Times)
      return countingHead(loop, start->bindings, turns);
    opening("loop");
    inHead(start->bindings.front().value);
  }

  void head(const Procedure &procedure) {
    opening(procedure.needsReturn || procedure.isDefinition ? "function" : "procedure");
    sink.write(Piece::Variable, procedure.name);
    symbol("(");
    parameters(procedure.parameters);
    symbol(")");
    if (!procedure.results.empty())
      results(procedure);
  }

private:
  void inFull(StmtId id) {
    sink.enter(id);
    std::visit([this](const auto &node) { write(node); }, tree[id].node);
    sink.leave(id);
  }

  void bracketed(StmtId id) {
    symbol("(");
    inFull(id);
    symbol(")");
  }

  void bracketedIf(bool needsBrackets, StmtId id) {
    if (!sink.abbreviate(id))
      needsBrackets ? bracketed(id) : inFull(id);
  }

  /// Whether it ends in a statement, which what follows might seem to be part of.
  bool endsInBody(StmtId id) const {
    const Stmt &stmt = tree[id];
    return stmt.as<If>() || stmt.as<While>() || stmt.as<For>() || stmt.as<Try>();
  }

  /// A body.
  void single(StmtId id) {
    const auto *conditional = tree[id].as<If>();
    const auto *repeat = tree[id].as<Repeat>();
    bracketedIf(tree[id].as<Sequence>() || (conditional && isChoice(tree, *conditional)) ||
                    (repeat && repeat->isDoWhile),
                id);
  }

  /// A statement before a `;`.
  void leading(StmtId id) {
    bracketedIf(tree[id].as<Sequence>() || (options.textbookBrackets && endsInBody(id)), id);
  }

  /// A statement beside `[]`, or before `catch`.
  void closed(StmtId id) {
    const Stmt &stmt = tree[id];
    // After `return` or `throw`, `[]` would be an empty array.
    bool awaitsValue = (stmt.as<Return>() && stmt.as<Return>()->values.empty()) ||
                       (stmt.as<Throw>() && !stmt.as<Throw>()->value);
    bracketedIf(stmt.as<Sequence>() || stmt.as<Repeat>() || endsInBody(id) || awaitsValue, id);
  }

  void separator() {
    symbol(";");
    space();
  }

  void values(ArrayRef<Binding> bindings) {
    commaSeparated(bindings, [&](const Binding &binding) { expression(binding.value); });
  }

  void targets(ArrayRef<Binding> bindings) {
    commaSeparated(bindings, [&](const Binding &binding) {
      binding.element ? expression(*binding.element) : variable(binding.variable);
    });
    infix(":=");
  }

  // Declarations

  void type(Shape shape) {
    keyword(shape.isTruth ? "bool" : "int");
    for (unsigned dimension = 0; dimension < shape.rank; ++dimension)
      symbol("[]");
  }

  void typeAfterColon(std::optional<Shape> shape) {
    if (!shape)
      return;
    symbol(":");
    space();
    type(*shape);
  }

  void typed(VarId id, std::optional<Shape> shape) {
    variable(id);
    typeAfterColon(shape);
  }

  /// A type or a mode would also hold for its neighbours, so each that differs has its own.
  void parameters(ArrayRef<Parameter> list) {
    using Mode = Parameter::Mode;
    bool hasTypes = llvm::any_of(list, [](const Parameter &each) { return each.type.has_value(); });
    bool followsMode = false;
    commaSeparated(list, [&](const Parameter &parameter) {
      Shape shape = tree.program[parameter.variable].shape;
      bool isImplied = parameter.mode == (shape.isArray() ? Mode::Reference : Mode::Value);
      if (!isImplied || followsMode)
        opening(parameter.mode == Mode::Result  ? "res"
                : parameter.mode == Mode::Value ? "val"
                                                : "var");
      followsMode = !hasTypes && parameter.mode != Mode::Value && (!isImplied || followsMode);
      typed(parameter.variable, hasTypes ? std::optional(shape) : std::nullopt);
    });
  }

  void results(const Procedure &procedure) {
    bool isNamed = !procedure.needsReturn && !procedure.isDefinition;
    bool hasTypes = llvm::any_of(procedure.resultNames,
                                 [](const Declared &each) { return each.type.has_value(); });
    if (!isNamed && !hasTypes)
      return;
    if (!isNamed && procedure.results.size() == 1)
      return typeAfterColon(tree.program[procedure.results.front()].shape);
    infix("returns");
    symbol("(");
    commaSeparated(ArrayRef(procedure.results), [&](VarId result) {
      Shape shape = tree.program[result].shape;
      isNamed ? typed(result, hasTypes ? std::optional(shape) : std::nullopt) : type(shape);
    });
    symbol(")");
  }

  void define(const Procedure &procedure) {
    head(procedure);
    if (procedure.isDefinition) {
      infix("=");
      return list(std::get<Return>(tree[procedure.body].node).values);
    }
    infix("begin");
    if (std::vector<VarId> globals = findGlobals(tree.program, procedure); !globals.empty()) {
      opening("global");
      commaSeparated(ArrayRef(globals), [&](VarId global) { variable(global); });
      separator();
    }
    if (const auto *block = tree[procedure.body].as<Block>())
      contents(*block);
    else
      statement(procedure.body);
    space();
    keyword("end");
  }

  /// The statements of a block, with its declarations among them.
  void contents(const Block &block) {
    std::vector<Declared> names =
        block.names.empty() ? declarationsOf(tree.program, block.locals) : block.names.vec();
    PendingDeclarations pending(names, block.procedures);
    bool isFirst = true;
    auto next = [&] {
      if (!std::exchange(isFirst, false))
        separator();
    };
    auto declareBefore = [&](uint32_t offset) {
      while (auto item = pending.takeBefore(tree.program, offset)) {
        next();
        if (const auto *procedure = std::get_if<ProcedureId>(&*item))
          define(tree.program[*procedure]);
        else
          declaration(std::get<ArrayRef<Declared>>(*item), std::nullopt);
      }
    };
    for (ArrayRef<StmtId> rest = block.body; !rest.empty() && !sink.isFull();) {
      StmtId id = rest.consume_front();
      const auto *sequence = tree[id].as<Sequence>();
      declareBefore(tree[sequence ? sequence->items.front() : id].range.begin);
      if (sequence && rest.empty() && !pending.empty()) {
        rest = sequence->items;
        continue;
      }
      next();
      if (ArrayRef<Declared> initialised = pending.takeInitialised(tree[id]); !initialised.empty())
        declaration(initialised, id);
      else
        rest.empty() ? statement(id) : leading(id);
    }
    declareBefore(UINT32_MAX);
  }

  // The heads of loops

  /// The start or the step: one declaration, or assignments and calls, with commas between them.
  void headPart(ArrayRef<Declared> names, StmtId part) {
    PendingDeclarations pending(names, {});
    if (!names.empty())
      opening("var");
    bool isFirst = true;
    auto next = [&] {
      if (!std::exchange(isFirst, false)) {
        symbol(",");
        space();
      }
    };
    auto declareBefore = [&](uint32_t offset) {
      bool found = false;
      for (; auto item = pending.takeBefore(tree.program, offset); found = true) {
        next();
        declarators(std::get<ArrayRef<Declared>>(*item), std::nullopt, "");
      }
      return found;
    };
    llvm::SaveAndRestore plain(isInHead, true);
    for (ArrayRef<StmtId> rest = part; !rest.empty() && !tree[rest.front()].as<Skip>();) {
      StmtId id = rest.consume_front();
      if (const auto *sequence = tree[id].as<Sequence>(); sequence && rest.empty()) {
        rest = sequence->items;
        continue;
      }
      // With `:=`, a value would also be for the names before.
      StringRef sign = declareBefore(tree[id].range.begin) ? "=" : ":=";
      next();
      if (ArrayRef<Declared> initialised = pending.takeInitialised(tree[id]); !initialised.empty())
        declarators(initialised, id, sign);
      else
        single(id);
    }
    declareBefore(UINT32_MAX);
  }

  void generalHead(ArrayRef<Declared> names, std::optional<StmtId> start, const While &loop) {
    opening("for");
    symbol("(");
    if (start)
      headPart(names, *start);
    separator();
    guard(loop.guard);
    symbol(";");
    if (loop.step && !tree[*loop.step].as<Skip>()) {
      space();
      headPart({}, *loop.step);
    }
    symbol(")");
  }

  void countingHead(const For &loop, ArrayRef<Binding> start, const While &turns) {
    const Link &test = tree[turns.guard].links.front();
    ExprId bound = start.size() > 1 ? start.back().value : test.operand;
    ExprId next = std::get<Assign>(tree[turns.step.value()].node).bindings.front().value;
    const Integer &step = tree.valueOf(tree[tree[next].links.front().operand]);
    bool descends = test.op == Comparison::Geq || test.op == Comparison::Greater;
    bool includes = test.op == Comparison::Leq || test.op == Comparison::Geq;

    opening("for");
    if (loop.names.empty())
      variable(start.front().variable);
    else
      declaration(loop.names, std::nullopt);
    if (includes || loop.form == For::Form::CountingTo) {
      infix(":=");
      inHead(start.front().value);
      infix(loop.form == For::Form::CountingTo ? "to" : descends ? "downto" : "upto");
      inHead(bound);
      if (step != 1) {
        infix("step");
        sink.writeNumeral(step);
      }
      return;
    }
    infix("in");
    keyword("range");
    symbol("(");
    list({start.front().value, bound});
    if (descends || step != 1) {
      symbol(",");
      space();
      sink.writeNumeral(descends ? Integer(-step) : step);
    }
    symbol(")");
  }

  // Statements

  void write(const Skip & /*skip*/) { keyword("skip"); }
  void write(const Abort & /*abort*/) { keyword("abort"); }
  void write(const Invalid & /*invalid*/) { symbol("<error>"); }

  void write(const Assign &assign) {
    const Binding &first = assign.bindings.front();
    ExprKind kind = tree[first.value].kind;
    if (assign.bindings.size() == 1 && !first.element && !isInHead &&
        (kind == ExprKind::Read || kind == ExprKind::Choice)) {
      opening(kind == ExprKind::Read ? "read" : "havoc");
      return variable(first.variable);
    }
    targets(assign.bindings);
    values(assign.bindings);
  }

  void write(const Test &test) {
    if (test.claim == Claim::Assume)
      symbol("?");
    else
      opening("assert");
    expression(test.condition, {Precedence::Iff, true, test.claim == Claim::Assume});
  }

  void write(const Sequence &sequence) {
    for (StmtId item : sequence.items.drop_back()) {
      if (sink.isFull())
        return;
      leading(item);
      separator();
    }
    statement(sequence.items.back());
  }

  void alternatives(const If &choice) {
    for (const Arm &arm : choice.arms) {
      if (sink.isFull())
        return;
      closed(arm.body);
      infix("[]");
    }
    closed(choice.otherwise);
  }

  void write(const If &conditional) {
    if (isChoice(tree, conditional))
      return alternatives(conditional);
    for (const Arm &arm : conditional.arms) {
      if (sink.isFull())
        return;
      opening("if");
      guard(arm.guard);
      infix("then");
      single(arm.body);
      infix("else");
    }
    single(conditional.otherwise);
  }

  void write(const While &loop) {
    if (loop.step) {
      generalHead({}, std::nullopt, loop);
    } else {
      opening("while");
      guard(loop.guard);
    }
    infix("do");
    single(loop.body);
  }

  void write(const Repeat &repeat) {
    ExprId test = std::get<While>(tree[repeat.loop].node).guard;
    if (repeat.isDoWhile) {
      opening("do");
      bracketedIf(true, repeat.body);
      infix("while");
      return guard(test);
    }
    opening("repeat");
    statement(repeat.body);
    infix("until");
    if (tree[test].kind == ExprKind::Not)
      return inHead(tree[test].first);
    opening("not");
    expression(test, {Precedence::Not, true, true});
  }

  void write(const Print &print) {
    keyword("print");
    symbol("(");
    commaSeparated(print.items, [&](const PrintItem &item) {
      if (item.value)
        expression(*item.value);
      else
        sink.write(Piece::String, quoteString(item.text));
    });
    symbol(")");
  }

  void write(const For &loop) {
    head(loop);
    infix("do");
    single(std::get<While>(tree[loop.loop].node).body);
  }

  void write(const Block &block) {
    opening("begin");
    contents(block);
    space();
    keyword("end");
  }

  void write(const Invoke &invoke) {
    if (!invoke.targets.empty())
      targets(invoke.targets);
    else if (!isInHead)
      opening("call");
    expression(invoke.call);
  }

  void write(const Return &exit) {
    exit.values.empty() ? keyword("return") : opening("return");
    list(exit.values);
  }

  void write(const Jump &jump) { keyword(wordOf(jump.kind)); }

  void write(const Throw &raise) {
    if (!raise.value)
      return keyword("throw");
    opening("throw");
    expression(*raise.value);
  }

  void write(const Try &attempt) {
    opening("try");
    closed(attempt.body);
    infix("catch");
    if (attempt.caught) {
      symbol("(");
      variable(*attempt.caught);
      symbol(")");
      space();
    }
    single(attempt.handler);
  }

  bool isInHead = false; ///< Of a `for`, where no statement starts with a keyword.
};

class StringSink : public PrintSink {
public:
  void write(Piece /*piece*/, StringRef piece) override { text += piece; }
  std::string text;
};

template <class Id>
std::string printToString(const Program &program, Id id, Style style) {
  StringSink sink;
  print(Overlay(program), id, sink, {style});
  return std::move(sink.text);
}

} // namespace

std::string quoteString(StringRef text) {
  std::string quoted = "\"";
  for (char c : text) {
    if (c == '\n')
      quoted += "\\n";
    else if (c == '\t')
      quoted += "\\t";
    else if (c == '"' || c == '\\')
      quoted += {'\\', c};
    else
      quoted += c;
  }
  return quoted + '"';
}

std::string spellKeyword(const Program &program, StringRef word) {
  return printing::spellApart(word, [&](StringRef spelling) {
    return program.find(spelling) || program.localNames.contains(spelling) ||
           program.procedureNames.contains(spelling);
  });
}

void printGuard(const Overlay &tree, ExprId guard, PrintSink &sink, const PrintOptions &options) {
  Printer(tree, sink, options).guard(guard);
}

void printDeclaration(const Overlay &tree, ArrayRef<Declared> names,
                      std::optional<StmtId> initialiser, PrintSink &sink,
                      const PrintOptions &options) {
  Printer(tree, sink, options).declaration(names, initialiser);
}

void printHead(const Overlay &tree, const For &loop, PrintSink &sink, const PrintOptions &options) {
  Printer(tree, sink, options).head(loop);
}

void printHead(const Overlay &tree, const Procedure &procedure, PrintSink &sink,
               const PrintOptions &options) {
  Printer(tree, sink, options).head(procedure);
}

void print(const Overlay &tree, ExprId expr, PrintSink &sink, const PrintOptions &options) {
  Printer(tree, sink, options).expression(expr);
}

void print(const Overlay &tree, StmtId stmt, PrintSink &sink, const PrintOptions &options) {
  Printer(tree, sink, options).statement(stmt);
}

std::string toString(const Program &program, ExprId expr, Style style) {
  return printToString(program, expr, style);
}

std::string toString(const Program &program, StmtId stmt, Style style) {
  return printToString(program, stmt, style);
}

} // namespace imp
