#include "Logic/Evaluator.h"

#include "Logic/Function.h"
#include "Logic/TermWalk.h"

#include "imp/Support/Division.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::verify {

/// Of calls, which use the stack.
static constexpr unsigned maxDepth = 1000;
static constexpr size_t maxRememberedCalls = 1 << 16;
/// A guess must reach well past the small values that samples have.
static constexpr int guessedRange = 32;
static constexpr int guessedLow = -3;

void Model::add(const Model &other) {
  insert(other.begin(), other.end());
  arrays.insert(other.arrays.begin(), other.arrays.end());
}

Term Model::constantFor(Term symbol) const {
  Terms &terms = *symbol->store;
  if (symbol->rank == 0)
    return symbol->isFormula ? terms.truth(lookup(symbol.key()) != 0)
                             : terms.numeral(lookup(symbol.key()));
  Term array = terms.zero({.rank = symbol->rank});
  for (const auto &[place, value] : arrays.lookup(symbol.key())) {
    auto indices =
        llvm::map_range(place, [&](const Integer &index) { return terms.numeral(index); });
    array = store(array, llvm::to_vector(indices), terms.numeral(value));
  }
  return array;
}

Term specialize(Term term, const Model &model) {
  TermMap<Term> constants;
  for (Term symbol : freeSymbols(term))
    constants[symbol.key()] = model.constantFor(symbol);
  return substitute(term, constants);
}

static const Entries &entriesOf(const Datum &array) {
  static const Entries none;
  return array.entries ? *array.entries : none;
}

bool Datum::operator<(const Datum &other) const {
  return number != other.number ? number < other.number : entriesOf(*this) < entriesOf(other);
}

static Datum selected(const Datum &array, const Integer &index, unsigned rank) {
  const Entries &entries = entriesOf(array);
  Entries row;
  for (auto entry = entries.lower_bound({index});
       entry != entries.end() && entry->first[0] == index; ++entry) {
    if (rank == 0)
      return {entry->second};
    row.emplace(ArrayRef(entry->first).drop_front(), entry->second);
  }
  return {0, row.empty() ? nullptr : std::make_shared<Entries>(std::move(row))};
}

static Datum stored(const Datum &array, const Integer &index, const Datum &element) {
  auto entries = std::make_shared<Entries>(entriesOf(array));
  entries->erase(entries->lower_bound({index}), entries->lower_bound({index + 1}));
  if (element.number != 0)
    entries->emplace(std::vector{index}, element.number);
  for (auto [place, value] : entriesOf(element)) {
    std::vector<Integer> whole = {index};
    llvm::append_range(whole, place);
    entries->emplace(std::move(whole), value);
  }
  return {0, entries};
}

struct Evaluator::Context {
  const Model &model;
  bool guesses;
  int64_t work;
  /// Those of the model that have been read.
  TermMap<Datum> arrays;
  /// Parameters and bound symbols.
  TermMap<Datum> bindings;
  unsigned depth = 0;
  uint64_t guessCount = 0;
};

/// Quantifiers that stand directly inside each other, and the bounds that the body's premises put
/// on their variables.
struct Evaluator::Quantifier {
  /// One of the variables and an offset, or else a term that has none of them.
  struct Side {
    std::optional<size_t> variable;
    Evaluator offset;
  };
  struct Bound {
    Side low, high;
  };

  explicit Quantifier(Term whole) : body(open(whole)) {}

  Term open(Term term) {
    for (; term.is(Op::Forall); term = term[1])
      variables.push_back(term[0]);
    for (Term premise : conjuncts(negation(term))) {
      Term comparison = premise.is(Op::Not) ? premise[0] : premise;
      if (comparison.is(Op::Leq) && premise.is(Op::Not))
        addBound(comparison[1] + 1, comparison[0]);
      else if (premise.comparesIntegers())
        addBound(premise[0], premise[1]);
      if (premise.is(Op::Eq) && premise.comparesIntegers())
        addBound(premise[1], premise[0]);
    }
    return term;
  }

  std::optional<Side> sideOf(Term term) const {
    auto hasVariable = [&](Term part) {
      return llvm::any_of(subterms(part),
                          [&](Term leaf) { return llvm::is_contained(variables, leaf); });
    };
    Term base = term.is(Op::Add) && !hasVariable(term[1]) ? term[0] : term;
    if (auto found = llvm::find(variables, base); found != variables.end())
      return Side{found - variables.begin(),
                  Evaluator(base == term ? term->store->numeral(0) : term[1])};
    return hasVariable(term) ? std::nullopt : std::optional(Side{std::nullopt, Evaluator(term)});
  }

  void addBound(Term low, Term high) {
    std::optional<Side> a = sideOf(low);
    std::optional<Side> b = sideOf(high);
    if (a && b)
      bounds.push_back({std::move(*a), std::move(*b)});
  }

  using Ends = std::vector<std::optional<Integer>>;

  /// The least and the greatest value of each variable outside which the body is true.
  std::pair<Ends, Ends> ranges(Context &context) {
    Ends lows(variables.size());
    Ends highs(variables.size());
    for (size_t pass = 0; pass < variables.size(); ++pass)
      for (auto &[low, high] : bounds) {
        std::optional<Datum> a = low.offset.evaluate(context);
        std::optional<Datum> b = high.offset.evaluate(context);
        std::optional<Integer> least = low.variable ? lows[*low.variable] : Integer(0);
        std::optional<Integer> most = high.variable ? highs[*high.variable] : Integer(0);
        if (a && b && least && high.variable) {
          Integer end = *least + a->number - b->number;
          lows[*high.variable] = std::max(lows[*high.variable].value_or(end), end);
        }
        if (a && b && most && low.variable) {
          Integer end = *most + b->number - a->number;
          highs[*low.variable] = std::min(highs[*low.variable].value_or(end), end);
        }
      }
    return {lows, highs};
  }

  std::vector<Term> variables;
  std::vector<Bound> bounds;
  Evaluator body;
};

Evaluator::Evaluator(Term root) : steps{{root}} {
  TermMap<uint32_t> places;
  for (size_t next = 0; next < steps.size(); ++next) {
    Term term = steps[next].term;
    steps[next].firstOperand = operands.size();
    for (Term operand : term.is(Op::Forall) ? ArrayRef<Term>() : term->operands()) {
      auto [entry, isNew] = places.try_emplace(operand.key(), steps.size());
      if (isNew)
        steps.push_back({operand});
      operands.push_back(entry->second);
    }
  }
}

std::optional<bool> Evaluator::quantify(Quantifier &quantifier, Context &context) {
  ArrayRef<Term> variables = quantifier.variables;
  auto [lows, highs] = quantifier.ranges(context);
  bool isExact = true;
  for (auto [low, high] : llvm::zip(lows, highs)) {
    if (low && high && *low > *high)
      return true;
    isExact &= low && high;
    if (!low)
      low = high ? std::min<Integer>(*high - guessedRange, guessedLow) : guessedLow;
    if (!high)
      high = *low + guessedRange;
  }
  if (!isExact && !context.guesses)
    return std::nullopt;
  context.guessCount += !isExact;

  // A quantifier may lie inside a copy of itself.
  llvm::SaveAndRestore outer(context.bindings);
  Quantifier::Ends values = lows;
  std::optional<bool> result = true;
  for (size_t moved = 0; moved < variables.size();) {
    if (--context.work < 0)
      return std::nullopt;
    for (auto [variable, value] : llvm::zip(variables, values))
      context.bindings[variable.key()] = {*value};
    std::optional<Datum> truth = quantifier.body.evaluate(context);
    if (!truth) {
      result.reset();
    } else if (truth->number == 0) {
      witness.clear();
      for (auto [variable, value] : llvm::zip(variables, values))
        witness.emplace_back(variable, *value);
      return false;
    }
    for (moved = 0; moved < variables.size() && ++*values[moved] > *highs[moved]; ++moved)
      values[moved] = lows[moved];
  }
  return result;
}

std::optional<Datum> Evaluator::call(const Step &step, Context &context) {
  const Function &function = *step.term->function;
  std::vector<Datum> arguments;
  arguments.reserve(step.term->arity);
  for (size_t i = 0; i < step.term->arity; ++i)
    arguments.push_back(*operandOf(step, i).value);
  if (function.kind == Function::Kind::Unknown)
    return std::nullopt;
  if (!function.body) {
    auto numbers = llvm::map_range(arguments, [](const Datum &it) { return it.number; });
    std::optional<Integer> value = verify::compute(function.kind, llvm::to_vector(numbers));
    return value ? std::optional(Datum{*value}) : std::nullopt;
  }

  if (auto known = function.values.find(arguments); known != function.values.end())
    return known->second;
  if (--context.work < 0 || context.depth == maxDepth) {
    context.work = 0;
    return std::nullopt;
  }
  uint64_t guessCount = context.guessCount;
  // A call that all the usual work did not finish is not tried again.
  bool isWhole = context.work == usualWork - 1;
  llvm::SaveAndRestore caller(context.bindings, {});
  llvm::SaveAndRestore depth(context.depth, context.depth + 1);
  for (auto [parameter, argument] : llvm::zip(function.parameters, arguments))
    context.bindings[parameter.key()] = argument;
  std::optional<Datum> value = Evaluator(function.body).evaluate(context);
  if ((value || isWhole) && context.guessCount == guessCount &&
      function.values.size() < maxRememberedCalls)
    function.values.emplace(std::move(arguments), value);
  return value;
}

/// An operand that must be evaluated before the step can be.
Evaluator::Step *Evaluator::nextNeeded(const Step &step) {
  Term term = step.term;
  for (size_t i = 0; i < term->arity && !term.is(Op::Forall); ++i) {
    const std::optional<Datum> &first = operandOf(step, 0).value;
    bool isSkipped = term.is(Op::Ite) ? i > 0 && (!first || (first->number != 0) != (i == 1))
                                      : (term.is(Op::And) || term.is(Op::Or)) && i > 0 && first &&
                                            first->number == term.is(Op::Or);
    if (Step &operand = operandOf(step, i); operand.round != round && !isSkipped)
      return &operand;
  }
  return nullptr;
}

std::optional<Datum> Evaluator::compute(Step &step, Context &context) {
  Term term = step.term;
  auto value = [&](size_t i) -> const std::optional<Datum> & { return operandOf(step, i).value; };
  auto number = [&](size_t i) -> const Integer & { return value(i)->number; };
  auto truth = [](bool holds) { return Datum{holds ? 1 : 0}; };
  bool isLazy = term.is(Op::Ite) || term.is(Op::And) || term.is(Op::Or) || term.is(Op::Forall);
  for (size_t i = 0; i < term->arity && !isLazy; ++i)
    if (!value(i))
      return std::nullopt;

  switch (term->op) {
  case Op::Numeral:
    return Datum{*term->value};
  case Op::Symbol:
    if (auto bound = context.bindings.find(term.key()); bound != context.bindings.end())
      return bound->second;
    if (auto array = context.model.arrays.find(term.key()); array != context.model.arrays.end()) {
      auto [known, isNew] = context.arrays.try_emplace(term.key());
      if (isNew) {
        auto entries = std::make_shared<Entries>(array->second);
        std::erase_if(*entries, [](const auto &entry) { return entry.second == 0; });
        known->second.entries = entries;
      }
      return known->second;
    }
    return term->isClosed() ? std::optional(Datum{context.model.lookup(term.key())}) : std::nullopt;
  case Op::Add:
    return Datum{number(0) + number(1)};
  case Op::Mul:
    return canMultiply(number(0), number(1)) ? std::optional(Datum{number(0) * number(1)})
                                             : std::nullopt;
  case Op::Quot:
  case Op::Rem: {
    if (number(1) == 0)
      return std::nullopt;
    Integer whole = quotient(number(0), number(1), term->divMode);
    return Datum{term.is(Op::Quot) ? whole : Integer(number(0) - whole * number(1))};
  }
  case Op::Wrap:
    return Datum{wrapped(number(0))};
  case Op::Ite:
    return value(0) ? value(number(0) != 0 ? 1 : 2) : std::nullopt;
  case Op::Filled:
    return number(0) == 0 && entriesOf(*value(0)).empty() ? value(0) : std::nullopt;
  case Op::Store:
    return stored(*value(0), number(1), *value(2));
  case Op::Select:
    return selected(*value(0), number(1), term->rank);
  case Op::Apply:
    return call(step, context);
  case Op::True:
  case Op::False:
    return truth(term.is(Op::True));
  case Op::Leq:
    return truth(number(0) <= number(1));
  case Op::Eq:
    return truth(number(0) == number(1) && entriesOf(*value(0)) == entriesOf(*value(1)));
  case Op::Not:
    return truth(number(0) == 0);
  case Op::And:
  case Op::Or:
    for (size_t i : {0, 1})
      if (value(i) && number(i) == term.is(Op::Or))
        return value(i);
    return value(0) ? value(1) : std::nullopt;
  case Op::Forall:
    break;
  }
  if (!step.quantifier)
    step.quantifier = std::make_shared<Quantifier>(term);
  std::optional<bool> holds = quantify(*step.quantifier, context);
  return holds ? std::optional(truth(*holds)) : std::nullopt;
}

std::optional<Datum> Evaluator::evaluate(Context &context) {
  ++round;
  llvm::SmallVector<Step *, 16> pending = {&steps.front()};
  while (!pending.empty()) {
    Step &step = *pending.back();
    if (Step *operand = nextNeeded(step)) {
      pending.push_back(operand);
      continue;
    }
    step.value = compute(step, context);
    step.round = round;
    pending.pop_back();
  }
  return steps.front().value;
}

std::optional<Integer> Evaluator::valueIn(const Model &model) {
  Context context{model, guesses, maxWork};
  std::optional<Datum> value = evaluate(context);
  return value ? std::optional(std::move(value->number)) : std::nullopt;
}

} // namespace imp::verify
