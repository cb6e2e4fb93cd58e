// Seeded choices that come out the same with every compiler and standard library, which the
// standard distributions do not promise. C++ leaves the order of operands and arguments open,
// so a caller makes one draw a statement, or draws inside braces.
#pragma once

#include "imp/Support/Basics.h"

#include <random>

namespace imp::difftest {

class Random {
public:
  /// Each stream of a seed is independent of the others.
  Random(uint64_t seed, uint64_t stream);

  uint64_t next() { return engine(); }
  uint64_t below(uint64_t bound) { return next() % bound; }
  /// Both ends are included.
  long between(long least, long most) { return least + static_cast<long>(below(most - least + 1)); }
  bool percent(unsigned chance) { return below(100) < chance; }
  /// An index, drawn in proportion to the weights.
  size_t weighted(ArrayRef<unsigned> weights);

  /// One of the items, drawn in proportion to the weight beside it.
  template <class T>
  T pick(std::initializer_list<std::pair<unsigned, T>> items) {
    return items.begin()[weighted(llvm::to_vector(llvm::make_first_range(items)))].second;
  }

  template <class T>
  T oneOf(std::initializer_list<T> items) {
    return items.begin()[below(items.size())];
  }

  /// A natural number of exactly this many bits.
  Integer ofBits(unsigned bits);
  /// A value at or beside a place where some representation of integers ends.
  Integer edge();

private:
  std::mt19937_64 engine;
};

inline Integer powerOfTwo(unsigned exponent) { return Integer(1) << exponent; }

} // namespace imp::difftest
