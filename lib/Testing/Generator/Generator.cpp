#include "imp/Testing/Generator.h"

#include "Writer.h"

namespace imp::difftest {
namespace {

Meaning drawMeaning(Random &random, const GeneratorOptions &options) {
  return {.intMode = options.intMode.value_or(IntMode(random.weighted({68, 17, 15}))),
          .divMode = options.divMode.value_or(DivMode(random.weighted({40, 30, 30}))),
          .strict = options.strict.value_or(random.percent(15)),
          .naturals = options.naturals,
          .endsLines = options.endsLines,
          .maxDepth = options.maxDepth};
}

/// A program has only some of the extensions, so that each is dense in it; or none.
Features drawFeatures(Random &random, const Features &allowed) {
  Features drawn = allowed;
  const bool staysInCore = random.percent(25);
  do {
    for (auto feature : Features::extensions) {
      bool isLarge = feature == &Features::arrays || feature == &Features::procedures;
      drawn.*feature = allowed.*feature && !staysInCore &&
                       random.percent(isLarge                        ? 58
                                      : feature == &Features::choice ? 15
                                                                     : 42);
    }
  } while (!staysInCore && allowed.goBeyondCore() && !drawn.goBeyondCore());
  return drawn;
}

/// The settings that only a program beyond the core depends on.
void drawSettings(TestCase &test, Random &random, const GeneratorOptions &options) {
  Meaning &meaning = test.meaning;
  if (options.features.values && !options.intMode && meaning.intMode == IntMode::Exact)
    meaning.naturals = random.percent(18);
  meaning.endsLines &= random.percent(85);
  if (!options.features.choice)
    return;
  test.choices.seed = random.below(1000);
  for (int count = options.choices.given.empty() ? random.oneOf({0, 2, 7}) : 0; count > 0;
       --count) {
    Integer value = random.percent(70) ? Integer(random.between(0, 1)) : random.edge();
    test.choices.given.push_back(restrictValue(clamp(value, meaning), options));
  }
}

void drawReads(TestCase &test, Random &random, const GeneratorOptions &options) {
  for (int count = random.oneOf({3, 30, 200, 200}); count > 0; --count) {
    Integer value = random.percent(85) ? Integer(random.between(-9, 99)) : random.edge();
    if (!random.percent(3))
      value = clamp(value, test.meaning);
    test.reads.push_back(restrictValue(value, options));
  }
  if (random.percent(20))
    test.badWord = "x";
}

std::optional<TestCase> drawCandidate(Random &random, const GeneratorOptions &options,
                                      TestCase test) {
  Writer writer(random, options, test);
  // Patterns have negative numerals, which --int=nat does not admit.
  auto read = [&](const std::string &text) {
    std::optional<ParsedCase> parsed =
        parse({.text = writer.preamble(text) + text, .meaning = {.intMode = test.meaning.intMode}});
    if (!parsed)
      llvm::report_fatal_error("a generated text is not IMP:\n" +
                               llvm::Twine(writer.preamble(text)) + text);
    return parsed;
  };
  const std::string text = writer.program();
  std::optional<ParsedCase> parsed = read(text);
  test.inputs = writer.inputs;

  std::string assignments;
  unsigned givenPercent = options.features.inputs ? random.oneOf({30, 70, 100}) : 0;
  for (const std::string &name : freeVariables(parsed->program)) {
    auto found = writer.initial.find(name);
    if (found == writer.initial.end())
      continue;
    // A constant that was made an input must stay unknown to the compiler.
    if (name[0] == 'k' || random.percent(givenPercent))
      test.inputs[name] = {restrictValue(found->second, options)};
    else
      assignments += name + " := " + found->second.get_str() + "; ";
  }
  if (evaluates(parsed->program, ExprKind::Read))
    drawReads(test, random, options);
  if (options.drawsSettings && options.maxDepth == Meaning().maxDepth &&
      !parsed->program.procedures.empty() && random.percent(25))
    test.meaning.maxDepth = writer.deepest + random.oneOf({0, 0, 1, 1, 2});
  parsed = read(writer.contract() + assignments + text);
  for (uint32_t index = 0; parsed && test.meaning.naturals && index < parsed->program.exprCount();
       ++index) {
    Program &program = parsed->program;
    if (Expr &expr = program[ExprId(index)];
        expr.kind == ExprKind::Numeral && program.valueOf(expr) < 0)
      expr = program[program.addNumeral(-program.valueOf(expr), expr.range)];
  }
  if (!parsed || !restrictProgram(parsed->program, options))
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
  bool worked = run.iterations >= 4 || run.answer.gas >= 40 || !options.features.loops;
  if (ending == Answer::ok)
    return worked ? 100 : 40;
  return worked || ending == "too-deep" ? 75 : 12;
}

} // namespace

Budget GeneratorOptions::budget() const {
  Budget budget{.effort = uint64_t{20} * maxIterations + 1000};
  if (valueBits)
    budget.bits = std::min<uint64_t>(budget.bits, *valueBits);
  return budget;
}

Input drawInput(Random &random, Shape shape, ArrayRef<long> lengths,
                llvm::function_ref<Integer()> drawInteger) {
  auto drawScalar = [&] { return shape.isTruth ? Integer(random.below(2)) : drawInteger(); };
  if (!shape.isArray())
    return {drawScalar(), shape};
  Array array;
  long count = 1;
  // A list with no rows does not show how long they are.
  for (long length : lengths) {
    count *= length;
    if (!shape.isTotal)
      array.lengths.push_back(count == 0 ? 0 : length);
  }
  const bool isSparse = shape.isTotal && random.percent(30);
  for (long position = 0; position < count; ++position) {
    Integer index = isSparse && random.percent(50) ? drawInteger() : Integer(position);
    if (Integer value = drawScalar(); value != 0)
      array.entries[index] = value;
  }
  return {std::move(array), shape};
}

TestCase generate(uint64_t seed, uint64_t index, const GeneratorOptions &allowed) {
  Random random(seed, index);
  // A stream of its own decides on features, so that they change no program that lacks them.
  Random apart(seed, ~index);
  TestCase settings{.text = "x := 1\n",
                    .meaning = drawMeaning(random, allowed),
                    .checksSpecs = apart.percent(12) && allowed.features.specs,
                    .choices = allowed.choices};
  for (Integer &choice : settings.choices.given)
    choice = clamp(choice, settings.meaning);
  GeneratorOptions options = allowed;
  options.features = drawFeatures(apart, allowed.features);
  if (options.features.goBeyondCore() && options.drawsSettings)
    drawSettings(settings, apart, options);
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
