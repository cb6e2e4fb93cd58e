// Giving a program's loops the clauses that make it an outline.
#include "Verifier.h"

#include "imp/AST/Printer.h"
#include "imp/Hoare/Hoare.h"
#include "imp/Sema/Entry.h"
#include "imp/Verify/Entailment.h"

#include "llvm/ADT/STLExtras.h"

namespace imp {
namespace {

using namespace verify;

struct FoundClause {
  StmtId loop;
  Clause clause;
  /// Of a part of a frame, which the outline may do without.
  std::string text;
};

class ClauseFinder {
public:
  ClauseFinder(const Program &source, const VerifyOptions &options, const Deadline &deadline)
      : source(source), program(source), options(options), deadline(deadline) {}

  Program run() {
    if (isOutline({}))
      return source;
    infer(source, std::nullopt);
    for (auto [index, procedure] : llvm::enumerate(source.procedures))
      if (auto call = procedure.contract.empty() ? std::nullopt
                                                 : programCalling(source, ProcedureId(index)))
        infer(*call, ProcedureId(index));
    dropValidFrames();
    if (isOutline(found))
      dropNeedlessFrames();
    return with(found);
  }

private:
  void infer(const Program &routine, core::Routine entry) {
    Terms terms;
    Verifier verifier(routine, entry, options, terms, deadline.share(0.6));
    Proof &proof = verifier.infer();
    if (std::optional<ExprId> measure = entry ? proof.addMeasureOfRecursion(program) : std::nullopt)
      program[*entry].contract.push_back({Claim::Decreases, *measure, program[*entry].nameRange});
    for (const auto &[site, invariants, frame, measure] : proof.framedClauses()) {
      StmtId loop = *site->loop.origin;
      // A procedure's loop is met once for each call, but is written once.
      if ((site->routine != entry && !source[*site->routine].contract.empty()) ||
          llvm::is_contained(done, loop))
        continue;
      done.push_back(loop);
      auto add = [&](Claim claim, Term term, bool isFrame) {
        uint32_t place = site->loop.guardRange.end;
        if (std::optional<ExprId> expr = addPhrase(*site, term, program))
          found.push_back(
              {loop, {claim, *expr, {place, place}}, isFrame ? toString(program, *expr) : ""});
      };
      for (Term fact : frame)
        add(Claim::Invariant, fact, true);
      for (Term invariant : invariants)
        add(Claim::Invariant, invariant, false);
      if (measure)
        add(Claim::Decreases, measure, false);
    }
  }

  Program with(ArrayRef<FoundClause> clauses) const {
    Program copy = program;
    for (const FoundClause &each : clauses) {
      While &loop = std::get<While>(copy[each.loop].node);
      std::vector<Clause> all = loop.clauses;
      // A part of the frame may be what gives the loop's own invariant a value.
      auto isLater = [&](const Clause &it) {
        return each.text.empty() ? it.claim == Claim::Decreases : it.range.begin != it.range.end;
      };
      all.insert(llvm::find_if(all, isLater), each.clause);
      loop.clauses = copy.keep<Clause>(all);
    }
    return copy;
  }

  bool isOutline(ArrayRef<FoundClause> clauses) const {
    Diagnostics unshown;
    std::optional<hoare::Proof> proof = llvm::expectedToOptional(
        hoare::applyRules(with(clauses), {options.meaning, options.total}, unshown));
    if (!proof)
      return false;
    std::vector<Entailment> steps;
    for (const hoare::Condition &condition : proof->conditions())
      if (!condition.isTrivial)
        steps.push_back({condition.premise, condition.conclusion});
    return llvm::all_of(
        decideEntailments(proof->program, steps, options.meaning, deadline.share(0.15)),
        [](const EntailmentReport &report) { return report.verdict == Verdict::Proved; });
  }

  /// A frame has every check that was passed on the way, and many of those hold in any state.
  void dropValidFrames() {
    ExprId always = program.add({.kind = ExprKind::True, .shape = {.isTruth = true}});
    llvm::erase_if(found, [&](const FoundClause &it) {
      return !it.text.empty() && decideEntailments(program, {{always, it.clause.expr}},
                                                   options.meaning, deadline.share(0.05))[0]
                                         .verdict == Verdict::Proved;
    });
  }

  void dropNeedlessFrames() {
    auto tryWithout = [&](auto isDropped) {
      std::vector<FoundClause> fewer = found;
      llvm::erase_if(fewer, isDropped);
      // The outline is still to be checked and written.
      if (fewer.size() < found.size() && deadline.secondsLeft() > 2 * deadline.stage() &&
          isOutline(fewer))
        found = std::move(fewer);
    };
    tryWithout([](const FoundClause &it) { return !it.text.empty(); });
    // A fact that one loop carries for another must leave both at once.
    for (const FoundClause &each : std::vector(found.rbegin(), found.rend()))
      tryWithout([&](const FoundClause &it) { return !it.text.empty() && it.text == each.text; });
    for (const FoundClause &each :
         done.size() > 1 ? std::vector(found.rbegin(), found.rend()) : std::vector<FoundClause>())
      tryWithout([&](const FoundClause &it) {
        return !it.text.empty() && it.clause.expr == each.clause.expr;
      });
  }

  const Program &source;
  /// With the expressions of the clauses, and the measures of recursions.
  Program program;
  const VerifyOptions &options;
  const Deadline &deadline;
  std::vector<StmtId> done;
  std::vector<FoundClause> found;
};

} // namespace

Program inferClauses(const Program &program, const VerifyOptions &options,
                     const Deadline &deadline) {
  return ClauseFinder(program, options, deadline).run();
}

} // namespace imp
