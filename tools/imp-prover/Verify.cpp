// imp verify: the report of a verification, as text or JSON.
#include "Reporting.h"

#include "imp/Sema/Sema.h"
#include "imp/Support/Files.h"
#include "imp/Support/Plural.h"
#include "imp/Verify/Verify.h"

#include "llvm/ADT/StringExtras.h"

#include <unistd.h>

namespace imp::tool {
namespace {

class Reporter {
public:
  Reporter(const NamedProgram &subject, const VerifyCommandOptions &options,
           const VerifyReport &report, bool timedOut)
      : subject(subject), options(options), report(report), timedOut(timedOut), out(llvm::outs()) {}

  void writeText() {
    for (const Obligation &obligation : report.obligations)
      out << placeOf(subject.source, obligation.range) << ": " << nameOf(obligation.verdict) << ": "
          << describe(obligation.kind) << '\n';
    if (report.verdict == Verdict::Proved)
      writeProof();
    else if (report.verdict == Verdict::Refuted)
      writeRefutation();
    else
      writeDoubts();
  }

  void writeJson() {
    llvm::json::OStream json(out);
    json.object([&] {
      writeVerdict(json, report.verdict, report.counterexample, report.searchedTurns);
      if (report.counterexample)
        json.attribute("command", llvm::json::fixUTF8(command()));
      if (report.verdict == Verdict::Unknown)
        json.attribute("timedOut", timedOut);
      if (report.verdict == Verdict::Unknown && report.lasting)
        writeState(json, "stillRunning", report.lasting->start.state);
      if (report.vacuous)
        json.attribute("vacuous", true);
      json.attributeArray("obligations", [&] {
        for (const Obligation &obligation : report.obligations)
          json.object([&] { writeObligation(json, obligation); });
      });
      json.attributeArray(report.loopsAreAdvice ? "advice" : "loops", [&] {
        for (const LoopFindings &found : report.loops)
          json.object([&] {
            writePlace(json, found.loop);
            json.attribute("invariants", llvm::json::Array(found.invariants));
            json.attribute("auxiliary", llvm::json::Array(found.auxiliary));
            json.attribute("measures", llvm::json::Array(found.measures));
          });
      });
    });
    out << '\n';
  }

private:
  void writePlace(llvm::json::OStream &json, SourceRange range) const {
    Position at = subject.source.position(range.begin);
    json.attribute("line", at.line);
    json.attribute("column", at.column);
  }

  void writeObligation(llvm::json::OStream &json, const Obligation &obligation) const {
    json.attribute("kind", nameOf(obligation.kind));
    writePlace(json, obligation.range);
    json.attribute("status", nameOf(obligation.verdict));
    if (obligation.defeat)
      writeState(json, "state", obligation.defeat->state);
    if (obligation.defeat && obligation.defeat->lead)
      json.attribute("command", llvm::json::fixUTF8(commandFor(*obligation.defeat->lead)));
  }

  const Obligation &violated() const {
    return *llvm::find_if(report.obligations, [](const Obligation &obligation) {
      return obligation.verdict == Verdict::Refuted;
    });
  }

  /// Whether `imp run`, with or without --check-specs, stops where the replay did.
  bool stopsThere(bool checkSpecs) const {
    Program program = subject.program;
    Diagnostics untested;
    if (checkSpecs)
      instrumentSpecifications(program, untested);
    Configuration configuration{State(program.variableCount())};
    for (const auto &[name, value] : report.counterexample->state)
      configuration.state[indexOf(*program.find(name))] = value;
    MemoryConsole console(report.counterexample->input);
    std::optional<Stop> stop = interpret(program, program.body, configuration, console,
                                         {options.source.meaning, report.gasAtFailure});
    return stop && stop->kind != StopKind::OutOfGas && stop->range == violated().range;
  }

  std::string command() const {
    std::vector<std::string> flags;
    if (violated().kind == ObligationKind::Termination)
      flags.push_back(gasFlag(report.gasAtFailure));
    else if (stopsThere(true))
      flags.emplace_back("--check-specs");
    else if (violated().kind != ObligationKind::Ensures && !stopsThere(false))
      flags.push_back("--gas=" + report.gasAtFailure.get_str());
    else
      flags.emplace_back("--state");
    return runCommand(subject, options.source, *report.counterexample, flags);
  }

  std::string commandFor(const LongRun &lead) const {
    return runCommand(subject, options.source, lead.start, {"--check-specs"});
  }

  void writeFindings(StringRef heading) {
    for (const LoopFindings &found : report.loops) {
      out << '\n' << placeOf(subject.source, found.loop) << ": " << heading << '\n';
      for (const std::string &invariant : found.invariants)
        out << "  invariant " << invariant << '\n';
      for (const std::string &invariant : found.auxiliary)
        out << "  // and, with before(x) for x on entry to the loop: " << invariant << '\n';
      if (found.measures.size() == 1)
        out << "  decreases " << found.measures[0] << '\n';
      else if (!found.measures.empty())
        out << "  // it ends by these measures, in lexicographic order: "
            << llvm::join(found.measures, ", ") << '\n';
    }
  }

  void writeProof() {
    writeFindings("found for this loop:");
    size_t count = report.obligations.size();
    if (count == 0)
      out << "proved: there is nothing to prove; 'ensures' and 'assert' make claims\n";
    else
      out << "\nproved: " << counted(count, "obligation")
          << (report.exhaustive ? ", by following every run to its end\n" : "\n");
  }

  void writeRefutation() {
    const Obligation &obligation = violated();
    std::string state = toString(report.stateAtFailure);
    out << "\nrefuted: at " << placeOf(subject.source, obligation.range) << " it is false that "
        << describe(obligation.kind) << '\n';
    if (!state.empty())
      out << "  the run starts with " << toString(report.counterexample->state) << "\n  and "
          << (obligation.kind == ObligationKind::Termination ? "keeps coming back to "
                                                             : "gets there with ")
          << state << '\n';
    if (obligation.kind != ObligationKind::Termination && !stopsThere(true) && !stopsThere(false))
      out << "  --check-specs cannot test this claim, so the command shows that state\n";
    out << "  see it with:\n    " << command() << '\n';
  }

  void writeEndingDoubt() {
    if (!report.lasting) {
      out << "  If it always ends, add 'decreases E', where E is not negative when a turn starts "
             "and is\n  smaller when it ends, and any invariant that this rests on.\n";
      return;
    }
    const auto &[start, gasUsed] = *report.lasting;
    out << "  The program is still running after " << gasUsed.get_str() << " gas"
        << (start.state.empty() ? "" : " when it starts with " + toString(start.state)) << ":\n    "
        << runCommand(subject, options.source, start, {"--gas=" + gasUsed.get_str()})
        << "\n  If that run never ends, mend the loop or rule the start out with 'requires'.\n"
           "  If it does end, add a 'decreases' clause that says why.\n";
  }

  void writeDefeat(const Defeat &defeat) {
    std::string loop = "the loop at " + placeOf(subject.source, defeat.loop);
    if (defeat.hasInvariant || !defeat.found.empty())
      out << "  The invariant " << (defeat.hasInvariant ? "of " : "that was found for ") << loop
          << " lets " << (defeat.atExit ? "it end" : "a turn start");
    else
      out << "  No invariant was found for " << loop << ", so the proof lets "
          << (defeat.atExit ? "it end" : "a turn start");
    out << " with\n    " << toString(defeat.state) << "\n  and from there the claim fails. ";
    StringRef remedy = defeat.hasInvariant    ? "strengthen the invariant"
                       : defeat.found.empty() ? "write an invariant"
                                              : "write a stronger invariant";
    if (defeat.lead)
      out << "This run may get there, but was too long to replay:\n    " << commandFor(*defeat.lead)
          << "\n  If it fails, the claim is false. If no run reaches the state,\n  ";
    else
      out << "No run was found that reaches this state. If none does,\n  ";
    out << remedy << " so that it rules the state out.\n";
    if (defeat.found.empty())
      return;
    constexpr size_t most = 10;
    out << "  What was found:\n";
    for (const std::string &invariant : ArrayRef(defeat.found).take_front(most))
      out << "    " << invariant << '\n';
    if (defeat.found.size() > most)
      out << "    and " << defeat.found.size() - most << " more\n";
  }

  void writeDoubt(const Obligation &obligation) {
    out << '\n'
        << placeOf(subject.source, obligation.range) << ": could not show that "
        << describe(obligation.kind) << '\n';
    if (obligation.kind == ObligationKind::Termination)
      writeEndingDoubt();
    else if (obligation.defeat)
      writeDefeat(*obligation.defeat);
    else
      out << "  The solver found neither a proof nor a run that fails. An assertion on the way may "
             "help it.\n";
  }

  void writeDoubts() {
    size_t open = 0;
    for (const Obligation &obligation : report.obligations)
      if (obligation.verdict != Verdict::Proved && ++open <= 5)
        writeDoubt(obligation);
    writeFindings("with this added, the proof goes through (--infer adds it):");
    out << "\nunknown: " << open << " of " << report.obligations.size() << " not proved";
    if (report.searchedTurns)
      out << "; no run fails while each loop takes at most "
          << counted(*report.searchedTurns, "turn");
    out << (timedOut ? "; the time ran out, and --timeout gives more\n" : "\n");
  }

  const NamedProgram &subject;
  const VerifyCommandOptions &options;
  const VerifyReport &report;
  bool timedOut;
  llvm::raw_ostream &out;
};

void warnOfVacuity(const NamedProgram &subject) {
  auto first = llvm::find_if(subject.program.contract,
                             [](const Clause &clause) { return clause.claim == Claim::Requires; });
  Diagnostics diagnostics;
  diagnostics.warning(first->range, "no state meets the precondition",
                      "any claim is then proved, whatever the program does");
  diagnostics.print(subject.source, llvm::errs());
}

llvm::Expected<NamedProgram> loadSubject(const VerifyCommandOptions &options) {
  Operands operands = splitOperands(options.source);
  if (!operands.inputs.empty())
    return fail(ExitCode::BadInput, "unexpected '" + operands.inputs[0] +
                                        "': a proof covers every initial state; to fix a value, "
                                        "write it in a 'requires' clause");
  if (operands.files.size() + options.source.text.has_value() != 1)
    return fail(ExitCode::BadInput, "give one program: a file, - for standard input, or -e TEXT");
  if (options.emitSmt2 && options.json)
    return fail(ExitCode::BadInput, "--json contradicts --emit=smt2");
  if (!options.emitSmt2 && options.output != "-")
    return fail(ExitCode::BadInput, "--output needs --emit=smt2");
  return loadNamedProgram(options.source.text ? std::nullopt : std::optional(operands.files[0]),
                          options.source);
}

llvm::Expected<ExitCode> runVerify(const VerifyCommandOptions &options) {
  llvm::Expected<NamedProgram> subject = loadSubject(options);
  if (!subject)
    return subject.takeError();
  Deadline deadline(options.timeout);
  VerifyOptions how{options.source.meaning, options.total, options.infer};
  if (options.emitSmt2) {
    std::string script = [&] {
      Watchdog watchdog(deadline, STDERR_FILENO,
                        "imp: error: the time ran out; --timeout gives more\n");
      return emitObligations(subject->program, subject->source, how, deadline);
    }();
    if (llvm::Error error = writeFile(options.output, script))
      return error;
    return ExitCode::Success;
  }
  VerifyReport report = [&] {
    Watchdog watchdog = guardVerdict(deadline, options);
    return verifyProgram(subject->program, how, deadline);
  }();
  if (report.vacuous)
    warnOfVacuity(*subject);
  Reporter reporter(*subject, options, report, deadline.passed());
  options.json ? reporter.writeJson() : reporter.writeText();
  return exitCodeOf(report.verdict);
}

} // namespace

void implementVerify(Command &command) {
  command.action = [&options = addVerifyOptions(command)] { return runVerify(options); };
}

} // namespace imp::tool
