// Random programs as plain trees that owe nothing to the parser, and their text in any notation.
#pragma once

#include "imp/AST/AST.h"

#include <random>

namespace imp::test {

/// The rules' binary nodes. `head` is a numeral, a variable, an operator in ASCII, or a word.
struct Tree {
  std::string head;
  std::vector<Tree> parts;

  /// As in `(; (:= x 1) skip)`.
  std::string str() const;
};

/// Draws with a bare engine, since the standard distributions differ between libraries.
class Random {
public:
  explicit Random(unsigned seed) : engine(seed) {}
  unsigned below(unsigned bound) { return engine() % bound; }
  bool oneIn(unsigned bound) { return below(bound) == 0; }
  std::string pick(const std::vector<std::string> &words) { return words[below(words.size())]; }

private:
  std::mt19937 engine;
};

Tree randomProgram(Random &random);

/// The contract and the body, with each Hoare assertion as a statement `({} b)` of its list.
Tree treeOf(const Program &program);

/// How a family of courses writes. An empty closer means that bodies are bracketed.
struct Dialect {
  std::string name;
  std::string assign;
  std::string loopCloser;
  std::string ifCloser;
  std::string open = "(";
  std::string close = ")";
  std::string separator = ";";
  bool hasBodyWords = true; ///< `then` and `do`.
  bool upperCase = false;
};

const std::vector<Dialect> &dialects();

struct Written {
  std::string text;
  unsigned comments = 0; ///< They say `note0.`, `note1.` and so on.
};

/// With spellings, spare brackets, line breaks and comments at random.
Written write(const Tree &program, const Dialect &dialect, Random &random);

} // namespace imp::test
