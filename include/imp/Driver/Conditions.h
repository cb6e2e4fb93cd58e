// What `wp` and `verify` share: applying the rules of Hoare logic, and listing their conditions.
#pragma once

#include "imp/AST/Printer.h"
#include "imp/Driver/Loading.h"
#include "imp/Hoare/Hoare.h"

#include "llvm/Support/JSON.h"

namespace imp::driver {

/// Declares --style.
void addStyleOption(Command &command, Style &style);

/// Prints the diagnostic of a failure.
llvm::Expected<hoare::Proof> applyRules(const Program &program, const SourceFile &source,
                                        const hoare::Options &options, const Streams &io);

/// What to do about a loop that has no invariant.
inline constexpr StringRef invariantHint =
    "write an assertion just before the loop, or 'invariant I' after its condition";

/// Warns of each invariant and each contract that is missing, and so is `true`.
void warnOfOmissions(const hoare::Proof &proof, const SourceFile &source, const Streams &io);

class ConditionWriter {
public:
  ConditionWriter(Program &program, const SourceFile &source, Style style = Style::Ascii)
      : program(program), source(source), style(style) {}

  std::string text(ExprId formula) const { return toString(program, formula, style); }

  /// Each as an implication, under a comment that says what it is for.
  void writeText(ArrayRef<hoare::Condition> conditions, llvm::raw_ostream &out) const;
  /// The members of its object.
  void writeJson(const hoare::Condition &condition, llvm::json::OStream &json) const;
  /// The member `conditions`.
  void writeJson(ArrayRef<hoare::Condition> conditions, llvm::json::OStream &json) const;

private:
  Program &program;
  const SourceFile &source;
  Style style;
};

} // namespace imp::driver
