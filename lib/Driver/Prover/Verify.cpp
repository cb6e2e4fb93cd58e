// imp verify: the report of a verification, as text or JSON.
#include "Outline.h"
#include "Refutation.h"
#include "Reporting.h"

#include "imp/Platform/Files.h"
#include "imp/Sema/Sema.h"
#include "imp/Support/Plural.h"
#include "imp/Verify/Verify.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::driver {
namespace {

class Reporter {
public:
  Reporter(const NamedProgram &subject, const VerifyCommandOptions &options,
           const VerifyReport &report, bool timedOut, llvm::raw_ostream &out)
      : subject(subject), options(options), report(report), timedOut(timedOut), out(out) {}

  void writeText() {
    for (const Obligation &obligation : report.obligations)
      out << placeOf(subject.source, obligation.range) << ": " << nameOf(obligation.verdict) << ": "
          << messageOf(obligation) << '\n';
    if (report.verdict == Verdict::Proved)
      writeProof();
    else if (report.verdict == Verdict::Refuted)
      Refutation(subject, options.source, report).writeText(out);
    else
      writeDoubts();
  }

  void writeJson() {
    llvm::json::OStream json(out);
    json.object([&] {
      writeVerdict(json, report.verdict, report.counterexample, report.searchedIterations);
      if (report.counterexample)
        writeRefutation(json);
      if (report.verdict == Verdict::Unknown)
        json.attribute("timedOut", timedOut);
      if (report.verdict == Verdict::Unknown && report.lasting)
        writeState(json, "stillRunning", report.lasting->start.state);
      if (report.vacuous)
        json.attribute("vacuous", true);
      if (report.unreached)
        json.attributeObject("unreached",
                             [&] { writePlace(json, subject.source, report.unreached->range); });
      json.attributeArray("obligations", [&] {
        for (const Obligation &obligation : report.obligations)
          json.object([&] { writeObligation(json, obligation); });
      });
      if (!report.breakdown.parts.empty())
        json.attributeArray("parts", [&] {
          for (const Part &part : report.breakdown.parts)
            json.value(llvm::json::Object{
                {"depth", part.depth}, {"text", part.text}, {"value", part.value}});
        });
      json.attributeArray(report.loopsAreAdvice ? "advice" : "loops", [&] {
        for (const LoopFindings &found : report.loops)
          json.object([&] {
            writePlace(json, subject.source, found.loop);
            json.attribute("invariants", llvm::json::Array(found.invariants));
            json.attribute("auxiliary", llvm::json::Array(found.auxiliary));
            json.attribute("measures", llvm::json::Array(found.measures));
            if (found.measures.size() == 1 && found.isMeasureAClause)
              json.attribute("decreases", found.measures.front());
            if (found.span)
              json.attribute("span", llvm::json::Object{
                                         {"turns", found.span->turns},
                                         {"measures", llvm::json::Array(found.span->measures)}});
          });
      });
    });
    out << '\n';
  }

private:
  static StringRef messageOf(const Obligation &obligation) {
    return obligation.verdict == Verdict::Refuted ? describeFailure(obligation.kind)
                                                  : describe(obligation.kind);
  }

  void writeRefutation(llvm::json::OStream &json) const {
    Refutation refutation(subject, options.source, report);
    json.attribute("command", llvm::json::fixUTF8(refutation.command));
    if (std::optional<ProcedureId> entry = report.counterexample->entry)
      json.attribute("call", subject.program[*entry].name);
    if (!refutation.run.empty())
      json.attribute("run", llvm::json::fixUTF8(refutation.run));
    Recurrence recurrence = report.recurrence.value_or(Recurrence());
    if (!recurrence.set.empty())
      json.attribute("recurrentSet", recurrence.set);
    if (!recurrence.input.empty())
      json.attribute("recurrentInput", llvm::json::Array(recurrence.input));
    if (!recurrence.choices.empty())
      json.attribute("recurrentChoices", llvm::json::Array(recurrence.choices));
  }

  void writeObligation(llvm::json::OStream &json, const Obligation &obligation) const {
    json.attribute("kind", nameOf(obligation.kind));
    writePlace(json, subject.source, obligation.range);
    json.attribute("status", nameOf(obligation.verdict));
    json.attribute("message", messageOf(obligation));
    if (obligation.countermodel)
      writeState(json, "state", obligation.countermodel->state);
    if (obligation.countermodel && obligation.countermodel->lead)
      json.attribute("command", llvm::json::fixUTF8(commandFor(*obligation.countermodel->lead)));
  }

  std::string commandFor(const LongRun &lead) const {
    return Replay(subject, options.source, lead.start).command({"--check-specs"});
  }

  void writeFindings(StringRef heading) {
    for (const LoopFindings &found : report.loops) {
      out << '\n'
          << placeOf(subject.source, found.loop) << ": "
          << (found.isProcedure && !report.loopsAreAdvice ? "found for this procedure:" : heading)
          << '\n';
      for (const std::string &invariant : found.invariants)
        out << "  invariant " << invariant << '\n';
      for (const std::string &invariant : found.auxiliary)
        out << (StringRef(invariant).contains("before(")
                    ? "  // and, with before(x) for x on entry to the loop: "
                    : "  // and, with a hidden variable or for one call: ")
            << invariant << '\n';
      if (found.measures.size() == 1)
        out << (found.isMeasureAClause ? "  decreases " : "  // it ends by the measure ")
            << found.measures[0] << '\n';
      else if (!found.measures.empty())
        out << "  // it ends by these measures, in lexicographic order: "
            << llvm::join(found.measures, ", ") << '\n';
      if (found.span)
        writeSpan(*found.span);
    }
  }

  void writeSpan(const LoopFindings::Span &span) {
    if (span.measures.empty()) {
      out << "  // it ends, as it never takes " << span.turns + 1 << " whole turns in a row\n";
      return;
    }
    out << "  // over any " << (span.turns == 1 ? "turn" : counted(span.turns, "turn"))
        << " that another whole turn follows, it ends by "
        << (span.measures.size() == 1 ? "this measure: "
                                      : "these measures, in lexicographic order: ")
        << llvm::join(span.measures, ", ") << '\n';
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

  void writeEndingDoubt() {
    if (!report.lasting) {
      out << "  If it always ends, add 'decreases E', where E is not negative when a turn starts "
             "and is\n  smaller when it ends, and any invariant that this rests on.\n";
      return;
    }
    const auto &[start, gasUsed] = *report.lasting;
    out << "  The program is still running after " << gasUsed.get_str() << " gas"
        << (start.state.empty() ? "" : " when it starts with " + toString(start.state)) << ":\n    "
        << Replay(subject, options.source, start).command({"--gas=" + gasUsed.get_str()})
        << "\n  If that run never ends, mend the loop or rule the start out with 'requires'.\n"
           "  If it does end, add a 'decreases' clause that says why.\n";
  }

  void writeDefeat(const Countermodel &countermodel) {
    std::string loop = "the loop at " + placeOf(subject.source, countermodel.loop);
    if (countermodel.hasInvariant || !countermodel.found.empty())
      out << "  The invariant " << (countermodel.hasInvariant ? "of " : "that was found for ")
          << loop << " lets " << (countermodel.atExit ? "it end" : "a turn start");
    else
      out << "  No invariant was found for " << loop << ", so the proof lets "
          << (countermodel.atExit ? "it end" : "a turn start");
    out << " with\n    " << toString(countermodel.state) << "\n  and from there the claim fails. ";
    StringRef remedy = countermodel.hasInvariant    ? "strengthen the invariant"
                       : countermodel.found.empty() ? "write an invariant"
                                                    : "write a stronger invariant";
    if (countermodel.lead)
      out << "This run may get there, but was too long to replay:\n    "
          << commandFor(*countermodel.lead)
          << "\n  If it fails, the claim is false. If no run reaches the state,\n  ";
    else
      out << "No run was found that reaches this state. If none does,\n  ";
    out << remedy << " so that it rules the state out.\n";
    if (countermodel.found.empty())
      return;
    constexpr size_t most = 10;
    out << "  What was found:\n";
    for (const std::string &invariant : ArrayRef(countermodel.found).take_front(most))
      out << "    " << invariant << '\n';
    if (countermodel.found.size() > most)
      out << "    and " << countermodel.found.size() - most << " more\n";
  }

  bool hasContracts() const {
    return llvm::any_of(subject.program.procedures, [](const Procedure &it) {
      return !it.isDefinition && !it.contract.empty();
    });
  }

  void writeDoubt(const Obligation &obligation) {
    out << '\n'
        << placeOf(subject.source, obligation.range) << ": could not show that "
        << describe(obligation.kind) << '\n';
    if (obligation.kind == ObligationKind::Termination ||
        (obligation.kind == ObligationKind::Recursion && report.lasting))
      writeEndingDoubt();
    else if (obligation.kind == ObligationKind::Recursion)
      out << "  Give each procedure of the recursion 'decreases E', where E is not negative when "
             "it makes\n  a call and is smaller for that call, and any 'requires' that this rests "
             "on.\n";
    else if (obligation.kind == ObligationKind::Defined)
      out << "  A proof uses a recursive function only where it is shown to end without an error. "
             "Keep to\n  such arguments, or give the function 'requires' and 'decreases' "
             "clauses.\n";
    else if (obligation.needsContract)
      out << "  It fails for some arguments, though perhaps for none that the program gives. A "
             "recursive\n  procedure needs a 'requires' clause to rule those out.\n";
    else if (obligation.countermodel)
      writeDefeat(*obligation.countermodel);
    else if (obligation.kind == ObligationKind::Entailment)
      out << "  The solver found neither a proof nor a state that breaks it. Smaller steps may "
             "help "
             "it.\n";
    else
      out << "  The solver found neither a proof nor a run that fails. An assertion on the way may "
             "help it.\n"
          << (hasContracts()
                  ? "  After a call, a proof knows only what the callee's 'ensures' says.\n"
                  : "");
  }

  void writeDoubts() {
    size_t open = 0;
    for (const Obligation &obligation : report.obligations)
      if (obligation.verdict != Verdict::Proved && ++open <= 5)
        writeDoubt(obligation);
    writeFindings("with this added, the proof goes through (--infer adds it):");
    out << "\nunknown: " << open << " of " << report.obligations.size() << " not proved";
    if (report.searchedIterations)
      out << "; no run fails while each loop takes at most "
          << counted(*report.searchedIterations, "turn");
    out << (timedOut ? "; the time ran out, and --timeout gives more\n" : "\n");
  }

  const NamedProgram &subject;
  const VerifyCommandOptions &options;
  const VerifyReport &report;
  bool timedOut;
  llvm::raw_ostream &out;
};

/// Says so if a proof is about nothing.
void warnOfVacuity(const NamedProgram &subject, const VerifyReport &report, const Streams &io) {
  const Program &program = subject.program;
  if (report.vacuous) {
    auto first = llvm::find_if(
        program.contract, [](const Clause &clause) { return clause.claim == Claim::Requires; });
    warn(subject.source, first->range, "no state meets the precondition",
         "any claim is then proved, whatever the program does", io);
  } else if (report.unreached) {
    warn(subject.source, report.unreached->range,
         report.unreached->kind == ObligationKind::Ensures
             ? "no run reaches the postcondition"
             : "no run reaches this claim, or any other like it",
         "it is then proved whatever it says; look for a test that always fails, a branch that is "
         "never taken or a loop that never ends",
         io);
  } else if (report.obligations.empty()) {
    uint32_t begin = program[program.body].range.begin;
    warn(subject.source, {begin, begin}, "the program makes no claim, so nothing is proved",
         "say what should hold with 'ensures' or 'assert'", io);
  }
}

llvm::Expected<NamedProgram> loadSubject(VerifyCommandOptions &options, const Streams &io) {
  Operands operands = splitOperands(options.source);
  if (!operands.inputs.empty())
    return fail(ExitCode::BadInput, "unexpected '" + operands.inputs[0] +
                                        "': a proof covers every initial state; to fix a value, "
                                        "write it in a 'requires' clause");
  if (operands.files.size() + options.source.text.has_value() != 1)
    return fail(ExitCode::BadInput, "give one program: a file, - for standard input, or -e TEXT");
  if (llvm::Error error = settleVerifyOptions(options))
    return error;
  return load(options.source.text ? sourceOfText("<text>", *options.source.text)
                                  : sourceOfFile(operands.files[0]),
              options.source, io);
}

llvm::Expected<ExitCode> runVerify(VerifyCommandOptions &options, const Streams &io) {
  llvm::Expected<NamedProgram> subject = loadSubject(options, io);
  if (!subject)
    return subject.takeError();
  options.total |= hoare::asksForTotal(subject->program);
  if (options.usesRules())
    return runRules(*subject, options, io);
  Deadline deadline(options.timeout);
  VerifyOptions how{options.source.meaning, options.total, options.infer};
  if (options.emit == Emit::Smt2) {
    std::string script = [&] {
      Watchdog watchdog(deadline.secondsLeft(), Watchdog::Stream::Error,
                        "imp: error: the time ran out; --timeout gives more\n");
      return emitObligations(subject->program, subject->source, how, deadline);
    }();
    if (llvm::Error error = writeOutput(options.written.output, script, io))
      return error;
    return ExitCode::Success;
  }
  VerifyReport report = [&] {
    Watchdog watchdog = guardVerdict(deadline, options);
    return verifyProgram(subject->program, how, deadline);
  }();
  warnOfVacuity(*subject, report, io);
  suggestOutline(*subject, io);
  Reporter reporter(*subject, options, report, deadline.passed(), io.out);
  options.json ? reporter.writeJson() : reporter.writeText();
  return exitCodeOf(report.verdict);
}

} // namespace

void defineVerify(Command &command) {
  auto &options = command.make<VerifyCommandOptions>();
  addSourceOptions(command, options.source, "FILE", "The program, or - for standard input");
  command.flag("--total", options.total, "Also prove that every loop ends and no abort is reached");
  command.flag("--infer", options.infer, "Look for invariants also for loops that have some");
  addOutlineOptions(command, options);
  addProverOptions(command, options);
  command.examples("imp verify square.imp --total\n"
                   "imp verify homework.imp --outline\n"
                   "imp verify square.imp --emit=proof -o square.tex\n"
                   "imp verify -e '{x = a} x := x + 1 {x > a}' --int=wrap");
  command.action = [&options](const Streams &io) { return runVerify(options, io); };
}

} // namespace imp::driver
