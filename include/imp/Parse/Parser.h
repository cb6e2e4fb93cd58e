// Reading source text, in any notation, into the AST. There is always a tree: where an error is
// reported it has Invalid nodes. Its names are not resolved yet; see Sema.h.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Source/Diagnostics.h"

namespace imp {

/// How far an unbracketed body reaches. Checked is one statement, unless the layout disagrees.
enum class Bodies : uint8_t { Checked, Tight, Indent, Greedy };

/// Of brackets and bodies, and separately of prefix operators and quantified names. Every pass
/// recurses this deep, so the stack forces it.
inline constexpr unsigned maxNesting = 1000;

/// Whether `for i := a to b` includes b. Unsaid is Inclusive, with a warning.
enum class ForBound : uint8_t { Unsaid, Inclusive, Exclusive };

struct ParseOptions {
  Bodies bodies = Bodies::Checked;
  ForBound forBound = ForBound::Unsaid;
  bool coreOnly = false;
};

/// As the command line spells them; only those that differ from the defaults.
std::vector<std::string> notationFlags(const ParseOptions &options);

/// A text is read as the core language if it can be, and only otherwise with the extensions. So
/// no word or sign that they add can change what a text of the core means.
Program parseFile(const SourceFile &source, const ParseOptions &options, Diagnostics &diagnostics);

struct ParsedExpression {
  Program program; ///< Holds the nodes and the variables; its body is `skip`.
  ExprId root;
};

/// The comments before the first token.
std::vector<SourceRange> leadingComments(const SourceFile &source);

/// Reads one integer expression or formula.
ParsedExpression parseLoneExpression(const SourceFile &source, Diagnostics &diagnostics);

} // namespace imp
