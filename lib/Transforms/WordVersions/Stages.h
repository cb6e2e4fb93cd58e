// The stages by which a loop gets its word versions.
#pragma once

#include "Guesser.h"

#include "imp/Core/Walk.h"
#include "imp/Transforms/WordVersions.h"

namespace imp::transforms {

using namespace analysis;
using core::Stmt;

/// Each fills in all but the versions. The first hoists no index, and leaves calls their own
/// results.
void copyLoop(const WordVersions &context, const Stmt &loop, WordCode &result);
void extract(const WordVersions &context, const Stmt &loop, WordCode &result);
void extract(const WordVersions &context, ProcedureId procedure, WordCode &result);

/// Narrowest first; none if no iteration could finish on words.
std::vector<WordVersion> planVersions(const Guesser &guesser);

/// Where an innermost loop counts, tests its indices before it, in place of on each iteration.
void hoistIndexChecks(const WordCode &words, core::Block &block);

/// Rewrites `a - a / b * b` as `a % b`, also where a variable holds the quotient.
void foldRemainders(core::Block &block);

/// Sets NodeFacts::isNearlyReduced, from the ranges.
void findNearlyReduced(const WordCode &words, LoopFacts &facts);

/// Whether an analysed statement is a loop that only sums, with no checks, so that smaller values
/// might let it compute on 32 bits.
bool mayUseHalfWords(const Stmt &stmt, const LoopFacts &facts);

/// The value of StmtFacts::halfWordSums for such a loop.
std::vector<VarId> findHalfWordSums(const Stmt &loop, const LoopFacts &facts);

/// Sets StmtFacts::selects and StmtFacts::likely.
void chooseBranches(const core::Block &code, LoopFacts &facts);

/// Chooses reciprocals, selects and half words, from the ranges.
void chooseStrategies(const WordCode &words, LoopFacts &facts, bool narrows);

/// Visits each node that `stmt` itself evaluates, with the facts of its expression.
template <OneOf<LoopFacts> Facts, class Visit>
void forEachNode(const Stmt &stmt, Facts &facts, Visit visit) {
  forEachOwnExpr(stmt, [&](const core::Expr &expr) {
    for (auto &node : facts[expr].nodes)
      visit(facts[expr], node);
  });
}

} // namespace imp::transforms
