// The names of the front end's diagnostics. Tools match on them, so a released one never changes.
// Each has a row in docs/diagnostics.md, whose example a test runs.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <string_view>

namespace imp {

// clang-format off
inline constexpr std::string_view diagnosticNames[] = {
    // Lex
    "unclosed-comment", "unclosed-string", "unknown-escape",
    // Parse: errors
    "unexpected-character", "malformed-numeral", "reserved-word", "misspelled-keyword",
    "expected-token", "expected-expression", "expected-statement", "expected-separator",
    "unclosed-construct", "unmatched-token", "expected-number", "expected-condition", "wrong-sign",
    "assignment-arity", "misplaced-read", "misplaced-old", "misplaced-clause", "multiple-measures",
    "assertion-as-body", "else-condition", "foreign-comment", "nesting-limit",
    "misplaced-jump", "misplaced-results", "repeated-call", "for-step", "file-flag",
    // Parse: texts with two readings
    "ambiguous-body", "ambiguous-else", "ambiguous-equation", "ambiguous-semicolon",
    "ambiguous-operator", "ambiguous-parameter",
    // Parse: warnings
    "misleading-layout", "assertion-not-assignment", "comment-not-division", "minus-not-comment",
    "for-bound",
    // Parse: constructs of other languages
    "unsupported-array", "unsupported-procedure", "unsupported-local", "unsupported-thread",
    "unsupported-exception", "unsupported-statement", "unsupported-operator", "unsupported-type",
    "unsupported-notation", "unsupported-pointer",
    // Sema
    "duplicate-target", "undeclared-variable", "unset-variable", "quantifier-in-code",
    "numeral-out-of-range", "endless-loop", "untested-specification",
    "duplicate-definition", "unknown-procedure", "argument-count", "result-count",
    "expected-variable", "impure-specification", "ambiguous-scope", "type-clash", "array-shape",
    "aliased-argument",
};
// clang-format on

/// A literal that is in the table. Any other fails to compile.
struct DiagnosticName {
  consteval DiagnosticName(const char *literal) : text(literal) {
    if (std::ranges::count(diagnosticNames, text) != 1)
      std::abort();
  }

  std::string_view text;
};

} // namespace imp
