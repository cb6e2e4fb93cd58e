#include "Schema.h"

#include "imp/Sema/Sema.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FormatVariadic.h"

#include <random>

namespace imp::driver {

/// Every way to give them kinds may have to be parsed.
static constexpr size_t maxNames = 7;
// A false law mostly has a small instance, and a true one should not wait long for its proof.
static constexpr uint64_t instancesBeforeProof = 60;
static constexpr uint64_t maxInstances = 3000;

/// The simplest come first.
std::vector<std::string> Schema::textsOf(Kind kind) const {
  std::vector<std::string> texts = {kind == Kind::Statement ? "skip"
                                    : kind == Kind::Integer ? "0"
                                                            : "false"};
  // In these patterns {0} and {1} are two variables.
  using Patterns = std::initializer_list<const char *>;
  auto add = [&](size_t first, Patterns statements, Patterns integers, Patterns conditions) {
    for (const char *pattern : kind == Kind::Statement ? statements
                               : kind == Kind::Integer ? integers
                                                       : conditions)
      texts.push_back(llvm::formatv(false, pattern, variables[first], variables[1 - first]));
  };
  for (size_t i = 0; i < variables.size(); ++i)
    add(i, {"{0} := {0} + 1", "{0} := 0"}, {"{0}", "{0} + 1"}, {"{0} < 2", "{0} > 0"});
  texts.emplace_back(kind == Kind::Statement ? "abort" : kind == Kind::Integer ? "1" : "true");
  for (size_t i = 0; i < variables.size(); ++i)
    add(i, {"{0} := {0} - 1", "{0} := 2 * {0}", "{0} := {1}"}, {"{0} + {1}"},
        {"{0} = 1", "{0} % 2 = 0", "{0} < {1}"});
  return texts;
}

Schema::Instance Schema::instanceOf(uint64_t number) const {
  std::mt19937_64 random(number);
  Instance instance;
  for (auto [name, kind] : llvm::zip(names, kinds)) {
    std::vector<std::string> texts = textsOf(kind);
    instance.emplace_back(name,
                          texts[random() % std::min<uint64_t>(texts.size(), 1 + (number + 2) / 3)]);
  }
  return instance;
}

std::vector<NamedSource> Schema::withDefinitions(const Instance &instance) const {
  std::string definitions;
  for (auto [entry, kind] : llvm::zip(instance, kinds))
    definitions += kind == Kind::Statement
                       ? "\nprocedure " + entry.first + "() { " + entry.second + " }"
                       : "\nfunction " + entry.first + "() = " + entry.second + ";";
  std::vector<NamedSource> both;
  both.reserve(sources.size());
  for (const NamedSource &named : sources)
    both.push_back(llvm::cantFail(
        sourceOfText(named.source.name(), named.source.text().rtrim().str() + definitions)));
  return both;
}

std::vector<NamedProgram> Schema::analyze(const Instance &instance,
                                          llvm::MutableArrayRef<Diagnostics> diagnostics) const {
  std::vector<NamedProgram> subjects;
  for (auto [named, found] : llvm::zip(withDefinitions(instance), diagnostics)) {
    SourceOptions own = options;
    std::optional<Program> program = analyzeFile(named.source, own, found);
    for (uint32_t i = 0; program && i < program->exprCount() && !found.hasErrors(); ++i)
      if (const Expr &expr = (*program)[ExprId(i)];
          expr.hasVariable() && llvm::is_contained(names, (*program)[expr.variable].name))
        found.error(expr.range, "--schema names this, but it is a variable here",
                    "leave it out of --schema, or rename it");
    if (program && !found.hasErrors())
      subjects.push_back({{named.source, std::move(*program)}, named.arguments});
  }
  if (subjects.size() < 2)
    subjects.clear();
  return subjects;
}

llvm::Error Schema::check(ArrayRef<NamedProgram> subjects) {
  llvm::StringSet<> used;
  llvm::StringSet<> taken;
  for (const NamedProgram &subject : subjects) {
    const Program &program = subject.program;
    for (uint32_t i = 0; i < program.exprCount(); ++i)
      if (const Expr &expr = program[ExprId(i)]; expr.kind == ExprKind::Call)
        used.insert(program[expr.callee].name);
    for (uint32_t i = 0; i < program.variableCount(); ++i) {
      const Variable &variable = program[VarId(i)];
      // An instance would see it, and a definition at the top level does not.
      bool isSeen = variable.role == Role::Local && !StringRef(variable.name).contains('.') &&
                    !(variable.owner && program[*variable.owner].isDefinition);
      if (isSeen)
        return fail(ExitCode::BadInput, "--schema takes no local variables or parameters, and " +
                                            subject.source.name() + " has '" + variable.name + "'");
      if (variable.role == Role::Code && taken.insert(variable.name).second &&
          variable.shape == Shape() && variables.size() < 2)
        variables.push_back(variable.name);
    }
  }
  for (const std::string &name : names)
    if (taken.contains(name))
      return fail(ExitCode::BadInput, "--schema: '" + name + "' is assigned, and so is a variable");
    else if (!used.contains(name))
      return fail(ExitCode::BadInput, "--schema: neither program has '" + name + "'");
  for (size_t i = 0; variables.size() < 2; ++i)
    if (std::string name = (i % 2 == 0 ? "x" : "y") + std::string(i / 2, '\'');
        !taken.contains(name) && !llvm::is_contained(names, name))
      variables.push_back(name);
  return llvm::Error::success();
}

llvm::Expected<Schema> Schema::read(ArrayRef<NamedSource> sources, ArrayRef<std::string> names,
                                    const SourceOptions &options, const Streams &io) {
  if (names.size() > maxNames)
    return fail(ExitCode::BadInput, "--schema takes at most " + llvm::Twine(maxNames) + " names");
  for (const std::string &name : names) {
    Diagnostics unshown;
    llvm::Expected<SourceFile> source = SourceFile::fromBytes("", name);
    std::optional<ParsedExpression> parsed =
        source ? analyzeExpression(*source, unshown) : std::nullopt;
    llvm::consumeError(source.takeError());
    if (!parsed || !parsed->program.find(name))
      return fail(ExitCode::BadInput, "--schema: '" + name + "' is no name");
  }
  Schema schema;
  schema.sources = sources;
  schema.names = names;
  schema.options = options;
  schema.kinds.assign(names.size(), Kind::Statement);
  std::optional<std::pair<size_t, std::vector<Kind>>> best;
  for (size_t moved = 0; moved < names.size();) {
    std::array<Diagnostics, 2> diagnostics;
    if (std::vector<NamedProgram> subjects = schema.analyze(schema.instanceOf(0), diagnostics);
        !subjects.empty()) {
      if (llvm::Error error = schema.check(subjects))
        return error;
      return schema;
    }
    if (size_t count = diagnostics[0].all().size() + diagnostics[1].all().size();
        !best || count < best->first)
      best = {count, schema.kinds};
    for (moved = 0; moved < names.size() && schema.kinds[moved] == Kind::Condition; ++moved)
      schema.kinds[moved] = Kind::Statement;
    if (moved < names.size())
      schema.kinds[moved] =
          schema.kinds[moved] == Kind::Statement ? Kind::Integer : Kind::Condition;
  }
  schema.kinds = best->second;
  std::array<Diagnostics, 2> diagnostics;
  schema.analyze(schema.instanceOf(0), diagnostics);
  for (auto [named, found] : llvm::zip(schema.firstInstance(), diagnostics))
    found.print(named.source, io.err);
  return alreadyReported(ExitCode::BadInput);
}

EquivalenceReport Schema::decide(std::vector<NamedProgram> &subjects, Instance &instance,
                                 EquivalenceOptions how, const Deadline &deadline) const {
  std::optional<EquivalenceReport> refutation;
  auto tryInstances = [&](uint64_t first, uint64_t end, const Deadline &limit) {
    EquivalenceOptions briefly = how;
    briefly.onlyRuns = true;
    for (uint64_t number = first; number < end && !refutation && !limit.passed(); ++number) {
      std::array<Diagnostics, 2> unshown;
      std::vector<NamedProgram> pair = analyze(instanceOf(number), unshown);
      EquivalenceReport report = pair.empty()
                                     ? EquivalenceReport()
                                     : compare(pair[0].program, pair[1].program, briefly, limit);
      if (report.verdict == Verdict::Refuted) {
        refutation = std::move(report);
        subjects = std::move(pair);
        instance = instanceOf(number);
      }
    }
    return refutation.has_value();
  };
  if (tryInstances(0, instancesBeforeProof, deadline.share(0.1)))
    return *refutation;

  EquivalenceOptions schematic = how;
  schematic.schema = names;
  EquivalenceReport report =
      compare(subjects[0].program, subjects[1].program, schematic, deadline.share(0.6));
  if (report.verdict == Verdict::Proved)
    return report;
  if (tryInstances(instancesBeforeProof, maxInstances, deadline.share(0.6)))
    return *refutation;
  // What that search saw was of the first instance alone.
  for (Agreement &agreement : report.agreements)
    agreement.verdict = Verdict::Unknown;
  return {.agreements = std::move(report.agreements)};
}

} // namespace imp::driver
