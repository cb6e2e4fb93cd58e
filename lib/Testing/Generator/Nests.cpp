// Whole nests in which the range analysis learns much, from constants set before the inner loop.
#include "Writer.h"

#include <bit>

namespace imp::difftest {

std::string Writer::knownNest() {
  Counter outer{variable("i", 0), 0, 1, random.between(2, 4)};
  counters.push_back(outer);
  size_t kind = random.weighted({25, 30, 45});
  std::string inner = kind == 0 ? lateBounds() : kind == 1 ? digitLoop() : halfWordLoop();
  counters.pop_back();
  return fill("$i := 0; while $i < $count do $body; $i := $i + 1 od",
              {{"i", outer.name}, {"count", constant(outer.iterations)}, {"body", inner}});
}

/// A value that goes from one iteration to the next, from operands whose bounds are found last.
std::string Writer::lateBounds() {
  long divisor = random.oneOf({3, 1000, 1 << 20});
  long bits = 31 + std::bit_width(static_cast<unsigned long>(divisor)) / 2 + random.between(-1, 1);
  Slots slots{{"a", variable("a", 0)},
              {"b", variable("b", 0)},
              {"c", variable("c", 0)},
              {"j", variable("i", 0)},
              {"by", numeral(divisor)},
              {"factor", numeral(divisor - random.between(0, 1))},
              {"bound", numeral(powerOfTwo(bits) + random.between(-1, 1))}};
  return fill("$a := 1; $b := 2; $c := 0; $j := 0; while $j < 9 do $x := $x + {$c * $factor|"
              "$c * $factor|$c * $c|($c + $c)} % 1009; $c := {($a * $b + $b * $a)|"
              "($a * $a - $b * $b)|($a * $b + $a)|$a * $b} {/|/|%} $by; "
              "$a := ($a * 48271 + 5) % $bound; $b := ($b * 69621 + 3) % $bound; $j := $j + 1 od",
              slots);
}

/// A loop of few iterations, in which a value grows to about the end of a range.
std::string Writer::digitLoop() {
  long base = random.oneOf({2, 2, 3, 10, 10, 16});
  long factor = random.oneOf({base, base, 2L, 10L, 1000L});
  Integer end = random.percent(75) ? powerOfTwo(63) : powerOfTwo(32);
  Integer start = base;
  for (Integer grown = factor; grown * factor < end; grown *= factor)
    start *= base;
  start = random.oneOf({Integer(start / base), start, Integer(start * base)}) - random.below(2);
  Slots slots{{"rest", variable("a", 0)},
              {"result", variable("b", 0)},
              {"base", numeral(base)},
              {"factor", numeral(factor)},
              {"start", constant(start)}};
  return fill("$rest := $start {|- $i|* (1 - $i % 2)|* (1 - $i % 2)}; $result := {0|1|-1}; "
              "while $rest {>|>|!=} 0 do {$result := $result * $factor + $rest % $base|"
              "$result := $result * $factor - $rest % $base|$result := $result * $factor|"
              "if $rest % 2 = 1 then $y := $y + $result / 3 fi; $result := $result * $factor}; "
              "$rest := $rest / $base od; $x := $x + {$result|($result * $factor)} {/|%} 7",
              slots);
}

/// A long sum whose terms or total are about as large as 32 bits hold.
std::string Writer::halfWordLoop() {
  long count = random.between(66, 140) * options.maxIterations / 3000;
  // Each term, with the first counter that takes it past 31 bits.
  using Product = std::pair<const char *, long>;
  auto [term, edge] = random.oneOf<Product>({{"$j * $j", 46341},
                                             {"$j * $j + $last * $last", 32768},
                                             {"$j * $j * $j", 1291},
                                             {"(-$j * $j)", 46341},
                                             {"2 * $j * $j + $j", 32768}});
  long last = random.percent(70) ? edge + random.oneOf({-1L, 0L, count / 2, count / 2})
                                 : random.oneOf({count, 511L, 4095L, 16383L, 32767L, 65535L});
  Slots slots{{"j", variable("i", 0)},
              {"sum", variable("s", random.percent(60) ? Integer(0) : Integer(limit() - count))},
              {"temp", variable("b", 0)},
              {"first", constant(last - count)},
              {"last", constant(last)},
              {"share", numeral(powerOfTwo(31) / (count + 1) + random.between(-3, 1))}};
  slots["term"] = fill(term, slots);
  slots["earlyTerm"] = fill(term, {{"j", numeral(last - count + 9)}, {"last", slots["last"]}});
  return fill("$j := $first; while $j <= $last do {if $term $relation() $earlyTerm + $j % 37 then "
              "$sum := $sum + 1 fi|$sum := $sum {+|-} ($term) % 37|"
              "if $term - $j % 37 $relation() $earlyTerm then $sum := $sum - 1 fi|$sum := $sum "
              "{+|-} ($share + $j % 37 / 16)|$temp := $term; "
              "$sum := $sum + $temp % 101 - $temp / 100000|if ($term) % 41 < 20 then "
              "$sum := $sum + $j else $sum := $sum - $j / 50; $temp := $term fi}; $j := $j + 1 od",
              slots);
}

} // namespace imp::difftest
