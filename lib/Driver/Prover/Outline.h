// `imp verify --outline`, and the parts of a proof that --emit writes.
#pragma once

#include "NamedProgram.h"
#include "Reporting.h"

#include "imp/Driver/Conditions.h"
#include "imp/Driver/Formats.h"
#include "imp/Verify/Entailment.h"

namespace imp::driver {

enum class Emit : uint8_t { Nothing, Smt2, Conditions, Outline, Proof };

struct VerifyCommandOptions : ProverOptions {
  bool total = false;
  bool infer = false;
  bool outline = false;
  Emit emit = Emit::Nothing;
  Style style = Style::Ascii;
  FormatOptions written;

  /// Whether the rules of Hoare logic answer, rather than the prover of claims about runs.
  bool usesRules() const { return emit == Emit::Nothing ? outline : emit != Emit::Smt2; }
};

/// Declares --outline, --emit and the options of its output.
void addOutlineOptions(Command &command, VerifyCommandOptions &options);

/// Refuses those that contradict each other.
llvm::Error settleVerifyOptions(VerifyCommandOptions &options);

/// Mentions --outline, if the program has assertions in the middle.
void suggestOutline(const NamedProgram &subject, const Streams &io);

/// Answers a command that `usesRules`.
llvm::Expected<ExitCode> runRules(const NamedProgram &subject, const VerifyCommandOptions &options,
                                  const Streams &io);

/// The conditions of a proof, and the solver's answer to each.
struct CheckedOutline {
  CheckedOutline(hoare::Proof proof, const Deadline &deadline);

  hoare::Proof proof;
  std::vector<hoare::Condition> conditions;
  std::vector<EntailmentReport> reports;
  Verdict verdict = Verdict::Proved;
};

/// The steps that are wrong, or else those that are not proved. `source` is the text that was
/// checked.
void explainOutline(CheckedOutline &checked, const SourceFile &source, const NamedProgram &subject,
                    const VerifyCommandOptions &options, llvm::raw_ostream &out);

// Emit.cpp
llvm::Expected<ExitCode> emitProof(const NamedProgram &subject, const VerifyCommandOptions &options,
                                   const Streams &io);

} // namespace imp::driver
