// Candidates that relate a loop's variables to the functions of its claims. A loop that counts up
// holds the function of its counter; one that counts down holds what is done, beside what is left.
#include "Inference/Candidates.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

// Each variation is evaluated on the samples, and then tried with each pair of variables.
static constexpr size_t maxTargets = 4;
static constexpr size_t maxVariables = 5;
static constexpr size_t maxSamples = 60;
/// A recursion may take as many steps.
static constexpr int maxArgument = 200;
/// An equation that fewer samples bear out is too likely an accident.
static constexpr size_t minSamples = 3;

/// `target` with counters among its arguments, the plainest first.
static std::vector<Term> variationsOf(Term target, ArrayRef<Term> counters) {
  std::vector<Term> variations;
  auto with = [](Term call, size_t place, Term argument) {
    std::vector<Term> arguments = call->operands();
    arguments[place] = argument;
    return rebuild(call, arguments);
  };
  std::vector<size_t> places;
  const auto &notation = target->function->notation;
  for (size_t i = 0; i < target->arity; ++i)
    if (target[i].isInteger() && (!notation || llvm::is_contained(notation->arguments, i)))
      places.push_back(i);
  for (int offset : {0, 1, -1})
    for (size_t place : places)
      for (Term x : counters)
        variations.push_back(with(target, place, x + offset));
  for (size_t place : places)
    for (Term x : counters) {
      for (int offset : {0, 1, -1})
        variations.push_back(with(target, place, target[place] - x + offset));
      for (size_t other : places)
        for (Term y : counters)
          if (Term half = with(target, place, x); place < other && x != y && half.is(Op::Apply))
            variations.push_back(with(half, other, y));
    }
  return variations;
}

/// The calls in the claims, and then those of other functions in their definitions.
static std::vector<Term> targetsOf(ArrayRef<Term> claims) {
  std::vector<Term> targets;
  auto add = [&](ArrayRef<Term> formulas, const Function *caller) {
    for (Term term : subterms(formulas))
      if (term.is(Op::Apply) && term->function != caller && term->isClosed() && term.isInteger() &&
          targets.size() < maxTargets && !llvm::is_contained(targets, term))
        targets.push_back(term);
  };
  add(claims, nullptr);
  for (Term call : std::vector(targets)) {
    const Function &function = *call->function;
    TermMap<Term> arguments;
    for (auto [parameter, argument] : llvm::zip(function.parameters, call->operands()))
      arguments[parameter.key()] = argument;
    if (function.body)
      add(substitute(function.body, arguments), &function);
  }
  return targets;
}

/// If there are too many, those that the claims and the guard have are kept.
static std::vector<Term> variablesOf(const Vocabulary &vocabulary, ArrayRef<Term> claims) {
  std::vector<Term> formulas = vocabulary.guardLiterals();
  llvm::append_range(formulas, claims);
  std::vector<Term> named = subterms(formulas);
  std::vector<Term> variables = vocabulary.changing;
  for (Term variable : llvm::reverse(vocabulary.changing))
    if (variables.size() > maxVariables && !llvm::is_contained(named, variable))
      llvm::erase(variables, variable);
  variables.resize(std::min(variables.size(), maxVariables));
  return variables;
}

std::vector<Term> guessApplications(const Vocabulary &vocabulary, const Hints &hints,
                                    ArrayRef<Sample> samples) {
  std::vector<Term> targets = targetsOf(hints.stated);
  std::vector<Term> variables = variablesOf(vocabulary, hints.stated);
  std::vector<Term> factors = vocabulary.steady;
  llvm::append_range(factors, vocabulary.past);
  factors.resize(std::min(factors.size(), maxVariables));

  using Values = std::vector<std::optional<Integer>>;
  TermMap<Values> known;
  auto evaluate = [&](Term term) {
    Evaluator evaluator(term);
    Values values;
    for (size_t i = 0; i < samples.size(); i += 1 + samples.size() / maxSamples) {
      auto isLarge = [&](Term argument) {
        return abs(Evaluator(argument).valueIn(samples[i].values).value_or(0)) > maxArgument;
      };
      values.push_back(llvm::any_of(term->operands(), isLarge)
                           ? std::nullopt
                           : evaluator.valueIn(samples[i].values));
    }
    return values;
  };
  std::vector<Term> equations;
  // A sample says nothing where a function has no value, or one too large to work out.
  auto offer = [&](Term equation, Term call, Term target) {
    if (!equation.is(Op::Eq) || llvm::is_contained(equations, equation))
      return false;
    Evaluator evaluator(equation);
    size_t held = 0;
    for (size_t i = 0, next = 0; i < samples.size(); i += 1 + samples.size() / maxSamples, ++next) {
      if (!known[call.key()][next] || !known[target.key()][next])
        continue;
      if (!evaluator.holdsIn(samples[i].values))
        return false;
      held += samples[i].iteration > 0;
    }
    if (held >= minSamples)
      equations.push_back(equation);
    return held >= minSamples;
  };

  for (Term written : targets) {
    // A claim may speak of the variables at the end, and then what they began as is the target.
    Term target = vocabulary.changes(written) ? vocabulary.earlier(written) : written;
    if (!target)
      target = written;
    known[target.key()] = evaluate(target);
    for (Term call : variationsOf(written, variables)) {
      if (!call.is(Op::Apply) || !known.try_emplace(call.key(), evaluate(call)).second ||
          offer(equal(call, target), call, target))
        continue;
      for (Term v : variables) {
        bool isFound =
            offer(equal(v, call), call, call) || offer(equal(v * call, target), call, target) ||
            offer(equal(v + call, target), call, target) ||
            offer(equal(v, call + -1), call, call) || offer(equal(v, call + 1), call, call);
        for (Term factor : factors)
          isFound = isFound || offer(equal(v, factor * call), call, call) ||
                    offer(equal(v, factor + call), call, call) ||
                    offer(equal(v * call, factor * target), call, target);
        for (Term w : variables)
          isFound = isFound || offer(equal(w + v * call, target), call, target);
      }
    }
  }
  return equations;
}

} // namespace imp::verify
