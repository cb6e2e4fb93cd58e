// Reading source text, in any notation, into the AST.
#pragma once

#include "imp/Support/Meaning.h"
#include "imp/Syntax/AST.h"
#include "imp/Syntax/Diagnostics.h"

namespace imp {

/// How far an unbracketed body reaches. Checked is one statement, unless the layout disagrees.
enum class Bodies : uint8_t { Checked, Tight, Indent, Greedy };

/// Of brackets and bodies, and apart from them of prefix operators and quantified names. Every
/// pass recurses this deep, so the stack forces it.
inline constexpr unsigned maxNesting = 1000;

/// What a source says that the tree does not, for the formatter. Each list is in source order.
struct SourceNotes {
  struct Declaration {
    SourceRange range;
    std::vector<VarId> variables;
  };
  std::vector<SourceRange> comments;
  std::vector<Declaration> declarations;
  /// The offsets of the `else`, `elif` and `until` that end a body, and the `do` that ends clauses.
  std::vector<uint32_t> dividers;
  /// The offsets of the words that close conditionals.
  std::vector<uint32_t> closers;
  /// The name and parameters of a `program` wrapper.
  std::optional<SourceRange> title;
};

struct ParseOptions {
  Bodies bodies = Bodies::Checked;
  SourceNotes *notes = nullptr; ///< Filled in, if given.
};

/// Gives nothing exactly when it reports an error.
std::optional<Program> parseProgram(const SourceFile &source, const ParseOptions &options,
                                    Diagnostics &diagnostics);

struct ParsedExpression {
  Program program; ///< Holds the nodes and the variables; its body is `skip`.
  ExprId root;
};

/// Reads one integer expression or formula.
std::optional<ParsedExpression> parseExpression(const SourceFile &source, Diagnostics &diagnostics);

/// Reports what parses but cannot run: a quantifier in code, a numeral outside --int's range.
/// It also calls warnOfEndlessLoops.
void checkRunnable(const Program &program, const Meaning &meaning, Diagnostics &diagnostics,
                   Severity ofQuantifiers = Severity::Error);

/// Warns of each loop whose guard nothing in its body can change.
void warnOfEndlessLoops(const Program &program, Diagnostics &diagnostics);

/// For --check-specs: makes each quantifier-free specification a synthetic test in the body.
/// `inputs` are those of the run, such as `x=5`, where they are known already.
void instrumentSpecifications(Program &program, Diagnostics &diagnostics,
                              ArrayRef<std::string> inputs = {});

} // namespace imp
