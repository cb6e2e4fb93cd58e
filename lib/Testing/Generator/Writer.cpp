// Patterns, values and expressions.
#include "Writer.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::difftest {

Writer::Writer(Random &random, const GeneratorOptions &options, const Meaning &meaning)
    : random(random), options(options), features(options.features), meaning(meaning),
      scale(Scale(random.weighted({22, 28, 22, 28}))),
      hiddenPercent(features.inputs ? random.oneOf({0, 15, 40, 70}) : 0) {
  if (options.valueBits && *options.valueBits < 63 && random.percent(70))
    scale = Scale::Small;
  for (Operator op : {Operator::Mul, Operator::Div, Operator::Mod})
    if (!options.operators.has(op))
      forbidden += infoOf(op).ascii;
  for (char name : StringRef("xyzuv").take_front(random.between(3, 5))) {
    data.emplace_back(1, name);
    if (!features.inputs || !random.percent(meaning.strict ? 8 : 3))
      initial[data.back()] = clamp(value(), meaning.intMode);
  }
  Integer first = random.between(0, 9);
  counters.push_back({variable("c", first), first, 1, 1});
}

std::string Writer::fill(StringRef pattern, Slots slots) {
  slots.try_emplace('i', innermost().name);
  size_t next = random.below(data.size());
  for (char letter : {'x', 'y', 'z'})
    slots.try_emplace(letter, data[next++ % data.size()]);
  return expand(pattern, slots);
}

/// The offset of the first of `signs` that stands outside square brackets.
static size_t findOutside(StringRef text, StringRef signs) {
  size_t at = 0;
  for (int depth = 0; at < text.size() && (depth > 0 || !signs.contains(text[at])); ++at)
    depth += (text[at] == '[') - (text[at] == ']');
  return at;
}

std::string Writer::expand(StringRef pattern, Slots &slots) {
  std::string text;
  for (size_t at = 0; at < pattern.size(); ++at) {
    if (pattern[at] == '[') {
      size_t length = findOutside(pattern.substr(at + 1), "]");
      text += choose(pattern.substr(at + 1, length), slots);
      at += length + 1;
    } else if (pattern[at] == '$') {
      char letter = pattern[++at];
      text += llvm::isUpper(letter) ? draw(letter) : slots.at(letter);
    } else {
      text += pattern[at];
    }
  }
  return text;
}

std::string Writer::choose(StringRef alternatives, Slots &slots) {
  std::vector<StringRef> parts;
  for (size_t at = 0; at <= alternatives.size(); at += parts.back().size() + 1)
    parts.push_back(alternatives.substr(at, findOutside(alternatives.substr(at), "|")));
  std::string text;
  for (int tries = 0; tries < 4; ++tries) {
    text = expand(parts[random.below(parts.size())], slots);
    if (text.find_first_of(forbidden) == std::string::npos)
      break;
  }
  return text;
}

std::string Writer::draw(char letter) {
  switch (letter) {
  case 'A':
    return expression(0);
  case 'E':
    return expression(random.between(1, 2));
  case 'P':
    return fill("[$i|$i|$K|$N|$G|$i * $i|$N * $i + $N|$i * $j|$i * ($i + $N)|$i * $i * $i|$G * $i|"
                "($i - $j) * ($i + $K)|$j]",
                {{'j', counters[random.below(counters.size())].name}});
  case 'C':
    return condition(random.weighted({65, 28, 7}));
  case 'R':
    return fill("[<|<=|=|!=|>=|>|<|>]");
  case 'S':
    return statement();
  case 'K':
    return constant(random.oneOf({1, 2, 2, 3, 3, 4, 5, 7, 8, 10, 31}));
  case 'N':
    return constant(random.between(scale == Scale::Narrow ? 0 : -4, 5));
  case 'G':
    return constant(value());
  case 'M':
    return constant(divisor());
  default:
    assert(letter == 'D' && "a pattern has an unknown letter");
    if (random.percent(15))
      return constant(-1);
    int sign = random.percent(scale == Scale::Narrow ? 10 : 40) ? -1 : 1;
    return constant(sign * divisor());
  }
}

std::string Writer::variable(StringRef stem, const Integer &value) {
  std::string name = stem.str() + std::to_string(names++);
  initial[name] = clamp(value, meaning.intMode);
  return name;
}

std::string Writer::numeral(const Integer &value) const {
  return clamp(value, meaning.intMode).get_str();
}

std::string Writer::constant(const Integer &value) {
  return random.percent(hiddenPercent) ? variable("k", value) : numeral(value);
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
  return scale == Scale::Word ? clamp(drawn, IntMode::Wrap) : drawn;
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

/// The last value of some range that compiled code relies on.
Integer Writer::limit() {
  if (options.valueBits && *options.valueBits < 63)
    return powerOfTwo(*options.valueBits - 1);
  switch (random.weighted({42, 24, 10, 8, 8, 4, 4})) {
  case 0:
    return powerOfTwo(63) - 1;
  case 1:
    return -powerOfTwo(63);
  case 2:
    return powerOfTwo(31) - powerOfTwo(63);
  case 3:
    return powerOfTwo(31) - 1;
  case 4:
    return powerOfTwo(32) - 1;
  case 5:
    return powerOfTwo(64) - 1;
  default:
    return 0;
  }
}

std::string Writer::expression(unsigned depth) {
  if (depth == 0)
    return fill("[$x|$x|$x|$x|$i|$i|$K|$N|$G]");
  return fill("[($a + $b)|($a + $b)|($a - $b)|($b - $a)|($a * $b)|($a * $K)|(-($a))|($a + $b - $A)|"
              "($a / $D)|($a % $D)|($a [/|%] $b)|($a * $b [+|-] $A)]",
              {{'a', expression(depth - 1)}, {'b', expression(random.below(depth))}});
}

std::string Writer::condition(unsigned depth) {
  if (depth == 0)
    return fill("[$x $R $A|$x $R $y|$x $R $G|$E $R $A|$x $R 0|$x % 2 [=|!=] [0|0|1|-1]|"
                "$i % $K $R [0|1]|$i $R $m|[$i $R $m|$m $R $i|0 <= $x < $G|true|false]]",
                {{'m', constant(innermost().at(random.between(0, innermost().turns)))}});
  return fill("[($a and $b)|($a or $b)|($a and $b)|($a or $b)|(not ($a))|($a -> $b)|($a <-> $b)|"
              "[($y != 0 and $x / $y $R $A)|($y = 0 or $x % $y $R $A)]]",
              {{'a', condition(depth - 1)}, {'b', condition(random.below(depth))}});
}

} // namespace imp::difftest
