// Bodies whose iterations are independent, or nearly so: for lanes and threads.
//
// A body computes $a from the counter, works on it in an inner loop that leaves $b, and then
// gathers those in sums, extremes, last values or elements. Some iteration may do what a batch
// cannot.
#include "Writer.h"

namespace imp::difftest {

/// About where a type of lane, or a way of dividing in it, ends.
Integer Writer::laneEdge() {
  unsigned bits = random.oneOf(
      {9, 12, 14, 15, 20, 21, 22, 23, 24, 24, 29, 30, 30, 31, 48, 49, 49, 50, 53, 61, 62});
  bits = std::min(bits, options.valueBits.value_or(64) - 1);
  return (powerOfTwo(bits) + random.between(-200, 50)) * (random.percent(25) ? -1 : 1);
}

std::string Writer::innerWork(const Slots &slots) {
  if (features.procedures && !scope.routine && random.percent(25))
    return fill("$b := $f($a, {$positive()|$i % 17 + 1|$modulus()})",
                with(slots, "f", pureFunction()));
  if (features.jumps && random.percent(30))
    return oneOf(
        {("$b := 2; while $b < 9 + $i % 40 do if $a % $b = 0 then break fi; $b := $b + 1 od"),
         ("$b := 0; $c := 0; while true do $c := $c + 1; if $c % 3 = 0 then continue fi; "
          "if $c > $i % 23 then break fi; $b := $b + {$c|$a % 7} od")},
        slots);
  return oneOf(
      {"$b := {$a * $a|$a * $i|$a + $edge|$expr()|$a * $small() - $i}",
       ("$b := {$a|$a * $a|($a * $i + $small())|($a * $a - $i * $edge)} {/|%} "
        "{$divisor()|$edge|($i % 9 - 4)|($i % 13 + 1)}"),
       ("if $a % {2|3|7} $relation() {0|1} then $b := $a {/|%|*|+} $positive() else {$b := "
        "$a - $i|$c := $i; $b := 1|$b := 0} fi"),
       ("$b := 0; $c := $a; while $c {>|!=} 0 do $b := {$b * 10|$b|$b} + $c % {10|2|1000}; "
        "$c := $c / {10|7|1000} od"),
       ("$b := $a; $c := {$i|$modulus()|$i % 50}; while $c != 0 do $d := $b % $c; $b := "
        "$c; $c := $d od"),
       ("$b := 0; $c := $a % 100 {|+ 100}; while $c > 1 do if $c % 2 = 0 then $c := $c / "
        "2 else $c := 3 * $c + 1 fi; "
        "$b := $b + 1 od"),
       ("$b := 1; $c := $a; $d := $i % 64; while $d > 0 do if $d % 2 = 1 then $b := $b * "
        "$c % $mod fi; "
        "$c := $c * $c % $mod; $d := $d / 2 od"),
       ("$b := 1; $c := 2; while $c * $c <= $a % 900 and $b = 1 do if $a % $c = 0 then $b "
        ":= 0 else "
        "$c := $c + 1 fi od"),
       ("$b := 0; $c := {0|$small()|$i % 9}; while $c < {$positive()|$i % 45|40} do {$b "
        ":= $b + $a % ($c + 5)|"
        "if $c * $c + $a % 50 < 60 then $b := $b + 1 fi|$inner := $inner + $c|$d := $c - "
        "$a; $b := $b - 1|"
        "if $a % 97 * $c % 13 > $top then $top := $a % 97 * $c % 13; $where := $c + $i "
        "fi}; $c := $c + 1 od"),
       ("$b := 0; $c := $i % 7; while $c > 0 do $d := $a % 30; while $d > $c do $d := $d "
        "/ 2; $b := $b + 1 od; "
        "$c := $c - 1 od"),
       ("$b := $a; $c := $i % 5; while $c >= 0 and $b $relation() $edge do $b := $b {* 3|+ "
        "$b|* $b|+ $edge}; $c := $c - 1 od"),
       ("$b := 0; $c := $a % 60; while $c > 0 do $c := $c - 7; $b := $b + $c / 3 od; while "
        "$c < $i % 11 do $c := $c + 2 od")},
      slots);
}

std::string Writer::pureFunction() {
  Routine routine{.name = freshName("f"), .parameters = {{"a"}, {"b"}}, .results = {Shape()}};
  routine.text =
      oneOf({"fun $f(a, b) { if b = 0 then return a else return $f(b, a % b) fi }\n",
             ("fun $f(a, b) { if a <= 1 or b <= 0 then return b else return {1|a % 10|b} "
              "{+|+|*} $f(a / 10, b - 1) fi }\n"),
             ("fun $f(a, b) { if b % 5 <= 1 then return a % 100 else return $f(a + 1, b "
              "% 5 - 1) - $f(a / 2, b % 5 - 2) fi }\n"),
             ("fun $f(a, b) { var d := 2; while d < b % 30 do if a % d = 0 then return d "
              "fi; d := d + 1 od; return a / b }\n")},
            {{"f", routine.name}});
  return routines.emplace_back(std::move(routine)).name;
}

std::string Writer::gathering(Slots slots) {
  slots["s"] = variable("s", random.percent(75)   ? Integer(random.between(0, 5))
                             : random.percent(50) ? laneEdge()
                                                  : limit());
  slots["t"] = variable("r", value());
  slots["v"] = fill("{$b|$b|$b % 7|$a % 5|$a|($a - $b)|$i % 3}", slots);
  slots["when"] =
      fill("{$b % {2|3|10} = {0|1}|$a $relation() $b|$b > 2 and $a % 3 != 0|$condition()}", slots);
  slots["beats"] = fill("{>|>=|<|<=}");
  return oneOf(
      {"$s := {$s + $v|$v + $s|$s - $v|$s + $v - $i|$s + $v * $v|$s + $edge}",
       "if $when then $s := $s + {1|$v} {|else $s := $s - $i} fi",
       "$s := ($s {+|+|-} {$v|$v * $v|$v % 1000 + 1000}) % $mod",
       "if $v $beats $s then $s := $v{|; $t := $i|; $t := $i|; $t := $a + $i} fi",
       "if $s $beats $v {|and $when} then $t := $i; $s := $v fi",
       features.values ? "$s := {max|min}($s, $v)" : "if $v > $s then $s := $v fi",
       "if $when then $t := {$i|$v} fi",
       // A flag or a record that is used in another way, and what looks independent and is not.
       "if {$s = 0|$v > $s} and $when then $s := $v + 1; $t := $t + 1 fi",
       "{$t := $t + $s; $s := $v|$s := $s + $v; $t := $s|$s := $v - $s|$s := $s * 2 % 1001 + $v}"},
      slots);
}

/// With the statement that makes its array.
std::pair<std::string, std::string> Writer::ownElements(Slots slots, const Counter &counter) {
  bool hasRows = random.percent(30);
  slots["t"] = freshVariable({.rank = static_cast<uint8_t>(1 + hasRows)});
  slots["u"] = freshVariable({.rank = 1});
  slots["width"] = constant(random.oneOf({1, 2, 9, 12}));
  Integer least = std::min(counter.first, counter.at(counter.iterations - 1));
  slots["count"] =
      numeral(abs(counter.step) * counter.iterations + random.oneOf({0, 1, 1, 1, 2, -3}));
  slots["n"] = least == 0 ? counter.name : fill("($i - $least)", {{"least", constant(least)}});
  std::string start =
      fill(hasRows ? "$t := new int[$count][$width + 1]; " : "$t := new int[$count * $width + 1]; ",
           slots) +
      fill("$u := new int[$count + 9]; $d := 0; while $d < len($u) do $u[$d] := {$d * $d % 101|$d "
           "* $edge|"
           "$d - 7}; $d := $d + 1 od; ",
           slots);
  slots["v"] =
      fill("{$b|$b % 100|$u[$n]|$u[$n + 1] + $u[2]|$u[$b % 9]|$a + $u[$b * $b % 9]}", slots);
  if (hasRows)
    return {start, oneOf({"$t[$n][{0|$b % 2}] := $v",
                          ("$d := 0; while $d < $width do $t[$n][$d] := $t[$n][$d + 1] + $v + $d; "
                           "$d := $d + 1 od"),
                          "$t[$n][0] := $t[{0|$n / 2}][0] + $v"},
                         slots)};
  return {start,
          oneOf({"$t[$n] := $v", "if $b % 3 != 0 then $t[$n] := $t[$n] + $v fi", "$b := $b + $v",
                 ("if $u[$n] % 3 $relation() $u[$n + 1] % 4 then $t[$n] := $v; $c := $c + "
                  "$u[{$n|$b}] else "
                  "{$t[$n] := $u[$n + 2] - $a|$d := $t[$n]|if $u[$n + 3] > $b then $t[$n] := $b * "
                  "$b fi} fi"),
                 ("$t[$n * $width] := $v; $t[$n * $width + 1] := $t[$n * $width] - {1|$t[$n * "
                  "$width + 1]}"),
                 ("$d := 0; while $d {<|<|<=} $width do $t[$n * $width + $d] := $t[$n * $width + "
                  "$d] + $v + $d; $d := $d + 1 od"),
                 "$t[$count - $n] := $v", "$t[$n + 1] := $t[$n] % 1000 + $v"},
                slots)};
}

/// The turn that fails is slow, so that another thread has begun a later one by then.
std::string Writer::failureBeforeEndlessTurns() {
  const Counter &counter = innermost();
  return fill("$a := 0; if $i = $late then $a := 3000 fi; "
              "while $a > 0 do $a := $a - 1 - $a % 3 od; "
              "while $i $beyond $late do $a := 1 - $a od; $a := 1 / ($i - $late)",
              {{"late", constant(counter.at(random.between(0, counter.iterations)))},
               {"beyond", counter.step > 0 ? ">" : "<"},
               {"a", variable("a", 0)}});
}

std::string Writer::independentLoop() {
  long most = options.maxIterations / 10 / repetitions() + 2;
  Counter counter{.step = random.oneOf({1, 1, 1, 1, 1, 2, 3, -1, -1, -2}),
                  .iterations = random.between(most / 8, most)};
  counter.first = random.percent(75)
                      ? Integer(random.oneOf({0, 1, 1, 2, -20}))
                      : Integer(laneEdge() - counter.step * (counter.iterations / 2));
  if (counter.step < 0 && abs(counter.first) <= 20)
    counter.first -= counter.step * counter.iterations;
  counter.name = variable("i", counter.first);
  Slots slots{{"i", counter.name},
              {"first", constant(counter.first)},
              {"step", constant(counter.step)},
              {"edge", constant(laneEdge())},
              {"mod", constant(divisor())}};
  for (const char *name : {"a", "b", "c", "d", "inner", "top", "where", "seed", "found"})
    slots[name] = variable(StringRef(name).take_front(),
                           StringRef(name) == "seed" ? abs(value()) : Integer(0));
  slots["guard"] = guardFor(counter, slots["step"]);
  counters.push_back(counter);

  std::string start;
  std::string text =
      oneOf({("$a := {$i|$i|$i * $i + 1|$i * 7919 % 10007|$i * $small() + $edge|$polynomial()|$i + "
              "$atom()}"),
             "$a := {$i|$i * 31 + $positive()}",
             "$seed := $seed + {$positive()|$edge}; $a := $seed",
             ("{$seed := ($seed * $positive() + $positive()) % $mod|$seed := $seed * 48271 % "
              "2147483647|"
              "$seed := 1103515245 * $seed + 12345; $seed := $seed % $mod}; $a := $seed")},
            slots) +
      "; " + innerWork(slots);
  if (features.arrays && !scope.routine && random.percent(60)) {
    auto [creation, use] = ownElements(slots, counter);
    start = creation;
    text += "; " + use;
  }
  for (int count = random.oneOf({1, 1, 2, 3}); count > 0; --count)
    text += "; " + gathering(slots);
  if (random.percent(12)) {
    slots["guard"] =
        fill("$guard and {$found = 0|$found < $positive()|$found != $positive()}", slots);
    text +=
        fill("; if $b % {7|29|101} = 3 then $found := {$i|$found + 1|$found + $b % 3} fi", slots);
  }
  if (random.percent(30)) {
    std::string event = drawShape(
        {{10, &Writer::lateFailure},
         {features.endless ? 3 : 0, &Writer::endlessLoop},
         {features.endless ? 5 : 0, &Writer::failureBeforeEndlessTurns},
         {features.io ? 4 : 0, [](Writer &w) { return w.fill("if $late() then print $i fi"); }},
         {features.jumps ? 8 : 0, [](Writer &w) { return w.fill("if $late() then break fi"); }}});
    text = random.percent(50) ? text + "; " + event : event + "; " + text;
  }
  counters.pop_back();
  return start + fill("$i := $first; while $guard do {$body; $i := $i + $step|$body; $i := $i + "
                      "$step|$i := $i + $step; $body} od",
                      with(slots, "body", text));
}

/// The outer loop may be independent too.
std::string Writer::independentNest() {
  if (random.percent(65))
    return independentLoop();
  Counter outer{variable("i", 0), 0, 1, random.between(2, 9)};
  counters.push_back(outer);
  std::string inner = independentLoop();
  counters.pop_back();
  return fill("$i := 0; while $i < $count do $body; $i := $i + 1 od",
              {{"i", outer.name}, {"count", constant(outer.iterations)}, {"body", inner}});
}

} // namespace imp::difftest
