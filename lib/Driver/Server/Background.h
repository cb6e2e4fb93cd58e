// Compiling and proving a document in a child process, so that the editor never waits for either.
#pragma once

#include "imp/Editor/Document.h"
#include "imp/Platform/Child.h"

#include "llvm/Support/JSON.h"

namespace imp::driver {

struct ProofOptions {
  bool verifies = true;
  bool total = false;
  bool outline = false;
  double timeout = defaultTimeout;
};

/// Something that the compiler or the prover has said of a place.
struct Finding {
  SourceRange range;
  /// Markdown, for a hover.
  std::string text;
  /// For a claim that is not proved, which is a diagnostic too. Then the text is plain.
  std::optional<Severity> severity;
};

/// Destroying it cancels the work.
class Background {
public:
  /// The document has no errors.
  static llvm::Expected<Background> start(const editor::Document &document,
                                          const ProofOptions &options);

  /// Adds what has arrived to `findings`, without waiting. Gives the prover's verdict, or "" if
  /// there was nothing to prove, once all is there.
  std::optional<std::string> collect(const editor::Document &document,
                                     std::vector<Finding> &findings);

private:
  explicit Background(Worker worker) : worker(std::move(worker)) {}
  Worker worker;
  bool hasRemarks = false;
};

} // namespace imp::driver
