// Type inference by unification. A type is two unknowns, its element and its rank, so it cannot
// hold itself. Written types come first and conditions last, so that a clash is blamed on the use
// and `while n do n := n - 1` on its guard. What nothing settles is an integer.
#include "Analysis.h"
#include "Unknowns.h"

#include "imp/Support/Plural.h"

namespace imp::sema {
namespace {

struct Type {
  Unknown isTruth, rank;
  bool operator==(const Type &) const = default;
};

constexpr Unknown scalar = Unknowns::constant(0);
constexpr Type integer{Unknowns::constant(0), scalar};
constexpr Type truth{Unknowns::constant(1), scalar};

/// One side of a constraint.
struct Side {
  Type type;
  SourceRange text; ///< What has the type; empty where the grammar asks for it.
  StringRef prefix;
};

class Inference : Analysis {
public:
  explicit Inference(const Analysis &analysis) : Analysis(analysis) {
    for (uint32_t index = 0; index < program.variableCount(); ++index)
      variables.push_back({unknowns.add({}), unknowns.add({})});
  }

  void run() {
    applyWrittenTypes();
    for (const Procedure &procedure : program.procedures)
      walk(program, procedure.body, [&](StmtId id) { visit(program[id], &procedure); });
    walk(program, program.body, [&](StmtId id) { visit(program[id], nullptr); });
    forEachClause(program, [&](const Clause &clause) {
      clause.claim == Claim::Decreases ? expectInteger(clause.expr) : expectCondition(clause.expr);
    });
    if (root)
      infer(*root);
    for (const Condition &condition : conditions)
      settle(condition);
    for (StringRef input : inputs)
      applyInput(input);
    fillIn();
  }

private:
  // Constraints

  std::string describe(Type type, bool saysRank = false) {
    Unknowns::Facts element = unknowns[type.isTruth];
    Unknowns::Facts rank = unknowns[type.rank];
    if (rank.least == 0 && !element.isExact)
      return "a single value";
    if (rank.least == 0)
      return element.least ? "a truth value" : "an integer";
    std::string text = "an array";
    if (element.isExact)
      text += element.least ? " of truth values" : " of integers";
    if (rank.least > 1 || saysRank)
      text += " in " + counted(rank.least, "dimension") + (rank.isExact ? "" : " or more");
    return text;
  }

  std::string nameOf(const Side &side) const { return side.prefix.str() + quoted(side.text); }

  void noteOrigin(const Side &side, Unknown Type::*part, SourceRange place) {
    std::optional<SourceRange> origin = unknowns[side.type.*part].origin;
    if (origin && origin != place && !isEmpty(side.text))
      diagnostics.note(*origin, nameOf(side) + " is " + describe(side.type) + " because of this");
  }

  bool areArrays(const Side &left, const Side &right) {
    return unknowns[left.type.rank].least > 0 && unknowns[right.type.rank].least > 0;
  }

  StringRef hintFor(const Side &found, const Side &wanted, Unknown Type::*part) {
    if (part == &Type::isTruth)
      return isEmpty(wanted.text) ? "to count a truth value, write 'if b then 1 else 0'"
                                  : "a variable, parameter or result keeps one type";
    if (areArrays(found, wanted))
      return "give one index for each dimension; a whole row stands only in 'len'";
    return "a name is an array or a single value throughout; 'a[i]' is one element";
  }

  void unify(const Side &found, const Side &wanted, SourceRange place) {
    for (Unknown Type::*part : {&Type::rank, &Type::isTruth}) {
      if (unknowns.agree(found.type.*part, wanted.type.*part))
        continue;
      if (!unknowns.markClash(found.type.*part, wanted.type.*part))
        return;
      bool saysRank = part == &Type::rank && areArrays(found, wanted);
      std::string is = nameOf(found) + " is " + describe(found.type, saysRank);
      std::string other = describe(wanted.type, saysRank);
      diagnostics.error("type-clash", place,
                        isEmpty(wanted.text)
                            ? llvm::Twine("expected ") + other + ", but " + is
                            : llvm::Twine(is) + ", but " + nameOf(wanted) + " is " + other,
                        hintFor(found, wanted, part));
      noteOrigin(found, part, place);
      return noteOrigin(wanted, part, place);
    }
    unknowns.unite(found.type.rank, wanted.type.rank, place);
    unknowns.unite(found.type.isTruth, wanted.type.isTruth, place);
  }

  Side sideOf(VarId variable, SourceRange name) const {
    return {variables[indexOf(variable)], name};
  }
  Side sideOf(ExprId id) { return {infer(id), program[id].range}; }

  Side resultOf(const Procedure &procedure, size_t index) const {
    return {variables[indexOf(procedure.results[index])], procedure.nameRange,
            procedure.results.size() == 1 ? "the result of " : "that result of "};
  }

  void expectInteger(ExprId id) { unify(sideOf(id), {integer}, program[id].range); }

  Side expectScalar(ExprId id) {
    Side side = sideOf(id);
    unify(side, {{unknowns.add({}), scalar}}, side.text);
    return side;
  }

  /// An array may have no more dimensions than the runtime's.
  unsigned checkedRank(size_t rank, SourceRange place) {
    if (rank <= Shape::mostDimensions)
      return rank;
    if (!std::exchange(hasTooManyDimensions, true))
      diagnostics.error("array-shape", place,
                        "an array has at most " + counted(Shape::mostDimensions, "dimension"),
                        "join two indices into one, as in 'i * n + j'");
    return Shape::mostDimensions;
  }

  void applyWritten(VarId variable, SourceRange name, std::optional<Shape> type) {
    if (type)
      unify(
          sideOf(variable, name),
          {{Unknowns::constant(type->isTruth), Unknowns::constant(checkedRank(type->rank, name))}},
          name);
  }

  void applyWrittenTypes() {
    auto applyAll = [&](ArrayRef<Declared> names) {
      for (const Declared &name : names)
        applyWritten(name.variable, name.range, name.type);
    };
    for (const Declaration &declaration : program.declarations)
      applyAll(declaration.names);
    for (const Procedure &procedure : program.procedures) {
      for (const Parameter &parameter : procedure.parameters)
        applyWritten(parameter.variable, parameter.nameRange, parameter.type);
      for (const Declared &name : procedure.resultNames)
        applyWritten(name.variable, isEmpty(name.range) ? procedure.nameRange : name.range,
                     name.type);
    }
    walk(program, [&](StmtId id) {
      if (const auto *block = program[id].as<Block>())
        applyAll(block->names);
      else if (const auto *loop = program[id].as<For>())
        applyAll(loop->names);
      else if (const auto *attempt = program[id].as<Try>(); attempt && attempt->caught)
        applyWritten(*attempt->caught, attempt->nameRange, Shape{});
    });
  }

  void applyInput(StringRef input) {
    auto [name, text] = input.split('=');
    std::optional<VarId> variable = program.find(name);
    if (!variable)
      return;
    Type type = variables[indexOf(*variable)];
    if (!unknowns[type.isTruth].isExact && (text.contains("true") || text.contains("false")))
      unknowns.unite(type.isTruth, truth.isTruth, {});
    bool isList = text.starts_with('[');
    size_t rank =
        isList ? text.take_while([](char c) { return c == '['; }).size() : text.starts_with('{');
    Unknown given =
        unknowns.add({.least = static_cast<uint8_t>(std::min<size_t>(rank, Shape::mostDimensions)),
                      .isExact = true,
                      .isSized = isList});
    if (!unknowns[type.rank].isExact && unknowns.agree(type.rank, given))
      unknowns.unite(type.rank, given, {});
  }

  // Conditions

  struct Condition {
    Side side;
    const Expr *chain; ///< The connectives that it is an operand of, if any.
  };

  void expectCondition(ExprId id, const Expr *chain = nullptr) {
    if (Side side = sideOf(id); side.type != truth)
      conditions.push_back({side, chain});
  }

  void settle(const Condition &condition) {
    const auto &[side, chain] = condition;
    if (unknowns[side.type.rank].least > 0 || unknowns.agree(side.type.isTruth, truth.isTruth))
      return unify(side, {truth}, side.text);
    if (unknowns[side.type.isTruth].hasClashed || (chain && chain == lastBlamed))
      return;
    lastBlamed = chain;
    StringRef text = source.text().slice(side.text.begin, side.text.end);
    bool isShort = text.size() <= 30 && !text.contains('\n');
    std::string hint = ("compare it, as in '" + (isShort ? text : "x") + " != 0'").str();
    if (chain && spelling(chain->links.front().opRange) == "=>")
      hint = "'=>' is implication; write '>=' to compare";
    else if (chain && chain->links.front().op == Connective::Or &&
             program[chain->first].kind == ExprKind::Compare)
      hint = "each side needs its own comparison, as in 'x = 1 or x = 2'";
    diagnostics.error("expected-condition", side.text, "expected a condition, found an integer",
                      hint);
    noteOrigin(side, &Type::isTruth, side.text);
  }

  // Expressions

  Type inferArray(const Expr &expr, const Unknowns::Facts &rank) {
    Side array = sideOf(expr.variable, expr.nameRange);
    unify(array, {{unknowns.add({}), unknowns.add(rank)}}, expr.range);
    for (ExprId index : expr.operands)
      expectInteger(index);
    return array.type;
  }

  Unknown sizedRank(size_t rank, SourceRange place) {
    return unknowns.add({.least = static_cast<uint8_t>(checkedRank(rank, place)),
                         .isExact = true,
                         .isSized = true});
  }

  /// Gives whether the part of a List at this depth has the lengths of the first one there.
  bool inferItems(ExprId id, ArrayRef<size_t> lengths, Type type, std::optional<Side> &first) {
    const Expr &expr = program[id];
    bool isList = expr.kind == ExprKind::List;
    if (isList == lengths.empty() || (isList && expr.operands.size() != lengths.front())) {
      diagnostics.error("array-shape", expr.range, "the rows of an array must have equal lengths",
                        "write each row as a list as long as the first");
      return false;
    }
    if (isList) {
      typed.push_back({id, {type.isTruth, sizedRank(lengths.size(), expr.range)}});
      return llvm::all_of(expr.operands, [&](ExprId item) {
        return inferItems(item, lengths.drop_front(), type, first);
      });
    }
    Side item = expectScalar(id);
    if (!first)
      first = {{type.isTruth, scalar}, item.text};
    unify(item, *first, item.text);
    return true;
  }

  Type inferList(ExprId id) {
    llvm::SmallVector<size_t, Shape::mostDimensions> lengths;
    for (const Expr *row = &program[id]; row && row->kind == ExprKind::List;
         row = row->operands.empty() ? nullptr : &program[row->operands.front()])
      lengths.push_back(row->operands.size());
    Type type{unknowns.add({}), sizedRank(lengths.size(), program[id].range)};
    std::optional<Side> first;
    inferItems(id, lengths, type, first);
    return type;
  }

  void inferArguments(const Expr &call) {
    for (auto [parameter, argument] : llvm::zip(program[call.callee].parameters, call.operands))
      unify(sideOf(argument),
            {variables[indexOf(parameter.variable)], parameter.nameRange, "the parameter "},
            program[argument].range);
  }

  Type inferOwn(ExprId id) {
    const Expr &expr = program[id];
    switch (expr.kind) {
    case ExprKind::Compare:
      if (const Link &link = expr.links.front();
          link.op == Comparison::Eq || link.op == Comparison::Neq) {
        Side left = sideOf(expr.first);
        unify(left, sideOf(link.operand), expr.range);
        return truth;
      }
      [[fallthrough]];
    case ExprKind::Numeral:
    case ExprKind::Read:
    case ExprKind::Negate:
    case ExprKind::Arithmetic:
    case ExprKind::Abs:
    case ExprKind::Factorial:
    case ExprKind::Invalid:
      forEachOperand(expr, [&](ExprId operand) { expectInteger(operand); });
      return expr.kind == ExprKind::Compare ? truth : integer;
    case ExprKind::Forall:
    case ExprKind::Exists:
      applyWritten(expr.variable, expr.nameRange, Shape{});
      [[fallthrough]];
    case ExprKind::True:
    case ExprKind::False:
    case ExprKind::Not:
    case ExprKind::Logic:
      forEachOperand(expr, [&](ExprId operand) {
        expectCondition(operand, expr.links.empty() ? nullptr : &expr);
      });
      return truth;
    case ExprKind::Variable:
    case ExprKind::Old:
      return variables[indexOf(expr.variable)];
    case ExprKind::Conditional: {
      expectCondition(expr.operands[0]);
      Side first = expectScalar(expr.operands[1]);
      unify(expectScalar(expr.operands[2]), first, program[expr.operands[2]].range);
      return {first.type.isTruth, scalar};
    }
    case ExprKind::Element: {
      auto rank = static_cast<uint8_t>(checkedRank(expr.operands.size(), expr.range));
      return {inferArray(expr, {.least = rank, .isExact = true}).isTruth, scalar};
    }
    case ExprKind::Length: {
      auto rank = static_cast<uint8_t>(checkedRank(expr.operands.size() + 1, expr.range));
      inferArray(expr, {.least = rank, .isSized = true});
      return integer;
    }
    case ExprKind::NewArray:
      forEachOperand(expr, [&](ExprId length) { expectInteger(length); });
      // The parser gives no shape to the array of `array a[n]`.
      return {expr.shape.isArray() ? Unknowns::constant(expr.shape.isTruth) : unknowns.add({}),
              sizedRank(expr.operands.size(), expr.range)};
    case ExprKind::List:
      return inferList(id);
    case ExprKind::Call:
      inferArguments(expr);
      return program[expr.callee].results.size() == 1 ? resultOf(program[expr.callee], 0).type
                                                      : integer;
    case ExprKind::Choice:
      return expr.shape.isTruth ? truth : Type{unknowns.add({}), scalar};
    }
    llvm_unreachable("unknown expression");
  }

  Type infer(ExprId id) {
    Type type = inferOwn(id);
    if (type != integer)
      typed.emplace_back(id, type);
    return type;
  }

  // Statements

  void visit(const Assign &assign) {
    for (const Binding &binding : assign.bindings) {
      Side target =
          binding.element ? sideOf(*binding.element) : sideOf(binding.variable, binding.nameRange);
      // A loop's hidden variable has no text.
      if (isEmpty(target.text))
        expectInteger(binding.value);
      else
        unify(sideOf(binding.value), target, program[binding.value].range);
    }
  }

  void visit(const Invoke &invoke) {
    infer(invoke.call);
    for (auto [index, target] : llvm::enumerate(invoke.targets))
      unify(resultOf(program[program[invoke.call].callee], index),
            sideOf(target.variable, target.nameRange), target.nameRange);
  }

  void visit(const Stmt &stmt, const Procedure *procedure) {
    std::visit(Overloaded{
                   [&](const Assign &assign) { visit(assign); },
                   [&](const Invoke &invoke) { visit(invoke); },
                   [&](const OneOf<Test, If, While> auto &) {
                     forEachOwnExpr(stmt, [&](ExprId guard) { expectCondition(guard); });
                   },
                   [&](const Print &) { forEachOwnExpr(stmt, [&](ExprId item) { infer(item); }); },
                   [&](const Throw &) {
                     forEachOwnExpr(stmt, [&](ExprId value) { expectInteger(value); });
                   },
                   [&](const Return &exit) {
                     for (auto [index, value] : llvm::enumerate(exit.values))
                       unify(sideOf(value), resultOf(*procedure, index), program[value].range);
                   },
                   [](const OneOf<Skip, Abort, Sequence, Repeat, For, Block, Jump, Try> auto &) {},
                   [](const Invalid &) {},
               },
               stmt.node);
  }

  // Results

  /// Only a sized array has rows.
  Shape shapeOf(Type type) {
    Unknowns::Facts rank = unknowns[type.rank];
    return {unknowns[type.isTruth].least == 1, rank.least, rank.least == 1 && !rank.isSized};
  }

  void fillIn() {
    for (auto [id, type] : typed)
      program[id].shape = shapeOf(type);
    for (auto [index, type] : llvm::enumerate(variables))
      program[VarId(index)].shape = shapeOf(type);
    for (Procedure &procedure : program.procedures)
      for (Parameter &parameter : procedure.parameters)
        if (program[parameter.variable].shape.isArray() && parameter.mode == Parameter::Mode::Value)
          parameter.mode = Parameter::Mode::Reference;
  }

  Unknowns unknowns;
  std::vector<Type> variables;
  std::vector<std::pair<ExprId, Type>> typed; ///< All but those that are plainly integers.
  std::vector<Condition> conditions;
  const Expr *lastBlamed = nullptr;
  bool hasTooManyDimensions = false;
};

} // namespace

void inferShapes(const Analysis &analysis) { Inference(analysis).run(); }

} // namespace imp::sema
