#include "Loader.h"

#include "llvm/ExecutionEngine/Orc/LLJIT.h"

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

llvm::Expected<Loader> Loader::create(ImpCode (*findWordCode)(ImpRun *, uint32_t)) {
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
  offer("impFindWordCode", findWordCode);
#define OFFER(function) offer(#function, function)
  // clang-format off
  OFFER(impAdd), OFFER(impSub), OFFER(impMul), OFFER(impDiv), OFFER(impMod);
  OFFER(impAddMul), OFFER(impSubMul), OFFER(impCompare), OFFER(impEvaluate);
  OFFER(impCopy), OFFER(impFromWord), OFFER(impToWord), OFFER(impNumeral);
  OFFER(impPrintText), OFFER(impPrintWord), OFFER(impPrintValue), OFFER(impRead);
  OFFER(impStop), OFFER(impCharge), OFFER(impCall), OFFER(impLeftWordPath);
  OFFER(__divti3), OFFER(__modti3), OFFER(__udivti3), OFFER(__umodti3);
  // clang-format on
#undef OFFER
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
