// Links objects into this process with ORC, whose headers are the heaviest of all.
#pragma once

#include "imp/Support/Basics.h"
#include "imp/Support/Failure.h"

#include "Runtime.h"

namespace llvm::orc {
class LLJIT;
} // namespace llvm::orc

namespace imp::native {

class Loader {
public:
  /// Loaded code sees the runtime, and nothing else.
  static llvm::Expected<Loader> create();
  Loader(Loader &&) noexcept;
  ~Loader();

  /// Gives the function `name`, which no earlier object may define.
  llvm::Expected<ImpCode> load(StringRef object, StringRef name);

private:
  explicit Loader(std::unique_ptr<llvm::orc::LLJIT> jit);
  std::unique_ptr<llvm::orc::LLJIT> jit;
};

} // namespace imp::native
