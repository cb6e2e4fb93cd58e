// The observer that writes down a derivation. It computes nothing: every value and state in the
// tree is one that the interpreter reported.
#include "imp/Semantics/Derivation.h"
#include "imp/Semantics/Observer.h"
#include "imp/Support/Int64.h"

namespace imp {
namespace {

using Result = Judgement::Result;

Rule ruleFor(const Expr &expr) {
  switch (expr.kind) {
  case ExprKind::Numeral:
    return Rule::Const;
  case ExprKind::Variable:
    return Rule::Lookup;
  case ExprKind::Read:
    return Rule::Read;
  case ExprKind::Negate:
    return Rule::Neg;
  case ExprKind::True:
    return Rule::BTrue;
  case ExprKind::False:
    return Rule::BFalse;
  case ExprKind::Not:
    return Rule::Not;
  case ExprKind::Arithmetic:
  case ExprKind::Compare:
  case ExprKind::Logic:
    return ruleOf(expr.links.front().op);
  case ExprKind::Old:
  case ExprKind::Forall:
  case ExprKind::Exists:
  case ExprKind::Invalid:
    break;
  }
  return Rule::Stuck;
}

Rule ruleFor(const Stmt &stmt) {
  return std::visit(
      Overloaded{
          [](const Skip &) { return Rule::Skip; }, [](const Assign &) { return Rule::Assign; },
          [](const Test &) { return Rule::Test; }, [](const Print &) { return Rule::Print; },
          [](const Sequence &) { return Rule::Seq; }, [](const Repeat &) { return Rule::Seq; },
          [](const If &) { return Rule::If; }, [](const While &) { return Rule::While; },
          [](const OneOf<Abort, Invalid> auto &) { return Rule::Stuck; }},
      stmt.node);
}

class Recorder : public RuleObserver, public LoopWatcher {
public:
  Recorder(Derivation &derivation, CycleFinder &cycles, Store &store, Journal &journal)
      : store(store), journal(journal), derivation(derivation), cycles(cycles),
        tree(derivation.terms.tree), nodes(derivation.nodes) {}

  void begin(ExprId id) override {
    if (isOverBudget())
      return;
    ArrayRef<Link> links = tree[id].links;
    ExprId term = derivation.terms.of(id);
    push(term);
    for (size_t i = 1; i < links.size() && links[i].op != Connective::Implies; ++i)
      push(term = tree[term].first);
  }

  void begin(StmtId id) override {
    if (!isOverBudget())
      push(derivation.terms.of(id), Part::Whole);
  }

  void beginRest() override {
    if (isOverBudget())
      return;
    const Judgement &parent = nodes[open.back().node];
    if (!parent.isStatement)
      return push(tree[parent.expr()].links.front().operand);
    StmtId rest = parent.stmt();
    if (const auto *sequence = tree[rest].as<Sequence>())
      rest = sequence->items.back();
    else if (const auto *conditional = tree[rest].as<If>())
      rest = conditional->otherwise;
    push(rest, Part::Rest);
  }

  void concludeScalar(const Integer &value) override {
    if (isOverBudget())
      return;
    if (tree[nodes[open.back().node].expr()].isFormula())
      return close(Result::Truth, value != 0);
    if (fitsInt64(value))
      return close(Result::Small, toInt64(value));
    close(Result::Big, derivation.bigValues.size());
    derivation.bigValues.push_back(value);
    spendOn(value);
  }

  void concludeArray(const Array &) override {
    llvm::report_fatal_error("no derivation of an array");
  }
  bool isFull() const override { return isOverBudget(); }

  void conclude(Outcome, const Integer &) override {
    for (VarId variable : std::exchange(journal.variables, {}))
      assign(variable, store.scalar(variable).value_or(0));
    for (bool more = !isOverBudget(); more;) {
      more = open.back().part == Part::Rest;
      close(Result::State, derivation.states.last());
    }
  }

  void assign(VarId variable, const Integer &value) {
    if (isOverBudget())
      return;
    derivation.states.assign(nodes[open.back().node].state, variable, value);
    cycles.assign(variable, value);
    spendOn(value);
  }

  size_t mark() override { return nodes.size(); }

  void rewind(size_t mark) override {
    if (isOverBudget())
      return;
    nodes.resize(mark);
    while (open.back().node >= mark)
      open.pop_back();
  }

  Action atHead(StmtId loop, uint64_t /*work*/, Configuration & /*configuration*/) override {
    if (isOverBudget())
      return Action::Halt;
    derivation.cycle = cycles.arrive(loop, open.back().node);
    return derivation.cycle ? Action::Halt : Action::Continue;
  }

  void finish() {
    if (isOverBudget()) {
      derivation.stop = Stop{StopKind::Halted};
      nodes.clear();
      return;
    }
    if (derivation.cycle) {
      Judgement &start = nodes[derivation.cycle->start];
      start.startsCycle = true;
      nodes.back().rule = Rule::Cycle;
      // The states are equal, so they get one name.
      nodes.back().state = start.state;
    } else if (!open.empty()) {
      nodes[open.back().node].rule = Rule::Stuck;
    }
    while (!open.empty())
      close(Result::None, 0);
  }

private:
  enum class Part : uint8_t { Whole, Rest };

  struct Open {
    uint32_t node;
    uint32_t depth;
    Part part;
  };

  bool isOverBudget() const { return spent > derivationBudget; }
  void spendOn(const Integer &value) {
    spent += sizeof(Integer) * 4 + mpz_size(value.get_mpz_t()) * sizeof(mp_limb_t);
  }

  void push(ExprId term) { push(ruleFor(tree[term]), indexOf(term), Part::Whole); }
  void push(StmtId term, Part part) {
    push(ruleFor(tree[term]), indexOf(term), part);
    nodes.back().isStatement = true;
    derivation.depth = std::max(derivation.depth, ++open.back().depth);
  }
  void push(Rule rule, uint32_t term, Part part) {
    open.push_back(
        {static_cast<uint32_t>(nodes.size()), open.empty() ? 0 : open.back().depth, part});
    nodes.push_back({.rule = rule, .term = term, .state = derivation.states.last()});
    spent += sizeof(Judgement);
  }

  void close(Result kind, int64_t result) {
    uint32_t index = open.back().node;
    open.pop_back();
    Judgement &node = nodes[index];
    node.kind = kind;
    node.result = result;
    node.end = nodes.size();
    if (node.rule != Rule::If && node.rule != Rule::While)
      return;
    // The guard, which is the first premise, tells which of the two rules this is.
    const Judgement &guard = nodes[index + 1];
    if (guard.kind == Result::Truth && node.rule == Rule::If)
      node.rule = guard.result ? Rule::IfTrue : Rule::IfFalse;
    else if (guard.kind == Result::Truth)
      node.rule = guard.result ? Rule::WhileTrue : Rule::WhileFalse;
    if (node.rule == Rule::WhileFalse)
      cycles.leave();
  }

  Store &store;
  Journal &journal;
  Derivation &derivation;
  CycleFinder &cycles;
  const Overlay &tree;
  std::vector<Judgement> &nodes;
  std::vector<Open> open;
  uint64_t spent = 0;
};

} // namespace

std::unique_ptr<Derivation> derive(const Program &program, std::optional<ExprId> expr,
                                   const State &initial, Console &console,
                                   InterpreterOptions options) {
  Configuration configuration{completeState(program, initial, options.meaning)};
  auto derivation = std::make_unique<Derivation>(program, configuration.state);
  CycleFinder cycles(configuration.state, console);
  Journal journal;
  Store store(program, configuration, &journal);
  Recorder recorder(*derivation, cycles, store, journal);
  if (expr) {
    auto result = evaluate(store, *expr, console, options, &recorder);
    if (const auto *stop = std::get_if<Stop>(&result))
      derivation->stop = *stop;
  } else {
    options.watcher = &recorder;
    derivation->stop = interpret(store, program.body, cycles, options, &recorder);
  }
  recorder.finish();
  derivation->gas = configuration.gasUsed;
  derivation->finalState = std::move(configuration.state);
  return derivation;
}

} // namespace imp
