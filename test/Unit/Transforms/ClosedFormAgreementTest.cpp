// Random loops, with every jump taken however short, against the plain loop.
// `--gtest_shuffle --gtest_repeat=N` tries other seeds.

#include "Harness.h"

#include <gtest/gtest.h>

#include <random>

namespace imp::test {
namespace {

class Generator {
public:
  explicit Generator(unsigned seed) : random(seed) {}

  Trial trial() {
    Trial trial{.source = loop(0), .options = {.wantsRemarks = true, .eager = true}};
    Meaning &meaning = trial.options.meaning;
    meaning.intMode = oneIn(2) ? IntMode::Exact : static_cast<IntMode>(below(3));
    meaning.divMode = static_cast<DivMode>(below(3));
    meaning.strict = oneIn(4);
    meaning.maxBits = 1 << 14;
    trial.options.countsGas = oneIn(2);
    trial.checksSpecs = true;
    if (oneIn(3))
      trial.gas = below(oneIn(2) ? 60 : 1000);
    for (const char *name : {"i", "j", "h", "a", "b", "s", "t", "d", "m", "n"}) {
      Integer value = below(9) - 3;
      if (*name == 'n' || *name == 'm')
        value = below(30) - 4;
      else if (meaning.intMode != IntMode::Exact && oneIn(6))
        value =
            (Integer(INT64_MAX >> (oneIn(2) ? 0 : below(36))) - below(60)) * (oneIn(2) ? 1 : -1);
      if (!oneIn(meaning.strict ? 16 : 5))
        trial.inputs[name] = value;
    }
    return trial;
  }

private:
  int below(int bound) { return static_cast<int>(random() % bound); }
  bool oneIn(int bound) { return below(bound) == 0; }

  /// One of the patterns, with each `$x` expanded.
  std::string pick(std::initializer_list<const char *> patterns, int depth) {
    std::string text;
    for (const char *c = patterns.begin()[below(static_cast<int>(patterns.size()))]; *c; ++c)
      text += *c == '$' ? expand(*++c, depth) : std::string(1, *c);
    return text;
  }

  std::string expand(char kind, int depth) {
    switch (kind) {
    case 'i': // This loop's counter.
      return {"ijh"[depth]};
    case 'o': // That of this loop or of one round it.
      return {"ijh"[below(depth + 1)]};
    case 'v':
      return pick({"a", "b", "s", "t"}, depth);
    case 'k': // An invariant.
      return pick({"1", "1", "1", "2", "3", "0", "(-1)", "(-2)", "d", "d"}, depth);
    case 'n': // A bound.
      return depth > 0 && oneIn(2)
                 ? expand('o', depth - 1)
                 : pick({"n", "n", "m", "n", "m", "7", "3", "(n + $k)", "(n / $k)", "$v"}, depth);
    case 'e':
      return pick({"$k", "$o", "$o", "$v", "$v", "$n", "$o * $e", "($e + $e)", "($e - $k)",
                   "$k * $v", "-$o", "($o / $k)", "($o % $k)", "(m % $o)", "($o * ($o + 1) / 2)",
                   "max($e, $n)", "min($v, $e)", "abs($o - $n)"},
                  depth);
    case 'r':
      return pick({"<", "<=", "=", "!=", ">", ">="}, depth);
    case 'c':
      return pick({"$o $r $n", "$o $r $n", "$k $r $k", "$e $r $e", "$v $r $k", "$i % 2 $r $k",
                   "$i % 3 = 0", "($c and $c)", "($c or $c)", "not ($c)",
                   "($o $r $n -> $c -> d > 0)", "($c <-> $o $r $n)"},
                  depth);
    case 'g':
      return pick({"$i < $n", "$i < $n", "$i <= $n", "$i != $n", "not ($n < $i + 1)",
                   "2 * $i < $n + $k", "$i * $i <= $n", "$i * $i != $n", "$g and $c", "$g or $c",
                   "$i < $n and $i != $n"},
                  depth);
    case 'l':
      return depth < 2 ? loop(depth + 1) : "skip";
    default:
      return pick({"$v += $e",
                   "$v += $e",
                   "$v -= $e",
                   "$v := $e",
                   "$v += $o",
                   "s += $o * $o",
                   "$v *= $k",
                   "$v *= $o + $k",
                   "a, b := b, a + $e",
                   "t := a; a := b; b := t",
                   "$s; $s",
                   "$s; $s",
                   "$l",
                   "$l",
                   "$l; $s",
                   "if $c then $s else $s fi",
                   "if $c then $s fi",
                   "assert $c",
                   "h := 0; while h < $n do $v := $k * $v + $e; h += 1 od",
                   "if $i < $n then s += $i % 2 else $v += $i % 3; $i += $k fi",
                   "t := 1 - t",
                   "if t = 0 then t := 1; $s else t := 0 fi",
                   "if $i = 9 then print $e fi"},
                  depth);
    }
  }

  std::string loop(int depth) {
    std::string start =
        depth == 0 ? "" : pick({"$i := 0; ", "$i := $k; ", "$i := $o; ", ""}, depth);
    return start +
           pick({"while $g do $s; $i += 1 od", "while $g do $i += 1; $s od",
                 "while $g do $s; $i += 1; $s od", "while $g do $s; $i += $k od",
                 "$i := $n; while $i > $k do $s; $i -= 1 od",
                 "$i := $n; while $i != 0 do $i -= $k; $s od", "repeat $s; $i += 1 until not ($g)",
                 "while $g invariant $i < 20 decreases 25 - $i do $s; $i += 1 od"},
                depth);
  }

  std::mt19937 random;
};

std::string show(const Trial &trial) {
  const Meaning &meaning = trial.options.meaning;
  std::string text = trial.source + "\n";
  for (const auto &[name, value] : trial.inputs)
    text += name + "=" + value.get_str() + " ";
  text += std::array{"", " --int=checked", " --int=wrap"}[static_cast<int>(meaning.intMode)];
  text += std::array{"", " --div=floor", " --div=euclid"}[static_cast<int>(meaning.divMode)];
  text += meaning.strict ? " --strict" : "";
  text += trial.options.countsGas ? " --show-gas" : "";
  return trial.gas ? text + " --gas=" + trial.gas->get_str() : text;
}

TEST(Agreement, RandomLoops) {
  constexpr int trials = 1000;
  constexpr uint64_t patience = 600;
  Generator generator(GTEST_FLAG_GET(shuffle) ? testing::UnitTest::GetInstance()->random_seed()
                                              : 0);
  int jumped = 0;
  for (int i = 0; i < trials; ++i) {
    Trial trial = generator.trial();
    Outcome plain = runPlain(trial, patience);
    // Engines need not agree on --max-bits, and a run that is cut off has no answer.
    if (plain.text.empty() || plain.stop == StopKind::TooLarge)
      continue;
    trial.options.meaning.maxBits *= 16;
    Outcome fast = runWithJumps(trial, patience);
    ASSERT_EQ(fast.text, plain.text) << show(trial) << "\n" << testing::PrintToString(fast.remarks);
    jumped += fast.iterations < plain.iterations ? 1 : 0;
  }
  EXPECT_GT(jumped, trials / 8);
}

} // namespace
} // namespace imp::test
