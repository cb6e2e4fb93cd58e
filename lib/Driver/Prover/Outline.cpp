// imp verify --outline: the report on each step, as text or JSON.
#include "Outline.h"

#include "Replay.h"

#include "imp/AST/Walk.h"
#include "imp/Support/Plural.h"

#include "llvm/ADT/DenseSet.h"

namespace imp::driver {

using hoare::Condition;
using hoare::Purpose;

void addOutlineOptions(Command &command, VerifyCommandOptions &options) {
  command.flag("--outline", options.outline,
               "Check each step of a proof outline by the rules of Hoare logic");
  command.choice<Emit>("--emit", options.emit,
                       {{"smt2", Emit::Smt2},
                        {"vcs", Emit::Conditions},
                        {"outline", Emit::Outline},
                        {"proof", Emit::Proof}},
                       "Write the obligations as SMT-LIB or as formulas, the annotated program, "
                       "or the tree");
  command.text("-o,--output", "FILE", options.written.output,
               "Where --emit writes (default: standard output)");
  addFormatOption(command, options.written);
  addLatexOptions(command, options.written);
  addStyleOption(command, options.style);
}

llvm::Error settleVerifyOptions(VerifyCommandOptions &options) {
  const Command &command = *options.source.command;
  auto misuse = [](const llvm::Twine &message) { return fail(ExitCode::BadInput, message); };
  if (options.json && (options.emit == Emit::Smt2 || options.emit == Emit::Outline))
    return misuse(llvm::Twine("--json contradicts --emit=") +
                  (options.emit == Emit::Smt2 ? "smt2" : "outline"));
  if (options.emit == Emit::Nothing && options.written.output != "-")
    return misuse("--output needs --emit=smt2, vcs, outline or proof");
  if (options.outline && (options.infer || options.emit == Emit::Smt2))
    return misuse(options.infer ? "--outline infers nothing, so it contradicts --infer"
                                : "--outline contradicts --emit=smt2; --emit=vcs lists its steps");
  if (command.wasGiven("--style") && (!options.usesRules() || options.emit == Emit::Proof))
    return misuse("--style needs --outline, --emit=vcs or --emit=outline");
  for (StringRef name : {"--format", "--fragment", "--width"})
    if (options.emit != Emit::Proof && command.wasGiven(name))
      return misuse(name + " needs --emit=proof");
  options.written.json = options.json;
  return options.emit == Emit::Proof ? settleFormat(options.written) : llvm::Error::success();
}

void suggestOutline(const NamedProgram &subject, const Streams &io) {
  if (std::optional<SourceRange> first = hoare::findInnerAssertion(subject.program))
    io.err << placeOf(subject.source, *first)
           << ": note: assertions are checked as claims about runs; if this is a proof outline, "
              "--outline checks each step by the rules\n";
}

CheckedOutline::CheckedOutline(hoare::Proof found, const Deadline &deadline)
    : proof(std::move(found)), conditions(proof.conditions()) {
  std::vector<Entailment> asked;
  for (const Condition &condition : conditions)
    if (!condition.isTrivial)
      asked.push_back({condition.premise, condition.conclusion});
  std::vector<EntailmentReport> answers =
      decideEntailments(proof.program, asked, proof.options.meaning, deadline);
  auto next = answers.begin();
  for (const Condition &condition : conditions) {
    reports.push_back(condition.isTrivial ? EntailmentReport{Verdict::Proved} : std::move(*next++));
    if (verdict != Verdict::Refuted && reports.back().verdict != Verdict::Proved)
      verdict = reports.back().verdict;
  }
}

namespace {

/// A screenful.
constexpr size_t mostExplained = 5;

class Reporter {
public:
  Reporter(CheckedOutline &checked, const SourceFile &source, const NamedProgram &subject,
           const VerifyCommandOptions &options, llvm::raw_ostream &out)
      : checked(checked), program(checked.proof.program), source(source), subject(subject),
        options(options), writer(checked.proof.program, source, options.style), out(out) {}

  void writeSteps() {
    for (auto [condition, report] : llvm::zip_equal(checked.conditions, checked.reports)) {
      hoare::PurposeInfo info = infoOf(condition.purpose);
      out << placeOf(source, condition.range) << ": " << nameOf(report.verdict) << ": "
          << (report.verdict == Verdict::Refuted ? info.failure : info.claim) << " ("
          << nameOf(condition.rule) << ")\n";
    }
  }

  void explain() {
    size_t count = 0;
    for (auto [condition, report] : llvm::zip_equal(checked.conditions, checked.reports))
      if (report.verdict == checked.verdict && report.verdict != Verdict::Proved &&
          ++count <= mostExplained)
        explain(condition, report);
  }

  void writeSummary(bool timedOut) {
    size_t count = checked.conditions.size();
    auto open = llvm::count_if(checked.reports, [](const EntailmentReport &report) {
      return report.verdict != Verdict::Proved;
    });
    if (count == 0)
      out << "proved: there is nothing to prove; 'ensures' and assertions make claims\n";
    else if (checked.verdict == Verdict::Proved)
      out << "\nproved: " << counted(count, "step") << ", for "
          << (checked.proof.options.total ? "total" : "partial") << " correctness\n";
    else if (checked.verdict == Verdict::Unknown)
      out << "\nunknown: " << open << " of " << count << " not proved"
          << (timedOut ? "; the time ran out, and --timeout gives more\n" : "\n");
  }

  void writeJson(bool timedOut) {
    llvm::json::OStream json(out);
    auto writeRefutation = [&](StringRef key, const EntailmentReport &report) {
      writeState(json, key, report.state);
      if (report.breakdown.evaluation)
        json.attribute("command", llvm::json::fixUTF8(evalCommand(*report.breakdown.evaluation,
                                                                  subject, options.source)));
    };
    json.object([&] {
      json.attribute("status", nameOf(checked.verdict));
      json.attribute("total", checked.proof.options.total);
      auto wrong = std::ranges::find(checked.reports, Verdict::Refuted, &EntailmentReport::verdict);
      if (wrong != checked.reports.end())
        writeRefutation("counterexample", *wrong);
      if (checked.verdict == Verdict::Unknown)
        json.attribute("timedOut", timedOut);
      json.attributeArray("obligations", [&] {
        for (auto [condition, report] : llvm::zip_equal(checked.conditions, checked.reports))
          json.object([&] {
            writer.writeJson(condition, json);
            json.attribute("status", nameOf(report.verdict));
            json.attribute("message", report.verdict == Verdict::Refuted
                                          ? infoOf(condition.purpose).failure
                                          : infoOf(condition.purpose).claim);
            if (report.verdict == Verdict::Refuted)
              writeRefutation("state", report);
            if (report.verdict != Verdict::Proved && condition.expected)
              json.attribute("expected", writer.text(*condition.expected));
          });
      });
    });
    out << '\n';
  }

private:
  std::string lineOf(SourceRange range) const {
    Position at = source.position(range.begin);
    return std::to_string(at.line) + ":" + std::to_string(at.column);
  }

  /// Whether the conclusion has a logical variable of which the premise says nothing.
  bool introducesLogical(const Condition &condition) const {
    llvm::DenseSet<VarId> known;
    walk(program, condition.premise, [&](const Expr &expr) {
      if (expr.hasVariable())
        known.insert(expr.variable);
    });
    bool found = false;
    walk(program, condition.conclusion, [&](const Expr &expr) {
      found |= expr.kind == ExprKind::Variable && program[expr.variable].role == Role::Ghost &&
               !known.contains(expr.variable);
    });
    return found;
  }

  StringRef hintFor(const Condition &condition, const EntailmentReport &report) const {
    bool isFromLoop = llvm::is_contained(checked.proof.loopRanges, condition.from);
    if (condition.purpose == Purpose::Termination && condition.code)
      return "give each procedure of the recursion a 'decreases' clause";
    if (condition.purpose == Purpose::Termination)
      return "name a measure: start the body with an assertion '... and e = Z' and end it with "
             "'... and e < Z',\n    or write 'decreases e' after the loop's condition";
    if (llvm::is_contained(checked.proof.bareLoops, condition.from))
      return invariantHint;
    if (llvm::any_of(report.breakdown.parts,
                     [](const Part &part) { return part.value == "undefined"; }))
      return "an assertion holds only where it has a value; say what gives it one, such as 'n >= "
             "0' for 'n!'";
    if (isFromLoop && !checked.proof.options.total && !condition.code &&
        condition.purpose == Purpose::Assertion && introducesLogical(condition))
      return "a logical variable for a measure needs total correctness: end with {⇓ Q}, or give "
             "--total";
    if (isFromLoop && condition.purpose != Purpose::InvariantPreserved)
      return "only the invariant and the guard are known there, also of variables that the loop "
             "leaves alone";
    return "";
  }

  void explain(const Condition &condition, const EntailmentReport &report) {
    hoare::PurposeInfo info = infoOf(condition.purpose);
    bool isRefuted = report.verdict == Verdict::Refuted;
    if (isRefuted)
      out << "\nrefuted: at " << placeOf(source, condition.range) << ' ' << info.failure << '\n';
    else
      out << '\n'
          << placeOf(source, condition.range) << ": could not show that " << info.claim << '\n';
    out << "  the rule " << nameOf(condition.rule) << ", from " << lineOf(condition.from)
        << ", needs that\n    " << writer.text(condition.premise) << "\n  entails\n    "
        << writer.text(condition.conclusion) << '\n';
    if (!isRefuted)
      out << "  The solver found neither a proof nor a state that breaks it. Smaller steps may "
             "help it.\n";
    else
      out << "  but that fails"
          << (report.state.empty() ? " in every state" : " with " + toString(report.state)) << '\n';
    for (const Part &part : report.breakdown.parts)
      out.indent(4 + 2 * part.depth) << part.text << "  is " << part.value << '\n';
    if (isRefuted && condition.expected)
      out << "  the assertion that the rule gives "
          << (condition.code ? "before " + lineOf(condition.start) : "there") << " is\n    {"
          << writer.text(*condition.expected) << "}\n";
    if (report.breakdown.evaluation)
      out << "  see it with:\n    "
          << evalCommand(*report.breakdown.evaluation, subject, options.source) << '\n';
    if (StringRef hint = hintFor(condition, report); isRefuted && !hint.empty())
      out << "  hint: " << hint << '\n';
  }

  CheckedOutline &checked;
  const Program &program;
  const SourceFile &source;
  const NamedProgram &subject;
  const VerifyCommandOptions &options;
  ConditionWriter writer;
  llvm::raw_ostream &out;
};

} // namespace

void explainOutline(CheckedOutline &checked, const SourceFile &source, const NamedProgram &subject,
                    const VerifyCommandOptions &options, llvm::raw_ostream &out) {
  Reporter(checked, source, subject, options, out).explain();
}

llvm::Expected<ExitCode> runRules(const NamedProgram &subject, const VerifyCommandOptions &options,
                                  const Streams &io) {
  if (options.emit != Emit::Nothing)
    return emitProof(subject, options, io);
  Deadline deadline(options.timeout);
  llvm::Expected<hoare::Proof> proof =
      applyRules(subject.program, subject.source, {options.source.meaning, options.total}, io);
  if (!proof)
    return proof.takeError();
  warnOfOmissions(*proof, subject.source, io);
  CheckedOutline checked = [&] {
    Watchdog watchdog = guardVerdict(deadline, options);
    return CheckedOutline(std::move(*proof), deadline);
  }();
  Reporter reporter(checked, subject.source, subject, options, io.out);
  if (options.json) {
    reporter.writeJson(deadline.passed());
  } else {
    reporter.writeSteps();
    reporter.explain();
    reporter.writeSummary(deadline.passed());
  }
  return exitCodeOf(checked.verdict);
}

} // namespace imp::driver
