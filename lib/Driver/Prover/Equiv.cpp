// imp equiv: the report of a comparison, as text or JSON.
#include "Replay.h"
#include "Reporting.h"
#include "Schema.h"

#include "imp/AST/Printer.h"
#include "imp/AST/PrinterParts.h"
#include "imp/AST/Walk.h"
#include "imp/Support/MeaningFlags.h"
#include "imp/Support/Plural.h"
#include "imp/Verify/Equivalence.h"
#include "imp/Verify/Formula.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::driver {
namespace {

struct EquivCommandOptions : ProverOptions {
  std::optional<std::vector<std::string>> observe;
  bool ignoreState = false;
  bool usePreconditions = false;
  std::vector<std::string> schema;
  /// What its names stand for in the counterexample.
  Schema::Instance instance;
};

llvm::Error checkShapes(ArrayRef<NamedProgram> subjects) {
  const Program &first = subjects[0].program;
  const Program &second = subjects[1].program;
  auto kindOf = [](const Program &program, Shape shape) {
    return (shape.isTotal ? "total " : "") + spellType(program, shape);
  };
  for (uint32_t i = 0; i < first.variableCount(); ++i) {
    const Variable &variable = first[VarId(i)];
    std::optional<VarId> other = second.find(variable.name);
    if (variable.role == Role::Code && other && second[*other].role == Role::Code &&
        second[*other].shape != variable.shape)
      return fail(ExitCode::BadInput,
                  "'" + variable.name + "' is " + kindOf(first, variable.shape) + " in " +
                      subjects[0].source.name() + ", but " + kindOf(second, second[*other].shape) +
                      " in " + subjects[1].source.name() +
                      "; rename one, or declare it alike in both. An array is total unless its "
                      "program creates it or takes its length");
  }
  return llvm::Error::success();
}

llvm::Expected<std::vector<NamedProgram>> loadSubjects(EquivCommandOptions &options,
                                                       ArrayRef<std::string> texts,
                                                       std::optional<Schema> &schema,
                                                       const Streams &io) {
  auto [files, inputs] = splitOperands(options.source);
  if (!inputs.empty())
    return fail(ExitCode::BadInput, "unexpected '" + inputs[0] +
                                        "': equiv covers every initial state; to fix a value, "
                                        "write it in a 'requires' clause and give --requires");
  if (files.size() + texts.size() != 2)
    return fail(ExitCode::BadInput, "give two programs: files, - for standard input, or -e TEXT");
  if (llvm::count(files, "-") > 1)
    return fail(ExitCode::BadInput, "only one program can come from standard input");
  if (options.observe && options.ignoreState)
    return fail(ExitCode::BadInput, "--observe contradicts --ignore-state");
  std::vector<NamedSource> sources;
  for (size_t i = 0; i < 2; ++i) {
    std::string name = files.empty() ? "<text " + std::to_string(i + 1) + ">" : "<text>";
    llvm::Expected<NamedSource> source =
        i < files.size() ? sourceOfFile(files[i]) : sourceOfText(name, texts[i - files.size()]);
    if (!source)
      return source.takeError();
    sources.push_back(std::move(*source));
  }
  if (!options.schema.empty()) {
    if (llvm::Error error =
            Schema::read(sources, options.schema, options.source, io).moveInto(schema))
      return error;
    sources = schema->firstInstance();
  }
  std::vector<NamedProgram> subjects;
  std::array own{options.source, options.source};
  for (size_t i = 0; i < 2; ++i) {
    llvm::Expected<NamedProgram> subject = load(std::move(sources[i]), own[i], io);
    if (!subject)
      return subject.takeError();
    subjects.push_back(std::move(*subject));
  }
  if (llvm::Error error = checkShapes(subjects))
    return error;
  if (meaningFlags(own[0].meaning) != meaningFlags(own[1].meaning))
    return fail(ExitCode::BadInput,
                "the '// imp:' comments of the two programs give them different flags of meaning; "
                "give the flags for both on the command line");
  options.source.meaning = own[0].meaning;
  if (schema && own[0].meaning.strict)
    return fail(ExitCode::BadInput, "--schema contradicts --strict");
  for (const std::string &name : options.observe.value_or(std::vector<std::string>()))
    if (llvm::none_of(subjects, [&](const NamedProgram &subject) {
          std::optional<VarId> id = subject.program.find(name);
          return id && subject.program[*id].role == Role::Code;
        }))
      return fail(ExitCode::BadInput, "--observe: neither program has a variable '" + name + "'");
  return subjects;
}

StringRef describe(Argument argument) {
  switch (argument) {
  case Argument::Laws:
    return ", by unfolding and congruence";
  case Argument::Exhaustion:
    return ", by following every run to its end";
  case Argument::Invariants:
    return ", by invariants of their loops";
  case Argument::LockStep:
    return ", by running their loops in step";
  case Argument::Simulation:
    return ", by matching the turns of their loops";
  case Argument::Choices:
    return ", by matching their choices";
  case Argument::None:
  case Argument::Direct:
    break;
  }
  return "";
}

StringRef keyOf(Agreement::Kind kind) {
  switch (kind) {
  case Agreement::Kind::Ending:
    return "same-ending";
  case Agreement::Kind::Value:
    return "same-value";
  case Agreement::Kind::Output:
    return "same-output";
  case Agreement::Kind::Input:
    break;
  }
  return "same-input";
}

std::string commandFor(const NamedProgram &subject, const EquivCommandOptions &options,
                       Counterexample start, const RunSummary &outcome) {
  start.decisions = outcome.decisions;
  start.choices = outcome.choices;
  Replay replay(subject, options.source, start);
  std::vector<std::string> flags;
  if (outcome.kind == RunSummary::Kind::Endless)
    flags.push_back(replay.flagForCycle(outcome.gasUsed));
  else if (outcome.kind == RunSummary::Kind::StillRunning)
    flags.push_back("--gas=" + outcome.gasUsed.get_str());
  else if (outcome.kind == RunSummary::Kind::Ends && prints(subject.program) &&
           !options.ignoreState)
    flags.emplace_back("--state");
  return replay.command(flags);
}

std::string inWords(const NamedState &state) {
  return state.empty() ? "no variable set" : toString(state);
}

std::string describe(const Counterexample &start) {
  std::string words = "they start with " + inWords(start.state);
  if (!start.input.empty())
    words += " and the input is";
  for (const Integer &value : start.input)
    words += " " + value.get_str();
  return words;
}

/// The line of the output that has this offset, which may be its end.
std::string describeLine(StringRef output, size_t offset) {
  StringRef before = output.take_front(offset);
  size_t count = before.count('\n');
  if (offset == output.size())
    return count == 0 ? "prints nothing" : "prints only " + counted(count, "line");
  StringRef line = output.drop_front(before.rfind('\n') + 1).split('\n').first;
  return "prints " + quoteString(line) + " as line " + std::to_string(count + 1);
}

std::string describe(const RunSummary &outcome, const EquivCommandOptions &options) {
  switch (outcome.kind) {
  case RunSummary::Kind::Ends:
    return options.ignoreState ? "ends" : "ends with " + inWords(outcome.state);
  case RunSummary::Kind::LacksInput:
    return "reads more, so this input is too short for it";
  case RunSummary::Kind::Stuck:
    return "stops with no final state";
  case RunSummary::Kind::Endless:
    return "never ends: its state comes back";
  case RunSummary::Kind::StillRunning:
    break;
  }
  if (outcome.recurrentSet)
    return "never ends: its state stays in  " + *outcome.recurrentSet;
  return "is still running after " + outcome.gasUsed.get_str() + " gas" +
         (outcome.exhausted ? ", and may never end" : "");
}

void writeRuns(ArrayRef<NamedProgram> subjects, const EquivCommandOptions &options,
               const EquivalenceReport &report, const Counterexample &start,
               llvm::raw_ostream &out) {
  std::optional<size_t> difference = firstDifference(report.runs[0], report.runs[1]);
  for (auto [subject, outcome] : llvm::zip(subjects, report.runs))
    out << "  " << subject.source.name() << ' '
        << (difference ? describeLine(outcome.output, *difference) + ", and " : "")
        << describe(outcome, options) << "\n    " << commandFor(subject, options, start, outcome)
        << '\n';
  if (llvm::any_of(subjects, [](const NamedProgram &each) {
        return !quantifiersInCode(each.program).empty();
      }))
    out << "  in the commands, the solver's answers stand for the quantifiers\n";
  if (report.unmatched && report.counterexample)
    out << "  no choices let " << subjects[1 - *report.unmatched].source.name() << " end as "
        << subjects[*report.unmatched].source.name() << " does here\n";
  if (const std::optional<Precondition> &broken = report.broken)
    out << "  this start breaks the precondition at "
        << placeOf(subjects[broken->side].source, broken->range)
        << "; --requires leaves such starts out\n";
  bool onlyStatesDiffer = llvm::all_of(report.agreements, [](const Agreement &agreement) {
    return agreement.verdict != Verdict::Refuted || agreement.kind == Agreement::Kind::Value;
  });
  if (report.counterexample && onlyStatesDiffer && !options.observe &&
      prints(subjects[0].program) && prints(subjects[1].program))
    out << "  both print the same here; --ignore-state leaves the final states out\n";
}

void writeText(ArrayRef<NamedProgram> subjects, const EquivCommandOptions &options,
               const EquivalenceReport &report, bool timedOut, llvm::raw_ostream &out) {
  if (report.verdict == Verdict::Proved) {
    out << "proved: the programs are equivalent"
        << (options.schema.empty() ? "" : " for any " + llvm::join(options.schema, ", "))
        << (options.observe ? " on the observed variables" : "")
        << (options.ignoreState ? " but for their final states" : "")
        << (options.usePreconditions ? " from states that meet their preconditions" : "")
        << describe(report.argument) << '\n';
    return;
  }
  const std::optional<Counterexample> &start =
      report.suspect ? report.suspect : report.counterexample;
  if (report.verdict == Verdict::Refuted) {
    out << "refuted: the programs differ when " << describe(*start) << '\n';
    for (const auto &[name, text] : options.instance)
      out << "  where " << name << " is  " << text << '\n';
  } else if (start) {
    out << "unknown: only one program was seen to end when " << describe(*start) << '\n';
  } else {
    out << "unknown: neither a proof nor a difference was found";
    if (report.searchedIterations)
      out << "; the programs agree wherever both stay within the bound of "
          << counted(*report.searchedIterations, "turn") << " of each loop";
    out << (timedOut ? "; the time ran out, and --timeout gives more\n" : "\n");
    return;
  }
  writeRuns(subjects, options, report, *start, out);
}

void writeJson(ArrayRef<NamedProgram> subjects, const EquivCommandOptions &options,
               const EquivalenceReport &report, bool timedOut, llvm::raw_ostream &out) {
  llvm::json::OStream json(out);
  json.object([&] {
    writeVerdict(json, report.verdict, report.counterexample, report.searchedIterations);
    for (const RunSummary &outcome : report.runs)
      if (outcome.recurrentSet)
        json.attribute("recurrentSet", *outcome.recurrentSet);
    if (report.counterexample)
      json.attributeArray("commands", [&] {
        for (auto [subject, outcome] : llvm::zip(subjects, report.runs))
          json.value(
              llvm::json::fixUTF8(commandFor(subject, options, *report.counterexample, outcome)));
      });
    if (report.counterexample && (prints(subjects[0].program) || prints(subjects[1].program)))
      json.attribute("outputs", llvm::json::Array{report.runs[0].output, report.runs[1].output});
    if (const std::optional<Precondition> &broken = report.broken)
      json.attributeObject("brokenPrecondition", [&] {
        json.attribute("program", broken->side + 1);
        writePlace(json, subjects[broken->side].source, broken->range);
      });
    if (!options.instance.empty())
      json.attributeObject("instance", [&] {
        for (const auto &[name, text] : options.instance)
          json.attribute(name, text);
      });
    if (report.counterexample && report.unmatched)
      json.attribute("unmatched", *report.unmatched + 1);
    if (report.vacuous)
      json.attribute("vacuous", true);
    if (report.verdict == Verdict::Unknown)
      json.attribute("timedOut", timedOut);
    if (report.suspect)
      writeState(json, "stillRunning", report.suspect->state);
    json.attributeArray("obligations", [&] {
      for (const Agreement &agreement : report.agreements)
        json.object([&] {
          json.attribute("kind", keyOf(agreement.kind));
          if (agreement.kind == Agreement::Kind::Value)
            json.attribute("variable", agreement.variable);
          json.attribute("status", nameOf(agreement.verdict));
        });
    });
  });
  out << '\n';
}

void warnOfVacuity(ArrayRef<NamedProgram> subjects, const Streams &io) {
  for (const NamedProgram &subject : subjects)
    for (const Clause &clause : subject.program.contract)
      if (clause.claim == Claim::Requires)
        return warn(subject.source, clause.range,
                    "no state meets the preconditions of both programs",
                    "any two programs are then equivalent", io);
}

/// Gives what is wrong with the list, or "".
std::string readNames(StringRef list, std::vector<std::string> &names) {
  for (StringRef name : llvm::split(list, ',')) {
    if (name.trim().empty())
      return "expected names with commas between them, as in x,y";
    if (!llvm::is_contained(names, name.trim()))
      names.push_back(name.trim().str());
  }
  return "";
}

llvm::Expected<ExitCode> runEquiv(EquivCommandOptions &options, const Streams &io) {
  std::optional<Schema> schema;
  llvm::Expected<std::vector<NamedProgram>> subjects =
      loadSubjects(options, options.source.texts, schema, io);
  if (!subjects)
    return subjects.takeError();
  Deadline deadline(options.timeout);
  EquivalenceOptions how{options.source.meaning, options.observe, options.usePreconditions};
  if (options.ignoreState)
    how.observe.emplace();
  EquivalenceReport report = [&] {
    Watchdog watchdog = guardVerdict(deadline, options);
    if (schema)
      return schema->decide(*subjects, options.instance, how, deadline);
    return compare((*subjects)[0].program, (*subjects)[1].program, how, deadline);
  }();
  if (report.vacuous)
    warnOfVacuity(*subjects, io);
  (options.json ? writeJson : writeText)(*subjects, options, report, deadline.passed(), io.out);
  return exitCodeOf(report.verdict);
}

} // namespace

void defineEquiv(Command &command) {
  auto &options = command.make<EquivCommandOptions>();
  addSourceOptions(
      command, options.source, "FILE FILE",
      "The two programs; - is standard input, and -e stands in for the second or for both");
  command.option(
      "--observe", "X,Y", "Compare only these variables of the final states",
      [&options](const std::string &list) { return readNames(list, options.observe.emplace()); });
  command.option("--schema", "S,B",
                 "These names stand for any statement, condition or integer expression",
                 [&options](const std::string &list) { return readNames(list, options.schema); });
  command.flag("--ignore-state", options.ignoreState, "Compare no variables of the final states");
  command.flag("--requires", options.usePreconditions,
               "Compare only from states that meet both preconditions");
  addProverOptions(command, options);
  command.examples("imp equiv slow.imp fast.imp\n"
                   "imp equiv swap.imp -e 't := x; x := y; y := t' --observe=x,y\n"
                   "imp equiv -e 'read x; print x + x' -e 'read x; print 2 * x'\n"
                   "imp equiv --schema=S,b -e 'while b do S' -e 'if b then (S; while b do S)'");
  command.action = [&options](const Streams &io) { return runEquiv(options, io); };
}

} // namespace imp::driver
