// The shapes of statements. Each aims at one thing that compiled code does, with values on both
// sides of the condition under which it does it.
#include "Writer.h"

namespace imp::difftest {

std::string Writer::program() {
  statementsLeft = random.between(2, 6);
  loopsLeft = features.loops ? random.oneOf({1, 1, 1, 1, 1, 2, 2, 2, 3, 5}) : 0;
  if (features.large && random.below(150) == 0)
    return largeProgram();
  if (loopsLeft == 0 || random.percent(5))
    return fill("$S; $S; $S[|; $S; $S]");
  std::string text = random.percent(15) ? statement() + "; " : "";
  text += loop();
  if (loopsLeft > 0 && random.percent(30))
    text += "; " + loop();
  return random.percent(25) ? text + "; " + statement() : text;
}

std::string Writer::statement() {
  if (--statementsLeft < 0)
    return update();
  unsigned stops = counters.size() > 1 ? 4 : 1;
  switch (random.weighted(
      {22, 13, 14, 12, 20, 5, stops, features.io ? 5U : 0U, mayNest() ? 14U : 0U})) {
  case 0:
    return update();
  case 1:
    return random.percent(25) ? remainder() : division();
  case 2:
    return crossing();
  case 3:
    return branch();
  case 4:
    return probe();
  case 5:
    return reduction();
  case 6:
    return lateFailure();
  case 7:
    return inputOutput();
  default:
    return loop();
  }
}

/// Updates in place, fused ones, and those whose target is also an operand or a copy's source.
std::string Writer::update() {
  if (features.sugar && random.percent(12))
    return fill("[$x, $y := $y, $x|$x, $y := $y, $x [+|-] $y|$x, $y := $E, $E|$x, $y := $E, $x|"
                "$x, $y, $z := $y, $z, $x [+ $A|* $K|]]");
  return fill("[$x := $E|$x := $E|$x := $x [+|-] $A|$x := $x [+|-] $E|$x := $x * [$K|$N|$i|$y]|"
              "$x := $x [+|-] [$x|$y|$y] * [$y|$z|$i|$N]|$x := $y [-|+] $x|$x := $y * $A [+|-] $x|"
              "$x := ($x + $K * $y) * [$x|$z] [% $M|]|$x := -[$x|$y]|$x := $x * $K + $A|"
              "$x := $y; $y := $y [+|-|*] $A|$z := $x; $x := $y; $y := $z [+ $x|]|"
              "[$x := $x|$x := $x [+|-] $x|skip|$x := $y * $y [+|-] $z * $z|$x := $y * $z * $A]]");
}

std::string Writer::division() {
  if (random.percent(20)) {
    // The one quotient of two words that is no word, and its neighbours. A variable that holds
    // such a dividend keeps its loop off the word path, so it is also computed on the spot.
    Slots slots{{'d', variable("d", random.oneOf({-1, -1, -1, 1, -2}))}};
    std::string step = walker(-powerOfTwo(63), slots);
    slots['s'] = step;
    slots['m'] = fill("[(-4611686018427387904 + $i % 2) * 2|(-9223372036854775807 - $i % 2)|"
                      "-9223372036854775808]");
    return fill("[$x := $w [/|%] $d; $s|$x := $x % 7 + $m [/|%] [$d|$d|-1]|$x := $m [/|%] $d]",
                slots);
  }
  int sign = random.oneOf({1, 1, 1, -1});
  return fill("[$x := $x + [$y|$E|$i] [/|%] [$D|$d]|$x := $y [/|%] [$D|$d|$z]; $y := $y + $A|"
              "$x := ($x * [$x|$y|$G] [+ $A|- $A|]) [%|%|/] [$M|$d]|"
              "$x := ($y * $z [+ $x|+ $i|]) [%|/] [$D|$d]|$x := $x + $G [/|%] ($i [+|-] $K)|"
              "$x := $y / $d; $z := $z + $y % $d; $y := $y [+|-] $A|"
              "$x := $x + ($i - $K) [/|%] $D|$x := ($x * 31 + $y) % $M]",
              {{'d', variable("d", sign * divisor())}});
}

/// Remainders that are spelled out, and those of a sum that is seldom twice the divisor.
std::string Writer::remainder() {
  Slots slots{{'q', variable("b", 0)}, {'a', variable("a", abs(value()))}};
  slots['d'] = fill("[$D|$D|$z]");
  slots['m'] = fill("$M");
  return fill("[$x := $y - [$y / $d * $d|$d * ($y / $d)|$y / $d * $z|$x / $d * $d]|"
              "$q := $y / $d; [||$y := $y - $d; |$y := $E; |$z := $A; |if $C then $q := $A fi; ]"
              "$x := $y - [$q * $d|$d * $q]|"
              "$a := ($a + [1|$K|$i % 8|$m]) % $m; $x := $x + $a|"
              "$x := ($a + $q) % $m; $a := $q; $q := $x]",
              slots);
}

/// Takes a value out of a word and, as a rule, back again.
std::string Writer::crossing() {
  if (random.percent(25)) {
    Slots slots;
    std::string step = walker(limit(), slots);
    return step + fill("[|; $x := $w|; $x := $x + $w % $M|; $x := $w - $x|; $x := -$w]", slots);
  }
  return fill("[$x := $x * $g; $S; $x := $x / $g|$x := $x + $g; $S; $x := $x - $g|"
              "$x := $x * [$K|$g] + $A; if $x > $h or $x < -($h) then $x := $x [%|/] $M fi|"
              "if $i % [2|3|5] = 0 then $x := $g [+|-|*] $i else $x := [$i|$x % $M] fi; "
              "$y := $y + $x [% $M|]|$y := $x * $g [+ $i|]; $x := $y % $M; $y := [$i|$y / $g]|"
              "$x := $g - $x|$x := ($x + $g) - ($g - $i)|$y := $x * $x; $x := $y % $M + $i]",
              {{'g', constant(random.edge())}, {'h', constant(abs(limit()))}});
}

std::string Writer::branch() {
  return fill("[if $C then $S fi|if $C then $S else $S fi|if $C then $x := $E else $x := $E fi|"
              "if $x $R $y then $x := $y fi|if $C then $x := $x + [1|$A] fi|"
              "[if $x < 0 then $x := -$x fi|if $y != 0 then $x := $x + $A [/|%] $y fi]|"
              "if $x % 2 [=|!=] [0|1] then $x := $x / 2 else $x := 3 * $x + 1 fi|"
              "if $C then $S elif $C then $S [else $S|] fi]");
}

/// Gives slot `w` a variable that passes `centre` on some turn, and returns its step.
std::string Writer::walker(const Integer &centre, Slots &slots) {
  long step = random.oneOf({1, 1, 1, -1, -1, -1, 2, -3});
  long before = random.between(0, std::max(0L, innermost().turns - 1));
  slots['w'] = variable("w", centre - step * before);
  return fill(step < 0 ? "$w := $w - " : "$w := $w + ", slots) + numeral(std::abs(step));
}

/// Uses `term` so that at `extreme` the result is just inside or just outside some range.
std::string Writer::reach(const std::string &term, const Integer &extreme) {
  Integer target = limit();
  target += random.between(-1, 1);
  Integer factor = extreme == 0 ? target : Integer(target / extreme);
  factor += random.between(0, 1);
  Slots slots{{'t', term},
              {'a', numeral(target - extreme)},
              {'b', numeral(target + extreme)},
              {'c', numeral(extreme - target)},
              {'f', numeral(factor)},
              {'e', numeral(extreme + random.between(-1, 1))}};
  slots['r'] = fill("[$t + $a|$t + $a|$b - $t|$t - $c|$t * $f|$t * $f|$t - $e|-($t + $a)]", slots);
  return fill("[$x := $r; $y := $y + $x % 1009|$y := $y + ($r) [/|%] [$M|$D]|$x := $r|"
              "if $r $R [0|$G] then $y := $y + 1 fi|$y := $y + ($r) % 1009|"
              "[$y := $y + $A [/|%] ($t - $e)|$y := $y + ($r) / [2|3|1000]]]",
              slots);
}

/// Tempts the range analysis: a term that a counter, a remainder or a guard bounds.
std::string Writer::probe() {
  const Counter counter = counters[counters.size() - 1 - random.below(counters.size()) / 2];
  Slots slots{{'i', counter.name}};
  switch (random.weighted({20, 8, 14, 24, 34})) {
  case 0:
    return reach(counter.name, counter.at(random.oneOf({0L, counter.turns - 1, counter.turns})));
  case 1: {
    Integer last = counter.at(counter.turns - 1);
    if (random.percent(50))
      return reach(fill("($i * $i)", slots), last * last);
    return reach(fill("($i / 3)", slots), last / 3);
  }
  case 2: {
    long modulus = random.oneOf({2, 3, 4, 5, 8, -2, -3, -4});
    slots['m'] = numeral(modulus);
    std::string term = fill("([$i|$i|$x|(-$i)|($x - $i)] % $m)", slots);
    return reach(term, (std::abs(modulus) - 1) * random.oneOf({1, 1, -1}));
  }
  case 3: {
    // A term that changes sign, under an operator whose code depends on the sign.
    slots['t'] =
        fill("($m - $i)", {{'i', counter.name},
                           {'m', constant(counter.at(random.between(0, counter.turns / 2)))}});
    slots['r'] =
        fill("([$t % $K|$t % $K|$t % $D|$t / $D|$t * $N|-$t % $K|$t % $K - $i % $K])", slots);
    slots['s'] = variable("s", 0);
    return fill("[$s := $s + $r [/|%] $K|$s := $s + $r [/|%] $K|$s := $s + $K [/|%] (2 * $r + 1)|"
                "if $r [<|>=] 0 then $s := $s + $r / 2 fi]",
                slots);
  }
  default:
    Integer bound = random.percent(35) ? limit() : value();
    std::string step = walker(bound, slots);
    slots['b'] = constant(bound);
    slots['q'] = constant(bound * bound);
    slots['c'] = fill("[$w $R $b|$w $R $b|$b $R $w|$w [<=|>=] $b and $w != $b|$w * $w $R $q|"
                      "$w [+|-] 1 $R $b|$w $R $b and $w % 2 [=|!=] [0|1]]",
                      slots);
    slots['p'] = reach(slots['w'], bound + random.between(-1, 1));
    slots['s'] = step;
    return fill("if [$c|$c|$c|not ($c)|($c) [and|or|->] $C|$C [and|or] ($c)] then "
                "[$p|$p|$p|$s; $p|$z := $z + 1 else $p] fi; $s",
                slots);
  }
}

std::string Writer::lateFailure() {
  long turn = innermost().turns - random.between(0, 1 + innermost().turns / 3);
  Slots slots{{'l', constant(innermost().at(turn))}};
  if (meaning.strict && features.inputs && random.percent(50))
    return fill("[if $i = $l then $x := $x + unset fi|if $i != $l or unset > 0 then skip fi|"
                "if $i = $l then late := $i fi|if $i != $l then late := $i fi; $x := late]",
                slots);
  if (features.tests && random.percent(65))
    return fill(
        "[?($i != $l)|assert $i != $l|if $i = $l then abort fi|assert $i != $l or $C|?($C)]",
        slots);
  return fill("[$x := $x + $A [/|%] ($i - $l)|if $A / ($l - $i) $R $A then $S fi|"
              "$x := 0 * ($A / ($i - $l))]",
              slots);
}

std::string Writer::inputOutput() {
  return fill("[print $x|print $E|print $i, \" \", $E|if $C then print \"at \", $i, \"\\n\" fi|"
              "print $x; $x := $x * $K + $G|read $x|$x := $x [+|-|*] read()|"
              "$x := read() - read() * $A|if $C [and|or] read() $R $A then $S fi]");
}

/// A statement that a closed form can follow.
std::string Writer::summable() {
  if (random.percent(25))
    return fill(features.sugar && random.percent(30)
                    ? "[$x, $y := $y, $x + $y|$x, $y := $x + $y, $y + $P|$x, $y := $y, $x]"
                    : "[$x := $K * $x [+ $N|+ $i|]|$x := $x * [$i|($i + $K)|(2 * $i + 1)|$N]|"
                      "$z := $x + $y; $x := $y; $y := $z|$x := $N * $x + $N * $y|$x := $N - $x]");
  return fill("[$x := $x [+|+|-] $P|$x := $x + $P|$x := $x + $y; $y := $y + [$N|$P]|$x := $P|"
              "$z := $P; $x := $x + $z [* $z|* $i|]|$x := $x [+|-] $y [* $i|]|$x := $y|"
              "$x := $x + $G [/|%] [$D|$N]]");
}

/// A sum with no closed form, whose bound over all turns lies near the end of a word.
std::string Writer::reduction() {
  Integer target = limit();
  long count = std::max(1L, innermost().turns + random.between(-2, 1));
  Integer share = target / count;
  Slots slots{{'s', variable("s", random.percent(70) ? Integer(0) : Integer(target - count))},
              {'c', constant(share)},
              {'h', constant(share / count * random.between(1, 3))}};
  return fill(
      "[$s := $s [+|+|-] [$i % $K|$i * $i % $M|$c + $i % 2|$i * $h + $i % 2|$x * $y + $i / 2|"
      "$i / $K|($i * $x) % $M]|if [$C|$i * $i + $x * $x $R $y * $y] then "
      "$s := $s + [1|$i|$c] fi]",
      slots);
}

/// An inner loop whose sum fits a word on its first runs, and not on a later one.
std::string Writer::nestedSum() {
  long count = random.between(3, 40);
  Integer start = powerOfTwo(63) - 1 - count * random.between(1, 1 + innermost().turns);
  return fill("$j := 0; while $j < $n do $s := $s + [$j * $j % 7|($j + $x) % 2 + 2|$j * $j / $n]; "
              "$j := $j + 1 od",
              {{'j', variable("i", 0)}, {'n', numeral(count)}, {'s', variable("s", start)}});
}

/// Leaves the words on some turns, and is back among them by a later head of the loop.
std::string Writer::excursion() {
  Slots slots{{'a', variable("a", random.between(-3, 9))},
              {'b', variable("b", 0)},
              {'g', constant(random.ofBits(random.between(20, 63)))},
              {'h', constant(powerOfTwo(random.between(61, 62)) + random.between(-1, 1))}};
  slots['u'] = fill("$b := [$b + $a % 1009|($b * 3 + $a) % 1009|$a % $K - $b]", slots);
  return fill("[$b := $b + 1; $a := $h * ($i % [3|5|7]) [+|-] $b; $u; $a := $a [% $g|/ $h]|"
              "$a := $a * $g + $i; $u; if $a / $h > $K or $a / $h < -9 then $a := $a % 7 fi|"
              "if $i % [2|3|4] = 0 then $a := $a [+|-] $h [+|-] $h [+|-] $h else $a := $b fi; $u|"
              "$b := $b + 1; $a := -($h) - $h * ($i % 3) + $N; $u|"
              "if $b % 2 = 0 then $a := $a [/ 2|- 1] else $a := [$a * $K|$a + $h] fi; $b := $b + 1;"
              " if $i % 8 = 0 then $u; $a := $h fi]",
              slots);
}

/// Divides where no sign is in doubt, which compiled code does by multiplying.
std::string Writer::naturals() {
  Slots slots{{'a', variable("a", random.ofBits(random.oneOf({8, 30, 31, 31})))},
              {'b', variable("b", 0)},
              {'d', variable("d", random.percent(60) ? Integer(random.between(1, 12))
                                                     : random.ofBits(random.between(4, 31)))},
              {'g', numeral(random.ofBits(random.oneOf({2, 20, 31, 32})))}};
  if (random.percent(25))
    return fill("$b := ($b + [$a % $m|$a % $m|$K|$a % ($m + 2)]) % $m; $a := ($a + [$b|$K]) % $m",
                {{'a', slots['a']}, {'b', slots['b']}, {'m', fill("[$d|$g|$K]", slots)}});
  slots['n'] = fill("[$a|($a * $g)|($a * $a)|($a * $d)|($a * $g * 2 + $d)]", slots);
  return fill("[$b := $b + $n [/|%] [$d|$d|$M]|$b := ($b + $n [/|%] $d) % 1000003|"
              "if $n % $d = 0 then $b := $b + 1 fi]; $a := ($a * 48271 + 1) % [2147483647|$d|$M]",
              slots);
}

/// More than fits one region of compiled code.
std::string Writer::largeProgram() {
  loopsLeft = std::min(loopsLeft, 2);
  std::string text;
  switch (random.below(3)) {
  case 0:
    for (long count = random.between(40, 160); count > 0; --count) {
      statementsLeft = 1;
      text +=
          random.percent(8) ? fill("$S; ") : fill("$x := [$x + $A|$y - $x|($x * $y + $A) % $M]; ");
    }
    text += "skip";
    break;
  case 1:
    text = fill("$x := $A");
    for (long count = random.between(150, 500); count > 0; --count)
      text += fill(" [+|-] [$A|$A|$A|$x * $K]");
    break;
  default:
    text = fill("if $C then $S");
    for (long arm = random.between(40, 140); arm > 0; --arm)
      text += fill(" elif $x % 150 = $n then $y := $y + $A", {{'n', numeral(arm)}});
    text += fill(" else $S fi");
  }
  if (!features.loops || random.percent(40))
    return text;
  return fill("$n := 0; while $n < [2|5|20] do $b; $n := $n + 1 od",
              {{'n', variable("i", 0)}, {'b', text}});
}

} // namespace imp::difftest
