#include "Presentation.h"

namespace imp {
namespace explain {

using Result = Judgement::Result;

Phrase valuePhrase(const Derivation &derivation, const Judgement &node, size_t maxDigits) {
  if (node.kind == Result::None)
    return Token{Piece::Symbol, "?"};
  if (node.kind == Result::Truth)
    return truthPhrase(node.result != 0);
  return numberToken(derivation.numberOf(node), maxDigits);
}

StringRef remarkOn(const Judgement &node) {
  if (node.rule == Rule::Stuck)
    return "no rule applies";
  if (node.rule == Rule::Cycle)
    return "comes back";
  return node.startsCycle ? "cycle starts" : "";
}

std::string labelOf(const Judgement &node) {
  if (node.startsCycle)
    return (nameOf(node.rule) + ", " + remarkOn(node)).str();
  return (remarkOn(node).empty() ? nameOf(node.rule) : remarkOn(node)).str();
}

Presentation::Presentation(const Derivation &derivation, PrintOptions printing, Limits limits,
                           size_t inlineStateWidth)
    : derivation(derivation), printer(printing, limits),
      variables(stateVariables(derivation.terms.tree.program)) {
  const BinaryTerms &terms = derivation.terms;
  printer.nameLongTerms(terms.tree, terms.exprs, terms.stmts, {.loop = 20, .other = 36});

  std::vector<bool> isShown(derivation.states.last() + 1);
  for (const Judgement &node : derivation.nodes) {
    isShown[node.state] = true;
    if (node.kind == Result::State)
      isShown[node.result] = true;
  }
  for (uint32_t state = 0; state < isShown.size(); ++state)
    if (isShown[state])
      namedStates.push_back(state);
  if (llvm::all_of(namedStates,
                   [&](uint32_t state) { return stateInFull(state).width() <= inlineStateWidth; }))
    namedStates.clear();
}

Phrase Presentation::stateInFull(uint32_t state) const {
  auto valueOf = [&](VarId variable) { return derivation.states.valueOf(variable, state); };
  return mappingPhrase(derivation.terms.tree.program, variables, valueOf, printer.limits);
}

Phrase Presentation::statePhrase(uint32_t state) const {
  if (namedStates.empty())
    return stateInFull(state);
  return nameToken("σ", llvm::lower_bound(namedStates, state) - namedStates.begin());
}

Phrase Presentation::judgement(uint32_t index) const {
  const Judgement &node = derivation.nodes[index];
  const Overlay &tree = derivation.terms.tree;
  Phrase phrase = configurationPhrase(node.isStatement ? printer.phrase(tree, node.stmt())
                                                       : printer.phrase(tree, node.expr()),
                                      statePhrase(node.state));
  phrase.infix("⇓").add(node.kind == Result::State
                            ? statePhrase(node.result)
                            : valuePhrase(derivation, node, printer.limits.digits));
  return phrase;
}

std::vector<Definition> Presentation::stateLegend() const {
  // With more variables than this, a state is given as an update of the one before.
  constexpr size_t maxListed = 6;
  std::vector<Definition> legend;
  for (size_t i = 0; i < namedStates.size(); ++i) {
    uint32_t state = namedStates[i];
    if (i == 0 || variables.size() <= maxListed) {
      legend.push_back({nameToken("σ", i), stateInFull(state)});
      continue;
    }
    std::vector<VarId> changed;
    for (uint32_t between = namedStates[i - 1] + 1; between <= state; ++between)
      llvm::append_range(changed, derivation.states.changedIn(between));
    llvm::sort(changed);
    changed.erase(llvm::unique(changed), changed.end());
    auto valueOf = [&](VarId variable) { return derivation.states.valueOf(variable, state); };
    Phrase update =
        mappingPhrase(derivation.terms.tree.program, changed, valueOf, printer.limits, "[", "]");
    legend.push_back({nameToken("σ", i), Phrase(nameToken("σ", i - 1)).add(update)});
  }
  return legend;
}

std::string Presentation::measures() const {
  if (!derivation.nodes.front().isStatement)
    return "";
  return "gas: " + derivation.gas.get_str() + ", depth: " + std::to_string(derivation.depth);
}

} // namespace explain

void writeDerivation(const Derivation &derivation, const SourceFile &source, StringRef output,
                     const ExplainOptions &options, llvm::raw_ostream &out) {
  explain::DerivationJob job{derivation, source, output, options, out};
  if (endingOf(derivation).isCutShort() && options.format != Format::Json)
    return;
  switch (options.format) {
  case Format::Text:
    return explain::writeDerivationText(job);
  case Format::Latex:
    return explain::writeDerivationLatex(job);
  case Format::Html:
    return explain::writeDerivationHtml(job);
  case Format::Json:
    return explain::writeDerivationJson(job);
  }
}

} // namespace imp
