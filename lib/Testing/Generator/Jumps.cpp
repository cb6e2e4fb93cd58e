// Counting loops in all their forms, and the ways out of loops and calls.
#include "Writer.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::difftest {

/// The counter goes as far as `last`, which its final step may pass over.
std::string Writer::countingLoop(Counter counter, const std::string &last, Write writeBody) {
  const bool ascends = counter.step > 0;
  Slots slots{{"i", counter.name},
              {"first", constant(counter.first)},
              {"last", last},
              {"size", numeral(abs(counter.step))},
              {"sign", ascends ? "+" : "-"},
              {"back", ascends ? "-" : "+"},
              {"minus", ascends ? "" : "-"},
              {"before", ascends ? "<" : ">"},
              {"to", ascends ? "upto" : "downto"}};
  slots["advance"] = fill("$i := $i $sign $size", slots);
  slots["guard"] = fill("{$i $before= $last|$i $before $last $sign 1}", slots);
  const bool isFor = features.forLoops && random.percent(85);
  const bool stepsFirst = !isFor && random.percent(25);
  counter.mayContinue = isFor || stepsFirst;
  counters.push_back(counter);
  slots["body"] = writeBody();
  slots["clauses"] = loopClauses();
  counters.pop_back();
  if (stepsFirst)
    return fill(
        "$i := $first $back $size; while $i $before= $last $back $size do $advance; $body od",
        slots);
  if (!isFor)
    return fill("$i := $first; while $guard$clauses do $body; $advance od", slots);
  return fill("for {$i := $first $to $last step $size|$i := $first $to $last step $size|"
              "$i in range($first, $last $sign 1, $minus$size)|($i := $first; $guard; $advance)}"
              "$clauses do $body od",
              slots);
}

std::string Writer::forLoop() {
  const Body kind = random.pick<Body>(
      {{55, Body::Any}, {25, Body::Summable}, {10, Body::Reduction}, {10, Body::Overflowing}});
  Counter counter{.step = random.oneOf({1, 1, 1, 1, 2, 3, 7}), .iterations = iterations()};
  if (random.percent(meaning.naturals ? 5 : 30))
    counter.step = -counter.step;
  counter.first = random.percent(80) ? Integer(random.between(0, 2)) : limit();
  if (counter.step < 0 || counter.first > 2)
    counter.first -= counter.step * (counter.iterations - random.between(0, 1));
  counter.name = variable("i", counter.first);
  auto writeBody = [&] {
    std::string text = body(kind);
    return features.jumps && random.percent(60)
               ? fill("{$exit; $text|$text; $exit}", {{"text", text}, {"exit", jump()}})
               : text;
  };
  if (random.percent(25)) {
    Slots slots{{"i", counter.name},
                {"first", constant(counter.first)},
                {"step", constant(counter.step)},
                {"count", constant(counter.iterations)},
                {"end", constant(counter.at(counter.iterations + 1))}};
    counter.mayContinue = true;
    counters.push_back(counter);
    slots["body"] = fill("$i := $i + $step; ", slots) + writeBody();
    counters.pop_back();
    return fill("$i := $first; {loop $count do $body od|loop $count do $body od|do ($body) while "
                "$i != $end}",
                slots);
  }
  std::string last = constant(counter.at(counter.iterations - 1));
  // A bound is read once, unless the loop is written as in C.
  if (random.percent(15))
    last = fill("($last + $atom() % 2)", {{"last", last}});
  return countingLoop(counter, last, writeBody);
}

/// One that holds seldom, or only after some iterations.
std::string Writer::lateCondition() {
  const Counter &counter = innermost();
  if (counters.size() == 1)
    return fill("{$condition()|$x % 3 = 0|$i = {0|1|2}|$x > $y}");
  return fill("{$i = $when|$i = $when|$i % {3|5|7} = 2|$i = $when and $condition()|$condition()}",
              {{"when", constant(counter.at(random.between(0, counter.iterations)))}});
}

std::string Writer::jump() {
  const bool isInLoop = features.jumps && counters.size() > 1;
  auto word = [](const char *pattern) { return [pattern](Writer &w) { return w.fill(pattern); }; };
  std::string exit = drawShape({{1, word("skip")},
                                {isInLoop ? 25 : 0, word("break")},
                                {isInLoop && innermost().mayContinue ? 30 : 0, word("continue")},
                                {scope.routine ? 25 : 0, &Writer::returning},
                                {!features.jumps ? 0
                                 : scope.isInTry ? 50
                                                 : 4,
                                 word("throw{| $atom()| $x| $expr()}")},
                                {features.jumps ? 4 : 0, word("halt")}});
  return fill("if $late() then {||$x := $x + $atom(); }$exit fi", {{"exit", exit}});
}

/// Puts a handler round the body.
std::string Writer::guarded(Write writeBody) {
  Slots slots{{"e", freshName("e")}};
  {
    llvm::SaveAndRestore inside(scope.isInTry, true);
    slots["body"] = writeBody();
  }
  slots["then"] = random.percent(25) ? jump() : update();
  return fill(
      "try begin $body end catch {($e) begin $x := {$e|$x + $e}{|; $then} end|begin $then end}",
      slots);
}

} // namespace imp::difftest
