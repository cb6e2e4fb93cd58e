// The words in which a loop's invariants are written: its variables now, their initial values,
// and their values before the loop. IMP has a notation for the first two only.
#pragma once

#include "Logic/TermWalk.h"
#include "Symbolic/Execution.h"

#include "llvm/ADT/DenseSet.h"

namespace imp::verify {

enum class Wording : uint8_t { Writable, Any };

class Vocabulary {
public:
  Vocabulary(const Execution &execution, const Site &site, const Meaning &meaning, Wording wording);

  /// A condition of the program, read at the loop's head over Z. Nothing if it reads input or
  /// has a variable that the site lacks.
  Term translate(const core::Condition &condition) const;
  /// A term of the execution, as if the nearest loop's variables were those at this head.
  Term generalize(Term term) const;
  /// `formula` as it stood before the loop, if that can be said.
  Term earlier(Term formula) const;

  /// Whether the term has a variable that the loop changes.
  bool changes(Term term) const;

  /// Nothing where `translate` gives nothing.
  Term guard() const;
  /// The comparisons in the loop's guard, each as it is when it lets the loop go on.
  std::vector<Term> guardLiterals() const;
  /// The comparisons in the guards inside the loop.
  std::vector<Term> branchLiterals() const;
  /// For each inner loop of this loop's nest, that it and those around it take an iteration when
  /// reached, as far as that is settled before the nest.
  std::vector<Term> nestConditions() const;

  const Execution &execution;
  const Site &site;
  Terms &terms;
  const Meaning meaning;
  /// `now` symbols: of the integers that the loop changes, and of the others that matter.
  std::vector<Term> changing;
  std::vector<Term> steady;
  /// Of the truth values and the arrays that it changes.
  std::vector<Term> changingTruths, changingArrays;
  /// Those of `changing` that each iteration overwrites unread.
  llvm::DenseSet<const Node *> temporary;
  /// Symbols for values of the past that matter.
  std::vector<Term> past;

private:
  void findRelevant();

  TermMap<Term> generalizations;
  TermMap<Term> befores;
  llvm::DenseSet<const Node *> words;
  /// By variable index; nothing for one that the site lacks.
  std::vector<Term> now;
};

/// The comparisons of a formula outside its quantifiers, each with the sign that helps it hold.
std::vector<Term> literalsOf(Term formula);

/// A formula or a measure over a site's symbols, in IMP. A value before the loop is shown as
/// `before(x)`. With that, or with a hidden variable, `writable` is false.
struct Phrase {
  std::string text;
  bool writable;
};
std::optional<Phrase> phrase(const Site &site, Term term);

/// The same, added to a copy of the source. Nothing unless it is writable.
std::optional<ExprId> addPhrase(const Site &site, Term term, Program &program);

} // namespace imp::verify
