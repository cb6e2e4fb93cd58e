#include "Inbox.h"

#include "imp/Source/SourceFile.h"

namespace imp::driver {

static constexpr StringRef lengthField = "content-length:";
/// Escapes may make the largest source six times as long.
static constexpr size_t maxMessageBytes = 7 * maxSourceBytes;
/// LLVM's parser recurses without a limit.
static constexpr int maxDepth = 100;

static bool isTooDeep(StringRef json) {
  int depth = 0;
  bool isInString = false;
  for (size_t i = 0; i < json.size() && depth <= maxDepth; ++i) {
    if (json[i] == '\\')
      ++i;
    else if (json[i] == '"')
      isInString = !isInString;
    else if (!isInString)
      depth += (json[i] == '[' || json[i] == '{') - (json[i] == ']' || json[i] == '}');
  }
  return depth > maxDepth;
}

std::optional<llvm::Expected<llvm::json::Value>> Inbox::next() {
  StringRef rest = pending;
  size_t field = rest.find_insensitive(lengthField);
  if (field == StringRef::npos) {
    pending = rest.take_back(lengthField.size()).str();
    return std::nullopt;
  }
  rest = rest.substr(field + lengthField.size());
  size_t length = 0;
  auto take = [&](size_t count) {
    std::string taken = rest.take_front(count).str();
    pending = rest.drop_front(count).str();
    return taken;
  };
  if (!rest.contains('\n'))
    return std::nullopt;
  if (rest.split('\n').first.trim().getAsInteger(10, length) || length > maxMessageBytes) {
    take(0);
    return llvm::createStringError("the Content-Length is no number, or is too large");
  }
  // The header ends at an empty line.
  for (StringRef line = "-"; !line.trim().empty(); std::tie(line, rest) = rest.split('\n'))
    if (!rest.contains('\n'))
      return std::nullopt;
  if (rest.size() < length)
    return std::nullopt;
  std::string body = take(length);
  if (isTooDeep(body))
    return llvm::createStringError("the message is nested too deeply");
  return llvm::json::parse(llvm::json::fixUTF8(body));
}

} // namespace imp::driver
