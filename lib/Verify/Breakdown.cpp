#include "Breakdown.h"

#include "imp/AST/Printer.h"
#include "imp/AST/Walk.h"
#include "imp/Sema/Sema.h"
#include "imp/Semantics/Values.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {
namespace {

/// More would bury the report.
constexpr size_t maxParts = 16;

constexpr StringRef isTrue = "true";
constexpr StringRef isFalse = "false";
constexpr StringRef isUndefined = "undefined";

/// Specifications are evaluated over Z, and skip decided operands.
Meaning specificationMeaning(const Meaning &meaning) {
  return {.divMode = meaning.divMode, .maxBits = meaning.maxBits};
}

/// The formula or measure of a claim, or the expression around an operator.
struct Subject {
  ExprId root;
  bool isCode;
};

std::optional<Subject> subjectOf(const Program &program, const Violation &violation) {
  bool isOperator =
      violation.kind == ObligationKind::Divisor || violation.kind == ObligationKind::Overflow;
  std::optional<Subject> found;
  auto look = [&](ExprId root, SourceRange whole, bool isCode) {
    bool matches = !isOperator && whole == violation.range;
    if (isOperator)
      walk(program, root, [&](const Expr &expr) {
        matches |= expr.kind == ExprKind::Negate && expr.range == violation.range;
        for (const Link &link : expr.links)
          matches |= link.opRange == violation.range;
      });
    if (matches && !found)
      found = {root, isCode};
  };
  forEachClause(program, [&](const Clause &clause) { look(clause.expr, clause.range, false); });
  if (isOperator || violation.kind == ObligationKind::Assert)
    walk(program, program.body, [&](StmtId id) {
      forEachOwnExpr(program[id], [&](ExprId root) { look(root, program[id].range, true); });
    });
  return found;
}

class ClaimEvaluator : QuantifierOracle {
public:
  ClaimEvaluator(Program original, const ClaimState &states, const Meaning &meaning, Terms &terms,
                 Solver &solver)
      : program(std::move(original)), states(states), meaning(meaning), overZ(meaning),
        oracle(program, meaning, terms, solver), budget(solver.deadline, solver.deadline.stage()) {
    overZ.intMode = IntMode::Exact;
  }

  Breakdown ofFormula(ExprId formula) {
    show(formula, isFalse.str(), 0);
    // `imp eval` takes all of a formula with quantifiers over Z.
    offer(formula, isQuantified(program, formula) ? overZ : meaning);
    return result;
  }

  Breakdown ofOperator(ExprId root, SourceRange range) {
    ExprId operation = *operationAt(root, range);
    show(operation, valueOf(operation, overZ).value_or(isUndefined.str()), 0);
    offer(operation, program[operation].isQuantifier() ? overZ : meaning);
    return result;
  }

  Breakdown ofBound(ExprId measure) {
    show(measure, valueOf(measure, meaning).value_or("negative"), 0);
    offer(join(ExprKind::Compare, measure, Comparison::Geq, program.addNumeral(0)), meaning);
    return result;
  }

  Breakdown ofDecrease(ExprId measure) {
    std::optional<std::string> before = valueOf(measure, meaning, states.iterationStart);
    std::optional<std::string> after = valueOf(measure, meaning);
    if (!before || !after || *before == isUndefined)
      return result;
    show(measure, *after + ", and was " + *before + " when the turn started", 0);
    offer(join(ExprKind::Compare, measure, Comparison::Less, program.addNumeral(Integer(*before))),
          meaning);
    return result;
  }

  std::optional<Breakdown> ofEntailment(ExprId premise, ExprId conclusion) {
    std::optional<std::string> value = valueOf(conclusion, meaning);
    if (!value || *value == isTrue || valueOf(premise, meaning) != isTrue)
      return std::nullopt;
    result.parts.push_back({0, toString(program, premise), isTrue.str()});
    show(conclusion, *value, 0);
    offer(join(ExprKind::Logic, premise, Connective::Implies, conclusion), meaning);
    return result;
  }

private:
  std::variant<bool, Stop> decide(ExprId quantifier, const State &state) override {
    return answerOf(oracle.decide(quantifier, state, budget));
  }

  ExprId join(ExprKind kind, ExprId left, BinaryOp op, ExprId right) {
    return program.add(
        Expr{.kind = kind, .first = left, .links = program.keep<Link>(Link{op, right})});
  }

  /// The first `count` links of a chain.
  ExprId prefix(Expr chain, size_t count) {
    chain.links = chain.links.take_front(count);
    return count == 0 ? chain.first : program.add(chain);
  }

  /// The operator at `range` with its operands, or else the outermost quantifier around it.
  std::optional<ExprId> operationAt(ExprId id, SourceRange range) {
    const Expr &expr = program[id];
    if (expr.kind == ExprKind::Negate && expr.range == range)
      return id;
    std::optional<ExprId> found = expr.hasFirst() ? operationAt(expr.first, range) : std::nullopt;
    for (size_t i = 0; i < expr.links.size() && !found; ++i)
      found = expr.links[i].opRange == range ? prefix(expr, i + 1)
                                             : operationAt(expr.links[i].operand, range);
    return found && expr.isQuantifier() ? id : found;
  }

  /// A copy with numerals for old values, and on request for all free variables.
  ExprId withNumerals(ExprId id, bool everywhere = false) {
    Expr expr = program[id];
    bool isFree = expr.kind == ExprKind::Old || expr.kind == ExprKind::Variable;
    if (isFree && program[expr.variable].role == Role::Bound)
      expr.kind = ExprKind::Variable;
    else if (expr.kind == ExprKind::Old)
      return program.addNumeral(states.old[indexOf(expr.variable)].value_or(0));
    else if (isFree && everywhere)
      return program.addNumeral(states.now[indexOf(expr.variable)].value_or(0));
    if (!expr.hasFirst())
      return program.add(expr);
    expr.first = withNumerals(expr.first, everywhere);
    std::vector<Link> links = expr.links;
    for (Link &link : links)
      link.operand = withNumerals(link.operand, everywhere);
    expr.links = program.keep<Link>(links);
    return program.add(expr);
  }

  /// Nothing if it reads input, or is beyond the solver or the size limit.
  std::optional<std::string> valueOf(ExprId id, const Meaning &how, const State &state) {
    MemoryConsole console;
    Configuration configuration{state};
    auto result = evaluate(program, withNumerals(id), configuration, console,
                           {.meaning = how, .oracle = this});
    if (const auto *value = std::get_if<Value>(&result)) {
      const auto &number = std::get<Integer>(*value);
      return program[id].isFormula() ? (number != 0 ? isTrue : isFalse).str() : number.get_str();
    }
    if (std::get<Stop>(result).kind > StopKind::UnsetVariable)
      return std::nullopt;
    return isUndefined.str();
  }
  std::optional<std::string> valueOf(ExprId id, const Meaning &how) {
    return valueOf(id, how, states.now);
  }

  /// The operands that account for the value.
  std::vector<ExprId> reasonsFor(const Expr &expr, StringRef value) {
    if (expr.kind == ExprKind::Arithmetic)
      return {prefix(expr, expr.links.size() - 1), expr.links.back().operand};
    if (!expr.hasFirst() || expr.isQuantifier())
      return {};
    std::vector<ExprId> operands = {expr.first};
    for (const Link &link : expr.links)
      operands.push_back(link.operand);
    if (expr.kind == ExprKind::Logic && ((expr.links[0].op == Connective::And && value != isTrue) ||
                                         (expr.links[0].op == Connective::Or && value != isFalse)))
      for (ExprId operand : operands)
        if (valueOf(operand, meaning) == value)
          return {operand};
    return operands;
  }

  void show(ExprId id, const std::string &value, unsigned depth) {
    const Expr &expr = program[id];
    result.parts.push_back({depth, toString(program, id), value});
    if (expr.isQuantifier())
      if (NamedState witness = oracle.decide(withNumerals(id), states.now, budget).witness;
          !witness.empty())
        result.parts.back().value += ", as " + toString(witness) + " shows";
    // The state, which the report gives, says the rest about an integer.
    if (!expr.isFormula() && depth > 0)
      return;
    for (ExprId operand : reasonsFor(expr, value))
      if (result.parts.size() < maxParts && program[operand].kind != ExprKind::Numeral)
        if (std::optional<std::string> own = valueOf(operand, meaning))
          show(operand, *own, depth + 1);
  }

  /// Whether `imp eval` takes these names as variables. In a program, a keyword may be one.
  static bool readsBack(const Evaluation &evaluation) {
    llvm::Expected<SourceFile> source = SourceFile::fromBytes("", evaluation.text);
    if (!source)
      return !llvm::errorToBool(source.takeError());
    Diagnostics diagnostics;
    std::optional<ParsedExpression> parsed = analyzeExpression(*source, diagnostics);
    return parsed && llvm::all_of(evaluation.state, [&](const auto &entry) {
             return parsed->program.find(entry.first) &&
                    !llvm::is_contained(parsed->program.keywords, entry.first);
           });
  }

  /// Keeps the expression for `imp eval`, if it shows the failure there.
  void offer(ExprId id, const Meaning &how) {
    result.hasQuantifier = isQuantified(program, id);
    if (std::optional<std::string> value = valueOf(id, how);
        value != isFalse && value != isUndefined)
      return;
    ExprId expr = withNumerals(id);
    std::map<std::string, Integer> state;
    walk(program, expr, [&](const Expr &part) {
      if (part.kind == ExprKind::Variable && program[part.variable].role != Role::Bound)
        state[program[part.variable].name] = states.now[indexOf(part.variable)].value_or(0);
    });
    result.evaluation = {toString(program, expr), {state.begin(), state.end()}, how};
    if (!readsBack(*result.evaluation))
      result.evaluation = {toString(program, withNumerals(id, true)), {}, how};
  }

  Program program;
  const ClaimState &states;
  Meaning meaning;
  Meaning overZ;
  Oracle oracle;
  Budget budget;
  Breakdown result;
};

} // namespace

Breakdown breakDown(const Program &program, const Violation &violation, const ClaimState &states,
                    const Meaning &meaning, Terms &terms, Solver &solver) {
  std::optional<Subject> subject = subjectOf(program, violation);
  if (!subject)
    return {};
  ClaimEvaluator evaluator(
      program, states, subject->isCode ? meaning : specificationMeaning(meaning), terms, solver);
  switch (violation.kind) {
  case ObligationKind::Divisor:
  case ObligationKind::Overflow:
    return evaluator.ofOperator(subject->root, violation.range);
  case ObligationKind::MeasureBounded:
    return evaluator.ofBound(subject->root);
  case ObligationKind::MeasureDecreases:
    return evaluator.ofDecrease(subject->root);
  default:
    return evaluator.ofFormula(subject->root);
  }
}

std::optional<Breakdown> breakDownEntailment(const Program &program, SourceRange range,
                                             const ClaimState &states, const Meaning &meaning,
                                             Terms &terms, Solver &solver) {
  std::optional<Breakdown> found;
  forEachClause(program, [&](const Clause &clause) {
    if (clause.premise && clause.range == range && !found)
      found = ClaimEvaluator(program, states, specificationMeaning(meaning), terms, solver)
                  .ofEntailment(*clause.premise, clause.expr);
  });
  return found;
}

} // namespace imp::verify
