// The translation of arrays, conditional values and calls of definitions.
#include "Logic/TermWalk.h"
#include "Symbolic/Translator.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::verify {

static Term isIndex(Term index, Term length) { return isNatural(index) && index < length; }

Term rangeOf(Term integer, const Meaning &meaning) {
  if (meaning.naturals)
    return isNatural(integer);
  return meaning.intMode == IntMode::Exact ? integer->store->truth(true) : fitsWord(integer);
}

Term rangeOf(const Lowered &program, VarId variable, Term symbol, const Meaning &meaning) {
  Terms &terms = *symbol->store;
  bool isExact = meaning.intMode == IntMode::Exact;
  if (program.measuredBy(variable))
    return isNatural(symbol) &&
           (isExact ? terms.truth(true) : symbol <= terms.numeral(Shape::mostElements));
  const core::Variable &info = program[*program.nameOf(variable).variable];
  bool hasRange = info.role == core::Role::Code || info.role == core::Role::Local ||
                  (info.role == core::Role::Ghost && isExact);
  if (!hasRange || info.shape.isTruth)
    return terms.truth(true);
  std::vector<Term> indices;
  while (indices.size() < info.shape.rank)
    indices.push_back(terms.symbol("k", Sort::BoundInt));
  Term range = rangeOf(select(symbol, indices), meaning);
  for (Term index : llvm::reverse(indices))
    range = forall(index, range);
  return range;
}

Term areSame(ArrayRef<Term> a, ArrayRef<Term> b, Shape shape) {
  Terms &terms = *a[0]->store;
  if (a == b)
    return terms.truth(true);
  if (!shape.isArray() || (shape.isTotal && !shape.isTruth))
    return equal(a[0], b[0]);
  // An array of truth values may hold any integers, and a sized one anything beyond its bounds.
  std::vector<Term> indices;
  while (indices.size() < shape.rank)
    indices.push_back(terms.symbol(std::string(indices.size() + 1, 'k'), Sort::BoundInt));
  Term x = select(a[0], indices);
  Term y = select(b[0], indices);
  Term same = shape.isTruth ? equal(asFormula(x), asFormula(y)) : equal(x, y);
  for (size_t i = shape.rank; i-- > 0;)
    same = shape.isTotal ? forall(indices[i], same)
                         : equal(a[i + 1], b[i + 1]) &&
                               forall(indices[i], implies(isIndex(indices[i], a[i + 1]), same));
  return same;
}

void Translator::checkIndices(const core::Node &node, ArrayRef<Term> indices) {
  if (indices.empty() || program[node.variable].shape.isTotal)
    return;
  Term inRange = terms.truth(true);
  std::vector<Term> parts = partsOf(node.variable);
  for (auto [index, length] : llvm::zip(indices, llvm::drop_begin(parts)))
    inRange = inRange && isIndex(index, length);
  demand(ObligationKind::Index, node.place, inRange);
}

Term Translator::translate(const core::Store &assignment) {
  llvm::SmallVector<Term> indices =
      evaluate(assignment.element, assignment.element.nodes.size() - 1);
  Term value = translate(assignment.value);
  checkIndices(assignment.element.root(), indices);
  return store(partsOf(assignment.array()).front(), indices, value);
}

std::vector<Term> Translator::createArray(Shape shape, ArrayRef<Term> lengths, SourceRange range) {
  std::vector<Term> parts = {terms.zero(shape)};
  Term isSize = terms.truth(true);
  for (Term length : lengths)
    isSize = isSize && isNatural(parts.emplace_back(length));
  if (!isSize.is(Op::True))
    demand(ObligationKind::Size, range, isSize);
  return parts;
}

std::vector<Term> Translator::translate(const core::ArrayValue &array, Shape shape) {
  auto lengths = llvm::to_vector(
      llvm::map_range(array.lengths, [&](const core::Expr &it) { return translate(it); }));
  std::vector<Term> parts = createArray(shape, lengths, array.range);
  for (auto [number, element] : llvm::enumerate(array.elements)) {
    std::vector<Term> indices(lengths.size());
    Integer rest = number;
    for (size_t i = indices.size(); i-- > 0; rest /= *lengths[i]->value)
      indices[i] = terms.numeral(rest % *lengths[i]->value);
    parts[0] = store(parts[0], indices, translate(element));
  }
  return parts;
}

Term Translator::translate(const core::Conditional &conditional, bool isTruth) {
  Term guard = translate(conditional.guard);
  auto branch = [&](Term condition, const core::Expr &expr) {
    llvm::SaveAndRestore inBranch(evaluated, evaluated && condition);
    return isTruth ? asFormula(translate(expr)) : translate(expr);
  };
  Term ifTrue = branch(guard, conditional.ifTrue);
  return ite(guard, ifTrue, branch(negation(guard), conditional.ifFalse));
}

Term Translator::translate(const core::Call &call, SourceRange range) {
  const Definition &definition = *program.definitionOf(call.callee);
  std::vector<Term> arguments;
  for (auto [argument, parameter] : llvm::zip(call.arguments, definition.function->parameters)) {
    Term value = translate(argument);
    arguments.push_back(parameter->isFormula ? asFormula(value) : value);
  }
  for (VarId variable : llvm::concat<const VarId>(call.references, definition.globals)) {
    llvm::append_range(arguments, partsOf(variable));
    // Whether the definition gets to read it is left open.
    if (program[variable].isPartial && !environment.isSet.empty())
      demand(std::nullopt, range,
             negation(isZero(environment.isSet[indexOf(variable)])) ||
                 terms.symbol("unread", Sort::Bool));
  }
  for (const Hazard &hazard : definition.hazards)
    demand(hazard.kind, hazard.range == SourceRange() ? range : hazard.range,
           atArguments(*definition.function, arguments, hazard.safe).front());
  return verify::applyTo(*definition.function, arguments);
}

std::vector<Term> Translator::partsOf(VarId variable) {
  using Parts = std::vector<Term>;
  auto compound = program.compounds.find(variable);
  if (compound == program.compounds.end()) {
    Parts parts;
    for (VarId part : program.partsOf(variable))
      parts.push_back(environment.values[indexOf(part)]);
    return parts;
  }
  Shape shape = program[variable].shape;
  return std::visit(
      Overloaded{
          [&](const core::Conditional &it) { return Parts{translate(it, shape.isTruth)}; },
          [&](const core::Application &it) { return Parts{translate(it.call, it.range)}; },
          [&](const core::ArrayEquality &it) {
            Parts left = partsOf(it.left);
            return Parts{areSame(left, partsOf(it.right), program[it.left].shape)};
          },
          [&](const core::ArrayValue &it) { return translate(it, shape); },
          [&](const core::Choice &) {
            Term chosen = read(/*isChoice=*/true);
            return Parts{shape.isTruth ? asFormula(chosen) : chosen};
          },
      },
      compound->second);
}

} // namespace imp::verify
