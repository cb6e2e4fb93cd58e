// The observer that writes down a derivation. It computes nothing: every value and state in the
// tree is one that the interpreter reported.
#include "imp/Semantics/Derivation.h"
#include "imp/Support/Int64.h"

namespace imp {
namespace {

using Result = Judgement::Result;

class Recorder : public RuleObserver, public LoopWatcher {
public:
  Recorder(Derivation &derivation, const Store &store, Journal &journal, CycleFinder &cycles)
      : derivation(derivation), journal(journal), cycles(cycles),
        view(derivation.scopes, store, journal), tree(derivation.terms.tree),
        nodes(derivation.nodes) {
    derivation.states.add(view, derivation.scopes.variablesOf(view.scope()));
  }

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
    if (isOverBudget())
      return;
    follow(derivation.scopes.of(id));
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
      return close({Result::Truth, value != 0});
    close(keep(value));
  }

  void concludeArray(const Array &value) override {
    if (isOverBudget())
      return;
    close({Result::Array, static_cast<int32_t>(derivation.arrays.size())});
    spent += bytesOf(derivation.arrays.emplace_back(excerptOf(value)));
  }

  void conclude(Outcome outcome, const Integer &thrown) override {
    if (isOverBudget())
      return;
    Conclusion conclusion = outcome == Outcome::Throw ? keep(thrown) : Conclusion{Result::State};
    conclusion.outcome = outcome;
    for (bool more = true; more;) {
      more = open.back().part == Part::Rest || !nodes[open.back().node].isStatement;
      close(conclusion);
    }
  }

  bool isFull() const override { return isOverBudget(); }

  size_t mark() override { return nodes.size(); }

  void rewind(size_t mark) override {
    if (isOverBudget())
      return;
    nodes.resize(mark);
    while (open.back().node >= mark)
      open.pop_back();
  }

  Action atHead(StmtId /*loop*/, uint64_t /*work*/, Configuration & /*configuration*/) override {
    if (isOverBudget())
      return Action::Halt;
    const Open &loop = open.back();
    derivation.cycle = cycles.arrive({loop.loops, loop.part == Part::Whole}, loop.node);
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
      close({Result::None});
  }

private:
  enum class Part : uint8_t { Whole, Rest };

  struct Open {
    uint32_t node;
    uint32_t lastPremise = 0;
    /// The statements and the runs of loops on the way here.
    uint32_t depth = 0;
    uint32_t loops = 0;
    ScopeId scope;
    Part part;
    Fingerprint fingerprint;
  };

  struct Conclusion {
    Result kind;
    int32_t result = 0;
    Outcome outcome = Outcome::Normal;
  };

  bool isOverBudget() const { return spent > derivationBudget; }

  Conclusion keep(const Integer &value) {
    if (bitLength(value) < 32)
      return {Result::Small, static_cast<int32_t>(toInt64(value))};
    spent += bytesOf(derivation.bigValues.emplace_back(value));
    return {Result::Big, static_cast<int32_t>(derivation.bigValues.size() - 1)};
  }

  /// Brings `state` up to date, and gives whether it is a new one.
  bool follow(ScopeId scope) {
    bool isOtherScope = scope != view.scope();
    std::vector<VarId> changed = view.update(scope);
    if (changed.empty() && !isOtherScope)
      return false;
    spent += derivation.states.add(view, changed);
    state = derivation.states.last();
    return true;
  }

  void push(ExprId term) { push(ruleOf(tree[term]), indexOf(term), Part::Whole); }
  void push(StmtId term, Part part) {
    push(ruleOf(tree[term]), indexOf(term), part);
    nodes.back().isStatement = true;
    derivation.depth = std::max(derivation.depth, ++open.back().depth);
    open.back().loops += nodes.back().rule == Rule::While && part == Part::Whole;
  }
  void push(Rule rule, uint32_t term, Part part) {
    auto index = static_cast<uint32_t>(nodes.size());
    Open inner{
        .node = index, .scope = view.scope(), .part = part, .fingerprint = journal.fingerprint};
    if (!open.empty()) {
      open.back().lastPremise = index;
      inner.depth = open.back().depth;
      inner.loops = open.back().loops;
    }
    open.push_back(inner);
    nodes.push_back({.rule = rule, .term = term, .state = state});
    spent += sizeof(Judgement);
  }

  void close(Conclusion conclusion) {
    Open closed = open.back();
    open.pop_back();
    Judgement &node = nodes[closed.node];
    // A call or a scope that has changed nothing outside it leads back to the state before it.
    if (conclusion.kind != Result::None && follow(closed.scope) && node.holdsStatement &&
        journal.fingerprint == closed.fingerprint)
      state = node.state;
    node.kind = conclusion.kind;
    node.result = conclusion.result;
    node.outcome = conclusion.outcome;
    node.finalState = state;
    node.end = nodes.size();
    if (!open.empty() && (node.isStatement || node.holdsStatement))
      nodes[open.back().node].holdsStatement = true;
    // What was rewound was no premise.
    if (closed.lastPremise > closed.node && closed.lastPremise < node.end)
      node.rule = ruleByPremises(node, nodes[closed.node + 1], nodes[closed.lastPremise]);
  }

  /// Which of a construct's rules this is.
  Rule ruleByPremises(const Judgement &node, const Judgement &first, const Judgement &last) const {
    if (node.rule == Rule::While && first.kind == Result::Truth)
      return first.result ? ruleOfTurn(node, first, last) : Rule::WhileFalse;
    if (node.rule == Rule::If && first.kind == Result::Truth) {
      if (tree[node.stmt()].as<If>()->isChoice)
        return first.result ? Rule::ChoiceLeft : Rule::ChoiceRight;
      return first.result ? Rule::IfTrue : Rule::IfFalse;
    }
    if (node.rule == Rule::Cond && first.kind == Result::Truth)
      return first.result ? Rule::CondTrue : Rule::CondFalse;
    if (node.rule == Rule::Seq && first.isAbrupt())
      return Rule::SeqAbrupt;
    if (node.rule == Rule::Repeat && first.isAbrupt() && first.outcome != Outcome::Continue)
      return first.outcome == Outcome::Break ? Rule::RepeatBreak : Rule::Propagate;
    if (node.rule == Rule::Try && first.kind != Result::None)
      return first.outcome == Outcome::Throw ? Rule::TryCatch
             : first.isAbrupt()              ? Rule::Propagate
                                             : Rule::TryNormal;
    return last.isAbrupt() && !last.isStatement ? Rule::Propagate : node.rule;
  }

  Rule ruleOfTurn(const Judgement &node, const Judgement &guard, const Judgement &last) const {
    Outcome ofBody = nodes[guard.end].outcome;
    if (ofBody == Outcome::Break)
      return Rule::WhileBreak;
    if (node.isAbrupt() && last.term != node.term)
      return Rule::WhileAbrupt;
    return ofBody == Outcome::Continue ? Rule::WhileContinue : Rule::WhileTrue;
  }

  Derivation &derivation;
  const Journal &journal;
  CycleFinder &cycles;
  StateView view;
  const Overlay &tree;
  std::vector<Judgement> &nodes;
  std::vector<Open> open;
  uint32_t state = 0;
  uint64_t spent = 0;
};

} // namespace

std::unique_ptr<Derivation> derive(const Program &program, std::optional<ExprId> expr,
                                   Configuration initial, Console &console,
                                   InterpreterOptions options) {
  auto derivation = std::make_unique<Derivation>(program);
  Configuration &configuration = derivation->configuration = std::move(initial);
  configuration.state = completeState(program, std::move(configuration.state), options.meaning);
  Journal journal;
  Store store(program, configuration, &journal);
  CycleFinder cycles(journal, configuration.choices, console);
  Recorder recorder(*derivation, store, journal, cycles);
  if (expr) {
    std::visit(Overloaded{[&](Value value) { derivation->value = std::move(value); },
                          [&](Stop stop) { derivation->stop = std::move(stop); }},
               evaluate(store, *expr, console, options, &recorder));
  } else {
    options.watcher = &recorder;
    derivation->stop = interpret(store, program.body, cycles, options, &recorder);
  }
  recorder.finish();
  return derivation;
}

} // namespace imp
