// A program's verdict, from those of its written entailments and of its routines. Each procedure
// with a contract is proved once, from any start that meets its precondition, and calls rest on
// that.
#include "Entailments.h"
#include "Verifier.h"

#include "imp/AST/Walk.h"
#include "imp/Sema/Entry.h"

#include "llvm/ADT/STLExtras.h"

namespace imp {
namespace {

using namespace verify;

/// Of the time that is left, for a routine that others still have to follow.
constexpr double routineShare = 0.6;

llvm::SetVector<ProcedureId> proceduresWithContracts(const Program &program) {
  llvm::SetVector<ProcedureId> found;
  for (auto [index, procedure] : llvm::enumerate(program.procedures))
    if (!procedure.contract.empty())
      found.insert(ProcedureId(index));
  return found;
}

class WrittenEntailments {
public:
  WrittenEntailments(const Program &program, const Meaning &meaning, Terms &terms,
                     const Deadline &deadline)
      : solver(deadline) {
    forEachClause(program, [&](const Clause &clause) {
      if (!clause.premise)
        return;
      if (!subject)
        subject.emplace(program, meaning, terms, solver);
      proofs.try_emplace(clause.range.begin, clause.range,
                         EntailmentProof(*subject, {*clause.premise, clause.expr}));
    });
  }

  /// Gives each open one this much processor time, and stops at the first that is false.
  bool refute(double seconds) {
    return llvm::any_of(llvm::make_second_range(proofs), [&](auto &entry) {
      entry.second.decide(seconds);
      return entry.second.report.verdict == Verdict::Refuted;
    });
  }

  VerifyReport report() const {
    VerifyReport all{Verdict::Proved};
    for (const auto &[range, proof] : llvm::make_second_range(proofs)) {
      const EntailmentReport &own = proof.report;
      all.obligations.push_back({ObligationKind::Entailment, range, own.verdict});
      if (own.verdict != Verdict::Proved && all.verdict != Verdict::Refuted)
        all.verdict = own.verdict;
      if (own.verdict == Verdict::Refuted) {
        all.counterexample = {all.stateAtFailure = own.state};
        all.breakdown = own.breakdown;
      }
    }
    return all;
  }

  void addConditions(const SourceFile &source, std::vector<LabelledFormula> &conditions) const {
    for (const auto &[range, proof] : llvm::make_second_range(proofs))
      conditions.push_back(
          {labelAt(source, range, describe(ObligationKind::Entailment)), negation(proof.failure)});
  }

private:
  Solver solver;
  std::optional<Subject> subject;
  /// By offset.
  std::map<uint32_t, std::pair<SourceRange, EntailmentProof>> proofs;
};

/// The worse verdict wins, with its explanation. At most one of the two is refuted.
VerifyReport joined(VerifyReport whole, VerifyReport part) {
  auto rankOf = [](Verdict verdict) {
    return verdict == Verdict::Refuted ? 2 : verdict == Verdict::Unknown;
  };
  if (rankOf(part.verdict) > rankOf(whole.verdict))
    std::swap(whole, part);
  // A claim in a procedure may be met from several routines.
  for (Obligation &obligation : part.obligations) {
    auto same = llvm::find_if(whole.obligations, [&](const Obligation &it) {
      return it.kind == obligation.kind && it.range == obligation.range;
    });
    if (whole.verdict == Verdict::Refuted)
      obligation.countermodel.reset();
    if (same == whole.obligations.end())
      whole.obligations.push_back(std::move(obligation));
    else if (rankOf(obligation.verdict) > rankOf(same->verdict))
      *same = std::move(obligation);
  }
  if (part.verdict != whole.verdict)
    return whole;
  // Advice must complete the whole proof.
  whole.loopsAreAdvice &= part.loopsAreAdvice;
  llvm::append_range(whole.loops, part.loops);
  if (whole.verdict != Verdict::Proved && !whole.loopsAreAdvice)
    whole.loops.clear();
  whole.exhaustive |= part.exhaustive;
  whole.vacuous |= part.vacuous;
  whole.unreached = whole.unreached ? whole.unreached : part.unreached;
  whole.lasting = whole.lasting ? whole.lasting : part.lasting;
  whole.searchedIterations = std::min(whole.searchedIterations, part.searchedIterations);
  return whole;
}

/// Nothing claims that a procedure without a contract works from every start.
void forgetFailure(VerifyReport &report) {
  if (report.verdict != Verdict::Refuted)
    return;
  report = {.obligations = std::move(report.obligations)};
  for (Obligation &obligation : report.obligations)
    if (obligation.verdict == Verdict::Refuted) {
      obligation.verdict = Verdict::Unknown;
      obligation.needsContract = true;
    }
}

/// What was found for a loop at one call of its procedure need not hold at another.
void sortFindings(std::vector<LoopFindings> &loops) {
  std::ranges::sort(loops, {},
                    [](const LoopFindings &it) { return std::tie(it.loop.begin, it.invariants); });
  std::vector<LoopFindings> merged;
  for (LoopFindings &found : loops) {
    LoopFindings *same =
        !merged.empty() && merged.back().loop == found.loop ? &merged.back() : nullptr;
    if (!same) {
      merged.push_back(std::move(found));
      continue;
    }
    same->isMeasureAClause &= same->measures == found.measures;
    if (same->invariants != found.invariants) {
      llvm::append_range(same->auxiliary, std::exchange(same->invariants, {}));
      llvm::append_range(found.auxiliary, found.invariants);
    }
    for (std::string &invariant : found.auxiliary)
      if (!llvm::is_contained(same->auxiliary, invariant))
        same->auxiliary.push_back(std::move(invariant));
  }
  loops = std::move(merged);
}

} // namespace

VerifyReport verifyProgram(const Program &program, const VerifyOptions &options,
                           const Deadline &deadline) {
  Terms terms;
  WrittenEntailments entailments(program, options.meaning, terms, deadline);
  bool isRefuted = entailments.refute(deadline.stage());
  llvm::SetVector<ProcedureId> procedures = proceduresWithContracts(program);
  size_t next = 0;
  auto verifyProcedures = [&] {
    VerifyReport all{Verdict::Proved};
    for (; next < procedures.size(); ++next) {
      ProcedureId id = procedures[next];
      std::optional<Program> call = programCalling(program, id);
      VerifyReport own{.obligations = {{ObligationKind::Ensures, program[id].nameRange}}};
      if (call) {
        Verifier verifier(*call, id, options, terms, deadline.share(routineShare));
        own = isRefuted ? verifier.list() : verifier.run();
        procedures.insert_range(verifier.callees());
      }
      if (program[id].contract.empty())
        forgetFailure(own);
      isRefuted |= own.verdict == Verdict::Refuted;
      all = joined(std::move(all), std::move(own));
    }
    return all;
  };

  VerifyReport report = verifyProcedures();
  Verifier verifier(program, std::nullopt, options, terms, deadline);
  VerifyReport main = isRefuted ? verifier.list() : verifier.run();
  isRefuted |= main.verdict == Verdict::Refuted;
  procedures.insert_range(verifier.callees());
  VerifyReport callees = verifyProcedures();
  if (main.verdict == Verdict::Proved && callees.verdict != Verdict::Proved)
    if (std::optional<VerifyReport> own = verifier.runWithoutCallees()) {
      main = std::move(*own);
      isRefuted |= main.verdict == Verdict::Refuted;
      if (main.exhaustive)
        callees = {Verdict::Proved};
    }
  report = joined(joined(std::move(main), std::move(report)), std::move(callees));
  if (!isRefuted)
    entailments.refute(deadline.secondsLeft());
  report = joined(std::move(report), entailments.report());
  std::ranges::sort(report.obligations, {}, [](const Obligation &obligation) {
    return std::pair(obligation.range.begin, obligation.kind);
  });
  sortFindings(report.loops);
  return report;
}

std::string emitObligations(const Program &program, const SourceFile &source,
                            const VerifyOptions &options, const Deadline &deadline) {
  Terms terms;
  std::vector<LabelledFormula> conditions;
  llvm::SetVector<ProcedureId> procedures = proceduresWithContracts(program);
  auto add = [&](const Program &routine, core::Routine entry) {
    Verifier verifier(routine, entry, options, terms, deadline);
    llvm::append_range(conditions, verifier.infer().conditions(source));
    procedures.insert_range(verifier.callees());
  };
  add(program, std::nullopt);
  for (size_t next = 0; next < procedures.size(); ++next)
    if (std::optional<Program> call = programCalling(program, procedures[next]))
      add(*call, procedures[next]);
    else
      conditions.push_back(
          {labelAt(source, program[procedures[next]].nameRange, "the procedure meets its contract"),
           terms.truth(false)});
  WrittenEntailments(program, options.meaning, terms, deadline).addConditions(source, conditions);
  return toSmtLib(conditions);
}

} // namespace imp
