// imp equiv: the report of a comparison, as text or JSON.
#include "Reporting.h"

#include "imp/AST/Walk.h"
#include "imp/Support/Plural.h"
#include "imp/Verify/Equivalence.h"

namespace imp::tool {
namespace {

/// Reports the first `read` or `print`.
llvm::Error refuseInputAndOutput(const NamedProgram &subject) {
  const Program &program = subject.program;
  Diagnostics diagnostics;
  auto refuse = [&](SourceRange range, StringRef word) {
    if (!diagnostics.hasErrors())
      diagnostics.error(range, "equiv does not compare programs that use '" + word + "'",
                        "it compares final states: take inputs from variables, and leave results "
                        "in variables");
  };
  walk(program, program.body, [&](StmtId id) {
    if (program[id].as<Print>())
      refuse(program[id].range, "print");
    forEachOwnExpr(program[id], [&](ExprId root) {
      walk(program, root, [&](const Expr &expr) {
        if (expr.kind == ExprKind::Read)
          refuse(expr.range, "read");
      });
    });
  });
  diagnostics.print(subject.source, llvm::errs());
  return diagnostics.hasErrors() ? alreadyReported(ExitCode::BadInput) : llvm::Error::success();
}

llvm::Expected<std::vector<NamedProgram>> loadSubjects(const EquivCommandOptions &options) {
  Operands operands = splitOperands(options.source);
  if (!operands.inputs.empty())
    return fail(ExitCode::BadInput, "unexpected '" + operands.inputs[0] +
                                        "': equiv covers every initial state; to fix a value, "
                                        "begin both programs with 'assume'");
  std::vector<std::optional<std::string>> paths(operands.files.begin(), operands.files.end());
  if (options.source.text)
    paths.emplace_back();
  if (paths.size() != 2)
    return fail(ExitCode::BadInput, "give two programs: files, - for standard input, or -e TEXT");
  if (paths[0] == "-" && paths[1] == "-")
    return fail(ExitCode::BadInput, "only one program can come from standard input");
  std::vector<NamedProgram> subjects;
  for (const std::optional<std::string> &path : paths) {
    llvm::Expected<NamedProgram> subject = loadNamedProgram(path, options.source);
    if (!subject)
      return subject.takeError();
    if (llvm::Error error = refuseInputAndOutput(*subject))
      return error;
    subjects.push_back(std::move(*subject));
  }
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
  case Argument::None:
  case Argument::Direct:
    break;
  }
  return "";
}

std::string commandFor(const NamedProgram &subject, const EquivCommandOptions &options,
                       const Counterexample &counterexample, const Fate &fate) {
  std::vector<std::string> flags;
  if (fate.kind == Fate::Kind::Endless)
    flags.push_back(gasFlag(fate.gasUsed));
  else if (fate.kind == Fate::Kind::StillRunning)
    flags.push_back("--gas=" + fate.gasUsed.get_str());
  return runCommand(subject, options.source, counterexample, flags);
}

std::string inWords(const NamedState &state) {
  return state.empty() ? "no variable set" : toString(state);
}

std::string describe(const Fate &fate) {
  switch (fate.kind) {
  case Fate::Kind::Ends:
    return "ends with " + inWords(fate.state);
  case Fate::Kind::Stuck:
    return "stops with no final state";
  case Fate::Kind::Endless:
    return "never ends: its state comes back";
  case Fate::Kind::StillRunning:
    break;
  }
  return "is still running after " + fate.gasUsed.get_str() + " gas, and may never end";
}

void writeText(ArrayRef<NamedProgram> subjects, const EquivCommandOptions &options,
               const EquivalenceReport &report, bool timedOut) {
  llvm::raw_ostream &out = llvm::outs();
  if (report.verdict == Verdict::Proved) {
    out << "proved: the programs are equivalent"
        << (options.observe ? " on the observed variables" : "") << describe(report.argument)
        << '\n';
    return;
  }
  const std::optional<Counterexample> &start =
      report.suspect ? report.suspect : report.counterexample;
  if (report.verdict == Verdict::Refuted) {
    out << "refuted: the programs differ when they start with " << inWords(start->state) << '\n';
  } else if (start) {
    out << "unknown: only one program was seen to end when they start with "
        << inWords(start->state) << '\n';
  } else {
    out << "unknown: neither a proof nor a difference was found";
    if (report.searchedTurns)
      out << "; the programs agree wherever both stay within the bound of "
          << counted(*report.searchedTurns, "turn") << " of each loop";
    out << (timedOut ? "; the time ran out, and --timeout gives more\n" : "\n");
    return;
  }
  for (auto [subject, fate] : llvm::zip(subjects, report.fates))
    out << "  " << subject.source.name() << ' ' << describe(fate) << "\n    "
        << commandFor(subject, options, *start, fate) << '\n';
}

void writeJson(ArrayRef<NamedProgram> subjects, const EquivCommandOptions &options,
               const EquivalenceReport &report, bool timedOut) {
  llvm::json::OStream json(llvm::outs());
  json.object([&] {
    writeVerdict(json, report.verdict, report.counterexample, report.searchedTurns);
    if (report.counterexample)
      json.attributeArray("commands", [&] {
        for (auto [subject, fate] : llvm::zip(subjects, report.fates))
          json.value(
              llvm::json::fixUTF8(commandFor(subject, options, *report.counterexample, fate)));
      });
    if (report.verdict == Verdict::Unknown)
      json.attribute("timedOut", timedOut);
    if (report.suspect)
      writeState(json, "stillRunning", report.suspect->state);
    json.attributeArray("obligations", [&] {
      for (const Agreement &agreement : report.agreements)
        json.object([&] {
          json.attribute("kind", agreement.variable ? "same-value" : "same-ending");
          if (agreement.variable)
            json.attribute("variable", *agreement.variable);
          json.attribute("status", nameOf(agreement.verdict));
        });
    });
  });
  llvm::outs() << '\n';
}

llvm::Expected<ExitCode> runEquiv(const EquivCommandOptions &options) {
  llvm::Expected<std::vector<NamedProgram>> subjects = loadSubjects(options);
  if (!subjects)
    return subjects.takeError();
  Deadline deadline(options.timeout);
  EquivalenceReport report = [&] {
    Watchdog watchdog = guardVerdict(deadline, options);
    return compare((*subjects)[0].program, (*subjects)[1].program,
                   {options.source.meaning, options.observe}, deadline);
  }();
  (options.json ? writeJson : writeText)(*subjects, options, report, deadline.passed());
  return exitCodeOf(report.verdict);
}

} // namespace

void implementEquiv(Command &command) {
  command.action = [&options = addEquivOptions(command)] { return runEquiv(options); };
}

} // namespace imp::tool
