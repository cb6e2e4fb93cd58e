// imp verify --emit=vcs, outline and proof: three views of one proof by the rules.
#include "Outline.h"

#include "imp/AST/Walk.h"
#include "imp/Explain/HoareTree.h"
#include "imp/Format/Formatter.h"
#include "imp/Sema/Sema.h"
#include "imp/Support/MeaningFlags.h"
#include "imp/Verify/Verify.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::driver {
namespace {

/// Whether an invariant, a measure or the contract of a recursion is missing.
bool omitsClauses(const hoare::Proof &proof) {
  return !proof.bareLoops.empty() || !proof.bareRecursions.empty() ||
         llvm::any_of(proof.conditions(), [](const hoare::Condition &condition) {
           return condition.purpose == hoare::Purpose::Termination;
         });
}

class Emitter {
public:
  Emitter(const NamedProgram &subject, const VerifyCommandOptions &options, const Streams &io)
      : subject(subject), options(options), io(io), deadline(options.timeout),
        rules{.meaning = options.source.meaning,
              .total = options.total || hoare::asksForTotal(subject.program),
              .keepsAssertions = options.emit != Emit::Conditions} {}

  /// Leaves the output in `text`, and what is wrong with it in `doubts`.
  llvm::Expected<Verdict> run() {
    Watchdog watchdog(deadline.secondsLeft(), Watchdog::Stream::Error,
                      "imp: error: the time ran out; --timeout gives more\n");
    llvm::Expected<hoare::Proof> written = applyRules(subject.program, subject.source, rules, io);
    if (!written)
      return written.takeError();
    if (options.emit == Emit::Conditions &&
        (options.outline || (!options.infer && hasAllClauses())))
      return writeConditions(*written);
    CheckedOutline checked = findProof(std::move(*written));
    if (options.emit == Emit::Conditions)
      return writeConditions(checked.proof);
    llvm::raw_string_ostream why(doubts);
    explainOutline(checked, subject.source, subject, options, why);
    llvm::Expected<Verdict> verdict =
        options.emit == Emit::Outline ? writeOutline(checked) : writeTree(checked);
    // A step may be wrong only since the search has failed, unless the user wrote the outline.
    bool isWritten = options.outline || (checked.proof.options.assertionsForget &&
                                         hoare::findInnerAssertion(subject.program));
    VerifyOptions how{.meaning = rules.meaning, .total = rules.total};
    if (verdict && *verdict == Verdict::Refuted && !isWritten &&
        verifyProgram(subject.program, how, deadline.share(0.8)).verdict != Verdict::Refuted)
      return Verdict::Unknown;
    return verdict;
  }

  std::string text;
  std::string doubts;

private:
  bool hasAllClauses() const {
    bool has = true;
    walk(subject.program, [&](StmtId id) {
      auto lacks = [&](Claim claim) {
        const auto *loop = subject.program[id].as<While>();
        return loop && !llvm::is_contained(
                           llvm::map_range(loop->clauses, std::mem_fn(&Clause::claim)), claim);
      };
      has &= !lacks(Claim::Invariant) && !(rules.total && lacks(Claim::Decreases));
    });
    return has;
  }

  /// The outline as it is written if that is right, and else one with what can be inferred. There
  /// the assertions are claims about runs, as they are for the search.
  CheckedOutline findProof(hoare::Proof written) {
    std::optional<CheckedOutline> asWritten;
    if (options.outline || !omitsClauses(written))
      asWritten.emplace(written, deadline.share(options.outline ? 0.6 : 0.2));
    if (options.outline || (asWritten && asWritten->verdict == Verdict::Proved))
      return std::move(*asWritten);
    Program inferred = inferClauses(subject.program,
                                    {.meaning = rules.meaning, .total = rules.total, .infer = true},
                                    deadline.share(0.6));
    hoare::Options asClaims = rules;
    asClaims.assertionsForget = false;
    Diagnostics ignored;
    if (std::optional<hoare::Proof> proof =
            llvm::expectedToOptional(hoare::applyRules(inferred, asClaims, ignored))) {
      CheckedOutline completed(std::move(*proof), deadline.share(0.6));
      if (completed.verdict == Verdict::Proved || !asWritten)
        return completed;
    }
    return asWritten ? std::move(*asWritten)
                     : CheckedOutline(std::move(written), deadline.share(0.4));
  }

  Verdict writeConditions(hoare::Proof &proof) {
    warnOfOmissions(proof, subject.source, io);
    llvm::raw_string_ostream out(text);
    ConditionWriter writer(proof.program, subject.source, options.style);
    if (options.json) {
      llvm::json::OStream json(out);
      json.object([&] { writer.writeJson(proof.conditions(), json); });
      out << '\n';
    } else {
      writer.writeText(proof.conditions(), out);
    }
    return Verdict::Proved;
  }

  /// What `--outline` says of the text.
  Verdict recheck() {
    llvm::Expected<SourceFile> source = SourceFile::fromBytes("<outline>", text);
    if (!source) {
      doubts = llvm::toString(source.takeError());
      return Verdict::Unknown;
    }
    llvm::raw_string_ostream why(doubts);
    Diagnostics diagnostics;
    if (std::optional<Program> again =
            analyzeProgram(*source, {.forBound = options.source.parse.forBound}, diagnostics)) {
      if (std::optional<hoare::Proof> proof =
              llvm::expectedToOptional(hoare::applyRules(*again, {rules.meaning}, diagnostics))) {
        CheckedOutline checked(std::move(*proof), deadline);
        explainOutline(checked, *source, subject, options, why);
        return checked.verdict == Verdict::Proved ? Verdict::Proved : Verdict::Unknown;
      }
    }
    diagnostics.print(*source, why);
    return Verdict::Unknown;
  }

  Verdict writeOutline(const CheckedOutline &checked) {
    std::vector<std::string> flags = meaningFlags(rules.meaning);
    llvm::append_range(flags, notationFlags({.forBound = options.source.parse.forBound}));
    if (!flags.empty())
      text = "// imp: " + llvm::join(flags, " ") + "\n";
    text += formatOutline(hoare::annotate(checked.proof), options.style);
    Verdict verdict = checked.verdict == Verdict::Proved ? recheck() : checked.verdict;
    if (verdict != Verdict::Proved)
      text += verdict == Verdict::Refuted ? "// This is no proof: a step is wrong.\n"
                                          : "// This may be no proof: a step is not proved.\n";
    return verdict;
  }

  llvm::Expected<Verdict> writeTree(const CheckedOutline &checked) {
    Diagnostics diagnostics;
    hoare::Tree tree;
    if (llvm::Error error = hoare::buildTree(checked.proof, diagnostics).moveInto(tree)) {
      diagnostics.print(subject.source, io.err);
      return error;
    }
    std::vector<hoare::Inference *> leaves;
    std::vector<Entailment> asked;
    for (hoare::Inference &node : tree.nodes) {
      if (node.stmt || node.isTrivial)
        continue;
      leaves.push_back(&node);
      asked.push_back({node.pre, node.post});
    }
    Verdict verdict = checked.verdict;
    for (auto [leaf, report] :
         llvm::zip_equal(leaves, decideEntailments(tree.program, asked, rules.meaning, deadline))) {
      if (report.verdict == Verdict::Proved)
        continue;
      leaf->doubt = nameOf(report.verdict);
      verdict = verdict == Verdict::Proved ? Verdict::Unknown : verdict;
    }
    llvm::raw_string_ostream out(text);
    writeHoareTree(tree, nameOf(verdict), subject.source, options.written.explain, out);
    return verdict;
  }

  const NamedProgram &subject;
  const VerifyCommandOptions &options;
  const Streams &io;
  Deadline deadline;
  hoare::Options rules;
};

} // namespace

llvm::Expected<ExitCode> emitProof(const NamedProgram &subject, const VerifyCommandOptions &options,
                                   const Streams &io) {
  Emitter emitter(subject, options, io);
  llvm::Expected<Verdict> verdict = emitter.run();
  if (!verdict)
    return verdict.takeError();
  if (llvm::Error error = writeOutput(options.written.output, emitter.text, io))
    return error;
  io.out.flush();
  if (*verdict != Verdict::Proved)
    io.err << nameOf(*verdict) << ": not every step of this "
           << (options.emit == Emit::Outline ? "outline" : "tree") << " is proved\n"
           << emitter.doubts;
  return exitCodeOf(*verdict);
}

} // namespace imp::driver
