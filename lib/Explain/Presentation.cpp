#include "Presentation.h"

namespace imp {
namespace explain {

using Result = Judgement::Result;

Phrase statePhrase(const Derivation &derivation, uint32_t state, Limits limits) {
  const StateHistory &states = derivation.states;
  return mappingPhrase(
      derivation.terms.tree.program, derivation.scopes.variablesOf(states.scopeOf(state)),
      [&](VarId variable) { return states.valueOf(variable, state); }, limits);
}

static Phrase outcomePhrase(Outcome outcome) {
  static constexpr std::array words = {"", "break", "continue", "return", "throw", "halt"};
  static_assert(words.size() == static_cast<size_t>(Outcome::Stopped));
  return Token{Piece::Keyword, words[static_cast<size_t>(outcome)]};
}

Phrase resultPhrase(const Derivation &derivation, const Judgement &node, size_t maxDigits) {
  switch (node.kind) {
  case Result::None:
    return Token{Piece::Symbol, "?"};
  case Result::State:
    return node.isAbrupt() ? outcomePhrase(node.outcome) : Phrase();
  case Result::Truth:
    return truthPhrase(node.result != 0);
  case Result::Array:
    return valuePhrase(&derivation.arrays[node.result], derivation.terms.tree[node.expr()].shape,
                       maxDigits);
  case Result::Small:
  case Result::Big: {
    Token number = numberToken(derivation.numberOf(node), maxDigits);
    return node.isAbrupt() ? outcomePhrase(node.outcome).space().add(number) : number;
  }
  }
  llvm_unreachable("unknown result");
}

StringRef Presentation::remarkOn(uint32_t index) const {
  const Judgement &node = derivation.nodes[index];
  if (node.rule == Rule::Stuck)
    return "no rule applies";
  if (node.rule == Rule::Cycle)
    return "comes back";
  return node.startsCycle ? "cycle starts" : "";
}

std::string Presentation::labelOf(uint32_t node) const {
  if (derivation.nodes[node].startsCycle)
    return (ruleOf(node) + ", " + remarkOn(node)).str();
  return (remarkOn(node).empty() ? ruleOf(node) : remarkOn(node)).str();
}

bool Presentation::isRest(uint32_t node, uint32_t parent) const {
  const std::vector<Judgement> &nodes = derivation.nodes;
  return nodes[node].end == nodes[parent].end &&
         (nodes[parent].rule == Rule::WhileTrue || nodes[parent].rule == Rule::WhileContinue ||
          nodes[node].rule == Rule::Seq);
}

bool Presentation::isExpression(uint32_t node) const {
  return !derivation.nodes[node].isStatement && !derivation.nodes[node].holdsStatement;
}

std::string Presentation::htmlAttributes(uint32_t index) const {
  const Judgement &node = derivation.nodes[index];
  std::string before = " data-before=\"" + std::to_string(node.state) + '"';
  return node.showsFinalState() ? before + " data-after=\"" + std::to_string(node.finalState) + '"'
                                : before;
}

Presentation::Presentation(const Derivation &derivation, PrintOptions printing, Limits limits,
                           size_t inlineStateWidth)
    : derivation(derivation), printer(printing, limits) {
  const BinaryTerms &terms = derivation.terms;
  printer.nameLongTerms(terms.tree, terms.exprs, terms.stmts, {.loop = 20, .other = 36});

  std::vector<bool> isShown(derivation.states.last() + 1);
  for (const Judgement &node : derivation.nodes) {
    isShown[node.state] = true;
    if (node.showsFinalState())
      isShown[node.finalState] = true;
  }
  for (uint32_t state = 0; state < isShown.size(); ++state)
    if (isShown[state])
      namedStates.push_back(state);
  if (llvm::all_of(namedStates,
                   [&](uint32_t state) { return stateInFull(state).width() <= inlineStateWidth; }))
    namedStates.clear();
}

Phrase Presentation::stateInBrief(uint32_t state) const {
  if (namedStates.empty())
    return stateInFull(state);
  return nameToken("σ", llvm::lower_bound(namedStates, state) - namedStates.begin());
}

Phrase Presentation::judgement(uint32_t index) const {
  const Judgement &node = derivation.nodes[index];
  const Overlay &tree = derivation.terms.tree;
  Phrase phrase = configurationPhrase(node.isStatement ? printer.phrase(tree, node.stmt())
                                                       : printer.phrase(tree, node.expr()),
                                      stateInBrief(node.state));
  Phrase result = resultPhrase(derivation, node, printer.limits.digits);
  if (node.showsFinalState())
    result = result.tokens.empty() ? stateInBrief(node.finalState)
                                   : configurationPhrase(result, stateInBrief(node.finalState));
  phrase.infix("⇓").add(result);
  return phrase;
}

/// The named state with this index, from the one before it, which has the same scope.
Phrase Presentation::stateAsUpdate(size_t index) const {
  const Program &program = derivation.terms.tree.program;
  const StateHistory &states = derivation.states;
  uint32_t state = namedStates[index];
  std::vector<VarId> changed;
  for (uint32_t between = namedStates[index - 1] + 1; between <= state; ++between)
    llvm::append_range(changed, states.changedIn(between));
  llvm::sort(changed);
  changed.erase(llvm::unique(changed), changed.end());
  std::vector<VarId> locals = derivation.scopes.localsOf(states.scopeOf(state));
  std::erase_if(changed, [&](VarId variable) {
    return program[variable].role == Role::Local && !llvm::is_contained(locals, variable);
  });
  auto valueOf = [&](VarId variable) { return states.valueOf(variable, state); };
  return Phrase(nameToken("σ", index - 1))
      .add(mappingPhrase(program, changed, valueOf, printer.limits, "[", "]"));
}

std::vector<Definition> Presentation::stateLegend() const {
  // With more variables than this, a state is given as an update of the one before.
  constexpr size_t maxListed = 6;
  std::vector<Definition> legend;
  for (size_t i = 0; i < namedStates.size(); ++i) {
    ScopeId scope = derivation.states.scopeOf(namedStates[i]);
    bool isUpdate = i > 0 && scope == derivation.states.scopeOf(namedStates[i - 1]) &&
                    derivation.scopes.countVariables(scope) > maxListed;
    legend.push_back(
        {nameToken("σ", i), isUpdate ? stateAsUpdate(i) : stateInFull(namedStates[i])});
  }
  return legend;
}

std::string Presentation::measures() const {
  if (!derivation.nodes.front().isStatement)
    return "";
  return "gas: " + derivation.configuration.gasUsed.get_str() +
         ", depth: " + std::to_string(derivation.depth);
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
