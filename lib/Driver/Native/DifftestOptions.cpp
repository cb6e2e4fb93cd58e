#include "DifftestOptions.h"

#include "Compiling.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/StringSaver.h"

namespace imp::driver {

using namespace difftest;

namespace {

/// Stands in a mode until its flag is seen: a random campaign draws the modes that are not given.
constexpr uint8_t notGiven = UINT8_MAX;

/// Declares an option that takes some of `words`, with commas or spaces between them.
void listOption(Command &command, StringRef name, const std::vector<std::string> &words,
                StringRef help, std::function<void(const std::vector<bool> &)> take) {
  auto read = [words, take = std::move(take)](const std::string &value) -> std::string {
    llvm::SmallVector<StringRef> items;
    llvm::SplitString(value, items, ", ");
    if (items.empty())
      return "name some of " + llvm::join(words, " ");
    std::vector<bool> chosen(words.size());
    for (StringRef item : items) {
      auto found = llvm::find(words, item);
      if (found == words.end())
        return "'" + item.str() + "' is not one of " + llvm::join(words, " ");
      chosen[found - words.begin()] = true;
    }
    take(chosen);
    return "";
  };
  command.option(name, "LIST", help.str() + ": " + llvm::join(words, " "), read);
}

void addGeneratorOptions(Command &command, DifftestOptions &options) {
  std::vector<std::string> signs;
  signs.reserve(allOperators.size() + 2);
  for (BinaryOp op : allOperators)
    signs.emplace_back(infoOf(op).ascii);
  signs.insert(signs.end(), {"not", "neg"});
  listOption(command, "--operators", signs, "Generate only these (neg is unary minus)",
             [&allowed = options.generator.operators](const std::vector<bool> &chosen) {
               for (size_t index = 0; index < allOperators.size(); ++index)
                 allowed.binary[index] = chosen[index];
               allowed.logicalNot = chosen[allOperators.size()];
               allowed.negation = chosen.back();
             });
  auto features = llvm::make_first_range(featureNames);
  listOption(
      command, "--features", {features.begin(), features.end()},
      "Generate only these (default: all, or the core's for a course; with --against, loops)",
      [&options](const std::vector<bool> &chosen) {
        Features &allowed = options.features.emplace();
        for (auto [index, feature] : llvm::enumerate(featureNames))
          allowed.*feature.second = chosen[index];
      });
  command.number("--value-bits", options.valueBits, 2, 1 << 14,
                 "Keep every value of a run below 2^N in magnitude");
  command.choice<Blocks>("--blocks", options.generator.blocks,
                         {{"closers", Blocks::Closers},
                          {"braces", Blocks::Braces},
                          {"parentheses", Blocks::Parentheses}},
                         "Write bodies with od and fi (default), or in brackets");
}

void addEngineOptions(Command &command, DifftestOptions &options) {
  PlanOptions &plan = options.campaign.plan;
  listOption(command, "--engines", {subjectNames.begin(), subjectNames.end() - 1},
             "Run every case on just these", [&plan](const std::vector<bool> &chosen) {
               plan.subjects.clear();
               for (size_t index = 0; index < chosen.size(); ++index)
                 if (chosen[index])
                   plan.subjects.push_back(Subject(index));
             });
  command.text("--against", "COMMAND", options.against,
               "Test another implementation: {} is the file, {inputs} the x=5 words");
  command.natural("--gas", plan.gas, "The gas for the interpreter and for runs that count it");
  command.flag("--no-closed-forms", plan.closedForms, "Compile every loop as a loop", false);
  addBatchOptions(command, plan.vectorBits, plan.forcesBatches);
  command.option("--hand-over", "N", "The auto engine compiles a loop after N statements",
                 [&plan](const std::string &value) -> std::string {
                   bool isBad = StringRef(value).getAsInteger(10, plan.handOver.emplace());
                   return isBad ? "'" + value + "' is not a whole number of 0 or more" : "";
                 });
  command.seconds("--timeout", options.seconds,
                  "Call a short run hung after this long (default 1; with --against, 5)");
  command.number("--memory", options.campaign.harness.memoryMiB, 1, 1 << 30,
                 "The MiB that a run may take (default 2048)");
}

llvm::Error usage(const llvm::Twine &message) { return fail(ExitCode::BadInput, message); }

llvm::Error splitCommand(StringRef text, std::vector<std::string> &words) {
  llvm::BumpPtrAllocator arena;
  llvm::StringSaver saver(arena);
  llvm::SmallVector<const char *> tokens;
  llvm::cl::TokenizeGNUCommandLine(text, saver, tokens);
  words.assign(tokens.begin(), tokens.end());
  if (!text.contains("{}"))
    return usage("--against needs {} where the program's file goes, as in --against './my-imp {}'");
  for (StringRef word : words)
    if (llvm::is_contained<StringRef>({"|", "<", ">", "&&", "||", ";", "2>&1", "<{}"}, word))
      return usage("--against starts no shell, so '" + word +
                   "' means nothing there\n  hint: write --against 'sh -c \"my-imp < {} | tail\"'");
  return llvm::Error::success();
}

} // namespace

void addDifftestOptions(Command &command, DifftestOptions &options) {
  CampaignOptions &campaign = options.campaign;
  addSourceOptions(command, options.source, "[FILE ...]", "Programs, and inputs such as x=5");
  options.source.meaning.intMode = IntMode(notGiven);
  options.source.meaning.divMode = DivMode(notGiven);
  addMeaningOptions(command, options.source.meaning);
  command.flag("--check-specs", options.source.checkSpecs,
               "Test the specifications of the files on the way");
  command.number("--samples", options.samples, 0, 100000,
                 "Sets of inputs to pick for a file that is given none (default 12)");
  command.number("--random", campaign.count, 1, uint64_t{1} << 60, "Test N generated programs");
  command.number("--seed", campaign.seed, 0, UINT64_MAX, "Fixes every choice (default 0)");
  command.option(
      "--choices", "LIST", "The first values of 'havoc' and '*', such as 1,0,7",
      [&given = options.generator.choices.given](const std::string &value) -> std::string {
        given.clear();
        for (StringRef item : llvm::split(value, ','))
          if (given.emplace_back().set_str(item.str(), 10) != 0)
            return "'" + item.str() + "' is not an integer";
        return "";
      });
  command.number("--first", campaign.first, 0, uint64_t{1} << 60,
                 "Begin at program N of the seed (default 0)");
  command.number("-j,--jobs", campaign.workers, 1, 512, "Cases to run at a time (default 1)");
  addGeneratorOptions(command, options);
  command.flag("--show", options.show, "Print the generated programs, and test nothing");
  addEngineOptions(command, options);
  command.number("--shrink", campaign.shrinkLimit, 0, UINT64_MAX,
                 "Shrink the first N findings, and give the rest a line each (default 3)");
  command.flag("--fail-fast", campaign.failFast, "Stop at the first finding");
  command.text("--save", "FOLDER", options.folder, "Also write each finding there as a lit test");
  command.flag("--json", options.json, "Print one JSON object");
}

llvm::Error settle(DifftestOptions &options) {
  CampaignOptions &campaign = options.campaign;
  GeneratorOptions &generator = options.generator;
  if (options.isRandom() && (options.source.text || !options.source.operands.empty()))
    return usage("--random makes its own programs and inputs, so it takes no others");
  if (options.isRandom() && options.source.checkSpecs)
    return usage("--check-specs is for files; --random checks the specifications that it writes");
  if (!options.isRandom() && (options.show || campaign.first > 0 || options.features))
    return usage("--show, --first and --features need --random=N");

  std::vector<Subject> &subjects = campaign.plan.subjects;
  generator.features.specs = !options.against && subjects != std::vector{Subject::SmallStep};
  if (!generator.features.specs &&
      (options.source.checkSpecs || (options.features && options.features->specs)))
    return usage("--against and the small-step engine cannot test specifications");
  if (options.against) {
    if (!subjects.empty())
      return usage("--against tests one command, so it takes no --engines");
    if (llvm::Error error = splitCommand(*options.against, campaign.harness.against))
      return error;
    subjects = {Subject::Other};
    campaign.harness.seconds = 5;
    for (auto [name, feature] : featureNames)
      generator.features.*feature = feature == &Features::loops;
  } else if (subjects.empty() && !options.isRandom()) {
    for (size_t index = 0; Subject(index) != Subject::Other; ++index)
      subjects.push_back(Subject(index));
  }
  // A course's language has the extensions only where --features names them.
  const bool isRestricted = options.source.parse.coreOnly || options.against ||
                            options.valueBits > 0 || generator.blocks != Blocks::Closers ||
                            !generator.operators.binary.all() || !generator.operators.negation ||
                            !generator.operators.logicalNot;
  for (auto feature : Features::extensions)
    generator.features.*feature = !isRestricted;
  generator.features = options.features.value_or(generator.features);
  if (options.source.parse.coreOnly && generator.features.goBeyondCore())
    return usage("--features names an extension, which --core refuses");
  campaign.layout = {generator.blocks, generator.features.sugar};
  if (options.valueBits > 0)
    generator.valueBits = options.valueBits;
  if (options.seconds > 0)
    campaign.harness.seconds = options.seconds;

  // Another implementation has one meaning, so nothing is drawn for it.
  Meaning &meaning = options.source.meaning;
  auto settleMode = [&](auto &mode, auto &fixed, auto byDefault) {
    bool isGiven = static_cast<uint8_t>(mode) != notGiven;
    if (!isGiven)
      mode = byDefault;
    if (isGiven || options.against)
      fixed = mode;
  };
  settleMode(meaning.intMode, generator.intMode, Meaning().intMode);
  settleMode(meaning.divMode, generator.divMode, Meaning().divMode);
  if (meaning.strict || options.against)
    generator.strict = meaning.strict;
  generator.naturals = meaning.naturals;
  generator.endsLines = meaning.endsLines;
  generator.maxDepth = meaning.maxDepth;
  generator.drawsSettings = !options.against;
  for (const Integer &choice : generator.choices.given)
    if (clamp(choice, meaning) != choice)
      return usage("--choices has " + choice.get_str() + ", which --int does not admit");
  return llvm::Error::success();
}

} // namespace imp::driver
