#include "imp/Support/Failure.h"

#include "llvm/Support/raw_ostream.h"

namespace imp {

char Failure::ID = 0;

void Failure::log(llvm::raw_ostream &out) const { out << text; }

std::error_code Failure::convertToErrorCode() const { return llvm::inconvertibleErrorCode(); }

llvm::Error fail(ExitCode code, const llvm::Twine &message) {
  return llvm::make_error<Failure>(code, message.str());
}

llvm::Error alreadyReported(ExitCode code) { return fail(code, ""); }

ExitCode report(llvm::Error error, llvm::raw_ostream &out) {
  ExitCode code = ExitCode::Success;
  llvm::handleAllErrors(
      std::move(error),
      [&](const Failure &failure) {
        if (!failure.text.empty())
          out << "imp: error: " << failure.text << '\n';
        code = failure.code;
      },
      [&](const llvm::ErrorInfoBase &other) {
        out << "imp: internal error: " << other.message()
            << "\nThis is a fault in imp. Please report it, with the program and the command.\n";
        code = ExitCode::Fault;
      });
  return code;
}

} // namespace imp
