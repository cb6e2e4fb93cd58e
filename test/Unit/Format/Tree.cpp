#include "Tree.h"

namespace imp::test {
namespace {

/// `(a; b); c` stays, and `a; (b; c)` is how a list is held.
Tree listOf(std::vector<Tree> items) {
  Tree list = std::move(items.back());
  for (size_t i = items.size() - 1; i-- > 0;)
    list = {";", {std::move(items[i]), std::move(list)}};
  return list;
}

class TreeGenerator {
public:
  explicit TreeGenerator(Random &random) : random(random) {}

  Tree program() {
    Tree contract{"contract"};
    for (const char *word : {"requires", "ensures"})
      if (random.oneIn(3))
        contract.parts.push_back({word, {specification()}});
    // The first statement makes `end` and `done`, which some courses have as variables, theirs.
    std::vector<Tree> items{{":=", {{"Done"}, {"End"}, {"0"}, {"1"}}}, list(3), {"skip"}};
    return {"program", {contract, listOf(items)}};
  }

private:
  Tree variable() { return {random.pick({"x", "y", "n", "x'", "σ₁", "_t", "Done", "End"})}; }

  Tree number(unsigned depth) {
    if (depth == 0 || random.oneIn(4)) {
      if (random.oneIn(2))
        return variable();
      return {random.pick({"0", "1", "7", "-1", "-20", "123456789012345678901234567890"})};
    }
    if (random.oneIn(8))
      return {"neg", {number(depth - 1)}};
    return {random.pick({"+", "-", "*", "/", "%"}), {number(depth - 1), number(depth - 1)}};
  }

  Tree formula(unsigned depth) {
    if (random.oneIn(12))
      return {random.pick({"true", "false"})};
    if (depth == 0 || random.oneIn(3))
      return {random.pick({"<", "<=", "=", "!=", ">=", ">"}), {number(1), number(1)}};
    if (random.oneIn(4))
      return {"not", {formula(depth - 1)}};
    if (inSpecification && random.oneIn(3))
      return {random.pick({"forall", "exists"}), {{random.pick({"x", "k"})}, formula(depth - 1)}};
    return {random.pick({"and", "or", "->", "<->"}), {formula(depth - 1), formula(depth - 1)}};
  }

  Tree specification() {
    inSpecification = true;
    Tree result = formula(2);
    inSpecification = false;
    return result;
  }

  Tree list(unsigned depth) {
    std::vector<Tree> items{statement(depth)};
    while (random.oneIn(3)) {
      if (random.oneIn(6))
        items.push_back({"{}", {specification()}});
      items.push_back(statement(depth));
    }
    return listOf(items);
  }

  Tree statement(unsigned depth) {
    switch (random.below(depth == 0 ? 6 : 13)) {
    case 0:
      return {random.pick({"skip", "abort"})};
    case 1:
      return {random.pick({"assume", "assert"}), {formula(2)}};
    case 2:
      return {"print", {{"\"# // od\""}, number(2)}};
    case 3:
      return {":=", {variable(), {"read"}}};
    case 4:
    case 5:
      return {":=", {variable(), number(3)}};
    case 6:
      return {"repeat", {list(depth - 1), formula(2)}};
    case 7:
    case 8:
      return {"while", {formula(2), list(depth - 1)}};
    case 9:
      return {"while",
              {formula(1),
               list(depth - 1),
               {"invariant", {specification()}},
               {"decreases", {number(1)}}}};
    case 10:
      return {"if", {formula(2), list(depth - 1), {"skip"}}};
    default:
      return {"if", {formula(2), list(depth - 1), list(depth - 1)}};
    }
  }

  Random &random;
  bool inSpecification = false;
};

class Reader {
public:
  explicit Reader(const Program &program) : program(program) {}

  Tree clause(const Clause &clause) const {
    const char *words[] = {"assume",    "assert",    "requires", "ensures",
                           "invariant", "decreases", "{}"};
    return {words[static_cast<size_t>(clause.claim)], {expression(clause.expr)}};
  }

  Tree statement(StmtId id) const {
    std::vector<Tree> items;
    splice(id, true, items);
    return listOf(items);
  }

private:
  Tree expression(ExprId id) const {
    const Expr &expr = program[id];
    switch (expr.kind) {
    case ExprKind::Numeral:
      return {program.valueOf(expr).get_str()};
    case ExprKind::Variable:
      return {program[expr.variable].name};
    case ExprKind::Old:
      return {"old", {{program[expr.variable].name}}};
    case ExprKind::Read:
      return {"read"};
    case ExprKind::True:
      return {"true"};
    case ExprKind::False:
      return {"false"};
    case ExprKind::Negate:
      return {"neg", {expression(expr.first)}};
    case ExprKind::Not:
      return {"not", {expression(expr.first)}};
    case ExprKind::Forall:
    case ExprKind::Exists:
      return {expr.kind == ExprKind::Forall ? "forall" : "exists",
              {{program[expr.variable].name}, expression(expr.first)}};
    default:
      return chain(expression(expr.first), expr.links);
    }
  }

  Tree chain(Tree left, ArrayRef<Link> links) const {
    if (links.empty())
      return left;
    std::string sign(infoOf(links.front().op).ascii);
    Tree right = expression(links.front().operand);
    if (sign == "->")
      return {sign, {std::move(left), chain(right, links.drop_front())}};
    return chain({sign, {std::move(left), right}}, links.drop_front());
  }

  void splice(StmtId id, bool isLast, std::vector<Tree> &items) const {
    const Stmt &stmt = program[id];
    for (const Clause &before : stmt.before)
      items.push_back(clause(before));
    if (const auto *sequence = stmt.as<Sequence>()) {
      std::vector<Tree> inner;
      for (const StmtId &item : sequence->items)
        splice(item, &item == &sequence->items.back(), isLast ? items : inner);
      if (!isLast)
        items.push_back(listOf(inner));
    } else {
      items.push_back(single(stmt));
    }
    for (const Clause &after : stmt.after)
      items.push_back(clause(after));
  }

  Tree single(const Stmt &stmt) const {
    Tree tree{stmt.as<Skip>() ? "skip" : "abort"};
    if (const auto *assign = stmt.as<Assign>()) {
      tree.head = ":=";
      for (const Binding &binding : assign->bindings)
        tree.parts.push_back({program[binding.variable].name});
      for (const Binding &binding : assign->bindings)
        tree.parts.push_back(expression(binding.value));
    } else if (const auto *test = stmt.as<Test>()) {
      tree = clause({test->claim, test->condition});
    } else if (const auto *print = stmt.as<Print>()) {
      tree.head = "print";
      for (const PrintItem &item : print->items)
        tree.parts.push_back(item.value ? expression(*item.value)
                                        : Tree{'"' + item.text.str() + '"'});
    } else if (const auto *choice = stmt.as<If>()) {
      tree = statement(choice->otherwise);
      for (size_t i = choice->arms.size(); i-- > 0;)
        tree = {"if", {expression(choice->arms[i].guard), statement(choice->arms[i].body), tree}};
    } else if (const auto *loop = stmt.as<While>()) {
      tree = {"while", {expression(loop->guard), statement(loop->body)}};
      for (const Clause &each : loop->clauses)
        tree.parts.push_back(clause(each));
    } else if (const auto *repeat = stmt.as<Repeat>()) {
      const Expr &guard = program[program[repeat->loop].as<While>()->guard];
      tree = {"repeat", {statement(repeat->body), expression(guard.first)}};
    }
    return tree;
  }

  const Program &program;
};

} // namespace

std::string Tree::str() const {
  if (parts.empty())
    return head;
  std::string text = "(" + head;
  for (const Tree &part : parts)
    text += " " + part.str();
  return text + ")";
}

Tree randomProgram(Random &random) { return TreeGenerator(random).program(); }

Tree treeOf(const Program &program) {
  Reader reader(program);
  Tree contract{"contract"};
  for (const Clause &clause : program.contract)
    contract.parts.push_back(reader.clause(clause));
  return {"program", {contract, reader.statement(program.body)}};
}

} // namespace imp::test
