// Values and expressions.
#include "Writer.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::difftest {

Writer::Writer(Random &random, const GeneratorOptions &options, const TestCase &test)
    : random(random), options(options), features(options.features), meaning(test.meaning),
      checksSpecs(test.checksSpecs), scale(Scale(random.weighted({22, 28, 22, 28}))),
      inputPercent(features.inputs ? random.oneOf({0, 15, 40, 70}) : 0),
      isExtended(features.goBeyondCore()) {
  if (options.valueBits && *options.valueBits < 63 && random.percent(70))
    scale = Scale::Small;
  for (BinaryOp op : {ArithmeticOp::Mul, ArithmeticOp::Div, ArithmeticOp::Mod})
    if (!options.operators.has(op))
      forbidden += infoOf(op).ascii;
  for (char name : StringRef("xyzuv").take_front(random.between(3, 5))) {
    data.emplace_back(1, name);
    if (!features.inputs || !random.percent(meaning.strict ? 8 : 3))
      initial[data.back()] = clamp(value(), meaning);
  }
  Integer first = random.between(0, 9);
  counters.push_back({variable("c", first), first, 1, 1});
}

/// In counters and constants.
std::string Writer::polynomial() {
  return oneOf({"$i", "$i", "$positive()", "$small()", "$value()", "$i * $i",
                "$small() * $i + $small()", "$i * $j", "$i * ($i + $small())", "$i * $i * $i",
                "$value() * $i", "($i - $j) * ($i + $positive())", "$j"},
               {{"j", counters[random.below(counters.size())].name}});
}

std::string Writer::variable(StringRef stem, const Integer &value) {
  std::string name = freshName(stem);
  if (scope.locals && stem != "k")
    (*scope.locals)[name] = "var " + name + " := " + numeral(value);
  else
    initial[name] = clamp(value, meaning);
  return name;
}

std::string Writer::numeral(const Integer &value) const { return clamp(value, meaning).get_str(); }

std::string Writer::constant(const Integer &value) {
  return random.percent(inputPercent) ? variable("k", value) : numeral(value);
}

Integer Writer::value() {
  if (scale == Scale::Narrow) {
    if (random.percent(40))
      return powerOfTwo(31) - random.oneOf({1, 1, 1, 1, 2, 3, 9, 100, 0});
    return random.percent(50) ? Integer(random.between(0, 20))
                              : random.ofBits(random.between(5, 31));
  }
  if (scale == Scale::Small || random.percent(35))
    return random.percent(80) ? random.between(-9, 20) : random.between(-1000, 1000);
  Integer drawn = random.percent(75) ? random.edge() : random.ofBits(random.between(20, 64));
  return scale == Scale::Word ? clamp(drawn, {.intMode = IntMode::Wrap}) : drawn;
}

Integer Writer::divisor() {
  switch (random.weighted({35, 20, 15, 30})) {
  case 0:
    return random.between(1, 12);
  case 1:
    return powerOfTwo(random.oneOf({1, 1, 2, 3, 8, 16, 30, 31, 32, 33, 62}));
  case 2:
    return random.oneOf({97L, 1009L, 65537L, 1000000007L, 2147483647L, 4294967291L,
                         2305843009213693951L, 9223372036854775783L});
  default:
    Integer size = abs(value());
    return size == 0 ? 1 : size;
  }
}

Integer Writer::signedDivisor() {
  if (random.percent(15))
    return -1;
  int sign = random.percent(scale == Scale::Narrow ? 10 : 40) ? -1 : 1;
  return sign * divisor();
}

/// The last value of some range that compiled code relies on.
Integer Writer::limit() {
  if (options.valueBits && *options.valueBits < 63)
    return powerOfTwo(*options.valueBits - 1);
  return random.pick<Integer>({{42, powerOfTwo(63) - 1},
                               {24, -powerOfTwo(63)},
                               {10, powerOfTwo(31) - powerOfTwo(63)},
                               {8, powerOfTwo(31) - 1},
                               {8, powerOfTwo(32) - 1},
                               {4, powerOfTwo(64) - 1},
                               {4, 0}});
}

std::string Writer::expression(unsigned depth) {
  if (depth == 0 && isExtended && scope.operandDepth < 2 && random.percent(extendedPercent))
    return extendedOperand();
  if (depth == 0)
    return oneOf({"$x", "$x", "$x", "$x", "$i", "$i", "$positive()", "$small()", "$value()"});
  return oneOf({"($left + $right)", "($left + $right)", "($left - $right)", "($right - $left)",
                "($left * $right)", "($left * $positive())", "(-($left))",
                "($left + $right - $atom())", "($left / $divisor())", "($left % $divisor())",
                "($left {/|%} $right)", "($left * $right {+|-} $atom())"},
               {{"left", expression(depth - 1)}, {"right", expression(random.below(depth))}});
}

std::string Writer::condition(unsigned depth) {
  if (depth == 0 && isExtended && scope.operandDepth < 2 && random.percent(2 * extendedPercent))
    return extendedCondition();
  if (depth == 0)
    return oneOf({"$x $relation() $atom()", "$x $relation() $y", "$x $relation() $value()",
                  "$expr() $relation() $atom()", "$x $relation() 0", "$x % 2 {=|!=} {0|0|1|-1}",
                  "$i % $positive() $relation() {0|1}", "$i $relation() $midway",
                  "{$i $relation() $midway|$midway $relation() $i|0 <= $x < $value()|true|false}"},
                 {{"midway", constant(innermost().at(random.between(0, innermost().iterations)))}});
  return oneOf(
      {"($left and $right)", "($left or $right)", "($left and $right)", "($left or $right)",
       "(not ($left))", "($left -> $right)", "($left <-> $right)",
       "{($y != 0 and $x / $y $relation() $atom())|($y = 0 or $x % $y $relation() $atom())}"},
      {{"left", condition(depth - 1)}, {"right", condition(random.below(depth))}});
}

} // namespace imp::difftest
