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
      for (Procedure &procedure : program.procedures)
        shrinkProcedure(procedure);
      shrinkSettings();
      shrinkExpressions(program.body);
      for (const Procedure &procedure : program.procedures)
        shrinkExpressions(procedure.body);
      if (findExtension(program))
        shrinkDeclarations();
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
    const TestCase candidate = withoutStrayInputs(test);
    std::optional<ParsedCase> parsed = parse(candidate);
    if (!parsed || !suitsSubject(parsed->program))
      return false;
    Expectation expected(candidate, *parsed, finding.budget, trial.gas);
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
    finding.test = candidate;
    finding.trial = trial;
    finding.verdict = *verdict;
    return progressed = true;
  }

  /// An edit may remove the variable that an array or a truth value was for.
  static TestCase withoutStrayInputs(TestCase candidate) {
    Inputs inputs = std::exchange(candidate.inputs, {});
    if (std::optional<ParsedCase> parsed = parse(candidate))
      for (auto &input : inputs)
        if (suits(parsed->program, input.first, input.second))
          candidate.inputs.insert(std::move(input));
    return candidate;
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

  /// The loop of a Repeat or a For is printed as part of it, so it must keep its form.
  std::vector<StmtId> partsOf(StmtId id) {
    if (const auto *loop = program[id].as<For>())
      return {program[loop->loop].as<While>()->body};
    const auto *repeat = program[id].as<Repeat>();
    std::vector<StmtId> parts;
    forEachChild(program[repeat ? repeat->loop : id], [&](StmtId part) { parts.push_back(part); });
    return parts;
  }

  void shrinkProcedure(Procedure &procedure) {
    // One that counts as nested, and that no block lists, is not printed.
    if (!procedure.isNested && attempt(procedure.isNested, true))
      return;
    if (!procedure.contract.empty() && !attempt(procedure.contract, {}))
      dropRuns(procedure.contract,
               [&](const auto &fewer) { return attempt(procedure.contract, fewer); });
    if (!procedure.isDefinition)
      shrinkStatement(procedure.body);
  }

  void shrinkDeclarations() {
    if (!attempt(program.declarations, {}))
      dropRuns(program.declarations,
               [&](const auto &fewer) { return attempt(program.declarations, fewer); });
  }

  void shrinkStatement(StmtId id) {
    Stmt &stmt = program[id];
    if (effortLeft <= 0 || stmt.as<Skip>() || attempt(stmt, Stmt{Skip{}, stmt.range}))
      return;
    std::visit(
        Overloaded{
            [&](Sequence &node) { dropRuns(node.items); }, [&](If &node) { dropRuns(node.arms); },
            [&](Assign &node) { dropRuns(node.bindings); },
            [&](Print &node) { dropRuns(node.items); },
            [&](While &node) { dropClauses(node.clauses); },
            [&](Repeat &node) { dropClauses(std::get<While>(program[node.loop].node).clauses); },
            [&](For &node) { dropClauses(std::get<While>(program[node.loop].node).clauses); },
            [&](Block &node) {
              if (!attempt(node.procedures, {}))
                dropRuns(node.procedures);
              dropRuns(node.names);
            },
            [](OneOf<Skip, Abort, Test, Invoke, Return, Jump, Throw, Try> auto &) {},
            [](Invalid &) {}},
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
    auto shrinkOwn = [&](StmtId owner) {
      forEachOwnExpr(program[owner], [&](ExprId root) { shrinkExpression(root); });
    };
    if (const auto *repeat = program[id].as<Repeat>()) {
      ExprId guard = program[repeat->loop].as<While>()->guard;
      shrinkExpression(repeat->isDoWhile ? guard : program[guard].first);
    }
    if (const auto *loop = program[id].as<For>())
      shrinkOwn(loop->start);
    shrinkOwn(id);
    for (StmtId part : partsOf(id))
      shrinkExpressions(part);
  }

  bool attemptNumeral(Expr &expr, const Integer &value) {
    return attempt(expr, program[program.addNumeral(value, expr.range)]);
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
      if (input != test.inputs.end() && input->second.shape == Shape() &&
          attemptNumeral(expr, std::get<Integer>(input->second.value)))
        return;
    }
    if (shapeOf(expr) == Shape() && (attemptNumeral(expr, 0) || attemptNumeral(expr, 1)))
      return;
    dropRuns(expr.links);
    std::vector<ExprId> operands;
    forEachOperand(expr, [&](ExprId operand) { operands.push_back(operand); });
    for (ExprId operand : operands)
      if (shapeOf(program[operand]) == shapeOf(expr) && attempt(expr, program[operand]))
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
      attempt(test.meaning.naturals, false);
      attempt(test.meaning.endsLines, true);
      attempt(test.meaning.maxDepth, Meaning().maxDepth);
      attempt(test.choices.given, {});
      attempt(test.choices.seed, 0);
    }
    attempt(test.badWord, "");
    if (!attempt(test.reads, {}))
      dropRuns(test.reads, [&](const auto &fewer) { return attempt(test.reads, fewer); });
    for (const auto &[name, input] : Inputs(test.inputs)) {
      Inputs fewer = test.inputs;
      fewer.erase(name);
      if (!attempt(test.inputs, fewer))
        shrinkInput(test.inputs[name].value);
    }
  }

  /// An array keeps its lengths, and its elements become 0.
  void shrinkInput(Value &value) {
    if (auto *scalar = std::get_if<Integer>(&value))
      return shrinkValue(*scalar,
                         [&](const Integer &smaller) { return attempt(*scalar, smaller); });
    std::map<Integer, Integer> &entries = std::get<Array>(value).entries;
    if (!attempt(entries, {}))
      dropRuns(std::vector<std::pair<Integer, Integer>>(entries.begin(), entries.end()),
               [&](const auto &fewer) { return attempt(entries, {fewer.begin(), fewer.end()}); });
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
