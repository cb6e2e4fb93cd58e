#include "Symbolic/Streams.h"

#include "Symbolic/Execution.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringExtras.h"

namespace imp::verify {

static constexpr std::array streamNames = {"#position", "#choice", "#left", "#seen"};

void addStreams(core::Program &program) {
  for (const char *name : streamNames)
    program.add({.name = name, .role = core::Role::Temporary});
}

VarId variableOf(const core::Program &program, Stream stream) {
  return VarId(program.variables.size() - streamNames.size() + static_cast<size_t>(stream));
}

Term Streams::inputAt(Term position) {
  Term &symbol = input[position.key()];
  if (!symbol)
    symbol = terms.symbol("read");
  return symbol;
}

/// The length of the longest start of `text` that some integer prints as.
static size_t numeralLength(StringRef text) {
  if (text.starts_with("0"))
    return 1;
  size_t sign = text.starts_with("-") ? 1 : 0;
  StringRef digits = text.drop_front(sign).take_while(llvm::isDigit);
  return digits.empty() || digits[0] == '0' ? 0 : sign + digits.size();
}

// The token of an integer n is 2n. Other text, up to a numeral or a line's end, has an odd one.
void Streams::addTokens(StringRef text, std::vector<Term> &tokens) {
  while (!text.empty()) {
    size_t length = numeralLength(text);
    if (length > 0) {
      tokens.push_back(terms.numeral(2 * Integer(text.take_front(length).str(), 10)));
    } else {
      do
        ++length;
      while (length < text.size() && text[length - 1] != '\n' &&
             numeralLength(text.drop_front(length)) == 0);
      size_t number = words.try_emplace(text.take_front(length), words.size()).first->second;
      tokens.push_back(terms.numeral(2 * number + 1));
    }
    text = text.drop_front(length);
  }
}

std::vector<Term> Streams::tokensOf(const core::Print &print, ArrayRef<Term> values) {
  std::vector<Term> tokens;
  // Constants are joined first, so that it does not matter how they were written.
  std::string constant = print.texts[0];
  for (auto [value, text] : llvm::zip(values, llvm::drop_begin(print.texts))) {
    if (value.is(Op::Numeral)) {
      constant += value->value->get_str();
    } else {
      addTokens(std::exchange(constant, ""), tokens);
      tokens.push_back(2 * value);
    }
    constant += text;
  }
  addTokens(constant, tokens);
  return tokens;
}

// Among the functions that this may be is one that gives each text a token of its own.
Term Streams::tokenOf(ArrayRef<Term> parts, Shape shape) {
  std::string name = "printed." + std::to_string(shape.rank) + (shape.isTotal ? ".total" : "") +
                     (shape.isTruth ? ".truth" : "");
  return applyTo(terms.sharedFunction(name, terms.numeral(0)), parts);
}

void relateReadings(llvm::MutableArrayRef<Execution> executions) {
  // The facts grow with the square of this. Leaving some out can only cost a proof.
  constexpr size_t most = 120;
  std::vector<Reading> earlier;
  llvm::DenseSet<const Node *> seen;
  for (Execution &execution : executions)
    for (const Reading &reading : execution.readings) {
      if (!seen.insert(reading.symbol.key()).second)
        continue;
      Term &fact = execution.facts[reading.symbol.key()];
      if (!fact)
        fact = reading.symbol->store->truth(true);
      for (const Reading &other : ArrayRef(earlier).take_back(most))
        if (other.isChoice == reading.isChoice)
          fact = fact && implies(equal(reading.position, other.position),
                                 equal(reading.symbol, other.symbol));
      earlier.push_back(reading);
    }
}

} // namespace imp::verify
