// Showing a proof in Hoare logic, in the formats of a derivation.
#pragma once

#include "imp/Explain/Explain.h"
#include "imp/Hoare/Tree.h"

namespace imp {

/// `status` is "proved", "refuted" or "unknown". The tree says so if it is no proof.
void writeHoareTree(const hoare::Tree &tree, StringRef status, const SourceFile &source,
                    const ExplainOptions &options, llvm::raw_ostream &out);

} // namespace imp
