// The child sends two texts: what --remarks prints, and then what `imp verify --json` does.
#include "Background.h"

#include "Lines.h"

#include "imp/AST/Walk.h"
#include "imp/Backend/Build.h"
#include "imp/Sema/Sema.h"
#include "imp/Source/Characters.h"
#include "imp/Support/MeaningFlags.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::driver {

using editor::Document;

static constexpr double secondsToCompile = 60;

static std::string remarksOn(const Document &document) {
  Diagnostics obstacles;
  checkRunnable(document.program, document.options.meaning, obstacles);
  std::string remarks;
  llvm::raw_string_ostream log(remarks);
  BuildOptions options{
      .compile = {.meaning = document.options.meaning, .log = &log, .remarks = true},
      .artifact = Artifact::Bitcode};
  if (!obstacles.hasErrors())
    llvm::consumeError(buildProgram(document.program, document.source, options).takeError());
  return remarks;
}

/// Without a claim, the prover would only object to inputs that were never meant.
static bool makesClaims(const Program &program) {
  bool found = false;
  forEachClause(program, [&](const Clause &) { found = true; });
  walk(program, [&](StmtId id) {
    const auto *test = program[id].as<Test>();
    found |= test && test->claim == Claim::Assert;
  });
  return found;
}

static std::string reportOn(const Document &document, const ProofOptions &options) {
  if (!options.verifies || !makesClaims(document.program))
    return "";
  std::vector<std::string> words = {installedFile("imp-prover"), "verify", "-", "--json",
                                    "--timeout=" + std::to_string(options.timeout)};
  llvm::append_range(words, meaningFlags(document.options.meaning));
  llvm::append_range(words, notationFlags(document.options.parse));
  if (options.total)
    words.emplace_back("--total");
  if (options.outline)
    words.emplace_back("--outline");
  llvm::Expected<ChildResult> result = runCommand(words, document.source.text(), std::nullopt);
  if (!result)
    return llvm::toString(result.takeError());
  return result->out.empty() ? result->err : result->out;
}

llvm::Expected<Background> Background::start(const Document &document,
                                             const ProofOptions &options) {
  llvm::Expected<Worker> worker = Worker::start([&](Worker::Send send) {
    Worker::confine(secondsToCompile);
    send(remarksOn(document));
    send(reportOn(document, options));
  });
  if (!worker)
    return worker.takeError();
  return Background(std::move(*worker));
}

/// The word that starts at the place, or else its one character.
static SourceRange wordAt(const SourceFile &source, Position position) {
  uint32_t begin = offsetOf(source, position);
  uint32_t end = begin;
  auto next = [&] { return syntax::firstCharacter(source.text().substr(end)); };
  while (next().size > 0 && syntax::continuesName(next().code))
    end += next().size;
  return {begin, begin < end ? end : end + next().size};
}

static SourceRange wordAt(const SourceFile &source, const llvm::json::Object &place) {
  return wordAt(source, Position{static_cast<uint32_t>(place.getInteger("line").value_or(1)),
                                 static_cast<uint32_t>(place.getInteger("column").value_or(1))});
}

static void readRemarks(const SourceFile &source, StringRef remarks,
                        std::vector<Finding> &findings) {
  for (StringRef line : llvm::split(remarks, '\n')) {
    Position at;
    if (line.consume_front(source.name()) && line.consume_front(":") &&
        !line.consumeInteger(10, at.line) && line.consume_front(":") &&
        !line.consumeInteger(10, at.column) && line.consume_front(": remark: "))
      findings.push_back({wordAt(source, at), "Compiler: `" + line.str() + "`"});
  }
}

static std::string textOf(const llvm::json::Value &value) {
  if (std::optional<StringRef> digits = value.getAsString())
    return digits->str();
  if (const llvm::json::Array *elements = value.getAsArray())
    return "[" + llvm::join(llvm::map_range(*elements, textOf), ", ") + "]";
  const llvm::json::Object *state = value.getAsObject();
  if (!state)
    return value.getAsBoolean().value_or(false) ? "true" : "false";
  std::vector<std::string> entries;
  for (const auto &[name, part] : *state)
    entries.push_back(name.str() + " = " +
                      (part.getAsObject() ? "{" + textOf(part) + "}" : textOf(part)));
  llvm::sort(entries);
  return llvm::join(entries, ", ");
}

static std::vector<const llvm::json::Object *> objectsOf(const llvm::json::Object &report,
                                                         StringRef key) {
  std::vector<const llvm::json::Object *> objects;
  if (const llvm::json::Array *list = report.getArray(key))
    for (const llvm::json::Value &value : *list)
      objects.push_back(value.getAsObject());
  return objects;
}

static void readObligations(const SourceFile &source, const llvm::json::Object &report,
                            std::vector<Finding> &findings) {
  for (const llvm::json::Object *obligation : objectsOf(report, "obligations")) {
    StringRef status = obligation->getString("status").value_or("");
    Finding finding{wordAt(source, *obligation),
                    (status + ": " + obligation->getString("message").value_or("")).str()};
    if (status == "refuted") {
      finding.severity = Severity::Error;
      const llvm::json::Value *state = obligation->get("state");
      bool isStep = obligation->get("rule");
      if (std::string text = textOf(isStep ? *state : *report.get("counterexample")); !text.empty())
        finding.text += (isStep ? ", with " : ", from a start with ") + text;
    } else if (status == "unknown" && report.getString("status") == "unknown") {
      finding.severity = Severity::Warning;
    }
    findings.push_back(std::move(finding));
  }
}

static void readLoops(const SourceFile &source, const llvm::json::Object &report,
                      std::vector<Finding> &findings) {
  for (StringRef key : {"loops", "advice"})
    for (const llvm::json::Object *loop : objectsOf(report, key)) {
      std::string clauses;
      for (const llvm::json::Value &invariant : *loop->getArray("invariants"))
        clauses += "invariant " + textOf(invariant) + "\n";
      if (const llvm::json::Value *measure = loop->get("decreases"))
        clauses += "decreases " + textOf(*measure) + "\n";
      else if (!loop->getArray("measures")->empty())
        clauses += "// it ends by the measures " + textOf(*loop->get("measures")) + "\n";
      if (!clauses.empty())
        findings.push_back(
            {wordAt(source, *loop), (key == "loops" ? "Inferred" : "The proof lacks") +
                                        (":\n```imp\n" + clauses + "```")});
    }
}

std::optional<std::string> Background::collect(const Document &document,
                                               std::vector<Finding> &findings) {
  constexpr double moment = 0.001;
  while (std::optional<std::string> text = worker.receive(moment)) {
    if (!std::exchange(hasRemarks, true)) {
      readRemarks(document.source, *text, findings);
      continue;
    }
    std::optional<llvm::json::Value> json = llvm::expectedToOptional(llvm::json::parse(*text));
    const llvm::json::Object *report = json ? json->getAsObject() : nullptr;
    if (!report && !text->empty())
      findings.push_back(
          {{}, "not verified: " + StringRef(*text).split('\n').first.str(), Severity::Warning});
    if (!report)
      return "";
    std::vector<Finding> proved;
    readObligations(document.source, *report, proved);
    readLoops(document.source, *report, proved);
    findings.insert(findings.begin(), proved.begin(), proved.end());
    return report->getString("status").value_or("").str();
  }
  return std::nullopt;
}

} // namespace imp::driver
