// A document that the editor has open, and the answer to each request about it.
#pragma once

#include "Background.h"
#include "Lines.h"

namespace imp::driver {

/// What any request about a document may say.
struct Request {
  std::string uri;
  lsp::Position position;
  lsp::Range range;
  std::string newName;
  bool includesDeclaration = true;
};

class OpenDocument {
public:
  using Answer = llvm::Expected<llvm::json::Value>;

  OpenDocument(std::string uri, StringRef text, const SourceOptions &defaults);

  /// Those of the front end and of the prover.
  llvm::json::Array diagnostics() const;

  Answer hover(const Request &request) const;
  Answer definition(const Request &request) const;
  Answer references(const Request &request) const;
  Answer highlights(const Request &request) const;
  Answer prepareRename(const Request &request) const;
  Answer rename(const Request &request) const;
  Answer symbols(const Request &request) const;
  Answer completion(const Request &request) const;
  Answer semanticTokens(const Request &request) const;
  Answer formatting(const Request &request) const;
  Answer codeActions(const Request &request) const;

  /// The names of the protocol's token types, in the order of their numbers.
  static llvm::json::Array tokenTypes();

private:
  SourceFile decode(StringRef text);
  const editor::Occurrence *nameAt(const Request &request) const;
  llvm::json::Value locationOf(SourceRange range) const;
  llvm::json::Value toJson(const Diagnostic &diagnostic) const;
  llvm::json::Value toJson(ArrayRef<editor::Edit> edits) const;

  std::string uri;
  /// Why the text is no source at all. The document is then empty.
  std::string refusal;

public:
  const editor::Document document;
  const Lines lines;
  std::optional<Background> background;
  std::vector<Finding> findings;
};

} // namespace imp::driver
