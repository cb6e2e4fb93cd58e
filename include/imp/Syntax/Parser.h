// Reading source text, in any notation, into the AST.
#pragma once

#include "imp/Support/Meaning.h"
#include "imp/Syntax/AST.h"
#include "imp/Syntax/Diagnostics.h"

namespace imp {

/// How far an unbracketed body reaches. Checked is one statement, unless the layout disagrees.
enum class Bodies : uint8_t { Checked, Tight, Indent, Greedy };

struct ParseOptions {
  Bodies bodies = Bodies::Checked;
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
void checkRunnable(const Program &program, const Meaning &meaning, Diagnostics &diagnostics);

/// For --check-specs: makes each quantifier-free specification a synthetic test in the body.
void instrumentSpecifications(Program &program, Diagnostics &diagnostics);

} // namespace imp
