// The shapes of loops. The number of iterations is chosen first and the bounds follow from it, so a
// loop ends even where its counter starts at 2^63.
#include "Writer.h"

namespace imp::difftest {

bool Writer::mayNest() const { return loopsLeft > 0 && counters.size() <= 5; }

long Writer::repetitions() const {
  long count = 1;
  for (const Counter &counter : counters)
    count = std::min<long>(count * std::max(1L, counter.iterations), INT32_MAX);
  return count;
}

long Writer::iterations() {
  long most = options.maxIterations / repetitions();
  // Leave iterations for the loops inside.
  if (loopsLeft > 0 && random.percent(70))
    most = std::min(most, loopsLeft > 1 ? 5L : 60L);
  constexpr std::array<long, 6> bands = {0, 2, 13, 80, 400, 3000};
  size_t band = random.weighted({5, 33, 37, 18, 7});
  long count = random.between(bands[band], bands[band + 1] - 1);
  return count <= most ? count : random.between(most / 2, most) + 1;
}

std::string Writer::loop() {
  --loopsLeft;
  if (counters.size() == 1 && random.percent(30))
    return independentNest();
  if (features.arrays && random.percent(60))
    return arrayLoops();
  if (features.forLoops && random.percent(80))
    return forLoop();
  if (counters.size() == 1 && random.percent(10))
    return knownNest();
  auto counted = [](Body kind) { return [kind](Writer &w) { return w.countedLoop(kind); }; };
  return drawShape({{38, counted(Body::Any)},
                    {18, counted(Body::Summable)},
                    {7, counted(Body::Reduction)},
                    {5, &Writer::rootLoop},
                    {11, &Writer::dataLoop},
                    {12, counted(Body::Overflowing)},
                    {6, counted(Body::Dividing)},
                    {features.endless ? 4 : 0, &Writer::endlessLoop}});
}

std::string Writer::body(Body kind) {
  switch (kind) {
  case Body::Any: {
    std::string text =
        fill("$statement(){|; $statement()|; $statement()|; $statement(); $statement()}");
    return mayNest() && random.percent(60) ? text + "; " + loop() : text;
  }
  case Body::Reduction:
    return counters.size() == 2 && innermost().iterations % 2 == 0 ? nestedSum() : reduction();
  case Body::Dividing:
    return naturalDivision();
  case Body::Overflowing:
    return oneOf({"$core", "$core", "$core; $statement()", "$statement(); $core"},
                 {{"core", occasionalOverflow()}});
  case Body::Summable:
    break;
  }
  std::string text = summable();
  while (random.percent(35))
    text += "; " + summable();
  if (mayNest() && random.percent(70)) {
    --loopsLeft;
    text += "; " + countedLoop(kind);
  }
  // One statement that may rule the closed form out.
  if (random.percent(20))
    text += "; " + (random.percent(50) ? lateFailure() : statement());
  return text;
}

/// One of the many ways to say that `counter` has iterations left.
std::string Writer::guardFor(const Counter &counter, const std::string &step) {
  Integer end = counter.at(counter.iterations);
  int sign = sgn(counter.step);
  Integer slack = random.percent(50) ? Integer(0) : Integer(counter.step - sign);
  Slots slots{{"i", counter.name},
              {"end", constant(end)},
              {"strict", constant(end - slack)},
              {"inclusive", constant(end - slack - sign)},
              {"step", step},
              {"before", sign > 0 ? "<" : ">"},
              {"after", sign > 0 ? ">" : "<"}};
  // A triangular nest.
  if (counters.size() > 1 && abs(innermost().first - end) < 200 && random.percent(50))
    slots["strict"] = slots["inclusive"] = innermost().name;
  slots["guard"] =
      oneOf({"$i $before $strict", "$i $before $strict", "$i $before $strict",
             "$i $before= $inclusive", "$i $before= $inclusive", "$strict $after $i", "$i != $end",
             ("{not ($i $after= $strict)|not ($inclusive $before $i)|not ($i = $end)|"
              "$i + $step $before= $end}"),
             "{$strict - $i $after 0|2 * $i $before 2 * $strict|$i - $inclusive $before= 0}"},
            slots);
  if (random.percent(85))
    return slots["guard"];
  return oneOf({"$guard and $condition()", "$condition() and $guard",
                "$guard and $x {<|>|!=} $value()", "$guard and $i != $inclusive",
                "$guard or $i $before $inclusive"},
               slots);
}

std::string Writer::countedLoop(Body kind) {
  Counter counter{.step = random.oneOf({1, 1, 1, 1, 1, 1, 2, 3, 7}), .iterations = iterations()};
  // Compiled code takes a closed form only where it pays: a recurrence, after thousands of
  // iterations.
  if (kind == Body::Summable && counters.size() == 1 && random.percent(60)) {
    long most = loopsLeft > 0 ? 150 : random.oneOf({200, 200, 1500, 3000, 9000});
    counter.iterations = random.between(most / 3, most) * options.maxIterations / 3000;
  }
  if (scale != Scale::Small && random.percent(6))
    counter.step = random.ofBits(random.between(20, 62));
  if (random.percent(28))
    counter.step = -counter.step;
  if (random.percent(scale == Scale::Small ? 95 : 70)) {
    counter.first = random.oneOf({0, 0, 0, 1, 1, 2, scale == Scale::Narrow ? 5 : -5});
    if (counter.step < 0)
      counter.first -= counter.step * counter.iterations;
  } else {
    // It starts at an edge, passes one, or ends at one.
    counter.first = scale == Scale::Narrow ? powerOfTwo(31) - 1 : limit();
    counter.first -=
        counter.step * random.oneOf({0L, counter.iterations / 2, counter.iterations - 1,
                                     counter.iterations, counter.iterations});
  }
  counter.name = variable("i", counter.first);

  Slots slots{{"i", counter.name}, {"step", constant(counter.step)}};
  slots["guard"] = guardFor(counter, slots["step"]);
  slots["advance"] =
      counter.step < 0 && random.percent(70)
          ? fill("$i := $i - $step", {{"i", counter.name}, {"step", constant(-counter.step)}})
          : fill("$i := {$i + $step|$i + $step|$step + $i}", slots);
  std::string start;
  if (counters.size() > 1)
    start = counter.name +
            " := " + (random.percent(12) ? innermost().name : constant(counter.first)) + "; ";
  counters.push_back(counter);
  if (random.percent(5))
    slots["advance"] = oneOf({"if $condition() then $advance else $advance; $advance fi",
                              "$advance; if $condition() then $advance fi", "$advance; $advance"},
                             slots);
  slots["body"] = body(kind);
  slots["clauses"] = loopClauses();
  counters.pop_back();
  if (features.sugar && random.percent(6))
    return start + fill("repeat $body; $advance until not ($guard)$clauses", slots);
  return start + fill("while $guard$clauses do {$body; $advance|$body; $advance|$body; "
                      "$advance|$advance; $body} od",
                      slots);
}

/// A loop that a square bounds, as in trial division.
std::string Writer::rootLoop() {
  Counter counter{.step = 1, .iterations = iterations()};
  Integer bound =
      random.percent(40) ? Integer(counter.iterations * counter.iterations) : Integer(abs(limit()));
  bound += random.between(-1, 1);
  counter.first = sqrt(abs(bound)) - counter.iterations;
  if (random.percent(20)) {
    counter.first = -counter.first;
    counter.step = -1;
  }
  counter.name = variable("i", counter.first);
  Slots slots{{"i", counter.name},
              {"first", constant(counter.first)},
              {"bound", constant(bound)},
              {"j", innermost().name},
              {"step", numeral(counter.step)}};
  counters.push_back(counter);
  slots["body"] = oneOf({"$statement()", "if $bound % $i = 0 then $x := $x + $i fi",
                         "$x := $i * $i + $atom(); $statement()"},
                        slots);
  counters.pop_back();
  return fill("$i := $first; while {$i * $i|$i * $i|$i * $i + $j * $j|($i + 1) * ($i + 1)} "
              "{<|<=} $bound do $body; $i := $i + $step od",
              slots);
}

/// The loops of textbooks, whose iterations depend on the data.
std::string Writer::dataLoop() {
  Integer divisor = abs(value()) + 1;
  long quotient = iterations();
  Slots slots{{"a", variable("a", 0)},
              {"b", variable("b", 0)},
              {"by", constant(divisor)},
              {"dividend", constant(divisor * quotient + random.between(-1, 1))},
              {"mod", constant(this->divisor())},
              {"huge", constant(abs(random.edge()))}};
  slots["extra"] = random.percent(40) ? statement() + "; " : "";
  return oneOf(
      {("$a := {$x|$huge}; while $a {!=|>} 0 do $extra$y := $y {* $positive()|} + $a % 10; "
        "$a := $a / {10|2|7} od"),
       ("$a := $x; $b := {$y|$huge}; while $b != 0 do $extra$z := $a % $b; $a := $b; "
        "$b := $z od"),
       ("$a := {$huge|$i + $positive()|$x}; while $a {> 1|!= 1} do $extra if $a % 2 = 0 then "
        "$a := $a / 2 else $a := 3 * $a + 1 fi; $y := $y + 1 od"),
       ("$a := $huge; $b := $x; while $a > 0 do $extra if $a % 2 = 1 then "
        "$y := $y * $b % $mod fi; $b := $b * $b % $mod; $a := $a / 2 od"),
       "$a := $dividend; while $a {>=|>} $by do $extra$a := $a - $by; $y := $y + 1 od",
       ("$a := 0; $b := $dividend; while $a < $b do $extra$a := $a + $by; $b := $b - "
        "{1|$by} od"),
       ("$a := {1|$positive()}; while $a {<|<=} $huge do $extra$a := "
        "{$a * 2|$a + $a|$a * 3 + 1} od"),
       ("$a := 0; $b := $huge; while $a + 1 < $b do $extra$z := ($a + $b) / 2; "
        "if $z * $z <= $huge then $a := $z else $b := $z fi od")},
      slots);
}

/// Loops that may never end. LLVM deletes some of these unless it is told not to.
std::string Writer::endlessLoop() {
  if (counters.size() == 1 && random.percent(70)) {
    Counter outer{variable("i", 0), 0, 1, random.oneOf({10, 100, 1000})};
    counters.push_back(outer);
    std::string inner = endlessLoop();
    counters.pop_back();
    return fill("$i := 0; while $i < $count do $body; $i := $i + 1 od",
                {{"i", outer.name}, {"count", constant(outer.iterations)}, {"body", inner}});
  }
  Integer fixed = innermost().at(random.between(0, innermost().iterations));
  Slots slots{{"a", variable("a", 0)},
              {"fixed", numeral(fixed)},
              {"offset", numeral(fixed * fixed - fixed)},
              {"zero", constant(0)}};
  // It is endless on one iteration of the outer loop only. Resetting $a leaves it with no other
  // effect.
  if (random.percent(55))
    return fill("$a := $i; while $a = $fixed do $a := {$a * $a - $offset|$a * $a - $offset|"
                "2 * $a - $fixed} od{|; $a := 0|; $a := 0}",
                slots);
  return fill("$a := $i; {while $a = $fixed do {skip|$a := $fixed|$x := $small()} od|"
              "while $a >= $fixed do $a := $a {+ $zero|* 1|- $zero} od|while $a != $fixed do "
              "$a := ($a + 2) % {8|10} od|while {true|$a >= $fixed} do {$x := -$x|"
              "$x := ($x + 1) % $positive()|$statement()} od|while $a != $fixed do $a := $a "
              "{+|-} {2|$small()} od}",
              slots);
}

} // namespace imp::difftest
