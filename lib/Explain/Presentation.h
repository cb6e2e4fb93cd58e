// A derivation made ready to read, with names for its states and long terms.
#pragma once

#include "TermPrinter.h"
#include "TreeView.h"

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

class Presentation : public TreeView {
public:
  /// States have names unless all of them fit in `inlineStateWidth` columns.
  Presentation(const Derivation &derivation, PrintOptions printing, Limits limits,
               size_t inlineStateWidth = 0);

  uint32_t size() const override { return derivation.nodes.size(); }
  llvm::SmallVector<uint32_t, 3> premisesOf(uint32_t node) const override {
    return derivation.premisesOf(node);
  }
  Phrase judgement(uint32_t index) const override;
  StringRef ruleOf(uint32_t node) const override { return nameOf(derivation.nodes[node].rule); }
  std::string labelOf(uint32_t node) const override;
  StringRef remarkOn(uint32_t index) const override;
  SourceRange rangeOf(uint32_t node) const override {
    return derivation.rangeOf(derivation.nodes[node]);
  }
  bool isRest(uint32_t node, uint32_t parent) const override;
  bool isElided(uint32_t node) const override { return derivation.nodes[node].isElided; }
  bool isExpression(uint32_t node) const override;
  std::string htmlAttributes(uint32_t index) const override;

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

} // namespace imp::explain
