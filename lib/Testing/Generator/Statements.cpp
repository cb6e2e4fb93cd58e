// The shapes of statements. Each aims at one thing that compiled code does, with values on both
// sides of the condition under which it does it.
#include "Writer.h"

namespace imp::difftest {

std::string Writer::program() {
  if (isExtended)
    return extendedProgram();
  statementsLeft = random.between(2, 6);
  loopsLeft = features.loops ? random.oneOf({1, 1, 1, 1, 1, 2, 2, 2, 3, 5}) : 0;
  if (features.large && random.below(150) == 0)
    return largeProgram();
  if (loopsLeft == 0 || random.percent(5))
    return fill("$statement(); $statement(); $statement(){|; $statement(); $statement()}");
  std::string text = random.percent(15) ? statement() + "; " : "";
  text += loop();
  if (loopsLeft > 0 && random.percent(30))
    text += "; " + loop();
  return random.percent(25) ? text + "; " + statement() : text;
}

std::string Writer::statement() {
  if (--statementsLeft < 0)
    return isExtended && random.percent(40) ? simpleStatement() : update();
  if (isExtended && random.percent(55))
    return extendedStatement();
  return drawShape(
      {{22, &Writer::update},
       {13, [this](Writer &) { return random.percent(25) ? remainder() : division(); }},
       {14, &Writer::overflowAndReturn},
       {12, &Writer::branch},
       {20, &Writer::boundedTerm},
       {5, &Writer::reduction},
       {counters.size() > 1 ? 4 : 1, &Writer::lateFailure},
       {features.io ? 5 : 0, &Writer::inputOutput},
       {mayNest() ? 14 : 0, &Writer::loop},
       {checksSpecs ? 15 : 0, &Writer::assertion}});
}

/// Updates in place, fused ones, and those whose target is also an operand or a copy's source.
std::string Writer::update() {
  if (features.sugar && random.percent(12))
    return oneOf({"$x, $y := $y, $x", "$x, $y := $y, $x {+|-} $y", "$x, $y := $expr(), $expr()",
                  "$x, $y := $expr(), $x", "$x, $y, $z := $y, $z, $x {+ $atom()|* $positive()|}"});
  return oneOf({"$x := $expr()", "$x := $expr()", "$x := $x {+|-} $atom()",
                "$x := $x {+|-} $expr()", "$x := $x * {$positive()|$small()|$i|$y}",
                "$x := $x {+|-} {$x|$y|$y} * {$y|$z|$i|$small()}", "$x := $y {-|+} $x",
                "$x := $y * $atom() {+|-} $x",
                "$x := ($x + $positive() * $y) * {$x|$z} {% $modulus()|}", "$x := -{$x|$y}",
                "$x := $x * $positive() + $atom()", "$x := $y; $y := $y {+|-|*} $atom()",
                "$z := $x; $x := $y; $y := $z {+ $x|}",
                ("{$x := $x|$x := $x {+|-} $x|skip|$x := $y * $y {+|-} $z * $z|"
                 "$x := $y * $z * $atom()}")});
}

std::string Writer::division() {
  if (random.percent(20)) {
    // -2^63 / -1, which overflows, and its neighbours. A variable that holds -2^63 keeps its loop
    // off the word path, so some patterns compute the dividend in the expression.
    Slots slots{{"by", variable("d", random.oneOf({-1, -1, -1, 1, -2}))}};
    std::string step = passThrough(-powerOfTwo(63), slots);
    slots["step"] = step;
    slots["least"] = oneOf({"(-4611686018427387904 + $i % 2) * 2",
                            "(-9223372036854775807 - $i % 2)", "-9223372036854775808"});
    return oneOf({"$x := $moving {/|%} $by; $step", "$x := $x % 7 + $least {/|%} {$by|$by|-1}",
                  "$x := $least {/|%} $by"},
                 slots);
  }
  int sign = random.oneOf({1, 1, 1, -1});
  return oneOf({"$x := $x + {$y|$expr()|$i} {/|%} {$divisor()|$by}",
                "$x := $y {/|%} {$divisor()|$by|$z}; $y := $y + $atom()",
                "$x := ($x * {$x|$y|$value()} {+ $atom()|- $atom()|}) {%|%|/} {$modulus()|$by}",
                "$x := ($y * $z {+ $x|+ $i|}) {%|/} {$divisor()|$by}",
                "$x := $x + $value() {/|%} ($i {+|-} $positive())",
                "$x := $y / $by; $z := $z + $y % $by; $y := $y {+|-} $atom()",
                "$x := $x + ($i - $positive()) {/|%} $divisor()",
                "$x := ($x * 31 + $y) % $modulus()"},
               {{"by", variable("d", sign * divisor())}});
}

/// Remainders that are spelled out, and those of a sum that is seldom twice the divisor.
std::string Writer::remainder() {
  Slots slots{{"quotient", variable("b", 0)}, {"a", variable("a", abs(value()))}};
  slots["by"] = oneOf({"$divisor()", "$divisor()", "$z"});
  slots["mod"] = fill("$modulus()");
  return oneOf({"$x := $y - {$y / $by * $by|$by * ($y / $by)|$y / $by * $z|$x / $by * $by}",
                "$quotient := $y / $by; {||$y := $y - $by; |$y := $expr(); |$z := $atom(); |"
                "if $condition() then $quotient := $atom() fi; }$x := $y - "
                "{$quotient * $by|$by * $quotient}",
                "$a := ($a + {1|$positive()|$i % 8|$mod}) % $mod; $x := $x + $a",
                "$x := ($a + $quotient) % $mod; $a := $quotient; $quotient := $x"},
               slots);
}

/// Takes a value out of a word and, as a rule, back again.
std::string Writer::overflowAndReturn() {
  if (random.percent(25)) {
    Slots slots;
    std::string step = passThrough(limit(), slots);
    return step + oneOf({"", "; $x := $moving", "; $x := $x + $moving % $modulus()",
                         "; $x := $moving - $x", "; $x := -$moving"},
                        slots);
  }
  return oneOf(
      {"$x := $x * $edge; $statement(); $x := $x / $edge",
       "$x := $x + $edge; $statement(); $x := $x - $edge",
       ("$x := $x * {$positive()|$edge} + $atom(); if $x > $bound or $x < -($bound) then "
        "$x := $x {%|/} $modulus() fi"),
       ("if $i % {2|3|5} = 0 then $x := $edge {+|-|*} $i else $x := {$i|$x % $modulus()} fi; "
        "$y := $y + $x {% $modulus()|}"),
       "$y := $x * $edge {+ $i|}; $x := $y % $modulus(); $y := {$i|$y / $edge}", "$x := $edge - $x",
       "$x := ($x + $edge) - ($edge - $i)", "$y := $x * $x; $x := $y % $modulus() + $i"},
      {{"edge", constant(random.edge())}, {"bound", constant(abs(limit()))}});
}

std::string Writer::branch() {
  return oneOf({"if $condition() then $statement() fi",
                "if $condition() then $statement() else $statement() fi",
                "if $condition() then $x := $expr() else $x := $expr() fi",
                "if $x $relation() $y then $x := $y fi",
                "if $condition() then $x := $x + {1|$atom()} fi",
                "{if $x < 0 then $x := -$x fi|if $y != 0 then $x := $x + $atom() {/|%} $y fi}",
                "if $x % 2 {=|!=} {0|1} then $x := $x / 2 else $x := 3 * $x + 1 fi",
                ("if $condition() then $statement() elif $condition() then "
                 "$statement() {else $statement()|} fi")});
}

/// Gives the slot `moving` a variable that passes `centre` on some iteration, and returns its step.
std::string Writer::passThrough(const Integer &centre, Slots &slots) {
  long step = random.oneOf({1, 1, 1, -1, -1, -1, 2, -3});
  long before = random.between(0, std::max(0L, innermost().iterations - 1));
  slots["moving"] = variable("w", centre - step * before);
  return fill(step < 0 ? "$moving := $moving - " : "$moving := $moving + ", slots) +
         numeral(std::abs(step));
}

/// Uses `term` so that at `extreme` the result is just inside or just outside some range.
std::string Writer::pushToLimit(const std::string &term, const Integer &extreme) {
  Integer target = limit();
  target += random.between(-1, 1);
  Integer factor = extreme == 0 ? target : Integer(target / extreme);
  factor += random.between(0, 1);
  Slots slots{{"term", term},
              {"gap", numeral(target - extreme)},
              {"total", numeral(target + extreme)},
              {"negatedGap", numeral(extreme - target)},
              {"factor", numeral(factor)},
              {"extreme", numeral(extreme + random.between(-1, 1))}};
  slots["result"] =
      oneOf({"$term + $gap", "$term + $gap", "$total - $term", "$term - $negatedGap",
             "$term * $factor", "$term * $factor", "$term - $extreme", "-($term + $gap)"},
            slots);
  return oneOf({"$x := $result; $y := $y + $x % 1009",
                "$y := $y + ($result) {/|%} {$modulus()|$divisor()}", "$x := $result",
                "if $result $relation() {0|$value()} then $y := $y + 1 fi",
                "$y := $y + ($result) % 1009",
                "{$y := $y + $atom() {/|%} ($term - $extreme)|$y := $y + ($result) / {2|3|1000}}"},
               slots);
}

/// A term that a counter, a remainder or a guard bounds, so that range analysis may drop a check.
std::string Writer::boundedTerm() {
  const Counter counter = counters[counters.size() - 1 - random.below(counters.size()) / 2];
  Slots slots{{"i", counter.name}};
  switch (random.weighted({20, 8, 14, 24, 34})) {
  case 0:
    return pushToLimit(counter.name,
                       counter.at(random.oneOf({0L, counter.iterations - 1, counter.iterations})));
  case 1: {
    Integer last = counter.at(counter.iterations - 1);
    if (random.percent(50))
      return pushToLimit(fill("($i * $i)", slots), last * last);
    return pushToLimit(fill("($i / 3)", slots), last / 3);
  }
  case 2: {
    long modulus = random.oneOf({2, 3, 4, 5, 8, -2, -3, -4});
    slots["fixed"] = numeral(modulus);
    std::string term = fill("({$i|$i|$x|(-$i)|($x - $i)} % $fixed)", slots);
    return pushToLimit(term, (std::abs(modulus) - 1) * random.oneOf({1, 1, -1}));
  }
  case 3: {
    // A term that changes sign, under an operator whose code depends on the sign.
    slots["term"] =
        fill("($fixed - $i)",
             {{"i", counter.name},
              {"fixed", constant(counter.at(random.between(0, counter.iterations / 2)))}});
    slots["result"] =
        fill("({$term % $positive()|$term % $positive()|$term % $divisor()|$term / $divisor()|"
             "$term * $small()|-$term % $positive()|$term % $positive() - $i % $positive()})",
             slots);
    slots["sum"] = variable("s", 0);
    return oneOf({"$sum := $sum + $result {/|%} $positive()",
                  "$sum := $sum + $result {/|%} $positive()",
                  "$sum := $sum + $positive() {/|%} (2 * $result + 1)",
                  "if $result {<|>=} 0 then $sum := $sum + $result / 2 fi"},
                 slots);
  }
  default:
    Integer bound = random.percent(35) ? limit() : value();
    std::string step = passThrough(bound, slots);
    slots["bound"] = constant(bound);
    slots["square"] = constant(bound * bound);
    slots["guard"] =
        oneOf({"$moving $relation() $bound", "$moving $relation() $bound",
               "$bound $relation() $moving", "$moving {<=|>=} $bound and $moving != $bound",
               "$moving * $moving $relation() $square", "$moving {+|-} 1 $relation() $bound",
               "$moving $relation() $bound and $moving % 2 {=|!=} {0|1}"},
              slots);
    slots["use"] = pushToLimit(slots["moving"], bound + random.between(-1, 1));
    slots["step"] = step;
    return fill("if {$guard|$guard|$guard|not ($guard)|($guard) {and|or|->} $condition()|"
                "$condition() {and|or} ($guard)} then {$use|$use|$use|$step; $use|"
                "$z := $z + 1 else $use} fi; $step",
                slots);
  }
}

std::string Writer::lateFailure() {
  long iteration = innermost().iterations - random.between(0, 1 + innermost().iterations / 3);
  Slots slots{{"late", constant(innermost().at(iteration))}};
  // A name that a routine and the main program both use would have to be declared.
  slots["unset"] = scope.routine ? "unset_" + scope.routine->name : "unset";
  slots["seldom"] = scope.routine ? "late_" + scope.routine->name : "late";
  if (meaning.strict && features.inputs && random.percent(50))
    return oneOf({"if $i = $late then $x := $x + $unset fi",
                  "if $i != $late or $unset > 0 then skip fi",
                  "if $i = $late then $seldom := $i fi",
                  "if $i != $late then $seldom := $i fi; $x := $seldom"},
                 slots);
  if (features.tests && random.percent(65))
    return oneOf({"?($i != $late)", "assert $i != $late", "if $i = $late then abort fi",
                  "assert $i != $late or $condition()", "?($condition())"},
                 slots);
  return oneOf({"$x := $x + $atom() {/|%} ($i - $late)",
                "if $atom() / ($late - $i) $relation() $atom() then $statement() fi",
                "$x := 0 * ($atom() / ($i - $late))"},
               slots);
}

std::string Writer::inputOutput() {
  return oneOf({"print $x", "print $expr()", "print $i, \" \", $expr()",
                "if $condition() then print \"at \", $i, \"\\n\" fi",
                "print $x; $x := $x * $positive() + $value()", "read $x", "$x := $x {+|-|*} read()",
                "$x := read() - read() * $atom()",
                "if $condition() {and|or} read() $relation() $atom() then $statement() fi"});
}

/// A statement that a closed form can follow.
std::string Writer::summable() {
  if (random.percent(25))
    return features.sugar && random.percent(30)
               ? oneOf({"$x, $y := $y, $x + $y", "$x, $y := $x + $y, $y + $polynomial()",
                        "$x, $y := $y, $x"})
               : oneOf({"$x := $positive() * $x {+ $small()|+ $i|}",
                        "$x := $x * {$i|($i + $positive())|(2 * $i + 1)|$small()}",
                        "$z := $x + $y; $x := $y; $y := $z", "$x := $small() * $x + $small() * $y",
                        "$x := $small() - $x"});
  return oneOf({"$x := $x {+|+|-} $polynomial()", "$x := $x + $polynomial()",
                "$x := $x + $y; $y := $y + {$small()|$polynomial()}", "$x := $polynomial()",
                "$z := $polynomial(); $x := $x + $z {* $z|* $i|}", "$x := $x {+|-} $y {* $i|}",
                "$x := $y", "$x := $x + $value() {/|%} {$divisor()|$small()}"});
}

/// A sum with no closed form, whose bound over all iterations lies near the end of a word.
std::string Writer::reduction() {
  Integer target = limit();
  long count = std::max(1L, innermost().iterations + random.between(-2, 1));
  Integer share = target / count;
  Slots slots{{"sum", variable("s", random.percent(70) ? Integer(0) : Integer(target - count))},
              {"share", constant(share)},
              {"slope", constant(share / count * random.between(1, 3))}};
  return oneOf({"$sum := $sum {+|+|-} {$i % $positive()|$i * $i % $modulus()|$share + $i % 2|"
                "$i * $slope + $i % 2|$x * $y + $i / 2|$i / $positive()|($i * $x) % $modulus()}",
                "if {$condition()|$i * $i + $x * $x $relation() $y * $y} then $sum := $sum + "
                "{1|$i|$share} fi"},
               slots);
}

/// An inner loop whose sum fits a word on its first runs, and not on a later one.
std::string Writer::nestedSum() {
  long count = random.between(3, 40);
  Integer start = powerOfTwo(63) - 1 - count * random.between(1, 1 + innermost().iterations);
  return fill("$j := 0; while $j < $count do $sum := $sum + {$j * $j % 7|($j + $x) % 2 + 2|"
              "$j * $j / $count}; $j := $j + 1 od",
              {{"j", variable("i", 0)}, {"count", numeral(count)}, {"sum", variable("s", start)}});
}

/// Outgrows a word on some iterations, and fits again at a later head of the loop.
std::string Writer::occasionalOverflow() {
  Slots slots{{"a", variable("a", random.between(-3, 9))},
              {"b", variable("b", 0)},
              {"factor", constant(random.ofBits(random.between(20, 63)))},
              {"huge", constant(powerOfTwo(random.between(61, 62)) + random.between(-1, 1))}};
  slots["use"] = fill("$b := {$b + $a % 1009|($b * 3 + $a) % 1009|$a % $positive() - $b}", slots);
  return oneOf(
      {("$b := $b + 1; $a := $huge * ($i % {3|5|7}) {+|-} $b; $use; $a := $a "
        "{% $factor|/ $huge}"),
       ("$a := $a * $factor + $i; $use; if $a / $huge > $positive() or $a / $huge < -9 then "
        "$a := $a % 7 fi"),
       ("if $i % {2|3|4} = 0 then $a := $a {+|-} $huge {+|-} $huge "
        "{+|-} $huge else $a := $b fi; $use"),
       "$b := $b + 1; $a := -($huge) - $huge * ($i % 3) + $small(); $use",
       ("if $b % 2 = 0 then $a := $a {/ 2|- 1} else $a := {$a * $positive()|$a + $huge} fi; "
        "$b := $b + 1; if $i % 8 = 0 then $use; $a := $huge fi")},
      slots);
}

/// Divides natural numbers, which compiled code does by multiplying with a reciprocal.
std::string Writer::naturalDivision() {
  Slots slots{{"a", variable("a", random.ofBits(random.oneOf({8, 30, 31, 31})))},
              {"b", variable("b", 0)},
              {"by", variable("d", random.percent(60) ? Integer(random.between(1, 12))
                                                      : random.ofBits(random.between(4, 31)))},
              {"factor", numeral(random.ofBits(random.oneOf({2, 20, 31, 32})))}};
  if (random.percent(25))
    return fill("$b := ($b + {$a % $mod|$a % $mod|$positive()|$a % ($mod + 2)}) % $mod; "
                "$a := ($a + {$b|$positive()}) % $mod",
                {{"a", slots["a"]},
                 {"b", slots["b"]},
                 {"mod", oneOf({"$by", "$factor", "$positive()"}, slots)}});
  slots["dividend"] =
      oneOf({"$a", "($a * $factor)", "($a * $a)", "($a * $by)", "($a * $factor * 2 + $by)"}, slots);
  return fill("{$b := $b + $dividend {/|%} {$by|$by|$modulus()}|$b := ($b + $dividend "
              "{/|%} $by) % 1000003|if $dividend % $by = 0 then $b := $b + 1 fi}; "
              "$a := ($a * 48271 + 1) % {2147483647|$by|$modulus()}",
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
      text += random.percent(8)
                  ? fill("$statement(); ")
                  : fill("$x := {$x + $atom()|$y - $x|($x * $y + $atom()) % $modulus()}; ");
    }
    text += "skip";
    break;
  case 1:
    text = fill("$x := $atom()");
    for (long count = random.between(150, 500); count > 0; --count)
      text += fill(" {+|-} {$atom()|$atom()|$atom()|$x * $positive()}");
    break;
  default:
    text = fill("if $condition() then $statement()");
    for (long arm = random.between(40, 140); arm > 0; --arm)
      text += fill(" elif $x % 150 = $n then $y := $y + $atom()", {{"n", numeral(arm)}});
    text += fill(" else $statement() fi");
  }
  if (!features.loops || random.percent(40))
    return text;
  return fill("$n := 0; while $n < {2|5|20} do $body; $n := $n + 1 od",
              {{"n", variable("i", 0)}, {"body", text}});
}

} // namespace imp::difftest
