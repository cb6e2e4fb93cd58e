// Input, choices and output as four more variables, so that comparing programs needs no other
// theory.
//
// Input is one endless list for both programs, and each has its position in it. The choices are at
// its negative positions. Printed text is a list of tokens, and two such lists are equal if they
// agree at an arbitrary place. So a run counts down to that place and keeps the token that it sees
// there. From then on it is *cut off*: nothing in it fails and its loops stop, so it ends. What a
// run prints before it fails, or while it goes on for ever, thus becomes part of a final state.
//
// Equal tokens make equal text, but not the reverse: `print x, y` may print what `print z` does.
// That can cost a proof, and no more, since only real runs refute.
#pragma once

#include "Logic/Term.h"

#include "imp/Core/Program.h"

#include "llvm/ADT/StringMap.h"

namespace imp::verify {

struct Execution;

enum class Stream : uint8_t {
  Position, ///< The number of integers read.
  Choice,   ///< The position of the next choice.
  Left,     ///< The number of tokens before the watched one; negative once that is printed.
  Seen,
};

/// Adds them as the program's last variables.
void addStreams(core::Program &program);
VarId variableOf(const core::Program &program, Stream stream);

/// The symbols that the programs share.
class Streams {
public:
  explicit Streams(Terms &terms) : watched(terms.symbol("watched")), terms(terms) {}

  Term inputAt(Term position);

  /// Of a `print`, with these terms for its values.
  std::vector<Term> tokensOf(const core::Print &print, ArrayRef<Term> values);

  /// Of an array with its lengths.
  Term tokenOf(ArrayRef<Term> parts, Shape shape);

  /// The place of the token that is compared.
  const Term watched;

private:
  void addTokens(StringRef text, std::vector<Term> &tokens);

  Terms &terms;
  TermMap<Term> input;
  llvm::StringMap<size_t> words;
};

/// Adds the facts that readings at the same position give the same integer.
void relateReadings(llvm::MutableArrayRef<Execution> executions);

} // namespace imp::verify
