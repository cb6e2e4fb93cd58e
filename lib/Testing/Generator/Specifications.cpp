// Specifications, for runs under --check-specs. Most of them hold, so that the run goes on.
#include "Writer.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::difftest {

/// `X` is a ghost, which the contract may bind. Some claims hold only over the exact integers.
std::string Writer::claim() {
  llvm::SaveAndRestore pure(scope.isPure, true);
  if (isExtended && (scope.hasLocals || random.percent(60)))
    return extendedClaim();
  if (random.percent(10))
    return oneOf({"$condition()", "$x $relation() {old($x)|X}", "$atom() / $y $relation() 0"});
  return oneOf(
      {"$x * $x >= 0", "$x + $big > $x", "$x / $by * $by + $x % $by = $x",
       "($y = 0 or $x % $y * ($x % $y) < $y * $y)", "old($x) - $x < old($x) - $x + 1",
       "X * $big - X = X * ($big - 1)", "($condition() -> $i = $i)", "(forall q. q * q >= $x)"},
      {{"big", Integer(abs(random.edge()) + 1).get_str()}, {"by", numeral(signedDivisor())}});
}

/// Those on a remainder fail now and then, and so show whether it is the right one.
std::string Writer::extendedClaim() {
  return oneOf({"($left + $right) % {13|31|101} != 5", "$left * $left >= 0", "$left + $big > $left",
                "($condition() or $right != $big)", "(forall q. q * q >= $left)"},
               {{"left", extendedOperand()},
                {"right", fill("$atom()")},
                {"big", numeral(abs(random.edge()) + 1)}});
}

/// A precondition is tested before any array is created, so it keeps to the core.
std::string Writer::contract() {
  llvm::SaveAndRestore core(isExtended, false);
  return checksSpecs
             ? fill("{|requires $x = X; |requires $claim(); }{|ensures $claim(); }") + postcondition
             : "";
}

/// Only the parameters and what is outside may be in scope.
std::string Writer::routineContract(const Routine &routine, ArrayRef<std::string> results) {
  if (!checksSpecs || routine.isDefinition)
    return "";
  llvm::SaveAndRestore pure(scope.isPure, true);
  Slots slots{{"now", fill("$x")}};
  slots["given"] = slots["now"];
  if (!routine.results.empty() && routine.results[0] == Shape())
    slots["given"] = routine.namesResults ? results[0] : "result";
  if (auto array = pick([](const Named &it) { return it.shape.isArray() && !it.shape.isTruth; });
      array && random.percent(50)) {
    llvm::SaveAndRestore core(isExtended, false);
    slots["now"] = element(*array);
  }
  std::string text =
      fill("{| requires $claim()}{| ensures $claim()}{| ensures ($given - 3 * old($now) "
           "+ $now) % {7|13|31} != 5| ensures $given != old($now) + $value()}",
           slots);
  return routine.depth && random.percent(50) ? text + " decreases " + routine.parameters[0].name
                                             : text;
}

// Braces that begin with a bracketed `if` are read as statements.
std::string Writer::assertion() {
  return fill("$statement(); { true and ($claim()) } $statement()");
}

/// The clauses of the innermost loop. Some fail on a late iteration.
std::string Writer::loopClauses() {
  if (!checksSpecs)
    return "";
  const Counter &counter = innermost();
  Slots slots{{"first", counter.first.get_str()},
              {"late", counter.at(counter.iterations - random.between(0, 2)).get_str()},
              {"end", counter.at(counter.iterations).get_str()},
              {"sign", counter.step > 0 ? "1" : "-1"}};
  return fill("{| invariant $claim()| invariant {($i - $first) * $sign >= 0|$i != $late}}"
              "{|| decreases {($end - $i) * $sign|($end - $i) * $sign|($late - $i) * $sign|$x}}",
              slots);
}

} // namespace imp::difftest
