#include "Breakdown.h"

#include "imp/AST/Printer.h"
#include "imp/AST/Walk.h"
#include "imp/Sema/Sema.h"
#include "imp/Semantics/Observer.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"

namespace imp::verify {
namespace {

/// More would bury the report.
constexpr size_t maxParts = 16;

/// Calls of definitions for one part, which then takes about a second.
constexpr uint64_t maxWork = 2000000;
constexpr StringRef isTrue = "true";
constexpr StringRef isFalse = "false";
constexpr StringRef isUndefined = "undefined";

/// Specifications are evaluated over Z, and skip decided operands.
Meaning specificationMeaning(const Meaning &meaning) {
  return {.divMode = meaning.divMode, .maxBits = meaning.maxBits};
}

/// The formula or measure of a claim, or the expression around an operator.
struct Culprit {
  ExprId root;
  bool isCode;
};

bool isOperator(ObligationKind kind) { return stopOf(kind).has_value(); }

/// Whether an error of the expression itself, and not of a link, is reported at its range.
bool failsAsAWhole(const Expr &expr) {
  return expr.kind == ExprKind::Negate || expr.kind == ExprKind::Abs ||
         expr.kind == ExprKind::Factorial || expr.kind == ExprKind::Element ||
         expr.kind == ExprKind::Length || expr.kind == ExprKind::NewArray;
}

std::optional<Culprit> culpritOf(const Program &program, ObligationKind kind, SourceRange range) {
  std::optional<Culprit> found;
  auto look = [&](ExprId root, SourceRange whole, bool isCode) {
    bool matches = !isOperator(kind) && whole == range;
    if (isOperator(kind))
      walk(program, root, [&](const Expr &expr) {
        matches |= failsAsAWhole(expr) && expr.range == range;
        for (const Link &link : expr.links)
          matches |= link.opRange == range;
      });
    if (matches && !found)
      found = {root, isCode};
  };
  forEachClause(program, [&](const Clause &clause) { look(clause.expr, clause.range, false); });
  if (isOperator(kind) || kind == ObligationKind::Assert)
    walk(program, [&](StmtId id) {
      forEachOwnExpr(program[id], [&](ExprId root) { look(root, program[id].range, true); });
    });
  return found;
}

class ClaimEvaluator : Prover {
public:
  ClaimEvaluator(const Subject &subject, Configuration state, const Meaning &meaning)
      : program(subject.source), state(std::move(state)), meaning(meaning), overZ(meaning),
        oracle(subject), budget(subject.solver.deadline, subject.solver.deadline.stage()) {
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

  Breakdown ofDecrease(ExprId measure, const Configuration &earlier, StringRef when) {
    std::optional<std::string> before = valueOf(measure, meaning, earlier);
    std::optional<std::string> after = valueOf(measure, meaning);
    if (!before || !after || *before == isUndefined)
      return result;
    show(measure, *after + ", and was " + *before + " when " + when.str(), 0);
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
  std::variant<bool, Stop> decide(ExprId formula, Store &store) override {
    return answerOf(oracle.decide(formula, FormulaPlace::Specification, store, &budget));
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
    if (failsAsAWhole(expr) && expr.range == range)
      return id;
    std::optional<ExprId> found = expr.hasFirst() ? operationAt(expr.first, range) : std::nullopt;
    for (size_t i = 0; i < expr.links.size() && !found; ++i)
      found = expr.links[i].opRange == range ? prefix(expr, i + 1)
                                             : operationAt(expr.links[i].operand, range);
    for (ExprId operand : expr.operands)
      found = found ? found : operationAt(operand, range);
    return found && expr.isQuantifier() ? id : found;
  }

  ExprId constant(const State &values, VarId variable) {
    Integer value = indexOf(variable) < values.size() ? values[indexOf(variable)].value_or(0) : 0;
    if (!program[variable].shape.isTruth)
      return program.addNumeral(value);
    return program.add(
        Expr{.kind = value != 0 ? ExprKind::True : ExprKind::False, .shape = {.isTruth = true}});
  }

  /// A variable of the state that holds what the array held at first.
  VarId oldArrayOf(VarId array) {
    auto [entry, isNew] = oldArrays.try_emplace(array);
    if (isNew) {
      std::string name = "old_" + program[array].name;
      while (program.find(name))
        name += "'";
      entry->second = program.intern(name);
      program[entry->second].shape = program[array].shape;
    }
    return entry->second;
  }

  /// A copy without `old`: with constants for scalars, and on request for all free ones.
  ExprId withNumerals(ExprId id, bool everywhere = false) {
    Expr expr = program[id];
    bool isOld = std::exchange(expr.isOld, false) || expr.kind == ExprKind::Old;
    expr.kind = expr.kind == ExprKind::Old ? ExprKind::Variable : expr.kind;
    if (expr.hasVariable() && program[expr.variable].role != Role::Bound) {
      if (!program[expr.variable].shape.isArray() && (isOld || everywhere))
        return constant(isOld ? state.initial : state.state, expr.variable);
      if (isOld)
        expr.variable = oldArrayOf(expr.variable);
    }
    if (expr.hasFirst())
      expr.first = withNumerals(expr.first, everywhere);
    std::vector<Link> links = expr.links;
    for (Link &link : links)
      link.operand = withNumerals(link.operand, everywhere);
    std::vector<ExprId> operands = expr.operands;
    for (ExprId &operand : operands)
      operand = withNumerals(operand, everywhere);
    expr.links = program.keep<Link>(links);
    expr.operands = program.keep<ExprId>(operands);
    return program.add(expr);
  }

  Configuration withOldArrays(Configuration configuration) {
    configuration.state.resize(program.variableCount());
    for (auto [array, copy] : oldArrays)
      configuration.arrays[copy] = state.initialArrays[array];
    // A store has no place for a procedure's array unless it is given one.
    for (uint32_t i = 0; i < program.variableCount(); ++i)
      if (program[VarId(i)].shape.isArray())
        configuration.arrays.try_emplace(VarId(i));
    return configuration;
  }

  /// Nothing if it has an effect, or is beyond the solver or the limits.
  std::optional<std::string> valueOf(ExprId id, const Meaning &how, const Configuration &where) {
    bool hasEffect = false;
    walk(program, id, [&](const Expr &expr) {
      hasEffect |= expr.kind == ExprKind::Choice ||
                   (expr.kind == ExprKind::Call && !program[expr.callee].isDefinition);
    });
    if (hasEffect)
      return std::nullopt;
    ExprId plain = withNumerals(id);
    MemoryConsole console;
    Configuration configuration = withOldArrays(where);
    auto result = evaluate(program, plain, configuration, console,
                           {.meaning = how, .prover = this, .workLimit = maxWork});
    if (const auto *value = std::get_if<Value>(&result))
      return toString(*value, shapeOf(program[id]));
    if (std::get<Stop>(result).kind > StopKind::Uncaught)
      return std::nullopt;
    return isUndefined.str();
  }

  std::optional<std::string> valueOf(ExprId id, const Meaning &how) {
    return valueOf(id, how, state);
  }

  NamedState witnessOf(ExprId quantifier) {
    ExprId plain = withNumerals(quantifier);
    Configuration configuration = withOldArrays(state);
    Store store(program, configuration);
    return oracle.decide(plain, FormulaPlace::Specification, store, &budget).witness;
  }

  /// The operands that account for the value.
  std::vector<ExprId> reasonsFor(const Expr &expr, StringRef value) {
    if (expr.kind == ExprKind::Arithmetic)
      return {prefix(expr, expr.links.size() - 1), expr.links.back().operand};
    if (expr.kind == ExprKind::Conditional)
      return {expr.operands[0]};
    if (!expr.hasFirst() || expr.isQuantifier())
      return expr.operands;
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
      if (NamedState witness = witnessOf(id); !witness.empty())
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
    Configuration configuration = withOldArrays(state);
    std::map<std::string, ShapedValue> inputs;
    llvm::SetVector<ProcedureId> callees;
    bool isInCallee = false;
    auto look = [&](const Expr &part) {
      if (part.kind == ExprKind::Call)
        callees.insert(part.callee);
      const Variable *variable = part.hasVariable() ? &program[part.variable] : nullptr;
      if (variable && variable->role != Role::Bound && !(isInCallee && variable->owner))
        inputs[variable->name] = valueIn(configuration, program, part.variable);
    };
    walk(program, expr, look);
    isInCallee = true;
    for (size_t next = 0; next < callees.size(); ++next)
      forEachOwnExpr(program[program[callees[next]].body],
                     [&](ExprId body) { walk(program, body, look); });
    if (llvm::any_of(callees, [&](ProcedureId callee) { return program[callee].isNested; }))
      return;
    result.evaluation = {
        toString(program, expr), {inputs.begin(), inputs.end()}, how, !callees.empty()};
    if (callees.empty() && !readsBack(*result.evaluation)) {
      result.evaluation->text = toString(program, withNumerals(id, true));
      llvm::erase_if(result.evaluation->state,
                     [](const auto &entry) { return !entry.second.shape.isArray(); });
    }
  }

  Program program;
  Configuration state;
  std::map<VarId, VarId> oldArrays;
  Meaning meaning;
  Meaning overZ;
  Oracle oracle;
  Budget budget;
  Breakdown result;
};

} // namespace

Breakdown breakDown(const Subject &subject, const RunResult &failure) {
  const Program &program = subject.source;
  ObligationKind kind = failure.violation->kind;
  SourceRange range =
      kind == ObligationKind::Requires ? failure.stop->range : failure.violation->range;
  std::optional<Culprit> culprit = culpritOf(program, kind, range);
  if (!culprit)
    return {};
  ClaimEvaluator evaluator(subject, failure.last,
                           culprit->isCode ? subject.meaning
                                           : specificationMeaning(subject.meaning));
  bool isOfLoop = failure.stop->kind == StopKind::FailedTest;
  Breakdown breakdown =
      isOperator(kind)                         ? evaluator.ofOperator(culprit->root, range)
      : kind == ObligationKind::MeasureBounded ? evaluator.ofBound(culprit->root)
      : kind == ObligationKind::MeasureDecreases
          ? evaluator.ofDecrease(culprit->root, failure.measured,
                                 isOfLoop ? "the turn started" : "the caller started")
          : evaluator.ofFormula(culprit->root);
  std::map<std::string, ShapedValue> locals;
  walk(program, culprit->root, [&](const Expr &expr) {
    if (expr.hasVariable() && program[expr.variable].role == Role::Local &&
        expr.nameRange.begin != expr.nameRange.end)
      locals[program[expr.variable].name] = valueIn(failure.last, program, expr.variable);
  });
  breakdown.locals.assign(locals.begin(), locals.end());
  return breakdown;
}

std::optional<Breakdown> breakDown(const Subject &subject, const Entailment &entailment,
                                   const Configuration &state) {
  return ClaimEvaluator(subject, state, specificationMeaning(subject.meaning))
      .ofEntailment(entailment.premise, entailment.conclusion);
}

} // namespace imp::verify
