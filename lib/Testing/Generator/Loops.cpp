// The shapes of loops. The number of turns is chosen first and the bounds follow from it, so a
// loop ends even where its counter starts at 2^63.
#include "Writer.h"

namespace imp::difftest {

bool Writer::mayNest() const { return loopsLeft > 0 && counters.size() <= 5; }

long Writer::turns() {
  long most = options.maxTurns;
  for (const Counter &counter : counters)
    most /= std::max(1L, counter.turns);
  // Leave turns for the loops inside.
  if (loopsLeft > 0 && random.percent(70))
    most = std::min(most, loopsLeft > 1 ? 5L : 60L);
  constexpr std::array<long, 6> bands = {0, 2, 13, 80, 400, 3000};
  size_t band = random.weighted({5, 33, 37, 18, 7});
  long count = random.between(bands[band], bands[band + 1] - 1);
  return count <= most ? count : random.between(most / 2, most) + 1;
}

std::string Writer::loop() {
  --loopsLeft;
  if (counters.size() == 1 && random.percent(10))
    return knownNest();
  switch (random.weighted({38, 18, 7, 5, 11, 12, 6, features.endless ? 4U : 0U})) {
  case 0:
    return countedLoop(Body::Any);
  case 1:
    return countedLoop(Body::Summable);
  case 2:
    return countedLoop(Body::Reduction);
  case 3:
    return rootLoop();
  case 4:
    return dataLoop();
  case 5:
    return countedLoop(Body::Excursion);
  case 6:
    return countedLoop(Body::Naturals);
  default:
    return endlessLoop();
  }
}

std::string Writer::body(Body kind) {
  if (kind == Body::Any) {
    std::string text = fill("$S[|; $S|; $S|; $S; $S]");
    return mayNest() && random.percent(60) ? text + "; " + loop() : text;
  }
  if (kind == Body::Reduction)
    return counters.size() == 2 && innermost().turns % 2 == 0 ? nestedSum() : reduction();
  if (kind == Body::Naturals)
    return naturals();
  if (kind == Body::Excursion)
    return fill("[$e|$e|$e; $S|$S; $e]", {{'e', excursion()}});
  std::string text = summable();
  while (random.percent(35))
    text += "; " + summable();
  if (mayNest() && random.percent(70)) {
    --loopsLeft;
    text += "; " + countedLoop(kind);
  }
  // A near miss.
  if (random.percent(20))
    text += "; " + (random.percent(50) ? lateFailure() : statement());
  return text;
}

/// One of the many ways to say that `counter` has turns left.
std::string Writer::guardFor(const Counter &counter, const std::string &step) {
  Integer end = counter.at(counter.turns);
  int sign = sgn(counter.step);
  Integer slack = random.percent(50) ? Integer(0) : Integer(counter.step - sign);
  Slots slots{{'i', counter.name},
              {'e', constant(end)},
              {'n', constant(end - slack)},
              {'m', constant(end - slack - sign)},
              {'d', step},
              {'l', sign > 0 ? "<" : ">"},
              {'g', sign > 0 ? ">" : "<"}};
  // A triangular nest.
  if (counters.size() > 1 && abs(innermost().first - end) < 200 && random.percent(50))
    slots['n'] = slots['m'] = innermost().name;
  slots['c'] = fill("[$i $l $n|$i $l $n|$i $l $n|$i $l= $m|$i $l= $m|$n $g $i|$i != $e|"
                    "[not ($i $g= $n)|not ($m $l $i)|not ($i = $e)|$i + $d $l= $e]|"
                    "[$n - $i $g 0|2 * $i $l 2 * $n|$i - $m $l= 0]]",
                    slots);
  if (random.percent(85))
    return slots['c'];
  return fill("[$c and $C|$C and $c|$c and $x [<|>|!=] $G|$c and $i != $m|$c or $i $l $m]", slots);
}

std::string Writer::countedLoop(Body kind) {
  Counter counter{.step = random.oneOf({1, 1, 1, 1, 1, 1, 2, 3, 7}), .turns = turns()};
  // Compiled code takes a closed form only where it pays: a recurrence, after thousands of turns.
  if (kind == Body::Summable && counters.size() == 1 && random.percent(60)) {
    long most = loopsLeft > 0 ? 150 : random.oneOf({200, 200, 1500, 3000, 9000});
    counter.turns = random.between(most / 3, most) * options.maxTurns / 3000;
  }
  if (scale != Scale::Small && random.percent(6))
    counter.step = random.ofBits(random.between(20, 62));
  if (random.percent(28))
    counter.step = -counter.step;
  if (random.percent(scale == Scale::Small ? 95 : 70)) {
    counter.first = random.oneOf({0, 0, 0, 1, 1, 2, scale == Scale::Narrow ? 5 : -5});
    if (counter.step < 0)
      counter.first -= counter.step * counter.turns;
  } else {
    // It starts at an edge, passes one, or ends at one.
    counter.first = scale == Scale::Narrow ? powerOfTwo(31) - 1 : limit();
    counter.first -= counter.step * random.oneOf({0L, counter.turns / 2, counter.turns - 1,
                                                  counter.turns, counter.turns});
  }
  counter.name = variable("i", counter.first);

  Slots slots{{'i', counter.name}, {'d', constant(counter.step)}};
  slots['g'] = guardFor(counter, slots['d']);
  slots['s'] = counter.step < 0 && random.percent(70)
                   ? fill("$i := $i - $d", {{'i', counter.name}, {'d', constant(-counter.step)}})
                   : fill("$i := [$i + $d|$i + $d|$d + $i]", slots);
  std::string start;
  if (counters.size() > 1)
    start = counter.name +
            " := " + (random.percent(12) ? innermost().name : constant(counter.first)) + "; ";
  counters.push_back(counter);
  if (random.percent(5))
    slots['s'] = fill("[if $C then $s else $s; $s fi|$s; if $C then $s fi|$s; $s]", slots);
  slots['b'] = body(kind);
  counters.pop_back();
  if (features.sugar && random.percent(6))
    return start + fill("repeat $b; $s until not ($g)", slots);
  return start + fill("while $g do [$b; $s|$b; $s|$b; $s|$s; $b] od", slots);
}

/// A loop that a square bounds, as in trial division.
std::string Writer::rootLoop() {
  Counter counter{.step = 1, .turns = turns()};
  Integer bound =
      random.percent(40) ? Integer(counter.turns * counter.turns) : Integer(abs(limit()));
  bound += random.between(-1, 1);
  counter.first = sqrt(abs(bound)) - counter.turns;
  if (random.percent(20)) {
    counter.first = -counter.first;
    counter.step = -1;
  }
  counter.name = variable("i", counter.first);
  Slots slots{{'i', counter.name},
              {'f', constant(counter.first)},
              {'n', constant(bound)},
              {'j', innermost().name},
              {'d', numeral(counter.step)}};
  counters.push_back(counter);
  slots['b'] = fill("[$S|if $n % $i = 0 then $x := $x + $i fi|$x := $i * $i + $A; $S]", slots);
  counters.pop_back();
  return fill("$i := $f; while [$i * $i|$i * $i|$i * $i + $j * $j|($i + 1) * ($i + 1)] [<|<=] $n "
              "do $b; $i := $i + $d od",
              slots);
}

/// The loops of textbooks, whose turns depend on the data.
std::string Writer::dataLoop() {
  Integer divisor = abs(value()) + 1;
  long quotient = turns();
  Slots slots{
      {'a', variable("a", 0)},          {'b', variable("b", 0)},
      {'d', constant(divisor)},         {'n', constant(divisor * quotient + random.between(-1, 1))},
      {'m', constant(this->divisor())}, {'h', constant(abs(random.edge()))}};
  slots['s'] = random.percent(40) ? statement() + "; " : "";
  return fill(
      "[$a := [$x|$h]; while $a [!=|>] 0 do $s$y := $y [* $K|] + $a % 10; $a := $a / [10|2|7] od|"
      "$a := $x; $b := [$y|$h]; while $b != 0 do $s$z := $a % $b; $a := $b; $b := $z od|"
      "$a := [$h|$i + $K|$x]; while $a [> 1|!= 1] do $sif $a % 2 = 0 then $a := $a / 2 "
      "else $a := 3 * $a + 1 fi; $y := $y + 1 od|"
      "$a := $h; $b := $x; while $a > 0 do $sif $a % 2 = 1 then $y := $y * $b % $m fi; "
      "$b := $b * $b % $m; $a := $a / 2 od|"
      "$a := $n; while $a [>=|>] $d do $s$a := $a - $d; $y := $y + 1 od|"
      "$a := 0; $b := $n; while $a < $b do $s$a := $a + $d; $b := $b - [1|$d] od|"
      "$a := [1|$K]; while $a [<|<=] $h do $s$a := [$a * 2|$a + $a|$a * 3 + 1] od|"
      "$a := 0; $b := $h; while $a + 1 < $b do $s$z := ($a + $b) / 2; "
      "if $z * $z <= $h then $a := $z else $b := $z fi od]",
      slots);
}

/// Loops that may never end. LLVM deletes some of these unless it is told not to.
std::string Writer::endlessLoop() {
  if (counters.size() == 1 && random.percent(70)) {
    Counter outer{variable("i", 0), 0, 1, random.oneOf({10, 100, 1000})};
    counters.push_back(outer);
    std::string inner = endlessLoop();
    counters.pop_back();
    return fill("$i := 0; while $i < $n do $b; $i := $i + 1 od",
                {{'i', outer.name}, {'n', constant(outer.turns)}, {'b', inner}});
  }
  Integer fixed = innermost().at(random.between(0, innermost().turns));
  Slots slots{{'a', variable("a", 0)},
              {'f', numeral(fixed)},
              {'q', numeral(fixed * fixed - fixed)},
              {'o', constant(0)}};
  // It sticks on one turn of the loop around it, and has no other effect once it is reset.
  if (random.percent(55))
    return fill("$a := $i; while $a = $f do $a := [$a * $a - $q|$a * $a - $q|2 * $a - $f] od"
                "[|; $a := 0|; $a := 0]",
                slots);
  return fill("$a := $i; [while $a = $f do [skip|$a := $f|$x := $N] od|"
              "while $a >= $f do $a := $a [+ $o|* 1|- $o] od|"
              "while $a != $f do $a := ($a + 2) % [8|10] od|"
              "while [true|$a >= $f] do [$x := -$x|$x := ($x + 1) % $K|$S] od|"
              "while $a != $f do $a := $a [+|-] [2|$N] od]",
              slots);
}

} // namespace imp::difftest
