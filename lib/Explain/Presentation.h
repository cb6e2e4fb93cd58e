// A derivation made ready to read: names for its states and long terms, and its partition into
// sub-derivations that each fit a page. No part is deep, so a part may be walked by recursion.
#pragma once

#include "TermPrinter.h"

#include "imp/Explain/Explain.h"

namespace imp::explain {

/// What a derivation's writers are given.
struct DerivationJob {
  const Derivation &derivation;
  const SourceFile &source;
  StringRef output;
  const ExplainOptions &options;
  llvm::raw_ostream &out;
};

void writeDerivationText(const DerivationJob &job);
void writeDerivationLatex(const DerivationJob &job);
void writeDerivationHtml(const DerivationJob &job);
void writeDerivationJson(const DerivationJob &job);

/// `x ↦ 1, y ↦ 2` for the variables in scope.
Phrase statePhrase(const Derivation &derivation, uint32_t state, Limits limits);

/// What a judgement concludes beside its state: a value, an abrupt outcome, `?` or nothing.
Phrase resultPhrase(const Derivation &derivation, const Judgement &node, size_t maxDigits);

/// The text beside an inference bar.
std::string labelOf(const Judgement &node);

/// What a judgement that explains why the run has no final state is marked with; else "".
StringRef remarkOn(const Judgement &node);

class Presentation {
public:
  /// States have names unless all of them fit in `inlineStateWidth` columns.
  Presentation(const Derivation &derivation, PrintOptions printing, Limits limits,
               size_t inlineStateWidth = 0);

  Phrase judgement(uint32_t node) const;
  ArrayRef<Definition> termLegend() const { return printer.legend(); }
  std::vector<Definition> stateLegend() const;
  /// The gas and the depth, or "" for an expression.
  std::string measures() const;

private:
  Phrase stateInFull(uint32_t state) const {
    return statePhrase(derivation, state, printer.limits);
  }
  Phrase stateInBrief(uint32_t state) const;
  Phrase stateAsUpdate(size_t index) const;

  const Derivation &derivation;
  TermPrinter printer;
  /// In ascending order; a state's position here is its subscript.
  std::vector<uint32_t> namedStates;
};

/// The room for one tree, and the sizes of what goes into it, all in one unit.
struct PageMetrics {
  std::function<double(uint32_t)> judgementWidth;
  double labelLetterWidth = 0;
  /// A label may reach under that of the last premise.
  bool labelsOverlap = false;
  double gap = 0;
  /// 0 where premises do not stand side by side.
  double width = 0;
  uint32_t levels = 12;
};

class Partition {
public:
  Partition(const Derivation &derivation, const PageMetrics &metrics);

  /// The root of each part, in pre-order; the first is that of the whole.
  std::vector<uint32_t> roots;

  bool startsPart(uint32_t node) const { return isRoot[node]; }
  size_t partOf(uint32_t root) const { return llvm::lower_bound(roots, root) - roots.begin(); }
  /// Whether there is room for no more than the names of this node's premises.
  bool isCrowded(uint32_t node) const { return crowded[node]; }
  /// The parts to name above a crowded node. Nothing stands for those left out.
  std::vector<std::optional<size_t>> namesAbove(uint32_t node) const;

private:
  const Derivation &derivation;
  std::vector<bool> isRoot;
  std::vector<bool> crowded;
};

} // namespace imp::explain
