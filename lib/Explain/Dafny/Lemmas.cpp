// A derivation as Dafny lemmas: one for each statement's judgement, which asserts its expression
// premises, calls the lemmas of the others, and applies its rule. Every proof is then small, so
// the solver's time is linear in the run.
#include "imp/Explain/Dafny.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

namespace imp {
namespace {

/// A longer term becomes a constant, which also keeps Dafny's parser from deep recursion.
constexpr size_t maxTermLength = 72;

std::string call(StringRef name, ArrayRef<std::string> arguments) {
  return (name + "(" + llvm::join(arguments, ", ") + ")").str();
}

class DafnyWriter {
public:
  DafnyWriter(const Derivation &derivation, llvm::raw_ostream &out)
      : derivation(derivation), nodes(derivation.nodes), tree(derivation.terms.tree), out(out),
        variables(stateVariables(tree.program)), ids(tree.program.variableCount()),
        gas(nodes.size()), lemmaNumbers(nodes.size()) {}

  void write(DafnyVersion version) {
    out << "// The big-step semantics of IMP, and one run of one program.\n\n";
    writeIds();
    StringRef semantics =
#include "Assets/Semantics.dfy.inc"
        ;
    // Before Dafny 4, a predicate was ghost without saying so.
    auto [before, after] = semantics.split("ghost ");
    out << before << (version == DafnyVersion::Four ? "ghost " : "") << after;
    writeTerms();

    for (uint32_t node = nodes.size(); node-- > 0;) {
      for (uint32_t premise : derivation.premisesOf(node))
        gas[node] += gas[premise];
      if (nodes[node].isStatement && gas[node] == 0)
        gas[node] = 1;
    }
    for (uint32_t node = 0, count = 0; node < nodes.size(); ++node)
      lemmaNumbers[node] = nodes[node].isStatement ? count++ : 0;

    out << "\n// This run. The lemmas after it are its sub-derivations.\n";
    for (uint32_t node = 0; node < nodes.size(); ++node)
      if (node == 0 || nodes[node].isStatement)
        writeLemma(node);
  }

private:
  /// The prefix keeps a variable apart from Dafny's keywords and from the encoding's names.
  void writeIds() {
    llvm::StringSet<> taken;
    std::vector<std::string> all;
    for (VarId variable : variables) {
      std::string id = "id_";
      for (char c : tree.program[variable].name)
        id += llvm::isAlnum(c) || c == '_' || c == '\'' ? std::string(1, c)
                                                        : llvm::toHex(StringRef(&c, 1));
      while (!taken.insert(id).second)
        id += '_';
      all.push_back(ids[indexOf(variable)] = id);
    }
    out << "datatype Id = " << (all.empty() ? "id_unused" : llvm::join(all, " | ")) << '\n';
  }

  const std::string &text(ExprId id) const { return exprTexts.at(indexOf(id)); }
  const std::string &text(StmtId id) const { return stmtTexts.at(indexOf(id)); }

  std::string spell(const Expr &expr) const {
    switch (expr.kind) {
    case ExprKind::Numeral:
      return call("Num", tree.valueOf(expr).get_str());
    case ExprKind::Variable:
      return call("Var", ids[indexOf(expr.variable)]);
    case ExprKind::Not:
      return call("Not", text(expr.first));
    case ExprKind::True:
    case ExprKind::False:
      return expr.kind == ExprKind::True ? "B(true)" : "B(false)";
    case ExprKind::Arithmetic:
    case ExprKind::Compare:
    case ExprKind::Logic: {
      Rule rule = ruleOf(expr.links[0].op);
      return call(rule == Rule::Add   ? "Plus"
                  : rule == Rule::Mul ? "Times"
                                      : nameOf(rule),
                  {text(expr.first), text(expr.links[0].operand)});
    }
    case ExprKind::Old:
    case ExprKind::Read:
    case ExprKind::Negate:
    case ExprKind::Forall:
    case ExprKind::Exists:
    case ExprKind::Abs:
    case ExprKind::Factorial:
    case ExprKind::Conditional:
    case ExprKind::Element:
    case ExprKind::Length:
    case ExprKind::NewArray:
    case ExprKind::List:
    case ExprKind::Call:
    case ExprKind::Choice:
    case ExprKind::Invalid:
      break;
    }
    llvm_unreachable("not in the encoding");
  }

  /// A statement's constructor and its arguments.
  using Parts = std::pair<StringRef, std::vector<std::string>>;
  Parts partsOf(const Stmt &stmt) const {
    return std::visit(
        Overloaded{
            [](const Skip &) { return Parts{"Skip", {}}; },
            [&](const Assign &assign) {
              return Parts{
                  "Assign",
                  {ids[indexOf(assign.bindings[0].variable)], text(assign.bindings[0].value)}};
            },
            [&](const Sequence &pair) {
              return Parts{"Seq", {text(pair.items[0]), text(pair.items[1])}};
            },
            [&](const If &choice) {
              return Parts{
                  "If",
                  {text(choice.arms[0].guard), text(choice.arms[0].body), text(choice.otherwise)}};
            },
            [&](const While &loop) { return Parts{"While", {text(loop.guard), text(loop.body)}}; },
            [](const OneOf<Abort, Test, Repeat, Print, For, Block, Invoke, Return, Jump, Throw, Try,
                           Invalid> auto &) -> Parts { llvm_unreachable("not in the encoding"); },
        },
        stmt.node);
  }

  /// Gives what to write for a term from now on.
  std::string define(const std::string &term, StringRef type, StringRef rootName) {
    if (rootName.empty() && term.size() <= maxTermLength)
      return term;
    std::string name = rootName.empty() ? "part" + std::to_string(++constants) : rootName.str();
    out << "const " << name << ": " << type << " := " << term << '\n';
    return name;
  }

  void writeTerms() {
    const Judgement &root = nodes.front();
    out << "\n// The " << (root.isStatement ? "program" : "expression") << " as a term.\n\n";
    for (ExprId id : derivation.terms.exprs) {
      bool isRoot = !root.isStatement && id == root.expr();
      std::string name = define(spell(tree[id]), tree[id].isFormula() ? "BExp" : "AExp",
                                isRoot ? "expression" : "");
      exprTexts[indexOf(id)] = name;
    }
    for (StmtId id : derivation.terms.stmts) {
      auto [constructor, parts] = partsOf(tree[id]);
      stmtTexts[indexOf(id)] = define(parts.empty() ? constructor.str() : call(constructor, parts),
                                      "Stmt", id == root.stmt() ? "program" : "");
    }
  }

  std::string stateText(uint32_t state) const {
    std::vector<std::string> entries;
    for (VarId variable : variables)
      if (ValueRef value = derivation.states.valueOf(variable, state))
        entries.push_back(ids[indexOf(variable)] +
                          " := " + llvm::cast<const Integer *>(value)->get_str());
    return "map[" + llvm::join(entries, ", ") + "]";
  }

  std::string claim(const Judgement &node, const std::string &state) const {
    if (node.kind == Judgement::Result::Truth)
      return (node.result ? "" : "!") + call("evalBExp", {text(node.expr()), state});
    return call("evalAExp", {text(node.expr()), state}) +
           " == " + derivation.numberOf(node).get_str();
  }

  /// Asserts the judgements from `begin` to `end`, each after its premises.
  void writeAssertions(uint32_t begin, uint32_t end) {
    std::vector<uint32_t> open;
    for (uint32_t next = begin; next <= end; open.push_back(next++)) {
      for (; !open.empty() && nodes[open.back()].end <= next; open.pop_back()) {
        const Judgement &node = nodes[open.back()];
        out << "  assert " << claim(node, "s") << ";  // " << nameOf(node.rule) << '\n';
      }
    }
  }

  std::string lemmaName(uint32_t node) const {
    return node == 0 ? "Run" : "Premise" + std::to_string(lemmaNumbers[node]);
  }

  void writeRule(uint32_t index, ArrayRef<uint32_t> statements) {
    const Judgement &node = nodes[index];
    std::vector<std::string> arguments = partsOf(tree[node.stmt()]).second;
    arguments.emplace_back("s");
    if (statements.size() == 2)
      arguments.push_back(stateText(nodes[statements[1]].state));
    if (node.rule != Rule::Skip && node.rule != Rule::WhileFalse)
      arguments.push_back(stateText(node.finalState));
    for (uint32_t premise : statements)
      arguments.push_back(std::to_string(gas[premise]));
    std::string rule = "Rule" + nameOf(node.rule).str();
    std::erase(rule, '-');
    out << "  " << call(rule, arguments) << ";\n";
  }

  void writeLemma(uint32_t index) {
    const Judgement &node = nodes[index];
    std::string state = stateText(node.state);
    out << "\nlemma " << lemmaName(index) << "()\n  ensures "
        << (node.isStatement
                ? call("evalStmt", {text(node.stmt()), state, stateText(node.finalState),
                                    std::to_string(gas[index])})
                : claim(node, state))
        << "\n{\n  var s: State := " << state << ";\n";
    std::vector<uint32_t> statements;
    for (uint32_t premise : derivation.premisesOf(index)) {
      if (nodes[premise].isStatement) {
        out << "  " << lemmaName(premise) << "();\n";
        statements.push_back(premise);
      } else {
        writeAssertions(premise, nodes[premise].end);
      }
    }
    if (node.isStatement)
      writeRule(index, statements);
    out << "}\n";
  }

  const Derivation &derivation;
  const std::vector<Judgement> &nodes;
  const Overlay &tree;
  llvm::raw_ostream &out;
  std::vector<VarId> variables;
  std::vector<std::string> ids;
  /// By node.
  std::vector<uint32_t> gas;
  std::vector<uint32_t> lemmaNumbers;
  llvm::DenseMap<uint32_t, std::string> exprTexts;
  llvm::DenseMap<uint32_t, std::string> stmtTexts;
  size_t constants = 0;
};

} // namespace

void writeDafny(const Derivation &derivation, DafnyVersion version, llvm::raw_ostream &out) {
  DafnyWriter(derivation, out).write(version);
}

} // namespace imp
