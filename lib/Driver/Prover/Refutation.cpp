#include "Refutation.h"

#include "Reporting.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::driver {

Refutation::Refutation(const NamedProgram &subject, const SourceOptions &options,
                       const VerifyReport &report)
    : subject(subject), report(report),
      violated(*llvm::find_if(report.obligations, [](const Obligation &obligation) {
        return obligation.verdict == Verdict::Refuted;
      })) {
  const std::optional<Evaluation> &evaluation = report.breakdown.evaluation;
  if (violated.kind == ObligationKind::Entailment) {
    command = evaluation ? evalCommand(*evaluation, subject, options) : "";
    return;
  }
  Replay replay(subject, options, *report.counterexample);
  replacesQuantifiers = replay.replacesQuantifiers();
  const Integer &gas = report.gasAtFailure;
  std::string flag = "--state";
  bool showsIt = true;
  if (isEndless()) {
    flag = report.recurrence ? "--gas=" + Integer(gas - 1).get_str() : replay.flagForCycle(gas);
  } else if (replay.stopsAt(report.placeOfFailure, gas, true)) {
    flag = "--check-specs";
  } else if (!replay.stopsAt(report.placeOfFailure, gas, false)) {
    showsIt = false;
    if (violated.kind != ObligationKind::Ensures)
      flag = "--gas=" + gas.get_str();
  }
  command = replay.command(flag);
  // A run would only take the solver's word for a quantifier.
  if (!evaluation || (showsIt && !report.breakdown.hasQuantifier))
    return;
  if (replay.givesWholeStart())
    run = command;
  command = evalCommand(*evaluation, subject, options);
  evaluates = true;
}

static void writeRecurrence(const Recurrence &recurrence, llvm::raw_ostream &out) {
  if (!recurrence.set.empty())
    out << "  from there the state stays in  " << recurrence.set << '\n';
  StringRef round = recurrence.set.empty() ? "each time round" : "in each turn";
  if (!recurrence.input.empty())
    out << "  if " << round << " it reads  " << llvm::join(recurrence.input, ", ") << '\n';
  if (!recurrence.choices.empty())
    out << (recurrence.input.empty() ? "  if " : "  and ") << round << " it chooses  "
        << llvm::join(recurrence.choices, ", ") << '\n';
}

void Refutation::writeText(llvm::raw_ostream &out) const {
  out << "\nrefuted: at " << placeOf(subject.source, violated.range) << ' '
      << describeFailure(violated.kind) << '\n';
  bool hasSet = report.recurrence && !report.recurrence->set.empty();
  std::string state = toString(report.stateAtFailure);
  std::string start = toString(report.counterexample->state);
  std::optional<ProcedureId> entry = report.counterexample->entry;
  if (!state.empty() && violated.kind == ObligationKind::Entailment)
    out << "  it must hold in every state, whether a run gets there or not, and with " << state
        << '\n';
  else if (!state.empty())
    out << (entry ? "  the call of '" + subject.program[*entry].name + "'" : "  the run")
        << (start.empty() ? " starts" : " starts with " + start) << "\n  and "
        << (isEndless() && !hasSet ? "keeps coming back to " : "gets there with ") << state << '\n';
  if (report.recurrence)
    writeRecurrence(*report.recurrence, out);
  for (const Part &part : report.breakdown.parts)
    out.indent(4 + 2 * part.depth) << part.text << "  is " << part.value << '\n';
  StringRef aside = replacesQuantifiers ? " (the solver's answers stand for the quantifiers)" : "";
  if (!command.empty())
    out << "  see it with" << (evaluates ? "" : aside) << ":\n    " << command << '\n';
  if (!run.empty())
    out << "  and the run that gets there with" << aside << ":\n    " << run << '\n';
}

} // namespace imp::driver
