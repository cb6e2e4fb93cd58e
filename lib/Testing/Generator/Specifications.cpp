// Specifications, for runs under --check-specs. Most of them hold, so that the run goes on.
#include "Writer.h"

namespace imp::difftest {

/// `X` is a ghost, which the contract may bind. Some claims hold only over the exact integers.
std::string Writer::claim() {
  if (random.percent(10))
    return oneOf({"$condition()", "$x $relation() {old($x)|X}", "$atom() / $y $relation() 0"});
  return oneOf(
      {"$x * $x >= 0", "$x + $big > $x", "$x / $by * $by + $x % $by = $x",
       "($y = 0 or $x % $y * ($x % $y) < $y * $y)", "old($x) - $x < old($x) - $x + 1",
       "X * $big - X = X * ($big - 1)", "($condition() -> $i = $i)", "(forall q. q * q >= $x)"},
      {{"big", Integer(abs(random.edge()) + 1).get_str()}, {"by", numeral(signedDivisor())}});
}

std::string Writer::contract() {
  return checksSpecs ? fill("{|requires $x = X |requires $claim() }{|ensures $claim() }") : "";
}

std::string Writer::assertion() { return fill("$statement(); { $claim() } $statement()"); }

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
