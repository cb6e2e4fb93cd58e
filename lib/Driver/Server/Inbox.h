// Cutting the editor's bytes into messages. LLVM's reader blocks, and gives up at the first message
// that is malformed.
#pragma once

#include "imp/Support/Basics.h"

#include "llvm/Support/JSON.h"

namespace imp::driver {

class Inbox {
public:
  void add(StringRef bytes) { pending += bytes; }
  /// The next whole message, or what is wrong with it. Whatever stands before a header is skipped.
  std::optional<llvm::Expected<llvm::json::Value>> next();

private:
  std::string pending;
};

} // namespace imp::driver
