// Arrays: their elements one at a time, as wholes, and in loops that run to either end or past it.
#include "Writer.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::difftest {

void Writer::chooseArrays() {
  length = random.pick<long>(
      {{30, random.between(1, 6)}, {40, random.between(7, 40)}, {30, random.between(64, 150)}});
  length = std::min<long>(length, options.maxIterations);
  rows = random.between(1, 5);
  columns = random.oneOf({random.between(1, 4), random.between(1, 4), random.between(5, 40)});
  // Elements are kept in fewer bytes where their range allows.
  if (random.percent(22)) {
    Integer size = powerOfTwo(random.oneOf({7, 7, 15, 31, 31}));
    elementLimit = random.oneOf<Integer>({size - 1, size, size, -size, -size - 1});
  }
  auto drawKind = [this] {
    return random.pick<Shape>({{55, {.rank = 1}},
                               {18, {.rank = 1, .isTotal = true}},
                               {12, {.rank = 2}},
                               {3, {.rank = 3}},
                               {8, {.isTruth = true, .rank = 1}},
                               {2, {.isTruth = true, .rank = 2}},
                               {2, {.isTruth = true, .rank = 1, .isTotal = true}}});
  };
  Shape shape = drawKind();
  freshVariable(shape);
  freshVariable(shape);
  if (random.percent(30))
    freshVariable(drawKind());
}

std::vector<long> Writer::lengthsOf(Shape shape) const {
  return shape.rank == 1 ? std::vector{length}
                         : ArrayRef<long>({2, rows, columns}).take_back(shape.rank).vec();
}

std::string Writer::creation(Shape shape) {
  std::string text = shape.isTruth ? "new bool" : "new int";
  for (long size : lengthsOf(shape))
    text += "[" +
            constant(random.below(150) == 0 ? random.oneOf({0L, -1L, size - 1, 1L << 32}) : size) +
            "]";
  return text;
}

std::string Writer::list(Shape shape, ArrayRef<long> lengths) {
  std::vector<std::string> items(lengths.front());
  for (std::string &item : items)
    item = lengths.size() > 1 ? list(shape, lengths.drop_front())
           : shape.isTruth    ? fill("{true|false|$x < $y}")
           : elementLimit     ? numeral(*elementLimit / random.oneOf({1, 2, 100}))
                              : fill("{$value()|$small()|$x|$i}");
  return "[" + llvm::join(items, ", ") + "]";
}

/// Gives a truth variable or an array its first value, as an input or by the statements returned.
std::string Writer::firstValue(const Named &variable) {
  const Shape shape = variable.shape;
  const std::vector<long> lengths = lengthsOf(shape);
  Slots slots{{"a", variable.name}, {"n", freshName("n")}};
  if (features.inputs && random.percent(elementLimit && shape.isArray() ? 10 : 65)) {
    // All narrow, or all but a few.
    const unsigned bits = random.oneOf({4, 4, 12, 20, 31});
    const unsigned anyPercent = random.oneOf({0, 0, 0, 3, 50});
    const bool isSigned = random.percent(40);
    inputs[variable.name] = drawInput(random, shape, lengths, [&] {
      Integer drawn =
          random.percent(anyPercent) ? random.edge() : Integer(random.below(uint64_t{1} << bits));
      return restrictValue(clamp(isSigned && random.percent(50) ? Integer(-drawn) : drawn, meaning),
                           options);
    });
    // Taking its length makes it sized.
    return shape.isArray() && !shape.isTotal ? fill("$n := len($a); ", slots) : "";
  }
  if (!shape.isArray())
    return fill("$a := {true|false}; ", slots);
  if (shape.isTotal)
    return "";
  slots["value"] = shape.rank == 1 && length <= 8 ? list(shape, lengths) : creation(shape);
  return fill("$a := $value; ", slots);
}

/// Nearly always one that is in range.
std::string Writer::index(Shape shape, long length) {
  Slots slots{{"n", numeral(length)},
              {"fixed", constant(random.oneOf({0L, length - 1, random.between(0, length - 1)}))}};
  if (shape.isTotal)
    return oneOf(
        {"$fixed", "$i", "$i", "-$i", "$i * {2|1000|$value()}", "$x", "$atom() % $n", "$value()"},
        slots);
  if (random.percent(3))
    return oneOf({"$n", "-1", "$x", "$i", "$value()"}, slots);
  const Counter &counter = innermost();
  auto isInRange = [&](long turn) { return counter.at(turn) >= 0 && counter.at(turn) < length; };
  if (counters.size() > 1 && isInRange(0) && isInRange(counter.iterations - 1) &&
      random.percent(60))
    return counter.name;
  return oneOf({"$fixed", "$fixed", "($atom() % $n + $n) % $n", "($i % $n + $n) % $n"}, slots);
}

std::string Writer::element(const Named &array) {
  std::string text = array.name;
  for (long size : lengthsOf(array.shape))
    text += "[" + index(array.shape, size) + "]";
  return text;
}

/// A value for an element.
std::string Writer::stored(Shape shape) {
  if (shape.isTruth || !elementLimit)
    return valueOf({.isTruth = shape.isTruth});
  return oneOf({"$limit", "$limit", "$limit $back ($i % 2) * ($i % 2)", "$small",
                "$x % ($size + 1)", "($limit $back $i % 2 * 0) % ($size + 1)",
                "$limit / 2 + $limit / 2 + $limit % 2"},
               {{"limit", numeral(*elementLimit)},
                {"size", numeral(abs(*elementLimit))},
                {"back", *elementLimit > 0 ? "-" : "+"},
                {"small", numeral(random.between(0, 9))}});
}

/// There must be an array in scope.
std::string Writer::arrayStatement() {
  const Named array = *pick([](const Named &it) { return it.shape.isArray(); });
  const Named other = *pick(array.shape);
  Slots slots{{"a", array.name}, {"b", other.name}};
  if (random.percent(25)) {
    if (random.percent(60))
      return array.name + " := " + valueOf(array.shape);
    return oneOf({features.sugar && array.name != other.name ? "$a, $b := $b, $a" : "$a := $b",
                  "if $a = $b then $x := $x + 1 fi",
                  features.io ? "print($x, $a, $atom())" : "skip"},
                 slots);
  }
  slots["t"] = element(array);
  slots["new"] = stored(array.shape);
  if (random.percent(45))
    return fill("$t := $new", slots);
  slots["u"] = element(other);
  if (features.sugar && random.percent(45))
    return oneOf({"$t, $u := $u, $t", "$t, $u := $new, $t", "$x, $t := $atom(), $new"}, slots);
  if (array.shape.isTruth)
    return oneOf({"$t := not $u", "if $t then $x := $x + $i fi"}, slots);
  return oneOf({elementLimit ? "$t := {$u|$u|-$u}" : "$t := $t {+|-|*} {$u|$atom()}",
                "$x := $x + $t {+|*} $u"},
               slots);
}

/// The body of a loop. $t and $u are elements of the array, and $v of one like it.
std::string Writer::kernel(const Named &array, Slots slots) {
  if (array.shape.isTruth)
    return oneOf({"$t := $condition()", "$t := $i % 3 = 0", "$t := not $v",
                  "$t := $u {and|or|!=} $v", "if $t then $x := $x + $i fi"},
                 slots);
  if (!elementLimit && llvm::any_of(counters, [](const Counter &it) { return it.multiplies; }))
    return fill("$t := $t * {$t|$t|$v|65537 * 65537} + {$i|3}", slots);
  if (random.percent(28))
    return oneOf({"$x := $x + $t", "$x := $x + $t * {$t|$v|$i}", "$x := $x + $t * {$t|$v}",
                  "$x := $x + $t * $t * $t", "if $t {<|>} $x then $x := $t fi",
                  "if $t $relation() $v then $x := $x + {1|$u} fi",
                  "$x := ($x * 31 + $u) % $modulus()"},
                 slots);
  slots["new"] = stored(array.shape);
  if (elementLimit)
    return oneOf(
        {"$t := $new", "$t := $new", "$t := {$u|$v|-$v}", "if $condition() then $t := $new fi"},
        slots);
  // A store that outgrows 32 bits or a word in mid-loop.
  const Counter &counter = innermost();
  Integer edge =
      random.oneOf<Integer>({powerOfTwo(31), -powerOfTwo(31), powerOfTwo(32), limit(), limit()});
  slots["near"] = constant(edge - counter.at(random.between(0, counter.iterations)));
  slots["factor"] = constant(random.oneOf({3L, 1000L, 65537L, 2147483647L}));
  return oneOf({"$t := $new", "$t := $t {+|-|*} $v", "$t := $t * $factor + {$v|$i|1}",
                "$t := $t * $t + {$i|$v|2}", "$t := $t * {$t|$v} + {$i|3}", "$t := $u {+|-} $v",
                "$t := $v * $factor + $i", "$t := $near + $i", "$t := $near + {$i|$v}",
                "$t := ($t * $factor + $i) % $modulus()",
                "if {$condition()|$u > $v} then $t := $u + $atom() fi",
                features.sugar ? "$t, $u := $u, $t" : "$x := $t; $t := $u; $u := $x"},
               slots);
}

/// A nest with a loop for each of `lengths`. `places` are the kernel's elements so far.
std::string Writer::sweep(const Named &array, ArrayRef<long> lengths, Slots places) {
  if (lengths.empty()) {
    std::string text = kernel(array, places);
    if (random.percent(30))
      text += "; " + kernel(array, places);
    return random.percent(15) ? text + "; " + statement() : text;
  }
  const long size = lengths.front();
  const bool hasMargin = size > 2 && random.percent(30);
  const bool halves = !hasMargin && random.percent(12);
  long low = hasMargin;
  long high = (halves ? size / 2 : size) - 1 - low;
  const bool isWhole = high == size - 1;
  if (random.percent(array.shape.rank > 1 ? 8 : 22))
    random.percent(35) ? --low : ++high;
  const Integer offset = array.shape.isTotal && random.percent(35)
                             ? random.oneOf<Integer>({-size / 2, 1000, 5000, limit() - size / 2})
                             : 0;
  const long step = random.oneOf({1, 1, 1, 1, 1, 2, 3});
  const bool ascends = random.percent(meaning.naturals ? 97 : 72);
  Counter counter{.first = offset + (ascends ? low : high),
                  .step = ascends ? step : -step,
                  .iterations = high < low ? 0 : (high - low) / step + 1};
  counter.name = variable("i", counter.first);
  Slots slots{{"i", counter.name}, {"top", constant(size - 1)}, {"a", array.name}};
  for (auto &[slot, place] : places) {
    StringRef pattern = halves      ? "[{2 * $i|2 * $i + 1|$i + $i|$i|$top - 2 * $i}]"
                        : hasMargin ? "[{$i|$i + 1|$i - 1|$top - $i}]"
                                    : "[{$i|$i|$i|$i|$top - $i}]";
    place += fill(slot == "t" && random.percent(60) ? "[$i]" : pattern, slots);
  }
  std::string last = constant(offset + (ascends ? high : low));
  if (array.shape.rank == 1 && !array.shape.isTotal && isWhole && ascends && random.percent(40))
    last = fill(high == size ? "len($a)" : "len($a) - 1", slots);
  return countingLoop(counter, last, [&] { return sweep(array, lengths.drop_front(), places); });
}

/// Rounds of a few sweeps, so that what one stores is what the next assumes.
std::string Writer::arrayLoops() {
  std::optional<Named> array = pick([](const Named &it) { return it.shape.isArray(); });
  if (!array || repetitions() * length > 2L * options.maxIterations)
    return countedLoop(Body::Any);
  auto sweeps = [&] {
    std::string text;
    for (int count = array->shape.rank > 1 ? 1 : random.oneOf({1, 1, 2}); count > 0; --count) {
      Slots places{{"t", array->name}, {"u", array->name}, {"v", pick(array->shape)->name}};
      text += sweep(*array, lengthsOf(array->shape), places) + (count > 1 ? "; " : "");
      if (random.percent(30))
        array = pick(array->shape);
    }
    return text;
  };
  if (random.percent(55))
    return sweeps();
  Counter round{.name = variable("i", 0),
                .first = 0,
                .step = 1,
                .iterations = random.between(3, 6),
                .multiplies = random.percent(50)};
  return countingLoop(round, constant(round.iterations - 1), sweeps);
}

} // namespace imp::difftest
