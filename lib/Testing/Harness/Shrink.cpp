// Greedy shrinking. Each edit is made in the tree, printed, parsed again and judged, and undone
// if the fault is gone. Every edit makes the case smaller, so it ends.
#include "imp/AST/Walk.h"
#include "imp/Testing/Finding.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

namespace imp::difftest {
namespace {

class Shrinker {
public:
  Shrinker(Finding &finding, Harness &harness, const LayoutOptions &layout)
      : finding(finding), harness(harness), layout(layout), test(finding.test),
        trial(finding.trial) {}

  llvm::Error run() {
    layout.specs = test.checksSpecs;
    ParsedCase original = *parse(test);
    freeAtFirst = freeVariables(original.program);
    uint64_t effort = runReference(test, original, finding.budget, trial.gas).effort;
    finding.budget.effort = std::min(finding.budget.effort, 2 * effort + 1000);
    do {
      program = parse(finding.test)->program;
      progressed = false;
      shrinkStatement(program.body);
      dropRuns(program.contract,
               [&](const auto &fewer) { return attempt(program.contract, fewer); });
      attempt(program.contract, {});
      shrinkSettings();
      shrinkExpressions(program.body);
    } while (progressed);
    return std::move(failure);
  }

private:
  /// Judges the case as it stands, and keeps it if it is still the finding.
  bool stillFails() {
    if (effortLeft <= 0)
      return false;
    test.text = std::string(litHeaderLines, '\n') + layOut(program, layout);
    std::string key = llvm::join(flagsOf(test), " ") + test.text + test.standardInput();
    key += trial.gas ? 'b' : trial.countsGas ? 'g' : '-';
    if (!tried.insert(key).second)
      return false;
    effortLeft -= 1 + static_cast<double>(test.text.size()) / 20000;
    std::optional<ParsedCase> parsed = parse(test);
    if (!parsed || !suitsSubject(parsed->program))
      return false;
    Expectation expected(test, *parsed, finding.budget, trial.gas);
    llvm::Expected<Verdict> verdict = harness.run(expected, trial);
    if (!verdict) {
      failure = llvm::joinErrors(std::move(failure), verdict.takeError());
      effortLeft = 0;
      return false;
    }
    effortLeft -= static_cast<double>(expected.reference.effort) / 100000;
    if (verdict->mismatch == Mismatch::Hang)
      effortLeft -= std::max(30.0, 30 * harness.options.seconds);
    if (verdict->mismatch != finding.verdict.mismatch)
      return false;
    finding.test = test;
    finding.trial = trial;
    finding.verdict = *verdict;
    return progressed = true;
  }

  /// Another implementation may refuse an unset variable, which would be a different finding.
  bool suitsSubject(const Program &candidate) const {
    return trial.subject != Subject::Other ||
           llvm::all_of(freeVariables(candidate), [&](const std::string &name) {
             return test.inputs.contains(name) ||
                    (llvm::is_contained(freeAtFirst, name) && !finding.test.inputs.contains(name));
           });
  }

  template <class T>
  bool attempt(T &place, std::type_identity_t<T> simpler) {
    std::swap(place, simpler);
    if (stillFails())
      return true;
    place = std::move(simpler);
    return false;
  }

  /// Drops runs of items, long ones first, but never the last item.
  template <class T, class Try>
  void dropRuns(std::vector<T> items, Try tryList) {
    for (size_t length = items.size() / 2; length > 0; length /= 2) {
      for (size_t end = items.size(); end >= length && length < items.size() && effortLeft > 0;
           end -= length) {
        std::vector<T> fewer = items;
        fewer.erase(fewer.begin() + (end - length), fewer.begin() + end);
        if (tryList(fewer))
          items = std::move(fewer);
      }
    }
  }

  template <class T>
  void dropRuns(ArrayRef<T> &list) {
    dropRuns(list.vec(), [&](ArrayRef<T> fewer) { return attempt(list, program.keep(fewer)); });
  }

  void dropClauses(ArrayRef<Clause> &clauses) {
    if (!clauses.empty() && !attempt(clauses, {}))
      dropRuns(clauses);
  }

  /// A repeat's loop is printed as part of it, so it must keep its form.
  std::vector<StmtId> partsOf(StmtId id) {
    const auto *repeat = program[id].as<Repeat>();
    std::vector<StmtId> parts;
    forEachChild(program[repeat ? repeat->loop : id], [&](StmtId part) { parts.push_back(part); });
    return parts;
  }

  void shrinkStatement(StmtId id) {
    Stmt &stmt = program[id];
    if (effortLeft <= 0 || stmt.as<Skip>() || attempt(stmt, Stmt{Skip{}}))
      return;
    std::visit(Overloaded{[&](Sequence &node) { dropRuns(node.items); },
                          [&](If &node) { dropRuns(node.arms); },
                          [&](Assign &node) { dropRuns(node.bindings); },
                          [&](Print &node) { dropRuns(node.items); },
                          [&](While &node) { dropClauses(node.clauses); },
                          [&](Repeat &node) {
                            dropClauses(std::get<While>(program[node.loop].node).clauses);
                          },
                          [](OneOf<Skip, Abort, Test, Invalid> auto &) {}},
               stmt.node);
    dropClauses(stmt.before);
    dropClauses(stmt.after);
    if (!stmt.as<Sequence>())
      for (StmtId part : partsOf(id))
        if (attempt(stmt, program[part]))
          return shrinkStatement(id);
    for (StmtId part : partsOf(id))
      shrinkStatement(part);
  }

  void shrinkExpressions(StmtId id) {
    if (const auto *repeat = program[id].as<Repeat>())
      shrinkExpression(program[program[repeat->loop].as<While>()->guard].first);
    forEachOwnExpr(program[id], [&](ExprId root) { shrinkExpression(root); });
    for (StmtId part : partsOf(id))
      shrinkExpressions(part);
  }

  bool attemptNumeral(Expr &expr, const Integer &value) {
    return attempt(expr, program[program.addNumeral(value)]);
  }

  void shrinkExpression(ExprId id) {
    Expr &expr = program[id];
    if (effortLeft <= 0)
      return;
    if (expr.kind == ExprKind::Numeral)
      return shrinkValue(program.valueOf(expr),
                         [&](const Integer &value) { return attemptNumeral(expr, value); });
    if (expr.kind == ExprKind::Variable) {
      auto input = test.inputs.find(program[expr.variable].name);
      if (input != test.inputs.end() && attemptNumeral(expr, input->second))
        return;
    }
    if (!expr.isFormula() && (attemptNumeral(expr, 0) || attemptNumeral(expr, 1)))
      return;
    if (!expr.hasFirst())
      return;
    dropRuns(expr.links);
    std::vector<ExprId> operands{expr.first};
    for (const Link &link : expr.links)
      operands.push_back(link.operand);
    for (ExprId operand : operands)
      if (expr.kind != ExprKind::Compare && attempt(expr, program[operand]))
        return shrinkExpression(id);
    for (ExprId operand : operands)
      shrinkExpression(operand);
  }

  /// A large value that no small one can replace is most often at an edge, so it is not halved.
  static void shrinkValue(Integer value, llvm::function_ref<bool(const Integer &)> tryValue) {
    for (int small : {0, 1, 2, 10, 100}) {
      if (abs(value) <= small || tryValue(small) || (value < 0 && tryValue(-small)))
        return;
    }
    while (abs(value) < 100000 && tryValue(value / 2))
      value /= 2;
  }

  void shrinkSettings() {
    attempt(trial, {trial.subject, false, {}, trial.closedForms, trial.handOver});
    if (trial.subject != Subject::Other) {
      attempt(test.meaning.strict, false);
      attempt(test.meaning.divMode, DivMode::Trunc);
      attempt(test.meaning.intMode, IntMode::Exact);
    }
    attempt(test.badWord, "");
    if (!attempt(test.reads, {}))
      dropRuns(test.reads, [&](const auto &fewer) { return attempt(test.reads, fewer); });
    for (const auto &[name, value] : Values(test.inputs)) {
      Values fewer = test.inputs;
      fewer.erase(name);
      if (attempt(test.inputs, fewer))
        continue;
      Integer &place = test.inputs[name];
      shrinkValue(value, [&](const Integer &smaller) { return attempt(place, smaller); });
    }
  }

  Finding &finding;
  Harness &harness;
  LayoutOptions layout;
  TestCase test;
  Trial trial;
  Program program;
  std::vector<std::string> freeAtFirst;
  llvm::StringSet<> tried;
  double effortLeft = 1500; ///< In quick tries. Long programs and hangs cost more than one.
  bool progressed = false;
  llvm::Error failure = llvm::Error::success();
};

} // namespace

llvm::Error shrink(Finding &finding, Harness &harness, const LayoutOptions &layout) {
  return Shrinker(finding, harness, layout).run();
}

} // namespace imp::difftest
