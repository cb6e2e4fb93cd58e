#include "Subject.h"

#include "imp/Semantics/Scopes.h"
#include "imp/Semantics/Store.h"

namespace imp::test {
namespace {

constexpr std::array choices = {1, 0, 7, 1, 1, 0};

class Sampler : public Prover {
public:
  Sampler(const Subject &subject, const Program &program, const Configuration &base)
      : subject(subject), program(program), base(base) {}

  std::variant<bool, Stop> decide(ExprId id, Store &store) override {
    const Expr &quantifier = program[id];
    bool isForall = quantifier.kind == ExprKind::Forall;
    bool result = isForall;
    Configuration inner = base;
    inner.state = store.configuration.state;
    for (int value : {0, 1, 7}) {
      inner.state[indexOf(quantifier.variable)] = value;
      std::optional<Integer> truth = subject.valueOf(program, quantifier.first, inner);
      if (!truth)
        return Stop{StopKind::DivisionByZero};
      result = isForall ? result && *truth != 0 : result || *truth != 0;
    }
    return result;
  }

private:
  const Subject &subject;
  const Program &program;
  const Configuration &base;
};

} // namespace

difftest::Features Subject::loopFree() {
  return {.loops = false,
          .io = false,
          .endless = false,
          .large = false,
          .values = true,
          .arrays = true,
          .locals = true,
          .procedures = true,
          .jumps = true};
}

Subject::Subject(uint64_t seed, uint64_t index, difftest::Features features) {
  for (auto extension : difftest::Features::extensions)
    features.*extension &= index % 4 != 0;
  test = difftest::generate(seed, index, {.features = features, .maxIterations = 8});
  difftest::ParsedCase parsed = *parse(test);
  program = std::move(parsed.program);
  start = std::move(parsed.initial);
  // A proof is about states in which every variable has a value.
  start.state = completeState(program, start.state, {});
  start.choices = {};
  constexpr size_t mostChoices = 500;
  for (size_t made = 0; made < mostChoices; ++made)
    start.choices.given.emplace_back(choices[(made + index) % choices.size()]);
  end = start;
  MemoryConsole console(start.choices.given);
  test.meaning.maxDepth = Meaning().maxDepth;
  stop = interpret(program, program.body, end, console, {.meaning = test.meaning, .gas = 10000});
}

ExprId Subject::equation(const Expr &left, const Integer &value) {
  ExprId right = left.shape.isTruth
                     ? program.add(Expr{.kind = value != 0 ? ExprKind::True : ExprKind::False})
                     : program.addNumeral(value);
  return program.add(Expr{.kind = ExprKind::Compare,
                          .first = program.add(left),
                          .links = program.keep<Link>(Link{Comparison::Eq, right})});
}

std::vector<ExprId> Subject::describe(const Configuration &configuration) {
  constexpr uint64_t mostElements = 6;
  std::vector<ExprId> parts;
  for (VarId id : stateVariables(program)) {
    Shape shape = program[id].shape;
    if (!shape.isArray()) {
      parts.push_back(equation({.kind = ExprKind::Variable, .variable = id, .shape = shape},
                               configuration.state[indexOf(id)].value_or(0)));
      continue;
    }
    auto found = configuration.arrays.find(id);
    Array array = found == configuration.arrays.end() ? Array() : found->second;
    auto addElement = [&](ArrayRef<ExprId> indices, const Integer &position) {
      parts.push_back(equation({.kind = ExprKind::Element,
                                .variable = id,
                                .operands = program.keep(indices),
                                .shape = {.isTruth = shape.isTruth}},
                               entryAt(array, position)));
    };
    if (shape.isTotal) {
      array.entries.try_emplace(0);
      for (const auto &[position, value] : array.entries)
        addElement(program.addNumeral(position), position);
      continue;
    }
    std::vector<ExprId> zeros;
    uint64_t count = 1;
    for (; zeros.size() < shape.rank && count > 0; zeros.push_back(program.addNumeral(0))) {
      count *= lengthOf(array, zeros.size());
      parts.push_back(equation(
          {.kind = ExprKind::Length, .variable = id, .operands = program.keep<ExprId>(zeros)},
          lengthOf(array, zeros.size())));
    }
    for (uint64_t position = 0; position < std::min(count, mostElements); ++position) {
      std::vector<ExprId> indices(shape.rank);
      for (uint64_t rest = position, dimension = shape.rank; dimension-- > 0;
           rest /= lengthOf(array, dimension))
        indices[dimension] = program.addNumeral(rest % lengthOf(array, dimension));
      addElement(indices, position);
    }
  }
  return parts;
}

ExprId Subject::all(ArrayRef<ExprId> parts) {
  if (parts.size() < 2)
    return parts.empty() ? program.add(Expr{.kind = ExprKind::True}) : parts.front();
  std::vector<Link> links;
  for (ExprId part : parts.drop_front())
    links.push_back({Connective::And, part});
  return program.add(
      Expr{.kind = ExprKind::Logic, .first = parts.front(), .links = program.keep<Link>(links)});
}

ExprId Subject::negation(ExprId formula) {
  return program.add(Expr{.kind = ExprKind::Not, .first = formula});
}

std::optional<Integer> Subject::valueOf(const Program &owner, ExprId expr,
                                        Configuration state) const {
  MemoryConsole console;
  const Configuration base = state;
  Sampler sampler(*this, owner, base);
  Meaning overZ{.divMode = test.meaning.divMode, .maxBits = 1 << 16};
  std::variant<Value, Stop> result =
      evaluate(owner, expr, state, console, {.meaning = overZ, .prover = &sampler});
  if (const auto *value = std::get_if<Value>(&result))
    return std::get<Integer>(*value);
  // A limit is no lack of a value, and leaves the question open.
  isCutShort |= std::get<Stop>(result).kind >= StopKind::OutOfGas;
  return std::nullopt;
}

std::optional<hoare::Proof> Subject::prove(ExprId pre, ExprId post, hoare::Options options) const {
  Program specified = program;
  specified.contract = {{Claim::Requires, pre}, {Claim::Ensures, post}};
  options.meaning = test.meaning;
  Diagnostics diagnostics;
  return llvm::expectedToOptional(hoare::applyRules(specified, options, diagnostics));
}

} // namespace imp::test
