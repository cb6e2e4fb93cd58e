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

struct ParseOptions {
  Bodies bodies = Bodies::Checked;
};

Program parseFile(const SourceFile &source, const ParseOptions &options, Diagnostics &diagnostics);

struct ParsedExpression {
  Program program; ///< Holds the nodes and the variables; its body is `skip`.
  ExprId root;
};

/// Reads one integer expression or formula.
ParsedExpression parseLoneExpression(const SourceFile &source, Diagnostics &diagnostics);

} // namespace imp
