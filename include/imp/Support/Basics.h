// The few general types that every library uses by their short names.
#pragma once

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

#include <concepts>
#include <gmpxx.h>

namespace imp {

using llvm::ArrayRef;
using llvm::StringRef;

/// A mathematical integer. Its operators return lazy expressions, so never bind one to `auto`.
using Integer = mpz_class;

/// For one case of a visitor that serves several kinds, and names each.
template <class Type, class... Kinds>
concept OneOf = (std::same_as<std::remove_const_t<Type>, Kinds> || ...);

/// Joins lambdas into one visitor.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

} // namespace imp
