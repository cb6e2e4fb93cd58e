// A derivation as a flat list of nodes. Each judgement stands on its own, with no legend, so
// terms and states are cut off where they would make the list grow faster than the run.
#include "Presentation.h"
#include "Json/Json.h"

#include "imp/AST/Walk.h"

namespace imp::explain {
namespace {

class JsonWriter {
public:
  explicit JsonWriter(const DerivationJob &job)
      : job(job), derivation(job.derivation), tree(derivation.terms.tree), json(job.out),
        printer({}, {.columns = 1000, .digits = 1000}), variables(stateVariables(tree.program)) {
    printer.maxLevels = 40;
  }

  void write() {
    Ending ending = endingOf(derivation);
    // Readers expect no state and no nodes with the status `limit`, so a cycle holds its own.
    bool hasTree = !ending.isCutShort() && !ending.cycle;
    json.object([&] {
      writeStatus(json, tree.program, job.source, ending);
      writeCount(json, "gas", derivation.configuration.gasUsed);
      json.attribute("depth", derivation.depth);
      writeFinalState(hasTree ? ArrayRef(variables) : ArrayRef<VarId>());
      if (derivation.value && !derivation.stop) {
        json.attributeBegin("value");
        writeValue(json, refer(*derivation.value), shapeOf(tree[derivation.nodes.front().expr()]));
        json.attributeEnd();
      }
      if (prints(tree.program))
        json.attribute("output", job.output);
      writeNodes(hasTree ? derivation.nodes.size() : 0);
      if (ending.cycle)
        json.attributeObject("cycle", [&] {
          json.attribute("turns", ending.cycle->iterations);
          writeFinalState(variables);
          writeNodes(derivation.nodes.size());
        });
    });
    job.out << '\n';
  }

private:
  /// Remembers some recent texts, since neighbouring judgements share most of theirs.
  class Cache {
  public:
    const std::string &get(uint32_t key, llvm::function_ref<Phrase()> make) {
      auto &[held, text] = entries[key % entries.size()];
      if (std::exchange(held, key) != key)
        text = make().text();
      return text;
    }

  private:
    std::array<std::pair<std::optional<uint32_t>, std::string>, 509> entries;
  };

  void writeFinalState(ArrayRef<VarId> listed) {
    json.attributeBegin("state");
    writeState(json, tree.program, listed, valuesIn(tree.program, derivation.configuration));
    json.attributeEnd();
  }

  void writeNodes(uint32_t count) {
    json.attributeArray("nodes", [&] {
      for (uint32_t i = 0; i < count; ++i)
        json.object([&] { writeNode(i); });
    });
  }

  const std::string &stateText(uint32_t state) {
    return states.get(state, [&] { return statePhrase(derivation, state, printer.limits); });
  }

  void writeNode(uint32_t index) {
    const Judgement &node = derivation.nodes[index];
    text = "⟨";
    if (node.isStatement)
      text += stmts.get(node.term, [&] { return printer.phrase(tree, node.stmt()); });
    else
      text += exprs.get(node.term, [&] { return printer.phrase(tree, node.expr()); });
    text.append(", ").append(stateText(node.state)).append("⟩ ⇓ ");
    std::string result = resultPhrase(derivation, node, printer.limits.digits).text();
    if (!node.showsFinalState())
      text += result;
    else if (result.empty())
      text += stateText(node.finalState);
    else
      text += "⟨" + result + ", " + stateText(node.finalState) + "⟩";

    json.attribute("rule", nameOf(node.rule));
    json.attribute("judgement", StringRef(text));
    json.attributeArray("premises", [&] {
      for (uint32_t premise : derivation.premisesOf(index))
        json.value(premise);
    });
    Position at = job.source.position(derivation.rangeOf(node).begin);
    json.attribute("line", at.line);
    json.attribute("column", at.column);
    if (node.isElided)
      json.attribute("elided", true);
    if (node.startsCycle)
      json.attribute("repeated", true);
  }

  const DerivationJob &job;
  const Derivation &derivation;
  const Overlay &tree;
  llvm::json::OStream json;
  TermPrinter printer;
  std::vector<VarId> variables;
  Cache exprs;
  Cache stmts;
  Cache states;
  std::string text;
};

} // namespace

void writeDerivationJson(const DerivationJob &job) { JsonWriter(job).write(); }

} // namespace imp::explain
