#include "imp/Testing/Generator.h"

#include "Writer.h"

namespace imp::difftest {
namespace {

Meaning drawMeaning(Random &random, const GeneratorOptions &options) {
  return {.intMode = options.intMode.value_or(IntMode(random.weighted({68, 17, 15}))),
          .divMode = options.divMode.value_or(DivMode(random.weighted({40, 30, 30}))),
          .strict = options.strict.value_or(random.percent(15))};
}

void drawReads(TestCase &test, Random &random, const GeneratorOptions &options) {
  for (int count = random.oneOf({3, 30, 200, 200}); count > 0; --count) {
    Integer value = random.percent(85) ? Integer(random.between(-9, 99)) : random.edge();
    if (!random.percent(3))
      value = clamp(value, test.meaning.intMode);
    test.reads.push_back(restrictValue(value, options));
  }
  if (random.percent(20))
    test.badWord = "x";
}

std::optional<TestCase> drawCandidate(Random &random, const GeneratorOptions &options,
                                      TestCase test) {
  Writer writer(random, options, test);
  test.text = writer.program();
  std::optional<ParsedCase> parsed = parse(test);
  assert(parsed && "a pattern is not IMP");

  std::string assignments;
  unsigned givenPercent = options.features.inputs ? random.oneOf({30, 70, 100}) : 0;
  for (const std::string &name : freeVariables(parsed->program)) {
    auto found = writer.initial.find(name);
    if (found == writer.initial.end())
      continue;
    // A constant that was made an input must stay unknown to the compiler.
    if (name[0] == 'k' || random.percent(givenPercent))
      test.inputs[name] = restrictValue(found->second, options);
    else
      assignments += name + " := " + found->second.get_str() + "; ";
  }
  if (StringRef(test.text).contains("read"))
    drawReads(test, random, options);
  test.text.insert(0, writer.contract() + assignments);
  parsed = parse(test);
  if (!restrictProgram(parsed->program, options))
    return std::nullopt;
  test.text = layOut(parsed->program, {options.blocks, options.features.sugar, test.checksSpecs});
  return test;
}

/// The chance in a hundred of keeping a candidate that runs so.
unsigned keepPercent(const Reference &run, const GeneratorOptions &options) {
  const std::string &ending = run.answer.ending;
  if (ending == Answer::unfinished)
    return options.features.endless && !options.valueBits ? 8 : 0;
  if (ending == Answer::endless)
    return options.features.endless ? 100 : 0;
  bool worked = run.iterations >= 4 || *run.answer.gas >= 40 || !options.features.loops;
  if (ending == Answer::ok)
    return worked ? 100 : 40;
  return worked ? 75 : 12;
}

} // namespace

Budget GeneratorOptions::budget() const {
  Budget budget{.effort = uint64_t{20} * maxIterations + 1000};
  if (valueBits)
    budget.bits = std::min<uint64_t>(budget.bits, *valueBits);
  return budget;
}

TestCase generate(uint64_t seed, uint64_t index, const GeneratorOptions &options) {
  Random random(seed, index);
  // A stream of its own decides on specifications, so that the feature changes no other program.
  const TestCase settings{.text = "x := 1\n",
                          .meaning = drawMeaning(random, options),
                          .checksSpecs =
                              options.features.specs && Random(seed, ~index).percent(12)};
  for (int attempt = 0; attempt < 500; ++attempt) {
    std::optional<TestCase> test = drawCandidate(random, options, settings);
    std::optional<ParsedCase> parsed = test ? parse(*test) : std::nullopt;
    if (parsed &&
        random.percent(keepPercent(runReference(*test, *parsed, options.budget()), options)))
      return *test;
  }
  // The options allow next to nothing.
  return settings;
}

} // namespace imp::difftest
