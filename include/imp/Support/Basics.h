// The few general types that every library uses by their short names.
#pragma once

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

#include <gmpxx.h>

namespace imp {

using llvm::ArrayRef;
using llvm::StringRef;

/// A mathematical integer. Its operators return lazy expressions, so never bind one to `auto`.
using Integer = mpz_class;

/// Joins lambdas into one visitor.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

} // namespace imp
