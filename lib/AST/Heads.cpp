// Printing declarations, and the heads of procedures and of `for` loops.
#include "StmtPrinter.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::printing {

void StmtPrinter::declaration(ArrayRef<Declared> names, std::optional<StmtId> initialiser) {
  opening("var");
  declarators(names, initialiser, ":=");
}

void StmtPrinter::declarators(ArrayRef<Declared> names, std::optional<StmtId> initialiser,
                              StringRef sign) {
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

void StmtPrinter::head(const For &loop) {
  const While &turns = std::get<While>(tree[loop.loop].node);
  const auto *start = tree[loop.start].as<Assign>();
  if (loop.form == For::Form::General || !start)
    return generalHead(loop.names, loop.start, turns);
  if (loop.form != For::Form::Times)
    return countingHead(loop, start->bindings, turns);
  opening("loop");
  inHead(start->bindings.front().value);
}

void StmtPrinter::head(const Procedure &procedure) {
  opening(procedure.needsReturn || procedure.isDefinition ? "function" : "procedure");
  sink.write(Piece::Variable, procedure.name);
  symbol("(");
  parameters(procedure.parameters);
  symbol(")");
  if (!procedure.results.empty())
    results(procedure);
}

void StmtPrinter::type(Shape shape) {
  keyword(shape.isTruth ? "bool" : "int");
  for (unsigned dimension = 0; dimension < shape.rank; ++dimension)
    symbol("[]");
}

void StmtPrinter::typeAfterColon(std::optional<Shape> shape) {
  if (!shape)
    return;
  symbol(":");
  space();
  type(*shape);
}

void StmtPrinter::typed(VarId id, std::optional<Shape> shape) {
  variable(id);
  typeAfterColon(shape);
}

void StmtPrinter::parameters(ArrayRef<Parameter> list) {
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

void StmtPrinter::results(const Procedure &procedure) {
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

void StmtPrinter::define(const Procedure &procedure) {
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

void StmtPrinter::contents(const Block &block) {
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

void StmtPrinter::headPart(ArrayRef<Declared> names, StmtId part) {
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

void StmtPrinter::generalHead(ArrayRef<Declared> names, std::optional<StmtId> start,
                              const While &loop) {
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

void StmtPrinter::countingHead(const For &loop, ArrayRef<Binding> start, const While &turns) {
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

} // namespace imp::printing
