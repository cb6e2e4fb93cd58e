// The proof of an outline as a tree of Hoare triples.
#pragma once

#include "imp/Hoare/Hoare.h"

namespace imp::hoare {

/// `{pre} stmt {post}`, or with no statement the leaf `pre ⊨ post`.
struct Inference {
  Rule rule;
  ExprId pre;
  std::optional<StmtId> stmt;
  ExprId post;
  SourceRange range;
  std::vector<uint32_t> premises;
  bool isTrivial = false; ///< As for a Condition.
  /// For a leaf: what the solver said, unless that is "proved".
  StringRef doubt;
};

struct Tree {
  Program program;
  bool isTotal = false;
  /// In pre-order: the tree of the program, and then one for each procedure with a contract.
  std::vector<Inference> nodes;
};

/// It fails as applyRules does.
llvm::Expected<Tree> buildTree(const Proof &proof, Diagnostics &diagnostics);

} // namespace imp::hoare
