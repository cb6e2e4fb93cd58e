#include "Outcomes.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {
namespace {

struct FinalValue {
  std::vector<Term> parts;
  Term isSet;
};

FinalValue finalValueOf(const Execution &execution, StringRef name,
                        const InitialState::Entry &start) {
  const Lowered &program = *execution.program;
  bool isPartial = execution.meaning.strict && !start.shape.isArray();
  FinalValue last{{start.value}, isPartial ? start.isSet : start.isSet->store->numeral(1)};
  llvm::append_range(last.parts, start.lengths);
  auto own = llvm::find_if(program.variables, [&](const core::Variable &it) {
    return it.name == name && it.role == core::Role::Code;
  });
  if (own == program.variables.end())
    return last;
  size_t index = own - program.variables.begin();
  for (auto [value, part] : llvm::zip_equal(last.parts, program.partsOf(VarId(index))))
    value = execution.values[indexOf(part)];
  if (isPartial)
    last.isSet = execution.values[program.variables.size() + index];
  return last;
}

} // namespace

Term sameState(const ExecutionPair &pair, ArrayRef<std::string> observed, InitialState &initial) {
  Term same = initial.terms.truth(true);
  for (const std::string &name : observed) {
    FinalValue a = finalValueOf(pair.sides[0], name, initial[name]);
    FinalValue b = finalValueOf(pair.sides[1], name, initial[name]);
    same = same && equal(a.isSet, b.isSet) &&
           (isZero(a.isSet) || areSame(a.parts, b.parts, initial[name].shape));
  }
  return same;
}

Term differenceOf(const ExecutionPair &pair, Term same, bool hasStreams) {
  const auto &[a, b] = pair.sides;
  if (hasStreams) {
    auto last = [](const Execution &side, Stream stream) {
      return side.values[indexOf(variableOf(*side.program, stream))];
    };
    auto agree = [&](Stream stream) { return equal(last(a, stream), last(b, stream)); };
    Term isWhole = isNatural(last(a, Stream::Left));
    same = equal(isWhole, isNatural(last(b, Stream::Left))) && agree(Stream::Seen) &&
           implies(isWhole, same && agree(Stream::Position));
  }
  return negation(equal(a.ends, b.ends)) || (a.ends && b.ends && negation(same));
}

Term unmatchedEnding(const ExecutionPair &pair, size_t side, Term sameState) {
  const Execution &other = pair.sides[1 - side];
  Term matches = other.ends && sameState;
  std::vector<Term> choices;
  for (const Reading &reading : other.readings)
    matches = rangeOf(choices.emplace_back(reading.symbol), other.meaning) && matches;
  return pair.sides[side].ends && forallOf(choices, negation(matches));
}

} // namespace imp::verify
