// imp lsp: the life of a session, and which document each message is for. One thread does it all,
// so that it can fork.
#include "Inbox.h"
#include "OpenDocument.h"

#include "imp/Platform/Process.h"

#include "llvm/Support/LSP/Transport.h"

#include <map>

namespace imp::driver {

static bool fromJSON(const llvm::json::Value &json, Request &request, llvm::json::Path path) {
  llvm::json::ObjectMapper fields(json, path);
  const llvm::json::Value *document = fields ? json.getAsObject()->get("textDocument") : nullptr;
  if (!document) {
    path.report("expected a textDocument");
    return false;
  }
  if (const llvm::json::Object *context = json.getAsObject()->getObject("context"))
    request.includesDeclaration = context->getBoolean("includeDeclaration").value_or(true);
  llvm::json::ObjectMapper identifier(*document, path.field("textDocument"));
  return identifier && identifier.map("uri", request.uri) &&
         fields.mapOptional("position", request.position) &&
         fields.mapOptional("range", request.range) &&
         fields.mapOptional("newName", request.newName);
}

namespace {

using llvm::json::Array;
using llvm::json::Object;
using Json = llvm::json::Value;

/// How soon the results of the background are noticed.
constexpr double secondsBetweenLooks = 0.02;

struct LspOptions {
  SourceOptions source;
  ProofOptions proof;
  bool usesStandardStreams = true;
};

/// A document's whole text, as it is opened or after a change.
struct NewText : Request {
  std::string text;
};

bool fromJSON(const Json &json, NewText &result, llvm::json::Path path) {
  if (!fromJSON(json, static_cast<Request &>(result), path))
    return false;
  const Array *changes = json.getAsObject()->getArray("contentChanges");
  const Json &holder =
      changes && !changes->empty() ? changes->back() : *json.getAsObject()->get("textDocument");
  llvm::json::ObjectMapper fields(holder, path);
  return fields && fields.map("text", result.text);
}

class Server {
public:
  Server(const LspOptions &options, const Streams &io)
      : options(options), io(io), transport(std::unique_ptr<lsp::JSONTransportInput>(), io.out),
        handler(transport) {
    handler.method("initialize", this, &Server::initialize);
    handler.method("shutdown", this, &Server::shutDown);
    handler.notification("textDocument/didOpen", this, &Server::open);
    handler.notification("textDocument/didChange", this, &Server::change);
    handler.notification("textDocument/didSave", this, &Server::save);
    handler.notification("textDocument/didClose", this, &Server::close);
    serve<&OpenDocument::hover>("textDocument/hover");
    serve<&OpenDocument::definition>("textDocument/definition");
    serve<&OpenDocument::references>("textDocument/references");
    serve<&OpenDocument::highlights>("textDocument/documentHighlight");
    serve<&OpenDocument::prepareRename>("textDocument/prepareRename");
    serve<&OpenDocument::rename>("textDocument/rename");
    serve<&OpenDocument::symbols>("textDocument/documentSymbol");
    serve<&OpenDocument::completion>("textDocument/completion");
    serve<&OpenDocument::semanticTokens>("textDocument/semanticTokens/full");
    serve<&OpenDocument::formatting>("textDocument/formatting");
    serve<&OpenDocument::codeActions>("textDocument/codeAction");
  }

  /// Whether the editor asked for a shutdown before it left.
  bool run() {
    Inbox inbox;
    while (!io.hasOutputFailed()) {
      std::optional<std::string> bytes =
          receiveInput(collectFindings() ? std::optional(secondsBetweenLooks) : std::nullopt);
      if (!bytes)
        break;
      inbox.add(*bytes);
      while (std::optional<llvm::Expected<Json>> message = inbox.next())
        if (!*message)
          refuse(nullptr, lsp::ErrorCode::ParseError, llvm::toString(message->takeError()));
        else if (!dispatch(**message))
          return phase == Phase::ShutDown;
    }
    return phase == Phase::ShutDown;
  }

private:
  enum class Phase : uint8_t { New, Running, ShutDown };

  void refuse(Json id, lsp::ErrorCode code, std::string why) {
    transport.reply(std::move(id), llvm::make_error<lsp::LSPError>(std::move(why), code));
  }

  /// False after `exit`.
  bool dispatch(const Json &message) {
    const Object *fields = message.getAsObject();
    const Json *id = fields ? fields->get("id") : nullptr;
    std::optional<StringRef> method = fields ? fields->getString("method") : std::nullopt;
    if (!method) {
      if (!fields || (!fields->get("result") && !fields->get("error")))
        refuse(id ? *id : nullptr, lsp::ErrorCode::InvalidRequest, "the message has no method");
      return true;
    }
    Json params = fields->get("params") ? *fields->get("params") : nullptr;
    if (!id)
      return phase == Phase::Running ? handler.onNotify(*method, std::move(params))
                                     : method != "exit";
    if (phase == Phase::New && method != "initialize")
      refuse(*id, lsp::ErrorCode::ServerNotInitialized, "send 'initialize' first");
    else if (phase == Phase::ShutDown)
      refuse(*id, lsp::ErrorCode::InvalidRequest, "the server is shut down");
    else
      handler.onCall(*method, std::move(params), *id);
    return true;
  }

  void initialize(const lsp::NoParams &, lsp::Callback<Json> reply) {
    phase = Phase::Running;
    Object legend{{"tokenTypes", OpenDocument::tokenTypes()},
                  {"tokenModifiers", Array{"declaration"}}};
    Object capabilities{
        {"positionEncoding", "utf-16"},
        {"textDocumentSync", Object{{"openClose", true},
                                    {"change", static_cast<int>(lsp::TextDocumentSyncKind::Full)},
                                    {"save", true}}},
        {"renameProvider", Object{{"prepareProvider", true}}},
        {"completionProvider", Object()},
        {"semanticTokensProvider", Object{{"legend", std::move(legend)}, {"full", true}}}};
    for (const char *feature :
         {"hoverProvider", "definitionProvider", "referencesProvider", "documentHighlightProvider",
          "documentSymbolProvider", "documentFormattingProvider", "codeActionProvider"})
      capabilities[feature] = true;
    reply(
        Object{{"capabilities", std::move(capabilities)}, {"serverInfo", Object{{"name", "imp"}}}});
  }

  void shutDown(const lsp::NoParams &, lsp::Callback<Json> reply) {
    phase = Phase::ShutDown;
    documents.clear();
    reply(nullptr);
  }

  template <auto Method>
  void serve(llvm::StringLiteral name) {
    handler.method(name, this, &Server::answer<Method>);
  }

  template <auto Method>
  void answer(const Request &request, lsp::Callback<Json> reply) {
    auto found = documents.find(request.uri);
    if (found == documents.end())
      reply(llvm::make_error<lsp::LSPError>("the document is not open",
                                            lsp::ErrorCode::InvalidParams));
    else
      reply((found->second.*Method)(request));
  }

  void publish(const std::string &uri, Array diagnostics) {
    transport.notify("textDocument/publishDiagnostics",
                     Object{{"uri", uri}, {"diagnostics", std::move(diagnostics)}});
  }

  void log(const std::string &text) {
    transport.notify("window/logMessage",
                     Object{{"type", static_cast<int>(lsp::MessageType::Info)}, {"message", text}});
  }

  void open(const NewText &text) {
    change(text);
    save(text);
  }

  /// The old text's work ends with it.
  void change(const NewText &text) {
    documents.erase(text.uri);
    auto added = documents.try_emplace(text.uri, text.uri, text.text, options.source).first;
    publish(text.uri, added->second.diagnostics());
  }

  void save(const Request &request) {
    auto found = documents.find(request.uri);
    if (found == documents.end())
      return;
    OpenDocument &file = found->second;
    if (!file.document.isValid || file.background || !file.findings.empty())
      return;
    if (llvm::Expected<Background> work = Background::start(file.document, options.proof))
      file.background.emplace(std::move(*work));
    else
      log(llvm::toString(work.takeError()));
  }

  void close(const Request &request) {
    documents.erase(request.uri);
    publish(request.uri, {});
  }

  /// Whether more are to come.
  bool collectFindings() {
    bool isBusy = false;
    for (auto &[uri, file] : documents) {
      if (!file.background)
        continue;
      std::optional<std::string> verdict = file.background->collect(file.document, file.findings);
      isBusy |= !verdict;
      if (!verdict)
        continue;
      file.background.reset();
      publish(uri, file.diagnostics());
      log(uri + ": " + (verdict->empty() ? "compiled" : *verdict));
    }
    return isBusy;
  }

  const LspOptions &options;
  const Streams &io;
  lsp::JSONTransport transport;
  lsp::MessageHandler handler;
  Phase phase = Phase::New;
  std::map<std::string, OpenDocument> documents;
};

} // namespace

void defineLsp(Command &command) {
  auto &options = command.make<LspOptions>();
  options.source.command = &command;
  addNotationOptions(command, options.source.parse);
  addMeaningOptions(command, options.source.meaning);
  command.flag("--no-verify", options.proof.verifies, "Do not verify files as they are saved",
               false);
  command.flag("--total", options.proof.total, "Also prove that each loop ends");
  command.flag("--outline", options.proof.outline, "Check each step by the rules of Hoare logic");
  command.seconds("--timeout", options.proof.timeout,
                  "Give up on a proof after so many seconds (default 10)");
  command.flag("--stdio", options.usesStandardStreams, "Changes nothing; some editors add it");
  command.examples("imp lsp\n"
                   "imp lsp --outline --div=floor");
  command.action = [&options](const Streams &io) -> llvm::Expected<ExitCode> {
    if (isInputTerminal())
      io.err << "imp lsp waits for an editor's messages on standard input; Ctrl-C ends it\n";
    // The protocol gives exit 1 to a server that is left without a shutdown.
    return Server(options, io).run() ? ExitCode::Success : ExitCode::NoFinalState;
  };
}

} // namespace imp::driver
