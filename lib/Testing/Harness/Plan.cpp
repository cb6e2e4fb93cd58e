#include "Plan.h"

namespace imp::difftest {
namespace {

struct Planner {
  const Reference &reference;
  const PlanOptions &options;
  Random &random;
  std::vector<Trial> trials;

  bool ends() const { return !isEndless() && !isUnfinished(); }
  bool isEndless() const { return reference.answer.ending == Answer::endless; }
  bool isUnfinished() const { return reference.answer.ending == Answer::unfinished; }
  uint64_t gasUsed() const { return reference.answer.gas.value_or(0).get_ui(); }

  /// A gas bound: just enough, one too few, or anything less.
  Integer bound() {
    if (options.gas)
      return *options.gas;
    uint64_t used = gasUsed();
    if (isUnfinished())
      return used;
    return random.oneOf<uint64_t>({used, used - (used > 0), random.below(used + 1)});
  }

  Trial &add(Subject subject) {
    trials.push_back({.subject = subject,
                      .closedForms = options.closedForms,
                      .forcesBatches = options.forcesBatches,
                      .vectorBits = options.vectorBits});
    if (subject == Subject::Auto)
      trials.back().handOver = options.handOver;
    return trials.back();
  }

  Trial &addBounded(Subject subject) {
    Trial &trial = add(subject);
    trial.countsGas = true;
    trial.gas = bound();
    return trial;
  }

  /// Without gas wherever the interpreter knows what must happen then.
  Trial &addPlain(Subject subject) {
    if (isUnfinished() || (isEndless() && subject == Subject::SmallStep))
      return addBounded(subject);
    return add(subject);
  }

  Trial &addCounting(Subject subject) {
    Trial &trial = addBounded(subject);
    // Unbounded, one executable serves all inputs.
    if (ends() && !options.gas && (subject == Subject::Executable || random.percent(35)))
      trial.gas.reset();
    return trial;
  }

  /// Makes the default engine hand a loop to the compiler in mid-run.
  void handOverEarly(Trial &trial) {
    uint64_t early = random.below(2 + gasUsed() / random.oneOf({2, 8, 64}));
    trial.handOver = options.handOver.value_or(early);
  }

  /// A test's loops are too short for lanes and threads, unless those are forced.
  void varyBatches(Trial &trial) {
    if (options.forcesBatches || !random.percent(50))
      return;
    trial.forcesBatches = true;
    trial.vectorBits = std::min(trial.vectorBits, random.oneOf({256U, 512U}));
  }

  void planAll(Subject subject) {
    if (subject == Subject::Other) {
      add(subject);
      return;
    }
    if (!addPlain(subject).countsGas) {
      addCounting(subject);
      // A saved finding that needs --show-gas with no bound must be repeated, whatever is drawn.
      if (ends() && !options.gas && options.subjects.size() == 1 && trials.back().gas)
        add(subject).countsGas = true;
    }
    if (subject == Subject::Auto && !options.handOver && reference.iterations > 1) {
      handOverEarly(addPlain(subject));
      handOverEarly(addCounting(subject));
    }
  }

  /// The chances are set by what each engine costs.
  void sample() {
    varyBatches(addPlain(Subject::JitO2));
    if (random.percent(10))
      addCounting(Subject::JitO2);
    if (random.percent(4))
      addPlain(Subject::JitO2).closedForms = false;
    for (auto [subject, chance] : {std::pair{Subject::JitO0, 4},
                                   {Subject::JitO1, 2},
                                   {Subject::JitO3, 2},
                                   {Subject::Auto, 10},
                                   {Subject::Executable, 2},
                                   {Subject::SmallStep, 30}}) {
      if (!random.percent(chance))
        continue;
      Trial &trial = random.percent(35) ? addCounting(subject) : addPlain(subject);
      if (subject == Subject::Auto)
        handOverEarly(trial);
      if (subject != Subject::SmallStep)
        varyBatches(trial);
    }
  }
};

} // namespace

std::vector<Trial> planTrials(const Reference &reference, const PlanOptions &options,
                              Random &random) {
  Planner planner{reference, options, random, {}};
  if (options.subjects.empty())
    planner.sample();
  for (Subject subject : options.subjects)
    planner.planAll(subject);
  return std::move(planner.trials);
}

TestCase withPickedInputs(TestCase test, const Program &program, uint64_t seed, uint64_t index,
                          const GeneratorOptions &options) {
  Random random(seed, index);
  // A program that counts up to an input ends only on small ones, so some cases have no other.
  const unsigned edgePercent = std::array{50, 0, 100, 100}[index % 4];
  // Arrays have one length, and a variable may well be meant to hold it.
  std::optional<long> length;
  auto pick = [&]() -> Integer {
    if (length && random.percent(30))
      return *length;
    Integer value = random.percent(edgePercent)
                        ? random.edge()
                        : Integer(random.oneOf({random.between(-1, 2), random.between(-9, 30),
                                                random.between(2, 200)}));
    return restrictValue(clamp(value, test.meaning), options);
  };
  for (const std::string &name : freeVariables(program)) {
    if (llvm::is_contained(program.keywords, name))
      continue;
    Shape shape = program[*program.find(name)].shape;
    if (shape.isArray() && !length)
      length = random.percent(85) ? random.between(0, 6) : random.between(7, 20);
    std::vector<long> lengths(shape.rank, length.value_or(0));
    test.inputs[name] = drawInput(random, shape, lengths, pick);
  }
  if (evaluates(program, ExprKind::Choice) && options.drawsSettings)
    test.choices.seed = 1 + random.below(1000000);
  if (evaluates(program, ExprKind::Read) && test.standardInput().empty())
    for (int count = 0; count < 64; ++count)
      test.reads.push_back(pick());
  return test;
}

} // namespace imp::difftest
