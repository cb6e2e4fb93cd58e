#include "Loader.h"

#include "llvm/ExecutionEngine/Orc/LLJIT.h"

#include <cstring>

// LLVM calls these of the compiler's own library for 128-bit division.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" {
__int128 __divti3(__int128, __int128);
__int128 __modti3(__int128, __int128);
unsigned __int128 __udivti3(unsigned __int128, unsigned __int128);
unsigned __int128 __umodti3(unsigned __int128, unsigned __int128);
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

namespace imp::native {

namespace orc = llvm::orc;

Loader::Loader(std::unique_ptr<orc::LLJIT> jit) : jit(std::move(jit)) {}
Loader::Loader(Loader &&) noexcept = default;
Loader::~Loader() = default;

llvm::Expected<Loader> Loader::create() {
  auto jit = orc::LLJITBuilder()
                 .setPlatformSetUp(orc::setUpInactivePlatform)
                 .setLinkProcessSymbolsByDefault(false)
                 .create();
  if (!jit)
    return jit.takeError();

  orc::SymbolMap symbols;
  auto offer = [&](StringRef name, auto *function) {
    symbols[(*jit)->mangleAndIntern(name)] = {orc::ExecutorAddr::fromPtr(function),
                                              llvm::JITSymbolFlags::Exported |
                                                  llvm::JITSymbolFlags::Callable};
  };
#define IMP_FUNCTION(result, name, parameters) offer(#name, name);
#include "Functions.def"
  offer("memset", std::memset);
  offer("__divti3", __divti3);
  offer("__modti3", __modti3);
  offer("__udivti3", __udivti3);
  offer("__umodti3", __umodti3);
  if (llvm::Error error =
          (*jit)->getMainJITDylib().define(orc::absoluteSymbols(std::move(symbols))))
    return error;
  return Loader(std::move(*jit));
}

llvm::Expected<ImpCode> Loader::load(StringRef object, StringRef name) {
  if (llvm::Error error = jit->addObjectFile(llvm::MemoryBuffer::getMemBufferCopy(object)))
    return error;
  llvm::Expected<orc::ExecutorAddr> address = jit->lookup(name);
  if (!address)
    return address.takeError();
  return address->toPtr<ImpCode>();
}

} // namespace imp::native
