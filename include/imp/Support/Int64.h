// Between integers and 64-bit words. GMP's own conversions take a `long`, which may have 32 bits.
#pragma once

#include "imp/Support/Basics.h"

namespace imp {

/// Of the magnitude; 1 for zero.
inline uint64_t bitLength(const Integer &value) { return mpz_sizeinbase(value.get_mpz_t(), 2); }

inline bool fitsInt64(const Integer &value) {
  uint64_t bits = bitLength(value);
  return bits < 64 || (bits == 64 && value < 0 && mpz_scan1(value.get_mpz_t(), 0) == 63);
}

/// Wraps modulo 2^64.
inline int64_t toInt64(const Integer &value) {
  uint64_t low = 0;
  for (int limb = 0; limb * GMP_NUMB_BITS < 64; ++limb)
    low |= uint64_t{mpz_getlimbn(value.get_mpz_t(), limb)} << (limb * GMP_NUMB_BITS);
  return static_cast<int64_t>(value < 0 ? -low : low);
}

inline Integer fromInt64(int64_t word) {
  uint64_t magnitude = word < 0 ? -static_cast<uint64_t>(word) : word;
  Integer value;
  mpz_import(value.get_mpz_t(), 1, 1, sizeof magnitude, 0, 0, &magnitude);
  if (word < 0)
    value = -value;
  return value;
}

} // namespace imp
