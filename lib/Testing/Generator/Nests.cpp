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
  return fill("$i := 0; while $i < $n do $b; $i := $i + 1 od",
              {{'i', outer.name}, {'n', constant(outer.turns)}, {'b', inner}});
}

/// A value that goes from one turn to the next, from operands whose bounds are found last.
std::string Writer::lateBounds() {
  long divisor = random.oneOf({3, 1000, 1 << 20});
  long bits = 31 + std::bit_width(static_cast<unsigned long>(divisor)) / 2 + random.between(-1, 1);
  Slots slots{{'a', variable("a", 0)},
              {'b', variable("b", 0)},
              {'c', variable("c", 0)},
              {'j', variable("i", 0)},
              {'d', numeral(divisor)},
              {'f', numeral(divisor - random.between(0, 1))},
              {'m', numeral(powerOfTwo(bits) + random.between(-1, 1))}};
  return fill("$a := 1; $b := 2; $c := 0; $j := 0; while $j < 9 do "
              "$x := $x + [$c * $f|$c * $f|$c * $c|($c + $c)] % 1009; "
              "$c := [($a * $b + $b * $a)|($a * $a - $b * $b)|($a * $b + $a)|$a * $b] [/|/|%] $d; "
              "$a := ($a * 48271 + 5) % $m; $b := ($b * 69621 + 3) % $m; $j := $j + 1 od",
              slots);
}

/// A loop of few turns, in which a value grows to about the end of a range.
std::string Writer::digitLoop() {
  long base = random.oneOf({2, 2, 3, 10, 10, 16});
  long factor = random.oneOf({base, base, 2L, 10L, 1000L});
  Integer end = random.percent(75) ? powerOfTwo(63) : powerOfTwo(32);
  Integer start = base;
  for (Integer grown = factor; grown * factor < end; grown *= factor)
    start *= base;
  start = random.oneOf({Integer(start / base), start, Integer(start * base)}) - random.below(2);
  Slots slots{{'a', variable("a", 0)},
              {'r', variable("b", 0)},
              {'b', numeral(base)},
              {'f', numeral(factor)},
              {'s', constant(start)}};
  return fill(
      "$a := $s [|- $i|* (1 - $i % 2)|* (1 - $i % 2)]; $r := [0|1|-1]; while $a [>|>|!=] 0 do "
      "[$r := $r * $f + $a % $b|$r := $r * $f - $a % $b|$r := $r * $f|"
      "if $a % 2 = 1 then $y := $y + $r / 3 fi; $r := $r * $f]; $a := $a / $b od; "
      "$x := $x + [$r|($r * $f)] [/|%] 7",
      slots);
}

/// A long sum whose terms or total are about as large as 32 bits hold.
std::string Writer::halfWordLoop() {
  long count = random.between(66, 140) * options.maxTurns / 3000;
  // Each term, with the first counter that takes it past 31 bits.
  using Term = std::pair<const char *, long>;
  auto [term, edge] = random.oneOf<Term>({{"$j * $j", 46341},
                                          {"$j * $j + $l * $l", 32768},
                                          {"$j * $j * $j", 1291},
                                          {"(-$j * $j)", 46341},
                                          {"2 * $j * $j + $j", 32768}});
  long last = random.percent(70) ? edge + random.oneOf({-1L, 0L, count / 2, count / 2})
                                 : random.oneOf({count, 511L, 4095L, 16383L, 32767L, 65535L});
  Slots slots{{'j', variable("i", 0)},
              {'s', variable("s", random.percent(60) ? Integer(0) : Integer(limit() - count))},
              {'t', variable("b", 0)},
              {'f', constant(last - count)},
              {'l', constant(last)},
              {'c', numeral(powerOfTwo(31) / (count + 1) + random.between(-3, 1))}};
  slots['e'] = fill(term, slots);
  slots['g'] = fill(term, {{'j', numeral(last - count + 9)}, {'l', slots['l']}});
  return fill("$j := $f; while $j <= $l do "
              "[if $e $R $g + $j % 37 then $s := $s + 1 fi|$s := $s [+|-] ($e) % 37|"
              "if $e - $j % 37 $R $g then $s := $s - 1 fi|"
              "$s := $s [+|-] ($c + $j % 37 / 16)|$t := $e; $s := $s + $t % 101 - $t / 100000|"
              "if ($e) % 41 < 20 then $s := $s + $j else $s := $s - $j / 50; $t := $e fi]; "
              "$j := $j + 1 od",
              slots);
}

} // namespace imp::difftest
