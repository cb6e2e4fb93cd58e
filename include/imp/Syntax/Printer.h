// The one printer of expressions and statements, with minimal brackets.
#pragma once

#include "imp/Syntax/AST.h"

namespace imp {

enum class Style : uint8_t { Ascii, Unicode };

/// One line of text that reads back as the same tree.
std::string toString(const Program &program, ExprId expr, Style style = Style::Ascii);
std::string toString(const Program &program, StmtId stmt, Style style = Style::Ascii);

} // namespace imp
